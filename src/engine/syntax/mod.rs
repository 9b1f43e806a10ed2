//! Rule files and manifests as they are written. `compile` turns them into a program.

mod formula;
mod pattern;

use serde::Deserialize;

use crate::data::{Entries, Text};

pub(super) use formula::{Form, Formula, Marks, Piece, Privacy, Term};
pub(super) use pattern::Pattern;

#[derive(Deserialize)]
#[serde(rename = "Mapping", deny_unknown_fields)]
pub(crate) struct Manifest {
    #[serde(rename = "format")]
    _format: u32,
    pub doc: Option<String>,
    /// It only serves to be extended.
    #[serde(default, rename = "abstract")]
    pub is_abstract: bool,
    pub extends: Option<Text>,
    pub source: Option<Text>,
    pub target: Option<Text>,
    pub dialect: Option<Text>,
    #[serde(default)]
    pub options: Entries<Setting>,
}

/// The declaration of an option.
#[derive(Deserialize, Clone)]
#[serde(deny_unknown_fields)]
pub(crate) enum Setting {
    /// The first value is the default.
    Choice {
        doc: String,
        values: Vec<String>,
        /// By value, a subfolder whose rule files are read only with that value.
        #[serde(default)]
        adds: std::collections::BTreeMap<String, String>,
    },
    Flag {
        doc: String,
        default: bool,
    },
    Text {
        doc: String,
        default: String,
    },
}

#[derive(Deserialize)]
#[serde(rename = "Rules", deny_unknown_fields)]
pub(super) struct RuleFile {
    pub clause: Option<String>,
    pub title: Option<String>,
    #[serde(default)]
    pub define: Entries<Formula>,
    #[serde(default)]
    pub patterns: Entries<Vec<Pattern>>,
    #[serde(default)]
    pub rules: Vec<Rule>,
    #[serde(default)]
    pub disable: Vec<Text>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Rule {
    pub name: Text,
    #[serde(default)]
    pub doc: String,
    #[serde(default)]
    pub instead_of: Vec<Text>,
    #[serde(default, rename = "match")]
    pub patterns: Vec<Pattern>,
    pub when: Option<Formula>,
    pub key: Option<Formula>,
    #[serde(default)]
    pub covers: Vec<Formula>,
    #[serde(default)]
    pub emit: Vec<Emission>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) enum Emission {
    New {
        kind: Text,
        from: Option<Formula>,
        role: Option<Text>,
        per: Option<Formula>,
        when: Option<Formula>,
        position: Option<Formula>,
        #[serde(default)]
        set: Entries<Formula>,
        #[serde(default)]
        link: Entries<Formula>,
    },
    Add {
        to: Formula,
        when: Option<Formula>,
        #[serde(default)]
        set: Entries<Formula>,
        #[serde(default)]
        link: Entries<Formula>,
    },
    Change {
        of: Formula,
        when: Option<Formula>,
        #[serde(default)]
        set: Entries<Formula>,
        #[serde(default)]
        link: Entries<Formula>,
    },
    TellApart {
        of: Formula,
        when: Option<Formula>,
        field: Option<Text>,
        within: Option<Formula>,
        #[serde(default)]
        by: Vec<Formula>,
        #[serde(default)]
        ignore_case: bool,
    },
    Expect {
        of: Formula,
        when: Option<Formula>,
        set: Entries<Formula>,
        message: Formula,
    },
    SetAside {
        what: Option<Formula>,
        when: Option<Formula>,
        reason: Text,
    },
    Note {
        on: Option<Formula>,
        when: Option<Formula>,
        message: Formula,
        #[serde(default)]
        warn: bool,
    },
}
