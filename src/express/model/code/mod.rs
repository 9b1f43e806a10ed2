//! Reads rules, derivations and algorithms: what each name means, the type of each expression, and
//! whether they are right. There is a file for each family of checks.
//!
//! A finding is a warning, and is made only where no instance could make the code right.

mod calls;
mod constants;
mod declarations;
mod domains;
mod expressions;
mod names;
mod operators;
mod qualified_names;
mod qualifiers;
mod restrictions;
mod statements;
mod strings;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{
    AttributeId, DeclarationId, ItemId,
    check::{Scoped, Valid},
    types::{Renames, TypeId, Types},
};
use crate::{
    diagnostic::Code,
    express::syntax::{
        ast::{ExpressionId, Name, Tree, VariableIndex},
        names::Symbol,
    },
    source::{Problem, Problems, Span},
};

/// What a name stands for.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Meaning {
    /// It has no name in it, or one that is built in or in error.
    #[default]
    Nothing,
    Schema(usize),
    Declaration(DeclarationId),
    /// Several where that depends on the instance, the likeliest first.
    Attributes(Rc<[AttributeId]>),
    Item(ItemId),
    Variable(DeclarationId, VariableIndex),
}

/// What is known of a value before there are instances.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Constant {
    #[default]
    Varying,
    Integer(i64),
    Real(f64),
    /// The logical value UNKNOWN.
    Unknown,
    /// Literals and constants, joined with `+`.
    Text,
}

/// What is known of one expression.
#[derive(Clone)]
pub(crate) struct Fact {
    pub of_type: TypeId,
    pub meaning: Meaning,
    pub constant: Constant,
    purpose: qualified_names::Purpose,
}

/// What is known of the code of one declaration.
#[derive(Default)]
pub(crate) struct Facts {
    pub expressions: Vec<Fact>,
    pub variables: Vec<TypeId>,
    /// Each name that means something, in strings too, in order.
    pub mentions: Vec<(Span, Meaning)>,
    /// The type that a string names; or the attribute of a role, and the entity written in it.
    pub denotations: FxHashMap<ExpressionId, (Meaning, Option<DeclarationId>)>,
}

/// The code of valid schemas, with its names resolved and its types known.
pub(crate) struct Typed<'a> {
    pub types: Types<'a>,
    /// By declaration.
    pub facts: Vec<Facts>,
}

/// Only the findings.
pub(crate) fn check(scoped: &Scoped, problems: &mut Problems) {
    Reader::new(scoped, &Renames::default(), problems, false).read_all();
}

pub(crate) fn read<'a>(
    scoped: &'a Scoped,
    renames: &'a Renames,
    problems: &mut Problems,
) -> Typed<'a> {
    Reader::new(scoped, renames, problems, true).read_all()
}

struct Reader<'a, 'p> {
    resolved: &'a Valid<'a>,
    types: Types<'a>,
    problems: &'p mut Problems,
    keeps_facts: bool,
    facts: Vec<Facts>,
    /// By symbol, the variable or the local declaration that has the name here.
    bound: Vec<Meaning>,
    /// What each binding in force hides, innermost last.
    hidden: Vec<(Symbol, Meaning)>,
    /// The declaration that is being read, and its code.
    id: DeclarationId,
    tree: &'a Tree,
    /// The declaration of a schema that it is, or is in.
    outermost: DeclarationId,
    signatures: FxHashMap<DeclarationId, calls::Signature>,
    /// How many REPEAT statements are round the current one.
    loops: usize,
    has_returned: bool,
    /// The constants and derived attributes that each such value needs.
    needs: Vec<(Name, Name)>,
}

impl<'a, 'p> Reader<'a, 'p> {
    fn new(
        scoped: &'a Scoped,
        renames: &'a Renames,
        problems: &'p mut Problems,
        keeps_facts: bool,
    ) -> Self {
        static EMPTY: Tree =
            Tree { expressions: Vec::new(), lists: Vec::new(), variables: Vec::new() };
        let resolved = scoped.valid();
        Self {
            resolved,
            types: Types::new(resolved, renames),
            problems,
            keeps_facts,
            facts: resolved.declarations.iter().map(|_| Facts::default()).collect(),
            bound: vec![Meaning::Nothing; resolved.names.len()],
            hidden: Vec::new(),
            id: 0,
            tree: &EMPTY,
            outermost: 0,
            signatures: FxHashMap::default(),
            loops: 0,
            has_returned: false,
            needs: Vec::new(),
        }
    }

    fn read_all(mut self) -> Typed<'a> {
        for id in 0..self.resolved.globals {
            self.outermost = id;
            self.declaration(id);
        }
        self.circular_values();
        self.interfaces();
        Typed { types: self.types, facts: self.facts }
    }

    fn fact(&self, id: ExpressionId) -> &Fact {
        &self.facts[self.id].expressions[id as usize]
    }

    fn fact_mut(&mut self, id: ExpressionId) -> &mut Fact {
        &mut self.facts[self.id].expressions[id as usize]
    }

    fn type_of(&self, id: ExpressionId) -> TypeId {
        self.fact(id).of_type
    }

    fn span(&self, id: ExpressionId) -> Span {
        self.tree.at(id).span
    }

    /// The type of an expression, in backticks.
    fn shown(&self, id: ExpressionId) -> String {
        format!("`{}`", self.types.describe(self.type_of(id)))
    }

    fn mention(&mut self, span: Span, meaning: Meaning) {
        if self.keeps_facts {
            self.facts[self.id].mentions.push((span, meaning));
        }
    }

    fn warn(
        &mut self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) {
        self.problems.push(finding(code, span, message, hint));
    }
}

fn finding(code: Code, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Problem {
    Problem::warning(code, span, message).help(hint.into())
}
