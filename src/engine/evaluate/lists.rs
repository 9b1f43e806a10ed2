//! The expressions that go through a list. Each stops as soon as its answer is known.

use rustc_hash::FxHashSet;

use super::{
    Evaluator,
    long_lists::{is_long, reads_only},
};
use crate::{
    engine::{
        fault::{Fault, Outcome},
        operations,
        program::{Expression, Slot, Usage},
        value::Value,
    },
    graph::{FieldId, KindSet},
};

impl<'a> Evaluator<'a> {
    /// Takes the values from `start` on off the stack.
    pub(super) fn list_from(&mut self, start: usize) -> Value<'a> {
        match start == self.stack.len() {
            true => Value::EMPTY,
            false => Value::List(self.stack.drain(start..).collect()),
        }
    }

    pub(super) fn field_of_each(
        &mut self,
        nodes: &Value<'a>,
        field: FieldId,
    ) -> Outcome<Value<'a>> {
        if matches!(nodes, Value::None) {
            return Ok(Value::None);
        }
        let start = self.stack.len();
        for item in nodes.items().filter(|item| !matches!(item, Value::None)) {
            if let Value::Term(term) = &item {
                term.field_like(field).flatten_into(&mut self.stack);
                continue;
            }
            let node = item
                .as_node()
                .ok_or_else(|| Fault::new(format!("{} has no fields", item.sort())))?;
            let value = self.graph.get(node, field).map_or(Value::None, Value::from);
            value.flatten_into(&mut self.stack);
        }
        self.spend(self.stack.len() - start)?;
        Ok(self.list_from(start))
    }

    pub(super) fn is_among(
        &mut self,
        sought: &'a Expression,
        items: &'a [Expression],
    ) -> Outcome<bool> {
        let sought = self.value(sought)?;
        for item in items {
            if self.value(item)?.equals(&sought) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn first_selected(
        &mut self,
        slot: Slot,
        [list, condition]: &'a [Expression; 2],
    ) -> Outcome<Option<Value<'a>>> {
        for item in self.value(list)?.items() {
            self.spend(1)?;
            self.bind(slot, item.clone());
            if self.is_true(condition)? {
                return Ok(Some(item));
            }
        }
        Ok(None)
    }

    pub(super) fn each(
        &mut self,
        usage: Usage,
        slot: Slot,
        [list, body]: &'a [Expression; 2],
    ) -> Outcome<Value<'a>> {
        let list = self.value(list)?;
        if !is_long(&list) || !reads_only(slot, body) {
            return self.through(usage, slot, list, body);
        }
        if let Some(known) = self.long_lists.result(&list, body) {
            return Ok(known);
        }
        let result = self.through(usage, slot, list.clone(), body)?;
        self.long_lists.keep(list, body, result.clone());
        Ok(result)
    }

    fn through(
        &mut self,
        usage: Usage,
        slot: Slot,
        list: Value<'a>,
        body: &'a Expression,
    ) -> Outcome<Value<'a>> {
        self.spend(list.len())?;
        let start = self.stack.len();
        for item in list.items() {
            self.bind(slot, item.clone());
            let result = match usage {
                Usage::Select if self.is_true(body)? => item,
                Usage::Select => continue,
                _ => self.value(body)?,
            };
            self.stack.push(result);
        }
        let results = &self.stack[start..];
        let whole = match usage {
            Usage::Select if results.len() == list.len() && list.is_list() => list,
            Usage::Select | Usage::Map => return Ok(self.list_from(start)),
            Usage::SortBy { is_reversed } => operations::sorted_by(&list, results, is_reversed),
            Usage::UniqueBy => operations::unique_by(&list, results),
        };
        self.stack.truncate(start);
        Ok(whole)
    }

    /// From the last item to the first, so that the first is outermost in what is built.
    pub(super) fn fold(
        &mut self,
        slot: Slot,
        [list, start, step]: &'a [Expression; 3],
    ) -> Outcome<Value<'a>> {
        let (list, mut result) = (self.value(list)?, self.value(start)?);
        self.spend(list.len())?;
        for at in (0..list.len()).rev() {
            self.bind(slot, list.item(at));
            self.bind(slot + 1, result);
            result = self.value(step)?;
        }
        Ok(result)
    }

    pub(super) fn batches(
        &mut self,
        slot: Slot,
        [list, needs, most]: &'a [Expression; 3],
    ) -> Outcome<Value<'a>> {
        let Value::Integer(most) = self.value(most)? else {
            return Err(Fault::new("`most` must be an integer"));
        };
        let (mut batches, mut needed) = (Vec::<Vec<_>>::new(), Vec::<FxHashSet<_>>::new());
        for item in self.value(list)?.items() {
            self.bind(slot, item.clone());
            let nodes =
                |list: Value| FxHashSet::from_iter(list.items().filter_map(|it| it.as_node()));
            let own = Vec::from_iter(self.value(needs)?.items().map(nodes));
            self.spend(1 + own.iter().map(FxHashSet::len).sum::<usize>())?;
            needed.iter_mut().zip(&own).for_each(|(all, own)| all.extend(own));
            match batches.last_mut().filter(|_| needed.iter().all(|it| it.len() as i64 <= most)) {
                Some(batch) => batch.push(item),
                None => {
                    needed = own;
                    batches.push(vec![item]);
                }
            }
        }
        Ok(batches.into_iter().map(Value::from).collect())
    }

    pub(super) fn nodes_of(&mut self, kinds: KindSet) -> Value<'a> {
        self.nodes
            .entry(kinds)
            .or_insert_with(|| self.graph.nodes_of(kinds).map(Value::Node).collect())
            .clone()
    }

    /// The nodes that a definition leads to when it is applied once or more, nearest first.
    pub(super) fn closure(&mut self, start: &'a Expression, step: usize) -> Outcome<Value<'a>> {
        let mut queue = Vec::from_iter(self.value(start)?.items().filter_map(|it| it.as_node()));
        let (starts, mut next, mut seen) = (queue.len(), 0, FxHashSet::default());
        while let Some(&node) = queue.get(next) {
            let reached = self.call_on(step, Value::Node(node))?;
            self.spend(reached.len())?;
            let nodes = reached.items().filter_map(|item| item.as_node());
            queue.extend(nodes.filter(|&node| seen.insert(node)));
            next += 1;
        }
        Ok(queue[starts..].iter().copied().map(Value::Node).collect())
    }
}
