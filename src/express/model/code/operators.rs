//! Operators and their operands: ISO 10303-11, 12.1 to 12.6 and 12.10.

use super::{Constant, Fact, Reader};
use crate::{
    diagnostic::Code,
    express::{
        model::{
            apply,
            types::{Sorts, TypeId},
        },
        syntax::{
            ast::{ExpressionId, Form},
            lexer::{Token, spelling},
        },
    },
};

const NUMBERS: (Sorts, &str) = (Sorts::NUMBER, "numbers");
const LOGICALS: (Sorts, &str) = (Sorts::LOGICAL, "logical values");

impl Reader<'_, '_> {
    /// Whether the operand can be of one of the sorts that `operator` takes.
    fn operand(&mut self, operator: Token, id: ExpressionId, (sorts, noun): (Sorts, &str)) -> bool {
        let is_fit = self.types.can_be(self.type_of(id), sorts);
        if !is_fit {
            let message =
                format!("`{}` takes {noun}, but this is {}", spelling(operator), self.shown(id));
            let hint = match sorts {
                Sorts::LOGICAL => {
                    "NOT, AND and OR bind more tightly than a comparison; are parentheses missing?"
                }
                _ => "change the operand or the operator",
            };
            self.warn(Code::OperandType, self.span(id), message, hint);
        }
        is_fit
    }

    pub(super) fn unary(&mut self, operator: Token, operand: ExpressionId) -> Fact {
        if !self.operand(operator, operand, if operator == Token::Not { LOGICALS } else { NUMBERS })
        {
            return Fact::of(TypeId::ANY);
        }
        let constant = match (operator, self.fact(operand).constant) {
            (Token::Not, _) => return Fact::of(self.logical_of([operand])),
            (Token::Minus, Constant::Integer(value)) => Constant::Integer(value.saturating_neg()),
            (Token::Minus, Constant::Real(value)) => Constant::Real(-value),
            (_, constant) => constant,
        };
        Fact::constant(self.number_of(&[operand]), constant)
    }

    fn logical_of<const N: usize>(&self, operands: [ExpressionId; N]) -> TypeId {
        let is_boolean = operands.iter().all(|&id| self.type_of(id) == TypeId::BOOLEAN);
        if is_boolean { TypeId::BOOLEAN } else { TypeId::LOGICAL }
    }

    /// INTEGER if all the operands are, REAL if one is, else NUMBER.
    pub(super) fn number_of(&mut self, operands: &[ExpressionId]) -> TypeId {
        let mut result = TypeId::INTEGER;
        for &id in operands {
            let values = self.types.values(self.type_of(id));
            let is_only = |it| {
                !values.open.meets(Sorts::NUMBER) && values.simple.iter().all(|&one| one == it)
            };
            if is_only(TypeId::REAL) {
                return TypeId::REAL;
            } else if !is_only(TypeId::INTEGER) {
                result = TypeId::NUMBER;
            }
        }
        result
    }

    pub(super) fn binary(
        &mut self,
        id: ExpressionId,
        operator: Token,
        left: ExpressionId,
        right: ExpressionId,
    ) -> Fact {
        use Token::*;
        self.note_strings(operator, left, right);
        let mut both =
            |wanted| self.operand(operator, left, wanted) & self.operand(operator, right, wanted);
        Fact::of(match operator {
            And | Or | Xor if both(LOGICALS) => self.logical_of([left, right]),
            Slash | Div | Mod | Power if both(NUMBERS) => {
                return self.arithmetic(operator, left, right);
            }
            Join if both((Sorts::ENTITY, "entities")) => self.join(left, right),
            And | Or | Xor | Slash | Div | Mod | Power | Join => TypeId::ANY,
            Plus | Minus | Star => return self.combination(id, operator, left, right),
            Like => {
                both((Sorts::STRING, "strings"));
                TypeId::LOGICAL
            }
            In => {
                let element = self.element(right, "IN");
                if self.comparable(id, left, element)
                    && let Form::Initializer(all) = self.tree.at(right).form
                {
                    self.tree
                        .list(all)
                        .iter()
                        .for_each(|&it| _ = self.comparable(it, it, self.type_of(left)));
                }
                self.possible_type(left, right);
                TypeId::LOGICAL
            }
            _ => {
                self.comparison(id, operator, left, right);
                TypeId::LOGICAL
            }
        })
    }

    fn join(&mut self, left: ExpressionId, right: ExpressionId) -> TypeId {
        if let Some(fault) = self.types.cannot_join(self.type_of(left), self.type_of(right)) {
            let message = format!("{} cannot be joined to {}", self.shown(right), self.shown(left));
            self.warn(Code::OperandType, self.span(right), message, fault);
        }
        self.types.join(self.type_of(left), self.type_of(right))
    }

    fn arithmetic(&mut self, operator: Token, left: ExpressionId, right: ExpressionId) -> Fact {
        let divides = matches!(operator, Token::Slash | Token::Div | Token::Mod);
        if divides && self.fact(right).constant.number() == Some(0.0) {
            self.warn(
                Code::BadValue,
                self.span(right),
                "this divides by zero",
                "change the divisor",
            );
        }
        let constant = match (self.fact(left).constant, self.fact(right).constant) {
            (Constant::Integer(a), Constant::Integer(b)) => {
                apply(operator, a, b).map(Constant::Integer)
            }
            _ => None,
        };
        let of_type = match operator {
            Token::Slash => TypeId::REAL,
            Token::Div | Token::Mod => TypeId::INTEGER,
            _ => self.number_of(&[left, right]),
        };
        Fact::constant(of_type, constant.unwrap_or_default())
    }

    /// `+`, `-` and `*`, which take numbers and aggregates, and in the first case texts too.
    fn combination(
        &mut self,
        id: ExpressionId,
        operator: Token,
        left: ExpressionId,
        right: ExpressionId,
    ) -> Fact {
        let [a, b] = [left, right].map(|id| self.types.values(self.type_of(id)).sorts);
        let (shared, is_plus) = (a.and(b), operator == Token::Plus);
        if is_plus && [left, right].iter().all(|&id| self.fact(id).constant == Constant::Text) {
            return Fact::constant(TypeId::STRING, Constant::Text);
        }
        let takes_aggregate = match operator {
            Token::Plus => a | b,
            Token::Minus => a,
            _ => shared,
        };
        let mut results = Vec::new();
        if shared.meets(Sorts::NUMBER) {
            let number = self.arithmetic(operator, left, right);
            if a | b == Sorts::NUMBER {
                return number;
            }
            results.push(number.of_type);
        }
        results.extend((is_plus && shared.meets(Sorts::STRING)).then_some(TypeId::STRING));
        results.extend((is_plus && shared.meets(Sorts::BINARY)).then_some(TypeId::BINARY));
        if takes_aggregate.meets(Sorts::AGGREGATE) {
            let is_certain = results.is_empty();
            results.extend(self.aggregate_operation(operator, left, right, is_certain));
        }
        if results.is_empty() {
            let message = format!(
                "`{}` cannot combine {} with {}",
                spelling(operator),
                self.shown(left),
                self.shown(right)
            );
            let hint = match operator {
                Token::Plus => {
                    "it takes two numbers, strings or binaries, or an aggregate and more of its elements"
                }
                Token::Minus => "it takes two numbers, or an aggregate and some of its elements",
                _ => "it takes two numbers, or two aggregates that can share elements",
            };
            self.warn(Code::OperandType, self.span(id), message, hint);
            return Fact::of(TypeId::ANY);
        }
        Fact::of(self.types.union(results))
    }

    /// The type of a union, a difference or an intersection, if the elements allow one.
    fn aggregate_operation(
        &mut self,
        operator: Token,
        left: ExpressionId,
        right: ExpressionId,
        is_certain: bool,
    ) -> Option<TypeId> {
        let (whole, part) = match self.types.can_be(self.type_of(left), Sorts::AGGREGATE) {
            true => (self.type_of(left), self.type_of(right)),
            false => (self.type_of(right), self.type_of(left)),
        };
        let (base, inner) = (self.types.element(whole)?, self.types.element(part));
        let [kind, other_kind] = [whole, part]
            .map(|it| self.types.only_collection(it).map_or("aggregate", |it| it.keyword));
        let as_aggregate = inner.filter(|&inner| self.types.overlap(base, inner));
        let as_element =
            (operator != Token::Star && self.types.overlap(base, part)).then_some(part);
        let added = match (as_aggregate, as_element) {
            // Entities of any families can be gathered, since a select may hold them all.
            (None, None) if operator == Token::Plus => {
                let added = inner.unwrap_or(part);
                let may_mix = kind == "aggregate"
                    || [base, added].iter().all(|&it| self.types.can_be(it, Sorts::ENTITY));
                may_mix.then_some(added)?
            }
            (None, None) => {
                self.types.may_be_joined(base, inner.unwrap_or(part)).then_some(base)?
            }
            (Some(inner), _) if base == TypeId::INDETERMINATE => inner,
            (one, other) => self.types.union(one.into_iter().chain(other)),
        };
        let is_ordered = |kind| kind == "array" || (kind == "list" && operator != Token::Plus);
        if is_certain && (is_ordered(kind) || (as_element.is_none() && is_ordered(other_kind))) {
            let (id, kind) = if is_ordered(kind) && whole == self.type_of(left) {
                (left, kind)
            } else {
                (right, if is_ordered(kind) { kind } else { other_kind })
            };
            let message =
                format!("`{}` is not defined for {}", spelling(operator), kind.to_uppercase());
            self.warn(
                Code::AggregateKind,
                self.span(id),
                message,
                "`-` and `*` take a BAG or a SET, and `+` a LIST too",
            );
        }
        let keyword = match (operator, kind, other_kind) {
            (Token::Star, "set", _) | (Token::Star, _, "set") => "set",
            (_, "list", "set" | "bag") => "aggregate",
            _ => kind,
        };
        let base = if operator == Token::Plus { self.types.union([base, added]) } else { base };
        Some(self.types.collection(keyword, base))
    }

    fn comparison(
        &mut self,
        id: ExpressionId,
        operator: Token,
        left: ExpressionId,
        right: ExpressionId,
    ) {
        if [left, right]
            .iter()
            .any(|&it| matches!(self.tree.at(it).form, Form::Literal(Token::Question, _)))
        {
            let message = "a comparison with `?` is always UNKNOWN";
            return self.warn(
                Code::BadValue,
                self.span(id),
                message,
                "test for a value with EXISTS",
            );
        }
        self.settle_item(right, self.type_of(left));
        if !self.comparable(id, left, self.type_of(right)) {
            return;
        }
        let wanted = match operator {
            Token::Less | Token::Greater => (Sorts::ORDERED, "values that have an order"),
            Token::LessOrEqual | Token::GreaterOrEqual => {
                (Sorts::ORDERED | Sorts::AGGREGATE, "values that have an order, or aggregates")
            }
            _ => return,
        };
        _ = self.operand(operator, left, wanted) && self.operand(operator, right, wanted);
    }

    /// Whether `value` can equal anything of the type `other`. A finding is placed at `id`.
    pub(super) fn comparable(
        &mut self,
        id: ExpressionId,
        value: ExpressionId,
        other: TypeId,
    ) -> bool {
        self.settle_item(value, other);
        let is_comparable = self.types.may_meet(self.type_of(value), other);
        if !is_comparable {
            let message = format!(
                "{} cannot be compared with `{}`",
                self.shown(value),
                self.types.describe(other)
            );
            let hint = "no value has both types, so the outcome never depends on the data";
            self.warn(Code::Incomparable, self.span(id), message, hint);
        }
        is_comparable
    }

    pub(super) fn interval(
        &mut self,
        id: ExpressionId,
        [low, item, high]: [ExpressionId; 3],
    ) -> Fact {
        self.comparison(id, Token::Less, low, item);
        self.comparison(id, Token::Less, high, item);
        if let [Some(from), Some(to)] = [low, high].map(|id| self.fact(id).constant.number())
            && (from > to
                || (from == to
                    && !matches!(
                        self.tree.at(id).form,
                        Form::Interval(_, [Token::LessOrEqual, Token::LessOrEqual])
                    )))
        {
            let message = format!("nothing lies between {from} and {to}");
            self.warn(Code::BadValue, self.span(id), message, "the lower limit comes first");
        }
        Fact::of(TypeId::LOGICAL)
    }
}
