//! Finds the node of each part of a model.

use crate::{
    express::model::{AttributeId, DeclarationId, ItemId},
    graph::NodeId,
};

#[derive(Default)]
pub(crate) struct Nodes {
    pub schemas: Vec<NodeId>,
    /// In ascending order. An entity's attributes are the nodes right after it.
    pub declarations: Vec<NodeId>,
    /// By declaration, the numbers of the nodes of its first item and its first WHERE rule.
    pub(super) first_parts: Vec<[usize; 2]>,
}

impl Nodes {
    pub fn attribute(&self, id: AttributeId) -> NodeId {
        NodeId::new(self.declarations[id.entity].index() + 1 + id.index)
    }

    pub fn item(&self, item: ItemId) -> NodeId {
        NodeId::new(self.first_parts[item.enumeration][0] + item.index)
    }

    /// `node` must be an attribute.
    pub fn attribute_at(&self, node: NodeId) -> Option<AttributeId> {
        let entity = self.declarations.partition_point(|&it| it < node).checked_sub(1)?;
        Some(AttributeId { entity, index: node.index() - self.declarations[entity].index() - 1 })
    }

    /// The declaration that `node` is.
    pub fn declaration_at(&self, node: NodeId) -> Option<DeclarationId> {
        self.declarations.binary_search(&node).ok()
    }
}
