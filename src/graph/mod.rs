//! The one graph type: EXPRESS schemas and UML models differ only in their [`Metamodel`].
//!
//! petgraph holds the nodes and edges. Beside it, each node has one slot per field of its kind,
//! so that reading a property or following a named edge is an index, never a search.

mod builder;
mod by_name;
mod focus;
mod metamodel;
mod part;
mod read;
pub(crate) mod typed;
mod watch;

// The modules `express`, `uml` and `changes`, with a constant for each kind and each field.
include!(concat!(env!("OUT_DIR"), "/metamodels.rs"));

use std::sync::{Arc, OnceLock};

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use self::{metamodel::Form, typed::Kinds};
use crate::source::{Sources, Span};

pub(crate) use builder::{Builder, push_id_part};
pub(crate) use focus::{Cut, Rewordings};
pub use metamodel::Language;
pub(crate) use metamodel::{
    Edge, Field, FieldId, FocusPaths, Kind, KindId, KindSet, Metamodel, Shape, title_of,
};

pub(crate) type NodeId = NodeIndex<u32>;

/// The members of each cycle. An edge from a node to itself is one too.
pub(crate) fn cycles_in(edges: &DiGraph<(), ()>) -> impl Iterator<Item = Vec<NodeId>> {
    let groups = petgraph::algo::kosaraju_scc(edges).into_iter();
    groups.filter(|group| group.len() > 1 || edges.contains_edge(group[0], group[0]))
}

/// The value of one field of one node.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Value<'g> {
    None,
    Flag(bool),
    Integer(i64),
    Text(&'g str),
    Node(NodeId),
    Nodes(&'g [NodeId]),
}

#[derive(Clone)]
struct Node {
    kind: KindId,
    /// An index into the texts.
    id: u32,
    first_slot: u32,
    span: Span,
}

/// Makes text from source text.
pub(crate) type Rewrite = fn(&str) -> String;

/// Text that costs time to make and that many mappings never read.
#[derive(Clone)]
struct LazyText {
    span: Span,
    rewrite: Rewrite,
    text: OnceLock<String>,
}

/// Features of one kind that a file has, and that its reader did not put in the graph.
#[derive(Clone)]
pub(crate) struct Unread {
    /// Such as `Property.qualifier`.
    pub kind: String,
    pub count: usize,
    pub first: Span,
}

const UNSET: usize = u32::MAX as usize;
/// Marks a text slot as an index into the lazy texts.
const LAZY: usize = 1 << 31;

#[derive(Clone)]
pub(crate) struct Graph {
    pub metamodel: &'static Metamodel,
    /// The files that spans point into.
    pub sources: Arc<Sources>,
    pub unread: Vec<Unread>,
    nodes: DiGraph<Node, FieldId>,
    /// Each is [`UNSET`], or by the field's form: the far end of a single edge; 0 or 1 for a flag;
    /// or an index into `integers`, `text_ends`, `run_ends` or the field's own values.
    /// They have the type of the first, so that [`Graph::follow`] can lend one as a slice.
    slots: Vec<NodeId>,
    integers: Vec<i64>,
    text: String,
    text_ends: Vec<usize>,
    lazy_texts: Vec<LazyText>,
    /// The far ends of all other edges, in one run per node and field.
    neighbours: Vec<NodeId>,
    run_ends: Vec<u32>,
    /// The nodes in document order.
    order: Vec<NodeId>,
    watch: Option<Arc<watch::Watch>>,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.nodes.node_count()
    }

    /// All nodes, in document order.
    pub fn nodes(&self) -> &[NodeId] {
        &self.order
    }

    /// The nodes of any of `kinds`, in document order.
    pub fn nodes_of(&self, kinds: KindSet) -> impl Iterator<Item = NodeId> {
        self.order.iter().copied().filter(move |&node| self.is(node, kinds))
    }

    pub fn kind_id(&self, node: NodeId) -> KindId {
        self.nodes[node].kind
    }

    pub fn kind(&self, node: NodeId) -> &'static Kind {
        self.metamodel.kind(self.kind_id(node))
    }

    /// Whether the node is of one of `kinds`, or of a kind that specialises one.
    #[inline]
    pub fn is(&self, node: NodeId, kinds: impl Kinds) -> bool {
        self.family(kinds).contains(self.kind_id(node))
    }

    /// The node's stable identifier, unique in the graph.
    pub fn id(&self, node: NodeId) -> &str {
        self.stored_text(self.nodes[node].id as usize)
    }

    /// Where the node was read from; nowhere for one that a rule made.
    pub fn span(&self, node: NodeId) -> Span {
        self.nodes[node].span
    }

    #[inline]
    fn stored_text(&self, index: usize) -> &str {
        let ends = &self.text_ends[index - 1..=index];
        &self.text[ends[0]..ends[1]]
    }

    /// Every id and every text of every node, in no order.
    pub fn all_text(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&*self.text)
            .chain((0..self.lazy_texts.len()).map(|index| self.lazy_text(index)))
    }

    fn lazy_text(&self, index: usize) -> &str {
        let lazy = &self.lazy_texts[index];
        lazy.text.get_or_init(|| (lazy.rewrite)(self.sources.text(lazy.span)))
    }

    /// Where a text that is made from source text comes from, and how it is made.
    pub fn source_of(&self, node: NodeId, field: FieldId) -> Option<(Span, Rewrite)> {
        let (form, stored) = self.slot(node, field)?;
        let index = stored.index().checked_sub(LAZY).filter(|_| form == Form::Text)?;
        self.lazy_texts.get(index).map(|lazy| (lazy.span, lazy.rewrite))
    }

    fn choice(&self, node: NodeId, field: FieldId, stored: usize) -> Value<'_> {
        match self.kind(node).field(field).map(|(_, field)| field.shape) {
            Some(Shape::Text { default, .. }) if stored == UNSET => default.into(),
            Some(Shape::Text { values: values @ [_, ..], .. }) => Value::Text(&values[stored]),
            _ => Value::Text(self.stored_text(stored)),
        }
    }

    /// The form of the field and its slot, if the node's kind has such a field.
    #[inline(always)]
    fn slot(&self, node: NodeId, field: FieldId) -> Option<(Form, &NodeId)> {
        if let Some(watch) = &self.watch {
            watch.note(node, field);
        }
        let data = &self.nodes[node];
        let place = self.metamodel.kind(data.kind).place(field);
        (place.form != Form::Absent)
            .then(|| (place.form, &self.slots[data.first_slot as usize + usize::from(place.slot)]))
    }

    /// The field's value, or `None` if the node's kind has no such field.
    // Inlined, since its callers turn the value into one of their own.
    #[inline(always)]
    pub fn get(&self, node: NodeId, field: FieldId) -> Option<Value<'_>> {
        let (form, &stored) = self.slot(node, field)?;
        Some(match (form, stored.index()) {
            (Form::Flag { default }, stored) => {
                Value::Flag(if stored == UNSET { default } else { stored == 1 })
            }
            (Form::Choice, stored) => self.choice(node, field, stored),
            (Form::Many, run) => Value::Nodes(self.run(run)),
            (Form::Absent, _) | (_, UNSET) => Value::None,
            (Form::One, _) => Value::Node(stored),
            (Form::Integer, index) => Value::Integer(self.integers[index]),
            (Form::Text, index @ ..LAZY) => Value::Text(self.stored_text(index)),
            (Form::Text, index) => Value::Text(self.lazy_text(index - LAZY)),
        })
    }

    /// The far end of the node's edge called `field`, if that is a single one.
    #[inline(always)]
    pub fn follow_one(&self, node: NodeId, field: FieldId) -> Option<NodeId> {
        self.slot(node, field)
            .filter(|(form, far)| *form == Form::One && far.index() != UNSET)
            .map(|(_, &far)| far)
    }

    #[inline]
    fn run(&self, run: usize) -> &[NodeId] {
        match self.run_ends.get(run - 1..=run) {
            Some(ends) => &self.neighbours[ends[0] as usize..ends[1] as usize],
            None => &[],
        }
    }

    /// Whether the field was given a value.
    pub fn is_set(&self, node: NodeId, slot: usize) -> bool {
        self.slots[self.nodes[node].first_slot as usize + slot].index() != UNSET
    }

    /// The far ends of the node's edges called `field`; none if it has no such edge.
    pub fn follow(&self, node: NodeId, field: FieldId) -> &[NodeId] {
        match self.slot(node, field) {
            Some((Form::Many, run)) => self.run(run.index()),
            Some((Form::One, far)) if far.index() != UNSET => std::slice::from_ref(far),
            _ => &[],
        }
    }

    /// What the edges of `path`, taken in turn, lead to.
    pub fn follow_path(&self, node: NodeId, path: &[FieldId]) -> Vec<NodeId> {
        let mut all = Vec::new();
        self.walk(node, path, &mut |far| all.push(far));
        all
    }

    fn walk(&self, node: NodeId, path: &[FieldId], reach: &mut impl FnMut(NodeId)) {
        match path.split_first() {
            Some((&field, rest)) => {
                self.follow(node, field).iter().for_each(|&far| self.walk(far, rest, reach))
            }
            None => reach(node),
        }
    }

    /// For each of `start` in turn, what each of `paths` leads to.
    pub fn follow_paths(&self, start: &[NodeId], paths: &[Vec<FieldId>]) -> Vec<NodeId> {
        let mut all = Vec::new();
        start.iter().for_each(|&node| {
            paths.iter().for_each(|path| self.walk(node, path, &mut |far| all.push(far)))
        });
        all
    }

    /// What `paths` lead to when taken once or more in any order, nearest first, each node once.
    pub fn reachable(&self, start: &[NodeId], paths: &[Vec<FieldId>]) -> Vec<NodeId> {
        let (mut queue, mut seen, mut next) = (start.to_vec(), FxHashSet::default(), 0);
        while let Some(&node) = queue.get(next) {
            for path in paths {
                self.walk(node, path, &mut |far| queue.extend(seen.insert(far).then_some(far)));
            }
            next += 1;
        }
        queue.split_off(start.len())
    }

    /// The node that contains this one.
    pub fn container(&self, node: NodeId) -> Option<NodeId> {
        self.follow_one(node, self.kind(node).within?)
    }

    /// The node and then its containers, outwards.
    pub fn containers(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.container(node))
    }

    pub fn name(&self, node: NodeId) -> Option<&str> {
        match self.get(node, self.metamodel.name_field?)? {
            Value::Text(name) if !name.is_empty() => Some(name),
            _ => None,
        }
    }

    /// The names of the node's containers and its own, outermost first.
    pub fn names(&self, node: NodeId) -> Vec<&str> {
        let mut names: Vec<_> = self.containers(node).filter_map(|node| self.name(node)).collect();
        names.reverse();
        names
    }

    /// The nodes that have `name` as their id or, failing that, as the end of their dotted name,
    /// in any letter case.
    pub fn search(&self, name: &str, kinds: KindSet) -> Vec<NodeId> {
        let parts: Vec<_> = name.split(['.', ':']).filter(|part| !part.is_empty()).collect();
        let is_called = |&node: &NodeId| {
            let Some(own) = self.name(node) else { return false };
            let mut names = self.containers(node).filter_map(|outer| self.name(outer));
            own.eq_ignore_ascii_case(name)
                || (!parts.is_empty()
                    && parts.iter().rev().all(|part| {
                        names.next().is_some_and(|name| name.eq_ignore_ascii_case(part))
                    }))
        };
        let by_id: Vec<_> =
            self.nodes_of(kinds).filter(|&node| self.id(node).eq_ignore_ascii_case(name)).collect();
        if by_id.is_empty() { self.nodes_of(kinds).filter(is_called).collect() } else { by_id }
    }

    /// The properties and forward edges of `node` that differ from their defaults.
    pub fn settings(&self, node: NodeId) -> impl Iterator<Item = (&'static str, Value<'_>)> {
        self.kind(node).fields.iter().filter_map(move |field| {
            let value = self.get(node, field.id)?;
            let is_default = match field.shape {
                Shape::Flag { default } => value == Value::Flag(default),
                Shape::Text { default, .. } => value == default.into(),
                Shape::Edge(Edge { is_reverse: true, .. }) => true,
                _ => matches!(value, Value::None | Value::Nodes([])),
            };
            (!is_default).then_some((field.name, value))
        })
    }

    /// How messages name a node: "Entity `wheel`".
    pub fn describe(&self, node: NodeId) -> String {
        let (kind, id) = (&self.kind(node).name, self.id(node));
        // The ids of XMI often say nothing.
        match self.name(node).filter(|name| !id.to_lowercase().contains(&name.to_lowercase())) {
            Some(name) => format!("{kind} `{name}` ({id})"),
            None => format!("{kind} `{id}`"),
        }
    }
}
