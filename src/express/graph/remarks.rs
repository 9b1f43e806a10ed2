//! Decides what each remark describes.

use rustc_hash::FxHashMap;

use super::Build;
use crate::{
    express::{
        model::{Meaning, Subject, Subjects, Tags, cleaned},
        syntax::tag::split_tag,
    },
    graph::{NodeId, express as ex},
    source::Span,
};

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
        let mut subjects = Subjects::new(nodes.map(|node| (graph.span(node), node)).collect());
        let tags = Tags::new(model);
        let mut ends: Vec<_> = model.schemas.iter().map(|it| it.span.end).zip(0..).collect();
        ends.sort_unstable();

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
                None => subjects.nearest(span, self.nodes.schemas[schema], &model.sources),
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

    fn subject_node(&self, subject: Subject, subjects: &Subjects<NodeId>) -> Option<NodeId> {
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
}
