//! Statements: ISO 10303-11, clause 13.

use rustc_hash::FxHashMap;

use super::{Constant, Meaning, Reader, finding};
use crate::{
    diagnostic::Code,
    express::{
        model::{
            ItemId,
            types::{Sorts, TypeId},
        },
        syntax::ast::{
            Action, AttributeForm, Body, Branch, ExpressionId, Form, Formula, Repeat, Role,
            Statement,
        },
    },
    source::Span,
};

/// A label of a CASE, as far as it is known.
#[derive(PartialEq, Eq, Hash)]
enum Label<'a> {
    Integer(i64),
    Item(ItemId),
    Literal(&'a str),
}

impl Reader<'_, '_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, &Statement { span, ref action }: &Statement) {
        let outer = self.hidden.len();
        match action {
            Action::Nothing => {}
            Action::Assign { target, value } => {
                self.facts[self.id].assigned.push(target.span);
                self.assignment(*target, *value)
            }
            Action::Call(call) => {
                (call.first..call.root).for_each(|id| self.part(id));
                if let Form::Call(name, arguments) = self.tree.at(call.root).form {
                    *self.fact_mut(call.root) =
                        self.call(call.root, name, self.tree.list(arguments), true);
                }
                self.finish(*call);
            }
            Action::Alias { variable, source, body } => {
                self.formula(*source);
                if let Meaning::Declaration(id) = self.fact(source.first).meaning
                    && self.type_of(source.first) != TypeId::ANY
                {
                    let message = format!(
                        "an ALIAS is for a variable, but this is {}",
                        self.model.declaration(id).body.noun()
                    );
                    self.warn(
                        Code::MisplacedName,
                        self.span(source.first),
                        message,
                        "copy it to a LOCAL variable",
                    );
                }
                self.bind_variable(*variable, self.type_of(source.root));
                self.statements(body);
            }
            Action::Compound(body) => self.statements(body),
            Action::Case { selector, branches } => self.case(*selector, branches),
            Action::If { condition, then, otherwise } => {
                self.condition(*condition, "the condition of an IF");
                self.statements(then);
                self.statements(otherwise);
            }
            Action::Repeat(repeat) => self.repeat(repeat),
            Action::Return(value) => self.result(span, *value),
            Action::Escape | Action::Skip if self.loops > 0 => {}
            Action::Escape | Action::Skip => {
                let keyword = if matches!(action, Action::Skip) { "SKIP" } else { "ESCAPE" };
                let message = format!("this {keyword} is in no REPEAT");
                self.warn(
                    Code::MisplacedStatement,
                    span,
                    message,
                    "RETURN is what leaves an algorithm",
                );
            }
        }
        self.unbind_to(outer);
    }

    fn assignment(&mut self, target: Formula, value: Formula) {
        self.formula(target);
        self.formula(value);
        if self.assignable(target.root) {
            let text = self.model.sources.text(target.span);
            self.fit(value.root, self.type_of(target.root), Code::AssignmentType, &|| {
                format!("`{text}`")
            });
            if self.is_strict() {
                self.strict_assignment(target.root, value.root);
            }
        }
        if let Meaning::Variable(owner, index) = self.fact(target.root).meaning {
            self.pass_on_names(owner, index, value.root);
        }
    }

    /// Whether it is a variable or a parameter, or a part of one, that may change.
    pub(super) fn assignable(&mut self, target: ExpressionId) -> bool {
        let (model, mut id) = (self.model, target);
        let is_computed = |it: &_| {
            !matches!(model.attribute(model.original(*it)).form, AttributeForm::Explicit { .. })
        };
        let noun = loop {
            match (self.tree.at(id).form, &self.fact(id).meaning) {
                (Form::Dot(..), Meaning::Attributes(all))
                    if id == target && !all.is_empty() && all.iter().all(is_computed) =>
                {
                    break "a derived or an inverse attribute";
                }
                (Form::Dot(subject, _) | Form::Group(subject, _) | Form::Index(subject, ..), _) => {
                    id = subject
                }
                (Form::Name(_), &Meaning::Variable(owner, index)) => {
                    match model.declaration(owner).tree.variables[index as usize].role {
                        Role::Counter => break "the counter of a REPEAT",
                        _ => return true,
                    }
                }
                (Form::Name(name), Meaning::Nothing) if name.symbol.built_in().is_none() => {
                    return false;
                }
                (Form::Name(_), &Meaning::Declaration(it)) => {
                    match &model.declaration(it).body {
                        body @ (Body::Constant(..) | Body::Algorithm { .. }) => break body.noun(),
                        // It has been reported as no value.
                        _ if self.type_of(id) == TypeId::ANY => return false,
                        _ => break "no variable",
                    }
                }
                _ => break "no variable",
            }
        };
        let message = format!("this is {noun}, and cannot be changed");
        self.warn(
            Code::NotAssignable,
            self.span(id),
            message,
            "copy it to a LOCAL variable, and change that",
        );
        false
    }

    fn case(&mut self, selector: Formula, branches: &[Branch]) {
        self.formula(selector);
        let mut seen = FxHashMap::default();
        for branch in branches {
            for &label in &branch.labels {
                self.parts(label);
                self.note_comparison(label.root, selector.root);
                self.finish(label);
                self.comparable(label.root, label.root, self.type_of(selector.root));
                let fact = self.fact(label.root);
                let known = match (self.tree.at(label.root).form, fact.constant, &fact.meaning) {
                    (_, Constant::Integer(integer), _) => Label::Integer(integer),
                    (.., &Meaning::Item(item)) => Label::Item(item),
                    (Form::Literal(_, span), ..) => Label::Literal(self.model.sources.text(span)),
                    _ => continue,
                };
                let first = *seen.entry(known).or_insert(label.span);
                if first != label.span {
                    let message = "this label is in the CASE twice";
                    let problem = finding(
                        Code::DuplicateCase,
                        label.span,
                        message,
                        "only the first is ever chosen",
                    );
                    self.problems.push(problem.also(first, "the first is here"));
                }
            }
            self.statement(&branch.statement);
        }
    }

    fn repeat(&mut self, repeat: &Repeat) {
        if let Some((counter, first, last)) = repeat.counter {
            for bound in [first, last].into_iter().chain(repeat.step) {
                self.formula(bound);
                if !self.types.can_be(self.type_of(bound.root), Sorts::NUMBER) {
                    let message = format!(
                        "a REPEAT counts with numbers, but this is {}",
                        self.shown(bound.root)
                    );
                    self.warn(
                        Code::OperandType,
                        bound.span,
                        message,
                        "SIZEOF or HIINDEX gives the size of an aggregate",
                    );
                }
            }
            if let Some(step) =
                repeat.step.filter(|it| self.fact(it.root).constant.number() == Some(0.0))
            {
                self.warn(
                    Code::BadValue,
                    step.span,
                    "the step of this REPEAT is zero",
                    "change it, or leave out BY",
                );
            }
            self.bind_variable(counter, TypeId::INTEGER);
        }
        for condition in repeat.while_condition.into_iter().chain(repeat.until_condition) {
            self.condition(condition, "the condition of a REPEAT");
        }
        self.loops += 1;
        self.statements(&repeat.body);
        self.loops -= 1;
    }

    fn result(&mut self, span: Span, value: Option<Formula>) {
        let (declaration, name) = (self.model.declaration(self.id), self.model.name_of(self.id));
        self.has_returned = true;
        value.into_iter().for_each(|value| self.formula(value));
        let (message, hint) = match (declaration.block().and_then(|it| it.result.as_ref()), value) {
            (Some(result), Some(value)) => {
                let wanted = self.types.written(self.id, result);
                if self.is_strict() {
                    self.strict_value(value.root, self.model.written(self.id, result));
                }
                return self.fit(value.root, wanted, Code::ReturnType, &|| {
                    format!("the result of `{name}`")
                });
            }
            (Some(_), None) => {
                let message = format!("the function `{name}` must return a value");
                return self.warn(
                    Code::MissingReturn,
                    span,
                    message,
                    "write RETURN (?); if there is none",
                );
            }
            _ if matches!(declaration.body, Body::GlobalRule { .. }) => {
                ("a RULE cannot RETURN", "its outcome is that of its WHERE rules")
            }
            (None, Some(_)) => {
                ("a procedure returns no value", "pass it out through a VAR parameter")
            }
            (None, None) => return,
        };
        self.warn(Code::MisplacedStatement, span, message, hint);
    }
}
