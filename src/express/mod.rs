//! EXPRESS in: `library` finds the schemas, `syntax` parses them, `model` knows what they mean, and
//! `graph` shows that to rules and templates.

pub(crate) mod graph;
mod library;
pub(crate) mod model;
mod reading;
mod review;
pub(crate) mod syntax;

use self::syntax::{lexer, parser};
use crate::{source::Problems, system::threads};

pub(crate) use graph::{Detail, Expansion, Graphs, Modelled, expand_fragments};
pub(crate) use library::{
    Context, Library, Listed, Loaded, Origin, Stopped, is_named_as_schema, say_the_same,
    schema_names, spells,
};
pub(crate) use review::Review;
pub(crate) use syntax::xml::is_root_of_schemas;

/// Parses `text` and counts its declarations, for the benchmarks.
pub fn count_declarations(text: &str) -> usize {
    let schemas =
        parser::parse(text, 1, &Default::default(), threads::cores(), &mut Problems::default());
    schemas.iter().map(|schema| schema.declarations.len()).sum()
}

/// Lexes `text` and counts its tokens, for the benchmarks.
pub fn count_tokens(text: &str) -> usize {
    lexer::tokens(text).count()
}
