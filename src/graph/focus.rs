//! Cuts a graph down to some subjects and their surroundings, as its metamodel's `Focus` says.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{
    Builder, Edge, Field, FieldId, Graph, KindSet, NodeId, Shape, Value, metamodel::FocusPaths,
};

/// New texts for the copy, by node and field.
pub(crate) type Rewordings = FxHashMap<(NodeId, FieldId), String>;

fn surroundings(graph: &Graph, paths: &FocusPaths, named: &[NodeId], depth: usize) -> Vec<NodeId> {
    let neighbours: Vec<_> = paths.neighbours.iter().filter_map(|path| graph.path(path)).collect();
    let mut seen = FixedBitSet::with_capacity(graph.len());
    let (mut all, mut ring) = (Vec::new(), named.to_vec());
    for _ in 0..=depth {
        ring.retain(|node| !seen.put(node.index()));
        if ring.is_empty() {
            break;
        }
        all.extend(&ring);
        ring = ring
            .iter()
            .flat_map(|&node| neighbours.iter().flat_map(move |path| graph.follow_path(node, path)))
            .collect();
    }
    let ancestors = graph.path(&paths.ancestors).map(|path| graph.reachable(&all, &[path]));
    all.extend(ancestors.into_iter().flatten());
    all
}

#[derive(Clone)]
pub(crate) struct Cut<'g> {
    pub graph: &'g Graph,
    pub subjects: KindSet,
    whole: KindSet,
    parts: Vec<Vec<NodeId>>,
    /// The subjects in focus, their parts, and the relations among them.
    chosen: FixedBitSet,
    /// What the copy has: what was asked for, and all that it cannot do without, such as types.
    kept: FixedBitSet,
}

impl<'g> Cut<'g> {
    /// Chooses `named` and their surroundings, but keeps nothing yet.
    pub fn new(graph: &'g Graph, paths: &FocusPaths, named: &[NodeId], depth: usize) -> Self {
        let family = |name: &String| graph.family_named(name);
        let mut cut = Cut {
            graph,
            subjects: family(&paths.subject),
            whole: paths.whole.iter().map(family).fold(KindSet::default(), KindSet::or),
            parts: vec![Vec::new(); graph.len()],
            chosen: FixedBitSet::with_capacity(graph.len()),
            kept: FixedBitSet::with_capacity(graph.len()),
        };
        for &node in graph.nodes() {
            graph.container(node).inspect(|container| cut.parts[container.index()].push(node));
        }
        for subject in surroundings(graph, paths, named, depth) {
            cut.with_parts(subject).into_iter().for_each(|node| cut.chosen.insert(node.index()));
        }
        cut.choose_relations();
        cut
    }

    pub fn chosen(&self) -> Vec<NodeId> {
        self.chosen.ones().map(NodeId::new).collect()
    }

    pub fn has_chosen(&self, node: NodeId) -> bool {
        self.chosen[node.index()]
    }

    pub fn keeps(&self, node: NodeId) -> bool {
        self.kept[node.index()]
    }

    pub fn with_parts(&self, node: NodeId) -> Vec<NodeId> {
        let (mut all, mut next) = (vec![node], 0);
        while let Some(&node) = all.get(next) {
            all.extend(&self.parts[node.index()]);
            next += 1;
        }
        all
    }

    /// The forward edges of `node` that are in use, but for the one to its container.
    pub fn references(&self, node: NodeId) -> impl Iterator<Item = (bool, &'g [NodeId])> + use<'g> {
        let (graph, kind) = (self.graph, self.graph.kind(node));
        kind.fields
            .iter()
            .filter(|field| Some(field.id) != kind.within)
            .filter_map(move |field| match field.shape {
                Shape::Edge(Edge { is_reverse: false, many, .. }) => {
                    Some((field.required || !many, graph.follow(node, field.id)))
                }
                _ => None,
            })
            .filter(|(_, far)| !far.is_empty())
    }

    /// Chooses what lies outside any subject and refers only to what is chosen. A constraint can
    /// refer to an association, so this goes on until nothing changes.
    fn choose_relations(&mut self) {
        let graph = self.graph;
        let is_free = |&node: &NodeId| {
            !graph.containers(node).any(|outer| graph.is(outer, self.subjects.or(self.whole)))
        };
        let holds_subjects = |node: NodeId| {
            graph.kind(node).fields.iter().any(|field: &Field| {
            matches!(field.shape, Shape::Edge(edge) if edge.is_reverse && self.subjects.contains(edge.to) && graph.metamodel.kind(edge.to).within == edge.opposite)
        })
        };
        let is_relation = |node: &NodeId| {
            !holds_subjects(*node) && graph.container(*node).is_some_and(holds_subjects)
        };
        let mut waiting: Vec<_> =
            graph.nodes().iter().copied().filter(is_free).filter(is_relation).collect();
        loop {
            let (ready, rest): (Vec<_>, Vec<_>) =
                waiting.iter().partition(|&&node| self.is_among_chosen(node));
            if ready.is_empty() {
                return;
            }
            ready
                .into_iter()
                .flat_map(|node| self.with_parts(node))
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|node| self.chosen.insert(node.index()));
            waiting = rest;
        }
    }

    fn is_among_chosen(&self, relation: NodeId) -> bool {
        let own = self.with_parts(relation);
        let is_beside = |far: &NodeId| {
            own.contains(far)
                || (self.graph.is(*far, self.whole) && !self.graph.is(*far, self.subjects))
        };
        let is_chosen = |far: &NodeId| self.chosen[far.index()];
        // An attribute is chosen with its class, but it may be typed by one that is not.
        let is_sound = |far: &NodeId| {
            is_chosen(far)
                && self
                    .references(*far)
                    .filter(|(is_needed, _)| *is_needed)
                    .flat_map(|(_, next)| next)
                    .all(|next| is_chosen(next) || !self.graph.is(*next, self.subjects))
        };
        let references: Vec<_> = own.iter().flat_map(|&node| self.references(node)).collect();
        references.iter().any(|(_, far)| far.iter().any(is_chosen))
            && references
                .iter()
                .filter(|(is_needed, _)| *is_needed)
                .flat_map(|(_, far)| *far)
                .all(|far| is_beside(far) || is_sound(far))
    }

    /// Keeps `pending` and what they need. `companions` gives what else must stay if a node does.
    pub fn keep(
        &mut self,
        mut pending: Vec<NodeId>,
        mut companions: impl FnMut(NodeId) -> Vec<NodeId>,
    ) {
        while let Some(node) = pending.pop() {
            if self.kept.put(node.index()) {
                continue;
            }
            pending.extend(self.graph.container(node));
            pending.extend(companions(node));
            for (is_needed, far) in self.references(node) {
                pending.extend(far.iter().filter(|&&far| {
                    is_needed
                        || self.graph.is(far, self.whole) && !self.graph.is(far, self.subjects)
                }));
            }
            if self.graph.is(node, self.whole) {
                pending.extend(&self.parts[node.index()]);
            }
        }
    }
}

impl Graph {
    /// A graph of the nodes that it `keeps`, and for each of them the node that it copies.
    pub fn copy(
        &self,
        keeps: impl Fn(NodeId) -> bool,
        rewordings: &Rewordings,
    ) -> (Graph, Vec<NodeId>) {
        let originals: Vec<_> = self.nodes().iter().copied().filter(|&node| keeps(node)).collect();
        let mut builder = Builder::new(self.metamodel, self.sources.clone(), originals.len());
        let mut copies = vec![None; self.len()];
        for &node in &originals {
            copies[node.index()] =
                Some(builder.add(self.kind_id(node), self.id(node), self.span(node)));
        }
        for (copy, &node) in originals.iter().enumerate() {
            let copy = NodeId::new(copy);
            for (name, value) in self.settings(node) {
                let Some(field) = self.metamodel.field_id(name) else { continue };
                let mut set = |value| builder.set_field(copy, field, value);
                match value {
                    Value::Node(far) => set(copies[far.index()].into()),
                    Value::Nodes(all) => all.iter().for_each(|far| set(copies[far.index()].into())),
                    _ => {
                        set(rewordings.get(&(node, field)).map_or(value, |text| Value::Text(text)))
                    }
                }
            }
        }
        (builder.finish(), originals)
    }
}
