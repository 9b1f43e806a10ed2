//! The values of expressions. They borrow from the graph and the program where they can.

use std::{cmp::Ordering, sync::Arc};

use super::{origin::TargetName, terms::Term};
use crate::graph::{self, Graph, NodeId};

/// A rule that makes a longer text is taken to run away.
pub(super) const LONGEST_TEXT: usize = 1 << 26;

// With a tag of a whole word, a value is copied in whole words, which is much the faster way.
#[derive(Debug, Clone, Default)]
#[repr(u64)]
pub(super) enum Value<'a> {
    #[default]
    None,
    Flag(bool),
    Integer(i64),
    Str(&'a str),
    Text(Arc<str>),
    /// Wherever a text is expected, it is its text.
    Term(Arc<Term<'a>>),
    Node(NodeId),
    Nodes(&'a [NodeId]),
    List(Arc<[Value<'a>]>),
    /// Only a name for a target, so evaluating it depends on no other rule.
    Image {
        name: TargetName,
        optional: bool,
    },
    /// A float or a map, which only minijinja looks into.
    Foreign(Arc<minijinja::Value>),
}

impl<'a> Value<'a> {
    pub const EMPTY: Self = Value::Nodes(&[]);

    #[inline]
    pub fn is_true(&self) -> bool {
        match self {
            Value::None => false,
            Value::Flag(flag) => *flag,
            Value::Integer(integer) => *integer != 0,
            Value::Str(text) => !text.is_empty(),
            Value::Text(text) => !text.is_empty(),
            Value::Term(term) => term.width > 0,
            Value::Nodes(_) | Value::List(_) => self.len() > 0,
            Value::Node(_) | Value::Image { .. } => true,
            Value::Foreign(value) => value.is_true(),
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        match self {
            Value::Str(text) => Some(text),
            Value::Text(text) => Some(text),
            Value::Term(term) => Some(term.text()),
            _ => None,
        }
    }

    pub fn as_node(&self) -> Option<NodeId> {
        match self {
            Value::Node(node) => Some(*node),
            _ => None,
        }
    }

    pub fn is_term(&self) -> bool {
        matches!(self, Value::Term(_))
    }

    pub fn is_list(&self) -> bool {
        matches!(self, Value::Nodes(_) | Value::List(_))
    }

    /// Wherever a list is expected, none is the empty one and any other value is a list of one.
    pub fn len(&self) -> usize {
        match self {
            Value::None => 0,
            Value::Nodes(nodes) => nodes.len(),
            Value::List(items) => items.len(),
            _ => 1,
        }
    }

    #[inline]
    pub fn item(&self, index: usize) -> Value<'a> {
        match self {
            Value::Nodes(nodes) => nodes.get(index).map_or(Value::None, |&node| Value::Node(node)),
            Value::List(items) => items.get(index).cloned().unwrap_or_default(),
            _ if index == 0 => self.clone(),
            _ => Value::None,
        }
    }

    pub fn items(&self) -> impl Iterator<Item = Value<'a>> {
        (0..self.len()).map(|index| self.item(index))
    }

    /// Appends the items, and those of lists within, leaving out none.
    pub fn flatten_into(&self, all: &mut Vec<Value<'a>>) {
        for item in self.items() {
            match item {
                Value::None => {}
                Value::Nodes(_) | Value::List(_) => item.flatten_into(all),
                _ => all.push(item),
            }
        }
    }

    /// Appends the value as text: none is nothing, and a node is its id.
    pub fn write(&self, graph: &Graph, text: &mut String) {
        match self {
            Value::None | Value::Image { .. } => {}
            Value::Flag(flag) => text.push_str(if *flag { "true" } else { "false" }),
            Value::Integer(integer) => text.push_str(itoa::Buffer::new().format(*integer)),
            Value::Str(part) => text.push_str(part),
            Value::Text(part) => text.push_str(part),
            Value::Term(term) => text.push_str(term.text()),
            Value::Node(node) => text.push_str(graph.id(*node)),
            Value::Foreign(value) => text.push_str(&value.to_string()),
            Value::Nodes(_) | Value::List(_) => self.join(graph, "-", text),
        }
    }

    pub fn join(&self, graph: &Graph, separator: &str, text: &mut String) {
        for (index, item) in self.items().enumerate() {
            text.push_str(if index > 0 { separator } else { "" });
            item.write(graph, text);
        }
    }

    pub fn to_text(&self, graph: &Graph) -> String {
        let mut text = String::new();
        self.write(graph, &mut text);
        text
    }

    /// What sort of value this is, for messages.
    pub fn sort(&self) -> &'static str {
        match self {
            Value::None => "none",
            Value::Flag(_) => "a flag",
            Value::Integer(_) => "an integer",
            Value::Str(_) | Value::Text(_) => "text",
            Value::Term(_) => "a term",
            Value::Node(_) => "a source node",
            Value::Nodes(_) | Value::List(_) => "a list",
            Value::Image { .. } => "an image",
            Value::Foreign(_) => "a fraction or a map",
        }
    }

    #[inline]
    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Value::Term(term), _) => term.reads_as(other),
            (_, Value::Term(term)) => term.reads_as(self),
            (Value::Str(_) | Value::Text(_), _) => self.as_str() == other.as_str(),
            (Value::Node(a), Value::Node(b)) => a == b,
            (Value::Node(_), _) | (_, Value::Node(_)) => false,
            (Value::None, one) | (one, Value::None) => matches!(one, Value::None),
            _ => self.compare(other).is_eq(),
        }
    }

    /// A total order: none, flags, integers, texts, nodes in document order, lists.
    pub fn compare(&self, other: &Self) -> Ordering {
        let rank = |value: &Self| match value {
            Value::None => 0,
            Value::Flag(_) => 1,
            Value::Integer(_) => 2,
            Value::Str(_) | Value::Text(_) | Value::Term(_) => 3,
            Value::Node(_) => 4,
            Value::Nodes(_) | Value::List(_) => 5,
            Value::Image { .. } => 6,
            Value::Foreign(_) => 7,
        };
        match (self, other) {
            (Value::Node(a), Value::Node(b)) => a.cmp(b),
            (Value::Flag(a), Value::Flag(b)) => a.cmp(b),
            (Value::Integer(a), Value::Integer(b)) => a.cmp(b),
            (Value::Foreign(a), Value::Foreign(b)) => a.cmp(b),
            (Value::Foreign(a), Value::Integer(b)) => (**a).cmp(&(*b).into()),
            (Value::Integer(_), Value::Foreign(_)) => other.compare(self).reverse(),
            (Value::Image { name: a, .. }, Value::Image { name: b, .. }) => a.cmp(b),
            _ if self.is_list() && other.is_list() => (self.items().zip(other.items()))
                .map(|(a, b)| a.compare(&b))
                .find(|order| order.is_ne())
                .unwrap_or(self.len().cmp(&other.len())),
            _ => rank(self).cmp(&rank(other)).then_with(|| self.as_str().cmp(&other.as_str())),
        }
    }
}

impl<'a> From<graph::Value<'a>> for Value<'a> {
    #[inline(always)]
    fn from(value: graph::Value<'a>) -> Self {
        match value {
            graph::Value::None => Value::None,
            graph::Value::Flag(flag) => Value::Flag(flag),
            graph::Value::Integer(integer) => Value::Integer(integer),
            graph::Value::Text(text) => Value::Str(text),
            graph::Value::Node(node) => Value::Node(node),
            graph::Value::Nodes(nodes) => Value::Nodes(nodes),
        }
    }
}

impl<'a> FromIterator<Value<'a>> for Value<'a> {
    fn from_iter<I: IntoIterator<Item = Value<'a>>>(items: I) -> Self {
        let items = items.into_iter();
        match items.size_hint() {
            (1.., _) => Value::List(items.collect()),
            _ => Vec::from_iter(items).into(),
        }
    }
}

impl<'a> From<Vec<Value<'a>>> for Value<'a> {
    fn from(items: Vec<Value<'a>>) -> Self {
        if items.is_empty() { Value::EMPTY } else { Value::List(items.into()) }
    }
}
