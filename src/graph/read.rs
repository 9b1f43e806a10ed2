//! Reads a graph by the constants of its metamodel. A field that the node's kind lacks gives nothing.

use super::{
    Graph, KindSet, NodeId, Shape, Value,
    typed::{AnyEdge, FieldName, FlagField, IntegerField, Kinds, OneField, TextField},
};

impl Graph {
    /// The kinds and all that specialise them, those that a mapping adds too.
    #[inline]
    pub fn family(&self, kinds: impl Kinds) -> KindSet {
        kinds.family_in(self.metamodel)
    }

    /// The nodes of the family, in document order.
    pub fn all<K: Kinds>(&self, kinds: K) -> impl Iterator<Item = NodeId> + use<'_, K> {
        self.nodes_of(self.family(kinds))
    }

    #[inline]
    fn value(&self, node: NodeId, field: impl FieldName) -> Option<Value<'_>> {
        self.get(node, field.id_in(self.metamodel))
    }

    pub fn flag(&self, node: NodeId, field: FlagField) -> bool {
        self.value(node, field) == Some(Value::Flag(true))
    }

    pub fn integer(&self, node: NodeId, field: IntegerField) -> Option<i64> {
        if let Value::Integer(number) = self.value(node, field)? { Some(number) } else { None }
    }

    pub fn text(&self, node: NodeId, field: TextField) -> Option<&str> {
        if let Value::Text(text) = self.value(node, field)? { Some(text) } else { None }
    }

    /// The text of a field that has only certain values, as its metamodel holds it.
    pub fn chosen_text(&self, node: NodeId, field: TextField) -> Option<&'static str> {
        let (_, declared) = self.kind(node).field(field.id)?;
        let Shape::Text { values, .. } = declared.shape else { return None };
        values.iter().map(String::as_str).find(|&it| Some(it) == self.text(node, field))
    }

    /// The far ends of an edge of either shape.
    pub fn many(&self, node: NodeId, edge: impl AnyEdge) -> &[NodeId] {
        self.follow(node, edge.id_in(self.metamodel))
    }

    pub fn one(&self, node: NodeId, edge: OneField) -> Option<NodeId> {
        self.follow(node, edge.id_in(self.metamodel)).first().copied()
    }
}
