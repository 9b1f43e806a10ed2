//! Rules ready to run: every name has become an index.

use std::sync::Arc;

use super::{foreign::Foreign, origin::Role, terms::Shape};
use crate::{
    graph::{FieldId, KindId, KindSet},
    source::Span,
};

/// The place of a variable in the frame of a rule or a definition.
pub(super) type Slot = usize;

#[derive(Default)]
pub(super) struct Program {
    /// The kinds and the fields of the source that the rules name.
    pub vocabulary: (KindSet, rustc_hash::FxHashSet<FieldId>),
    /// In order of their names.
    pub rules: Vec<Rule>,
    pub definitions: Vec<Definition>,
    pub roles: Vec<String>,
    /// An expression that is tried out, with the node that it is about in slot 0.
    pub trial: Option<Definition>,
}

pub(super) struct Definition {
    pub name: String,
    /// Of its signature, and of that of the one that it replaces.
    pub span: Span,
    pub replaces: Option<Span>,
    pub slots: usize,
    pub body: Formula,
    pub calls: Vec<usize>,
    pub probes: Vec<Probe>,
}

/// A part of an expression, whose value `explain` shows.
pub(super) struct Probe {
    pub spelling: String,
    /// With the place of the whole expression.
    pub formula: Formula,
}

/// What users are told of a rule.
pub(crate) struct RuleLabel {
    pub name: String,
    pub doc: String,
    pub clause: String,
    pub title: String,
    pub span: Span,
}

pub(super) struct Rule {
    pub label: RuleLabel,
    pub slots: usize,
    /// Conditions on the options alone, which are tested once.
    pub guards: Vec<Formula>,
    pub start: Start,
    /// The rules that name this one in their `instead_of`.
    pub gives_way_to: Vec<usize>,
    pub steps: Vec<Step>,
    pub key: Option<Formula>,
    pub covers: Vec<Formula>,
    pub emissions: Vec<Emission>,
    /// The definitions that it names.
    pub calls: Vec<usize>,
    pub probes: Vec<Probe>,
}

/// What a rule is tried on. It goes in slot 0.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    Once,
    Every(KindSet),
    /// Only a node whose image a link asks for.
    WantedNode(KindSet),
    WantedText,
}

impl Start {
    /// Whether two rules that start so can be tried on the same thing.
    pub fn can_meet(self, other: Start) -> bool {
        match (self.kinds(), other.kinds()) {
            (Some(own), Some(other)) => !own.and(other).is_empty(),
            _ => self == other,
        }
    }

    pub fn kinds(self) -> Option<KindSet> {
        match self {
            Start::Every(kinds) | Start::WantedNode(kinds) => Some(kinds),
            Start::Once | Start::WantedText => None,
        }
    }
}

pub(super) struct Step {
    pub action: Action,
    pub span: Span,
}

pub(super) enum Action {
    /// Binds each item in turn, if it is of `kinds`.
    Bind {
        slot: Slot,
        items: Expression,
        kinds: Option<KindSet>,
    },
    Let {
        slot: Slot,
        value: Expression,
    },
    Test(Expression),
    Not(Vec<Step>),
    Optional {
        steps: Vec<Step>,
        binds: std::ops::Range<Slot>,
    },
    Collect {
        slot: Slot,
        value: Expression,
        steps: Vec<Step>,
    },
}

pub(super) struct Emission {
    pub when: Option<Formula>,
    pub effect: Effect,
    pub span: Span,
}

pub(super) enum Effect {
    New(New),
    /// An `Add`, or a `Change` if it `replaces` what the field has.
    Add {
        to: Formula,
        fields: Vec<Assignment>,
        replaces: bool,
    },
    TellApart(TellApart),
    Expect {
        of: Formula,
        fields: Vec<Assignment>,
        message: Formula,
    },
    SetAside {
        what: Formula,
        reason: Arc<str>,
    },
    Note {
        on: Formula,
        message: Formula,
        warn: bool,
    },
}

pub(super) struct New {
    pub span: Span,
    pub kind: KindId,
    pub from: Formula,
    pub role: Role,
    pub per: Option<Formula>,
    pub position: Option<Formula>,
    pub fields: Vec<Assignment>,
}

pub(super) struct TellApart {
    pub of: Formula,
    pub field: FieldId,
    pub within: Option<Formula>,
    pub by: Vec<Formula>,
    pub ignores_case: bool,
}

/// One entry of a `set` or a `link`.
pub(super) struct Assignment {
    pub field: FieldId,
    pub value: Formula,
}

/// A whole expression, and where it is written.
pub(super) struct Formula {
    pub expression: Expression,
    pub span: Span,
}

pub(super) enum Expression {
    None,
    Flag(bool),
    Integer(i64),
    Text(String),
    List(Vec<Expression>),
    /// One whose keys and values are all constants.
    Map(Arc<minijinja::Value>),
    Variable(Slot),
    /// A local name, which is worked out when it is first read. The slot after its own says whether it has been.
    Local(Slot, Arc<Expression>),
    /// Forgets the values of the local names in these slots, and then gives the expression.
    WithLocals(Vec<Slot>, Box<Expression>),
    /// A part of a `Cases` or a `Value`, so that a fault in it is shown there.
    Placed(Box<Formula>),
    Option(usize),
    HasField(Box<Expression>, FieldId),
    Field(Box<Expression>, FieldId),
    Is(Box<Expression>, KindSet),
    Not(Box<Expression>),
    And(Box<[Expression; 2]>),
    Or(Box<[Expression; 2]>),
    /// The condition, then the two outcomes.
    If(Box<[Expression; 3]>),
    Concatenate(Vec<Expression>),
    /// What is sliced, and the start, the stop and the step.
    Slice(Vec<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
    Unary(Function, Box<Expression>),
    /// Binds each item of the list to the slot, and uses the body as `usage` says.
    Each {
        usage: Usage,
        slot: Slot,
        list_and_body: Box<[Expression; 2]>,
    },
    /// The list, the lists of nodes that an item in the slot needs, and how many of each a batch may need.
    Batches(Slot, Box<[Expression; 3]>),
    /// The list, the start, and the step from an item in the slot and the result so far in the next.
    Fold(Slot, Box<[Expression; 3]>),
    Reachable(Box<Expression>, Vec<Vec<FieldId>>),
    /// The same, by a definition.
    Closure(Box<Expression>, usize),
    Nodes(KindSet),
    Find {
        kinds: KindSet,
        definition: usize,
        value: Box<Expression>,
    },
    Call(usize, Vec<Expression>),
    Image {
        origin_and_per: Box<[Expression; 2]>,
        role: Role,
        optional: bool,
    },
    Foreign(Box<Foreign>, Vec<Expression>),
    OfTerms(Box<TermOperation>, Vec<Expression>),
}

pub(super) enum TermOperation {
    Build(Shape),
    /// Whether it is the term of this definition.
    Is(usize),
    Field(String),
    Fail,
    Failure,
    Fresh,
    Occurrences,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Equal,
    Less,
    In,
    Plus,
    Minus,
    Join,
    Item,
    HasItem,
    Default,
    Position,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Function {
    Id,
    Kind,
    File,
    Line,
    Lower,
    /// Lower case for a text, and anything else as it is.
    FoldCase,
    Upper,
    Capitalize,
    Length,
    First,
    Last,
    Unique,
    Flatten,
    IsMap,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Usage {
    Select,
    Map,
    SortBy { is_reversed: bool },
    UniqueBy,
}
