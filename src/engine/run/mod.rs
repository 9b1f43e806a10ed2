//! Runs a program. First every rule is matched and its targets are created (`create`); only then
//! are their fields worked out (`fill`), so no rule can tell whether another ran before it.
//! A link to a `Wanted` image matches its rule there and then. `assemble` finishes the graph.

mod assemble;
mod create;
mod fill;

use std::{ops::Range, time::Instant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    evaluate::{Evaluator, Fault, Outcome},
    program::{Assignment, Formula, Program, Start},
    trace::{Effort, RuleId, Trace},
    value::{Origin, TargetName, Value},
};
use crate::{
    graph::{Builder, FieldId, Graph, Language, NodeId},
    source::{Problem, Span},
};

/// A fault in a rule, and the source node that it was working on.
pub(super) struct Failure {
    pub problem: Problem,
    pub source: Option<NodeId>,
}

pub(super) fn run<'a>(
    program: &'a Program,
    options: &'a [Value<'a>],
    source: &'a Graph,
    target: Language,
    is_timed: bool,
) -> Result<(Graph, Trace), Failure> {
    let expected = source.len() * 3 / 2;
    let mut run = Run {
        program,
        evaluator: Evaluator::new(program, options, source),
        graph: Builder::new(target, Default::default(), expected),
        trace: Trace { efforts: vec![Effort::default(); program.rules.len()], ..Trace::default() },
        names: FxHashMap::with_capacity_and_hasher(expected, Default::default()),
        targets: Vec::with_capacity(expected),
        keys: FxHashMap::default(),
        id_hashes: FxHashSet::with_capacity_and_hasher(expected, Default::default()),
        id: String::new(),
        on_demand: vec![Vec::new(); program.roles.len()],
        demanded: FxHashSet::default(),
        bindings: Vec::with_capacity(expected * 2),
        tasks: Vec::with_capacity(expected),
        links: Vec::with_capacity(expected * 2),
        additions: Vec::new(),
        current: Firing { rule: 0, source: None, bindings: 0, depth: 0 },
        is_timed,
    };
    if let Err(fault) = run.create_all().and_then(|()| run.fill_all()) {
        return Err(run.failure(run.current.rule, run.current.source, fault));
    }
    run.assemble()
}

/// One match of one rule.
#[derive(Clone, Copy)]
struct Firing {
    rule: RuleId,
    source: Option<NodeId>,
    /// Where its variables begin in [`Run::bindings`].
    bindings: usize,
    /// How many demands led to it.
    depth: u32,
}

/// Fields that a match has yet to work out.
#[derive(Clone, Copy)]
struct Task<'a> {
    firing: Firing,
    subject: Subject<'a>,
    fields: &'a [Assignment],
}

#[derive(Clone, Copy)]
enum Subject<'a> {
    New(NodeId),
    Add(&'a Formula),
}

struct Target {
    position: i64,
    /// A source node, or the text or key that it is made from.
    origin: Origin,
    span: Span,
    /// Its own entries of [`Run::links`].
    links: Range<u32>,
}

/// What an `Add` gives to one field of another rule's target.
struct Addition<'a> {
    target: NodeId,
    assignment: &'a Assignment,
    value: Value<'a>,
    links: Vec<NodeId>,
    firing: Firing,
}

struct Run<'a> {
    program: &'a Program,
    evaluator: Evaluator<'a>,
    graph: Builder,
    trace: Trace,
    names: FxHashMap<TargetName, NodeId>,
    targets: Vec<Target>,
    /// The rule that first had each key.
    keys: FxHashMap<Origin, RuleId>,
    id_hashes: FxHashSet<u64>,
    /// Scratch space for the next id.
    id: String,
    /// By role, the `Wanted` rules that make it.
    on_demand: Vec<Vec<RuleId>>,
    demanded: FxHashSet<(u32, Origin)>,
    bindings: Vec<Value<'a>>,
    tasks: Vec<Task<'a>>,
    links: Vec<(FieldId, NodeId)>,
    additions: Vec<Addition<'a>>,
    current: Firing,
    is_timed: bool,
}

impl Run<'_> {
    fn create_all(&mut self) -> Outcome<()> {
        for (id, rule) in self.program.rules.iter().enumerate() {
            self.current = Firing { rule: id, source: None, bindings: 0, depth: 0 };
            if !rule
                .guards
                .iter()
                .try_fold(true, |all, guard| Ok(all && self.evaluator.holds(Some(guard))?))?
            {
                continue;
            }
            self.timed(id, |run| match rule.start {
                Start::Once => run.try_rule(id, Value::None, 0),
                Start::Every(kinds) => run
                    .evaluator
                    .nodes_of(kinds)
                    .items()
                    .try_for_each(|node| run.try_rule(id, node, 0)),
                Start::WantedNode(_) | Start::WantedText => {
                    run.offer(id);
                    Ok(())
                }
            })?;
        }
        Ok(())
    }

    fn timed(&mut self, rule: RuleId, work: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        let start = self.is_timed.then(Instant::now);
        work(self)?;
        if let Some(start) = start {
            self.trace.efforts[rule].time += start.elapsed();
        }
        Ok(())
    }

    fn failure(&self, rule: RuleId, source: Option<NodeId>, fault: Fault) -> Failure {
        let label = &self.program.rules[rule].label;
        let on = source
            .map(|node| format!(" on {}", self.evaluator.graph.describe(node)))
            .unwrap_or_default();
        Failure {
            problem: fault
                .into_problem(&format!("the rule `{}` fails{on}", label.name), label.span),
            source,
        }
    }

    /// A target's name in words.
    fn describe(&self, TargetName { from, per, role }: TargetName) -> String {
        let origin = |origin: Origin| match origin.node() {
            Some(node) => self.evaluator.graph.describe(node),
            None => format!("'{}'", self.evaluator.origin_text(origin)),
        };
        let role = if role == 0 {
            String::new()
        } else {
            format!("`{}` ", self.program.roles[usize::from(role)])
        };
        let per = if per == Origin::NONE { String::new() } else { format!(" per {}", origin(per)) };
        format!("the {role}image of {}{per}", origin(from))
    }
}
