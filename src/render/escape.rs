//! Prints values so that users' text stays text.

use std::{collections::BTreeMap, fmt};

use minijinja::{Error, Output, Value, value::ValueKind};

use super::manifest::Syntax;

/// XML cannot hold these at all, not even as references.
pub(super) fn is_forbidden(character: char) -> bool {
    matches!(character, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
}

pub(super) struct Escaper {
    /// By byte: whether it begins a character that may need replacing.
    is_suspect: [bool; 256],
    replacements: BTreeMap<char, String>,
}

impl Escaper {
    pub fn new(syntax: Syntax, own: &BTreeMap<char, String>) -> Self {
        let mut replacements = BTreeMap::new();
        if syntax.is_markup() {
            let forbidden =
                ('\0'..' ').chain(['\u{fffe}', '\u{ffff}']).filter(|&one| is_forbidden(one));
            replacements.extend(forbidden.map(|character| (character, "\u{fffd}".to_owned())));
            // A parser would turn a bare tab or line end in an attribute into a space.
            let markup = [
                ('&', "&amp;"),
                ('<', "&lt;"),
                ('>', "&gt;"),
                ('"', "&quot;"),
                ('\'', "&#39;"),
                ('\t', "&#9;"),
                ('\n', "&#10;"),
                ('\r', "&#13;"),
            ];
            replacements.extend(markup.map(|(character, text)| (character, text.to_owned())));
        }
        replacements.extend(own.clone());
        let mut is_suspect = [false; 256];
        for character in replacements.keys() {
            is_suspect[usize::from(character.encode_utf8(&mut [0; 4]).as_bytes()[0])] = true;
        }
        Self { is_suspect, replacements }
    }

    pub fn write(&self, mut text: &str, out: &mut impl fmt::Write) -> fmt::Result {
        // Nearly all text needs nothing, and a scan that cannot stop early is the faster one.
        if !text.bytes().fold(false, |any, byte| any | self.is_suspect[usize::from(byte)]) {
            return out.write_str(text);
        }
        while let Some(at) = text.bytes().position(|byte| self.is_suspect[usize::from(byte)]) {
            let end = text.ceil_char_boundary(at + 1);
            let replacement =
                text[at..].chars().next().and_then(|character| self.replacements.get(&character));
            out.write_str(&text[..at])?;
            out.write_str(replacement.map_or(&text[at..end], String::as_str))?;
            text = &text[end..];
        }
        out.write_str(text)
    }

    /// For the content of an element, where a line end needs no escaping.
    pub fn keeping_lines(&self, text: &str) -> String {
        let mut escaped = String::with_capacity(text.len() + text.len() / 8);
        for (index, line) in text.split('\n').enumerate() {
            escaped.push_str(if index > 0 { "\n" } else { "" });
            _ = self.write(line, &mut escaped);
        }
        escaped
    }

    /// None prints nothing, and flags print as `true` and `false`.
    pub fn print(&self, value: &Value, out: &mut Output) -> Result<(), Error> {
        let written = match (value.as_str(), value.kind()) {
            (Some(text), _) if value.is_safe() => out.write_str(text),
            (Some(text), _) => self.write(text, out),
            (_, ValueKind::None | ValueKind::Undefined) => Ok(()),
            (_, ValueKind::Bool) => out.write_str(if value.is_true() { "true" } else { "false" }),
            (_, ValueKind::Number)
                if value.is_integer()
                    && let Some(integer) = value.as_i64() =>
            {
                out.write_str(itoa::Buffer::new().format(integer))
            }
            _ => match super::view::id_of(value) {
                Some(id) => self.write(id, out),
                None => self.write(&value.to_string(), out),
            },
        };
        written.map_err(Error::from)
    }
}
