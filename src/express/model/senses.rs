//! What a piece of code can tell about a value, beyond what an exchange file holds of it.

use rustc_hash::FxHashMap;

use super::{
    DeclarationId, Essence, Model, Part,
    code::{Constant, Fact},
    types::{Shape, TypeId},
};
use crate::express::syntax::{
    ast::{ExpressionId, Form, Tree},
    lexer::Token,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sense {
    /// Which index an element has.
    Positions,
    /// The bounds that an aggregate is declared with.
    Bounds,
    /// Whether it is a LIST, a SET, a BAG or an ARRAY, on which operators depend.
    Kind,
    /// Whether it is an ARRAY, whose size a QUERY keeps.
    Filtering,
    /// The order of the items of an enumeration.
    Order,
    /// The names of the types of what is no entity.
    TypeNames,
}

impl Sense {
    pub const COUNT: usize = Sense::TypeNames as usize + 1;
}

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

const AGGREGATE: u8 = 1;
const ITEM: u8 = 2;
const SIMPLE: u8 = 4;

/// Expressions, with the tree and the facts that their operands are in.
type Piece<'m> = (&'m Tree, &'m [Fact], ExpressionId);

impl Model {
    fn expressions_of(&self, part: Part) -> impl Iterator<Item = Piece<'_>> {
        let (owner, span) = (part.owner(), self.span_of_code(part));
        let all = if part == owner.into() { self.with_locals(owner) } else { vec![owner] };
        all.into_iter().flat_map(move |id| {
            let (tree, facts) = (&self.declaration(id).tree, &self.code().facts[id].expressions);
            let before = |offset| tree.expressions.partition_point(|it| it.span.end <= offset);
            (before(span.start)..before(span.end)).map(move |at| (tree, &facts[..], at as u32))
        })
    }

    /// Which sorts of value a static type has, but for entities.
    fn sorts(&self, of_type: TypeId) -> u8 {
        let sort = |id| match self.essence(id) {
            Essence::Unnamed(it) if it.aggregate().is_some() => AGGREGATE,
            Essence::Unnamed(_) => SIMPLE,
            Essence::Enumeration(_) => ITEM,
            _ => 0,
        };
        match self.code().shapes.get(of_type) {
            Shape::BuiltIn("generic") | Shape::Labelled(..) => AGGREGATE | ITEM | SIMPLE,
            Shape::BuiltIn("generic_entity") | Shape::Complex(_) => 0,
            Shape::BuiltIn(_) => SIMPLE,
            Shape::Collection(_) => AGGREGATE,
            Shape::Union(all) => all.iter().fold(0, |sorts, &it| sorts | self.sorts(it)),
            Shape::Named(id) => {
                self.choices(id, self.interfaced()).into_iter().fold(0, |all, it| all | sort(it))
            }
        }
    }

    /// Whether its own code has that sense. `sorts` keeps answers from one call to the next.
    pub(super) fn senses(
        &self,
        part: Part,
        sense: Sense,
        sorts: &mut FxHashMap<TypeId, u8>,
    ) -> bool {
        use Token::{Greater, GreaterOrEqual, In, Less, LessOrEqual};
        self.expressions_of(part).any(|(tree, facts, at)| {
            let mut may_be = |sort: u8, operands: &[ExpressionId]| {
                let mut types = operands.iter().map(|&it| facts[it as usize].of_type);
                types.any(|it| *sorts.entry(it).or_insert_with(|| self.sorts(it)) & sort != 0)
            };
            match (sense, tree.at(at).form) {
                (_, Form::Call(name, list)) => match (sense, name.symbol.built_in()) {
                    (Sense::Positions, Some("hiindex" | "loindex" | "insert" | "remove"))
                    | (Sense::Bounds, Some("hibound" | "lobound")) => true,
                    (Sense::Kind, None) => may_be(AGGREGATE, tree.list(list)),
                    (Sense::TypeNames, Some("typeof")) => may_be(u8::MAX, tree.list(list)),
                    _ => false,
                },
                (Sense::Positions, Form::Index(subject, ..)) => may_be(AGGREGATE, &[subject]),
                (Sense::Kind, Form::Binary(operator, a, b)) => {
                    let is_of_names = [a, b].iter().any(|&it| self.is_type_list((tree, facts, it)));
                    operator != In
                        && !is_of_names
                        && may_be(AGGREGATE, &[a]) | may_be(AGGREGATE, &[b])
                }
                (Sense::Filtering, Form::Query(..)) => true,
                (
                    Sense::Order,
                    Form::Binary(Less | LessOrEqual | Greater | GreaterOrEqual, a, b),
                ) => may_be(ITEM, &[a]) && may_be(ITEM, &[b]),
                (Sense::Order, Form::Interval(all, _)) => may_be(ITEM, &all[1..2]),
                _ => false,
            }
        })
    }

    /// Whether it is a call of TYPEOF, or a variable that holds the result of one.
    fn is_type_list(&self, (tree, facts, at): Piece) -> bool {
        match (tree.at(at).form, self.code().shapes.get(facts[at as usize].of_type)) {
            (Form::Call(name, _), _) => name.symbol.built_in() == Some("typeof"),
            (Form::Name(_), Shape::Collection(it)) => it.base == TypeId::TYPE_NAME,
            _ => false,
        }
    }

    /// Of each string in its code, what follows the last dot.
    pub(super) fn string_ends(&self, part: Part) -> impl Iterator<Item = &str> {
        self.expressions_of(part).filter_map(|(tree, _, at)| match tree.at(at).form {
            Form::Literal(Token::StringLiteral, span) => {
                self.sources.text(span).trim_matches('\'').rsplit('.').next()
            }
            _ => None,
        })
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
