//! Reads the folders of a mapping and lays them over one another, by name.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
};

use rustc_hash::FxHashMap;

use super::syntax::{Emission, Manifest, Pattern, Rule, RuleFile, Setting};
use crate::{
    data::{Folder, MANIFEST, Shelf, Text, parse_ron},
    diagnostic::{Code, Diagnostic, Error, Result, did_you_mean, one_of},
    graph::Language,
    source::{Problem, Problems, Sources, Span},
};

/// What the manifests say, the later ones overriding the earlier.
pub(crate) struct Description {
    pub name: String,
    pub doc: String,
    pub is_abstract: bool,
    pub source: Language,
    pub target: Language,
    pub dialect: Option<String>,
    pub options: Vec<(String, Setting)>,
    /// The most basic first.
    pub folders: Vec<Folder>,
}

pub(super) struct FiledRule {
    pub rule: Rule,
    pub clause: String,
    pub title: String,
}

/// The rules in force. Maps are by name, so the order of files and of rules cannot matter.
#[derive(Default)]
pub(super) struct RuleSet {
    pub rules: BTreeMap<String, FiledRule>,
    /// Each with its signature, such as `name(x)`.
    pub definitions: BTreeMap<String, (Text, Text)>,
    pub patterns: BTreeMap<String, (Text, Vec<Pattern>)>,
    /// Of disabled rules too, so that disabling one breaks no rule that can do without it.
    pub roles: Vec<String>,
    /// The definitions that the topmost folder adds, as opposed to replaces.
    pub added: Vec<String>,
    /// Whether every file could be parsed.
    pub is_complete: bool,
}

/// The name in a signature such as `name(x)`.
pub(super) fn name_in(signature: &str) -> &str {
    signature.split('(').next().unwrap_or_default().trim()
}

pub(crate) fn describe(
    base: Folder,
    overlays: &[PathBuf],
    sources: &mut Sources,
) -> Result<Description> {
    let name = base.name();
    let mut layers = Vec::new();
    let lineage = |folder, sources: &mut Sources| {
        Shelf::Mappings.lineage(folder, sources, |manifest: &Manifest| manifest.extends.clone())
    };
    layers.extend(
        lineage(base, sources)?.into_iter().map(|(folder, manifest)| (folder, Some(manifest))),
    );
    for path in overlays {
        let folder = Shelf::Mappings.find(path).unwrap_or_else(|| Folder::Disk(path.clone()));
        if !folder.has(MANIFEST) {
            layers.push((folder, None));
            continue;
        }
        // What an overlay extends is laid only if it is not there yet.
        let mut added = lineage(folder, sources)?;
        let own = added.pop();
        added.retain(|(folder, _)| !layers.iter().any(|(laid, _)| laid.name() == folder.name()));
        layers.extend(
            added.into_iter().chain(own).map(|(folder, manifest)| (folder, Some(manifest))),
        );
    }
    let manifests = || layers.iter().filter_map(|(_, manifest)| manifest.as_ref());
    let language = |field: &str, pick: fn(&Manifest) -> Option<&Text>| -> Result<Language> {
        let Some(first) = manifests().find_map(pick) else {
            let message =
                format!("{} gives no `{field}` and extends nothing", layers[0].0.shown(MANIFEST));
            return Err(Diagnostic::error(Code::BadManifest, message).into());
        };
        let problem = match (
            Language::named(first),
            manifests().filter_map(pick).find(|other| other.value != first.value),
        ) {
            (Some(language), None) => return Ok(language),
            (None, _) => Problem::error(
                Code::BadManifest,
                first.span,
                format!("there is no metamodel `{first}`"),
            )
            .help(one_of(first, Language::ALL.map(Language::name))),
            (_, Some(other)) => Problem::error(
                Code::BadManifest,
                other.span,
                format!("the `{field}` differs from that of the mapping beneath"),
            )
            .also(first.span, "given here"),
        };
        Err(problem.located(sources).into())
    };
    let mut options: Vec<(String, Setting)> = Vec::new();
    for (name, setting) in manifests().flat_map(|manifest| manifest.options.iter()) {
        if matches!(setting, Setting::Choice { values, .. } if values.is_empty()) {
            let problem = Problem::error(
                Code::BadManifest,
                name.span,
                format!("the option `{name}` has no values"),
            );
            return Err(problem.located(sources).into());
        }
        match options.iter_mut().find(|(known, _)| *known == name.value) {
            Some((_, known)) => *known = setting.clone(),
            None => options.push((name.value.clone(), setting.clone())),
        }
    }
    Ok(Description {
        name,
        is_abstract: manifests().next_back().is_some_and(|manifest| manifest.is_abstract),
        doc: manifests().rev().find_map(|manifest| manifest.doc.clone()).unwrap_or_default(),
        source: language("source", |manifest| manifest.source.as_ref())?,
        target: language("target", |manifest| manifest.target.as_ref())?,
        dialect: manifests()
            .rev()
            .find_map(|manifest| Some(manifest.dialect.as_ref()?.value.clone())),
        options,
        folders: layers.into_iter().map(|(folder, _)| folder).collect(),
    })
}

impl RuleSet {
    pub fn load(
        folders: &[Folder],
        sources: &mut Sources,
        problems: &mut Problems,
    ) -> Result<Self> {
        let mut set = RuleSet { is_complete: true, ..RuleSet::default() };
        for folder in folders {
            let mut names = folder.files()?;
            names.retain(|name| name.ends_with(".ron") && !name.contains('/'));
            if names.is_empty() {
                return Err(Error::new(
                    Code::BadManifest,
                    format!("{} holds no .ron file", folder.shown("")),
                ));
            }
            let mut files = Vec::new();
            for name in names.iter().filter(|name| *name != MANIFEST) {
                let span = sources.add(folder.shown(name), folder.read(name)?)?;
                match parse_ron(sources.text(span), span.start, Code::RuleSyntax) {
                    Ok(file) => files.push(file),
                    Err(problem) => {
                        set.is_complete = false;
                        problems.push(problem);
                    }
                }
            }
            let beneath = BTreeSet::from_iter(set.definitions.keys().cloned());
            set.lay(files, problems);
            set.added =
                set.definitions.keys().filter(|&name| !beneath.contains(name)).cloned().collect();
        }
        set.roles.sort();
        set.roles.dedup();
        Ok(set)
    }

    /// Lays the files of one folder over those of the folders before it.
    fn lay(&mut self, files: Vec<RuleFile>, problems: &mut Problems) {
        let mut laid = FxHashMap::<(&str, String), Span>::default();
        let mut disabled = Vec::new();
        let mut claim = |noun, text: &Text, name: &str| {
            if let Some(first) = laid.insert((noun, name.to_owned()), text.span) {
                let message = format!("this folder has two {noun} called `{name}`");
                problems.push(
                    Problem::error(Code::RuleConflict, text.span, message)
                        .also(first, "the other one"),
                );
            }
            name.to_owned()
        };
        for file in files {
            for (signature, body) in file.define.0 {
                self.definitions.insert(
                    claim("definitions", &signature, name_in(&signature)),
                    (signature, body),
                );
            }
            for (signature, body) in file.patterns.0 {
                self.patterns
                    .insert(claim("patterns", &signature, name_in(&signature)), (signature, body));
            }
            for rule in file.rules {
                self.roles.extend(rule.emit.iter().filter_map(|emission| match emission {
                    Emission::New { role, .. } => Some(role.as_ref()?.value.clone()),
                    _ => None,
                }));
                let name = claim("rules", &rule.name, &rule.name);
                let replaced = self.rules.remove(&name).filter(|_| file.clause.is_none());
                let (clause, title) = match replaced {
                    Some(replaced) => (replaced.clause, replaced.title),
                    None => (
                        file.clause.clone().unwrap_or_default(),
                        file.title.clone().unwrap_or_default(),
                    ),
                };
                self.rules.insert(name, FiledRule { rule, clause, title });
            }
            disabled.extend(file.disable);
        }
        for name in
            disabled.iter().filter(|name| self.is_complete && !self.rules.contains_key(&name.value))
        {
            let problem = Problem::error(
                Code::BadRule,
                name.span,
                format!("there is no rule `{name}` to disable"),
            );
            problems.push(problem.help(did_you_mean(name, self.rules.keys().map(String::as_str))));
        }
        disabled.iter().for_each(|name| _ = self.rules.remove(&name.value));
    }
}
