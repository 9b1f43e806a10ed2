//! The checks of values that constants allow: bounds, widths, sizes and circular definitions.

use rustc_hash::FxHashMap;

use super::{Constant, Meaning, Reader, finding};
use crate::{
    diagnostic::Code,
    express::{
        model::{
            cycles,
            types::{Sorts, TypeId},
        },
        syntax::{
            ast::{AttributeForm, Body, ExpressionId, Form, Formula, Name, Type},
            lexer::{Token, string_value},
        },
    },
};

impl Constant {
    pub(super) fn number(self) -> Option<f64> {
        match self {
            Constant::Integer(integer) => Some(integer as f64),
            Constant::Real(real) => Some(real),
            _ => None,
        }
    }
}

impl Reader<'_, '_> {
    /// Checks that `what` can be an integer of at least `least`.
    pub(super) fn integer(&mut self, id: ExpressionId, what: &str, least: i64) {
        let constant = self.fact(id).constant;
        let (code, fault) = match constant {
            Constant::Integer(value) if value < least => {
                let message = format!("{what} cannot be {value} here");
                return self.warn(
                    Code::BadValue,
                    self.span(id),
                    message,
                    format!("the least is {least}"),
                );
            }
            Constant::Real(value) => (Code::BadValue, format!("{value:?}")),
            _ if self.types.can_be(self.type_of(id), Sorts::NUMBER) => return,
            _ => (Code::OperandType, self.shown(id)),
        };
        let message = format!("{what} must be an integer, but this is {fault}");
        self.warn(code, self.span(id), message, "give it a whole number");
    }

    pub(super) fn bounds(&mut self, written: &Type) {
        let width = match written.levels().last() {
            Some(Type::Simple { width, .. }) => width.map(|width| width.root),
            _ => None,
        };
        for formula in written.formulas() {
            self.formula(formula);
            match width == Some(formula.root) {
                true => self.integer(formula.root, "a width or a precision", 1),
                false => self.integer(formula.root, "a bound", i64::MIN),
            }
        }
    }

    /// For the types of variables. Elsewhere this is an error, found with the declarations.
    pub(super) fn bounds_in_order(&mut self, written: &Type) {
        for level in written.levels() {
            let Type::Aggregate(aggregate) = level else { continue };
            let Some(bounds @ [lower, upper]) = aggregate.bounds else { continue };
            let message = match bounds.map(|bound| self.fact(bound.root).constant) {
                _ if self.type_of(lower.root) == TypeId::INDETERMINATE => {
                    "the lower bound cannot be `?`".into()
                }
                [Constant::Integer(low), Constant::Integer(high)] if low > high => {
                    format!("the bounds are reversed: {low} is greater than {high}")
                }
                [Constant::Integer(low @ ..0), _] if aggregate.keyword != "array" => {
                    format!("a {} cannot have {low} elements", aggregate.keyword.to_uppercase())
                }
                _ => continue,
            };
            self.warn(
                Code::BadValue,
                lower.span.to(upper.span),
                message,
                "no aggregate has such bounds",
            );
        }
    }

    pub(super) fn within_domain(&mut self, function: &str, argument: ExpressionId) {
        let Some(value) = self.fact(argument).constant.number() else { return };
        let hint = match function {
            "sqrt" if value < 0.0 => "it takes no negative number",
            "log" | "log2" | "log10" if value <= 0.0 => "it takes a positive number",
            "acos" | "asin" if value.abs() > 1.0 => "it takes a number from -1 to 1",
            "odd" => return self.integer(argument, "the argument of ODD", i64::MIN),
            _ => return,
        };
        let message = format!("{} is not defined for {value}", function.to_uppercase());
        self.warn(Code::BadValue, self.span(argument), message, hint);
    }

    /// How many elements an initializer has, if that is constant.
    fn size(&self, id: ExpressionId) -> Option<i64> {
        let Form::Initializer(elements) = self.tree.at(id).form else { return None };
        self.tree.list(elements).iter().try_fold(0_i64, |sum, &it| match self.tree.at(it).form {
            Form::Repetition(_, count) => match self.fact(count).constant {
                Constant::Integer(count) => sum.checked_add(count),
                _ => None,
            },
            _ => Some(sum + 1),
        })
    }

    /// The least and the most elements of what can only be one kind of aggregate.
    fn sizes(&mut self, wanted: TypeId) -> Option<[Option<i64>; 2]> {
        let collection = self.types.only_collection(wanted)?;
        Some(match collection.keyword {
            "array" => [collection.upper?.checked_sub(collection.lower?)?.checked_add(1); 2],
            _ => [collection.lower, collection.upper],
        })
    }

    /// Not for variables, which algorithms commonly fill one element at a time.
    pub(super) fn enough_elements(&mut self, id: ExpressionId, wanted: TypeId) {
        if let Some(size) = self.size(id)
            && let Some([Some(least), _]) = self.sizes(wanted)
            && size < least
        {
            let message =
                format!("this has too few elements for `{}`: {size}", self.types.describe(wanted));
            self.warn(Code::BadValue, self.span(id), message, format!("the least is {least}"));
        }
    }

    /// Checks a constant against a type that some values of its sort have.
    pub(super) fn value_fits(&mut self, id: ExpressionId, wanted: TypeId) {
        self.settle_item(id, wanted);
        self.keeps_rules(id, wanted);
        let values = self.types.values(wanted);
        let lacks = |sort, wider: &[TypeId]| {
            !values.open.meets(sort) && !values.simple.iter().any(|it| wider.contains(it))
        };
        let (what, hint) = match self.fact(id).constant {
            Constant::Real(value) if lacks(Sorts::NUMBER, &[TypeId::REAL, TypeId::NUMBER]) => (
                format!("{value:?} is no value of"),
                "an INTEGER is written without a point".into(),
            ),
            _ if matches!(self.tree.at(id).form, Form::Binary(Token::Slash, ..))
                && lacks(Sorts::NUMBER, &[TypeId::REAL, TypeId::NUMBER]) =>
            {
                ("`/` gives a REAL, which is no value of".into(), "DIV divides integers".into())
            }
            Constant::Unknown if lacks(Sorts::LOGICAL, &[TypeId::LOGICAL]) => (
                "UNKNOWN is no value of".into(),
                "a BOOLEAN is TRUE or FALSE; declare it LOGICAL".into(),
            ),
            Constant::Text => {
                let width = self.types.width(wanted);
                return self.keeps_width(id, width);
            }
            _ => match self.size(id).and_then(|size| Some((size, self.sizes(wanted)?[1]?))) {
                Some((size, most)) if size > most => {
                    (format!("{size} elements are too many for"), format!("the most is {most}"))
                }
                _ => return,
            },
        };
        let message = format!("{what} `{}`", self.types.describe(wanted));
        self.warn(Code::BadValue, self.span(id), message, hint);
    }

    /// `width` is that of the type which `id` is given to, and whether that is FIXED.
    pub(super) fn keeps_width(&mut self, id: ExpressionId, width: Option<(i64, bool)>) {
        let (Form::Literal(token, span), Some((width, is_fixed))) = (self.tree.at(id).form, width)
        else {
            return;
        };
        let written = self.model.sources.text(span);
        let length = match token {
            Token::StringLiteral => string_value(written).chars().count(),
            Token::BinaryLiteral => written.len() - 1,
            _ => return,
        } as i64;
        if length > width || (is_fixed && length < width) {
            let message =
                format!("this has a length of {length}, but its type has a width of {width}");
            self.warn(Code::BadValue, span, message, "change the value or the width");
        }
    }

    /// Notes the constants, and the derived attributes of SELF, that the value of `name` needs.
    pub(super) fn note_needs(&mut self, name: Name, value: Formula) {
        let model = self.model;
        for id in value.ids() {
            let is_own = match self.tree.at(id).form {
                Form::Dot(subject, _) => matches!(self.tree.at(subject).form, Form::SelfValue),
                form => matches!(form, Form::Name(_)),
            };
            let needed = match &self.fact(id).meaning {
                &Meaning::Declaration(it)
                    if matches!(model.declaration(it).body, Body::Constant(..)) =>
                {
                    Some(model.declaration(it).name)
                }
                Meaning::Attributes(all) => (all.first().map(|&it| model.attribute(it)))
                    .filter(|it| matches!(it.form, AttributeForm::Derived { .. }))
                    .map(|attribute| attribute.name),
                _ => None,
            };
            self.needs.extend(needed.filter(|_| is_own).map(|needed| (name, needed)));
        }
    }

    pub(super) fn circular_values(&mut self) {
        let (mut indices, mut names, mut successors) =
            (FxHashMap::default(), Vec::new(), Vec::new());
        for &(user, needed) in &self.needs {
            let [user, needed] = [user, needed].map(|name| {
                *indices.entry(name.span).or_insert_with(|| {
                    names.push(name);
                    successors.push(Vec::new());
                    names.len() - 1
                })
            });
            successors[user].push(needed);
        }
        for members in cycles(&successors) {
            let name = names[members[0]];
            let message = format!("`{}` is defined through itself", self.model.text(name));
            let problem = finding(
                Code::CircularValue,
                name.span,
                message,
                "its value can never be worked out",
            );
            let others = members[1..].iter().take(3);
            self.problems.push(
                others.fold(problem, |all, &it| all.also(names[it].span, "part of the cycle")),
            );
        }
    }
}
