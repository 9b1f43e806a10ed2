//! Gives each line a direction, so that all run downwards, and finds those that share a trunk.

use petgraph::{
    algo::has_path_connecting,
    graph::{DiGraph, NodeIndex},
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Labels, Line};

pub(super) const UPPER: usize = 0;
pub(super) const LOWER: usize = 1;

/// A line between two different boxes.
#[derive(Clone, Copy)]
pub(super) struct Wire {
    pub line: usize,
    pub is_flipped: bool,
    /// The upper one first, as in `labels`.
    pub boxes: [usize; 2],
    pub labels: [Labels; 2],
    /// Wires of one net run together where they can. It is the number of the first one's line.
    pub net: usize,
}

pub(super) fn direct(boxes: usize, lines: &[Line]) -> Vec<Wire> {
    let mut order = Vec::from_iter(0..lines.len());
    order.retain(|&line| lines[line].ends[0] != lines[line].ends[1]);
    order.sort_by_key(|&line| !lines[line].is_hierarchy);
    let mut above = DiGraph::<(), ()>::new();
    (0..boxes).for_each(|_| _ = above.add_node(()));
    let (mut nets, mut joined) = (FxHashMap::default(), FxHashSet::default());
    let wire = |line: usize| {
        let Line { ends: mut boxes, mut labels, fork, .. } = lines[line];
        let [first, second] = boxes.map(NodeIndex::new);
        let is_flipped = has_path_connecting(&above, second, first, None);
        let net = fork.map(|fork| *nets.entry((fork, boxes[fork.end], is_flipped)).or_insert(line));
        // Two lines of one net between the same boxes would hide each other.
        let net = net.filter(|&net| joined.insert((net, boxes))).unwrap_or(line);
        if is_flipped {
            boxes.reverse();
            labels.reverse();
        }
        above.update_edge(NodeIndex::new(boxes[UPPER]), NodeIndex::new(boxes[LOWER]), ());
        Wire { line, is_flipped, boxes, labels, net }
    };
    order.into_iter().map(wire).collect()
}
