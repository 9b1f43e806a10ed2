//! Reads the rule files of a mapping's folders and lays them over one another, by name.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{
    Description,
    syntax::{Emission, Formula, Pattern, Rule, RuleFile},
};
use crate::{
    data::{MANIFEST, Text, parse_ron},
    diagnostic::{Code, Error, Result, did_you_mean},
    source::{Problem, Problems, Sources, Span},
};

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
    pub definitions: BTreeMap<DefinitionName, (Text, Formula)>,
    pub patterns: BTreeMap<String, (Text, Vec<Pattern>)>,
    /// Of disabled rules too, so that disabling one breaks no rule that can do without it.
    pub roles: Vec<String>,
    pub disabled: BTreeSet<String>,
    /// The definitions that the topmost folder adds, as opposed to replaces.
    pub added: Vec<DefinitionName>,
    /// Whether every file could be parsed.
    pub is_complete: bool,
}

/// A name and, if it is private, the offset at which its file begins.
pub(super) type DefinitionName = (String, Option<u32>);

/// The name in a signature such as `name(x)`.
pub(super) fn name_in(signature: &str) -> &str {
    signature.split('(').next().unwrap_or_default().trim()
}

impl RuleSet {
    pub fn load(
        description: &Description,
        subfolders: &[String],
        sources: &mut Sources,
        problems: &mut Problems,
    ) -> Result<Self> {
        let mut set = RuleSet { is_complete: true, ..RuleSet::default() };
        let optional: Vec<_> =
            description.options.iter().flat_map(|(_, setting)| setting.subfolders()).collect();
        for folder in &description.folders {
            let mut names = folder.files()?;
            names.retain(|name| name.ends_with(".ron"));
            if !names.iter().any(|name| {
                name.split_once('/').is_none_or(|(inside, _)| optional.contains(&inside))
            }) {
                return Err(Error::new(
                    Code::BadManifest,
                    format!("{} holds no .ron file", folder.shown("")),
                ));
            }
            names.retain(|name| {
                name.rsplit_once('/')
                    .is_none_or(|(inside, _)| subfolders.iter().any(|it| it == inside))
            });
            let mut files = Vec::new();
            for name in names.iter().filter(|name| *name != MANIFEST) {
                let span = sources.add(folder.shown(name), folder.read(name)?)?;
                match parse_ron(sources.text(span), span.start, Code::RuleSyntax) {
                    Ok(file) => files.push((span.start, file)),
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
    fn lay(&mut self, files: Vec<(u32, RuleFile)>, problems: &mut Problems) {
        let mut laid = FxHashMap::<(&str, String, Option<u32>), Span>::default();
        let mut disabled = Vec::new();
        let mut claim = |noun, text: &Text, name: &str, file| {
            if let Some(first) = laid.insert((noun, name.to_owned(), file), text.span) {
                let message = format!("this folder has two {noun} called `{name}`");
                problems.push(
                    Problem::error(Code::RuleConflict, text.span, message)
                        .also(first, "the other one"),
                );
            }
            name.to_owned()
        };
        for (start, file) in files {
            for (signature, body) in file.define.0 {
                let (name, scope) = (name_in(&signature), body.is_private.then_some(start));
                claim("definitions", &signature, name, Some(start));
                if !body.is_private {
                    claim("definitions", &signature, name, None);
                }
                self.definitions.insert((name.to_owned(), scope), (signature, body));
            }
            for (signature, body) in file.patterns.0 {
                self.patterns.insert(
                    claim("patterns", &signature, name_in(&signature), None),
                    (signature, body),
                );
            }
            for rule in file.rules {
                self.roles.extend(rule.emit.iter().filter_map(|emission| match emission {
                    Emission::New { role, .. } => Some(role.as_ref()?.value.clone()),
                    _ => None,
                }));
                let name = claim("rules", &rule.name, &rule.name, None);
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
        self.disabled.extend(disabled.into_iter().map(|name| name.value));
    }
}
