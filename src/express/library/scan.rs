//! Tells which schemas a file declares, without parsing it.

use crate::{
    express::syntax::{
        lexer::{Token, tokens},
        xml,
    },
    source::xml::is_xml,
};

/// The names, in lower case, of the schemas that `text` declares. Prose and programs that merely
/// quote a schema do not begin with one, and so declare none.
pub(crate) fn schema_names(text: &str) -> Vec<String> {
    let heads = is_xml(text).then(|| xml::heads(text));
    let text = heads.as_deref().unwrap_or(text);
    let mut words = tokens(text).filter(|(token, _)| !token.is_remark()).peekable();
    let mut names = Vec::new();
    if words.peek().is_some_and(|(token, _)| *token == Token::Schema) {
        let is_alone = heads.is_none() && ends_only_once(text);
        while (names.is_empty() || !is_alone) && words.any(|(token, _)| token == Token::Schema) {
            let name = words.next_if(|(token, _)| token.is_name());
            names.extend(name.map(|(_, name)| name.to_ascii_lowercase()));
        }
    }
    names
}

/// Most of the bytes of a library are in files of one schema, which need no lexing past their heads.
fn ends_only_once(text: &str) -> bool {
    let bytes = text.as_bytes();
    let is_end = |&at: &usize| {
        let word = bytes.get(at.wrapping_sub(3)..at + 7);
        word.is_some_and(|word| word.eq_ignore_ascii_case(b"end_schema"))
    };
    let mut ends = memchr::memchr_iter(b'_', bytes).filter(is_end);
    ends.next().is_some_and(|end| {
        ends.next().is_none() && !tokens(&text[end + 7..]).any(|(token, _)| token == Token::Schema)
    })
}
