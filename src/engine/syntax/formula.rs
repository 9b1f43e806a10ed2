//! Whatever gives a value in a rule file: an expression, a plain value, a text with holes, or cases.

use ron::value::RawValue;
use serde::{Deserialize, Deserializer, de};

use crate::{
    data::{Entries, Text, parse_raw, span_of_raw},
    engine::terms::Breaks,
    source::Span,
};

pub(in crate::engine) struct Formula {
    pub form: Form,
    pub span: Span,
    pub marks: Marks,
}

/// What only a definition can say of itself.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::engine) struct Marks {
    pub privacy: Privacy,
    /// It is there to be replaced.
    pub is_hook: bool,
    /// It is meant to replace one beneath.
    pub replaces: bool,
}

/// Who alone can use a definition.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::engine) enum Privacy {
    #[default]
    Public,
    File,
    Folder,
}

impl<'de> Deserialize<'de> for Privacy {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match <&RawValue>::deserialize(deserializer)?.trim().get_ron() {
            "false" => Ok(Self::Public),
            "true" | "File" => Ok(Self::File),
            "Folder" => Ok(Self::Folder),
            _ => Err(de::Error::custom("expected `true` for this file, `Folder` or `false`")),
        }
    }
}

pub(in crate::engine) enum Form {
    Expression(Text),
    Text(Text),
    Term(Box<Term>),
    /// A `Value` is one with no cases.
    Cases {
        locals: Entries<Formula>,
        cases: Vec<(Formula, Formula)>,
        otherwise: Option<Box<Formula>>,
    },
}

/// How a term is written. Its fields are the parameters of its definition.
pub(in crate::engine) struct Term {
    pub layout: Option<Text>,
    pub between: Option<String>,
    pub binds: Option<u8>,
    pub breaks: Breaks,
    pub is_grouping: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
enum Compound {
    Text(Text),
    Term {
        #[serde(default, rename = "doc")]
        _doc: String,
        #[serde(default)]
        private: Privacy,
        #[serde(default)]
        hook: bool,
        #[serde(default)]
        replaces: bool,
        layout: Option<Text>,
        between: Option<String>,
        binds: Option<u8>,
        #[serde(default)]
        breaks: Breaks,
        #[serde(default)]
        grouping: bool,
    },
    Value {
        #[serde(default, rename = "doc")]
        _doc: String,
        #[serde(default)]
        private: Privacy,
        #[serde(default)]
        hook: bool,
        #[serde(default)]
        replaces: bool,
        #[serde(default, rename = "let")]
        locals: Entries<Formula>,
        is: Formula,
    },
    Cases {
        #[serde(default, rename = "doc")]
        _doc: String,
        #[serde(default)]
        private: Privacy,
        #[serde(default)]
        hook: bool,
        #[serde(default)]
        replaces: bool,
        #[serde(default, rename = "let")]
        locals: Entries<Formula>,
        cases: Vec<(Formula, Formula)>,
        otherwise: Option<Formula>,
    },
}

// By hand, because serde cannot choose between a string, a number and a named form.
impl<'de> Deserialize<'de> for Formula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = <&RawValue>::deserialize(deserializer)?.trim().get_ron();
        let expression = |text: Text| Formula {
            span: text.span,
            form: Form::Expression(text),
            marks: Marks::default(),
        };
        let span = span_of_raw(raw);
        if raw.ends_with(['"', '#']) {
            return Text::from_raw(raw).map(expression);
        }
        if matches!(raw, "true" | "false" | "none") || raw.parse::<i64>().is_ok() {
            return Ok(expression(Text { value: raw.to_owned(), span, literal: span }));
        }
        if !raw.ends_with(')') {
            return Err(de::Error::custom(format!(
                "expected an expression in quotes, such as \"{raw}\""
            )));
        }
        let (marks, locals, cases, otherwise) = match parse_raw(raw)? {
            Compound::Text(text) => {
                return Ok(Formula {
                    span: text.span,
                    form: Form::Text(text),
                    marks: Marks::default(),
                });
            }
            Compound::Term {
                private,
                hook,
                replaces,
                layout,
                between,
                binds,
                breaks,
                grouping,
                ..
            } => {
                let term = Term { layout, between, binds, breaks, is_grouping: grouping };
                let marks = Marks { privacy: private, is_hook: hook, replaces };
                return Ok(Formula { form: Form::Term(Box::new(term)), span, marks });
            }
            Compound::Value { private, hook, replaces, locals, is, .. } => {
                (Marks { privacy: private, is_hook: hook, replaces }, locals, Vec::new(), Some(is))
            }
            Compound::Cases { private, hook, replaces, locals, cases, otherwise, .. } => {
                (Marks { privacy: private, is_hook: hook, replaces }, locals, cases, otherwise)
            }
        };
        Ok(Formula {
            form: Form::Cases { locals, cases, otherwise: otherwise.map(Box::new) },
            span,
            marks,
        })
    }
}

/// A stretch of a text with holes.
pub(in crate::engine) enum Piece {
    Plain(String),
    Hole(Text),
}

impl Piece {
    /// `{{` and `}}` are braces. The error is the place of one that is alone.
    pub fn all_in(text: &Text) -> Result<Vec<Piece>, Span> {
        let (mut pieces, mut plain, mut at) = (Vec::new(), String::new(), 0);
        while let Some(found) = text[at..].find(['{', '}']) {
            let (brace, rest) = (at + found, &text[at + found..]);
            plain.push_str(&text[at..brace]);
            if rest.starts_with("{{") || rest.starts_with("}}") {
                plain.push_str(&rest[..1]);
                at = brace + 2;
                continue;
            }
            at = brace + end_of_hole(rest).ok_or_else(|| text.span_of(brace..brace + 1))?;
            pieces.extend((!plain.is_empty()).then(|| Piece::Plain(std::mem::take(&mut plain))));
            pieces.push(Piece::Hole(text.part(brace + 1..at - 1)));
        }
        plain.push_str(&text[at..]);
        pieces.extend((!plain.is_empty() || pieces.is_empty()).then_some(Piece::Plain(plain)));
        Ok(pieces)
    }
}

/// Just past the brace that closes the one at the start. Braces in quotes do not count.
fn end_of_hole(text: &str) -> Option<usize> {
    let (mut depth, mut quote, mut bytes) = (0usize, None, text.bytes().enumerate());
    while let Some((at, byte)) = bytes.next() {
        match (byte, quote) {
            (b'\\', Some(_)) => _ = bytes.next(),
            (_, Some(open)) => quote = (byte != open).then_some(open),
            (b'\'' | b'"', None) => quote = Some(byte),
            (b'{', None) => depth += 1,
            (b'}', None) if depth == 1 => return Some(at + 1),
            (b'}', None) => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}
