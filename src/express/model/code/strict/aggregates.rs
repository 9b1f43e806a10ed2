//! The kinds, sizes and elements of aggregates: ISO 10303-11, 8.2, 12.6, 12.9, 12.11 and 13.3.2.

use crate::{
    diagnostic::Code,
    express::{
        model::{
            code::Reader,
            types::{Collection, TypeId},
        },
        syntax::{
            ast::{ExpressionId, Form},
            lexer::{Token, spelling},
        },
    },
};

/// How they differ, if no aggregate can have the bounds of both.
fn clash(one: Collection, other: Collection) -> Option<&'static str> {
    let differ = |a: Option<i64>, b: Option<i64>| a.zip(b).is_some_and(|(a, b)| a != b);
    let exceeds = |a: Collection, b: Collection| a.lower.zip(b.upper).is_some_and(|(a, b)| a > b);
    match (one.keyword, other.keyword) {
        ("array", "array") => (differ(one.lower, other.lower) || differ(one.upper, other.upper))
            .then_some("two ARRAYs are compatible only if their bounds are the same"),
        ("array", _) | (_, "array") => None,
        _ => (exceeds(one, other) || exceeds(other, one))
            .then_some("no number of elements is within the bounds of both"),
    }
}

fn head(collection: Collection) -> String {
    let [lower, upper] =
        [collection.lower, collection.upper].map(|it| it.map_or("?".into(), |it| it.to_string()));
    format!("`{} [{lower}:{upper}]`", collection.keyword.to_uppercase())
}

impl Reader<'_, '_> {
    pub(super) fn aggregate_operands(
        &mut self,
        id: ExpressionId,
        operator: Token,
        operands: [ExpressionId; 2],
    ) {
        use Token::*;
        let [left, right] = operands.map(|it| self.type_of(it));
        let Some(one) = self.types.only_collection(left) else { return };
        let Some(other) = self.types.only_collection(right) else { return };
        if !self.types.overlap(left, right) {
            return;
        }
        let is_ordered = |it: Collection| matches!(it.keyword, "list" | "array");
        let hint = match operator {
            LessOrEqual | GreaterOrEqual if is_ordered(one) || is_ordered(other) => {
                "only a BAG or a SET has subsets"
            }
            Plus if one.keyword == "list"
                && matches!(other.keyword, "set" | "bag")
                && !self.types.overlap(one.base, right) =>
            {
                "the elements of a BAG or a SET have no order to be added in"
            }
            Equal | NotEqual | Same | NotSame => {
                if let Some(hint) = clash(one, other) {
                    let message = format!("{} never equals {}", head(one), head(other));
                    return self.warn(Code::Incomparable, self.span(id), message, hint);
                } else if self.types.overlap_in_kind(left, right) {
                    return;
                }
                "a SET is a BAG, but no other kind of aggregate can equal another"
            }
            _ => return,
        };
        let [one, other] = operands.map(|it| self.shown(it));
        let message = format!("`{}` is not defined for {one} and {other}", spelling(operator));
        self.warn(Code::AggregateKind, self.span(id), message, hint);
    }

    pub(super) fn sizes_agree(&mut self, id: ExpressionId, wanted: TypeId) {
        let Some(wanted) = self.types.only_collection(wanted) else { return };
        if let Some(found) = self.types.only_collection(self.type_of(id))
            && let Some(hint) = clash(found, wanted)
        {
            let message = format!("this is {}, and cannot stand for {}", head(found), head(wanted));
            self.warn(Code::BadValue, self.span(id), message, hint);
        }
    }

    /// An element of a BAG or a SET has no fixed place to be assigned to.
    pub(super) fn element_is_assignable(&mut self, target: ExpressionId) {
        if let Form::Index(subject, ..) = self.tree.at(target).form
            && let Some(collection) = self.types.only_collection(self.type_of(subject))
            && matches!(collection.keyword, "bag" | "set")
        {
            let kind = collection.keyword.to_uppercase();
            let message = format!("an element of a {kind} cannot be assigned to");
            let hint = "add to it with `+` and take from it with `-`, or make it a LIST";
            self.warn(Code::NotAssignable, self.span(target), message, hint);
        }
    }
}
