//! Evaluates expressions on the source graph. Evaluation has no effects, so results can be kept.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{
    operations,
    program::{Expression, Formula, Program, Role, Slot, Usage},
    value::{Origin, TargetName, Value},
};
use crate::{
    diagnostic::Code,
    graph::{FieldId, Graph, KindSet, NodeId},
    source::{Problem, Span},
};

/// Why a rule could not go on. The run adds which rule it was, and on what.
pub(super) struct Fault(Box<Details>);

struct Details {
    code: Code,
    message: String,
    span: Option<Span>,
    other_rule: Option<Span>,
}

pub(super) type Outcome<T> = Result<T, Fault>;

impl Fault {
    fn coded(code: Code, message: String, other_rule: Option<Span>) -> Self {
        Self(Box::new(Details { code, message, span: None, other_rule }))
    }

    pub fn new(message: impl Into<String>) -> Self {
        Self::coded(Code::RuleFailed, message.into(), None)
    }

    pub fn runaway(message: impl Into<String>) -> Self {
        Self::coded(Code::Runaway, message.into(), None)
    }

    pub fn conflict(message: String, other_rule: Option<Span>) -> Self {
        Self::coded(Code::RuleConflict, message, other_rule)
    }

    /// The innermost place is kept.
    pub fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub fn into_problem(self, context: &str, otherwise: Span) -> Problem {
        let Details { code, message, span, other_rule } = *self.0;
        let problem =
            Problem::error(code, span.unwrap_or(otherwise), format!("{context}: {message}"));
        other_rule.into_iter().fold(problem, |problem, span| problem.also(span, "the other rule"))
    }
}

/// How deep definitions may call each other. `with_large_stack` is sized for it.
const DEEPEST_CALL: usize = 2000;
const LONGEST_VALUE: usize = 1 << 26;

pub(super) struct Evaluator<'a> {
    pub graph: &'a Graph,
    program: &'a Program,
    options: &'a [Value<'a>],
    /// The frames of the rule and of the definitions that it is calling.
    stack: Vec<Value<'a>>,
    frame: usize,
    depth: usize,
    fuel: usize,
    /// The results of definitions that take one node, or nothing.
    results: FxHashMap<(u32, NodeId), Value<'a>>,
    nodes: FxHashMap<KindSet, Value<'a>>,
    indexes: FxHashMap<(KindSet, usize), FxHashMap<String, Value<'a>>>,
    /// The texts that targets are made from or per.
    texts: Vec<Rc<str>>,
    text_numbers: FxHashMap<Rc<str>, usize>,
    /// Texts are built here, one after another as expressions nest.
    scratch: String,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program, options: &'a [Value<'a>], graph: &'a Graph) -> Self {
        Self {
            graph,
            program,
            options,
            stack: vec![
                Value::None;
                program.rules.iter().map(|rule| rule.slots).max().unwrap_or(0)
            ],
            frame: 0,
            depth: 0,
            // Far more than any rule set that ends needs, yet spent within seconds.
            fuel: 50_000_000 + 2000 * graph.len(),
            results: FxHashMap::default(),
            nodes: FxHashMap::default(),
            indexes: FxHashMap::default(),
            texts: Vec::new(),
            text_numbers: FxHashMap::default(),
            scratch: String::new(),
        }
    }

    /// The first `count` variables of the current rule.
    pub fn variables(&mut self, count: usize) -> &mut [Value<'a>] {
        &mut self.stack[..count]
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

    pub fn origin(&mut self, value: &Value) -> Origin {
        let text = match value {
            Value::None => return Origin::NONE,
            Value::Node(node) => return Origin::of_node(*node),
            _ => value
                .as_str()
                .map_or_else(|| value.to_text(self.graph).into(), std::borrow::Cow::Borrowed),
        };
        Origin::of_text(self.text_numbers.get(&*text).copied().unwrap_or_else(|| {
            let text: Rc<str> = text.into();
            self.text_numbers.insert(text.clone(), self.texts.len());
            self.texts.push(text);
            self.texts.len() - 1
        }))
    }

    /// The id of a node, or the text itself.
    pub fn origin_text(&self, origin: Origin) -> &str {
        match (origin.node(), origin.text()) {
            (Some(node), _) => self.graph.id(node),
            (_, Some(number)) => &self.texts[number],
            _ => "",
        }
    }

    pub fn origin_value(&self, origin: Origin) -> Value<'a> {
        let text = || origin.text().map(|number| Value::Text(self.texts[number].clone()));
        origin.node().map(Value::Node).or_else(text).unwrap_or_default()
    }

    pub fn formula(&mut self, formula: &'a Formula) -> Outcome<Value<'a>> {
        self.value(&formula.expression).map_err(|fault| fault.at(formula.span))
    }

    pub fn holds(&mut self, condition: Option<&'a Formula>) -> Outcome<bool> {
        condition.map_or(Ok(true), |condition| Ok(self.formula(condition)?.is_true()))
    }

    /// The commonest cases are here, so that they cost no call.
    #[inline]
    pub fn value(&mut self, expression: &'a Expression) -> Outcome<Value<'a>> {
        match expression {
            Expression::Variable(slot) => Ok(self.stack[self.frame + slot].clone()),
            Expression::Text(text) => Ok(Value::Str(text)),
            Expression::None => Ok(Value::None),
            _ => self.compound(expression),
        }
    }

    fn compound(&mut self, expression: &'a Expression) -> Outcome<Value<'a>> {
        Ok(match expression {
            Expression::Variable(_) | Expression::Text(_) | Expression::None => {
                return self.value(expression);
            }
            Expression::Flag(flag) => Value::Flag(*flag),
            Expression::Integer(integer) => Value::Integer(*integer),
            Expression::List(items) => self.values(items)?.into(),
            Expression::Option(index) => self.options[*index].clone(),
            Expression::Field(of, field) => match self.value(of)? {
                Value::Node(node) => self.graph.get(node, *field).map_or(Value::None, Value::from),
                other => self.field_of_each(&other, *field)?,
            },
            Expression::Is(value, kinds) => Value::Flag(
                self.value(value)?.as_node().is_some_and(|node| self.graph.is(node, *kinds)),
            ),
            Expression::Not(value) => Value::Flag(!self.value(value)?.is_true()),
            Expression::And(both) | Expression::Or(both) => {
                let left = self.value(&both[0])?;
                if left.is_true() == matches!(expression, Expression::Or(_)) {
                    left
                } else {
                    return self.value(&both[1]);
                }
            }
            Expression::If(parts) => {
                let branch = if self.value(&parts[0])?.is_true() { 1 } else { 2 };
                return self.value(&parts[branch]);
            }
            Expression::Concatenate(parts) => return self.concatenate(parts),
            Expression::Binary(operator, both) => {
                let (left, right) = (self.value(&both[0])?, self.value(&both[1])?);
                self.spend(left.len() + right.len())?;
                operations::binary(*operator, left, right, self.graph)?
            }
            Expression::Unary(function, value) => {
                operations::unary(*function, self.value(value)?, self.graph)?
            }
            Expression::Each { usage, slot, list_and_body } => {
                return self.each(*usage, *slot, list_and_body);
            }
            Expression::Reachable(start, path) => {
                let start: Vec<_> =
                    self.value(start)?.items().filter_map(|item| item.as_node()).collect();
                let reached = self.graph.reachable(&start, path);
                self.spend(reached.len())?;
                reached.into_iter().map(Value::Node).collect()
            }
            Expression::Nodes(kinds) => self.nodes_of(*kinds),
            Expression::Find { kinds, definition, value } => {
                return self.find(*kinds, *definition, value);
            }
            Expression::Call(definition, arguments) => {
                let frame = self.stack.len();
                for argument in arguments {
                    let value = self.value(argument)?;
                    self.stack.push(value);
                }
                return self.call(*definition, frame);
            }
            Expression::Image { origin_and_per, role, optional } => {
                let (from, per) =
                    (self.value(&origin_and_per[0])?, self.value(&origin_and_per[1])?);
                self.image(&from, &per, *role, *optional)
            }
            Expression::Foreign(operation, operands) => {
                operation.apply(&self.values(operands)?).map_err(Fault::new)?
            }
        })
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
        self.spend((self.scratch.len() - start) / 16)?;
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
        let mut results = Vec::new();
        for item in list.items() {
            self.bind(slot, item.clone());
            match (usage, self.value(body)?) {
                (Usage::Select, verdict) => results.extend(verdict.is_true().then_some(item)),
                (_, result) => results.push(result),
            }
        }
        Ok(match usage {
            Usage::Select | Usage::Map => results.into(),
            Usage::SortBy => operations::sorted_by(&list, &results),
            Usage::UniqueBy => operations::unique_by(&list, &results),
        })
    }

    pub fn nodes_of(&mut self, kinds: KindSet) -> Value<'a> {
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
            [] => Some((index as u32, NodeId::end())),
            [Value::Node(node)] => Some((index as u32, node)),
            _ => None,
        };
        if let Some(known) = key.and_then(|key| self.results.get(&key)) {
            self.stack.truncate(frame);
            return Ok(known.clone());
        }
        let definition = &self.program.definitions[index];
        if self.depth >= DEEPEST_CALL {
            return Err(Fault::runaway(format!(
                "`{}` is called over {DEEPEST_CALL} levels deep",
                definition.name
            )));
        }
        self.spend(1)?;
        self.stack.resize(frame + definition.slots, Value::None);
        let outer = std::mem::replace(&mut self.frame, frame);
        self.depth += 1;
        let result = self.formula(&definition.body);
        self.depth -= 1;
        self.frame = outer;
        self.stack.truncate(frame);
        let result = result?;
        self.results.extend(key.map(|key| (key, result.clone())));
        Ok(result)
    }

    fn image(
        &mut self,
        from: &Value<'a>,
        per: &Value<'a>,
        role: Role,
        optional: bool,
    ) -> Value<'a> {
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
