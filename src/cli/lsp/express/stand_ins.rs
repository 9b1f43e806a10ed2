//! Formatting and mappings need a sound model. To get one from a file with errors, each faulty
//! declaration gives way to an empty one of the same name.

use std::{collections::BTreeMap, ops::Range};

use super::analysis::Draft;
use crate::{
    Model,
    api::reading::Purpose,
    cli::lsp::{protocol::Position, workspace::Site},
    diagnostic::{Diagnostic, Result, Severity},
    express::{
        Context,
        syntax::{
            ast::Schema,
            lexer::{Token, tokens, tokens_with_gaps},
            parser::parse,
        },
    },
    source::Problems,
};

/// A stand-in can bring errors to those that need what it lacks, which then give way too.
const MOST_ROUNDS: usize = 8;

pub(super) struct Mended {
    pub model: Model,
    /// By `schema.declaration` in lower case, the text of each that has given way.
    originals: BTreeMap<String, String>,
}

impl Mended {
    /// Fails with the file's own errors if one is not inside a declaration.
    pub fn read(site: &Site, context: Context, purpose: Purpose) -> Result<Self> {
        let read = |text: &str| Draft::with_text(site, text).read(context, purpose)?.into_model();
        let (mut text, mut originals) = (site.document.text.clone(), BTreeMap::new());
        let first = match read(&text) {
            Ok(model) => return Ok(Self { model, originals }),
            Err(error) => error,
        };
        let mut error = first.clone();
        for _ in 0..MOST_ROUNDS {
            let Some(faulty) = faulty(&site.name(), &text, error.diagnostics()) else { break };
            for (range, path) in faulty.into_values().rev() {
                let Some(stand_in) = stand_in(&text[range.clone()]) else { return Err(first) };
                if originals.insert(path, text[range.clone()].to_owned()).is_some() {
                    return Err(first);
                }
                text.replace_range(range, &stand_in);
            }
            match read(&text) {
                Ok(model) => return Ok(Self { model, originals }),
                Err(next) => error = next,
            }
        }
        Err(first)
    }

    /// `path` begins with the names of a schema and of a declaration.
    pub fn stands_in_for(&self, path: &str) -> bool {
        let declaration = Vec::from_iter(path.split('.').take(2)).join(".");
        self.originals.contains_key(&declaration.to_ascii_lowercase())
    }

    /// Puts the faulty declarations back into the formatted text, as they were written.
    pub fn restore(&self, mut formatted: String) -> String {
        if self.originals.is_empty() {
            return formatted;
        }
        for schema in parsed(&formatted).iter().rev() {
            for (index, declaration) in schema.declarations.iter().enumerate().rev() {
                let Some(original) = self.originals.get(&path(&formatted, schema, index)) else {
                    continue;
                };
                let range = declaration.span.start as usize..declaration.span.end as usize;
                let remarks = tokens(&formatted[range.clone()]).filter(|it| it.0.is_remark());
                let kept = String::from_iter(remarks.map(|(_, remark)| format!("{remark}\n")));
                formatted.replace_range(range, &(kept + original));
            }
        }
        formatted
    }
}

/// Its spans are offsets into `text`.
fn parsed(text: &str) -> Vec<Schema> {
    parse(text, 0, &Default::default(), 1, &mut Problems::uncapped())
}

fn path(text: &str, schema: &Schema, index: usize) -> String {
    let names = [schema.name, schema.declarations[index].name];
    names
        .map(|it| &text[it.span.start as usize..it.span.end as usize])
        .join(".")
        .to_ascii_lowercase()
}

/// By its start, the range and the path of each declaration that has one of the errors.
fn faulty(
    file: &str,
    text: &str,
    all: &[Diagnostic],
) -> Option<BTreeMap<usize, (Range<usize>, String)>> {
    let (schemas, mut faulty) = (parsed(text), BTreeMap::new());
    for error in all.iter().filter(|it| it.severity() == Severity::Error) {
        let place = error.location().filter(|it| it.file == file)?;
        let line = Position { line: place.line - 1, character: 0 }.offset_in(text);
        let offset =
            line + text[line..].chars().take(place.column - 1).map(char::len_utf8).sum::<usize>();
        // A missing end is reported at the first word of the next declaration.
        let is_at_keyword = tokens(&text[offset..]).next().is_some_and(|it| it.0.is_keyword());
        let offset = offset.saturating_sub(is_at_keyword.into()) as u32;
        let schema = schemas.iter().rfind(|it| it.span.start <= offset)?;
        let (index, room) = schema.room_at(offset)?;
        let start = room.start as usize;
        let end = start + length_of_declaration(&text[start..room.end as usize]);
        faulty.insert(start, (start..end, path(text, schema, index)));
    }
    Some(faulty)
}

/// Without the remarks after it, and whatever begins the next part of the schema.
fn length_of_declaration(room: &str) -> usize {
    let (mut end, mut length, mut at_keyword) = (0, 0, 0);
    for (token, text, gap) in tokens_with_gaps(room) {
        end += gap.len() + text.len();
        match token {
            Token::EndSchema => return length,
            _ if token.is_remark() => {}
            Token::Constant => (at_keyword, length) = (length, end),
            _ => (at_keyword, length) = (end, end),
        }
    }
    at_keyword
}

fn stand_in(declaration: &str) -> Option<String> {
    let mut words = tokens(declaration).filter(|it| !it.0.is_remark());
    let ((keyword, _), (_, name)) = words.next().zip(words.next())?;
    Some(match keyword {
        Token::Entity => format!("ENTITY {name}; END_ENTITY;"),
        Token::Type => format!("TYPE {name} = INTEGER; END_TYPE;"),
        Token::Function | Token::Procedure | Token::Rule | Token::SubtypeConstraint => {
            format!("FUNCTION {name} : INTEGER; RETURN (0); END_FUNCTION;")
        }
        _ => return None,
    })
}
