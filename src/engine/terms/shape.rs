//! What all terms of one name have in common: their fields, and how they are written.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::graph::FieldId;

/// How tightly a text binds, and a term that does not say.
pub(in crate::engine) const TIGHTEST: u8 = u8::MAX;

#[derive(Debug, Default)]
pub(in crate::engine) struct Shape {
    /// The definition that declares it, unless it is built in.
    pub definition: Option<usize>,
    /// Each name, with the field of the source that has it too.
    pub fields: Vec<(String, Option<FieldId>)>,
    pub layout: Vec<Mark>,
    /// What stands between the items of a list.
    pub between: Vec<Mark>,
    pub binds: u8,
    pub breaks: Breaks,
    /// It only puts brackets round its first field, which another term may leave out.
    pub is_grouping: bool,
}

#[derive(Debug)]
pub(in crate::engine) enum Mark {
    Plain(String),
    Break(Break),
    /// What binds less tightly than it `needs` is put in brackets.
    Hole {
        field: usize,
        needs: u8,
    },
}

/// A place where a line may end.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct Break {
    /// How many spaces it is if the line goes on, and how far the next is set in if not.
    pub spaces: usize,
    pub indent: usize,
}

/// At which of its breaks a term ends the line.
#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
pub(in crate::engine) enum Breaks {
    /// At all, unless the whole term fits.
    #[default]
    Together,
    /// At those where what follows does not fit.
    AsNeeded,
    Always,
    /// At all, unless the term that it is in fits.
    WithOuter,
}

impl Mark {
    /// A line end is a break, which takes the spaces before and after it.
    pub fn all_in(text: &str) -> Vec<Mark> {
        let mut marks = Vec::new();
        let mut rest = text;
        while let Some((line, next)) = rest.split_once('\n') {
            let words = line.trim_end_matches(' ');
            marks.extend((!words.is_empty()).then(|| Mark::Plain(words.into())));
            rest = next.trim_start_matches(' ');
            let (spaces, indent) = (line.len() - words.len(), next.len() - rest.len());
            marks.push(Mark::Break(Break { spaces, indent }));
        }
        marks.extend((!rest.is_empty()).then(|| Mark::Plain(rest.into())));
        marks
    }
}

fn built_in(layout: Vec<Mark>) -> Shape {
    Shape { layout, binds: TIGHTEST, ..Shape::default() }
}

const fn hole(field: usize) -> Mark {
    Mark::Hole { field, needs: TIGHTEST }
}

/// A text that has terms in it. Its first field lists the parts; a second may hold a failure.
pub(super) static TEXT: LazyLock<Shape> = LazyLock::new(|| built_in(vec![hole(0)]));
/// Its field is the reason.
pub(super) static FAILURE: LazyLock<Shape> =
    LazyLock::new(|| built_in(vec![Mark::Plain("«".into()), hole(0), Mark::Plain("»".into())]));
/// A word and a number.
pub(super) static VARIABLE: LazyLock<Shape> = LazyLock::new(|| built_in(vec![hole(0), hole(1)]));
