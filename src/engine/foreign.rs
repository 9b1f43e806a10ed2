//! Whatever in an expression does not touch the graph's structure is left to minijinja, so that
//! rules have all the filters, tests and operators that templates have.

use std::sync::{Arc, LazyLock};

use minijinja::{
    Environment, ErrorKind, Expression,
    value::{Object, ValueKind},
};

use super::value::Value;
use crate::{data::jinja, graph::NodeId};

static ENVIRONMENT: LazyLock<Environment> = LazyLock::new(|| {
    const FUEL_PER_OPERATION: u64 = 10_000_000;
    let mut environment = jinja::environment();
    environment.set_fuel(Some(FUEL_PER_OPERATION));
    environment
});

pub(super) fn has_filter(name: &str) -> bool {
    !ENVIRONMENT
        .empty_state()
        .apply_filter(name, &[])
        .is_err_and(|error| error.kind() == ErrorKind::UnknownFilter)
}

pub(super) fn has_test(name: &str) -> bool {
    !ENVIRONMENT
        .empty_state()
        .perform_test(name, &[])
        .is_err_and(|error| error.kind() == ErrorKind::UnknownTest)
}

pub(super) fn has_function(name: &str) -> bool {
    ENVIRONMENT.globals().any(|(global, _)| global == name)
}

/// One operation, written over the operands `a[0]`, `a[1]` and so on.
pub(super) struct Foreign(Expression<'static, 'static>);

#[derive(Debug)]
struct OpaqueNode(NodeId);

impl Object for OpaqueNode {}

impl Foreign {
    pub fn new(source: String) -> Result<Self, String> {
        ENVIRONMENT
            .compile_expression_owned(source)
            .map(Self)
            .map_err(|error| jinja::reason(&error))
    }

    pub fn apply<'a>(&self, operands: &[Value]) -> Result<Value<'a>, String> {
        let operands: Vec<_> = operands.iter().map(export).collect();
        let context = minijinja::Value::from_pairs([("a", operands)]);
        self.0.eval(context).map(import).map_err(|error| jinja::reason(&error))
    }
}

fn export(value: &Value) -> minijinja::Value {
    match value {
        Value::None | Value::Image { .. } => ().into(),
        Value::Flag(flag) => (*flag).into(),
        Value::Integer(integer) => (*integer).into(),
        Value::Str(_) | Value::Text(_) => value.as_str().into(),
        Value::Node(node) => minijinja::Value::from_object(OpaqueNode(*node)),
        Value::Nodes(_) | Value::List(_) => {
            value.items().map(|item| export(&item)).collect::<Vec<_>>().into()
        }
        Value::Foreign(value) => (**value).clone(),
    }
}

fn import<'a>(value: minijinja::Value) -> Value<'a> {
    if let Some(OpaqueNode(node)) = value.downcast_object_ref() {
        return Value::Node(*node);
    }
    match (value.kind(), value.as_i64()) {
        (ValueKind::Undefined | ValueKind::None, _) => Value::None,
        (ValueKind::Bool, _) => Value::Flag(value.is_true()),
        (ValueKind::Number, Some(integer)) => Value::Integer(integer),
        (ValueKind::String, _) => Value::Text(value.as_str().unwrap_or_default().into()),
        (ValueKind::Seq | ValueKind::Iterable, _) => {
            value.try_iter().into_iter().flatten().map(import).collect()
        }
        _ => Value::Foreign(Arc::new(value)),
    }
}

/// `map[key]`, or none.
pub(super) fn lookup<'a>(map: &minijinja::Value, key: &Value) -> Value<'a> {
    map.get_item(&export(key)).map(import).unwrap_or_default()
}
