//! The few types of the protocol that the server needs, and their relation to paths and offsets.

use std::{
    fmt::Write,
    ops,
    path::{Path, PathBuf},
};

use lsp_server::ErrorCode;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    diagnostic::Error,
    source::{Sources, Span, identity},
};

pub(super) type Answer = Result<Value, Refusal>;

/// Why a request is not met. Editors show the text.
pub(super) struct Refusal(pub ErrorCode, pub String);

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self(ErrorCode::RequestFailed, message)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        first_error(&error).into()
    }
}

pub(super) fn first_error(error: &Error) -> String {
    let mut errors =
        error.diagnostics().iter().filter(|it| it.severity() == crate::Severity::Error);
    errors.next().map_or(String::new(), |first| match first.location() {
        Some(place) => format!("{place}: {}", first.message()),
        None => first.message().to_owned(),
    })
}

/// The parameters of any request or notification. Each has only some of them.
#[derive(Deserialize, Default)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Params {
    pub text_document: Document,
    pub content_changes: Vec<Change>,
    pub position: Position,
    pub context: Context,
    pub new_name: String,
    pub query: String,
}

#[derive(Deserialize, Default)]
#[serde(default)]
pub(super) struct Document {
    pub uri: String,
    pub version: i64,
    pub text: String,
}

#[derive(Deserialize)]
pub(super) struct Change {
    /// None for the whole text.
    pub range: Option<Range>,
    pub text: String,
}

#[derive(Deserialize, Default)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Context {
    pub include_declaration: bool,
    pub diagnostics: Vec<Value>,
}

impl Params {
    pub fn path(&self) -> PathBuf {
        path_of(&self.text_document.uri)
    }
}

/// Both count from 0, and a character is a unit of UTF-16.
#[derive(Deserialize, Serialize, Default, Clone, Copy)]
pub(super) struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Deserialize, Serialize, Default, Clone, Copy)]
pub(super) struct Range {
    pub start: Position,
    pub end: Position,
}

/// The kinds of completion, by the protocol's numbers.
#[derive(Clone, Copy)]
pub(super) enum Offer {
    Function = 3,
    Field = 5,
    Variable = 6,
    Class = 7,
    Type = 8,
    Module = 9,
    Keyword = 14,
    Item = 20,
    Constant = 21,
}

pub(super) fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.encode_utf16().count() }
}

impl Position {
    pub fn of(text: &str, offset: usize) -> Self {
        let before = &text[..offset];
        let line = memchr::memchr_iter(b'\n', before.as_bytes()).count();
        Self { line, character: width(&before[before.rfind('\n').map_or(0, |at| at + 1)..]) }
    }

    /// A position past the end of its line, or of the text, is at that end.
    pub fn offset_in(self, text: &str) -> usize {
        let after_breaks = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1);
        let start = std::iter::once(0).chain(after_breaks).nth(self.line).unwrap_or(text.len());
        let mut units = 0;
        let end = text[start..].char_indices().find(|&(_, one)| {
            units += one.len_utf16();
            one == '\n' || units > self.character
        });
        end.map_or(text.len(), |(at, _)| start + at)
    }
}

impl Range {
    pub fn of(text: &str, range: ops::Range<usize>) -> Self {
        Self { start: Position::of(text, range.start), end: Position::of(text, range.end) }
    }
}

/// The name of the file that `span` was written in, and its range there.
pub(super) fn place_of(sources: &Sources, span: Span) -> Option<(&str, Range)> {
    let (file, range) = sources.original(span)?;
    let [start, end] = [range.start, range.end].map(|offset| {
        let (line, line_start) = file.line_at(offset);
        Position { line: line - 1, character: width(&file.text[line_start..offset]) }
    });
    Some((&file.name, Range { start, end }))
}

/// The letters, digits and underscores on both sides of `offset`.
pub(super) fn word_at(text: &str, offset: usize) -> ops::Range<usize> {
    let is_letter = |one: char| one.is_ascii_alphanumeric() || one == '_';
    let rest = text[offset..].trim_start_matches(is_letter);
    text[..offset].trim_end_matches(is_letter).len()..text.len() - rest.len()
}

/// A text that is not in a file has its address for a path.
pub(super) fn path_of(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file://") else { return uri.into() };
    let mut pieces = rest.strip_prefix("localhost").unwrap_or(rest).split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    let text = String::from_utf8_lossy(&bytes);
    let path = PathBuf::from(match text.as_bytes() {
        [b'/', _, b':', ..] if cfg!(windows) => text[1..].to_owned(),
        [b'/', ..] => text.into_owned(),
        _ => format!("//{text}"),
    });
    // A file that is not saved yet keeps its identity once it is.
    match path.parent().zip(path.file_name()) {
        Some((folder, name)) if !path.exists() => identity(folder).join(name),
        _ => identity(&path),
    }
}

pub(super) fn uri_of(path: &Path) -> String {
    let mut text = path.display().to_string();
    if cfg!(windows) {
        let plain = text.replace(r"\\?\UNC\", "").replace(r"\\?\", "/");
        text = plain.replace('\\', "/");
    }
    text.bytes().fold("file://".to_owned(), |mut uri, byte| {
        match byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) {
            true => uri.push(byte.into()),
            false => _ = write!(uri, "%{byte:02X}"),
        }
        uri
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_units_of_utf_16() {
        let text = "a\n\u{e9}\u{1f6b2}x\n";
        let Position { line, character } = Position::of(text, 8);
        assert_eq!((line, character), (1, 3));
        let offset = |line, character| Position { line, character }.offset_in(text);
        assert_eq!([offset(1, 3), offset(1, 2), offset(1, 99), offset(9, 0)], [8, 4, 9, 10]);
    }

    #[test]
    #[cfg(unix)]
    fn addresses_and_paths_go_both_ways() {
        let (path, uri) = ("/no such/\u{e4}%.exp", "file:///no%20such/%C3%A4%25.exp");
        assert_eq!(uri_of(Path::new(path)), uri);
        assert_eq!(path_of(uri), Path::new(path));
    }
}
