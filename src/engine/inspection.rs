//! Looks into a mapping for its author: why a rule does not match, what it uses, and what an expression gives.

use std::{collections::BTreeSet, ops::ControlFlow};

use super::{
    Engine, RuleId,
    evaluate::{Evaluator, SharedResults},
    origin::Origin,
    program::{Action, Expression, Probe, Rule},
    value::Value,
};
use crate::{
    data::Text,
    diagnostic::{Code, Diagnostic, Result, did_you_mean},
    graph::{Graph, KindSet, NodeId},
    source::{Sources, Span},
    system::threads::with_large_stack,
};

const MOST_VALUES: usize = 6;
const MOST_ITEMS: usize = 6;

/// What is compiled beside the rules.
pub(super) struct Inspection {
    pub expression: Option<Text>,
}

impl Inspection {
    pub fn of(expression: Option<&str>, sources: &mut Sources) -> Result<Self> {
        let text = |value: &str| -> Result<Text> {
            let span = sources.add("<expression>".to_owned(), value.to_owned())?;
            Ok(Text { value: value.to_owned(), span, literal: span })
        };
        Ok(Self { expression: expression.map(text).transpose()? })
    }
}

/// A rule that is about nodes of some kind, yet does not match one of them.
pub(crate) struct NearMiss {
    pub rule: RuleId,
    pub reason: Miss,
    /// A line for each value in what fails, after 1 if it is inside a definition and else 0.
    pub values: Vec<(usize, String)>,
}

pub(crate) enum Miss {
    /// The first pattern or condition that does not hold.
    Fails(Span),
    /// A `Not` whose patterns do.
    MustNotMatch(Span),
    GivesWayTo(RuleId),
}

impl Engine {
    pub fn for_inspection(
        &self,
        chosen: &[(&str, &str)],
        expression: Option<&str>,
    ) -> Result<Self> {
        Self::load_for(self.origin.0.clone(), &self.origin.1, chosen, Some(expression))
    }

    fn with_evaluator<T>(
        &self,
        source: &Graph,
        options: &[String],
        work: impl FnOnce(&mut Evaluator) -> T,
    ) -> T {
        with_large_stack(|| {
            let (options, texts) = (self.option_values(options), Default::default());
            let shared = SharedResults::new(&self.program).into();
            work(&mut Evaluator::new(&self.program, &options, source, &texts, shared))
        })
    }

    /// The definitions that a rule uses at any remove, with their places and those of what they replace.
    pub fn definitions_of(&self, rule: RuleId) -> impl Iterator<Item = (&str, Span, Option<Span>)> {
        let (mut pending, mut all) = (self.program.rules[rule].calls.clone(), BTreeSet::new());
        while let Some(index) = pending.pop() {
            pending.extend(
                all.insert(index)
                    .then(|| &self.program.definitions[index].calls)
                    .into_iter()
                    .flatten(),
            );
        }
        all.into_iter()
            .map(|index| &self.program.definitions[index])
            .map(|it| (&*it.name, it.span, it.replaces))
    }

    /// How the folder that has `span` is shown.
    pub fn folder_of(&self, span: Span) -> String {
        let file = self.sources.file(span).map(|file| file.path());
        let mut folders = self.description.folders.iter().map(|folder| folder.path());
        let folder = folders.rfind(|folder| file.is_some_and(|file| file.starts_with(folder)));
        folder.map(|folder| folder.display().to_string()).unwrap_or_default()
    }

    pub fn near_misses(&self, source: &Graph, options: &[String], node: NodeId) -> Vec<NearMiss> {
        self.with_evaluator(source, options, |evaluator| {
            let rules = evaluator.program.rules.iter().enumerate();
            let about_it =
                rules.filter(|(_, rule)| rule.start.kinds().is_some_and(|it| source.is(node, it)));
            about_it.filter_map(|(id, rule)| evaluator.near_miss(id, rule, node)).collect()
        })
    }

    /// What the expression that it was loaded with gives: once, or for each node called `name`.
    pub fn evaluate(
        &self,
        source: &Graph,
        options: &[String],
        name: Option<&str>,
    ) -> Result<String> {
        self.check_language(source)?;
        let nodes = name.map_or(Vec::new(), |name| source.search(name, KindSet::ALL));
        if let Some(name) = name.filter(|_| nodes.is_empty()) {
            let help = did_you_mean(name, source.nodes().iter().filter_map(|&it| source.name(it)));
            let message = format!("the input has nothing called `{name}`");
            return Err(Diagnostic::error(Code::UndefinedName, message).with_help(help).into());
        }
        self.with_evaluator(source, options, |evaluator| {
            let Some(trial) = &evaluator.program.trial else { return Ok(String::new()) };
            let mut text = String::new();
            for node in if nodes.is_empty() {
                vec![None]
            } else {
                nodes.iter().copied().map(Some).collect()
            } {
                let argument = vec![node.map_or(Value::None, Value::Node)];
                let value = evaluator.inside(trial, argument, |it| it.formula(&trial.body));
                let value = value.map_err(|fault| {
                    fault.into_problem("the expression fails", trial.span).located(&self.sources)
                })?;
                text.extend(
                    node.filter(|_| nodes.len() > 1)
                        .map(|it| format!("For {}:\n", source.describe(it))),
                );
                let lines = if value.is_list() && value.len() > 0 {
                    value.items().collect()
                } else {
                    vec![value]
                };
                text.extend(lines.iter().map(|item| evaluator.shown(item, usize::MAX) + "\n"));
            }
            Ok(text)
        })
    }
}

impl<'a> Evaluator<'a> {
    fn near_miss(&mut self, id: RuleId, rule: &'a Rule, node: NodeId) -> Option<NearMiss> {
        self.bind(0, Value::Node(node));
        let miss = |reason, values| Some(NearMiss { rule: id, reason, values });
        if let Some(guard) =
            rule.guards.iter().find(|guard| !self.holds(Some(guard)).unwrap_or(false))
        {
            return miss(Miss::Fails(guard.span), self.values_in(rule, guard.span));
        }
        let steps = &rule.steps;
        let Some(last) =
            (0..steps.len()).find(|&last| !self.has_match(&steps[..=last]).unwrap_or(false))
        else {
            return miss(
                Miss::GivesWayTo(self.winner_over(rule, &Value::Node(node)).ok()??),
                Vec::new(),
            );
        };
        let (step, mut values) = (&steps[last], Vec::new());
        if matches!(step.action, Action::Not(_)) {
            return miss(Miss::MustNotMatch(step.span), values);
        }
        _ = self.search(&steps[..last], &mut |this| {
            values = this.values_in(rule, step.span);
            if let Action::Test(condition) = &step.action {
                values.extend(this.values_behind(condition).into_iter().map(|line| (1, line)));
            }
            Ok(ControlFlow::Break(()))
        });
        miss(Miss::Fails(step.span), values)
    }

    fn values_in(&mut self, rule: &'a Rule, span: Span) -> Vec<(usize, String)> {
        let is_within =
            |it: &&Probe| span.start <= it.formula.span.start && it.formula.span.end <= span.end;
        self.values_of(rule.probes.iter().filter(is_within))
            .into_iter()
            .map(|line| (0, line))
            .collect()
    }

    /// A condition that only calls a definition is told by the values in that.
    fn values_behind(&mut self, condition: &'a Expression) -> Vec<String> {
        match condition {
            Expression::Not(inner) => self.values_behind(inner),
            Expression::Call(index, arguments) => {
                let definition = &self.program.definitions[*index];
                let arguments =
                    arguments.iter().map(|it| self.value(it).unwrap_or_default()).collect();
                let lines =
                    self.inside(definition, arguments, |it| it.values_of(definition.probes.iter()));
                lines.into_iter().map(|line| format!("in `{}`, {line}", definition.name)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A part that fails by itself was not meant to be worked out, and is passed over.
    fn values_of(&mut self, probes: impl Iterator<Item = &'a Probe>) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let line = |probe: &'a Probe| {
            let value = self.formula(&probe.formula).ok()?;
            Some(format!("{} is {}", probe.spelling, self.shown(&value, MOST_ITEMS)))
        };
        probes
            .filter(|probe| seen.insert(&probe.spelling))
            .filter_map(line)
            .take(MOST_VALUES)
            .collect()
    }

    fn shown(&self, value: &Value, most_items: usize) -> String {
        let origin = |origin: Origin| match origin.node() {
            Some(node) => self.graph.describe(node),
            None => format!("{:?}", self.texts.text(origin).unwrap_or_default()),
        };
        match value {
            Value::None => "none".into(),
            Value::Str(_) | Value::Text(_) => format!("{:?}", value.as_str().unwrap_or_default()),
            Value::Term(_) if let Some(reason) = super::terms::failure_in(value) => {
                format!("a failure: {reason}")
            }
            Value::Term(term) => match term.shape.definition {
                Some(index) => {
                    format!("{} {:?}", self.program.definitions[index].name, term.text())
                }
                None => format!("{:?}", term.text()),
            },
            Value::Node(node) => self.graph.describe(*node),
            Value::Nodes(_) | Value::List(_) => {
                let items = value.items().take(most_items).map(|it| self.shown(&it, most_items));
                let more = (value.len() > most_items).then(|| format!("… {} in all", value.len()));
                format!("[{}]", Vec::from_iter(items.chain(more)).join(", "))
            }
            Value::Image { name, .. } => {
                let role = (name.role > 0)
                    .then(|| format!("`{}` ", self.program.roles[usize::from(name.role)]));
                let per = (name.per != Origin::NONE).then(|| format!(" per {}", origin(name.per)));
                format!(
                    "the {}image of {}{}",
                    role.unwrap_or_default(),
                    origin(name.from),
                    per.unwrap_or_default()
                )
            }
            _ => value.to_text(self.graph),
        }
    }
}
