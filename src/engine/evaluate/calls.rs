//! Calls definitions, and keeps the results that would be costly to work out again.

use std::sync::{Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::Evaluator;
use crate::{
    engine::{
        fault::{Fault, Outcome},
        program::{Definition, Expression, Program},
        value::Value,
    },
    graph::{KindSet, NodeId},
    system::threads::{is_stack_low, lock},
};

/// A result that took less fuel than this is cheaper to work out again than to keep.
pub(super) const WORTH_KEEPING: usize = 5;
/// One that took this much repays the lock by which other threads get it.
const WORTH_SHARING: usize = 300;

/// The results of one definition, for up to two nodes.
pub(super) type Results<'a> = FxHashMap<[NodeId; 2], Value<'a>>;

/// By definition, what the threads of one run have worked out for each other.
pub(in crate::engine) struct SharedResults<'a>(Vec<OnceLock<Mutex<Results<'a>>>>);

impl SharedResults<'_> {
    pub fn new(program: &Program) -> Self {
        Self(program.definitions.iter().map(|_| OnceLock::new()).collect())
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn call_on(&mut self, index: usize, argument: Value<'a>) -> Outcome<Value<'a>> {
        self.stack.push(argument);
        self.call(index, self.stack.len() - 1)
    }

    /// The arguments are on the stack, from `frame` on.
    pub(super) fn call(&mut self, index: usize, frame: usize) -> Outcome<Value<'a>> {
        let key = match self.stack[frame..] {
            [] => [NodeId::end(); 2],
            [Value::Node(node)] => [node, NodeId::end()],
            [Value::Node(one), Value::Node(other)] => [one, other],
            _ => return self.work_out(index, frame),
        };
        let shared = || lock(self.shared.0[index].get()?).get(&key).cloned();
        if let Some(known) = self.results[index].get(&key).cloned().or_else(shared) {
            self.stack.truncate(frame);
            return Ok(known);
        }
        let fuel = self.fuel;
        let result = self.work_out(index, frame)?;
        let spent = fuel - self.fuel;
        if spent >= WORTH_KEEPING || key[0] == NodeId::end() {
            self.results[index].insert(key, result.clone());
        }
        if spent >= WORTH_SHARING {
            lock(self.shared.0[index].get_or_init(Mutex::default)).insert(key, result.clone());
        }
        Ok(result)
    }

    #[inline(always)]
    fn work_out(&mut self, index: usize, frame: usize) -> Outcome<Value<'a>> {
        let definition = &self.program.definitions[index];
        if self.depth > 16 && is_stack_low() {
            return Err(Fault::runaway(format!(
                "`{}` is called {} levels deep",
                definition.name, self.depth
            )));
        }
        self.spend(1)?;
        while self.stack.len() < frame + definition.slots {
            self.stack.push(Value::None);
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        self.depth += 1;
        let result = self.formula(&definition.body);
        self.depth -= 1;
        self.frame = outer;
        self.stack.truncate(frame);
        result
    }

    /// Does `work` in a frame of the definition that has these arguments.
    pub fn inside<T>(
        &mut self,
        definition: &Definition,
        arguments: Vec<Value<'a>>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let frame = self.stack.len();
        self.stack.extend(arguments);
        self.stack.resize(frame + definition.slots, Value::None);
        let outer = std::mem::replace(&mut self.frame, frame);
        let result = work(self);
        self.frame = outer;
        self.stack.truncate(frame);
        result
    }

    pub(super) fn find(
        &mut self,
        kinds: KindSet,
        definition: usize,
        value: &'a Expression,
    ) -> Outcome<Value<'a>> {
        if !self.indexes.contains_key(&(kinds, definition)) {
            let mut groups = FxHashMap::<String, Vec<Value>>::default();
            for node in self.nodes_of(kinds).items() {
                let key = self.call_on(definition, node.clone())?;
                if !matches!(key, Value::None) {
                    groups.entry(key.to_text(self.graph)).or_default().push(node);
                }
            }
            self.indexes.insert(
                (kinds, definition),
                groups.into_iter().map(|(key, nodes)| (key, nodes.into())).collect(),
            );
        }
        let (key, start) = (self.value(value)?, self.scratch.len());
        key.write(self.graph, &mut self.scratch);
        let found = self.indexes[&(kinds, definition)].get(&self.scratch[start..]).cloned();
        self.scratch.truncate(start);
        Ok(found.unwrap_or(Value::EMPTY))
    }
}
