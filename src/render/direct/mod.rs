//! A shortcut for the loops of chunked templates, where nearly all output is made.
//!
//! minijinja's machine boxes each node and looks up each name at every step. Most loops only print
//! fields and test them, so `compile` resolves those names once, from minijinja's syntax tree, and
//! `run` reads the graph directly. On meeting anything else, or any fault, it gives up, and
//! minijinja renders that slice. So the output and every message are always minijinja's.

mod compile;
mod run;

use crate::graph::{FieldId, KindSet, NodeId};

pub(super) use compile::compile;

/// A template and the macros that it uses.
pub(super) struct Shortcut {
    main: Body,
    macros: Vec<Body>,
}

#[derive(Default)]
struct Body {
    statements: Vec<Statement>,
    /// Slot 0 of the main body holds the slice. A macro's first slots hold its arguments.
    slots: usize,
}

enum Statement {
    Raw(Box<str>),
    Print(Term),
    If(Term, Vec<Statement>, Vec<Statement>),
    /// The item is in `slot`, its index in the next, and the length of the loop in the one after.
    For {
        slot: usize,
        list: Term,
        filter: Option<Term>,
        body: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Set(usize, Term),
}

enum Term {
    /// What only minijinja can do.
    Unsupported,
    Constant(Datum<'static>),
    Text(Box<str>),
    Variable(usize),
    Field(Box<Term>, FieldId),
    Id(Box<Term>),
    Kind(Box<Term>),
    Is(Box<Term>, KindSet),
    Not(Box<Term>),
    And(Box<[Term; 2]>),
    Or(Box<[Term; 2]>),
    /// The condition, then the two outcomes.
    Choice(Box<[Term; 3]>),
    Equal(Box<[Term; 2]>),
    Less(Box<[Term; 2]>),
    Minus(Box<[Term; 2]>),
    Concatenate(Box<[Term; 2]>),
    Item(Box<[Term; 2]>),
    Lookup(Vec<(Box<str>, Term)>, Box<Term>),
    Filter(Box<Term>, Filter),
    Call(usize, Vec<Term>),
}

enum Filter {
    Length,
    Lower,
    Upper,
    Uuid,
    Multiline,
    Follow(Vec<Vec<FieldId>>),
    /// Keeps the nodes that are of these kinds, or those that are not.
    Select(KindSet, bool),
}

/// Ranges are in the texts and the lists that a run has made.
#[derive(Clone, Copy)]
enum Datum<'a> {
    None,
    /// What `x if false` gives. It can only be printed.
    Blank,
    Flag(bool),
    Integer(i64),
    Text(&'a str),
    Made {
        start: u32,
        end: u32,
        is_safe: bool,
    },
    Node(NodeId),
    Nodes(&'a [NodeId]),
    List {
        start: u32,
        end: u32,
    },
}
