//! Works out bounds that are constant integer expressions.

use super::{DeclarationId, Lookup, Model};
use crate::express::syntax::{
    ast::{Body, Form, Formula},
    lexer::Token,
    names::Symbol,
};
use crate::system::threads::lock;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Folded {
    Integer(i64),
    /// `?`
    Indeterminate,
    /// Depends on an attribute or a function, or is no integer.
    Computed,
}

impl Folded {
    pub fn integer(self) -> Option<i64> {
        match self {
            Folded::Integer(value) => Some(value),
            _ => None,
        }
    }
}

/// How many constants may be defined one through the next.
const LONGEST_CHAIN: usize = 256;

impl Model {
    /// The value of `formula`, which is written in the declaration `within`.
    pub fn fold(&self, within: DeclarationId, formula: Formula) -> Folded {
        self.fold_at(within, formula, 0)
    }

    /// The parts of `formula`, each after its operands, but for any leading `+`.
    fn forms(&self, within: DeclarationId, formula: Formula) -> impl Iterator<Item = Form> {
        let parts = self.declaration(within).tree.parts(formula).iter();
        parts.map(|part| part.form).filter(|form| !matches!(form, Form::Unary(Token::Plus, _)))
    }

    /// The value of a formula that is only a number, perhaps negative, or `?`.
    pub fn plain(&self, within: DeclarationId, formula: Formula) -> Option<Folded> {
        let mut forms = self.forms(within, formula);
        let is_plain = matches!(
            (forms.next()?, forms.next(), forms.next()),
            (Form::Literal(..), None | Some(Form::Unary(Token::Minus, _)), None)
        );
        is_plain.then(|| self.fold(within, formula)).filter(|&folded| folded != Folded::Computed)
    }

    fn fold_at(&self, within: DeclarationId, formula: Formula, depth: usize) -> Folded {
        let leaf = |form| match form {
            Form::Literal(Token::IntegerLiteral, span) => {
                self.sources.text(span).parse().map_or(Folded::Computed, Folded::Integer)
            }
            Form::Literal(Token::Question, _) => Folded::Indeterminate,
            Form::Name(name) if depth < LONGEST_CHAIN => {
                self.constant(within, name.symbol, depth + 1)
            }
            _ => Folded::Computed,
        };
        let mut forms = self.forms(within, formula);
        if let (Some(only), None) = (forms.next(), forms.next()) {
            return leaf(only);
        }
        let value =
            self.forms(within, formula).try_fold(Vec::new(), |mut stack: Vec<i64>, form| {
                let value = match form {
                    Form::Unary(Token::Minus, _) => stack.pop()?.checked_neg(),
                    Form::Binary(operator, ..) => {
                        stack.pop().and_then(|right| apply(operator, stack.pop()?, right))
                    }
                    _ => leaf(form).integer(),
                };
                stack.push(value?);
                Some(stack)
            });
        value.and_then(|mut stack| stack.pop()).map_or(Folded::Computed, Folded::Integer)
    }

    fn constant(&self, within: DeclarationId, symbol: Symbol, depth: usize) -> Folded {
        let (None, Lookup::Found(id)) =
            (self.find_attribute(within, symbol), self.lookup(self.scope_of(within), symbol))
        else {
            return Folded::Computed;
        };
        let Body::Constant(_, value) = &self.declaration(id).body else { return Folded::Computed };
        if let Some(&known) = lock(&self.constants).get(&id) {
            return known;
        }
        // Marked first, so that a constant defined through itself ends.
        lock(&self.constants).insert(id, Folded::Computed);
        let folded = self.fold_at(id, *value, depth);
        lock(&self.constants).insert(id, folded);
        folded
    }
}

pub(crate) fn apply(operator: Token, left: i64, right: i64) -> Option<i64> {
    match operator {
        Token::Plus => left.checked_add(right),
        Token::Minus => left.checked_sub(right),
        Token::Star => left.checked_mul(right),
        Token::Power => left.checked_pow(right.try_into().ok()?),
        Token::Slash if left.checked_rem(right)? == 0 => left.checked_div(right),
        // The editions differ on negative operands.
        Token::Div if left >= 0 && right > 0 => Some(left / right),
        Token::Mod if left >= 0 && right > 0 => Some(left % right),
        _ => None,
    }
}
