//! Reads the rule files of a mapping's folders and lays them over one another, by name.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{
    Description,
    syntax::{Emission, Formula, Pattern, Privacy, Rule, RuleFile},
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
    /// By folder, the offset at which its files begin.
    pub layers: Vec<u32>,
    /// By the place of a definition's signature or a rule's name: the like of what it replaces.
    pub replaced: FxHashMap<Span, Replaced>,
    /// Whether every file could be parsed.
    pub is_complete: bool,
    /// What an editor wants to know from the compiler.
    pub inquiry: Option<super::question::Inquiry>,
}

pub(super) struct Replaced {
    pub span: Span,
    pub is_hook: bool,
}

pub(super) type DefinitionName = (String, Reach);

/// Where a definition can be used: by the offset at which a file or a folder's files begin.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Reach {
    Everywhere,
    Folder(u32),
    File(u32),
}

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
            set.layers.extend(files.first().map(|(start, _)| *start));
            set.lay(files, problems);
        }
        set.roles.sort();
        set.roles.dedup();
        Ok(set)
    }

    /// The offset at which the files of the folder that has `span` begin.
    pub fn layer_of(&self, span: Span) -> u32 {
        self.layers.iter().copied().rfind(|&start| start <= span.start).unwrap_or(0)
    }

    /// Lays the files of one folder over those of the folders before it.
    fn lay(&mut self, files: Vec<(u32, RuleFile)>, problems: &mut Problems) {
        let mut laid = FxHashMap::<(&str, String, Reach), Span>::default();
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
                let (name, span) = (name_in(&signature).to_owned(), signature.span);
                let reach = match body.marks.privacy {
                    Privacy::Public => Reach::Everywhere,
                    Privacy::Folder => Reach::Folder(self.layer_of(span)),
                    Privacy::File => Reach::File(start),
                };
                claim("definitions", &signature, &name, Reach::File(start));
                if reach != Reach::File(start) {
                    claim("definitions", &signature, &name, Reach::Everywhere);
                }
                if let Some((old, body)) = self.definitions.insert((name, reach), (signature, body))
                {
                    let was_hook = self.replaced.get(&old.span).is_some_and(|it| it.is_hook);
                    let is_hook = body.marks.is_hook || was_hook;
                    self.replaced.insert(span, Replaced { span: old.span, is_hook });
                }
            }
            for (signature, body) in file.patterns.0 {
                self.patterns.insert(
                    claim("patterns", &signature, name_in(&signature), Reach::Everywhere),
                    (signature, body),
                );
            }
            for rule in file.rules {
                self.roles.extend(rule.emit.iter().filter_map(|emission| match emission {
                    Emission::New { role, .. } => Some(role.as_ref()?.value.clone()),
                    _ => None,
                }));
                let name = claim("rules", &rule.name, &rule.name, Reach::Everywhere);
                let replaced = self.rules.remove(&name);
                let old = replaced
                    .as_ref()
                    .map(|it| Replaced { span: it.rule.name.span, is_hook: false });
                self.replaced.extend(old.map(|old| (rule.name.span, old)));
                let (clause, title) = match replaced.filter(|_| file.clause.is_none()) {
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
