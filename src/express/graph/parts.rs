//! Which node of a graph is which part of its model, whichever of the two was made from the other.

use rustc_hash::FxHashMap;

use crate::{
    express::model::{AttributeId, DeclarationId, Part},
    graph::{Graph, NodeId, express as ex},
};

pub(crate) struct Parts {
    pub schemas: Vec<NodeId>,
    parts: FxHashMap<NodeId, Part>,
    schema_indices: FxHashMap<NodeId, usize>,
}

impl Parts {
    pub fn of(graph: &Graph) -> Self {
        let schemas = Vec::from_iter(graph.all(ex::Schema));
        let declarations = graph.follow_paths(&schemas, &[vec![ex::DECLARATIONS.id]]);
        let mut parts = FxHashMap::default();
        for (id, &node) in declarations.iter().enumerate() {
            let each = |edge| graph.many(node, edge).iter().copied().zip(0..);
            let attribute = |index| Part::Attribute(AttributeId { entity: id, index });
            parts.insert(node, Part::Declaration(id));
            parts.extend(each(ex::ATTRIBUTES).map(|(it, at)| (it, attribute(at))));
            parts.extend(each(ex::UNIQUE_RULES).map(|(it, at)| (it, Part::UniqueRule(id, at))));
            parts.extend(each(ex::WHERE_RULES).map(|(it, at)| (it, Part::WhereRule(id, at))));
        }
        let schema_indices = schemas.iter().copied().zip(0..).collect();
        Self { schemas, parts, schema_indices }
    }

    pub fn at(&self, node: NodeId) -> Option<Part> {
        self.parts.get(&node).copied()
    }

    pub fn declaration_at(&self, node: NodeId) -> Option<DeclarationId> {
        if let Part::Declaration(id) = self.at(node)? { Some(id) } else { None }
    }

    pub fn schema_at(&self, node: NodeId) -> Option<usize> {
        self.schema_indices.get(&node).copied()
    }
}
