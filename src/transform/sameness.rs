//! Whether two readings of some schemas say the same. `format` asks before it writes.

use rustc_hash::FxHashMap;

use crate::{
    express::say_the_same,
    graph::{Field, Graph, NodeId, Shape, express as ex},
    source::Span,
};

/// The place in `before` of the first thing that `after` does not have as it was, and what differs.
pub(crate) fn first_difference(before: &Graph, after: &Graph) -> Option<(Span, String)> {
    let [old, new] = [before, after].map(constructs);
    let mut unpaired: FxHashMap<_, _> = new.iter().map(|&node| (after.id(node), node)).collect();
    for node in old {
        let fault = match unpaired.remove(before.id(node)) {
            Some(other) if before.kind_id(node) == after.kind_id(other) => {
                let mut fields = before.kind(node).fields.iter();
                let field = fields.find(|it| !is_same((before, node), (after, other), it));
                field.map(|field| format!("would have another `{}`", field.name))
            }
            _ => Some("would be lost".to_owned()),
        };
        if let Some(fault) = fault {
            return Some((before.span(node), format!("{} {fault}", before.describe(node))));
        }
    }
    let added = new.into_iter().find(|&node| unpaired.contains_key(after.id(node)));
    added.map(|node| (Span::default(), format!("{} would be new", after.describe(node))))
}

/// Remarks may move, and what the context does not reach is not written.
fn constructs(graph: &Graph) -> Vec<NodeId> {
    let is_unreached = |node| graph.is(node, ex::Schema) && !graph.flag(node, ex::VISIBLE);
    graph
        .nodes()
        .iter()
        .copied()
        .filter(|&it| !graph.is(it, ex::Remark) && !is_unreached(it))
        .collect()
}

fn is_same((before, old): (&Graph, NodeId), (after, new): (&Graph, NodeId), field: &Field) -> bool {
    // Code is compared as it is written, since tidying it is part of what is checked.
    if let Some(((was, _), (is, _))) =
        before.source_of(old, field.id).zip(after.source_of(new, field.id))
    {
        return say_the_same(before.sources.text(was), after.sources.text(is));
    }
    match field.shape {
        Shape::Edge(edge) if edge.is_reverse => true,
        Shape::Edge(_) => {
            let was = before.follow(old, field.id).iter().map(|&it| before.id(it));
            was.eq(after.follow(new, field.id).iter().map(|&it| after.id(it)))
        }
        _ => field.id == ex::INCLUDED.id || before.get(old, field.id) == after.get(new, field.id),
    }
}
