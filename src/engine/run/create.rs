//! The first phase: matches rules and creates their targets, still empty.

use std::{hash::BuildHasher, ops::ControlFlow};

use super::{Firing, Run, Subject, Target, Task};
use crate::{
    engine::{
        evaluate::{Fault, Outcome},
        program::{Effect, Emission, Formula, New, Start},
        trace::{Provenance, Remark, RuleId, Usage},
        value::{Origin, TargetName, Value},
    },
    graph::{NodeId, push_id_part},
    source::Span,
};

/// How long a chain of images that ask for one another may be.
const DEEPEST_DEMAND: u32 = 1000;

impl<'a> Run<'a> {
    /// Lets a `Wanted` rule be asked for any role that it makes.
    pub(super) fn offer(&mut self, rule: RuleId) {
        for emission in &self.program.rules[rule].emissions {
            if let Effect::New(new) = &emission.effect {
                let makers = &mut self.on_demand[usize::from(new.role)];
                makers.extend((!makers.contains(&rule)).then_some(rule));
            }
        }
    }

    /// Tries, once each, the `Wanted` rules that could make `name`.
    pub(super) fn demand(&mut self, name: TargetName) -> Outcome<()> {
        for index in 0..self.on_demand[usize::from(name.role)].len() {
            let rule = self.on_demand[usize::from(name.role)][index];
            let applies = match (self.program.rules[rule].start, name.from.node()) {
                (Start::WantedNode(kinds), Some(node)) => self.evaluator.graph.is(node, kinds),
                (start, node) => start == Start::WantedText && node.is_none(),
            };
            if applies && self.demanded.insert((rule as u32, name.from)) {
                let asker = self.current;
                if asker.depth >= DEEPEST_DEMAND {
                    return Err(Fault::runaway(
                        "each node that it makes asks for another, without end",
                    ));
                }
                self.try_rule(rule, self.evaluator.origin_value(name.from), asker.depth + 1)?;
                self.current = asker;
                self.restore_variables();
            }
        }
        Ok(())
    }

    pub(super) fn restore_variables(&mut self) {
        let count = self.program.rules[self.current.rule].slots;
        self.evaluator
            .variables(count)
            .clone_from_slice(&self.bindings[self.current.bindings..][..count]);
    }

    pub(super) fn try_rule(&mut self, id: RuleId, subject: Value<'a>, depth: u32) -> Outcome<()> {
        let (rule, first) = (&self.program.rules[id], self.bindings.len());
        self.current = Firing { rule: id, source: subject.as_node(), bindings: first, depth };
        if rule.start != Start::Once {
            self.evaluator.bind(0, subject);
        }
        let (bindings, mut matches) = (&mut self.bindings, 0);
        let most = most_targets(self.evaluator.graph.len());
        _ = self.evaluator.search(&rule.steps, &mut |evaluator| {
            bindings.extend_from_slice(evaluator.variables(rule.slots));
            matches += 1;
            if matches > most {
                Err(Fault::runaway(format!("it has over {most} matches")))
            } else {
                Ok(ControlFlow::Continue(()))
            }
        })?;
        self.trace.efforts[id].matches += matches;
        for index in 0..matches {
            self.current.bindings = first + index * rule.slots;
            self.restore_variables();
            self.fire()?;
        }
        Ok(())
    }

    fn fire(&mut self) -> Outcome<()> {
        let (id, first_usage) = (self.current.rule, self.trace.usages.len());
        let rule = &self.program.rules[id];
        let key = rule.key.as_ref().map(|key| self.key(key)).transpose()?;
        for emission in &rule.emissions {
            if self.evaluator.holds(emission.when.as_ref())? {
                self.emit(emission, key).map_err(|fault| fault.at(emission.span))?;
            }
        }
        let target = self.trace.usages.get(first_usage).and_then(|usage| usage.target);
        for covered in &rule.covers {
            let nodes = self.nodes(covered)?;
            self.trace.usages.extend(nodes.into_iter().map(|source| Usage {
                source,
                rule: id,
                target,
            }));
        }
        Ok(())
    }

    /// The key of the current match, and whether no match had it before.
    fn key(&mut self, formula: &'a Formula) -> Outcome<(Origin, bool)> {
        let text = self.evaluator.formula(formula)?.to_text(self.evaluator.graph);
        // The mark keeps keys apart from the texts that images are made from.
        let key = self.evaluator.origin(&Value::Str(&format!("{KEY_MARK}{text}")));
        match self.keys.insert(key, self.current.rule) {
            Some(other) if other != self.current.rule => {
                Err(self.conflict(other, &format!("use the key '{text}'")).at(formula.span))
            }
            earlier => Ok((key, earlier.is_none())),
        }
    }

    pub(super) fn conflict(&self, other: RuleId, what: &str) -> Fault {
        let label = &self.program.rules[other].label;
        if other == self.current.rule {
            return Fault::conflict(format!("two of its matches {what}"), None);
        }
        Fault::conflict(format!("both it and the rule `{}` {what}", label.name), Some(label.span))
    }

    fn nodes(&mut self, formula: &'a Formula) -> Outcome<Vec<NodeId>> {
        let mut items = Vec::new();
        self.evaluator.formula(formula)?.flatten_into(&mut items);
        let node = |item: &Value| {
            item.as_node().ok_or_else(|| {
                Fault::new(format!("this is {}, not a source node", item.sort())).at(formula.span)
            })
        };
        items.iter().map(node).collect()
    }

    fn emit(&mut self, emission: &'a Emission, key: Option<(Origin, bool)>) -> Outcome<()> {
        let (firing, rule) = (self.current, self.current.rule);
        match &emission.effect {
            Effect::New(new) => self.create(new, key, emission.span)?,
            Effect::Add { .. } if key.is_some_and(|(_, is_first)| !is_first) => {}
            Effect::Add { to, fields } => {
                self.tasks.push(Task { firing, subject: Subject::Add(to), fields })
            }
            Effect::SetAside { what, reason } => {
                let nodes = self.nodes(what)?;
                self.trace.set_aside.extend(nodes.into_iter().map(|source| Remark {
                    source,
                    rule,
                    text: reason.clone(),
                }));
            }
            Effect::Note { on, message } => {
                let (nodes, text) = (
                    self.nodes(on)?,
                    self.evaluator.formula(message)?.to_text(self.evaluator.graph),
                );
                self.trace.notes.extend(nodes.into_iter().map(|source| Remark {
                    source,
                    rule,
                    text: text.as_str().into(),
                }));
            }
        }
        Ok(())
    }

    fn origin(&mut self, formula: &'a Formula, may_be_none: bool) -> Outcome<Origin> {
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

    fn create(&mut self, new: &'a New, key: Option<(Origin, bool)>, span: Span) -> Outcome<()> {
        let from = self.origin(&new.from, false)?;
        let per = new.per.as_ref().map_or(Ok(Origin::NONE), |per| self.origin(per, true))?;
        let name = TargetName { from, per, role: new.role };
        let shared_name = key.map(|(key, _)| TargetName { from: key, ..name });
        let target = match shared_name.and_then(|name| self.names.get(&name)) {
            Some(&shared) => shared,
            None => self.add_target(
                new,
                shared_name.unwrap_or(name),
                from.node().or(self.current.source),
                span,
            )?,
        };
        self.names.extend(shared_name.map(|name| (name, target)));
        if let Some(other) = self.names.insert(name, target).filter(|&other| other != target) {
            return Err(self.conflict(
                self.trace.provenances[other.index()].rule,
                &format!("make {}", self.describe(name)),
            ));
        }
        self.trace.usages.extend(from.node().map(|source| Usage {
            source,
            rule: self.current.rule,
            target: Some(target),
        }));
        Ok(())
    }

    fn add_target(
        &mut self,
        new: &'a New,
        name: TargetName,
        source: Option<NodeId>,
        span: Span,
    ) -> Outcome<NodeId> {
        let most = most_targets(self.evaluator.graph.len());
        if self.targets.len() >= most {
            return Err(Fault::runaway(format!("it goes on making nodes after {most}")));
        }
        let position = match new
            .position
            .as_ref()
            .map(|position| self.evaluator.formula(position))
            .transpose()?
        {
            Some(Value::Integer(position)) => position,
            None | Some(Value::None) => 0,
            Some(other) => {
                return Err(Fault::new(format!(
                    "`position` takes an integer, but this is {}",
                    other.sort()
                )));
            }
        };
        self.write_id(name);
        let target = self.graph.add_node(new.kind, &self.id, Span::default());
        self.targets.push(Target { position, origin: name.from, span, links: 0..0 });
        self.trace.provenances.push(Provenance { rule: self.current.rule, source });
        self.tasks.push(Task {
            firing: self.current,
            subject: Subject::New(target),
            fields: &new.fields,
        });
        Ok(target)
    }

    /// `origin-role-per`, which depends on nothing else in the model.
    fn write_id(&mut self, TargetName { from, per, role }: TargetName) {
        let (id, evaluator) = (&mut self.id, &self.evaluator);
        let push_origin = |id: &mut String, origin: Origin| match origin.node() {
            Some(node) => id.push_str(evaluator.graph.id(node)),
            None => push_id_part(id, evaluator.origin_text(origin).trim_start_matches(KEY_MARK)),
        };
        id.clear();
        id.push_str(if from.node().is_none() { "_." } else { "" });
        push_origin(id, from);
        if role != 0 {
            id.push('-');
            push_id_part(id, &self.program.roles[usize::from(role)]);
        }
        if per != Origin::NONE {
            id.push('-');
            push_origin(id, per);
        }
        // Ids from XMI may hold dashes of their own, so two names can spell one id. A 64-bit hash
        // stands for the id; a false alarm would only lengthen one.
        while !self.id_hashes.insert(rustc_hash::FxBuildHasher.hash_one(&*id)) {
            id.push('_');
        }
    }
}

const KEY_MARK: char = '\0';

fn most_targets(source_nodes: usize) -> usize {
    1_000_000 + 50 * source_nodes
}
