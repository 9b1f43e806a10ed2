//! Fills a graph, and indexes its edges at the end.

use std::sync::Arc;

use petgraph::graph::DiGraph;

use super::{
    FieldId, Form, Graph, KindId, LAZY, LazyText, Metamodel, Node, NodeId, Rewrite, Shape, UNSET,
    Value,
    metamodel::Place,
    typed::{FieldName, Takes, TextField},
};
use crate::source::{Sources, Span};

pub(crate) struct Builder {
    graph: Graph,
}

fn is_id_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '-' | '.')
}

/// Appends `text` in characters that an XML id can hold. Others become `_` and their code.
pub(crate) fn push_id_part(id: &mut String, text: &str) {
    if text.bytes().all(|byte| is_id_character(byte.into())) {
        return id.push_str(text);
    }
    for character in text.chars() {
        match is_id_character(character) {
            true => id.push(character),
            false => id.push_str(&format!("_{:02x}", u32::from(character))),
        }
    }
}

fn starting_at_zero<T: Default>(capacity: usize) -> Vec<T> {
    let mut ends = Vec::with_capacity(capacity);
    ends.push(T::default());
    ends
}

impl Builder {
    /// `expected` is a generous guess at the number of nodes: room that is not used costs nothing.
    pub fn new(metamodel: &'static Metamodel, sources: Arc<Sources>, expected: usize) -> Self {
        let graph = Graph {
            metamodel,
            sources,
            unread: Vec::new(),
            nodes: DiGraph::with_capacity(expected, expected * 3),
            slots: Vec::with_capacity(expected * 16),
            integers: Vec::with_capacity(expected),
            text: String::with_capacity(expected * 64),
            text_ends: starting_at_zero(expected * 3),
            lazy_texts: Vec::new(),
            neighbours: Vec::new(),
            run_ends: starting_at_zero(expected),
            order: Vec::new(),
            watch: None,
        };
        Self { graph }
    }

    /// The graph so far. Its edges cannot be followed yet.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    fn push_text(&mut self, text: &str) -> usize {
        self.graph.text.push_str(text);
        self.graph.text_ends.push(self.graph.text.len());
        self.graph.text_ends.len() - 1
    }

    pub fn add(&mut self, kind: KindId, id: &str, span: Span) -> NodeId {
        let first_slot = self.graph.slots.len();
        self.graph
            .slots
            .resize(first_slot + self.graph.metamodel.kind(kind).fields.len(), NodeId::new(UNSET));
        let id = self.push_text(id) as u32;
        self.graph.nodes.add_node(Node { kind, id, first_slot: first_slot as u32, span })
    }

    /// The index of the field's slot, and its place.
    #[inline]
    fn slot(&self, node: NodeId, field: FieldId) -> Option<(usize, Place)> {
        let data = &self.graph.nodes[node];
        let place = self.graph.metamodel.kind(data.kind).place(field);
        debug_assert!(place.form != Form::Absent, "{} lacks a field", self.graph.describe(node));
        (place.form != Form::Absent)
            .then_some((data.first_slot as usize + usize::from(place.slot), place))
    }

    pub fn add_edge(&mut self, near: NodeId, field: FieldId, far: NodeId) {
        self.graph.nodes.add_edge(near, far, field);
    }

    /// Sets a property or adds edges. The caller has checked that the value suits the field.
    #[inline]
    pub fn set_field(&mut self, node: NodeId, field: FieldId, value: Value) {
        let stored = match value {
            Value::None => return,
            Value::Flag(flag) => usize::from(flag),
            Value::Integer(integer) => {
                self.graph.integers.push(integer);
                self.graph.integers.len() - 1
            }
            Value::Text(text) => self.store_text(node, field, text),
            Value::Node(far) => return self.add_edge(node, field, far),
            Value::Nodes(all) => {
                return all.iter().for_each(|&far| self.add_edge(node, field, far));
            }
        };
        if let Some((index, _)) = self.slot(node, field) {
            self.graph.slots[index] = NodeId::new(stored);
        }
    }

    /// Gives a property its default again.
    pub fn unset_field(&mut self, node: NodeId, field: FieldId) {
        if let Some((index, _)) = self.slot(node, field) {
            self.graph.slots[index] = NodeId::new(UNSET);
        }
    }

    fn store_text(&mut self, node: NodeId, field: FieldId, text: &str) -> usize {
        match self.graph.kind(node).field(field).map(|(_, field)| field.shape) {
            Some(Shape::Text { values: values @ [_, ..], .. }) => {
                values.iter().position(|value| value == text).unwrap_or(UNSET)
            }
            _ => self.push_text(text),
        }
    }

    /// Sets a property or adds edges. `None` does nothing.
    #[inline]
    pub fn set<'v, V: Into<Value<'v>>>(&mut self, node: NodeId, field: impl Takes<V>, value: V) {
        self.set_field(node, field.id_in(self.graph.metamodel), value.into());
    }

    /// Sets a text to `rewrite` of the source at `span`, to be worked out when first read.
    pub fn set_lazily(&mut self, node: NodeId, field: TextField, span: Span, rewrite: Rewrite) {
        if let Some((index, _)) = self.slot(node, field.id_in(self.graph.metamodel)) {
            self.graph.slots[index] = NodeId::new(LAZY + self.graph.lazy_texts.len());
            self.graph.lazy_texts.push(LazyText { span, rewrite, text: Default::default() });
        }
    }

    /// Takes the work so far, and leaves an empty builder.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.graph.metamodel, Arc::default(), 0))
    }

    /// Finishes a graph whose nodes were added in document order.
    pub fn finish(self) -> Graph {
        let order = self.graph.nodes.node_indices().collect();
        self.finish_in_order(order)
    }

    /// Edges of one node and field, reverse ones too, keep the order in which they were added.
    pub fn finish_in_order(mut self, order: Vec<NodeId>) -> Graph {
        // A counting sort: size each run, turn the sizes into starts, then fill them to their ends.
        let mut ends = Vec::with_capacity(self.graph.nodes.edge_count() * 2);
        for index in 0..self.graph.nodes.edge_count() {
            let edge = &self.graph.nodes.raw_edges()[index];
            let (near, far) = (edge.source(), edge.target());
            if let Some(opposite) = self.index_end(near, edge.weight, far, &mut ends) {
                self.index_end(far, opposite, near, &mut ends);
            }
        }
        let Graph { run_ends, neighbours, .. } = &mut self.graph;
        run_ends.iter_mut().fold(0, |start, size| start + std::mem::replace(size, start));
        neighbours.resize(ends.len(), NodeId::end());
        for (run, far) in ends {
            let end = &mut run_ends[run as usize];
            neighbours[*end as usize] = far;
            *end += 1;
        }
        self.graph.order = order;
        self.graph
    }

    /// Puts `far` in its slot, or counts it towards its run and adds it to `ends`.
    /// Returns the field that sees the same edge from `far`.
    #[inline(always)]
    fn index_end(
        &mut self,
        near: NodeId,
        field: FieldId,
        far: NodeId,
        ends: &mut Vec<(u32, NodeId)>,
    ) -> Option<FieldId> {
        let (index, place) = self.slot(near, field)?;
        let Graph { slots, run_ends, .. } = &mut self.graph;
        let (slot, is_run) = (&mut slots[index], place.form == Form::Many);
        if slot.index() == UNSET {
            *slot = if is_run { NodeId::new(run_ends.len()) } else { far };
            run_ends.extend(is_run.then_some(0));
        }
        if is_run {
            run_ends[slot.index()] += 1;
            ends.push((slot.index() as u32, far));
        }
        place.opposite
    }
}

impl Graph {
    /// A copy to which nodes and edges can be added. Each node keeps its index.
    pub fn reopened(&self) -> Builder {
        let mut graph = self.clone();
        for node in graph.nodes.node_weights() {
            let fields = graph.metamodel.kind(node.kind).fields.iter().enumerate();
            for (slot, _) in fields.filter(|(_, field)| matches!(field.shape, Shape::Edge(_))) {
                graph.slots[node.first_slot as usize + slot] = NodeId::new(UNSET);
            }
        }
        (graph.neighbours, graph.run_ends) = (Vec::new(), vec![0]);
        Builder { graph }
    }

    /// A copy with other texts in some fields.
    pub fn reworded(&self, texts: impl Iterator<Item = (NodeId, FieldId, String)>) -> Self {
        let mut copy = Builder { graph: self.clone() };
        texts.for_each(|(node, field, text)| copy.set_field(node, field, Value::Text(&text)));
        copy.graph
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl<'g> From<$source> for Value<'g> {
            fn from(value: $source) -> Self {
                Value::$variant(value)
            }
        }
    )*};
}

value_from!(bool => Flag, i64 => Integer, &'g str => Text, NodeId => Node, &'g [NodeId] => Nodes);

impl<'g, T: Into<Value<'g>>> From<Option<T>> for Value<'g> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Value::None, Into::into)
    }
}
