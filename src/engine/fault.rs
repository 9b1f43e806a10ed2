//! Why a rule could not go on.

use crate::{
    diagnostic::Code,
    source::{Problem, Span},
};

/// The run adds which rule it was, and on what.
pub(super) struct Fault(Box<Details>);

struct Details {
    code: Code,
    message: String,
    span: Option<Span>,
    other_rule: Option<Span>,
    help: Option<String>,
}

pub(super) type Outcome<T> = Result<T, Fault>;

impl Fault {
    fn coded(code: Code, message: String, other_rule: Option<Span>) -> Self {
        Self(Box::new(Details { code, message, span: None, other_rule, help: None }))
    }

    pub fn new(message: impl Into<String>) -> Self {
        Self::coded(Code::RuleFailed, message.into(), None)
    }

    pub fn runaway(message: impl Into<String>) -> Self {
        Self::coded(Code::Runaway, message.into(), None)
    }

    pub fn conflict(message: String, other_rule: Option<Span>) -> Self {
        Self::coded(Code::RuleConflict, message, other_rule)
    }

    pub fn help(mut self, help: String) -> Self {
        self.0.help = Some(help);
        self
    }

    /// The innermost place is kept.
    pub fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub fn into_problem(self, context: &str, otherwise: Span) -> Problem {
        let Details { code, message, span, other_rule, help } = *self.0;
        let problem =
            Problem::error(code, span.unwrap_or(otherwise), format!("{context}: {message}"))
                .help(help);
        other_rule.into_iter().fold(problem, |problem, span| problem.also(span, "the other rule"))
    }
}
