//! Puts the entries in a graph, for a dialect to write.

use rustc_hash::FxHashMap;

use super::{change::Entry, edition::CATEGORIES, pairing::Editions};
use crate::{
    graph::{Builder, Graph, Metamodel, NodeId},
    source::Span,
};

/// The graph, and how many of its changes are breaking.
pub(super) fn build(editions: &Editions, mut entries: Vec<Entry>) -> (Graph, usize) {
    let mut graph = Builder::new(Metamodel::changes(), editions.new.sources.clone(), entries.len());
    let root = graph.add("Comparison", "comparison", Span::default());
    for (field, edition) in [("old_schema", &editions.old), ("new_schema", &editions.new)] {
        graph.set(root, field, edition.context().map(|schema| edition.called(schema)));
    }
    let changes = || entries.iter().flat_map(|entry| &entry.changes);
    let breaking = changes().filter(|change| change.harm.is_some()).count();
    graph.set(root, "total", changes().count() as i64);
    graph.set(root, "total_breaking", breaking as i64);
    entries.sort_by_cached_key(|entry| {
        (CATEGORIES.iter().position(|&it| it == entry.category), entry.name.to_ascii_lowercase())
    });
    for alike in entries.chunk_by(|a, b| a.category == b.category) {
        add_tally(&mut graph, root, alike);
    }
    let mut reached = FxHashMap::default();
    for entry in entries.iter().filter(|entry| !entry.changes.is_empty()) {
        let node = add_declaration(&mut graph, editions, entry, &mut reached);
        graph.set(node, "comparison", root);
    }
    (graph.finish(), breaking)
}

fn add_tally(graph: &mut Builder, root: NodeId, entries: &[Entry]) {
    let node = graph.add("Tally", entries[0].category, Span::default());
    let count = |test: &dyn Fn(&Entry) -> bool| entries.iter().filter(|it| test(it)).count() as i64;
    graph.set(node, "comparison", root);
    graph.set(node, "category", entries[0].category);
    for status in ["added", "removed", "renamed", "changed"] {
        graph.set(
            node,
            status,
            count(&|entry| entry.status == status && !entry.changes.is_empty()),
        );
    }
    graph.set(node, "unchanged", count(&|entry| entry.changes.is_empty()));
    graph.set(node, "with_breaking", count(&Entry::is_breaking));
}

fn add_declaration(
    graph: &mut Builder,
    Editions { new, .. }: &Editions,
    entry: &Entry,
    reached: &mut FxHashMap<NodeId, NodeId>,
) -> NodeId {
    let id = format!("{}-{}", entry.category, entry.name.to_ascii_lowercase());
    let span = entry.new.map(|node| new.span(node)).unwrap_or_default();
    let declaration = graph.add("Declaration", &id, span);
    graph.set(declaration, "name", &*entry.name);
    graph.set(declaration, "category", entry.category);
    graph.set(declaration, "status", entry.status);
    graph.set(declaration, "breaking", entry.is_breaking());
    for (change, number) in entry.changes.iter().zip(1..) {
        let node = graph.add("Change", &format!("{id}-{number}"), span);
        graph.set(node, "declaration", declaration);
        graph.set(node, "aspect", change.aspect);
        graph.set(node, "action", change.action);
        graph.set(node, "name", change.name.as_deref());
        graph.set(node, "before", change.before.as_deref());
        graph.set(node, "after", change.after.as_deref());
        graph.set(node, "breaking", change.harm.is_some());
        graph.set(node, "reason", change.harm.as_deref());
        for &heir in change.reaches.iter().flatten() {
            let far = *reached.entry(heir).or_insert_with(|| {
                let far =
                    graph.add("Reached", &format!("reached-{}", new.id(heir)), new.span(heir));
                graph.set(far, "name", &*new.title(heir));
                far
            });
            graph.set(node, "reaches", far);
        }
    }
    declaration
}
