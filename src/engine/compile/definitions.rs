//! Finds the definition that a name means, and compiles each when it is first needed.

use super::{Compiler, DEEPEST, Progress, Type};
use crate::{
    data::Text,
    diagnostic::{Code, did_you_mean},
    engine::program::Definition,
    source::{Problem, Span},
};

impl<'c> Compiler<'c> {
    fn file_of(&self, span: Span) -> Option<u32> {
        self.sources.file(span).map(|file| file.base)
    }

    /// The index and the signature of what `name` means at `span`. From now on it counts as used.
    pub(super) fn definition_named(&mut self, name: &str, span: Span) -> Option<(usize, &'c Text)> {
        let find = |scope| {
            self.written
                .binary_search_by_key(&(name, scope), |((name, scope), _)| (name, *scope))
                .ok()
        };
        let index = find(self.file_of(span)).or_else(|| find(None))?;
        self.used.insert(index);
        Some((index, &self.written[index].1.0))
    }

    /// The definitions that can be used at `span`, with their signatures.
    pub(super) fn definitions_seen(
        &self,
        span: Span,
    ) -> impl Iterator<Item = (&'c str, &'c Text)> + use<'c> {
        let file = self.file_of(span);
        let seen = self
            .set
            .definitions
            .iter()
            .filter(move |((_, scope), _)| scope.is_none() || *scope == file);
        seen.map(|((name, _), (signature, _))| (&**name, signature))
    }

    /// Why `name` cannot be used, if another file has it.
    pub(super) fn privacy_of(&self, name: &str) -> Option<String> {
        let (_, (signature, _)) =
            self.written.iter().find(|((own, scope), _)| own == name && scope.is_some())?;
        let place = self.sources.location(signature.span)?;
        Some(format!(
            "`{name}` is private to {}; copy it from line {} into this file",
            place.file, place.line
        ))
    }

    /// A definition that nothing uses, with nearly the name of one beneath, was meant to replace it.
    pub(super) fn check_replacements(&mut self) {
        let set = self.set;
        let beneath = || {
            let public =
                set.definitions.keys().filter(|key| key.1.is_none() && !set.added.contains(key));
            public.map(|(name, _)| &**name)
        };
        for (index, (key @ (name, scope), (signature, _))) in set.definitions.iter().enumerate() {
            if self.used.contains(&index) || scope.is_some() || !set.added.contains(key) {
                continue;
            }
            let message = format!("nothing uses `{name}`, and it replaces nothing");
            if self.privacy_of(name).is_some() {
                let help =
                    "the one beneath is private to its file; replace what uses it".to_owned();
                self.problems
                    .push(Problem::warning(Code::BadRule, signature.span, message).help(help));
            } else if let Some(help) = did_you_mean(name, beneath()) {
                self.fault(signature.span, message, Some(help));
            }
        }
    }

    /// Compiles a definition when it is first needed, and gives the type of its result.
    pub(super) fn definition(&mut self, index: usize) -> Type {
        match &self.definitions[index] {
            Progress::Done(_, of_type) => return of_type.clone(),
            Progress::Waiting if self.nesting < DEEPEST / 2 => {}
            _ => return Type::Unknown,
        }
        let ((name, _), (signature, body)) = self.written[index];
        self.definitions[index] = Progress::Started;
        let outer = self.enter(signature);
        let (body, of_type) = self.body(body);
        let slots = std::mem::replace(&mut self.scope, outer).slots;
        self.definitions[index] =
            Progress::Done(Definition { name: name.clone(), slots, body }, of_type.clone());
        of_type
    }
}
