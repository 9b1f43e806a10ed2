//! Tells an editor among what a name is sought, when the compiler comes to the one at its cursor.

use super::{Compiler, Type, types::describe_kinds};
use crate::{
    engine::question::{Entry, Origin, Sort},
    graph::{Field, KindSet, Metamodel},
    source::Span,
};

fn kinds(metamodel: &'static Metamodel) -> impl Iterator<Item = Entry> {
    let entry = move |kind| Origin::Kind(metamodel, kind);
    metamodel.kinds.iter().map(move |kind| Entry { name: kind.name.clone(), origin: entry(kind) })
}

fn fields(
    metamodel: &'static Metamodel,
    kinds: KindSet,
    is_suited: impl Fn(&Field) -> bool,
) -> Vec<Entry> {
    let all = metamodel.kinds_in(kinds).flat_map(|kind| &kind.fields).filter(|it| is_suited(it));
    all.map(|field| Entry { name: field.name.to_owned(), origin: Origin::Field(metamodel, field) })
        .collect()
}

fn written(name: &str, sort: Sort, head: Span, whole: Span) -> Entry {
    Entry { name: name.to_owned(), origin: Origin::Written { sort, head, whole } }
}

impl Compiler<'_> {
    fn answer<I: IntoIterator<Item = Entry>>(
        &self,
        name: &str,
        span: Span,
        entries: impl FnOnce() -> I,
    ) {
        if let Some(inquiry) = &self.set.inquiry
            && inquiry.word == name
            && (span.start..=span.end).contains(&inquiry.offset)
        {
            inquiry.entries.borrow_mut().extend(entries().into_iter().map(|it| (Some(span), it)));
        }
    }

    pub(super) fn asked_for_kind(&self, name: &str, span: Span, metamodel: &'static Metamodel) {
        self.answer(name, span, || kinds(metamodel));
    }

    pub(super) fn asked_for_field(
        &self,
        name: &str,
        span: Span,
        metamodel: &'static Metamodel,
        kinds: KindSet,
        is_suited: impl Fn(&Field) -> bool,
    ) {
        self.answer(name, span, || fields(metamodel, kinds, is_suited));
    }

    pub(super) fn asked_for_field_of_term(&self, name: &str, span: Span, fields: &[&str]) {
        let origin = || Origin::Told("A field of a term.".into());
        self.answer(name, span, || {
            fields.iter().map(|&it| Entry { name: it.into(), origin: origin() })
        });
    }

    pub(super) fn asked_for_definition(&self, name: &str, span: Span) {
        self.answer(name, span, || self.definitions_at(span));
    }

    pub(super) fn asked_for_pattern(&self, name: &str, span: Span) {
        self.answer(name, span, || self.patterns());
    }

    pub(super) fn asked_for_variable(&self, name: &str, span: Span) {
        let entry = |(name, _, of_type): &(String, _, Type)| {
            let holds = match of_type {
                Type::Node(kinds) => format!(" that holds {}", describe_kinds(*kinds, self.source)),
                Type::Unknown | Type::Nothing => String::new(),
                other => format!(" that holds {}", other.sort()),
            };
            Entry { name: name.clone(), origin: Origin::Told(format!("A variable{holds}.")) }
        };
        self.answer(name, span, || self.scope.variables.iter().rev().map(entry));
    }

    pub(super) fn asked_for_option(&self, name: &str, span: Span) {
        self.answer(name, span, || {
            let options = self.description.options.iter();
            options.map(|(name, it)| Entry {
                name: name.clone(),
                origin: Origin::Told(it.doc().to_owned()),
            })
        });
    }

    /// For a word that is in no piece which compiles.
    pub(super) fn answer_in_general(&self) {
        let Some(inquiry) = &self.set.inquiry else { return };
        let rules = self
            .set
            .rules
            .iter()
            .map(|(name, it)| written(name, Sort::Rule, it.rule.name.span, it.rule.name.span));
        let all = (self.definitions_at(Span::at(inquiry.offset, 0..0)).into_iter())
            .chain(self.patterns())
            .chain(rules)
            .chain([self.source, self.target].into_iter().flat_map(kinds))
            .chain(
                [self.source, self.target]
                    .into_iter()
                    .flat_map(|it| fields(it, KindSet::ALL, |_| true)),
            );
        inquiry.entries.borrow_mut().extend(all.map(|it| (None, it)));
    }

    /// A private one comes before a public one of its name.
    fn definitions_at(&self, span: Span) -> Vec<Entry> {
        let mut all =
            Vec::from_iter(self.definitions_seen(span).filter_map(|(name, signature)| {
                let (_, body) =
                    self.set.definitions.values().find(|it| it.0.span == signature.span)?;
                let end = body.span.end
                    + u32::from(self.sources.text(Span::at(body.span.end, 0..1)) == "\"");
                Some(written(
                    name,
                    Sort::Definition,
                    signature.span,
                    Span { end, ..signature.literal },
                ))
            }));
        all.reverse();
        all.sort_by(|one, other| one.name.cmp(&other.name));
        all
    }

    fn patterns(&self) -> Vec<Entry> {
        let all = self.set.patterns.iter();
        all.map(|(name, (signature, _))| {
            written(name, Sort::Pattern, signature.span, signature.span)
        })
        .collect()
    }
}
