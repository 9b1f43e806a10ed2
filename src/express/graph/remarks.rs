//! Decides what each remark describes.

use rustc_hash::FxHashMap;

use super::Build;
use crate::{
    express::{
        model::{Meaning, Subject, Tags},
        syntax::tag::split_tag,
    },
    graph::{NodeId, express as ex},
    source::Span,
};

/// The things that a remark can describe, by place and by name.
struct Subjects {
    /// In order of their starts.
    by_start: Vec<(Span, NodeId)>,
    /// How many of `by_start` begin before the current remark.
    passed: usize,
    /// Those that contain the current remark, outermost first.
    open: Vec<(Span, NodeId)>,
    /// The one that ended last before the current remark.
    closed: Option<(Span, NodeId)>,
}

impl Subjects {
    fn move_to(&mut self, offset: u32) {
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
    fn is_at_end(&self) -> bool {
        let is_inside = |span| self.open.last().is_some_and(|(outer, _)| outer.contains(span));
        self.closed.is_some_and(|(span, _)| is_inside(span))
            && !self.by_start.get(self.passed).is_some_and(|&(span, _)| is_inside(span))
    }
}

impl Build<'_> {
    pub(super) fn add_remarks(&mut self) {
        let (model, graph) = (self.model, self.graph.graph());
        let mut remarks: Vec<(Span, usize)> = (model.schemas.iter().enumerate())
            .flat_map(|(index, schema)| schema.remarks.iter().map(move |&span| (span, index)))
            .collect();
        if remarks.is_empty() {
            return;
        }
        remarks.sort_unstable();
        self.code.sort_unstable();
        remarks.retain(|&(span, _)| {
            let after = self.code.partition_point(|code| code.start <= span.start);
            !self.code[..after].last().is_some_and(|code| code.contains(span))
        });
        let items = graph.family(ex::Item);
        let nodes = (0..graph.len()).map(NodeId::new).filter(|&node| graph.is(node, items));
        let mut by_start: Vec<_> = nodes.map(|node| (graph.span(node), node)).collect();
        by_start.sort_by_key(|(span, _)| span.start);
        let tags = Tags::new(model);
        let mut ends: Vec<_> = model.schemas.iter().map(|it| it.span.end).zip(0..).collect();
        ends.sort_unstable();

        let mut subjects = Subjects { by_start, passed: 0, open: Vec::new(), closed: None };
        let mut counts = FxHashMap::<NodeId, usize>::default();
        let mut positions = vec![0; ends.len()];
        for (span, schema) in remarks {
            subjects.move_to(span.start);
            let written = model.sources.text(span);
            let (tag, text) = split_tag(written);
            let meaning = tag.and_then(|tag| tags.meaning(tag, span, schema));
            let named = meaning.as_ref().and_then(|it| self.subject_node(it.subject, &subjects));
            let (subject, is_trailing) = match named {
                Some(subject) => (subject, false),
                None => self.nearest(span, self.nodes.schemas[schema], &subjects),
            };
            let count = counts.entry(subject).and_modify(|count| *count += 1).or_insert(1);
            let id = format!("{}.remark-{count}", self.graph.graph().id(subject));
            let node = self.graph.add(ex::Remark, &id, span);
            self.graph.set(node, ex::SUBJECT, subject);
            self.graph.set(node, ex::TEXT, &*cleaned(text));
            self.graph.set(node, ex::TAG, tag);
            self.graph.set(node, ex::TAGGED, named.is_some());
            self.graph.set(node, ex::TAIL, written.starts_with('-'));
            self.graph.set(node, ex::TRAILING, is_trailing);

            let home = meaning.as_ref().map_or(schema, |it| tags.path(it.subject).0);
            let follows = self.schema_before(span, schema, home, &ends);
            if let Some(follows) = follows {
                positions[follows] += 1;
                self.graph.set(node, ex::FOLLOWS, self.nodes.schemas[follows]);
                self.graph.set(node, ex::POSITION, positions[follows]);
            }
            if named.is_none()
                && !is_trailing
                && subject == self.nodes.schemas[schema]
                && subjects.is_at_end()
            {
                self.graph.set(node, ex::FOLLOWS, subject);
                self.graph.set(node, ex::POSITION, -1);
            }
            match tag.zip(meaning) {
                Some((_, meaning)) if meaning.is_plain && follows.is_none() => {}
                Some((tag, meaning)) => self.set_meaning(node, tag, &meaning, &tags),
                None => self.graph.set(node, ex::FULL_TAG, tag),
            }
        }
    }

    fn subject_node(&self, subject: Subject, subjects: &Subjects) -> Option<NodeId> {
        Some(match subject {
            Subject::Schema(index) => self.nodes.schemas[index],
            Subject::Declaration(id) => self.nodes.declarations[id],
            Subject::Attribute(id) => self.nodes.attribute(id),
            Subject::Item(item) => self.nodes.item(item),
            Subject::Rule(.., rule) => {
                let all = &subjects.by_start;
                all.get(all.partition_point(|(span, _)| span.start < rule.start))?.1
            }
        })
    }

    fn set_meaning(&mut self, node: NodeId, tag: &str, meaning: &Meaning, tags: &Tags) {
        let scope = meaning.scope.map(|scope| tags.path(scope).1 + ".").unwrap_or_default();
        self.graph.set(node, ex::FULL_TAG, &*(scope + tag));
        self.graph.set(node, ex::SUBJECT_PATH, &*tags.path(meaning.subject).1);
        self.graph.set(node, ex::PURPOSE, meaning.purpose);
        self.graph.set(node, ex::PART, meaning.part);
    }

    /// The schema that a remark of `schema` is written after, if it is not beside its subject.
    /// `home` is the subject's schema, and `ends` has where each schema ends, in order.
    fn schema_before(
        &self,
        remark: Span,
        schema: usize,
        home: usize,
        ends: &[(u32, usize)],
    ) -> Option<usize> {
        let (sources, schemas) = (&self.model.sources, &self.model.schemas);
        let end = schemas[schema].span.end;
        if end <= remark.start
            && sources.text(Span { start: end, end: remark.start }).contains('\n')
        {
            let passed = ends.partition_point(|&(end, _)| end <= remark.start);
            return ends[..passed].last().map(|&(_, index)| index);
        }
        // Beside a subject in another file, it would be lost when this file is formatted alone.
        let file = |span| sources.file(span).map(|file| file.base);
        (file(schemas[home].span) != file(remark)).then_some(schema)
    }

    /// The subject of an untagged remark, and whether the remark trails it.
    fn nearest(&self, remark: Span, schema: NodeId, subjects: &Subjects) -> (NodeId, bool) {
        let sources = &self.model.sources;
        let is_on_its_line = |start: u32| {
            sources.file(remark).is_some_and(|file| file.base <= start)
                && sources.text(Span { start, end: remark.start }).rfind('\n').is_none()
        };
        let container = subjects.open.last();
        let closed = subjects
            .closed
            .filter(|(span, _)| container.is_none_or(|(outer, _)| outer.start < span.end));
        let next = subjects.by_start.get(subjects.passed);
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

/// Without blank ends, spaces at line ends, or control characters, which XML cannot hold.
fn cleaned(text: &str) -> String {
    let text = text.replace(
        |character: char| character.is_control() && !matches!(character, '\n' | '\t'),
        " ",
    );
    text.trim().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}
