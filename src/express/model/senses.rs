//! What a piece of code can tell about a value, beyond what an exchange file holds of it.

use rustc_hash::FxHashMap;

use super::{
    DeclarationId, Essence, Model, Part, breadth_first,
    code::{Constant, Fact, Meaning},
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
    /// Which enumeration an item is of.
    Items,
    /// The names of the types of what is no entity.
    TypeNames,
}

impl Sense {
    pub const COUNT: usize = Sense::TypeNames as usize + 1;
}

const AGGREGATE: u8 = 1;
const ITEM: u8 = 2;
const SIMPLE: u8 = 4;

/// Expressions, with the tree and the facts that their operands are in.
pub(super) type Piece<'m> = (&'m Tree, &'m [Fact], ExpressionId);

impl Model {
    pub(super) fn expression_ids(
        &self,
        part: Part,
    ) -> impl Iterator<Item = (DeclarationId, ExpressionId)> {
        let (owner, span) = (part.owner(), self.span_of_code(part));
        let all = if part == owner.into() { self.with_locals(owner) } else { vec![owner] };
        all.into_iter().flat_map(move |id| {
            let all = &self.declaration(id).tree.expressions;
            let before = |offset| all.partition_point(|it| it.span.end <= offset);
            (before(span.start)..before(span.end)).map(move |at| (id, at as u32))
        })
    }

    pub(super) fn expressions_of(&self, part: Part) -> impl Iterator<Item = Piece<'_>> {
        self.expression_ids(part).map(|(id, at)| {
            (&self.declaration(id).tree, &self.code().facts[id].expressions[..], at)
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
        use Token::{
            Equal, Greater, GreaterOrEqual, In, Less, LessOrEqual, NotEqual, NotSame, Same,
        };
        self.expressions_of(part).any(|(tree, facts, at)| {
            let mut may_be = |sort: u8, operands: &[ExpressionId]| {
                let mut types = operands.iter().map(|&it| facts[it as usize].of_type);
                types.any(|it| *sorts.entry(it).or_insert_with(|| self.sorts(it)) & sort != 0)
            };
            match (sense, tree.at(at).form) {
                (_, Form::Call(name, list)) => match (sense, name.symbol.built_in()) {
                    (Sense::Positions, Some("hiindex" | "loindex" | "insert" | "remove"))
                    | (Sense::Bounds, Some("hibound" | "lobound")) => true,
                    (Sense::Kind, Some("value_in" | "value_unique")) => true,
                    (Sense::Kind, None) => may_be(AGGREGATE, tree.list(list)),
                    (Sense::TypeNames, Some("typeof")) => may_be(u8::MAX, tree.list(list)),
                    _ => false,
                },
                (Sense::Positions, Form::Index(subject, ..)) => may_be(AGGREGATE, &[subject]),
                (Sense::Positions, Form::Binary(Equal | NotEqual | Same | NotSame, a, b)) => {
                    may_be(AGGREGATE, &[a]) && may_be(AGGREGATE, &[b])
                }
                // Its elements may be equal, and a SET then keeps one of them.
                (Sense::Kind, Form::Initializer(list)) => tree.list(list).iter().any(|&it| {
                    let fact = &facts[it as usize];
                    fact.constant == Constant::Varying && !matches!(fact.meaning, Meaning::Item(_))
                }),
                (Sense::Items, _) => may_be(ITEM, &[at]),
                (Sense::Kind, Form::Binary(operator, a, b)) => {
                    let is_of_names = [a, b].iter().any(|&it| self.is_type_list((tree, facts, it)));
                    !is_of_names
                        && (may_be(AGGREGATE, &[a]) || (operator != In && may_be(AGGREGATE, &[b])))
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

    /// The types of what its code compares by value. None stands for any type.
    pub(super) fn compared_types(&self, part: Part) -> Vec<Option<DeclarationId>> {
        let mut all = Vec::new();
        for (tree, facts, at) in self.expressions_of(part) {
            let operands = match tree.at(at).form {
                Form::Binary(Token::Equal | Token::NotEqual, a, b) => &[a, b],
                Form::Call(name, list)
                    if matches!(name.symbol.built_in(), Some("value_in" | "value_unique")) =>
                {
                    tree.list(list)
                }
                _ => continue,
            };
            let types = operands.iter().map(|&it| self.named_types(facts[it as usize].of_type));
            // Both sides must be of it, so the one that says most will do.
            all.extend(types.min_by_key(|it| (it.contains(&None), it.len())).unwrap_or_default());
        }
        all
    }

    /// Those that a static type is made of. None stands for any.
    fn named_types(&self, of_type: TypeId) -> Vec<Option<DeclarationId>> {
        let inner = |it| match self.code().shapes.get(it) {
            Shape::Collection(it) => vec![it.base],
            Shape::Union(all) | Shape::Complex(all) => all.to_vec(),
            _ => Vec::new(),
        };
        let named = |it| match self.code().shapes.get(it) {
            Shape::BuiltIn("generic" | "generic_entity") | Shape::Labelled(..) => Some(None),
            Shape::Named(id) => Some(Some(id)),
            _ => None,
        };
        breadth_first([of_type], inner).into_iter().filter_map(named).collect()
    }
}
