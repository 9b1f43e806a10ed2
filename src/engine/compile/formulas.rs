//! Compiles the forms that a value can be written in: expressions, texts with holes, and cases.

use std::sync::Arc;

use super::{Compiler, FAULTY, Type, Typed};
use crate::{
    data::{Entries, Text},
    engine::{
        program::{Expression, Formula},
        syntax::{self, Form, Piece},
    },
};

impl Compiler<'_> {
    pub(super) fn formula(&mut self, written: &syntax::Formula) -> (Formula, Type) {
        if written.marks != syntax::Marks::default() {
            self.fault(
                written.span,
                "only a definition can be private, be a hook or replace",
                None,
            );
        }
        self.body(written)
    }

    pub(super) fn body(&mut self, written: &syntax::Formula) -> (Formula, Type) {
        let ((expression, of_type), span) = match &written.form {
            Form::Expression(text) => (self.written_expression(text), written.span),
            Form::Text(text) => (self.text_with_holes(text), written.span),
            Form::Term(_) => {
                self.fault(written.span, "only a definition can be a `Term`", None);
                (FAULTY, written.span)
            }
            Form::Cases { locals, cases, otherwise } => {
                let span = otherwise
                    .as_ref()
                    .filter(|_| cases.is_empty())
                    .map_or(written.span, |only| only.span);
                (self.with_locals(locals, |this| this.cases(cases, otherwise.as_deref())), span)
            }
        };
        (Formula { expression, span }, of_type)
    }

    /// The parts of a condition that `and` joins; and for each, whether it reads a variable.
    pub(super) fn conditions(&mut self, written: &syntax::Formula) -> Vec<(Formula, bool)> {
        match &written.form {
            Form::Expression(text) => self.conjuncts(text),
            _ => vec![(self.formula(written).0, true)],
        }
    }

    fn text_with_holes(&mut self, text: &Text) -> Typed {
        let pieces = match Piece::all_in(text) {
            Ok(pieces) => pieces,
            Err(brace) => {
                let help = "a hole is `{expression}`; for a brace itself, write two".to_owned();
                self.fault(brace, "this brace has no partner", Some(help));
                return FAULTY;
            }
        };
        if let [Piece::Plain(plain)] = &pieces[..] {
            return (Expression::Text(plain.clone()), Type::TEXT);
        }
        let parts = pieces.into_iter().map(|piece| match piece {
            Piece::Plain(plain) => Expression::Text(plain),
            Piece::Hole(hole) => self.written_expression(&hole).0,
        });
        (Expression::Concatenate(parts.collect()), Type::TEXT)
    }

    /// Each local name sees those before it.
    fn with_locals(
        &mut self,
        locals: &Entries<syntax::Formula>,
        body: impl FnOnce(&mut Self) -> Typed,
    ) -> Typed {
        let (outer, mut slots) = (self.scope.variables.len(), Vec::new());
        for (name, value) in locals.iter() {
            let (value, of_type) = self.placed(value);
            let slot = self.declare(name, of_type);
            self.scope.new_slot();
            self.scope.locals.push((slot, Arc::new(value)));
            slots.push(slot);
        }
        let (body, of_type) = body(self);
        self.scope.variables.truncate(outer);
        (
            if slots.is_empty() { body } else { Expression::WithLocals(slots, Box::new(body)) },
            of_type,
        )
    }

    fn cases(
        &mut self,
        cases: &[(syntax::Formula, syntax::Formula)],
        otherwise: Option<&syntax::Formula>,
    ) -> Typed {
        const MOST_CASES: usize = 1000;
        if let Some((condition, _)) = cases.get(MOST_CASES) {
            self.fault(
                condition.span,
                format!("a table can have at most {MOST_CASES} cases"),
                None,
            );
            return FAULTY;
        }
        let rows: Vec<_> =
            cases.iter().map(|(when, then)| (self.placed(when).0, self.placed(then))).collect();
        let last = match otherwise {
            Some(only) if cases.is_empty() => {
                let (formula, of_type) = self.formula(only);
                (formula.expression, of_type)
            }
            Some(otherwise) => self.placed(otherwise),
            None => (Expression::None, Type::Nothing),
        };
        rows.into_iter().rfold(last, |(no, no_type), (condition, (yes, yes_type))| {
            (Expression::If(Box::new([condition, yes, no])), yes_type.or(no_type))
        })
    }

    /// A fault in it is shown at its own place. What cannot fail needs no note of that.
    fn placed(&mut self, written: &syntax::Formula) -> Typed {
        let (formula, of_type) = self.formula(written);
        let expression = match formula.expression {
            plain @ (Expression::None
            | Expression::Flag(_)
            | Expression::Integer(_)
            | Expression::Text(_)
            | Expression::Variable(_)) => plain,
            Expression::Is(of, kinds) if matches!(*of, Expression::Variable(_)) => {
                Expression::Is(of, kinds)
            }
            _ => Expression::Placed(Box::new(formula)),
        };
        (expression, of_type)
    }
}
