//! Works out bounds that are constant integer expressions.

use super::{DeclarationId, Lookup, Resolved};
use crate::express::{
    ast::{Arithmetic, Body, Operation},
    lexer::Token,
    names::Symbol,
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::express) enum Folded {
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

impl Resolved<'_> {
    /// The value of `arithmetic`, which is written in the declaration `within`.
    pub fn fold(&self, within: DeclarationId, arithmetic: &Arithmetic) -> Folded {
        self.fold_at(within, arithmetic, 0)
    }

    fn fold_at(&self, within: DeclarationId, arithmetic: &Arithmetic, depth: usize) -> Folded {
        let leaf = |operation| match operation {
            Operation::Integer(value) => Folded::Integer(value),
            Operation::Indeterminate => Folded::Indeterminate,
            Operation::Name(symbol) if depth < LONGEST_CHAIN => {
                self.constant(within, symbol, depth + 1)
            }
            _ => Folded::Computed,
        };
        if let [only] = arithmetic.postfix[..] {
            return leaf(only);
        }
        let value =
            arithmetic.postfix.iter().try_fold(Vec::new(), |mut stack: Vec<i64>, &operation| {
                let value = match operation {
                    Operation::Negate => stack.pop()?.checked_neg(),
                    Operation::Binary(operator) => {
                        stack.pop().and_then(|right| apply(operator, stack.pop()?, right))
                    }
                    _ => leaf(operation).integer(),
                };
                stack.push(value?);
                Some(stack)
            });
        value.and_then(|mut stack| stack.pop()).map_or(Folded::Computed, Folded::Integer)
    }

    fn constant(&self, within: DeclarationId, symbol: Symbol, depth: usize) -> Folded {
        let (None, Lookup::Found(id)) =
            (self.find_attribute(within, symbol), self.lookup(self.schema_of(within), symbol))
        else {
            return Folded::Computed;
        };
        let Body::Constant(_, value) = &self.declaration(id).body else { return Folded::Computed };
        if let Some(&known) = self.constants.borrow().get(&id) {
            return known;
        }
        // Marked first, so that a constant defined through itself ends.
        self.constants.borrow_mut().insert(id, Folded::Computed);
        let folded = self.fold_at(id, value, depth);
        self.constants.borrow_mut().insert(id, folded);
        folded
    }
}

fn apply(operator: Token, left: i64, right: i64) -> Option<i64> {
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
