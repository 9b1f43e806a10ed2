//! The last phase: applies what rules add to each other's targets, puts the targets in order, and
//! checks that the graph is whole.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Attempt, Run, draft::property, link::Gift};
use crate::{
    engine::{
        fault::Fault,
        trace::{Provenance, Remark, RuleId},
        value::Value,
    },
    graph::{FieldId, Graph, NodeId, Shape},
};

const DEEPEST_NESTING: usize = 256;

type AddedLinks = FxHashMap<NodeId, Vec<(FieldId, NodeId)>>;

type Changes<'a> = FxHashMap<(NodeId, FieldId), Gift<'a>>;

/// What a rule counts on one field of a target to have, and what it says otherwise.
pub(super) struct Expectation<'a> {
    pub by: Provenance,
    pub target: NodeId,
    pub field: FieldId,
    pub value: Value<'a>,
    pub text: Value<'a>,
}

impl<'a> Run<'a> {
    pub(super) fn assemble(&mut self) -> Attempt<Graph> {
        let (changes, additions) =
            std::mem::take(&mut self.additions).into_iter().partition(|gift| gift.replaces);
        let (changed, order) = (self.settle_changes(changes)?, self.order());
        let mut added = self.apply_additions(additions, &changed)?;
        let mut changes: Vec<_> = changed.values().collect();
        changes.sort_by_key(|gift| (gift.target, gift.assignment.value.span));
        for Gift { by, target, assignment, value, links, .. } in changes {
            self.graph.unset_field(*target, assignment.field);
            self.graph.set_field(*target, assignment.field, property(value));
            added
                .entry(*target)
                .or_default()
                .extend(links.iter().map(|&far| (assignment.field, far)));
            self.trace.additions.push((by.rule, *target));
        }
        self.tell_apart(&order);
        self.warn_of_surprises();
        for &target in &order {
            let own = self.targets[target.index()].links.clone();
            let own = self.links[own.start as usize..own.end as usize].iter();
            let kept = own.filter(|(field, _)| {
                changed.is_empty() || !changed.contains_key(&(target, *field))
            });
            for &(field, far) in kept.chain(added.get(&target).into_iter().flatten()) {
                self.graph.add_edge(target, field, far);
            }
        }
        let graph = self.graph.take().finish_in_order(order);
        let Some((target, reason)) = incomplete(&graph) else { return Ok(graph) };
        let fault = Fault::new(format!("{} {reason}", graph.describe(target)));
        Err((
            self.trace.provenances[target.index()],
            fault.at(self.targets[target.index()].new.span),
        ))
    }

    fn warn_of_surprises(&mut self) {
        for Expectation { by, target, field, value, text } in &self.expectations {
            let differs =
                self.graph.graph().get(*target, *field).is_some_and(|it| it != property(value));
            if let Some(source) = by.source.filter(|_| differs) {
                let text = text.to_text(self.source).into();
                self.trace.notes.push(Remark { source, rule: by.rule, text, warn: true });
            }
        }
    }

    /// One change for each field, unless two differ.
    fn settle_changes(&self, gifts: Vec<Gift<'a>>) -> Attempt<Changes<'a>> {
        let mut changes = Changes::default();
        for gift in gifts {
            let key = (gift.target, gift.assignment.field);
            match changes.get(&key) {
                None => _ = changes.insert(key, gift),
                Some(other) if other.value.equals(&gift.value) && other.links == gift.links => {}
                Some(other) => {
                    let graph = self.graph.graph();
                    let field = graph.kind(key.0).field(key.1).map_or("", |(_, field)| field.name);
                    let what =
                        format!("change `{field}` of {}, and they differ", graph.describe(key.0));
                    let fault = self.conflict(gift.by.rule, other.by.rule, &what);
                    return Err((gift.by, fault.at(gift.assignment.value.span)));
                }
            }
        }
        Ok(changes)
    }

    fn apply_additions(
        &mut self,
        mut additions: Vec<Gift<'a>>,
        changed: &Changes,
    ) -> Attempt<AddedLinks> {
        additions.retain(|gift| !changed.contains_key(&(gift.target, gift.assignment.field)));
        additions.sort_by_key(|addition| addition.by.source);
        let (mut added, mut givers) =
            (AddedLinks::default(), FxHashMap::<(NodeId, FieldId), RuleId>::default());
        for Gift { by, target, assignment, value, links, .. } in additions {
            let (graph, id) = (self.graph.graph(), assignment.field);
            let Some((slot, field)) = graph.kind(target).field(id) else { continue };
            let (own, added) =
                (self.targets[target.index()].links.clone(), added.entry(target).or_default());
            let (is_given, differs) = match field.shape {
                Shape::Edge(edge) if edge.many || links.is_empty() => (false, false),
                Shape::Edge(_) => {
                    let earlier = self.links[own.start as usize..own.end as usize]
                        .iter()
                        .chain(&*added)
                        .find(|(field, _)| *field == id);
                    (earlier.is_some(), earlier.is_some_and(|(_, far)| *far != links[0]))
                }
                _ if matches!(value, Value::None) => continue,
                _ => (graph.is_set(target, slot), graph.get(target, id) != Some(property(&value))),
            };

            self.trace.additions.push((by.rule, target));
            if is_given && differs {
                let other = givers
                    .get(&(target, id))
                    .copied()
                    .unwrap_or(self.trace.provenances[target.index()].rule);
                let what = format!(
                    "give `{}` of {} a value, and they differ",
                    field.name,
                    graph.describe(target)
                );
                let fault = self.conflict(by.rule, other, &what).at(assignment.value.span);
                let later = self.program.rules[self.later_of(by.rule, other)].label.name.as_str();
                let is_maker =
                    self.later_of(by.rule, other) == self.trace.provenances[target.index()].rule;
                let winner = if is_maker { &self.program.rules[by.rule].label.name } else { later };
                let help = format!(
                    "for `{winner}` to win, write `Change(of: …` there in place of `Add(to: …`"
                );
                return Err((by, if other == by.rule { fault } else { fault.help(help) }));
            }
            if !is_given {
                givers.insert((target, id), by.rule);
                added.extend(links.into_iter().map(|far| (id, far)));
                self.graph.set_field(target, id, property(&value));
            }
        }
        Ok(added)
    }

    /// By `position`; then by the source's order; then those made from a text or a key, by it.
    fn order(&self) -> Vec<NodeId> {
        let origins = self.targets.iter().map(|target| target.origin);
        let mut texts =
            Vec::from_iter(FxHashSet::from_iter(origins.filter(|origin| origin.node().is_none())));
        texts.sort_by_cached_key(|&origin| self.texts.text(origin));
        let text_ranks: FxHashMap<_, _> = texts.into_iter().zip(self.source.len()..).collect();
        let mut keyed: Vec<_> = (self.targets.iter().zip(0u32..))
            .map(|(target, index)| {
                let rank =
                    target.origin.node().map_or_else(|| text_ranks[&target.origin], NodeId::index);
                (target.position, (rank as u64) << 32 | u64::from(index))
            })
            .collect();
        // Each rule's targets are a sorted run already, which a merge sort makes use of.
        keyed.sort();
        keyed.into_iter().map(|(_, key)| NodeId::new(key as u32 as usize)).collect()
    }
}

/// A node that no template could print, and why.
fn incomplete(graph: &Graph) -> Option<(NodeId, String)> {
    let required: Vec<Vec<_>> = (graph.metamodel.kinds.iter())
        .map(|kind| kind.fields.iter().enumerate().filter(|(_, field)| field.required).collect())
        .collect();
    let mut depths = vec![None; graph.len()];
    (0..graph.len()).map(NodeId::new).find_map(|node| {
        let missing = required[usize::from(graph.kind_id(node).0)]
            .iter()
            .find(|(slot, _)| !graph.is_set(node, *slot));
        if let Some((_, field)) = missing {
            return Some((node, format!("is left without `{}`", field.name)));
        }
        let known = graph.container(node).and_then(|container| depths[container.index()]);
        let depth = known.map_or_else(
            || graph.containers(node).take(DEEPEST_NESTING + 1).count(),
            |depth: u16| usize::from(depth) + 1,
        );
        depths[node.index()] = Some(depth as u16);
        (depth > DEEPEST_NESTING)
            .then(|| (node, format!("is inside itself, or over {DEEPEST_NESTING} levels deep")))
    })
}
