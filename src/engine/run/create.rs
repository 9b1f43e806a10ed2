//! Makes the nodes of a draft, with their properties, and records them in the trace.

use std::{borrow::Cow, collections::hash_map::Entry, hash::BuildHasher};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{
    Attempt, Run, Target, Unlinked,
    draft::{Draft, KEY_MARK, Sketch, property},
    most_targets,
};
use crate::{
    engine::{
        fault::{Fault, Outcome},
        origin::{Origin, TargetName},
        trace::{Provenance, RuleId, Usage},
        value::Value,
    },
    graph::{FieldId, NodeId},
    source::Span,
};

impl<'a> Run<'a> {
    /// `depth` is how many demands led to the draft.
    pub(super) fn create(&mut self, mut draft: Draft<'a>, depth: u32) -> Attempt<()> {
        let (rule, first_new) = (draft.rule, self.targets.len());
        let fresh_keys = self.claim_keys(rule, &draft.keys)?;
        let (mut nodes, mut id_start, mut properties_start) =
            (Vec::with_capacity(draft.targets.len()), 0, 0);
        for sketch in &draft.targets {
            let (id_end, properties_end) = (sketch.id_end as usize, sketch.properties_end as usize);
            let (id, properties) =
                (&draft.ids[id_start..id_end], &draft.properties[properties_start..properties_end]);
            let by = Provenance { rule, source: sketch.source };
            nodes.push(
                self.target(sketch, by, id, properties)
                    .map_err(|fault| (by, fault.at(sketch.new.span)))?,
            );
            (id_start, properties_start) = (id_end, properties_end);
        }
        // What an earlier draft made under the same key has its links and additions from there.
        draft.links.retain_mut(|link| {
            link.owner = nodes[link.owner as usize].index() as u32;
            link.owner as usize >= first_new
        });
        draft.additions.retain(|addition| addition.key.is_none_or(|key| fresh_keys.contains(&key)));
        self.unlinked.push_back(Unlinked { links: draft.links, additions: draft.additions, depth });

        let usage = |(source, target): (_, Option<u32>)| Usage {
            source,
            rule,
            target: target.map(|at| nodes[at as usize]),
        };
        self.trace.usages.extend(draft.usages.into_iter().map(usage));
        self.trace.set_aside.append(&mut draft.set_aside);
        self.trace.notes.append(&mut draft.notes);
        self.trace.efforts[rule].matches += draft.effort.matches;
        self.trace.efforts[rule].time += draft.effort.time;
        Ok(())
    }

    /// Gives those of `keys` that no earlier draft had.
    fn claim_keys(
        &mut self,
        rule: RuleId,
        keys: &[(Origin, Option<NodeId>)],
    ) -> Attempt<FxHashSet<Origin>> {
        let mut fresh = FxHashSet::default();
        for &(key, source) in keys {
            match self.keys.insert(key, rule) {
                None => _ = fresh.insert(key),
                Some(other) if other == rule => {}
                Some(other) => {
                    let text = self.texts.text(key).unwrap_or_default();
                    let fault = self.conflict(
                        rule,
                        other,
                        &format!("use the key '{}'", text.trim_start_matches(KEY_MARK)),
                    );
                    return Err((Provenance { rule, source }, fault));
                }
            }
        }
        Ok(fresh)
    }

    /// The node that `sketch` stands for, which is new unless it shares a key.
    fn target(
        &mut self,
        sketch: &Sketch<'a>,
        by: Provenance,
        id: &str,
        properties: &[(FieldId, Value)],
    ) -> Outcome<NodeId> {
        let next = NodeId::new(self.targets.len());
        let shared_name = sketch.key.map(|key| TargetName { from: key, ..sketch.name });
        let target = shared_name.map_or(next, |name| *self.names.entry(name).or_insert(next));
        match self.names.entry(sketch.name) {
            Entry::Vacant(entry) => _ = entry.insert(target),
            Entry::Occupied(entry) if *entry.get() == target => {}
            Entry::Occupied(entry) => {
                let other = self.trace.provenances[entry.get().index()].rule;
                return Err(self.conflict(
                    by.rule,
                    other,
                    &format!("make {}", self.describe(sketch.name)),
                ));
            }
        }
        if target != next {
            return Ok(target);
        }
        if next.index() >= most_targets(self.source) {
            return Err(Fault::runaway(format!("it goes on making nodes after {}", next.index())));
        }
        // Ids from XMI may hold dashes of their own, so two names can spell one id. A 64-bit hash
        // stands for the id; a false alarm would only lengthen one.
        let mut id = Cow::Borrowed(id);
        while !self.id_hashes.insert(FxBuildHasher.hash_one(&*id)) {
            id += "_";
        }
        self.graph.add(sketch.new.kind, &id, Span::default());
        properties
            .iter()
            .for_each(|(field, value)| self.graph.set_field(target, *field, property(value)));
        let origin = sketch.key.unwrap_or(sketch.name.from);
        self.targets.push(Target {
            new: sketch.new,
            position: sketch.position,
            origin,
            links: 0..0,
        });
        self.trace.provenances.push(by);
        Ok(target)
    }
}
