//! Tells apart targets whose names clash, as `TellApart` asks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Run;
use crate::{
    engine::{program::TellApart, trace::RuleId},
    graph::{FieldId, NodeId, Value},
};

/// A target whose name must differ from those of the others with the same `within`.
pub(super) struct Rival<'a> {
    pub rule: RuleId,
    pub target: NodeId,
    pub emission: &'a TellApart,
    pub within: String,
    /// Those that it has not tried yet.
    pub names: Vec<String>,
}

impl Rival<'_> {
    fn key(&self, name: &str) -> (FieldId, String, String) {
        let name = if self.emission.ignores_case { name.to_lowercase() } else { name.to_owned() };
        (self.emission.field, self.within.clone(), name)
    }
}

impl Run<'_> {
    /// All that clash take their next name together, so none depends on which came first. Those
    /// that have no next one are numbered in `order`.
    pub(super) fn tell_apart(&mut self, order: &[NodeId]) {
        if self.rivals.is_empty() {
            return;
        }
        let places: FxHashMap<_, usize> = order.iter().copied().zip(0..).collect();
        let named = |rival: &Rival| match self.graph.graph().get(rival.target, rival.emission.field)
        {
            Some(Value::Text(name)) => Some(name.to_owned()),
            _ => None,
        };
        let mut rivals = std::mem::take(&mut self.rivals);
        rivals.sort_by_key(|rival| (places[&rival.target], rival.rule));
        rivals.dedup_by_key(|rival| (rival.target, rival.emission.field));
        let mut rivals: Vec<_> =
            rivals.into_iter().filter_map(|rival| Some((named(&rival)?, rival))).collect();
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            let mut counts = FxHashMap::<_, usize>::default();
            rivals
                .iter()
                .for_each(|(name, rival)| *counts.entry(rival.key(name)).or_default() += 1);
            for (name, rival) in &mut rivals {
                rival.names.retain(|next| !next.is_empty());
                if counts[&rival.key(name)] > 1 && !rival.names.is_empty() {
                    (*name, has_moved) = (rival.names.remove(0), true);
                }
            }
        }
        let wanted: FxHashSet<_> = rivals.iter().map(|(name, rival)| rival.key(name)).collect();
        let mut numbers = FxHashMap::<_, usize>::default();
        for (mut name, rival) in rivals {
            let number = numbers.entry(rival.key(&name)).or_default();
            *number += 1;
            if *number > 1 {
                while wanted.contains(&rival.key(&format!("{name}_{number}"))) {
                    *number += 1;
                }
                name = format!("{name}_{number}");
            }
            if self.graph.graph().get(rival.target, rival.emission.field)
                != Some(Value::Text(&name))
            {
                self.graph.set_field(rival.target, rival.emission.field, Value::Text(&name));
                self.trace.additions.push((rival.rule, rival.target));
            }
        }
    }
}
