//! Finds the definition that a name means, and compiles each when it is first needed.

use super::{Compiler, DEEPEST, Progress, Scope, Type};
use crate::{
    data::Text,
    engine::{
        load::{DefinitionName, Reach},
        program::Definition,
        syntax::Form,
    },
    source::Span,
};

impl<'c> Compiler<'c> {
    /// The nearest first.
    fn reaches_of(&self, span: Span) -> [Reach; 3] {
        let file = self.sources.file(span).map_or(0, |file| file.base);
        [Reach::File(file), Reach::Folder(self.set.layer_of(span)), Reach::Everywhere]
    }

    /// What `name` means at `span`.
    pub(super) fn index_of_definition(&self, name: &str, span: Span) -> Option<usize> {
        let find = |reach| {
            let key = |((name, reach), _): &(&'c DefinitionName, _)| (&**name, *reach);
            self.written.binary_search_by_key(&(name, reach), key).ok()
        };
        // An expression that is only tried out can use a private one too.
        let any = || self.written.iter().position(|((own, _), _)| own == name);
        let is_trial = self.trial.is_some_and(|trial| trial.span.start <= span.start);
        let found = self.reaches_of(span).into_iter().find_map(find);
        found.or_else(|| is_trial.then(any)?)
    }

    /// The same, with its signature. From now on it counts as used.
    pub(super) fn definition_named(&mut self, name: &str, span: Span) -> Option<(usize, &'c Text)> {
        let index = self.index_of_definition(name, span)?;
        self.scope.calls.push(index);
        self.used.insert(index);
        Some((index, &self.written[index].1.0))
    }

    /// The definitions that can be used at `span`, with their signatures.
    pub(super) fn definitions_seen(
        &self,
        span: Span,
    ) -> impl Iterator<Item = (&'c str, &'c Text)> + use<'c> {
        let reaches = self.reaches_of(span);
        let seen = self.set.definitions.iter().filter(move |((_, it), _)| reaches.contains(it));
        seen.map(|((name, _), (signature, _))| (&**name, signature))
    }

    /// Why `name` cannot be used, if another file has it.
    pub(super) fn privacy_of(&self, name: &str) -> Option<String> {
        let is_it = |(own, reach): &DefinitionName| own == name && *reach != Reach::Everywhere;
        let ((_, reach), (signature, _)) = self.written.iter().find(|(key, _)| is_it(key))?;
        let place = self.sources.location(signature.span)?;
        let folder = if matches!(reach, Reach::Folder(_)) { "the folder of " } else { "" };
        Some(format!(
            "`{name}` is private to {folder}{}; copy it from line {} into this file",
            place.file, place.line
        ))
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
        let (body, of_type) = match &body.form {
            Form::Term(term) => self.term(index, term, body.span),
            _ => self.body(body),
        };
        let Scope { slots, calls, probes, .. } = std::mem::replace(&mut self.scope, outer);
        let (name, span) = (name.clone(), signature.span);
        let replaces = self.set.replaced.get(&span).map(|it| it.span);
        let definition = Definition { name, span, replaces, slots, body, calls, probes };
        self.definitions[index] = Progress::Done(Box::new(definition), of_type.clone());
        of_type
    }
}
