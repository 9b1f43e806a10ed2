//! Whatever in an expression does not touch the graph's structure is left to minijinja, so that
//! rules have all the filters, tests and operators that templates have.

use std::{
    cmp::Ordering,
    fmt,
    sync::{Arc, LazyLock},
};

use compact_str::CompactString;
use minijinja::{
    Environment, ErrorKind, Expression,
    value::{DynObject, Object, ObjectRepr, ValueKind},
};

use super::value::Value;
use crate::{
    data::jinja,
    graph::{Graph, NodeId},
};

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

/// One operation on some operands.
pub(super) enum Foreign {
    /// By its name. The subject is the first operand.
    Filter(String),
    Test(String),
    /// Of keys and values in turn.
    Map,
    /// Any other, written over the operands `a[0]`, `a[1]` and so on.
    Written(Expression<'static, 'static>),
}

#[derive(Debug)]
struct OpaqueNode(NodeId, CompactString);

/// As in a template, a node is true, is its id as text, and sorts in document order.
impl Object for OpaqueNode {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }

    fn custom_cmp(self: &Arc<Self>, other: &DynObject) -> Option<Ordering> {
        Some(self.0.cmp(&other.downcast_ref::<Self>()?.0))
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.1)
    }
}

impl Foreign {
    pub fn written(source: String) -> Result<Self, String> {
        let compiled = ENVIRONMENT.compile_expression_owned(source);
        compiled.map(Self::Written).map_err(|error| jinja::reason(&error))
    }

    pub fn apply<'a>(&self, operands: &[Value], graph: &Graph) -> Result<Value<'a>, String> {
        let operands: Vec<_> = operands.iter().map(|operand| export(operand, graph)).collect();
        let result = match self {
            Self::Filter(name) => ENVIRONMENT.empty_state().apply_filter(name, &operands),
            Self::Test(name) => {
                ENVIRONMENT.empty_state().perform_test(name, &operands).map(Into::into)
            }
            Self::Map => {
                let pairs = operands.chunks(2).map(|pair| (pair[0].clone(), pair[1].clone()));
                Ok(minijinja::Value::from_pairs(pairs))
            }
            Self::Written(written) => written.eval(minijinja::Value::from_pairs([("a", operands)])),
        };
        result.map(import).map_err(|error| jinja::reason(&error))
    }
}

fn export(value: &Value, graph: &Graph) -> minijinja::Value {
    match value {
        Value::None | Value::Image { .. } => ().into(),
        Value::Flag(flag) => (*flag).into(),
        Value::Integer(integer) => (*integer).into(),
        Value::Str(_) | Value::Text(_) | Value::Term(_) => value.as_str().into(),
        Value::Node(node) => {
            minijinja::Value::from_object(OpaqueNode(*node, graph.id(*node).into()))
        }
        Value::Nodes(_) | Value::List(_) => {
            value.items().map(|item| export(&item, graph)).collect::<Vec<_>>().into()
        }
        Value::Foreign(value) => (**value).clone(),
    }
}

fn import<'a>(value: minijinja::Value) -> Value<'a> {
    if let Some(OpaqueNode(node, _)) = value.downcast_object_ref() {
        return Value::Node(*node);
    }
    match value.kind() {
        ValueKind::Undefined | ValueKind::None => Value::None,
        ValueKind::Bool => Value::Flag(value.is_true()),
        ValueKind::Number if let Some(integer) = value.as_i64() => Value::Integer(integer),
        ValueKind::String => Value::Text(value.as_str().unwrap_or_default().into()),
        ValueKind::Seq | ValueKind::Iterable => {
            value.try_iter().into_iter().flatten().map(import).collect()
        }
        _ => Value::Foreign(Arc::new(value)),
    }
}

/// `map[key]`, if it has that key.
pub(super) fn lookup<'a>(map: &minijinja::Value, key: &Value, graph: &Graph) -> Option<Value<'a>> {
    map.get_item(&export(key, graph)).ok().filter(|value| !value.is_undefined()).map(import)
}

/// `a + b` or `a - b`, where one is a fraction.
pub(super) fn add<'a>(
    operands: &[Value],
    is_minus: bool,
    graph: &Graph,
) -> Result<Value<'a>, String> {
    static OPERATIONS: LazyLock<[Result<Foreign, String>; 2]> = LazyLock::new(|| {
        ["a[0] + a[1]", "a[0] - a[1]"].map(|source| Foreign::written(source.into()))
    });
    OPERATIONS[usize::from(is_minus)].as_ref()?.apply(operands, graph)
}

/// `a[b:c:d]`
pub(super) fn slice<'a>(operands: &[Value], graph: &Graph) -> Result<Value<'a>, String> {
    static SLICE: LazyLock<Result<Foreign, String>> =
        LazyLock::new(|| Foreign::written("a[0][a[1]:a[2]:a[3]]".into()));
    SLICE.as_ref()?.apply(operands, graph)
}
