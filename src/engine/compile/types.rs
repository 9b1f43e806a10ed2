//! What is known of a value at load: enough to catch a misspelt field, value or role.

use crate::{
    engine::origin::Role,
    graph::{Edge, Field, FieldId, KindSet, Metamodel, Shape},
};

/// A list has the type of its items, and none fits every type.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Type {
    Unknown,
    Nothing,
    Flag,
    Integer,
    /// With the values that it can have, if they are few.
    Text(Vec<String>),
    /// With the definitions that may have made it.
    Term(Vec<usize>),
    Node(KindSet),
    /// Of a node of these kinds, or of a text if there are none.
    Image(Vec<(KindSet, Role)>),
}

impl Type {
    pub const TEXT: Type = Type::Text(Vec::new());

    pub fn of_field(field: &Field, metamodel: &Metamodel) -> Type {
        match field.shape {
            Shape::Flag { .. } => Type::Flag,
            Shape::Integer => Type::Integer,
            Shape::Text { values, .. } => Type::Text(values.to_vec()),
            Shape::Edge(Edge { to, .. }) => Type::Node(metamodel.kind(to).family),
        }
    }

    /// The type of a field of any of `kinds`, if one of them has it.
    pub fn of_field_in(kinds: KindSet, id: FieldId, metamodel: &Metamodel) -> Option<Type> {
        let mut fields: Vec<_> =
            metamodel.kinds_in(kinds).filter_map(|kind| Some(kind.field(id)?.1)).collect();
        fields.dedup_by_key(|field| field.declared_by);
        fields.into_iter().map(|field| Type::of_field(field, metamodel)).reduce(Type::or)
    }

    pub fn or(self, other: Type) -> Type {
        match (self, other) {
            (Type::Nothing, one) | (one, Type::Nothing) => one,
            (Type::Node(a), Type::Node(b)) => Type::Node(a.or(b)),
            (Type::Term(mut a), Type::Term(b)) => {
                a.extend(b);
                a.sort_unstable();
                a.dedup();
                Type::Term(a)
            }
            (Type::Image(a), Type::Image(b)) => Type::Image([a, b].concat()),
            (Type::Text(a), Type::Text(b)) if a.is_empty() || b.is_empty() => Type::TEXT,
            (Type::Text(a), Type::Text(b)) => Type::Text([a, b].concat()),
            (a, b) if a == b => a,
            _ => Type::Unknown,
        }
    }

    /// The kinds that a node of this type can have; none if it is no node.
    pub fn kinds(&self) -> KindSet {
        match self {
            Type::Node(kinds) => *kinds,
            Type::Unknown | Type::Nothing => KindSet::ALL,
            _ => KindSet::default(),
        }
    }

    pub fn sort(&self) -> &'static str {
        match self {
            Type::Unknown | Type::Nothing => "none",
            Type::Flag => "a flag",
            Type::Integer => "an integer",
            Type::Text(_) => "text",
            Type::Term(_) => "a term",
            Type::Node(_) => "a source node",
            Type::Image(_) => "an image",
        }
    }
}

/// The most general of `kinds`, in words.
pub(super) fn describe_kinds(kinds: KindSet, metamodel: &Metamodel) -> String {
    let is_top = |parents: &[String]| {
        !parents.iter().filter_map(|name| metamodel.kind_id(name)).any(|id| kinds.contains(id))
    };
    let tops: Vec<_> = metamodel
        .kinds_in(kinds)
        .filter(|kind| is_top(&kind.parents))
        .map(|kind| &*kind.name)
        .collect();
    if kinds == KindSet::ALL { "any kind".into() } else { tops.join(" or ") }
}
