//! A metamodel as it is written in RON. `build.rs` compiles this file too.

use serde::Deserialize;

use crate::data::Entries;

#[derive(Deserialize)]
#[serde(rename = "Metamodel", deny_unknown_fields)]
pub(super) struct MetamodelFile {
    #[serde(default)]
    pub doc: String,
    #[serde(default)]
    pub focus: Option<FocusPaths>,
    pub kinds: Entries<KindFile>,
}

/// What `--focus` means for a metamodel, as paths of edges such as `a.b`.
#[derive(Deserialize)]
#[serde(rename = "Focus", deny_unknown_fields)]
pub(crate) struct FocusPaths {
    /// The kind of node that is named, and kept or left out.
    pub subject: String,
    /// Each leads from a subject to its neighbours.
    pub neighbours: Vec<String>,
    /// Leads to the subjects that are kept at any depth.
    pub ancestors: String,
    /// Kinds that are kept with all their parts once anything refers to them.
    pub whole: Vec<String>,
    #[serde(default)]
    pub part: PartPaths,
}

/// What else a part needs, to mean what it does in the whole. Its paths begin with a kind.
#[derive(Deserialize, Default, PartialEq)]
#[serde(rename = "Part", default, deny_unknown_fields)]
pub(crate) struct PartPaths {
    /// The built-in mappings that say what EXPRESS a model stands for.
    pub readings: Vec<String>,
    /// Each leads from a node to what must stay with it.
    pub needs: Vec<String>,
    /// Each leads from a node to another, with which it must stay.
    pub followers: Vec<String>,
    /// Leads from a set of subtypes to its members, which are links to an ancestor.
    pub sets: String,
    /// The flag of a set that can lose no member.
    pub covering: String,
    /// Leads from what may list the terms of a supertype expression to those.
    pub lists: String,
    /// The names of a node in a set, and its field that gives members by their places.
    pub places: String,
}

#[derive(Deserialize)]
#[serde(rename = "Kind", deny_unknown_fields)]
pub(super) struct KindFile {
    #[serde(default)]
    pub doc: String,
    #[serde(default)]
    pub is: Vec<String>,
    #[serde(default, rename = "abstract")]
    pub is_abstract: bool,
    #[serde(default)]
    pub construct: bool,
    #[serde(default)]
    pub within: Option<String>,
    #[serde(default)]
    pub fields: Entries<FieldFile>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) enum FieldFile {
    Flag {
        doc: String,
        #[serde(default)]
        default: bool,
    },
    Integer {
        doc: String,
    },
    Text {
        doc: String,
        #[serde(default)]
        values: Vec<String>,
        #[serde(default)]
        default: Option<String>,
        #[serde(default)]
        required: bool,
    },
    One {
        doc: String,
        to: String,
        #[serde(default)]
        required: bool,
        #[serde(default)]
        reverse: Option<String>,
    },
    Many {
        doc: String,
        to: String,
        #[serde(default)]
        required: bool,
        #[serde(default)]
        reverse: Option<String>,
        #[serde(default)]
        exclusive: bool,
    },
}

impl FieldFile {
    /// For an edge: the kind that it leads to, and its name from there.
    pub fn edge(&self) -> Option<(&str, Option<&str>)> {
        match self {
            Self::One { to, reverse, .. } | Self::Many { to, reverse, .. } => {
                Some((to, reverse.as_deref()))
            }
            _ => None,
        }
    }
}

impl MetamodelFile {
    /// A kind that is there already gets the fields of `more`. Any other is added.
    pub fn extend(&mut self, more: MetamodelFile) {
        let known = self.kinds.len();
        if let Some(mut focus) = more.focus {
            if let Some(earlier) = self.focus.take().filter(|_| focus.part == PartPaths::default())
            {
                focus.part = earlier.part;
            }
            self.focus = Some(focus);
        }
        self.doc = [&*self.doc, &more.doc].join(" ").trim().to_owned();
        for (name, kind) in more.kinds.0 {
            let only_adds =
                kind.is.is_empty() && !kind.is_abstract && !kind.construct && kind.within.is_none();
            match self.kinds.0[..known].iter_mut().find(|(other, _)| other.value == name.value) {
                Some((_, earlier)) if only_adds => earlier.fields.0.extend(kind.fields.0),
                _ => self.kinds.0.push((name, kind)),
            }
        }
    }
}
