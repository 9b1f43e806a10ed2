//! Expressions, statements and variables.
//!
//! The expressions of a declaration lie in one list, each after its operands. So a pass over them
//! is a loop, however long a chain of operators is.

use std::ops::Range;

use super::{Declaration, Name, Type};
use crate::{express::syntax::lexer::Token, source::Span};

/// A position in [`Tree::expressions`].
pub(crate) type ExpressionId = u32;
/// A position in [`Tree::variables`].
pub(crate) type VariableIndex = u32;

/// The code of one declaration, without that of the declarations inside it.
#[derive(Default)]
pub(crate) struct Tree {
    pub expressions: Vec<Expression>,
    pub lists: Vec<ExpressionId>,
    pub variables: Vec<Variable>,
}

impl Tree {
    pub fn at(&self, id: ExpressionId) -> &Expression {
        &self.expressions[id as usize]
    }

    pub fn list(&self, list: List) -> &[ExpressionId] {
        &self.lists[list.start as usize..list.end as usize]
    }

    pub fn parts(&self, formula: Formula) -> &[Expression] {
        &self.expressions[formula.first as usize..=formula.root as usize]
    }

    pub fn parameters(&self) -> impl Iterator<Item = &Variable> {
        let head = self.variables.iter().take_while(|variable| variable.role != Role::Local);
        head.filter(|variable| variable.is_parameter())
    }
}

/// An expression that is no part of another.
#[derive(Clone, Copy)]
pub(crate) struct Formula {
    pub first: ExpressionId,
    pub root: ExpressionId,
    pub span: Span,
}

impl Formula {
    pub fn ids(self) -> Range<ExpressionId> {
        self.first..self.root + 1
    }
}

/// A stretch of [`Tree::lists`].
#[derive(Clone, Copy)]
pub(crate) struct List {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Expression {
    /// With any parentheses round it.
    pub span: Span,
    pub form: Form,
}

#[derive(Clone, Copy)]
pub(crate) enum Form {
    /// `?` and the logical constants too.
    Literal(Token, Span),
    SelfValue,
    Name(Name),
    /// Of a function, a procedure or an entity's constructor.
    Call(Name, List),
    /// `a.name`: an attribute, or an item of an enumeration.
    Dot(ExpressionId, Name),
    Group(ExpressionId, Name),
    Index(ExpressionId, ExpressionId, Option<ExpressionId>),
    Unary(Token, ExpressionId),
    Binary(Token, ExpressionId, ExpressionId),
    Initializer(List),
    /// `element : count` in an initializer.
    Repetition(ExpressionId, ExpressionId),
    Interval([ExpressionId; 3], [Token; 2]),
    /// `variable <* source`, which brings the variable into scope.
    Draw(VariableIndex, ExpressionId),
    /// Its [`Form::Draw`] and its condition.
    Query(ExpressionId, ExpressionId),
}

pub(crate) struct Variable {
    pub name: Name,
    pub role: Role,
    /// Only parameters and locals declare one.
    pub domain: Option<Type>,
    pub initial: Option<Formula>,
}

impl Variable {
    pub fn is_parameter(&self) -> bool {
        matches!(self.role, Role::Parameter | Role::VarParameter)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Parameter,
    VarParameter,
    Local,
    Query,
    Counter,
    Alias,
}

/// What a function, a procedure or a global rule holds beside its variables.
#[derive(Default)]
pub(crate) struct Block {
    pub result: Option<Type>,
    pub declarations: Vec<Declaration>,
    pub statements: Vec<Statement>,
}

pub(crate) struct Statement {
    pub span: Span,
    pub action: Action,
}

pub(crate) enum Action {
    Nothing,
    Assign {
        target: Formula,
        value: Formula,
    },
    /// Its root is a [`Form::Call`].
    Call(Formula),
    Alias {
        variable: VariableIndex,
        source: Formula,
        body: Vec<Statement>,
    },
    Compound(Vec<Statement>),
    Case {
        selector: Formula,
        branches: Vec<Branch>,
    },
    If {
        condition: Formula,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Repeat(Box<Repeat>),
    Return(Option<Formula>),
    Escape,
    Skip,
}

pub(crate) struct Branch {
    /// None for OTHERWISE.
    pub labels: Vec<Formula>,
    pub statement: Statement,
    pub span: Span,
}

#[derive(Default)]
pub(crate) struct Repeat {
    /// The variable, and its first and last value.
    pub counter: Option<(VariableIndex, Formula, Formula)>,
    pub step: Option<Formula>,
    pub while_condition: Option<Formula>,
    pub until_condition: Option<Formula>,
    pub body: Vec<Statement>,
}
