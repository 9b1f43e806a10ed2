//! Reads rules, derivations and algorithms: what each name means, the type of each expression, and
//! whether they are right. There is a file for each family of checks.
//!
//! A finding is a warning, and is made only where no instance could make the code right.

mod calls;
mod constants;
mod declarations;
mod domains;
mod expressions;
mod leftovers;
mod names;
mod operators;
mod qualified_names;
mod qualifiers;
mod restrictions;
mod statements;
mod strict;
mod strings;

use std::{cell::OnceCell, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    AttributeId, DeclarationId, ItemId, Model,
    types::{Renames, Shapes, TypeId, Types},
};
use crate::{
    diagnostic::Code,
    express::syntax::{
        ast::{ExpressionId, Name, Tree, VariableIndex},
        names::Symbol,
    },
    source::{Problem, Problems, Span},
    system::threads::{map_in_order, with_large_stack},
};

/// A large schema is checked in this many shares, each on a core, which take runs of declarations in turn.
const SHARES: usize = 2;
const RUN: usize = 64;
/// How many declarations repay that.
const WORTH_SHARING: usize = 500;

/// What a name stands for.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Meaning {
    /// It has no name in it, or one that is built in or in error.
    #[default]
    Nothing,
    Schema(usize),
    /// In a string: a schema that the context does not reach, and something that it declares.
    OutsideSchema,
    OutsideDeclaration,
    Declaration(DeclarationId),
    /// Several where that depends on the instance, the likeliest first.
    Attributes(Arc<[AttributeId]>),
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

impl Fact {
    /// For a constant string: true if it meets a name of a type or a role, false if it meets data.
    pub fn is_name(&self) -> Option<bool> {
        use qualified_names::Purpose::{Data, Role, StemOfName, Type};
        matches!(self.purpose, Type | Role | StemOfName | Data).then_some(self.purpose != Data)
    }
}

/// One name in code. A string may have a part of its name from a constant, and so from there.
pub(crate) struct Mention {
    pub span: Span,
    pub meaning: Meaning,
    pub is_quoted: bool,
}

/// What is known of the code of one declaration.
#[derive(Default)]
pub(crate) struct Facts {
    pub expressions: Vec<Fact>,
    pub variables: Vec<TypeId>,
    /// Each name that means something, in strings too, in order.
    pub mentions: Vec<Mention>,
    /// Each string that may be the end of a computed name, and the type that it would then name.
    pub guesses: Vec<(Span, DeclarationId)>,
    /// The names in those of them that plainly are one, as in `prefix + '.WHEEL.HUB'`.
    pub endings: Vec<Mention>,
    /// The pairs of types that it needs to have a value in common.
    pub meetings: Vec<(TypeId, TypeId)>,
    /// The left side of each assignment.
    assigned: Vec<Span>,
    /// The type that a string names; or the attribute of a role, and the entity written in it.
    pub denotations: FxHashMap<ExpressionId, (Meaning, Option<DeclarationId>)>,
}

impl Facts {
    pub fn is_assigned(&self, span: Span) -> bool {
        let before = &self.assigned[..self.assigned.partition_point(|it| it.start <= span.start)];
        before.last().is_some_and(|left| left.contains(span))
    }

    pub fn mentions_in(&self, span: Span) -> &[Mention] {
        let before = |offset| self.mentions.partition_point(|it| it.span.start < offset);
        &self.mentions[before(span.start)..before(span.end)]
    }
}

/// The code of sound schemas, with its names resolved and its types known.
pub(crate) struct Typed {
    pub shapes: Shapes,
    /// By declaration.
    pub facts: Vec<Facts>,
    /// By its place, the type of each result, and each that a local declaration is written with.
    pub written: FxHashMap<Span, TypeId>,
    pub findings: Problems,
}

impl Model {
    pub fn code(&self) -> &Typed {
        self.code.get_or_init(|| with_large_stack(|| self.read_code(&Renames::default())))
    }

    pub fn read_code(&self, renames: &Renames) -> Typed {
        let (mut findings, mut written) = (Problems::uncapped(), FxHashMap::default());
        let (mut types, facts) = Reader::new(self, renames, &mut findings, true).read_all();
        for id in self.ids() {
            let result = self.declaration(id).block().and_then(|block| block.result.as_ref());
            let attributes = self.attributes(id).map(|(_, attribute)| &attribute.domain);
            let local = self.underlying(id).map(|it| it.written).into_iter().chain(attributes);
            for one in local.filter(|_| id >= self.globals).chain(result) {
                written.insert(one.span(), types.written(id, one));
            }
        }
        Typed { shapes: types.into_shapes(), facts, written, findings }
    }

    /// Only the findings.
    pub fn check_code(&self, problems: &mut Problems) {
        // The shares do not depend on the machine, so neither do the findings.
        let shares = if self.globals < WORTH_SHARING { 1 } else { SHARES };
        let renames = Renames::default();
        let check = |share| {
            let mut found = Problems::uncapped();
            let mut reader = Reader::new(self, &renames, &mut found, false);
            reader.read_declarations((0..self.globals).filter(|id| id / RUN % shares == share));
            (std::mem::take(&mut reader.needs), found)
        };
        let mut needs = Vec::new();
        for (own, found) in map_in_order(Vec::from_iter(0..shares), check) {
            needs.extend(own);
            problems.append(found);
        }
        needs.sort_by_key(|(user, _)| user.span);
        let mut reader = Reader { needs, ..Reader::unindexed(self, &renames, problems, false) };
        reader.read_schemas();
    }
}

struct Reader<'a, 'p> {
    model: &'a Model,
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
    /// Which of its expressions have been read, if the model has syntax errors.
    was_read: Vec<bool>,
    /// The declaration of a schema that it is, or is in.
    outermost: DeclarationId,
    signatures: FxHashMap<DeclarationId, calls::Signature>,
    /// How many REPEAT statements are round the current one.
    loops: usize,
    has_returned: bool,
    /// The constants and derived attributes that each such value needs.
    needs: Vec<(Name, Name)>,
    /// The entities that this declaration tests for, where only another schema can make that TRUE.
    awaited: Vec<DeclarationId>,
    /// Whether any code asks for the name of a type or a role.
    asks_for_names: OnceCell<bool>,
    index: strict::Index,
}

impl<'a, 'p> Reader<'a, 'p> {
    fn new(
        model: &'a Model,
        renames: &'a Renames,
        problems: &'p mut Problems,
        keeps_facts: bool,
    ) -> Self {
        Self {
            facts: model.ids().map(|_| Facts::default()).collect(),
            index: if keeps_facts { Default::default() } else { strict::Index::new(model) },
            ..Self::unindexed(model, renames, problems, keeps_facts)
        }
    }

    /// One that can read no declaration.
    fn unindexed(
        model: &'a Model,
        renames: &'a Renames,
        problems: &'p mut Problems,
        keeps_facts: bool,
    ) -> Self {
        static EMPTY: Tree =
            Tree { expressions: Vec::new(), lists: Vec::new(), variables: Vec::new() };
        Self {
            model,
            types: Types::new(model, renames),
            problems,
            keeps_facts,
            facts: Vec::new(),
            bound: vec![Meaning::Nothing; model.names.len()],
            hidden: Vec::new(),
            id: 0,
            tree: &EMPTY,
            was_read: Vec::new(),
            outermost: 0,
            signatures: FxHashMap::default(),
            loops: 0,
            has_returned: false,
            needs: Vec::new(),
            awaited: Vec::new(),
            asks_for_names: OnceCell::new(),
            index: Default::default(),
        }
    }

    fn read_all(mut self) -> (Types<'a>, Vec<Facts>) {
        self.read_declarations(0..self.model.globals);
        self.read_schemas();
        (self.types, self.facts)
    }

    fn read_declarations(&mut self, ids: impl Iterator<Item = DeclarationId>) {
        for id in ids {
            self.outermost = id;
            self.declaration(id);
        }
    }

    /// What concerns no single declaration.
    fn read_schemas(&mut self) {
        self.model.local_faults.iter().for_each(|fault| self.problems.push(fault.clone()));
        self.circular_values();
        self.interfaces();
        if self.is_strict() {
            self.strict_schemas();
        }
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
            self.facts[self.id].mentions.push(Mention { span, meaning, is_quoted: false });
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
