//! Terms: values with named fields that read as a text. Making one costs only its own fields, and
//! its text is worked out when something reads it.

mod print;
mod shape;

use std::sync::{Arc, OnceLock};

use self::shape::{Break, FAILURE, TEXT, VARIABLE};
use super::{
    fault::{Fault, Outcome},
    value::{LONGEST_TEXT, Value},
};
use crate::graph::{FieldId, Graph};

pub(super) use shape::{Breaks, Mark, Shape, TIGHTEST};

#[derive(Debug)]
pub(super) struct Term<'a> {
    pub shape: &'a Shape,
    fields: Vec<Value<'a>>,
    pieces: Vec<Piece<'a>>,
    /// The length of its text on one line.
    pub width: usize,
    /// Whether it takes several lines however much room there is.
    is_tall: bool,
    /// The highest number of a fresh variable in it.
    level: i64,
    /// The reason of the first failure in it.
    failure: Option<Arc<str>>,
    text: OnceLock<String>,
}

/// A mark of the layout, with the values and their brackets in place.
#[derive(Debug)]
enum Piece<'a> {
    Plain(&'a str),
    Text(Arc<str>),
    Break(Break),
    Term(Arc<Term<'a>>),
}

impl Piece<'_> {
    fn width(&self) -> usize {
        match self {
            Piece::Plain(words) => words.len(),
            Piece::Text(words) => words.len(),
            Piece::Break(place) => place.spaces,
            Piece::Term(term) => term.width,
        }
    }

    fn is_tall(&self) -> bool {
        match self {
            Piece::Plain(words) => words.contains('\n'),
            Piece::Text(words) => words.contains('\n'),
            Piece::Break(_) => false,
            Piece::Term(term) => term.is_tall,
        }
    }
}

/// A term can be deeper than the calls that made it, since their results are kept.
fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 16, 1 << 21, work)
}

impl Drop for Term<'_> {
    fn drop(&mut self) {
        with_room(|| {
            self.pieces.clear();
            self.fields.clear();
        });
    }
}

impl<'a> Term<'a> {
    pub fn build(shape: &'a Shape, fields: Vec<Value<'a>>, graph: &Graph) -> Outcome<Value<'a>> {
        let mut term = Term {
            shape,
            fields: Vec::new(),
            pieces: Vec::with_capacity(shape.layout.len()),
            width: 0,
            is_tall: false,
            level: fields.iter().map(level_of).max().unwrap_or(0),
            failure: fields.iter().find_map(failure_in),
            text: OnceLock::new(),
        };
        if std::ptr::eq(shape, &*FAILURE) {
            term.failure = Some(fields[0].to_text(graph).into());
        } else if let (true, [_, Value::Integer(level)]) =
            (std::ptr::eq(shape, &*VARIABLE), &*fields)
        {
            term.level = *level;
        }
        term.lay_out(&shape.layout, &fields, graph);
        term.fields = fields;
        term.width = term.pieces.iter().map(Piece::width).sum();
        term.is_tall = shape.breaks == Breaks::Always || term.pieces.iter().any(Piece::is_tall);
        if term.width > LONGEST_TEXT {
            return Err(Fault::runaway("it makes a text that grows without end"));
        }
        Ok(Value::Term(Arc::new(term)))
    }

    fn lay_out(&mut self, marks: &'a [Mark], fields: &[Value<'a>], graph: &Graph) {
        for mark in marks {
            match mark {
                Mark::Plain(words) => self.pieces.push(Piece::Plain(words)),
                Mark::Break(place) => self.pieces.push(Piece::Break(*place)),
                Mark::Hole { field, needs } => {
                    let items = fields[*field].items().filter(|it| !matches!(it, Value::None));
                    for (at, item) in items.enumerate() {
                        if at > 0 {
                            self.lay_out(&self.shape.between, &[], graph);
                        }
                        self.place(item, *needs, graph);
                    }
                }
            }
        }
    }

    fn place(&mut self, mut item: Value<'a>, needs: u8, graph: &Graph) {
        // A text knows no precedence, even with terms in it, so only the brackets round a term can go.
        while let Value::Term(group) = &item
            && let (true, [inner @ Value::Term(held)]) = (group.shape.is_grouping, &*group.fields)
            && !std::ptr::eq(held.shape, &*TEXT)
        {
            item = inner.clone();
        }
        match item {
            Value::Term(term) if term.shape.binds < needs => {
                self.pieces.extend([Piece::Plain("("), Piece::Term(term), Piece::Plain(")")]);
            }
            Value::Term(term) => self.pieces.push(Piece::Term(term)),
            Value::Str(words) => self.pieces.push(Piece::Plain(words)),
            Value::Text(words) => self.pieces.push(Piece::Text(words)),
            other => self.pieces.push(Piece::Text(other.to_text(graph).into())),
        }
    }

    pub fn text(&self) -> &str {
        self.text.get_or_init(|| print::printed(self))
    }

    /// Whether it reads the same as another value. The widths mostly tell without a text.
    pub fn reads_as(&self, other: &Value) -> bool {
        match other {
            Value::Term(other) => self.is_spelt_as(other),
            _ => other.as_str().is_some_and(|it| self.width <= 2 * it.len() && self.text() == it),
        }
    }

    fn is_spelt_as(&self, other: &Term) -> bool {
        std::ptr::addr_eq(self, other) || (self.width == other.width && self.text() == other.text())
    }

    /// Whether it is the same part of a term: of the same name, and with the same text.
    fn is_same_as(&self, other: &Term) -> bool {
        std::ptr::eq(self.shape, other.shape) && self.is_spelt_as(other)
    }

    pub fn field_called(&self, name: &str) -> Value<'a> {
        self.field_at(self.shape.fields.iter().position(|(own, _)| own == name))
    }

    pub fn field_like(&self, id: FieldId) -> Value<'a> {
        self.field_at(self.shape.fields.iter().position(|(_, own)| *own == Some(id)))
    }

    fn field_at(&self, place: Option<usize>) -> Value<'a> {
        place.map_or(Value::None, |at| self.fields[at].clone())
    }
}

fn level_of(value: &Value) -> i64 {
    match value {
        Value::Term(term) => term.level,
        Value::List(items) => items.iter().map(level_of).max().unwrap_or(0),
        _ => 0,
    }
}

/// The reason of the first failure in a value, at any depth.
pub(super) fn failure_in(value: &Value) -> Option<Arc<str>> {
    match value {
        Value::Term(term) => term.failure.clone(),
        Value::List(items) => items.iter().find_map(failure_in),
        _ => None,
    }
}

pub(super) fn failure<'a>(reason: Value<'a>, graph: &Graph) -> Outcome<Value<'a>> {
    Term::build(&FAILURE, vec![reason], graph)
}

/// A variable that is none of the fresh ones in `scope`.
pub(super) fn fresh<'a>(word: Value<'a>, scope: &Value, graph: &Graph) -> Outcome<Value<'a>> {
    Term::build(&VARIABLE, vec![word, Value::Integer(level_of(scope) + 1)], graph)
}

/// One text of parts, of which some are terms and stay so.
pub(super) fn joined<'a>(parts: Vec<Value<'a>>, graph: &Graph) -> Outcome<Value<'a>> {
    Term::build(&TEXT, vec![parts.into()], graph)
}

/// What an operation on texts made of `operands`. Where it shows a failure of theirs, it has that.
pub(super) fn keeping_failure<'a>(
    result: Value<'a>,
    operands: &[Value<'a>],
    graph: &Graph,
) -> Outcome<Value<'a>> {
    let Some(reason) = operands.iter().find_map(failure_in) else { return Ok(result) };
    match &result {
        Value::Text(text) if text.contains('«') => {
            Term::build(&TEXT, vec![result, failure(Value::Text(reason), graph)?], graph)
        }
        Value::List(_) => result.items().map(|it| keeping_failure(it, operands, graph)).collect(),
        _ => Ok(result),
    }
}

/// Whether `whole` is wide enough to have `part` within it, which may have lost its brackets there.
fn may_hold(whole: &Term, part: &Term) -> bool {
    whole.width + 2 >= part.width
}

/// How often `part` is in `whole`. `steps` counts the terms that were looked at.
pub(super) fn occurrences(whole: &Value, part: &Term, steps: &mut usize) -> usize {
    *steps += 1;
    let items: &[Value] = match whole {
        Value::Term(term) if term.is_same_as(part) => return 1,
        Value::Term(term) if may_hold(term, part) => &term.fields,
        Value::List(items) => items,
        _ => return 0,
    };
    with_room(|| items.iter().map(|item| occurrences(item, part, steps)).sum())
}

/// `whole` with `new` in place of each `old`, or none if it has no such part.
pub(super) fn replaced<'a>(
    whole: &Value<'a>,
    (old, new): (&Term, &Value<'a>),
    graph: &Graph,
    steps: &mut usize,
) -> Outcome<Option<Value<'a>>> {
    *steps += 1;
    let items: &[Value] = match whole {
        Value::Term(term) if term.is_same_as(old) => return Ok(Some(new.clone())),
        Value::Term(term) if may_hold(term, old) => &term.fields,
        Value::List(items) => items,
        _ => return Ok(None),
    };
    let mut changed = None::<Vec<_>>;
    for (at, item) in items.iter().enumerate() {
        if let Some(item) = with_room(|| replaced(item, (old, new), graph, steps))? {
            changed.get_or_insert_with(|| items.to_vec())[at] = item;
        }
    }
    let rebuilt = |items: Vec<_>| match whole {
        Value::Term(term) => Term::build(term.shape, items, graph),
        _ => Ok(items.into()),
    };
    changed.map(rebuilt).transpose()
}
