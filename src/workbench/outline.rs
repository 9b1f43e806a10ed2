//! One node as one line of text: `Kind id: field=value …`, without the fields that are defaults.

use crate::graph::{Graph, NodeId, Value};

pub(super) fn line(graph: &Graph, node: NodeId) -> String {
    let fields = graph.settings(node).map(|(name, value)| match value {
        Value::Flag(true) => format!(" {name}"),
        _ => format!(" {name}={}", spell(graph, value)),
    });
    format!("{} {}:{}", graph.kind(node).name, graph.id(node), fields.collect::<String>())
}

/// Text is quoted; a node is its id.
pub(super) fn spell(graph: &Graph, value: Value) -> String {
    match value {
        Value::None => "none".into(),
        Value::Flag(flag) => flag.to_string(),
        Value::Integer(integer) => integer.to_string(),
        Value::Text(text) => serde_json::Value::from(text).to_string(),
        Value::Node(node) => graph.id(node).into(),
        Value::Nodes(nodes) => {
            format!("[{}]", nodes.iter().map(|&node| graph.id(node)).collect::<Vec<_>>().join(", "))
        }
    }
}
