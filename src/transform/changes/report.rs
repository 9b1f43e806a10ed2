//! Puts the entries in a graph, for a dialect to write.

use rustc_hash::FxHashMap;

use super::{
    change::{Action, Entry},
    edition::Edition,
    editions::Editions,
};
use crate::{
    express::model::DeclarationId,
    graph::{Builder, Graph, Metamodel, NodeId, changes as ch},
    source::Span,
};

pub(super) fn build(Editions { old, new, declared, .. }: &Editions, entries: &[Entry]) -> Graph {
    let mut graph = Builder::new(Metamodel::changes(), new.sources.clone(), entries.len());
    let root = graph.add(ch::Comparison, "comparison", Span::default());
    let changes = || entries.iter().flat_map(|entry| &entry.changes);
    graph.set(root, ch::OLD_SCHEMA, old.schema_name(0));
    graph.set(root, ch::NEW_SCHEMA, new.schema_name(0));
    graph.set(root, ch::TOTAL, changes().count() as i64);
    graph.set(root, ch::TOTAL_BREAKING, changes().filter(|it| it.is_breaking()).count() as i64);
    graph.set(root, ch::TOTAL_ACCEPTED, changes().filter(|it| it.is_accepted).count() as i64);
    graph.set(root, ch::RENAMES_DECLARED, declared.is_some());
    for alike in entries.chunk_by(|a, b| a.category == b.category) {
        add_tally(&mut graph, root, alike);
    }
    let mut reached = FxHashMap::default();
    for entry in entries.iter().filter(|entry| !entry.changes.is_empty()) {
        let node = add_declaration(&mut graph, new, entry, &mut reached);
        graph.set(node, ch::COMPARISON, root);
    }
    graph.finish()
}

fn add_tally(graph: &mut Builder, root: NodeId, entries: &[Entry]) {
    let node = graph.add(ch::Tally, entries[0].category, Span::default());
    let count = |test: &dyn Fn(&Entry) -> bool| entries.iter().filter(|it| test(it)).count() as i64;
    let with = |status| count(&|entry| entry.status == status && !entry.changes.is_empty());
    graph.set(node, ch::COMPARISON, root);
    graph.set(node, ch::CATEGORY, entries[0].category);
    graph.set(node, ch::ADDED, with(Action::Added));
    graph.set(node, ch::REMOVED, with(Action::Removed));
    graph.set(node, ch::RENAMED, with(Action::Renamed));
    graph.set(node, ch::CHANGED, with(Action::Changed));
    graph.set(node, ch::UNCHANGED, count(&|entry| entry.changes.is_empty()));
    graph.set(node, ch::WITH_BREAKING, count(&Entry::is_breaking));
}

fn add_declaration(
    graph: &mut Builder,
    new: &Edition,
    entry: &Entry,
    reached: &mut FxHashMap<DeclarationId, NodeId>,
) -> NodeId {
    let id = format!("{}-{}", entry.category, entry.name.to_ascii_lowercase());
    let span = entry.new.map(|it| new.declaration(it).span).unwrap_or_default();
    let declaration = graph.add(ch::Declaration, &id, span);
    graph.set(declaration, ch::NAME, &*entry.name);
    graph.set(declaration, ch::CATEGORY, entry.category);
    graph.set(declaration, ch::STATUS, entry.status.name());
    graph.set(declaration, ch::BREAKING, entry.is_breaking());
    for (change, number) in entry.changes.iter().zip(1..) {
        let node = graph.add(ch::Change, &format!("{id}-{number}"), span);
        graph.set(node, ch::DECLARATION, declaration);
        graph.set(node, ch::ASPECT, change.aspect.name());
        graph.set(node, ch::ACTION, change.action.name());
        graph.set(node, ch::NAME, change.name.as_deref());
        graph.set(node, ch::BEFORE, change.before.as_deref());
        graph.set(node, ch::AFTER, change.after.as_deref());
        graph.set(node, ch::BREAKING, change.is_breaking());
        graph.set(node, ch::KEY, change.key());
        graph.set(node, ch::ACCEPTED, change.is_accepted);
        graph.set(node, ch::REASON, change.reason.as_deref());
        for &heir in change.reaches.iter().flatten() {
            let far = *reached.entry(heir).or_insert_with(|| {
                let name = new.title(heir);
                let id = format!("reached-{}", name.to_ascii_lowercase());
                let far = graph.add(ch::Reached, &id, new.declaration(heir).span);
                graph.set(far, ch::NAME, &*name);
                far
            });
            graph.set(node, ch::REACHES, far);
        }
    }
    declaration
}
