//! Decides what each remark describes.

use rustc_hash::FxHashMap;

use super::Build;
use crate::{graph::NodeId, source::Span};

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
}

impl Build<'_> {
    pub(super) fn add_remarks(&mut self) {
        let (resolved, graph) = (self.resolved, self.graph.graph());
        let mut remarks: Vec<(Span, usize)> = (resolved.schemas.iter().enumerate())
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
        let items = graph.metamodel.family("Item").unwrap_or_default();
        let nodes = (0..graph.len()).map(NodeId::new).filter(|&node| graph.is(node, items));
        let mut by_start: Vec<_> = nodes.map(|node| (graph.span(node), node)).collect();
        by_start.sort_by_key(|(span, _)| span.start);
        let has_tags =
            remarks.iter().any(|&(span, _)| resolved.sources.text(span)[2..].starts_with('"'));
        let by_name: FxHashMap<_, _> = (by_start.iter().filter(|_| has_tags))
            .map(|&(_, node)| {
                (graph.id(node).replace(".where.", ".").replace(".unique.", "."), node)
            })
            .rev()
            .collect();

        let mut subjects = Subjects { by_start, passed: 0, open: Vec::new(), closed: None };
        let mut counts = FxHashMap::<NodeId, usize>::default();
        for (span, schema) in remarks {
            subjects.move_to(span.start);
            let written = resolved.sources.text(span);
            let is_tail = written.starts_with('-');
            let inner = &written[2..written.len() - if is_tail { 0 } else { 2 }];
            let tagged = (inner.strip_prefix('"').and_then(|rest| rest.split_once('"'))).and_then(
                |(tag, text)| Some((self.tagged(tag, schema, &subjects, &by_name)?, text)),
            );
            let (subject, is_trailing) = match tagged {
                Some((subject, _)) => (subject, false),
                None => self.nearest(span, self.schemas[schema], &subjects),
            };
            let count = counts.entry(subject).and_modify(|count| *count += 1).or_insert(1);
            let id = format!("{}.remark-{count}", self.graph.graph().id(subject));
            let node = self.graph.add("Remark", &id, span);
            self.graph.set(node, "subject", subject);
            self.graph.set(node, "text", &*cleaned(tagged.map_or(inner, |(_, text)| text)));
            self.graph.set(node, "tagged", tagged.is_some());
            self.graph.set(node, "tail", is_tail);
            self.graph.set(node, "trailing", is_trailing);
        }
    }

    /// What a tag names: a path from an enclosing declaration, from the schema, or with a schema.
    fn tagged(
        &self,
        tag: &str,
        schema: usize,
        subjects: &Subjects,
        by_name: &FxHashMap<String, NodeId>,
    ) -> Option<NodeId> {
        let (graph, tag) = (self.graph.graph(), tag.to_ascii_lowercase());
        let context = format!("{}.", graph.id(self.schemas[0]));
        let scopes =
            subjects.open.iter().rev().map(|&(_, node)| node).chain([self.schemas[schema]]);
        let paths = std::iter::once(format!("_{tag}"))
            .chain(scopes.map(|scope| format!("{}.{tag}", graph.id(scope))));
        paths
            .into_iter()
            .find_map(|path| by_name.get(path.strip_prefix(&context).unwrap_or(&path)).copied())
    }

    /// The subject of an untagged remark, and whether the remark trails it.
    fn nearest(&self, remark: Span, schema: NodeId, subjects: &Subjects) -> (NodeId, bool) {
        let sources = self.resolved.sources;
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
