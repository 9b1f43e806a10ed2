//! Types: their names, their bounds, their extensions, and cycles among them.

use std::{convert::identity, ops::Range};

use super::Checker;
use crate::{
    diagnostic::Code,
    express::{
        model::{DeclarationId, Folded, cycles},
        syntax::ast::{Aggregate, Body, Constructed, Type},
    },
    source::{Problem, Span},
};

impl Checker<'_> {
    /// `domain` is written in the declaration `within`.
    pub(super) fn domain(&mut self, within: DeclarationId, domain: &Type) {
        for level in domain.levels() {
            match level {
                Type::Named(name) => _ = self.type_named(*name),
                Type::Aggregate(aggregate) => self.bounds(within, aggregate),
                Type::Generic { span, .. } => self.general(within, *span, "a generic type"),
                Type::Simple { .. } => {}
            }
        }
    }

    pub(super) fn alias(&mut self, id: DeclarationId, underlying: &Type) {
        self.domain(id, underlying);
        if let Type::Named(name) = *underlying
            && self.model.find_entity(self.schema, name).is_some()
        {
            let message =
                format!("`{}` is an entity, and a TYPE cannot rename one", self.model.text(name));
            self.problems.push(Problem::warning(Code::WrongKind, name.span, message));
        }
    }

    /// Only an abstract entity may leave a type open, for its subtypes to settle.
    fn general(&mut self, within: DeclarationId, span: Span, what: &str) {
        if self.model.entity(within).is_none_or(|entity| entity.abstractness.is_none()) {
            let message = format!("{what} belongs only in an abstract entity or an algorithm");
            self.problems.push(Problem::warning(Code::WrongKind, span, message));
        }
    }

    fn bounds(&mut self, within: DeclarationId, aggregate: &Aggregate) {
        let is_array = aggregate.keyword == "array";
        if is_array
            && aggregate.bounds.is_none_or(|[_, upper]| {
                self.model.plain(within, upper) == Some(Folded::Indeterminate)
            })
        {
            self.general(within, aggregate.span, "an ARRAY without both its bounds");
        }
        let Some([lower, upper]) = aggregate.bounds else { return };
        let message = match (self.model.fold(within, lower), self.model.fold(within, upper)) {
            (Folded::Indeterminate, _) => "the lower bound cannot be `?`".to_owned(),
            (Folded::Integer(low), Folded::Integer(high)) if low > high => {
                format!("the bounds are reversed: {low} is greater than {high}")
            }
            (Folded::Integer(bound @ ..0), _) | (_, Folded::Integer(bound @ ..0)) if !is_array => {
                format!("a {} cannot have {bound} elements", aggregate.keyword.to_uppercase())
            }
            _ => return,
        };
        self.problems.push(Problem::error(Code::BadBounds, lower.span.to(upper.span), message));
    }

    pub(super) fn constructed(&mut self, constructed: &Constructed) {
        let items = constructed.items.iter().copied();
        if constructed.is_select {
            items.clone().for_each(|name| _ = self.type_named(name));
            // Published selects repeat members, which changes nothing.
            self.distinct(items, "listed twice in this select", Problem::into_warning);
        } else {
            self.distinct(items, "listed twice in this enumeration", identity);
        }
        let Some((name, base)) =
            constructed.based_on.and_then(|name| Some((name, self.type_named(name)?)))
        else {
            return;
        };
        let base = self.model.declaration(base);
        let fault = match &base.body {
            Body::Constructed(base)
                if base.is_select == constructed.is_select && base.extensible =>
            {
                return;
            }
            Body::Constructed(base) if base.is_select == constructed.is_select => "not EXTENSIBLE",
            body => body.noun(),
        };
        let message =
            format!("this type cannot be based on `{}`, which is {fault}", self.model.text(name));
        self.problems.push(
            Problem::error(Code::BadExtension, name.span, message)
                .also(base.name.span, "declared here"),
        );
    }

    /// A type may contain itself inside an aggregate, but may not be defined as itself.
    pub(super) fn type_cycles(&mut self, all: Range<DeclarationId>) {
        let model = self.model;
        let successors = |with_members: bool| -> Vec<Vec<DeclarationId>> {
            let next = |id| match model.renamed_type(id) {
                _ if !all.contains(&id) => Vec::new(),
                None if with_members => model.own_members(id),
                renamed => Vec::from_iter(renamed.or(model.based_on(id))),
            };
            model.ids().map(next).collect()
        };
        for members in cycles(&successors(false)) {
            self.problems.push(model.cycle(Code::TypeCycle, &members, "is defined as itself"));
        }
        let successors = successors(true);
        let is_select =
            |&id: &DeclarationId| matches!(model.declaration(id).body, Body::Constructed(_));
        for members in
            cycles(&successors).into_iter().filter(|members| members.iter().any(is_select))
        {
            let problem = model.cycle(Code::TypeCycle, &members, "is a member of itself");
            let has_values = members
                .iter()
                .flat_map(|&id| &successors[id])
                .any(|id| members.binary_search(id).is_err());
            self.problems.push(if has_values { problem.into_warning() } else { problem });
        }
    }
}
