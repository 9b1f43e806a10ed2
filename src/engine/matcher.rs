//! Finds every way in which a rule's patterns hold, by backtracking in the order written.

use std::ops::ControlFlow;

use super::{
    evaluate::Evaluator,
    fault::{Fault, Outcome},
    program::{Action, Rule, Start, Step},
    trace::RuleId,
    value::Value,
};

type Search = Outcome<ControlFlow<()>>;

const GO_ON: Search = Ok(ControlFlow::Continue(()));

impl<'a> Evaluator<'a> {
    /// Calls `found` for each match, with the variables bound, until it breaks.
    pub fn search(
        &mut self,
        steps: &'a [Step],
        found: &mut dyn FnMut(&mut Self) -> Search,
    ) -> Search {
        let Some((step, rest)) = steps.split_first() else { return found(self) };
        let here = |fault: Fault| fault.at(step.span);
        match &step.action {
            Action::Test(condition) => {
                if self.is_true(condition).map_err(here)? {
                    self.search(rest, found)
                } else {
                    GO_ON
                }
            }
            Action::Let { slot, value: expression } => {
                let value = self.value(expression).map_err(here)?;
                self.bind(*slot, value);
                self.search(rest, found)
            }
            Action::Bind { slot, items, kinds } => {
                let items = self.value(items).map_err(here)?;
                self.spend(items.len()).map_err(here)?;
                for item in items.items() {
                    if kinds.is_none_or(|kinds| {
                        item.as_node().is_some_and(|node| self.graph.is(node, kinds))
                    }) {
                        self.bind(*slot, item);
                        if self.search(rest, found)?.is_break() {
                            return Ok(ControlFlow::Break(()));
                        }
                    }
                }
                GO_ON
            }
            Action::Not(steps) => {
                if self.has_match(steps)? {
                    GO_ON
                } else {
                    self.search(rest, found)
                }
            }
            Action::Optional { steps, binds } => {
                let mut is_present = false;
                let flow = self.search(steps, &mut |this| {
                    is_present = true;
                    this.search(rest, found)
                })?;
                if is_present {
                    return Ok(flow);
                }
                binds.clone().for_each(|slot| self.bind(slot, Value::None));
                self.search(rest, found)
            }
            Action::Collect { slot, value, steps } => {
                let mut all = Vec::new();
                _ = self.search(steps, &mut |this| {
                    all.push(this.value(value).map_err(here)?);
                    GO_ON
                })?;
                self.bind(*slot, all.into());
                self.search(rest, found)
            }
        }
    }

    /// The rule that `rule` gives way to on `subject`, if any. One whose patterns hold counts even
    /// if it gives way itself, so that an exception to an exception does not bring the rule back.
    pub fn winner_over(&mut self, rule: &Rule, subject: &Value<'a>) -> Outcome<Option<RuleId>> {
        for &id in &rule.gives_way_to {
            let other = &self.program.rules[id];
            let is_of_kind =
                |kinds| subject.as_node().is_some_and(|node| self.graph.is(node, kinds));
            if other.start.kinds().is_none_or(is_of_kind) && self.is_in_force(other)? {
                self.start(other, subject.clone());
                if self.has_match(&other.steps)? {
                    return Ok(Some(id));
                }
            }
        }
        Ok(None)
    }

    /// Whether the conditions of a rule on the options hold.
    pub fn is_in_force(&mut self, rule: &'a Rule) -> Outcome<bool> {
        rule.guards.iter().try_fold(true, |all, guard| Ok(all && self.holds(Some(guard))?))
    }

    /// Binds the first variable of a rule.
    pub fn start(&mut self, rule: &Rule, subject: Value<'a>) {
        if rule.start != Start::Once {
            self.bind(0, subject);
        }
    }

    pub fn has_match(&mut self, steps: &'a [Step]) -> Outcome<bool> {
        Ok(self.search(steps, &mut |_| Ok(ControlFlow::Break(())))?.is_break())
    }
}
