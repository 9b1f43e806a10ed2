//! A rule that goes through one long list for each of its members would take quadratic time. So what
//! was worked out for the last few long lists is kept, under their addresses.

use std::{collections::VecDeque, ptr};

use rustc_hash::FxHashMap;

use crate::{
    engine::{
        program::{Expression, Operator, Slot},
        value::Value,
    },
    graph::NodeId,
};

const LONG: usize = 64;
const KEPT: usize = 8;

#[derive(Default)]
pub(super) struct Recent<'a> {
    /// Each holds its list, so that no other can get that address.
    results: VecDeque<(Value<'a>, &'a Expression, Value<'a>)>,
    /// The place of each node, from the second search on.
    searched: VecDeque<(Value<'a>, Option<FxHashMap<NodeId, usize>>)>,
}

pub(super) fn is_long(value: &Value) -> bool {
    value.is_list() && value.len() >= LONG
}

fn is_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Nodes(one), Value::Nodes(other)) => ptr::eq(*one, *other),
        (Value::List(one), Value::List(other)) => ptr::eq(&**one, &**other),
        _ => false,
    }
}

/// Whether it surely depends on no variable but the one in `slot`.
pub(super) fn reads_only(slot: Slot, expression: &Expression) -> bool {
    match expression {
        Expression::Variable(own) => *own == slot,
        Expression::Field(of, _) | Expression::Is(of, _) | Expression::Not(of) => {
            reads_only(slot, of)
        }
        Expression::Call(_, arguments) => arguments.iter().all(|it| reads_only(slot, it)),
        _ => false,
    }
}

impl<'a> Recent<'a> {
    pub fn result(&self, list: &Value, body: &Expression) -> Option<Value<'a>> {
        let found = self.results.iter().find(|it| is_same(&it.0, list) && ptr::eq(it.1, body));
        found.map(|(.., result)| result.clone())
    }

    pub fn keep(&mut self, list: Value<'a>, body: &'a Expression, result: Value<'a>) {
        self.results.truncate(KEPT - 1);
        self.results.push_front((list, body, result));
    }

    /// The value of `node in list` or `list | position(node)`, if that list has been searched lately.
    #[inline]
    pub fn search(
        &mut self,
        operator: Operator,
        left: &Value<'a>,
        right: &Value<'a>,
    ) -> Option<Value<'a>> {
        let (list, node) = match operator {
            Operator::In if is_long(right) => (right, left.as_node()?),
            Operator::Position if is_long(left) => (left, right.as_node()?),
            _ => return None,
        };
        let Some((_, places)) = self.searched.iter_mut().find(|it| is_same(&it.0, list)) else {
            self.searched.truncate(KEPT - 1);
            self.searched.push_front((list.clone(), None));
            return None;
        };
        let index = || {
            (0..list.len()).rev().filter_map(|at| Some((list.item(at).as_node()?, at))).collect()
        };
        let place = places.get_or_insert_with(index).get(&node);
        Some(match operator {
            Operator::In => Value::Flag(place.is_some()),
            _ => place.map_or(Value::None, |&at| Value::Integer(at as i64 + 1)),
        })
    }
}
