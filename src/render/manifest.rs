//! What the manifests of a dialect and of those it extends say.

use std::{collections::BTreeMap, path::Path};

use serde::{Deserialize, Serialize};

use crate::{
    data::{Folder, MANIFEST, Shelf, Text},
    diagnostic::{Code, Diagnostic, Result, did_you_mean},
    graph::Language,
    source::{Problem, Sources},
};

#[derive(Deserialize, Serialize, Clone, Default)]
#[serde(rename = "Dialect", deny_unknown_fields)]
pub(crate) struct Manifest {
    format: u32,
    #[serde(default)]
    pub doc: String,
    #[serde(skip_serializing)]
    extends: Option<Text>,
    pub model: Option<Text>,
    /// Whether it can write the other metamodels too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub any_model: Option<bool>,
    /// A dialect without one is only a base for others.
    pub entry: Option<Text>,
    pub syntax: Option<Syntax>,
    /// An expression that gives the id to print for each node.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<Text>,
    /// An expression that says, once for the model, whether `id` applies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id_when: Option<Text>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub escapes: BTreeMap<char, String>,
    /// The XML attributes that hold ids. One that ends in `*` stands for all that begin so.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub references: Vec<String>,
    #[serde(default, skip_serializing_if = "Splitting::is_absent")]
    pub split: Splitting,
    /// Those that it writes besides the document.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<Companion>,
    /// An expression that gives the document's name in a ZIP archive of all the files.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub archive: Option<Text>,
    /// If it writes diagrams: values for the options of the rules that choose them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub diagrams: Option<BTreeMap<String, String>>,
    /// The values that it prefers for options, where the mapping has them and the user says nothing.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub options: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub longest: Option<Longest>,
    /// By mapping: what to tell whoever writes its result in this dialect.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub hints: BTreeMap<String, String>,
    #[serde(default, skip_serializing)]
    pub tools: Vec<String>,
    #[serde(default, skip_serializing)]
    pub extensions: Vec<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub vars: BTreeMap<String, Var>,
    /// By variable: a line for `list`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub var_docs: BTreeMap<String, Text>,
}

/// The longest document that the dialect's tool takes, and what to do about a longer one.
#[derive(Deserialize, Serialize, Clone)]
#[serde(deny_unknown_fields)]
pub(crate) struct Longest {
    pub characters: usize,
    pub help: Option<String>,
}

/// A further file of the output. All but `entry` are expressions.
#[derive(Deserialize, Serialize, Clone)]
#[serde(rename = "File", deny_unknown_fields)]
pub(crate) struct Companion {
    pub name: Text,
    pub entry: Text,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub when: Option<Text>,
    /// A list, for one file with each of its members as `item`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub each: Option<Text>,
}

/// How `--split` makes several files of the output.
#[derive(Deserialize, Serialize, Clone, Default)]
#[serde(rename = "Split", deny_unknown_fields, default)]
pub(crate) struct Splitting {
    /// An expression that gives the nodes that each get a file.
    pub files: Option<Text>,
    /// An expression that gives the nodes which hold ids in an XML attribute of their own name,
    /// on the element of their container.
    pub tags: Option<Text>,
    pub extension: Option<String>,
}

impl Splitting {
    fn is_absent(&self) -> bool {
        self.files.is_none()
    }

    fn or(self, base: Self) -> Self {
        Self {
            files: self.files.or(base.files),
            tags: self.tags.or(base.tags),
            extension: self.extension.or(base.extension),
        }
    }
}

/// What the output is, which decides how values are escaped and how the result is checked.
#[derive(Deserialize, Serialize, Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    Xml,
    Html,
    Dot,
    Express,
    Text,
}

impl Syntax {
    pub fn is_markup(self) -> bool {
        !matches!(self, Syntax::Text | Syntax::Express)
    }
}

#[derive(Deserialize, Serialize, Clone)]
#[serde(untagged, expecting = "a text, an integer, true, false or a list of these")]
pub(crate) enum Var {
    Flag(bool),
    Integer(i64),
    Text(String),
    List(Vec<Var>),
}

impl Manifest {
    /// The merged manifest of `folder`, its language, and its folders with the most basic first.
    pub fn load(folder: Folder) -> Result<(Self, Language, Vec<Folder>)> {
        let mut sources = Sources::default();
        let shown = folder.shown(MANIFEST);
        let lineage = Shelf::Dialects
            .lineage(folder, &mut sources, |manifest: &Self| manifest.extends.clone())?;
        let (folders, manifests): (Vec<_>, Vec<_>) = lineage.into_iter().unzip();
        let merged = manifests.into_iter().fold(Self::default(), |base, own| Self {
            model: own.model.or(base.model),
            any_model: own.any_model,
            entry: own.entry.or(base.entry),
            syntax: own.syntax.or(base.syntax),
            // A condition is about the `id` beside it, not about one that replaces that.
            id_when: own.id_when.or(base.id_when.filter(|_| own.id.is_none())),
            id: own.id.or(base.id),
            escapes: base.escapes.into_iter().chain(own.escapes).collect(),
            references: [base.references, own.references].concat(),
            split: own.split.or(base.split),
            files: if own.files.is_empty() { base.files } else { own.files },
            archive: own.archive.or(base.archive),
            // One that writes another syntax has no use for the base's diagrams.
            diagrams: own.diagrams.or(base
                .diagrams
                .filter(|_| own.syntax.is_none_or(|it| base.syntax.is_none_or(|base| base == it)))),
            options: base.options.into_iter().chain(own.options).collect(),
            longest: own.longest.or(base.longest),
            hints: base.hints.into_iter().chain(own.hints).collect(),
            vars: base.vars.into_iter().chain(own.vars).collect(),
            var_docs: base.var_docs.into_iter().chain(own.var_docs).collect(),
            ..own
        });
        let (Some(model), Some(_)) = (&merged.model, merged.syntax) else {
            let message =
                format!("{shown} must give `model` and `syntax`, or extend a dialect that does");
            return Err(Diagnostic::error(Code::BadManifest, message).into());
        };
        let fault = |text: &Text, message, help| {
            Problem::error(Code::BadManifest, text.span, message).help(help).located(&sources)
        };
        // Any other name is that of a metamodel that a mapping brings.
        let language = match (
            Language::named(model),
            did_you_mean(model, Language::ALL.map(Language::name)),
        ) {
            (None, help @ Some(_)) if model.len() > 3 || model.eq_ignore_ascii_case("uml") => {
                return Err(fault(model, format!("there is no metamodel `{model}`"), help).into());
            }
            (language, _) => language.unwrap_or(Language::Other),
        };
        if let Some((name, doc)) = merged.var_docs.iter().find(|it| !merged.vars.contains_key(it.0))
        {
            let help = did_you_mean(name, merged.vars.keys().map(String::as_str));
            return Err(fault(doc, format!("the dialect has no variable `{name}`"), help).into());
        }
        let entries = merged.entry.iter().chain(merged.files.iter().map(|file| &file.entry));
        match { entries }.find(|entry| !folders.iter().any(|folder| folder.has(entry))) {
            Some(entry) => {
                Err(fault(entry, format!("the dialect has no template `{entry}`"), None).into())
            }
            None => Ok((merged, language, folders)),
        }
    }

    /// The built-in dialect whose own manifest `accepts`.
    pub fn find_built_in(accepts: impl Fn(&Self) -> bool) -> Option<Folder> {
        Shelf::Dialects.folders().find(|folder| {
            folder.manifest(&mut Sources::default()).is_ok_and(|manifest| accepts(&manifest))
        })
    }

    /// Whether the XML attribute is one of the `references`.
    pub fn holds_ids(&self, key: &str) -> bool {
        (self.references.iter())
            .any(|name| name.strip_suffix('*').map_or(name == key, |start| key.starts_with(start)))
    }

    pub fn is_for_tool(&self, name: &Path) -> bool {
        self.tools.iter().any(|tool| name.as_os_str().eq_ignore_ascii_case(tool))
    }

    pub fn has_extension_of(&self, path: &Path) -> bool {
        path.extension().is_some_and(|found| {
            self.extensions.iter().any(|known| found.eq_ignore_ascii_case(known))
        })
    }

    /// As a file that extends nothing.
    pub fn to_ron(&self) -> String {
        let options = ron::Options::default()
            .with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
        options
            .to_string_pretty(self, ron::ser::PrettyConfig::new().struct_names(true).new_line("\n"))
            .unwrap_or_default()
            + "\n"
    }
}
