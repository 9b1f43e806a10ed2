//! The pass over an expression, and whether a value fits where it stands.

use super::{Constant, Fact, Meaning, Reader, qualified_names::Purpose};
use crate::{
    diagnostic::Code,
    express::{
        model::types::{Sorts, TypeId},
        syntax::{
            ast::{ExpressionId, Form, Formula},
            lexer::Token,
        },
    },
    source::Span,
};

impl Fact {
    pub(super) fn of(of_type: TypeId) -> Self {
        Self::meaning(of_type, Meaning::Nothing)
    }

    pub(super) fn meaning(of_type: TypeId, meaning: Meaning) -> Self {
        Self { of_type, meaning, constant: Constant::Varying, purpose: Purpose::Any }
    }

    pub(super) fn constant(of_type: TypeId, constant: Constant) -> Self {
        Self { constant, ..Self::of(of_type) }
    }
}

impl Reader<'_, '_> {
    pub(super) fn formula(&mut self, formula: Formula) {
        self.parts(formula);
        self.finish(formula);
    }

    pub(super) fn parts(&mut self, formula: Formula) {
        formula.ids().for_each(|id| self.part(id));
    }

    pub(super) fn part(&mut self, id: ExpressionId) {
        *self.fact_mut(id) = self.expression(id);
        self.was_read.get_mut(id as usize).into_iter().for_each(|it| *it = true);
    }

    /// Checks what could not be judged before it was known where each part stands.
    pub(super) fn finish(&mut self, formula: Formula) {
        for id in formula.ids() {
            if self.fact(id).constant == Constant::Text {
                self.string(id);
            }
        }
    }

    fn expression(&mut self, id: ExpressionId) -> Fact {
        match self.tree.at(id).form {
            Form::Literal(token, span) => self.literal(token, span),
            Form::SelfValue => self.self_value(self.span(id)),
            Form::Name(name) => self.name(id, name),
            Form::Call(name, arguments) => self.call(id, name, self.tree.list(arguments), false),
            Form::Dot(subject, name) => self.dot(subject, name),
            Form::Group(subject, name) => self.group(subject, name),
            Form::Index(subject, index, last) => self.index(subject, index, last),
            Form::Unary(operator, operand) => self.unary(operator, operand),
            Form::Binary(operator, left, right) => self.binary(id, operator, left, right),
            Form::Interval(operands, _) => self.interval(id, operands),
            Form::Initializer(elements) => {
                let elements = self.tree.list(elements).iter();
                let types: Vec<_> = elements.map(|&element| self.type_of(element)).collect();
                let base = self.types.union(types);
                Fact::of(self.types.collection("aggregate", base))
            }
            Form::Repetition(element, count) => {
                self.integer(count, "a repetition", 0);
                Fact::of(self.type_of(element))
            }
            Form::Draw(variable, source) => {
                let element = self.element(source, "QUERY");
                self.bind_variable(variable, element);
                Fact::of(self.type_of(source))
            }
            Form::Query(draw, condition) => {
                self.unbind_to(self.hidden.len() - 1);
                self.logical(condition, "the condition of a QUERY");
                let source = self.type_of(draw);
                let keyword =
                    self.types.only_collection(source).map_or("aggregate", |it| it.keyword);
                let element = self.types.element(source).unwrap_or(TypeId::ANY);
                Fact::of(self.types.collection(keyword, element))
            }
        }
    }

    fn literal(&self, token: Token, span: Span) -> Fact {
        let text = || self.model.sources.text(span);
        let (of_type, constant) = match token {
            Token::IntegerLiteral => (TypeId::INTEGER, text().parse().ok().map(Constant::Integer)),
            Token::RealLiteral => (TypeId::REAL, text().parse().ok().map(Constant::Real)),
            Token::BinaryLiteral => (TypeId::BINARY, None),
            Token::True | Token::False => (TypeId::BOOLEAN, None),
            Token::Unknown => (TypeId::LOGICAL, Some(Constant::Unknown)),
            Token::Question => (TypeId::INDETERMINATE, None),
            _ => (TypeId::STRING, Some(Constant::Text)),
        };
        Fact::constant(of_type, constant.unwrap_or_default())
    }

    pub(super) fn condition(&mut self, formula: Formula, what: &str) {
        self.formula(formula);
        self.logical(formula.root, what);
    }

    fn logical(&mut self, id: ExpressionId, what: &str) {
        if !self.types.can_be(self.type_of(id), Sorts::LOGICAL) {
            let message = format!("{what} must be logical, but this is {}", self.shown(id));
            let hint = "compare it with something, or test it with EXISTS or SIZEOF";
            self.warn(Code::NotLogical, self.span(id), message, hint);
        }
    }

    /// The type of the elements of what `user` needs to be an aggregate.
    pub(super) fn element(&mut self, id: ExpressionId, user: &str) -> TypeId {
        self.types.element(self.type_of(id)).unwrap_or_else(|| {
            let message = format!("{user} needs an aggregate, but this is {}", self.shown(id));
            let hint = "only an ARRAY, a BAG, a LIST or a SET has elements";
            self.warn(Code::NotAnAggregate, self.span(id), message, hint);
            TypeId::ANY
        })
    }

    /// One element that fits makes a whole aggregate seem to, so those written out are tried alone.
    fn elements_fit(&mut self, id: ExpressionId, wanted: TypeId, code: Code) {
        let elements = match &self.tree.at(id).form {
            Form::Initializer(elements) => self.tree.list(*elements),
            Form::Binary(Token::Plus, _, added)
                if !self.types.can_be(self.type_of(*added), Sorts::AGGREGATE)
                    && self.types.only_collection(self.type_of(id)).is_some() =>
            {
                std::slice::from_ref(added)
            }
            _ => return,
        };
        let Some(base) = self.types.element(wanted) else { return };
        elements.iter().for_each(|&it| self.fit(it, base, code, &|| "an element here".into()));
    }

    /// Whether the code has tested for an entity that makes `found` fit, once a schema joins them.
    fn is_awaited(&mut self, found: TypeId, wanted: TypeId) -> bool {
        self.awaited.iter().any(|&it| self.types.can_hold(wanted, TypeId::named(it)))
            && self.types.may_be_joined(found, wanted)
    }

    /// Checks that a value can be of the type that `what` is declared with.
    pub(super) fn fit(
        &mut self,
        id: ExpressionId,
        wanted: TypeId,
        code: Code,
        what: &dyn Fn() -> String,
    ) {
        let found = self.type_of(id);
        let (code, hint) = if !self.types.overlap(found, wanted) {
            if self.is_awaited(found, wanted) {
                return;
            }
            (code, "no value has both types; change the value or the declaration")
        } else if !self.types.overlap_in_kind(found, wanted) {
            (
                Code::AggregateKind,
                "a SET is a BAG, but no other kind of aggregate stands for another",
            )
        } else {
            self.value_fits(id, wanted);
            if self.is_strict() {
                self.strict_fit(id, wanted);
            }
            return self.elements_fit(id, wanted, code);
        };
        let message = format!(
            "{} must be `{}`, but this is {}",
            what(),
            self.types.describe(wanted),
            self.shown(id)
        );
        self.warn(code, self.span(id), message, hint);
    }
}
