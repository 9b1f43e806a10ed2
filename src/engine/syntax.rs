//! Rule files and manifests as they are written. `compile` turns them into a program.

use std::fmt;

use serde::{
    Deserialize, Deserializer,
    de::{self, EnumAccess, SeqAccess, VariantAccess},
};

use crate::data::{Entries, Text};

#[derive(Deserialize)]
#[serde(rename = "Mapping", deny_unknown_fields)]
pub(crate) struct Manifest {
    #[serde(rename = "format")]
    _format: u32,
    pub doc: Option<String>,
    /// It only serves to be extended.
    #[serde(default, rename = "abstract")]
    pub is_abstract: bool,
    pub extends: Option<Text>,
    pub source: Option<Text>,
    pub target: Option<Text>,
    pub dialect: Option<Text>,
    #[serde(default)]
    pub options: Entries<Setting>,
}

/// The declaration of an option.
#[derive(Deserialize, Clone)]
#[serde(deny_unknown_fields)]
pub(crate) enum Setting {
    /// The first value is the default.
    Choice {
        doc: String,
        values: Vec<String>,
    },
    Flag {
        doc: String,
        default: bool,
    },
    Text {
        doc: String,
        default: String,
    },
}

#[derive(Deserialize)]
#[serde(rename = "Rules", deny_unknown_fields)]
pub(super) struct RuleFile {
    pub clause: Option<String>,
    pub title: Option<String>,
    #[serde(default)]
    pub define: Entries<Text>,
    #[serde(default)]
    pub patterns: Entries<Vec<Pattern>>,
    #[serde(default)]
    pub rules: Vec<Rule>,
    #[serde(default)]
    pub disable: Vec<Text>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Rule {
    pub name: Text,
    #[serde(default)]
    pub doc: String,
    #[serde(default, rename = "match")]
    pub patterns: Vec<Pattern>,
    pub when: Option<Text>,
    pub key: Option<Text>,
    #[serde(default)]
    pub covers: Vec<Text>,
    #[serde(default)]
    pub emit: Vec<Emission>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) enum Emission {
    New {
        kind: Text,
        from: Option<Text>,
        role: Option<Text>,
        per: Option<Text>,
        when: Option<Text>,
        position: Option<Text>,
        #[serde(default)]
        set: Entries<Text>,
        #[serde(default)]
        link: Entries<Text>,
    },
    Add {
        to: Text,
        when: Option<Text>,
        #[serde(default)]
        set: Entries<Text>,
        #[serde(default)]
        link: Entries<Text>,
    },
    SetAside {
        what: Option<Text>,
        when: Option<Text>,
        reason: Text,
    },
    Note {
        on: Option<Text>,
        when: Option<Text>,
        message: Text,
        #[serde(default)]
        warn: bool,
    },
}

pub(super) enum Pattern {
    Node { variable: Text, kind: Text },
    Wanted { variable: Text, kind: Text },
    Edge { from: Text, path: Text, to: Text, kind: Option<Text>, repeated: bool },
    Each { variable: Text, list: Text, kind: Option<Text> },
    Let { variable: Text, value: Text },
    Where(Text),
    Not(Vec<Pattern>),
    Optional(Vec<Pattern>),
    Collect { variable: Text, value: Text, patterns: Vec<Pattern> },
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
