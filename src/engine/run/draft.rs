//! Matches one rule on some nodes, and works out all that it emits. Nothing else changes.

use std::{ops::ControlFlow, time::Instant};

use rustc_hash::FxHashSet;

use super::{Attempt, most_targets};
use crate::{
    diagnostic::quoted_list,
    engine::{
        evaluate::Evaluator,
        fault::{Fault, Outcome},
        origin::{Origin, TargetName},
        program::{Assignment, Effect, Emission, Expression, Formula, New, TellApart},
        trace::{Effort, Provenance, Remark, RuleId},
        value::Value,
    },
    graph::{self, Field, FieldId, Graph, Metamodel, NodeId, Shape, push_id_part},
};

/// Keeps keys apart from the texts that images are made from.
pub(super) const KEY_MARK: char = '\0';

#[derive(Default)]
pub(super) struct Draft<'a> {
    pub rule: RuleId,
    pub effort: Effort,
    pub targets: Vec<Sketch<'a>>,
    /// Those of each target in turn, as are `properties` and `links`.
    pub ids: String,
    pub properties: Vec<(FieldId, Value<'a>)>,
    pub links: Vec<Link>,
    pub additions: Vec<Addition<'a>>,
    /// Each key that the drafter had not met, and the source node of its match.
    pub keys: Vec<(Origin, Option<NodeId>)>,
    /// Each source node that was taken care of, and the index of the target that stands for it.
    pub usages: Vec<(NodeId, Option<u32>)>,
    pub set_aside: Vec<Remark>,
    pub notes: Vec<Remark>,
}

impl Draft<'_> {
    fn reserve(&mut self, targets: usize) {
        self.targets.reserve(targets);
        self.usages.reserve(targets);
        self.ids.reserve(targets * 48);
        self.properties.reserve(targets * 3);
        self.links.reserve(targets * 2);
    }
}

/// A target to be. One that repeats an earlier match's key has no id and no fields.
pub(super) struct Sketch<'a> {
    pub new: &'a New,
    pub name: TargetName,
    pub key: Option<Origin>,
    pub source: Option<NodeId>,
    pub position: i64,
    pub id_end: u32,
    pub properties_end: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Image {
    pub name: TargetName,
    pub optional: bool,
}

pub(super) struct Link {
    /// An index into the draft's targets, and later into the graph's nodes.
    pub owner: u32,
    /// An index into the fields of the owner's `New`.
    pub assignment: u8,
    pub image: Image,
}

/// An `Add`, a `Change` or a `TellApart`. Its values can be checked only once the kind of each target is known.
pub(super) struct Addition<'a> {
    pub by: Provenance,
    pub key: Option<Origin>,
    pub to: (&'a Formula, Value<'a>),
    pub gives: Giving<'a>,
}

pub(super) enum Giving<'a> {
    Fields {
        values: Vec<(&'a Assignment, Value<'a>)>,
        replaces: bool,
    },
    /// What the fields should have in the end, and the warning if they do not.
    Expectation {
        values: Vec<(&'a Assignment, Value<'a>)>,
        text: Value<'a>,
    },
    /// Where the name must be unique, and the other names that the target may take.
    OtherNames {
        emission: &'a TellApart,
        within: String,
        names: Vec<String>,
    },
}

pub(super) struct Drafter<'a> {
    evaluator: Evaluator<'a>,
    memory: Memory,
}

struct Memory {
    target: &'static Metamodel,
    is_timed: bool,
    /// The keys, and the targets that share one, that were drafted already.
    keys: FxHashSet<(RuleId, Origin)>,
    shared: FxHashSet<TargetName>,
}

impl<'a> Drafter<'a> {
    pub fn new(evaluator: Evaluator<'a>, target: &'static Metamodel, is_timed: bool) -> Self {
        Self {
            evaluator,
            memory: Memory {
                target,
                is_timed,
                keys: Default::default(),
                shared: Default::default(),
            },
        }
    }

    pub fn forget_keys(&mut self) {
        self.memory.keys.clear();
        self.memory.shared.clear();
    }

    /// Whether the conditions of a rule on the options hold.
    pub fn is_in_force(&mut self, rule: RuleId) -> Attempt<bool> {
        let in_force = self.evaluator.is_in_force(&self.evaluator.program.rules[rule]);
        in_force.map_err(|fault| (Provenance { rule, source: None }, fault))
    }

    pub fn draft(
        &mut self,
        id: RuleId,
        subjects: impl ExactSizeIterator<Item = Value<'a>>,
    ) -> Attempt<Draft<'a>> {
        let (rule, start) =
            (&self.evaluator.program.rules[id], self.memory.is_timed.then(Instant::now));
        let (mut draft, most) =
            (Draft { rule: id, ..Draft::default() }, most_targets(self.evaluator.graph));
        if subjects.len() > 1 {
            draft.reserve(subjects.len() * rule.emissions.len());
        }
        for subject in subjects {
            let by = Provenance { rule: id, source: subject.as_node() };
            if !rule.gives_way_to.is_empty()
                && self
                    .evaluator
                    .winner_over(rule, &subject)
                    .map_err(|fault| (by, fault))?
                    .is_some()
            {
                continue;
            }
            self.evaluator.start(rule, subject);
            let mut fire = |evaluator: &mut Evaluator<'a>| {
                draft.effort.matches += 1;
                if draft.effort.matches > most {
                    return Err(Fault::runaway(format!("it has over {most} matches")));
                }
                Firing { evaluator, memory: &mut self.memory, draft: &mut draft, by }
                    .fire()
                    .map(ControlFlow::Continue)
            };
            _ = self.evaluator.search(&rule.steps, &mut fire).map_err(|fault| (by, fault))?;
        }
        draft.effort.time = start.map(|start| start.elapsed()).unwrap_or_default();
        Ok(draft)
    }
}

/// One match, whose variables are bound in the evaluator.
struct Firing<'f, 'a> {
    evaluator: &'f mut Evaluator<'a>,
    memory: &'f mut Memory,
    draft: &'f mut Draft<'a>,
    by: Provenance,
}

impl<'a> Firing<'_, 'a> {
    fn fire(&mut self) -> Outcome<()> {
        let (rule, first_usage) =
            (&self.evaluator.program.rules[self.by.rule], self.draft.usages.len());
        let (mut key, mut is_first) = (None, true);
        if let Some(formula) = &rule.key {
            let mut text = String::from(KEY_MARK);
            self.evaluator.formula(formula)?.write(self.evaluator.graph, &mut text);
            let origin = *key.insert(self.evaluator.texts.origin(&text));
            is_first = self.memory.keys.insert((self.by.rule, origin));
            self.draft.keys.extend(is_first.then_some((origin, self.by.source)));
        }
        for emission in &rule.emissions {
            if self.evaluator.holds(emission.when.as_ref())? {
                self.emit(emission, key, is_first).map_err(|fault| fault.at(emission.span))?;
            }
        }
        let target = self.draft.usages.get(first_usage).and_then(|&(_, target)| target);
        for covered in &rule.covers {
            let nodes = self.evaluator.formula(covered)?;
            each_node(&nodes, covered, &mut |source| self.draft.usages.push((source, target)))?;
        }
        Ok(())
    }

    fn emit(&mut self, emission: &'a Emission, key: Option<Origin>, is_first: bool) -> Outcome<()> {
        let (formula, text, remarks) = match &emission.effect {
            Effect::New(new) => return self.sketch(new, key),
            Effect::Add { .. } | Effect::TellApart(_) if !is_first => return Ok(()),
            Effect::Add { to, fields, replaces } => {
                let to = (to, self.evaluator.formula(to)?);
                let gives = Giving::Fields { values: self.values_of(fields)?, replaces: *replaces };
                self.draft.additions.push(Addition { by: self.by, key, to, gives });
                return Ok(());
            }
            Effect::Expect { of, fields, message } => {
                let (to, text) =
                    ((of, self.evaluator.formula(of)?), self.evaluator.formula(message)?);
                let gives = Giving::Expectation { values: self.values_of(fields)?, text };
                self.draft.additions.push(Addition { by: self.by, key, to, gives });
                return Ok(());
            }
            Effect::TellApart(emission) => {
                let to = (&emission.of, self.evaluator.formula(&emission.of)?);
                let mut text =
                    |formula| Ok(self.evaluator.formula(formula)?.to_text(self.evaluator.graph));
                let within =
                    emission.within.as_ref().map(&mut text).transpose()?.unwrap_or_default();
                let names = emission.by.iter().map(text).collect::<Outcome<_>>()?;
                let gives = Giving::OtherNames { emission, within, names };
                self.draft.additions.push(Addition { by: self.by, key, to, gives });
                return Ok(());
            }
            Effect::SetAside { what, reason } => (what, reason.clone(), &mut self.draft.set_aside),
            Effect::Note { on, message, .. } => {
                let text = self.evaluator.formula(message)?.to_text(self.evaluator.graph);
                (on, text.into(), &mut self.draft.notes)
            }
        };
        let (nodes, rule) = (self.evaluator.formula(formula)?, self.by.rule);
        let warn = matches!(emission.effect, Effect::Note { warn: true, .. });
        each_node(&nodes, formula, &mut |source| {
            remarks.push(Remark { source, rule, text: text.clone(), warn })
        })
    }

    fn values_of(&mut self, fields: &'a [Assignment]) -> Outcome<Vec<(&'a Assignment, Value<'a>)>> {
        fields.iter().map(|field| Ok((field, self.evaluator.formula(&field.value)?))).collect()
    }

    fn origin(&mut self, formula: &'a Formula, may_be_none: bool) -> Outcome<Origin> {
        if let Some(node) = self.evaluator.plain_node(&formula.expression) {
            return Ok(Origin::of_node(node));
        }
        let value = self.evaluator.formula(formula)?;
        if value.is_list()
            || matches!((&value, may_be_none), (Value::None, false) | (Value::Image { .. }, _))
        {
            return Err(Fault::new(format!(
                "this is {}, not one source node or text",
                value.sort()
            ))
            .at(formula.span));
        }
        Ok(self.evaluator.origin(&value))
    }

    fn sketch(&mut self, new: &'a New, key: Option<Origin>) -> Outcome<()> {
        let from = self.origin(&new.from, false)?;
        let per = new.per.as_ref().map_or(Ok(Origin::NONE), |per| self.origin(per, true))?;
        let (name, owner) =
            (TargetName { from, per, role: new.role }, self.draft.targets.len() as u32);
        let spelt = TargetName { from: key.unwrap_or(from), ..name };
        let mut position = 0;
        if key.is_none() || self.memory.shared.insert(spelt) {
            position = self.position(new)?;
            self.write_id(spelt);
            for (index, assignment) in (0..=u8::MAX).zip(&new.fields) {
                self.assign(new, assignment, (owner, index))
                    .map_err(|fault| fault.at(assignment.value.span))?;
            }
        }
        let (id_end, properties_end) =
            (self.draft.ids.len() as u32, self.draft.properties.len() as u32);
        let source = from.node().or(self.by.source);
        self.draft.targets.push(Sketch {
            new,
            name,
            key,
            source,
            position,
            id_end,
            properties_end,
        });
        self.draft.usages.extend(from.node().map(|source| (source, Some(owner))));
        Ok(())
    }

    fn position(&mut self, new: &'a New) -> Outcome<i64> {
        let Some(formula) = &new.position else { return Ok(0) };
        match self.evaluator.formula(formula)? {
            Value::Integer(position) => Ok(position),
            Value::None => Ok(0),
            other => Err(Fault::new(format!(
                "`position` takes an integer, but this is {}",
                other.sort()
            ))),
        }
    }

    /// `origin-role-per`, which depends on nothing else in the model.
    fn write_id(&mut self, TargetName { from, per, role }: TargetName) {
        let (id, evaluator) = (&mut self.draft.ids, &self.evaluator);
        let push_origin = |id: &mut String, origin: Origin| match origin.node() {
            Some(node) => id.push_str(evaluator.graph.id(node)),
            None => push_id_part(
                id,
                evaluator.texts.text(origin).unwrap_or_default().trim_start_matches(KEY_MARK),
            ),
        };
        id.push_str(if from.node().is_none() { "_." } else { "" });
        push_origin(id, from);
        if role != 0 {
            id.push('-');
            push_id_part(id, &evaluator.program.roles[usize::from(role)]);
        }
        if per != Origin::NONE {
            id.push('-');
            push_origin(id, per);
        }
    }

    fn assign(
        &mut self,
        new: &New,
        assignment: &'a Assignment,
        (owner, index): (u32, u8),
    ) -> Outcome<()> {
        let Some((_, field)) = self.memory.target.kind(new.kind).field(assignment.field) else {
            return Ok(());
        };
        let expression = &assignment.value.expression;
        if !matches!(field.shape, Shape::Edge(_)) {
            let value = checked(field, self.evaluator.value(expression)?, self.evaluator.graph)?;
            self.draft
                .properties
                .extend((!matches!(value, Value::None)).then_some((field.id, value)));
            return Ok(());
        }
        // A list that is written out need not be built.
        let parts = if let Expression::List(items) = expression {
            items
        } else {
            std::slice::from_ref(expression)
        };
        parts.iter().try_for_each(|part| {
            each_image(&self.evaluator.value(part)?, &mut |image| {
                self.draft.links.push(Link { owner, assignment: index, image })
            })
        })
    }
}

fn each_node(nodes: &Value, formula: &Formula, found: &mut impl FnMut(NodeId)) -> Outcome<()> {
    match nodes {
        Value::None => {}
        Value::Node(node) => found(*node),
        _ if nodes.is_list() => {
            nodes.items().try_for_each(|item| each_node(&item, formula, found))?
        }
        _ => {
            return Err(
                Fault::new(format!("this is {}, not a source node", nodes.sort())).at(formula.span)
            );
        }
    }
    Ok(())
}

pub(super) fn each_image(images: &Value, found: &mut impl FnMut(Image)) -> Outcome<()> {
    match *images {
        Value::None => {}
        Value::Image { name, optional } => found(Image { name, optional }),
        _ if images.is_list() => images.items().try_for_each(|item| each_image(&item, found))?,
        _ => return Err(Fault::new(format!("this is {}, not an image", images.sort()))),
    }
    Ok(())
}

/// `value` as the property `field` takes it.
#[inline]
pub(super) fn checked<'a>(field: &Field, value: Value<'a>, source: &Graph) -> Outcome<Value<'a>> {
    match (field.shape, &value) {
        (_, Value::None) | (Shape::Integer, Value::Integer(_)) => Ok(value),
        (Shape::Flag { .. }, _) => Ok(Value::Flag(value.is_true())),
        (Shape::Text { .. }, _) if let Some(reason) = crate::engine::terms::failure_in(&value) => {
            let help = "ask first, with `when: \"not failure(…)\"`".to_owned();
            Err(Fault::new(format!("`{}` cannot take a failure: {reason}", field.name)).help(help))
        }
        (Shape::Text { values: [], .. }, Value::Integer(_) | Value::Flag(_)) => {
            Ok(Value::Text(value.to_text(source).into()))
        }
        (Shape::Text { values, .. }, _) if let Some(text) = value.as_str() => {
            if !values.is_empty() && !values.iter().any(|allowed| allowed == text) {
                return Err(Fault::new(format!(
                    "`{}` takes {}, not '{text}'",
                    field.name,
                    quoted_list(values)
                )));
            }
            Ok(value)
        }
        _ => Err(Fault::new(format!("`{}` cannot take {}", field.name, value.sort()))),
    }
}

/// A value that has been [`checked`], as the graph takes it.
#[inline]
pub(super) fn property<'v>(value: &'v Value) -> graph::Value<'v> {
    match *value {
        Value::Flag(flag) => flag.into(),
        Value::Integer(integer) => integer.into(),
        _ => value.as_str().into(),
    }
}
