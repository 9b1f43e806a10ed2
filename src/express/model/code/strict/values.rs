//! The values that a declaration gives its limits, its elements and its variables: ISO 10303-11,
//! 8.1, 8.2, 9.5.4 and 12.9.

use rustc_hash::FxHashSet;

use crate::{
    diagnostic::Code,
    express::{
        model::{
            AttributeId, Domain, Essence, Folded,
            code::{Constant, Meaning, Reader},
            types::TypeId,
        },
        syntax::{
            ast::{Body, ExpressionId, Form, Formula, Role, Type},
            lexer::Token,
        },
    },
};

/// An element of an initializer, as far as it is known.
#[derive(PartialEq, Eq, Hash)]
enum Element<'a> {
    Number(u64),
    Written(&'a str),
}

impl Reader<'_, '_> {
    pub(super) fn attribute_values(&mut self, id: AttributeId) {
        let domain = self.model.domain(id);
        self.limits_have_values(domain.written);
        if let Some(value) = self.model.formula_of(id.into()) {
            self.elements_keep_type(value.root, domain);
        }
    }

    pub(super) fn variable_values(&mut self) {
        let (model, tree) = (self.model, self.tree);
        model.declaration(self.id).types_in_code().for_each(|it| self.limits_have_values(it));
        let mut previous = None;
        for variable in &tree.variables {
            let (Some(written), Some(initial)) = (&variable.domain, variable.initial) else {
                continue;
            };
            // `a, b : T := x` is written once.
            if previous.replace(initial.root) == Some(initial.root) {
                continue;
            }
            self.elements_keep_type(initial.root, model.written(self.id, written));
            for id in initial.ids() {
                if let Meaning::Variable(owner, index) = self.fact(id).meaning
                    && let Some(needed) = tree.variables.get(index as usize)
                    && owner == self.id
                    && needed.role == Role::Local
                {
                    self.needs.push((variable.name, needed.name));
                }
            }
        }
    }

    /// Only the upper bound of a BAG, a LIST or a SET may be `?`.
    pub(super) fn limits_have_values(&mut self, written: &Type) {
        let (model, id) = (self.model, self.id);
        // Elsewhere, the `?` of an ARRAY is reported with the declarations.
        let may_be_open = match model.body(id) {
            Body::Entity(entity) => entity.abstractness.is_some(),
            _ => model.declaration(id).block().is_some(),
        };
        let is_missing = |it: Formula| model.fold(id, it) == Folded::Indeterminate;
        for level in written.levels() {
            let (limit, message, hint) = match level {
                Type::Simple { width: Some(width), .. } if is_missing(*width) => {
                    (*width, "a width or a precision cannot be `?`", "leave it out for no limit")
                }
                Type::Aggregate(array) if array.keyword == "array" => match array.bounds {
                    Some([_, upper])
                        if is_missing(upper)
                            && (may_be_open || model.plain(id, upper).is_none()) =>
                    {
                        (
                            upper,
                            "the upper bound of an ARRAY cannot be `?`",
                            "give it one, or make it a LIST",
                        )
                    }
                    _ => continue,
                },
                _ => continue,
            };
            self.warn(Code::BadValue, limit.span, message, hint);
        }
    }

    /// An initializer has `?` only in an ARRAY OF OPTIONAL, and repeats nothing that must differ.
    pub(super) fn elements_keep_type(&mut self, id: ExpressionId, wanted: Domain) {
        let (Form::Initializer(elements), Essence::Unnamed(wanted)) =
            (self.tree.at(id).form, wanted.essence())
        else {
            return;
        };
        let (Some(aggregate), Some(base)) = (wanted.aggregate(), wanted.base()) else { return };
        let is_variable = self.model.declaration(self.id).block().is_some();
        let (elements, mut seen) = (self.tree.list(elements), FxHashSet::default());
        if elements.is_empty() && aggregate.keyword == "array" && is_variable {
            let hint = "give each element a value, as in [0 : 3]";
            return self.warn(Code::BadValue, self.span(id), "an ARRAY cannot be empty", hint);
        }
        for &element in elements {
            let (value, is_repeated) = match self.tree.at(element).form {
                Form::Repetition(value, count) => {
                    (value, matches!(self.fact(count).constant, Constant::Integer(2..)))
                }
                _ => (element, false),
            };
            self.elements_keep_type(value, base);
            let known = match (self.fact(value).constant.number(), self.tree.at(value).form) {
                (Some(number), _) => Some(Element::Number(number.to_bits())),
                (_, Form::Literal(Token::Question, _)) => None,
                (_, Form::Literal(_, span)) => {
                    Some(Element::Written(self.model.sources.text(span)))
                }
                _ => match self.fact(value).meaning {
                    Meaning::Item(item) => {
                        Some(Element::Written(self.model.text(self.model.item(item))))
                    }
                    _ => None,
                },
            };
            // Algorithms commonly fill a variable one element at a time.
            let is_missing = self.type_of(value) == TypeId::INDETERMINATE && !is_variable;
            let (fault, hint) = if is_missing && !aggregate.optional {
                ("cannot have `?` as an element", "only an ARRAY OF OPTIONAL can")
            } else if (aggregate.unique || aggregate.keyword == "set")
                && known.is_some_and(|it| is_repeated || !seen.insert(it))
            {
                ("cannot have this element twice", "remove one, or choose a type that allows it")
            } else {
                continue;
            };
            let message = format!("`{}` {fault}", wanted.spelling());
            return self.warn(Code::BadValue, self.span(element), message, hint);
        }
    }
}
