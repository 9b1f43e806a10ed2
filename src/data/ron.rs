//! Reads RON so that every string remembers where it was written.

use std::{cell::Cell, fmt, ops::Deref, ops::Range};

use ron::{Options, extensions::Extensions, value::RawValue};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, DeserializeOwned},
};

use crate::{
    diagnostic::{Code, did_you_mean},
    source::{Problem, Span},
};

thread_local! {
    /// The address and the offset of the text being parsed. serde passes no context down, and a
    /// raw value is a slice of that text, so its address gives its place.
    static PARSING: Cell<(usize, u32, Code)> = const { Cell::new((0, 0, Code::RuleSyntax)) };
    /// The first mistake inside a raw value. serde can hand on only its text.
    static INNERMOST: Cell<Option<Problem>> = const { Cell::new(None) };
}

/// Parses `text`, which begins at offset `base`.
pub(crate) fn parse_ron<T: DeserializeOwned>(
    text: &str,
    base: u32,
    code: Code,
) -> Result<T, Problem> {
    PARSING.set((text.as_ptr() as usize, base, code));
    INNERMOST.take();
    parse_part(text).map_err(|outer| INNERMOST.take().unwrap_or(outer))
}

/// Parses a raw value, for a type that must look at it to know what it is. A mistake keeps its place.
pub(crate) fn parse_raw<T: DeserializeOwned, E: de::Error>(raw: &str) -> Result<T, E> {
    parse_part(raw).map_err(|problem| {
        INNERMOST.set(INNERMOST.take().or(Some(problem)));
        E::custom("a mistake inside")
    })
}

/// The place of `part`, which is a slice of the text being parsed.
pub(crate) fn span_of_raw(part: &str) -> Span {
    let (address, base, _) = PARSING.get();
    Span::at(base + (part.as_ptr() as usize).saturating_sub(address) as u32, 0..part.len())
}

fn parse_part<T: DeserializeOwned>(text: &str) -> Result<T, Problem> {
    let options = Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    options.from_str(text).map_err(|error| {
        let offset = |at: ron::error::Position| {
            let line: usize = text.split_inclusive('\n').take(at.line - 1).map(str::len).sum();
            line + text[line..].chars().take(at.col - 1).map(char::len_utf8).sum::<usize>()
        };
        let help = match &error.code {
            ron::Error::NoSuchStructField { expected, found, .. }
            | ron::Error::NoSuchEnumVariant { expected, found, .. } => {
                did_you_mean(found, expected.iter().copied())
            }
            _ => None,
        };
        let range = offset(error.span.start)..offset(error.span.end);
        let span = Span::at(span_of_raw(text).start, range);
        Problem::error(PARSING.get().2, span, error.code.to_string()).help(help)
    })
}

/// A string, and its place in the file.
#[derive(Debug, Clone, Default)]
pub(crate) struct Text {
    pub value: String,
    /// Between the quotes.
    pub span: Span,
    /// With the quotes.
    pub literal: Span,
}

impl Text {
    /// A stretch of it, as a text of its own.
    pub fn part(&self, range: Range<usize>) -> Text {
        let span = self.span_of(range.clone());
        Text { value: self.value[range].to_owned(), span, literal: span }
    }

    /// The place of `range` within the value; the whole string if escapes have shifted it.
    pub fn span_of(&self, range: Range<usize>) -> Span {
        let verbatim = (self.span.end - self.span.start) as usize == self.value.len();
        if verbatim { Span::at(self.span.start, range) } else { self.span }
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.value
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.value)
    }
}

impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.value)
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_raw(<&RawValue>::deserialize(deserializer)?.trim().get_ron())
    }
}

impl Text {
    pub fn from_raw<E: de::Error>(raw: &str) -> Result<Self, E> {
        let (Some(open), Some(close), true) =
            (raw.find('"'), raw.rfind('"'), raw.starts_with(['"', 'r']))
        else {
            return Err(de::Error::custom(format!(
                "expected a string in quotes, such as \"{raw}\""
            )));
        };
        let value = match open == 0 && !raw.contains('\\') {
            true => raw[1..close].to_owned(),
            false => ron::from_str(raw).map_err(|error| de::Error::custom(error.code))?,
        };
        let literal = span_of_raw(raw);
        Ok(Text { value, span: Span::at(literal.start, open + 1..close), literal })
    }
}
