//! Evaluates expressions on the source graph. Evaluation has no effects, so results can be kept.

mod calls;
mod lists;
mod long_lists;
mod terms;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::calls::{Results, WORTH_KEEPING};
use super::{
    fault::{Fault, Outcome},
    operations,
    origin::{Origin, Role, TargetName, Texts},
    program::{Expression, Formula, Function, Operator, Program, Slot, Usage},
    value::{LONGEST_TEXT, Value},
};
use crate::graph::{FieldId, Graph, KindSet, NodeId};

pub(super) use calls::SharedResults;

/// Each thread has one.
pub(super) struct Evaluator<'a> {
    pub graph: &'a Graph,
    pub program: &'a Program,
    pub texts: &'a Texts,
    options: &'a [Value<'a>],
    /// The frames of the rule and of the definitions that it is calling, and the lists being built.
    stack: Vec<Value<'a>>,
    frame: usize,
    depth: usize,
    fuel: usize,
    /// By definition.
    results: Vec<Results<'a>>,
    shared: Arc<SharedResults<'a>>,
    nodes: FxHashMap<KindSet, Value<'a>>,
    indexes: FxHashMap<(KindSet, usize), FxHashMap<String, Value<'a>>>,
    long_lists: long_lists::Recent<'a>,
    /// Texts are built here, one after another as expressions nest.
    scratch: String,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        program: &'a Program,
        options: &'a [Value<'a>],
        graph: &'a Graph,
        texts: &'a Texts,
        shared: Arc<SharedResults<'a>>,
    ) -> Self {
        Self {
            graph,
            program,
            texts,
            options,
            stack: vec![
                Value::None;
                program.rules.iter().map(|rule| rule.slots).max().unwrap_or(0)
            ],
            frame: 0,
            depth: 0,
            // Far more than any rule set that ends needs, yet spent within seconds.
            fuel: 50_000_000 + 2000 * graph.len(),
            results: vec![FxHashMap::default(); program.definitions.len()],
            shared,
            nodes: FxHashMap::default(),
            indexes: FxHashMap::default(),
            long_lists: Default::default(),
            scratch: String::new(),
        }
    }

    pub fn bind(&mut self, slot: Slot, value: Value<'a>) {
        self.stack[self.frame + slot] = value;
    }

    pub fn spend(&mut self, fuel: usize) -> Outcome<()> {
        self.fuel = self
            .fuel
            .checked_sub(fuel)
            .ok_or_else(|| Fault::runaway("it takes steps without end"))?;
        Ok(())
    }

    pub fn origin(&self, value: &Value) -> Origin {
        match (value, value.as_str()) {
            (Value::None, _) => Origin::NONE,
            (Value::Node(node), _) => Origin::of_node(*node),
            (_, Some(text)) => self.texts.origin(text),
            _ => self.texts.origin(&value.to_text(self.graph)),
        }
    }

    #[inline]
    pub fn formula(&mut self, formula: &'a Formula) -> Outcome<Value<'a>> {
        self.value(&formula.expression).map_err(|fault| fault.at(formula.span))
    }

    #[inline]
    pub fn holds(&mut self, condition: Option<&'a Formula>) -> Outcome<bool> {
        condition.map_or(Ok(true), |condition| {
            self.is_true(&condition.expression).map_err(|fault| fault.at(condition.span))
        })
    }

    /// Whether `value` would be true. Conditions are most of the work, and need no value made.
    pub fn is_true(&mut self, expression: &'a Expression) -> Outcome<bool> {
        Ok(match expression {
            Expression::Not(inner) => !self.is_true(inner)?,
            Expression::And(both) => self.is_true(&both[0])? && self.is_true(&both[1])?,
            Expression::Or(both) => self.is_true(&both[0])? || self.is_true(&both[1])?,
            Expression::Is(of, kinds) => match self.plain_node(of) {
                Some(node) => self.graph.is(node, *kinds),
                None => self.value(of)?.as_node().is_some_and(|node| self.graph.is(node, *kinds)),
            },
            Expression::Placed(formula) => self.holds(Some(formula))?,
            Expression::Binary(Operator::Equal, both) => {
                let (left, right) = (self.value(&both[0])?, self.value(&both[1])?);
                self.spend(left.len().min(right.len()))?;
                left.equals(&right)
            }
            Expression::Binary(Operator::In, both) if let Expression::List(items) = &both[1] => {
                self.is_among(&both[0], items)?
            }
            Expression::Each { usage: Usage::Select, slot, list_and_body } => {
                self.first_selected(*slot, list_and_body)?.is_some()
            }
            _ => self.value(expression)?.is_true(),
        })
    }

    /// The node that a variable is, or that single edges lead to from one.
    #[inline]
    pub fn plain_node(&self, expression: &Expression) -> Option<NodeId> {
        match expression {
            Expression::Variable(slot) => self.stack[self.frame + slot].as_node(),
            Expression::Field(of, field) => self.plain_far_end(of, *field),
            _ => None,
        }
    }

    fn plain_far_end(&self, of: &Expression, field: FieldId) -> Option<NodeId> {
        self.graph.follow_one(self.plain_node(of)?, field)
    }

    /// The commonest cases are here, so that they cost no call.
    #[inline(always)]
    pub fn value(&mut self, expression: &'a Expression) -> Outcome<Value<'a>> {
        match expression {
            Expression::Variable(slot) => Ok(self.stack[self.frame + slot].clone()),
            Expression::Text(text) => Ok(Value::Str(text)),
            Expression::Integer(integer) => Ok(Value::Integer(*integer)),
            Expression::Field(of, field) => self.field(of, *field),
            _ => self.compound(expression),
        }
    }

    fn field(&mut self, of: &'a Expression, field: FieldId) -> Outcome<Value<'a>> {
        let node = match self.plain_node(of) {
            Some(node) => node,
            None => match self.value(of)? {
                Value::Node(node) => node,
                Value::Term(term) => return Ok(term.field_like(field)),
                other => return self.field_of_each(&other, field),
            },
        };
        Ok(self.graph.get(node, field).map_or(Value::None, Value::from))
    }

    fn compound(&mut self, expression: &'a Expression) -> Outcome<Value<'a>> {
        match expression {
            Expression::None => Ok(Value::None),
            Expression::Flag(flag) => Ok(Value::Flag(*flag)),
            Expression::Option(index) => Ok(self.options[*index].clone()),
            Expression::Is(..) | Expression::Not(_) | Expression::Binary(Operator::Equal, _) => {
                self.is_true(expression).map(Value::Flag)
            }
            Expression::And(both) | Expression::Or(both) => {
                let left = self.value(&both[0])?;
                if left.is_true() == matches!(expression, Expression::Or(_)) {
                    Ok(left)
                } else {
                    self.value(&both[1])
                }
            }
            Expression::If(parts) => {
                let mut case = parts;
                while !self.is_true(&case[0])? {
                    let Expression::If(next) = &case[2] else { return self.value(&case[2]) };
                    case = next;
                }
                self.value(&case[1])
            }
            Expression::Call(definition, arguments) => {
                let frame = self.push_all(arguments)?;
                self.call(*definition, frame)
            }
            Expression::Placed(formula) => self.formula(formula),
            Expression::Local(slot, value) => {
                if matches!(self.stack[self.frame + slot + 1], Value::None) {
                    let value = self.value(value)?;
                    self.bind(*slot, value);
                    self.bind(slot + 1, Value::Flag(true));
                }
                Ok(self.stack[self.frame + slot].clone())
            }
            Expression::WithLocals(slots, body) => {
                slots.iter().for_each(|slot| self.bind(slot + 1, Value::None));
                self.value(body)
            }
            _ => self.operation(expression),
        }
    }

    // Apart from `compound`, whose frame on the stack then stays small.
    #[inline(never)]
    fn operation(&mut self, expression: &'a Expression) -> Outcome<Value<'a>> {
        match expression {
            Expression::List(items) => self.push_all(items).map(|start| self.list_from(start)),
            Expression::Map(map) => Ok(Value::Foreign(map.clone())),
            Expression::Binary(Operator::In, both) if let Expression::List(items) = &both[1] => {
                self.is_among(&both[0], items).map(Value::Flag)
            }
            Expression::Unary(Function::First, list)
                if let Expression::Each { usage: Usage::Select, slot, list_and_body } = &**list =>
            {
                self.first_selected(*slot, list_and_body).map(Option::unwrap_or_default)
            }
            Expression::Concatenate(parts) => self.concatenate(parts),
            Expression::Binary(operator, both) => {
                let (left, right) = (self.value(&both[0])?, self.value(&both[1])?);
                if let Some(found) = self.long_lists.search(*operator, &left, &right) {
                    return Ok(found);
                }
                let is_search = !matches!(operator, Operator::Item | Operator::Default);
                self.spend(if is_search { (left.len() + right.len()) / 2 } else { 1 })?;
                operations::binary(*operator, left, right, self.graph)
            }
            Expression::Unary(function, value) => {
                let value = self.value(value)?;
                self.spend(if *function == Function::Unique || *function == Function::Flatten {
                    value.len()
                } else {
                    0
                })?;
                operations::unary(*function, value, self.graph)
            }
            Expression::Each { usage, slot, list_and_body } => {
                self.each(*usage, *slot, list_and_body)
            }
            Expression::Reachable(start, path) => {
                let start: Vec<_> =
                    self.value(start)?.items().filter_map(|item| item.as_node()).collect();
                let reached = self.graph.reachable(&start, path);
                self.spend(reached.len())?;
                Ok(reached.into_iter().map(Value::Node).collect())
            }
            Expression::Slice(operands) => {
                let start = self.push_all(operands)?;
                let part = operations::slice(&self.stack[start..], self.graph)?;
                self.stack.truncate(start);
                self.spend(part.len()).map(|()| part)
            }
            Expression::Batches(slot, parts) => self.batches(*slot, parts),
            Expression::Fold(slot, parts) => self.fold(*slot, parts),
            Expression::OfTerms(operation, operands) => self.term_operation(operation, operands),
            Expression::Closure(start, definition) => self.closure(start, *definition),
            Expression::HasField(of, field) => {
                let node = self.value(of)?.as_node();
                Ok(Value::Flag(node.is_some_and(|node| self.graph.get(node, *field).is_some())))
            }
            Expression::Nodes(kinds) => Ok(self.nodes_of(*kinds)),
            Expression::Find { kinds, definition, value } => self.find(*kinds, *definition, value),
            Expression::Image { origin_and_per, role, optional } => {
                let (from, per) =
                    (self.value(&origin_and_per[0])?, self.value(&origin_and_per[1])?);
                self.spend(from.len() + per.len())?;
                Ok(self.image(&from, &per, *role, *optional))
            }
            Expression::Foreign(operation, operands) => {
                self.spend(WORTH_KEEPING)?;
                let start = self.push_all(operands)?;
                let result = self.foreign(operation, start);
                self.stack.truncate(start);
                result
            }
            _ => self.value(expression),
        }
    }

    /// Puts their values on the stack, and gives the place of the first.
    #[inline]
    fn push_all(&mut self, expressions: &'a [Expression]) -> Outcome<usize> {
        let start = self.stack.len();
        for expression in expressions {
            let value = self.value(expression)?;
            self.stack.push(value);
        }
        Ok(start)
    }

    fn concatenate(&mut self, parts: &'a [Expression]) -> Outcome<Value<'a>> {
        let start = self.scratch.len();
        for (at, part) in parts.iter().enumerate() {
            match self.value(part)? {
                term @ Value::Term(_) => {
                    return self.concatenate_terms(start, term, &parts[at + 1..]);
                }
                other => other.write(self.graph, &mut self.scratch),
            }
        }
        if self.scratch.len() > LONGEST_TEXT {
            return Err(Fault::runaway("it makes a text that grows without end"));
        }
        let text = Value::Text(self.scratch[start..].into());
        self.spend(parts.len() + (self.scratch.len() - start) / 16)?;
        self.scratch.truncate(start);
        Ok(text)
    }

    fn image(&self, from: &Value<'a>, per: &Value<'a>, role: Role, optional: bool) -> Value<'a> {
        match from {
            Value::None => Value::None,
            _ if from.is_list() => {
                from.items().map(|from| self.image(&from, per, role, optional)).collect()
            }
            _ if per.is_list() => {
                per.items().map(|per| self.image(from, &per, role, optional)).collect()
            }
            _ => Value::Image {
                name: TargetName { from: self.origin(from), per: self.origin(per), role },
                optional,
            },
        }
    }
}
