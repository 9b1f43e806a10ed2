//! What a run did: where each target came from, and what became of each source construct.

use std::time::Duration;

use crate::graph::{Graph, NodeId};

/// The position of a rule in its mapping.
pub(crate) type RuleId = usize;

/// Why a target exists.
#[derive(Clone, Copy)]
pub(crate) struct Provenance {
    pub rule: RuleId,
    pub source: Option<NodeId>,
}

/// A source node that a rule took care of.
pub(crate) struct Usage {
    pub source: NodeId,
    pub rule: RuleId,
    /// What stands for it, if anything does.
    pub target: Option<NodeId>,
}

/// A reason for setting a node aside, or a note on it.
pub(crate) struct Remark {
    pub source: NodeId,
    pub rule: RuleId,
    pub text: std::sync::Arc<str>,
    /// Whether it is shown as a warning too.
    pub warn: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Effort {
    pub matches: usize,
    /// Zero unless the run was timed.
    pub time: Duration,
}

#[derive(Default)]
pub(crate) struct Trace {
    /// By target node.
    pub provenances: Vec<Provenance>,
    pub usages: Vec<Usage>,
    /// The targets that each rule added to.
    pub additions: Vec<(RuleId, NodeId)>,
    pub set_aside: Vec<Remark>,
    pub notes: Vec<Remark>,
    /// By rule.
    pub efforts: Vec<Effort>,
}

/// What became of a source node.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fate {
    /// By this entry of [`Trace::usages`].
    Mapped(u32),
    /// By this entry of [`Trace::set_aside`], which may be about a node that contains it.
    SetAside(u32),
    Unaccounted,
}

impl Trace {
    /// Follows the targets into another graph. `origins` has the old target of each new one.
    pub fn follow(&mut self, origins: &[NodeId]) {
        let mut firsts = vec![None; self.provenances.len()];
        for (new, old) in origins.iter().enumerate().rev() {
            firsts[old.index()] = Some(NodeId::new(new));
        }
        self.provenances = origins.iter().map(|old| self.provenances[old.index()]).collect();
        let first = |old: NodeId| firsts[old.index()];
        self.usages.iter_mut().for_each(|usage| usage.target = usage.target.and_then(first));
        self.additions.retain_mut(|(_, target)| first(*target).map(|new| *target = new).is_some());
    }

    /// The fate of each construct of `source`, in document order.
    pub fn fates(&self, source: &Graph) -> Vec<(NodeId, Fate)> {
        let mut fates = vec![Fate::Unaccounted; source.len()];
        for (index, remark) in self.set_aside.iter().enumerate().rev() {
            fates[remark.source.index()] = Fate::SetAside(index as u32);
        }
        for (index, usage) in self.usages.iter().enumerate().rev() {
            fates[usage.source.index()] = Fate::Mapped(index as u32);
        }
        let fate = |node: NodeId| match fates[node.index()] {
            Fate::Unaccounted => (source.containers(node))
                .map(|container| fates[container.index()])
                .find(|fate| matches!(fate, Fate::SetAside(_)))
                .unwrap_or(Fate::Unaccounted),
            fate => fate,
        };
        let constructs = source.nodes().iter().filter(|&&node| source.kind(node).is_construct);
        constructs.map(|&node| (node, fate(node))).collect()
    }
}
