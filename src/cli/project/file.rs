//! What `express-xmi.ron` says, as it is written. Fields have the names of the flags.

use serde::Deserialize;

use crate::data::{Entries, Text};

#[derive(Deserialize, Default)]
#[serde(rename = "Project", default, deny_unknown_fields)]
pub(super) struct File {
    #[serde(rename = "format")]
    _format: u32,
    pub input: Vec<Text>,
    pub include: Vec<Text>,
    pub schema: Option<Text>,
    pub mapping: Option<Text>,
    pub rules: Vec<Text>,
    pub set: Entries<Text>,
    pub allow: Vec<Text>,
    pub deny: Vec<Text>,
    pub deny_warnings: bool,
    pub baseline: Option<Text>,
    pub outputs: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(clippy::large_enum_variant, reason = "a project has a handful")]
pub(super) enum Entry {
    /// A run of `convert`.
    Output {
        to: Text,
        name: Option<Text>,
        #[serde(default)]
        input: Vec<Text>,
        #[serde(default)]
        include: Vec<Text>,
        schema: Option<Text>,
        #[serde(default)]
        library: bool,
        schema_name: Option<Text>,
        mapping: Option<Text>,
        #[serde(default)]
        rules: Vec<Text>,
        #[serde(default)]
        set: Entries<Text>,
        dialect: Option<Text>,
        #[serde(default)]
        vars: Entries<Text>,
        #[serde(default)]
        focus: Vec<Text>,
        depth: Option<usize>,
        #[serde(default)]
        split: bool,
        #[serde(default)]
        diagrams: bool,
        #[serde(default)]
        diagram_rules: Vec<Text>,
        report: Option<Text>,
    },
    /// A run of `format`.
    Format {
        to: Text,
        name: Option<Text>,
        #[serde(default)]
        input: Vec<Text>,
        #[serde(default)]
        include: Vec<Text>,
        schema: Option<Text>,
        #[serde(default)]
        inputs_only: bool,
        #[serde(default)]
        long_form: bool,
        #[serde(default)]
        focus: Vec<Text>,
        #[serde(default)]
        unpruned: bool,
        schema_name: Option<Text>,
    },
}
