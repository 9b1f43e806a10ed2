//! Expressions.

use super::{DEEPEST_CODE, Parsed, Parser};
use crate::{
    express::{
        ast::{Arithmetic, Operation, Role},
        lexer::Token,
    },
    source::Span,
};

const RELATIONAL: u8 = 1;
const ADDITIVE: u8 = 2;
const POWER: u8 = 4;

/// How tightly a binary operator binds; 0 for any other token.
fn precedence(token: Token) -> u8 {
    use Token::*;
    match token {
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | Same | NotSame | In
        | Like => RELATIONAL,
        Plus | Minus | Or | Xor => ADDITIVE,
        Star | Slash | Div | Mod | And | Join => 3,
        Power => POWER,
        _ => 0,
    }
}

impl Parser<'_> {
    /// An expression that is kept as text.
    pub(super) fn code(&mut self) -> Parsed<Span> {
        let start = self.span;
        self.expression()?;
        Ok(self.since(start))
    }

    /// An expression that is kept for folding too.
    pub(super) fn arithmetic(&mut self) -> Parsed<Arithmetic> {
        self.postfix = Some(Vec::new());
        let span = self.code();
        let postfix = self.postfix.take().unwrap_or_default();
        Ok(Arithmetic { span: span?, postfix })
    }

    fn record(&mut self, operation: Operation) {
        if let Some(postfix) = &mut self.postfix {
            postfix.push(operation);
        }
    }

    pub(super) fn expression(&mut self) -> Parsed<()> {
        self.nested(DEEPEST_CODE, |parser| parser.binary(RELATIONAL))
    }

    /// Operands joined by operators of precedence `loosest` or tighter.
    fn binary(&mut self, loosest: u8) -> Parsed<()> {
        self.operand()?;
        let mut tightest = POWER;
        while (loosest..=tightest).contains(&precedence(self.token)) {
            let (operator, level) = (self.token, precedence(self.token));
            self.advance();
            self.binary(level + 1)?;
            self.record(Operation::Binary(operator));
            // Comparisons and powers do not chain.
            tightest = if matches!(level, RELATIONAL | POWER) { level - 1 } else { level };
        }
        Ok(())
    }

    fn operand(&mut self) -> Parsed<()> {
        use Token::*;
        let token = self.token;
        if token.is_name() {
            let name = self.mention(Role::Refers, "a name")?;
            self.record(Operation::Name(name.symbol));
            self.arguments()?;
            return self.qualifiers();
        }
        let rest: fn(&mut Self) -> Parsed<()> = match token {
            Plus | Minus | Not => |parser| parser.nested(DEEPEST_CODE, Self::operand),
            OpenParen => Self::parenthesised,
            OpenBracket => Self::aggregate_initializer,
            OpenBrace => Self::interval,
            Query => Self::query,
            SelfKeyword => Self::qualifiers,
            StringLiteral => {
                self.last_string = Some(self.span);
                |_| Ok(())
            }
            IntegerLiteral | RealLiteral | BinaryLiteral | EncodedStringLiteral => |_| Ok(()),
            True | False | Unknown | Question => |_| Ok(()),
            _ => return Err(self.expected("an expression")),
        };
        self.advance();
        rest(self)?;
        if self.postfix.is_some() && !matches!(token, Plus | OpenParen) {
            self.record(match token {
                IntegerLiteral => {
                    self.text(self.previous).parse().map_or(Operation::Other, Operation::Integer)
                }
                Question => Operation::Indeterminate,
                Minus => Operation::Negate,
                _ => Operation::Other,
            });
        }
        Ok(())
    }

    fn parenthesised(&mut self) -> Parsed<()> {
        self.expression()?;
        self.expect(Token::CloseParen, ")")?;
        self.qualifiers()
    }

    /// The arguments of a call or of an entity constructor, if there are any.
    pub(super) fn arguments(&mut self) -> Parsed<()> {
        if self.eat(Token::OpenParen) {
            self.record(Operation::Other);
            if !self.eat(Token::CloseParen) {
                self.separated(Token::Comma, Self::expression)?;
                self.expect(Token::CloseParen, ",` or `)")?;
            }
        }
        Ok(())
    }

    /// Any number of `.attribute`, `\entity`, `[index]` and `[from : to]`.
    pub(super) fn qualifiers(&mut self) -> Parsed<()> {
        loop {
            if self.eat(Token::Dot) {
                self.mention(Role::Selects, "an attribute's name")?;
            } else if self.eat(Token::Backslash) {
                self.mention(Role::Refers, "an entity's name")?;
            } else if self.eat(Token::OpenBracket) {
                self.expression_or_pair()?;
                self.expect(Token::CloseBracket, "]")?;
            } else {
                return Ok(());
            }
            self.record(Operation::Other);
        }
    }

    /// `a` or `a : b`
    fn expression_or_pair(&mut self) -> Parsed<()> {
        self.expression()?;
        if self.eat(Token::Colon) { self.expression() } else { Ok(()) }
    }

    fn aggregate_initializer(&mut self) -> Parsed<()> {
        if self.token != Token::CloseBracket {
            self.separated(Token::Comma, Self::expression_or_pair)?;
        }
        self.expect(Token::CloseBracket, ",` or `]")?;
        self.qualifiers()
    }

    fn simple_expression(&mut self) -> Parsed<()> {
        self.nested(DEEPEST_CODE, |parser| parser.binary(ADDITIVE))
    }

    fn interval(&mut self) -> Parsed<()> {
        self.simple_expression()?;
        for _ in 0..2 {
            if !self.eat(Token::Less) {
                self.expect(Token::LessOrEqual, "<` or `<=")?;
            }
            self.simple_expression()?;
        }
        self.expect(Token::CloseBrace, "}")
    }

    fn query(&mut self) -> Parsed<()> {
        self.expect(Token::OpenParen, "(")?;
        self.mention(Role::Declares, "a variable's name")?;
        self.expect(Token::DrawnFrom, "<*")?;
        self.simple_expression()?;
        self.expect(Token::Bar, "|")?;
        self.parenthesised()
    }
}
