//! Fills a graph, and indexes its edges at the end.

use std::sync::Arc;

use petgraph::graph::DiGraph;

use super::{
    FieldId, Graph, KindId, LAZY, Language, LazyText, Node, NodeId, Rewrite, Shape, Value,
};
use crate::source::{Sources, Span};

pub(crate) struct Builder {
    graph: Graph,
}

/// Appends `text` in characters that an XML id can hold. Others become `_` and their code.
pub(crate) fn push_id_part(id: &mut String, text: &str) {
    for character in text.chars() {
        match character {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '-' | '.' => id.push(character),
            _ => id.push_str(&format!("_{:02x}", u32::from(character))),
        }
    }
}

impl Builder {
    /// `expected` is a guess at the number of nodes.
    pub fn new(language: Language, sources: Arc<Sources>, expected: usize) -> Self {
        let graph = Graph {
            metamodel: language.metamodel(),
            sources,
            nodes: DiGraph::with_capacity(expected, expected * 2),
            slots: Vec::with_capacity(expected * 16),
            integers: vec![0],
            text: String::with_capacity(expected * 64),
            text_ends: vec![0],
            lazy_texts: Vec::new(),
            neighbours: Vec::new(),
            run_ends: vec![0],
            order: Vec::new(),
        };
        Self { graph }
    }

    /// The graph so far. Its edges cannot be followed yet.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    fn push_text(&mut self, text: &str) -> u32 {
        self.graph.text.push_str(text);
        self.graph.text_ends.push(self.graph.text.len());
        self.graph.text_ends.len() as u32 - 1
    }

    pub fn add_node(&mut self, kind: KindId, id: &str, span: Span) -> NodeId {
        let first_slot = self.graph.slots.len();
        self.graph.slots.resize(first_slot + self.graph.metamodel.kind(kind).fields.len(), 0);
        let id = self.push_text(id);
        self.graph.nodes.add_node(Node { kind, id, first_slot: first_slot as u32, span })
    }

    fn slot_index(&self, node: NodeId, field: FieldId) -> Option<usize> {
        let slot = self.graph.kind(node).field(field).map(|(slot, _)| slot);
        debug_assert!(slot.is_some(), "{} lacks a field", self.graph.describe(node));
        Some(self.graph.nodes[node].first_slot as usize + slot?)
    }

    /// Sets a property or adds edges. The caller has checked that the value suits the field.
    pub fn set_field(&mut self, node: NodeId, field: FieldId, value: Value) {
        let stored = match value {
            Value::None => return,
            Value::Flag(flag) => 1 + u32::from(flag),
            Value::Integer(integer) => {
                self.graph.integers.push(integer);
                self.graph.integers.len() as u32 - 1
            }
            Value::Text(text) => self.push_text(text),
            Value::Node(far) => return self.set_field(node, field, Value::Nodes(&[far])),
            Value::Nodes(all) => {
                return all.iter().for_each(|&far| _ = self.graph.nodes.add_edge(node, far, field));
            }
        };
        if let Some(index) = self.slot_index(node, field) {
            self.graph.slots[index] = stored;
        }
    }

    /// [`Builder::add_node`] for front ends, which know their metamodel by name.
    pub fn add(&mut self, kind: &str, id: &str, span: Span) -> NodeId {
        let kind = self.graph.metamodel.kind_id(kind).expect("front ends use declared kinds");
        self.add_node(kind, id, span)
    }

    fn field(&self, name: &str) -> FieldId {
        self.graph.metamodel.field_id(name).expect("front ends use declared fields")
    }

    /// [`Builder::set_field`] by name.
    pub fn set<'v>(&mut self, node: NodeId, field: &str, value: impl Into<Value<'v>>) {
        self.set_field(node, self.field(field), value.into());
    }

    /// Sets a text to `rewrite` of the source at `span`, to be worked out when first read.
    pub fn set_lazily(&mut self, node: NodeId, field: &str, span: Span, rewrite: Rewrite) {
        if let Some(index) = self.slot_index(node, self.field(field)) {
            self.graph.slots[index] = LAZY | self.graph.lazy_texts.len() as u32;
            self.graph.lazy_texts.push(LazyText { span, rewrite, text: Default::default() });
        }
    }

    /// Takes the work so far, and leaves an empty builder.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.graph.metamodel.language, Arc::default(), 0))
    }

    /// Finishes a graph whose nodes were added in document order.
    pub fn finish(self) -> Graph {
        let order = self.graph.nodes.node_indices().collect();
        self.finish_in_order(order)
    }

    /// Edges of one node and field, reverse ones too, keep the order in which they were added.
    pub fn finish_in_order(mut self, order: Vec<NodeId>) -> Graph {
        let mut ends: Vec<(u32, NodeId)> = Vec::with_capacity(self.graph.nodes.edge_count() * 2);
        for edge in self.graph.nodes.raw_edges() {
            let (near, far) = (edge.source(), edge.target());
            ends.extend(self.slot_index(near, edge.weight).map(|slot| (slot as u32, far)));
            if let Some((_, field)) = self.graph.kind(near).field(edge.weight)
                && let Shape::Edge(super::Edge { opposite: Some(opposite), .. }) = field.shape
            {
                ends.extend(self.slot_index(far, opposite).map(|slot| (slot as u32, near)));
            }
        }
        // A counting sort: size each run, turn the sizes into starts, then fill them to their ends.
        let Graph { slots, run_ends, neighbours, .. } = &mut self.graph;
        for (slot, _) in &mut ends {
            let run = &mut slots[*slot as usize];
            if *run == 0 {
                *run = run_ends.len() as u32;
                run_ends.push(0);
            }
            run_ends[*run as usize] += 1;
            *slot = *run;
        }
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
