//! Expressions.

use super::{DEEPEST_CODE, Parsed, Parser};
use crate::{
    express::syntax::{
        ast::{Expression, ExpressionId, Form, Formula, List, Name, Role, Variable, VariableIndex},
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
    pub(super) fn formula(&mut self) -> Parsed<Formula> {
        self.formula_of(Self::expression)
    }

    pub(super) fn formula_of(
        &mut self,
        production: impl FnOnce(&mut Self) -> Parsed<ExpressionId>,
    ) -> Parsed<Formula> {
        let first = self.tree.expressions.len() as ExpressionId;
        let root = production(self)?;
        Ok(Formula { first, root, span: self.tree.at(root).span })
    }

    /// Adds the expression that runs from `start` through the last token.
    pub(super) fn add(&mut self, start: Span, form: Form) -> ExpressionId {
        self.tree.expressions.push(Expression { span: self.since(start), form });
        self.tree.expressions.len() as ExpressionId - 1
    }

    pub(super) fn declare(&mut self, name: Name, role: Role) -> VariableIndex {
        self.tree.variables.push(Variable { name, role, domain: None, initial: None });
        self.tree.variables.len() as VariableIndex - 1
    }

    fn expression(&mut self) -> Parsed<ExpressionId> {
        self.nested(DEEPEST_CODE, |parser| parser.binary(RELATIONAL))
    }

    /// Operands joined by operators of precedence `loosest` or tighter.
    fn binary(&mut self, loosest: u8) -> Parsed<ExpressionId> {
        let (start, mut tightest) = (self.span, POWER);
        let mut left = self.operand()?;
        while (loosest..=tightest).contains(&precedence(self.token)) {
            let (operator, level) = (self.token, precedence(self.token));
            self.advance();
            let right = self.binary(level + 1)?;
            left = self.add(start, Form::Binary(operator, left, right));
            // Comparisons and powers do not chain.
            tightest = if matches!(level, RELATIONAL | POWER) { level - 1 } else { level };
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<ExpressionId> {
        use Token::*;
        let (token, start) = (self.token, self.span);
        if token.is_name() {
            let name = self.name("a name")?;
            let form = if self.token == OpenParen { self.call(name)? } else { Form::Name(name) };
            return self.qualified(start, form);
        }
        let rest: fn(&mut Self, Token, Span) -> Parsed<ExpressionId> = match token {
            Plus | Minus | Not => |parser, operator, start| {
                let operand = parser.nested(DEEPEST_CODE, Self::operand)?;
                Ok(parser.add(start, Form::Unary(operator, operand)))
            },
            OpenParen => |parser, _, start| parser.parenthesised(start),
            OpenBracket => |parser, _, start| parser.aggregate_initializer(start),
            OpenBrace => |parser, _, start| parser.interval(start),
            Query => |parser, _, start| parser.query(start),
            SelfKeyword => |parser, _, start| parser.qualified(start, Form::SelfValue),
            StringLiteral | IntegerLiteral | RealLiteral | BinaryLiteral | EncodedStringLiteral
            | True | False | Unknown | Question => {
                |parser, token, start| Ok(parser.add(start, Form::Literal(token, start)))
            }
            _ => return Err(self.expected("an expression")),
        };
        if token == StringLiteral {
            self.last_string = Some(start);
        }
        self.advance();
        rest(self, token, start)
    }

    fn parenthesised(&mut self, start: Span) -> Parsed<ExpressionId> {
        let inner = self.expression()?;
        self.expect(Token::CloseParen, ")")?;
        self.tree.expressions[inner as usize].span = self.since(start);
        self.qualifiers(start, inner)
    }

    /// Items with commas between them, or none, through `close`.
    fn members(
        &mut self,
        (close, shown): (Token, &str),
        item: fn(&mut Self) -> Parsed<ExpressionId>,
    ) -> Parsed<List> {
        let outer = self.listed.len();
        if self.token != close {
            self.separated(Token::Comma, |parser| item(parser).map(|id| parser.listed.push(id)))?;
        }
        self.expect(close, shown)?;
        let start = self.tree.lists.len() as u32;
        self.tree.lists.extend(self.listed.drain(outer..));
        Ok(List { start, end: self.tree.lists.len() as u32 })
    }

    /// A call of `name`, with its arguments if there are any.
    pub(super) fn call(&mut self, name: Name) -> Parsed<Form> {
        let arguments = match self.eat(Token::OpenParen) {
            true => self.members((Token::CloseParen, ",` or `)"), Self::expression)?,
            false => List { start: 0, end: 0 },
        };
        Ok(Form::Call(name, arguments))
    }

    pub(super) fn qualified(&mut self, start: Span, form: Form) -> Parsed<ExpressionId> {
        let subject = self.add(start, form);
        self.qualifiers(start, subject)
    }

    /// Any number of `.attribute`, `\entity`, `[index]` and `[from : to]`.
    fn qualifiers(&mut self, start: Span, mut subject: ExpressionId) -> Parsed<ExpressionId> {
        loop {
            let form = if self.eat(Token::Dot) {
                Form::Dot(subject, self.name("an attribute's name")?)
            } else if self.eat(Token::Backslash) {
                Form::Group(subject, self.name("an entity's name")?)
            } else if self.eat(Token::OpenBracket) {
                let (index, last) = self.expression_or_pair()?;
                self.expect(Token::CloseBracket, "]")?;
                Form::Index(subject, index, last)
            } else {
                return Ok(subject);
            };
            subject = self.add(start, form);
        }
    }

    /// `a` or `a : b`
    fn expression_or_pair(&mut self) -> Parsed<(ExpressionId, Option<ExpressionId>)> {
        Ok((self.expression()?, self.eat(Token::Colon).then(|| self.expression()).transpose()?))
    }

    fn aggregate_initializer(&mut self, start: Span) -> Parsed<ExpressionId> {
        let elements = self.members((Token::CloseBracket, ",` or `]"), |parser| {
            let start = parser.span;
            let (element, count) = parser.expression_or_pair()?;
            Ok(count.map_or(element, |count| parser.add(start, Form::Repetition(element, count))))
        })?;
        self.qualified(start, Form::Initializer(elements))
    }

    fn simple_expression(&mut self) -> Parsed<ExpressionId> {
        self.nested(DEEPEST_CODE, |parser| parser.binary(ADDITIVE))
    }

    fn interval(&mut self, start: Span) -> Parsed<ExpressionId> {
        let (mut operands, mut operators) = ([self.simple_expression()?; 3], [Token::Less; 2]);
        for (operator, operand) in operators.iter_mut().zip(&mut operands[1..]) {
            *operator = self.token;
            if !self.eat(Token::Less) {
                self.expect(Token::LessOrEqual, "<` or `<=")?;
            }
            *operand = self.simple_expression()?;
        }
        self.expect(Token::CloseBrace, "}")?;
        Ok(self.add(start, Form::Interval(operands, operators)))
    }

    fn query(&mut self, start: Span) -> Parsed<ExpressionId> {
        self.expect(Token::OpenParen, "(")?;
        let name = self.name("a variable's name")?;
        self.expect(Token::DrawnFrom, "<*")?;
        let source = self.simple_expression()?;
        let variable = self.declare(name, Role::Query);
        let draw = self.add(name.span, Form::Draw(variable, source));
        self.expect(Token::Bar, "|")?;
        let condition = self.expression()?;
        self.expect(Token::CloseParen, ")")?;
        self.qualified(start, Form::Query(draw, condition))
    }
}
