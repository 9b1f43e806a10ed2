//! Evaluates expressions on the source graph. Evaluation has no effects, so results can be kept.

use rustc_hash::FxHashMap;

use super::{
    fault::{Fault, Outcome},
    operations,
    origin::{Origin, Role, TargetName, Texts},
    program::{Expression, Formula, Function, Program, Slot, Usage},
    value::Value,
};
use crate::{
    graph::{FieldId, Graph, KindSet, NodeId},
    system::threads::is_stack_low,
};

const LONGEST_VALUE: usize = 1 << 26;

/// A result that took less fuel than this is cheaper to work out again than to keep.
const WORTH_KEEPING: usize = 5;

/// Each thread has one.
pub(super) struct Evaluator<'a> {
    pub graph: &'a Graph,
    pub program: &'a Program,
    pub texts: &'a Texts,
    options: &'a [Value<'a>],
    /// The frames of the rule and of the definitions that it is calling.
    stack: Vec<Value<'a>>,
    frame: usize,
    depth: usize,
    fuel: usize,
    /// By definition, its results for up to two nodes.
    results: Vec<FxHashMap<[NodeId; 2], Value<'a>>>,
    nodes: FxHashMap<KindSet, Value<'a>>,
    indexes: FxHashMap<(KindSet, usize), FxHashMap<String, Value<'a>>>,
    /// Texts are built here, one after another as expressions nest.
    scratch: String,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        program: &'a Program,
        options: &'a [Value<'a>],
        graph: &'a Graph,
        texts: &'a Texts,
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
            nodes: FxHashMap::default(),
            indexes: FxHashMap::default(),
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
            Expression::Is(..) | Expression::Not(_) => self.is_true(expression).map(Value::Flag),
            Expression::And(both) | Expression::Or(both) => {
                let left = self.value(&both[0])?;
                if left.is_true() == matches!(expression, Expression::Or(_)) {
                    Ok(left)
                } else {
                    self.value(&both[1])
                }
            }
            Expression::If(parts) => {
                let branch = if self.is_true(&parts[0])? { 1 } else { 2 };
                self.value(&parts[branch])
            }
            Expression::Call(definition, arguments) => {
                let frame = self.stack.len();
                for argument in arguments {
                    let value = self.value(argument)?;
                    self.stack.push(value);
                }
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
            Expression::List(items) => Ok(self.values(items)?.into()),
            Expression::Concatenate(parts) => self.concatenate(parts),
            Expression::Binary(operator, both) => {
                let (left, right) = (self.value(&both[0])?, self.value(&both[1])?);
                self.spend((left.len() + right.len()) / 2)?;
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
                operation.apply(&self.values(operands)?, self.graph).map_err(Fault::new)
            }
            _ => self.value(expression),
        }
    }

    fn values(&mut self, expressions: &'a [Expression]) -> Outcome<Vec<Value<'a>>> {
        expressions.iter().map(|expression| self.value(expression)).collect()
    }

    fn field_of_each(&mut self, nodes: &Value<'a>, field: FieldId) -> Outcome<Value<'a>> {
        if matches!(nodes, Value::None) {
            return Ok(Value::None);
        }
        let mut all = Vec::new();
        for item in nodes.items().filter(|item| !matches!(item, Value::None)) {
            let node = item
                .as_node()
                .ok_or_else(|| Fault::new(format!("{} has no fields", item.sort())))?;
            self.graph.get(node, field).map_or(Value::None, Value::from).flatten_into(&mut all);
        }
        self.spend(all.len())?;
        Ok(all.into())
    }

    fn concatenate(&mut self, parts: &'a [Expression]) -> Outcome<Value<'a>> {
        let start = self.scratch.len();
        for part in parts {
            self.value(part)?.write(self.graph, &mut self.scratch);
        }
        if self.scratch.len() > LONGEST_VALUE {
            return Err(Fault::runaway("it makes a text that grows without end"));
        }
        let text = Value::Text(self.scratch[start..].into());
        self.spend(parts.len() + (self.scratch.len() - start) / 16)?;
        self.scratch.truncate(start);
        Ok(text)
    }

    fn each(
        &mut self,
        usage: Usage,
        slot: Slot,
        [list, body]: &'a [Expression; 2],
    ) -> Outcome<Value<'a>> {
        let list = self.value(list)?;
        self.spend(list.len())?;
        let mut results = Vec::with_capacity(list.len());
        for item in list.items() {
            self.bind(slot, item.clone());
            match usage {
                Usage::Select => results.extend(self.is_true(body)?.then_some(item)),
                _ => results.push(self.value(body)?),
            }
        }
        Ok(match usage {
            Usage::Select if results.len() == list.len() && list.is_list() => list,
            Usage::Select | Usage::Map => results.into(),
            Usage::SortBy { is_reversed } => operations::sorted_by(&list, &results, is_reversed),
            Usage::UniqueBy => operations::unique_by(&list, &results),
        })
    }

    fn nodes_of(&mut self, kinds: KindSet) -> Value<'a> {
        self.nodes
            .entry(kinds)
            .or_insert_with(|| self.graph.nodes_of(kinds).map(Value::Node).collect())
            .clone()
    }

    fn find(
        &mut self,
        kinds: KindSet,
        definition: usize,
        value: &'a Expression,
    ) -> Outcome<Value<'a>> {
        if !self.indexes.contains_key(&(kinds, definition)) {
            let mut groups = FxHashMap::<String, Vec<Value>>::default();
            for node in self.nodes_of(kinds).items() {
                self.stack.push(node.clone());
                let key = self.call(definition, self.stack.len() - 1)?;
                if !matches!(key, Value::None) {
                    groups.entry(key.to_text(self.graph)).or_default().push(node);
                }
            }
            self.indexes.insert(
                (kinds, definition),
                groups.into_iter().map(|(key, nodes)| (key, nodes.into())).collect(),
            );
        }
        let key = self.value(value)?.to_text(self.graph);
        Ok(self.indexes[&(kinds, definition)].get(&key).cloned().unwrap_or(Value::Nodes(&[])))
    }

    /// The arguments are on the stack, from `frame` on.
    fn call(&mut self, index: usize, frame: usize) -> Outcome<Value<'a>> {
        let key = match self.stack[frame..] {
            [] => Some([NodeId::end(); 2]),
            [Value::Node(node)] => Some([node, NodeId::end()]),
            [Value::Node(one), Value::Node(other)] => Some([one, other]),
            _ => None,
        };
        if let Some(known) = key.and_then(|key| self.results[index].get(&key)) {
            self.stack.truncate(frame);
            return Ok(known.clone());
        }
        let (definition, fuel) = (&self.program.definitions[index], self.fuel);
        if self.depth > 16 && is_stack_low() {
            return Err(Fault::runaway(format!(
                "`{}` is called {} levels deep",
                definition.name, self.depth
            )));
        }
        self.spend(1)?;
        if self.stack.len() < frame + definition.slots {
            self.stack.resize(frame + definition.slots, Value::None);
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        self.depth += 1;
        let result = self.formula(&definition.body);
        self.depth -= 1;
        self.frame = outer;
        self.stack.truncate(frame);
        if let (Some(key), Ok(result)) = (key, &result)
            && (fuel - self.fuel >= WORTH_KEEPING || key[0] == NodeId::end())
        {
            self.results[index].insert(key, result.clone());
        }
        result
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
