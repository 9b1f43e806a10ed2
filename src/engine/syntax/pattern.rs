//! The patterns of a `match`, as they are written.

use std::fmt;

use serde::{
    Deserialize, Deserializer,
    de::{self, EnumAccess, SeqAccess, VariantAccess},
};

use super::formula::Formula;
use crate::data::Text;

pub(in crate::engine) enum Pattern {
    Node { variable: Text, kind: Text },
    Wanted { variable: Text, kind: Text },
    Edge { from: Text, path: Text, to: Text, kind: Option<Text>, repeated: bool },
    Each { variable: Text, list: Formula, kind: Option<Text> },
    Let { variable: Text, value: Formula },
    Where(Formula),
    Not(Vec<Pattern>),
    Optional(Vec<Pattern>),
    Collect { variable: Text, value: Formula, patterns: Vec<Pattern> },
    Use(Text),
}

#[derive(Deserialize, Clone, Copy)]
#[serde(variant_identifier)]
enum Keyword {
    Node,
    Wanted,
    Edge,
    Path,
    Each,
    Let,
    Where,
    Not,
    Optional,
    Collect,
    Use,
}

// By hand, because a derived tuple cannot leave out its last item.
impl<'de> Deserialize<'de> for Pattern {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Pattern;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a pattern")
            }

            fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<Pattern, A::Error> {
                let (keyword, variant) = data.variant::<Keyword>()?;
                variant.tuple_variant(4, keyword)
            }
        }

        deserializer.deserialize_enum("Pattern", &[], Visitor)
    }
}

impl<'de> de::Visitor<'de> for Keyword {
    type Value = Pattern;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Keyword::Node => r#"Node("variable", "Kind")"#,
            Keyword::Wanted => r#"Wanted("variable", "Kind")"#,
            Keyword::Edge => r#"Edge("from", "edge", "to")"#,
            Keyword::Path => r#"Path("from", "edge", "to")"#,
            Keyword::Each => r#"Each("variable", "list")"#,
            Keyword::Let => r#"Let("variable", "value")"#,
            Keyword::Where => r#"Where("condition")"#,
            Keyword::Not => "Not([patterns])",
            Keyword::Optional => "Optional([patterns])",
            Keyword::Collect => r#"Collect("variable", "value", [patterns])"#,
            Keyword::Use => r#"Use("pattern(variables)")"#,
        })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Pattern, A::Error> {
        macro_rules! item {
            () => {
                items.next_element()?.ok_or_else(|| {
                    de::Error::custom(format_args!("expected {}", &self as &dyn de::Expected))
                })?
            };
        }
        Ok(match self {
            Keyword::Node => Pattern::Node { variable: item!(), kind: item!() },
            Keyword::Wanted => Pattern::Wanted { variable: item!(), kind: item!() },
            Keyword::Edge | Keyword::Path => Pattern::Edge {
                from: item!(),
                path: item!(),
                to: item!(),
                kind: items.next_element()?,
                repeated: matches!(self, Keyword::Path),
            },
            Keyword::Each => {
                Pattern::Each { variable: item!(), list: item!(), kind: items.next_element()? }
            }
            Keyword::Let => Pattern::Let { variable: item!(), value: item!() },
            Keyword::Where => Pattern::Where(item!()),
            Keyword::Not => Pattern::Not(item!()),
            Keyword::Optional => Pattern::Optional(item!()),
            Keyword::Collect => {
                Pattern::Collect { variable: item!(), value: item!(), patterns: item!() }
            }
            Keyword::Use => Pattern::Use(item!()),
        })
    }
}
