//! Finds the definitions of a user's overlay that do not do what their author thinks.

use super::{Compiler, Progress};
use crate::{
    data::{Folder, MANIFEST, Shelf, Text},
    diagnostic::{Code, did_you_mean},
    engine::{load::Reach, program::Rule},
    source::{Problem, Span},
};

impl Compiler<'_> {
    pub(super) fn check_overlays(&mut self, rules: &[Rule]) {
        let set = self.set;
        for (index, ((name, reach), (signature, body))) in set.definitions.iter().enumerate() {
            let layer = set.layer_of(signature.span);
            if *reach != Reach::Everywhere || !self.is_overlay(layer) {
                continue;
            }
            match set.replaced.get(&signature.span) {
                None if self.used.contains(&index) || body.marks.is_hook => {}
                None => self.check_unused(name, signature, layer),
                Some(old) if old.is_hook || body.marks.replaces => {}
                // The folders of one mapping of the user's own are made for each other.
                Some(old)
                    if [old.span, signature.span]
                        .iter()
                        .all(|&it| self.users_folder(it).is_some_and(|it| it.has(MANIFEST))) => {}
                Some(old) if self.is_helper(index, layer, rules) => {
                    let message = format!(
                        "`{name}` also replaces a definition beneath, for all the rules that use that"
                    );
                    let help = "for a helper of your own, write `Value(private: Folder, is: …)`; if you mean to replace it, `Value(replaces: true, is: …)`";
                    let warning =
                        Problem::warning(Code::ReplacedDefinition, signature.span, message);
                    self.problems.push(
                        warning.also(old.span, "the one that it replaces").help(help.to_owned()),
                    );
                }
                Some(_) => {}
            }
        }
    }

    /// Whether those are the files of a user's folder that lies over another.
    fn is_overlay(&self, layer: u32) -> bool {
        self.set.layers.first() != Some(&layer)
            && self.users_folder(Span::at(layer, 0..0)).is_some()
    }

    fn users_folder(&self, span: Span) -> Option<&Folder> {
        let file = self.sources.file(span)?.path();
        let has_it = |folder: &&Folder| folder.on_disk().is_some_and(|it| file.starts_with(it));
        self.description.folders.iter().rfind(has_it)
    }

    /// Whether something new in its folder uses it. What is copied from beneath proves nothing.
    fn is_helper(&self, index: usize, layer: u32, rules: &[Rule]) -> bool {
        let definitions = self.definitions.iter().filter_map(|progress| match progress {
            Progress::Done(definition, _) => Some((definition.span, &definition.calls)),
            _ => None,
        });
        let is_copy =
            |span| self.set.replaced.contains_key(&span) || self.has_namesake_beneath(span);
        (definitions.chain(rules.iter().map(|rule| (rule.label.span, &rule.calls)))).any(
            |(span, calls)| {
                self.set.layer_of(span) == layer && calls.contains(&index) && !is_copy(span)
            },
        )
    }

    /// Whether a folder beneath has a file with the name of the one that has `span`.
    fn has_namesake_beneath(&self, span: Span) -> bool {
        let name = self.sources.file(span).and_then(|file| file.path().file_name());
        let layer = self.set.layer_of(span);
        let replaced = self.set.replaced.iter().filter(|(new, _)| {
            self.sources.file(**new).map(|it| it.base) == self.sources.file(span).map(|it| it.base)
        });
        let mut files = replaced.filter_map(|(_, old)| self.sources.file(old.span));
        files.any(|file| file.base < layer && file.path().file_name() == name)
    }

    /// One with nearly the name of a definition beneath was surely meant to replace that.
    fn check_unused(&mut self, name: &str, signature: &Text, layer: u32) {
        if self.is_named_in_unread_files(name) || self.is_exported(signature) {
            return;
        }
        let message = format!("nothing uses `{name}`, and it replaces nothing");
        let set = self.set;
        let is_older = |span: Span| span.start < layer || set.replaced.contains_key(&span);
        let older = set
            .definitions
            .iter()
            .filter(|((_, reach), (it, _))| *reach == Reach::Everywhere && is_older(it.span));
        let is_topmost = set.layers.last() == Some(&layer);
        let (code, help) = match did_you_mean(name, older.map(|((name, _), _)| &**name)) {
            _ if self.privacy_of(name).is_some() => {
                (Code::BadRule, "the one beneath is private; replace what uses it".to_owned())
            }
            Some(help) if is_topmost => return self.fault(signature.span, message, Some(help)),
            help => (
                Code::UnusedDefinition,
                help.unwrap_or("`explain` lists the definitions that each rule uses".to_owned()),
            ),
        };
        self.problems.push(Problem::warning(code, signature.span, message).help(help));
    }

    /// Whether it came with a copy of a built-in mapping, which keeps each name that was released.
    fn is_exported(&self, signature: &Text) -> bool {
        let (Some(folder), Some(file)) =
            (self.users_folder(signature.span), self.sources.file(signature.span))
        else {
            return false;
        };
        let Some(relative) = folder.relative(file.path()) else { return false };
        let key = format!("\"{}\":", signature.value);
        let has_it = |built_in: Folder| built_in.read(&relative).is_ok_and(|it| it.contains(&key));
        folder.has(MANIFEST) && Shelf::Mappings.folders().any(has_it)
    }

    /// The rule files of another value of an option may use it, or have one for it to replace.
    fn is_named_in_unread_files(&self, name: &str) -> bool {
        let subfolders =
            Vec::from_iter(self.description.options.iter().flat_map(|it| it.1.subfolders()));
        let is_read = |shown: String| {
            self.sources.files().iter().any(|file| file.path().as_os_str() == shown.as_str())
        };
        self.description.folders.iter().any(|folder| {
            let mut files = folder.files().unwrap_or_default();
            files.retain(|file| {
                file.rsplit_once('/').is_some_and(|(inside, _)| subfolders.contains(&inside))
                    && !is_read(folder.shown(file))
            });
            let mut texts = files.iter().filter_map(|file| folder.read(file).ok());
            texts.any(|text| {
                text.split(|it: char| !it.is_alphanumeric() && it != '_').any(|word| word == name)
            })
        })
    }
}
