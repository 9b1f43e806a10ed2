//! Runs a program. Expressions read only the source, and an image is only a name, so rules are
//! matched and evaluated on all cores, into drafts (`draft`). Those become nodes in a fixed order
//! (`create`). Only then are names resolved (`link`), so no rule can tell whether another ran
//! before it; a link to a `Wanted` image drafts it there and then. `assemble` finishes the graph.

mod assemble;
mod clashes;
mod create;
mod draft;
mod link;

use std::{collections::VecDeque, ops::Range, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};

use self::draft::{Addition, Drafter, Link};
use super::{
    evaluate::{Evaluator, SharedResults},
    fault::Fault,
    origin::{Origin, TargetName, Texts},
    program::{New, Program, Start},
    trace::{Effort, Provenance, RuleId, Trace},
    value::Value,
};
use crate::{
    graph::{Builder, FieldId, Graph, Metamodel, NodeId},
    source::Problem,
    system::threads,
};

/// A fault in a rule, and the source node that it was working on.
pub(super) struct Failure {
    pub problem: Problem,
    pub source: Option<NodeId>,
}

/// A fault, and the match that it happened in.
type Attempt<T> = Result<T, (Provenance, Fault)>;

/// How many nodes one draft tries a rule on.
const SLICE: usize = 256;
/// How many source nodes repay one more thread.
const NODES_PER_THREAD: usize = 1500;

pub(super) fn run(
    program: &Program,
    options: &[Value],
    source: &Graph,
    target: &'static Metamodel,
    is_timed: bool,
) -> Result<(Graph, Trace), Failure> {
    let (texts, expected) = (Texts::default(), source.len() * 4);
    let shared = Arc::new(SharedResults::new(program));
    let new_drafter = || {
        let evaluator = Evaluator::new(program, options, source, &texts, shared.clone());
        Drafter::new(evaluator, target, is_timed)
    };
    let mut run = Run {
        program,
        source,
        texts: &texts,
        graph: Builder::new(target, Default::default(), expected),
        trace: Trace {
            provenances: Vec::with_capacity(expected),
            usages: Vec::with_capacity(expected),
            efforts: vec![Effort::default(); program.rules.len()],
            ..Trace::default()
        },
        names: FxHashMap::with_capacity_and_hasher(source.len() * 3 / 2, Default::default()),
        targets: Vec::with_capacity(expected),
        keys: FxHashMap::default(),
        id_hashes: FxHashSet::with_capacity_and_hasher(source.len() * 3 / 2, Default::default()),
        on_demand: vec![Vec::new(); program.roles.len()],
        demanded: FxHashSet::default(),
        unlinked: VecDeque::new(),
        links: Vec::with_capacity(expected * 2),
        additions: Vec::new(),
        rivals: Vec::new(),
        expectations: Vec::new(),
    };
    let mut drafter = new_drafter();
    let graph = run
        .create_all(&mut drafter, new_drafter)
        .and_then(|()| run.link_all(&mut drafter))
        .and_then(|()| run.assemble());
    match graph {
        Ok(graph) => Ok((graph, run.trace)),
        Err((Provenance { rule, source: node }, fault)) => {
            let label = &program.rules[rule].label;
            let on = node.map(|node| format!(" on {}", source.describe(node))).unwrap_or_default();
            let context = format!("the rule `{}` fails{on}", label.name);
            Err(Failure { problem: fault.into_problem(&context, label.span), source: node })
        }
    }
}

struct Target<'a> {
    new: &'a New,
    position: i64,
    /// A source node, or the text or key that it is made from.
    origin: Origin,
    /// Its own entries of [`Run::links`].
    links: Range<u32>,
}

/// The names in one draft that are yet to be resolved.
struct Unlinked<'a> {
    links: Vec<Link>,
    additions: Vec<Addition<'a>>,
    /// How many demands led to the draft.
    depth: u32,
}

struct Run<'a> {
    program: &'a Program,
    source: &'a Graph,
    texts: &'a Texts,
    graph: Builder,
    trace: Trace,
    names: FxHashMap<TargetName, NodeId>,
    targets: Vec<Target<'a>>,
    /// The rule that first had each key.
    keys: FxHashMap<Origin, RuleId>,
    id_hashes: FxHashSet<u64>,
    /// By role, the `Wanted` rules that make it.
    on_demand: Vec<Vec<(RuleId, Start)>>,
    demanded: FxHashSet<(u32, Origin)>,
    unlinked: VecDeque<Unlinked<'a>>,
    links: Vec<(FieldId, NodeId)>,
    additions: Vec<link::Gift<'a>>,
    rivals: Vec<clashes::Rival<'a>>,
    expectations: Vec<assemble::Expectation<'a>>,
}

impl<'a> Run<'a> {
    fn create_all(
        &mut self,
        drafter: &mut Drafter<'a>,
        new_drafter: impl Fn() -> Drafter<'a> + Sync,
    ) -> Attempt<()> {
        let (mut starts, mut nodes) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for (id, rule) in self.program.rules.iter().enumerate() {
            match rule.start {
                _ if !drafter.is_in_force(id)? => {}
                Start::WantedNode(_) | Start::WantedText => self.offer(id),
                Start::Once => starts.push((id, None)),
                Start::Every(kinds) => {
                    nodes.entry(kinds).or_insert_with(|| self.source.nodes_of(kinds).collect());
                    starts.push((id, Some(kinds)));
                }
            }
        }
        let slices: Vec<_> = (starts.into_iter())
            .flat_map(|(rule, kinds)| match kinds {
                Some(kinds) => {
                    nodes[&kinds].chunks(SLICE).map(|slice| (rule, Some(slice))).collect()
                }
                None => vec![(rule, None)],
            })
            .collect();
        threads::in_order(
            (slices.len(), 1 + self.source.len() / NODES_PER_THREAD),
            (drafter, new_drafter),
            |drafter, index| {
                // Or else what a draft holds would depend on which thread made it.
                drafter.forget_keys();
                match slices[index] {
                    (rule, Some(slice)) => {
                        drafter.draft(rule, slice.iter().map(|&node| Value::Node(node)))
                    }
                    (rule, None) => drafter.draft(rule, std::iter::once(Value::None)),
                }
            },
            |draft| self.create(draft?, 0),
        )?;
        drafter.forget_keys();
        Ok(())
    }

    /// `what` completes "both rules …".
    fn conflict(&self, own: RuleId, other: RuleId, what: &str) -> Fault {
        let label = &self.program.rules[other].label;
        if other == own {
            return Fault::conflict(format!("two of its matches {what}"), None);
        }
        let fault = Fault::conflict(
            format!("both it and the rule `{}` {what}", label.name),
            Some(label.span),
        );
        let winner = self.later_of(own, other);
        let [winner, loser] = [winner, own + other - winner].map(|id| &self.program.rules[id]);
        match winner.start.can_meet(loser.start) {
            true => fault.help(format!(
                "for `{}` to win, add this line to it:\ninstead_of: [\"{}\"],",
                winner.label.name, loser.label.name
            )),
            false => fault,
        }
    }

    /// The one that was laid or written last, which is likely the exception.
    fn later_of(&self, one: RuleId, other: RuleId) -> RuleId {
        std::cmp::max_by_key(one, other, |&id| self.program.rules[id].label.span)
    }

    /// A target's name in words.
    fn describe(&self, TargetName { from, per, role }: TargetName) -> String {
        let origin = |origin: Origin| match origin.node() {
            Some(node) => self.source.describe(node),
            None => format!("'{}'", self.texts.text(origin).unwrap_or_default()),
        };
        let role = match role {
            0 => String::new(),
            _ => format!("`{}` ", self.program.roles[usize::from(role)]),
        };
        let per = if per == Origin::NONE { String::new() } else { format!(" per {}", origin(per)) };
        format!("the {role}image of {}{per}", origin(from))
    }
}

/// More than any rule set that ends would make.
fn most_targets(source: &Graph) -> usize {
    1_000_000 + 50 * source.len()
}
