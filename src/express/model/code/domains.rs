//! Whether a constant number keeps the WHERE rules of the defined type that it is given to.

use super::{Reader, finding};
use crate::{
    diagnostic::Code,
    express::{
        model::{
            DeclarationId,
            types::{Shape, TypeId},
        },
        syntax::{
            ast::{ExpressionId, Form, Formula},
            lexer::Token,
        },
    },
};

/// How many defined types, rules of each, and parts of a rule are looked at.
const MOST: usize = 32;

impl Reader<'_, '_> {
    pub(super) fn keeps_rules(&mut self, id: ExpressionId, mut wanted: TypeId) {
        let Some(value) = self.fact(id).constant.number() else { return };
        for _ in 0..MOST {
            let Shape::Named(named) = self.types.shape(wanted) else { return };
            let mut rules = self.model.declaration(named).where_rules.iter().take(MOST);
            if let Some(rule) = rules.find(|it| self.outcome(named, it.code, value) == Some(0.0)) {
                let message = format!("{value} breaks a rule of `{}`", self.model.name_of(named));
                let problem = finding(Code::BadValue, self.span(id), message, "change the value");
                return self.problems.push(problem.also(rule.span, "this rule"));
            }
            wanted = self.types.underlying(named).unwrap_or(TypeId::ANY);
        }
    }

    /// The value of a rule that only compares SELF with numbers: 1 for TRUE and 0 for FALSE.
    fn outcome(&self, owner: DeclarationId, rule: Formula, own: f64) -> Option<f64> {
        let parts = self.model.declaration(owner).tree.parts(rule);
        let mut values: Vec<f64> = Vec::new();
        for part in Some(parts).filter(|parts| parts.len() <= MOST)? {
            let of = |id: ExpressionId| values[(id - rule.first) as usize];
            values.push(match part.form {
                Form::SelfValue => own,
                Form::Literal(_, span) => self.model.sources.text(span).parse().ok()?,
                Form::Unary(Token::Minus, operand) => -of(operand),
                Form::Unary(Token::Not, operand) => 1.0 - of(operand),
                Form::Binary(operator, left, right) => holds(operator, of(left), of(right))?.into(),
                Form::Interval([low, item, high], [first, second]) => {
                    (holds(first, of(low), of(item))? && holds(second, of(item), of(high))?).into()
                }
                _ => return None,
            });
        }
        values.pop()
    }
}

fn holds(operator: Token, left: f64, right: f64) -> Option<bool> {
    Some(match operator {
        Token::Less => left < right,
        Token::LessOrEqual => left <= right,
        Token::Greater => left > right,
        Token::GreaterOrEqual => left >= right,
        Token::Equal => left == right,
        Token::NotEqual | Token::Xor => left != right,
        Token::And => left * right != 0.0,
        Token::Or => left + right != 0.0,
        _ => return None,
    })
}
