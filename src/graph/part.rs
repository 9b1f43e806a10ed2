//! What `--focus` keeps of a graph whose metamodel does not say.

use fixedbitset::FixedBitSet;

use super::{Edge, Graph, NodeId, Shape};

impl Graph {
    /// By node: whether it is one of `named`, refers to one within `depth` steps, or is needed by those.
    pub fn part_around(&self, named: &[NodeId], depth: usize) -> FixedBitSet {
        let (mut parts, mut referrers) =
            (vec![Vec::new(); self.len()], vec![Vec::new(); self.len()]);
        for &node in self.nodes() {
            self.container(node).inspect(|container| parts[container.index()].push(node));
            self.referred_by(node).for_each(|far| referrers[far.index()].push(self.unit_of(node)));
        }
        let (mut chosen, mut ring) = (FixedBitSet::with_capacity(self.len()), named.to_vec());
        for _ in 0..=depth.min(self.len()) {
            let mut next = Vec::new();
            while let Some(node) = ring.pop() {
                // What has no name is only a way from one named thing to another, and so no step.
                for &referrer in referrers[node.index()].iter().filter(|_| !chosen[node.index()]) {
                    if self.name(referrer).is_some() {
                        next.push(referrer)
                    } else {
                        ring.push(referrer)
                    }
                }
                chosen.insert(node.index());
            }
            ring = next;
        }
        let mut pending = Vec::from_iter(chosen.ones().map(NodeId::new));
        pending.retain(|&node| self.name(node).is_some());
        let (mut whole, mut kept) =
            (FixedBitSet::with_capacity(self.len()), FixedBitSet::with_capacity(self.len()));
        while let Some(node) = pending.pop() {
            if !whole.put(node.index()) {
                pending.extend(&parts[node.index()]);
                for outer in self.containers(node).take_while(|outer| !kept.put(outer.index())) {
                    pending.extend(self.referred_by(outer));
                }
            }
        }
        kept
    }

    /// What its edges lead to, but for the one to its container.
    fn referred_by(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let kind = self.kind(node);
        let is_forward = |shape| matches!(shape, Shape::Edge(Edge { is_reverse: false, .. }));
        let edges =
            kind.fields.iter().filter(move |it| is_forward(it.shape) && Some(it.id) != kind.within);
        edges.flat_map(move |field| self.follow(node, field.id)).copied()
    }

    /// Of a node and its containers, the outermost that has a name and lies in something.
    fn unit_of(&self, node: NodeId) -> NodeId {
        let is_unit = |&it: &NodeId| self.name(it).is_some() && self.container(it).is_some();
        self.containers(node).filter(is_unit).last().unwrap_or(node)
    }
}
