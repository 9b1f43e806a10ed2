//! The operators and filters that work on nodes and lists, or that nearly every rule uses.

use minijinja::value::ValueKind;

use super::{
    fault::{Fault, Outcome},
    foreign,
    program::{Function, Operator},
    terms,
    value::Value,
};
use crate::graph::Graph;

#[inline]
pub(super) fn binary<'a>(
    operator: Operator,
    left: Value<'a>,
    right: Value<'a>,
    graph: &Graph,
) -> Outcome<Value<'a>> {
    let unsuited =
        |verb: &str| Fault::new(format!("cannot {verb} {} and {}", left.sort(), right.sort()));
    let in_range = |result: Option<i64>| {
        result.map(Value::Integer).ok_or_else(|| Fault::new("the integer is too large"))
    };
    Ok(match (operator, &left, &right) {
        (Operator::Equal, ..) => Value::Flag(left.equals(&right)),
        (Operator::Less, Value::None, _) | (Operator::Less, _, Value::None) => {
            return Err(unsuited("compare"));
        }
        (Operator::Less, ..) => Value::Flag(left.compare(&right).is_lt()),
        (Operator::In, _, Value::Foreign(map)) => {
            Value::Flag(foreign::lookup(map, &left, graph).is_some())
        }
        (Operator::In, ..) => Value::Flag(match (left.as_str(), right.as_str()) {
            (Some(part), Some(whole)) => whole.contains(part),
            _ => right.items().any(|item| item.equals(&left)),
        }),
        (Operator::Plus, Value::Integer(a), Value::Integer(b)) => in_range(a.checked_add(*b))?,
        (Operator::Plus, ..) if left.is_list() && right.len() == 0 => left,
        (Operator::Plus, ..) if left.is_list() || right.is_list() => {
            left.items().chain(right.items()).collect()
        }
        (Operator::Plus | Operator::Minus, Value::Foreign(_), _)
        | (Operator::Plus | Operator::Minus, _, Value::Foreign(_)) => {
            foreign::add(&[left, right], operator == Operator::Minus, graph).map_err(Fault::new)?
        }
        (Operator::Plus, ..) if left.is_term() || right.is_term() => {
            terms::joined(vec![left, right], graph)?
        }
        (Operator::Plus, ..) => match (left.as_str(), right.as_str()) {
            (Some(a), Some(b)) => Value::Text([a, b].concat().into()),
            _ => return Err(unsuited("add")),
        },
        (Operator::Minus, Value::Integer(a), Value::Integer(b)) => in_range(a.checked_sub(*b))?,
        (Operator::Minus, ..) => return Err(unsuited("subtract")),
        (Operator::Join, ..) if left.items().any(|item| item.is_term()) => {
            let parts = left.items().flat_map(|item| [right.clone(), item]);
            terms::joined(parts.skip(1).collect(), graph)?
        }
        (Operator::Join, ..) => {
            let mut text = String::new();
            left.join(graph, right.as_str().unwrap_or_default(), &mut text);
            Value::Text(text.into())
        }
        (Operator::Item, Value::Foreign(map), _) => {
            foreign::lookup(map, &right, graph).unwrap_or_default()
        }
        (Operator::HasItem, Value::Foreign(_), _) => binary(Operator::In, right, left, graph)?,
        (Operator::HasItem, _, &Value::Integer(index)) => {
            Value::Flag((-(length(&left) as i64)..length(&left) as i64).contains(&index))
        }
        (Operator::HasItem, ..) => Value::Flag(false),
        (Operator::Item, _, &Value::Integer(index)) => {
            match (
                usize::try_from(if index < 0 { index + length(&left) as i64 } else { index }),
                left.as_str(),
            ) {
                (Ok(at), Some(text)) => text
                    .chars()
                    .nth(at)
                    .map_or(Value::None, |one| Value::Text(one.to_string().into())),
                (Ok(at), None) => left.item(at),
                _ => Value::None,
            }
        }
        (Operator::Item, ..) => return Err(unsuited("index with")),
        (Operator::Default, Value::None, _) => right,
        (Operator::Default, ..) => left,
        (Operator::Position, ..) => left
            .items()
            .position(|item| item.equals(&right))
            .map_or(Value::None, |at| Value::Integer(at as i64 + 1)),
    })
}

pub(super) fn unary<'a>(
    function: Function,
    value: Value<'a>,
    graph: &'a Graph,
) -> Outcome<Value<'a>> {
    Ok(match (function, &value) {
        (Function::Length, _) => Value::Integer(length(&value) as i64),
        (Function::First, Value::Nodes(_) | Value::List(_)) => value.item(0),
        (Function::First, _) => binary(Operator::Item, value, Value::Integer(0), graph)?,
        (Function::Last, _) => binary(Operator::Item, value, Value::Integer(-1), graph)?,
        (Function::Unique, _) if value.is_list() && value.len() < 2 => value,
        (Function::Unique, Value::List(items)) => unique_by(&value, items),
        (Function::Unique, _) => unique_by(&value, &value.items().collect::<Vec<_>>()),
        (Function::Flatten, Value::Nodes(_)) => value,
        (Function::Flatten, _) => {
            let mut all = Vec::new();
            value.flatten_into(&mut all);
            all.into()
        }
        (Function::FoldCase, Value::Str(_) | Value::Text(_) | Value::Term(_)) => {
            unary(Function::Lower, value, graph)?
        }
        (Function::FoldCase, _) => value,
        (Function::IsMap, Value::Foreign(it)) => Value::Flag(it.kind() == ValueKind::Map),
        (Function::IsMap, _) => Value::Flag(false),
        (_, Value::None) => Value::None,
        (_, Value::Nodes(_) | Value::List(_)) => {
            value.items().map(|item| unary(function, item, graph)).collect::<Outcome<_>>()?
        }
        (Function::Id, Value::Node(node)) => Value::Str(graph.id(*node)),
        (Function::Kind, Value::Node(node)) => Value::Str(&graph.kind(*node).name),
        (Function::File | Function::Line, Value::Node(node)) => {
            match graph.sources.location(graph.span(*node)) {
                Some(place) if function == Function::File => Value::Text(place.file.into()),
                place => place.map_or(Value::None, |place| Value::Integer(place.line as i64)),
            }
        }
        (Function::Id | Function::Kind | Function::File | Function::Line, _) => {
            return Err(Fault::new(format!("{} has no fields", value.sort())));
        }
        (Function::Lower | Function::Upper | Function::Capitalize, _) => {
            let text = value
                .as_str()
                .ok_or_else(|| Fault::new(format!("{} has no letter case", value.sort())))?;
            let changed = match function {
                Function::Lower
                    if text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) =>
                {
                    return Ok(value);
                }
                Function::Lower => text.to_lowercase(),
                Function::Upper => text.to_uppercase(),
                _ if text.is_ascii() => {
                    let mut changed = text.to_ascii_lowercase();
                    changed[..text.len().min(1)].make_ascii_uppercase();
                    changed
                }
                _ => {
                    let (first, rest) = text.split_at(text.ceil_char_boundary(1));
                    first.to_uppercase() + &rest.to_lowercase()
                }
            };
            terms::keeping_failure(Value::Text(changed.into()), &[value], graph)?
        }
    })
}

/// `whole[start:stop:step]`. A stretch of a list or a text keeps what it borrows.
pub(super) fn slice<'a>(operands: &[Value<'a>], graph: &Graph) -> Outcome<Value<'a>> {
    let (whole, length) = (&operands[0], length(&operands[0]));
    let place = |limit: &Value, otherwise| match *limit {
        Value::None => Some(otherwise),
        Value::Integer(at @ 0..) => Some(length.min(at as usize)),
        Value::Integer(at) => Some(length.saturating_sub(at.unsigned_abs() as usize)),
        _ => None,
    };
    let range = match (place(&operands[1], 0), place(&operands[2], length), &operands[3]) {
        (Some(start), Some(stop), Value::None) => start..stop.max(start),
        _ => return foreign::slice(operands, graph).map_err(Fault::new),
    };
    Ok(match whole {
        Value::Nodes(nodes) => Value::Nodes(&nodes[range]),
        Value::List(items) => items[range].iter().cloned().collect(),
        Value::Str(text) if text.len() == length => Value::Str(&text[range]),
        Value::Text(text) if text.len() == length => Value::Text(text[range].into()),
        _ => {
            let part = foreign::slice(operands, graph).map_err(Fault::new)?;
            terms::keeping_failure(part, operands, graph)?
        }
    })
}

fn length(value: &Value) -> usize {
    match (value, value.as_str()) {
        (_, Some(text)) => text.chars().count(),
        (Value::Foreign(map), _) => map.len().unwrap_or(1),
        _ => value.len(),
    }
}

fn positions_by(keys: &[Value], is_reversed: bool) -> Vec<usize> {
    let mut positions: Vec<_> = (0..keys.len()).collect();
    positions.sort_by(|&a, &b| {
        if is_reversed { keys[b].compare(&keys[a]) } else { keys[a].compare(&keys[b]) }
    });
    positions
}

pub(super) fn sorted_by<'a>(list: &Value<'a>, keys: &[Value], is_reversed: bool) -> Value<'a> {
    positions_by(keys, is_reversed).into_iter().map(|at| list.item(at)).collect()
}

/// The first item of each key, in the order of the list.
pub(super) fn unique_by<'a>(list: &Value<'a>, keys: &[Value]) -> Value<'a> {
    const FEW: usize = 8;
    let is_new = |at: usize| !keys[..at].iter().any(|earlier| earlier.equals(&keys[at]));
    if list.is_list() && keys.len() <= FEW && (1..keys.len()).all(is_new) {
        return list.clone();
    }
    let mut positions = positions_by(keys, false);
    positions.dedup_by(|a, b| keys[*a].compare(&keys[*b]).is_eq());
    positions.sort_unstable();
    positions.into_iter().map(|at| list.item(at)).collect()
}
