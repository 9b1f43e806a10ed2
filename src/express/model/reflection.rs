//! How a piece of code uses the names of types and roles, beyond asking after one that it spells out.

use super::{
    DeclarationId, Model, Part,
    code::Constant,
    senses::Piece,
    types::{Shape, TypeId},
};
use crate::express::syntax::{
    ast::{ExpressionId, Form},
    lexer::Token,
};

/// A result of TYPEOF that is not merely searched for constant names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TypeList {
    /// The declared type of the argument, if it is a named one.
    pub subject: Option<DeclarationId>,
    pub usage: Usage,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    /// Its names meet strings that are computed, or patterns.
    Searched,
    /// It is asked whether one value has all the types of another.
    Compared,
    /// Even the name of a select makes a difference.
    Counted,
}

impl Model {
    /// Whether it is a call of TYPEOF, or a variable that holds the result of one.
    pub(super) fn is_type_list(&self, (tree, facts, at): Piece) -> bool {
        match (tree.at(at).form, self.code().shapes.get(facts[at as usize].of_type)) {
            (Form::Call(name, _), _) => name.symbol.built_in() == Some("typeof"),
            (Form::Name(_), Shape::Collection(it)) => it.base == TypeId::TYPE_NAME,
            _ => false,
        }
    }

    /// Of each string in its code that is no whole name of a type or a role, what follows the last dot.
    pub(super) fn loose_string_ends(&self, part: Part) -> Vec<&str> {
        let (mut all, mut name_start) = (Vec::new(), None);
        // Backwards, a sum comes before its operands.
        for (id, at) in Vec::from_iter(self.expression_ids(part)).into_iter().rev() {
            let expression = self.declaration(id).tree.at(at);
            if self.code().facts[id].denotations.contains_key(&at) {
                name_start = Some((id, expression.span.start));
            }
            if let Form::Literal(Token::StringLiteral, span) = expression.form
                && !name_start.is_some_and(|it| it.0 == id && it.1 <= span.start)
            {
                all.extend(self.sources.text(span).trim_matches('\'').rsplit('.').next());
            }
        }
        all
    }

    /// How its code uses roles, but for asking after one by its constant name.
    pub(super) fn usage_of_roles(&self, part: Part) -> Option<Usage> {
        let (mut lists, mut searches, mut usage) = (0, 0, None);
        for (tree, facts, at) in self.expressions_of(part) {
            let call = |at| match tree.at(at).form {
                Form::Call(name, list) => name.symbol.built_in().zip(tree.list(list).last()),
                _ => None,
            };
            let role = match (tree.at(at).form, call(at)) {
                (Form::Binary(Token::In, role, list), _)
                    if matches!(call(list), Some(("rolesof", _))) =>
                {
                    searches += 1;
                    role
                }
                (_, Some(("usedin", &role))) => role,
                (_, other) => {
                    lists += usize::from(matches!(other, Some(("rolesof", _))));
                    continue;
                }
            };
            if facts[role as usize].constant != Constant::Text {
                usage = Some(Usage::Searched);
            }
        }
        if lists > searches { Some(Usage::Counted) } else { usage }
    }

    pub(super) fn type_lists(&self, part: Part) -> Vec<TypeList> {
        let mut all = Vec::new();
        for (tree, facts, at) in self.expressions_of(part) {
            let is_list = |it| self.is_type_list((tree, facts, it));
            let is_built = |it: ExpressionId| {
                matches!(tree.at(it).form, Form::Binary(..))
                    && facts[it as usize].constant != Constant::Text
            };
            let is_listed = |it| matches!(tree.at(it).form, Form::Initializer(_));
            let (operands, usage) = match tree.at(at).form {
                Form::Call(name, list) => match (name.symbol.built_in(), tree.list(list)) {
                    (Some("sizeof" | "hiindex"), &[only]) => match tree.at(only).form {
                        Form::Binary(Token::Plus, a, b) => (vec![a, b], Usage::Counted),
                        _ => (vec![only], Usage::Counted),
                    },
                    (None, arguments) => (arguments.to_vec(), Usage::Searched),
                    _ => continue,
                },
                Form::Draw(_, source) | Form::Index(source, ..) => (vec![source], Usage::Searched),
                Form::Binary(operator, a, b) => match (operator, is_list(a), is_list(b)) {
                    (_, false, false) => continue,
                    // Two values have the same types after a change only if they had before.
                    (Token::Equal | Token::NotEqual, true, true) => continue,
                    (Token::In, ..) if is_built(a) => (vec![b], Usage::Searched),
                    (Token::Plus, ..) => (vec![a, b], Usage::Searched),
                    (Token::LessOrEqual | Token::GreaterOrEqual, true, true) => {
                        (vec![a, b], Usage::Compared)
                    }
                    (_, true, true) => (vec![a, b], Usage::Counted),
                    (Token::In, ..) => continue,
                    _ if !is_listed(a) && !is_listed(b) => (vec![a, b], Usage::Searched),
                    (Token::Star, ..)
                    | (Token::LessOrEqual | Token::Minus, false, _)
                    | (Token::GreaterOrEqual, _, false) => continue,
                    _ => (vec![a, b], Usage::Counted),
                },
                _ => continue,
            };
            all.extend(operands.into_iter().filter(|&it| is_list(it)).map(|list| {
                let argument = match tree.at(list).form {
                    Form::Call(_, arguments) => tree.list(arguments).first(),
                    _ => None,
                };
                let shape = argument.map(|&it| self.code().shapes.get(facts[it as usize].of_type));
                let subject = if let Some(Shape::Named(id)) = shape { Some(id) } else { None };
                TypeList { subject, usage }
            }));
        }
        all
    }
}
