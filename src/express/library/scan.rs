//! Tells which schemas a file declares, without parsing it.

use std::path::Path;

use crate::{
    express::syntax::{
        lexer::{Token, tokens},
        xml,
    },
    source::xml::is_xml,
};

/// The names, in lower case, of the schemas that the file at `path` declares. Prose and programs
/// that merely quote a schema do not begin with one, and so declare none, but for an `.exp` file.
pub(crate) fn schema_names(path: &str, text: &str) -> Vec<String> {
    let heads = is_xml(text).then(|| xml::heads(text));
    let text = heads.as_deref().unwrap_or(text);
    let mut words = tokens(text).filter(|(token, _)| !token.is_remark()).peekable();
    let mut names = Vec::new();
    if is_named_as_schema(path) || words.peek().is_some_and(|(token, _)| *token == Token::Schema) {
        let last = last_keyword(text);
        while let Some((_, keyword)) = words.find(|(token, _)| *token == Token::Schema) {
            let name = words.next_if(|(token, _)| token.is_name());
            names.extend(name.map(|(_, name)| name.to_ascii_lowercase()));
            if Some(keyword.as_ptr()) == last {
                break;
            }
        }
    }
    names
}

pub(crate) fn is_named_as_schema(path: &str) -> bool {
    Path::new(path).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
}

/// The last word that could be the keyword SCHEMA. Most of the bytes of a library are after that,
/// and need no lexing.
fn last_keyword(text: &str) -> Option<*const u8> {
    let bytes = text.as_bytes();
    let is_in_name =
        |at: usize| bytes.get(at).is_some_and(|it| it.is_ascii_alphabetic() || *it == b'_');
    let starts = memchr::memchr2_iter(b'h', b'H', bytes).rev().filter_map(|at| at.checked_sub(2));
    let mut words = starts.filter(|&at| !is_in_name(at.wrapping_sub(1)) && !is_in_name(at + 6));
    words
        .find_map(|at| bytes.get(at..at + 6).filter(|it| it.eq_ignore_ascii_case(b"schema")))
        .map(<[u8]>::as_ptr)
}
