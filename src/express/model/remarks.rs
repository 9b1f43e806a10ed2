//! What a remark describes, by where it stands. What a tag names is in `tags`.

use super::{ItemId, Model, Subject, Tags, code::Meaning};
use crate::{
    express::syntax::{ast::Body, tag::split_tag},
    source::{Sources, Span},
};

/// The things that a remark can describe, by place.
pub(crate) struct Subjects<T> {
    /// In order of their starts.
    pub by_start: Vec<(Span, T)>,
    /// How many of `by_start` begin before the current remark.
    passed: usize,
    /// Those that contain the current remark, outermost first.
    open: Vec<(Span, T)>,
    /// The one that ended last before the current remark.
    closed: Option<(Span, T)>,
}

impl<T: Copy> Subjects<T> {
    pub fn new(mut by_start: Vec<(Span, T)>) -> Self {
        by_start.sort_by_key(|(span, _)| span.start);
        Self { by_start, passed: 0, open: Vec::new(), closed: None }
    }

    /// The remarks must come in order.
    pub fn move_to(&mut self, offset: u32) {
        loop {
            let next =
                self.by_start.get(self.passed).filter(|(span, _)| span.start < offset).copied();
            let until = next.map_or(offset, |(span, _)| span.start);
            while let Some(ended) = self.open.pop_if(|(span, _)| span.end <= until) {
                self.closed = Some(ended);
            }
            let Some(next) = next else { return };
            self.open.push(next);
            self.passed += 1;
        }
    }

    /// Whether the current remark is after the last thing in the one round it.
    pub fn is_at_end(&self) -> bool {
        let is_inside = |span| self.open.last().is_some_and(|(outer, _)| outer.contains(span));
        self.closed.is_some_and(|(span, _)| is_inside(span))
            && !self.by_start.get(self.passed).is_some_and(|&(span, _)| is_inside(span))
    }

    /// The subject of an untagged remark, and whether the remark trails it.
    pub fn nearest(&self, remark: Span, schema: T, sources: &Sources) -> (T, bool) {
        let is_on_its_line = |start: u32| {
            sources.file(remark).is_some_and(|file| file.base <= start)
                && sources.text(Span { start, end: remark.start }).rfind('\n').is_none()
        };
        let container = self.open.last();
        let closed = self
            .closed
            .filter(|(span, _)| container.is_none_or(|(outer, _)| outer.start < span.end));
        let next = self.by_start.get(self.passed);
        match (closed, container, next) {
            (Some((span, node)), ..) if is_on_its_line(span.end) => (node, true),
            (_, None, _) => (schema, false),
            (_, Some(&(outer, _)), Some(&(span, node)))
                if outer.contains(span) && !is_on_its_line(outer.start) =>
            {
                (node, false)
            }
            (_, Some(&(_, node)), _) => (node, false),
        }
    }
}

impl Model {
    /// The texts of the remarks that describe it, in the schema that declares it.
    pub fn remarks_on(&self, meaning: &Meaning) -> Vec<String> {
        let Some(name) = self.declared_names(meaning).first().copied() else { return Vec::new() };
        let Some(schema) = self.schema_at(name.span.start) else { return Vec::new() };
        let (tags, mut subjects) = (Tags::new(self), self.subjects_in(schema));
        let mut remarks = self.schemas[schema].remarks.clone();
        remarks.sort_unstable();
        remarks.retain(|&remark| !self.is_code(schema, remark));
        let described = remarks.into_iter().filter_map(|remark| {
            subjects.move_to(remark.start);
            let (tag, text) = split_tag(self.sources.text(remark));
            let subject = match tag.and_then(|tag| tags.meaning(tag, remark, schema)) {
                Some(tagged) => tagged.part.is_none().then_some(tagged.subject),
                None => subjects.nearest(remark, Some(Subject::Schema(schema)), &self.sources).0,
            };
            (subject?.meaning() == *meaning).then(|| cleaned(text))
        });
        described.filter(|text| !text.is_empty()).collect()
    }

    fn is_code(&self, schema: usize, remark: Span) -> bool {
        let schema = &self.schemas[schema];
        schema.room_at(remark.start).is_some_and(|(at, _)| {
            matches!(schema.declarations[at].body,
                Body::Algorithm { code, .. } | Body::GlobalRule { code, .. } if code.contains(remark))
        })
    }

    /// An interface or a rule takes remarks too, but is no subject here.
    fn subjects_in(&self, schema: usize) -> Subjects<Option<Subject>> {
        let mut all = vec![(self.schemas[schema].span, Some(Subject::Schema(schema)))];
        all.extend(self.schemas[schema].interfaces.iter().map(|it| (it.span, None)));
        for id in self.declarations_of(schema) {
            let declaration = self.declaration(id);
            all.push((declaration.span, Some(Subject::Declaration(id))));
            all.extend(
                self.attributes(id).map(|(own, it)| (it.span, Some(Subject::Attribute(own)))),
            );
            for (index, item) in self.listed(id).iter().enumerate() {
                let subject = Subject::Item(ItemId { enumeration: id, index });
                all.extend(self.is_enumeration(id).then_some((item.span, Some(subject))));
            }
            let unique = self.entity(id).into_iter().flat_map(|it| &it.unique_rules);
            all.extend(unique.map(|it| (it.span, None)));
            all.extend(declaration.where_rules.iter().map(|it| (it.span, None)));
        }
        Subjects::new(all)
    }
}

/// Without blank ends, spaces at line ends, or control characters, which XML cannot hold.
pub(crate) fn cleaned(text: &str) -> String {
    let text = text.replace(
        |character: char| character.is_control() && !matches!(character, '\n' | '\t'),
        " ",
    );
    text.trim().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}
