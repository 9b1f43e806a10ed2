//! Whether one type is a specialization of another, by all of ISO 10303-11, 9.2.7. In doubt, it is.

use super::{Sorts, TypeId, Types};
use crate::express::{
    model::{AttributeId, DeclarationId, Domain, Essence, Folded},
    syntax::ast::Type,
};

/// How many names, bases or levels are followed, and how many pairs of types one question tries.
const LONGEST_CHAIN: usize = 256;
const MOST_STEPS: usize = 512;

#[derive(Clone, Copy)]
enum Kind<'m> {
    Named(DeclarationId),
    Written(Domain<'m>),
}

impl<'m> From<Domain<'m>> for Kind<'m> {
    fn from(domain: Domain<'m>) -> Self {
        domain.named().map_or(Kind::Written(domain), Kind::Named)
    }
}

/// Whether `wanted` is in `chain`, or may be further on than it is followed.
fn leads_to(chain: impl Iterator<Item = DeclarationId>, wanted: DeclarationId) -> bool {
    chain.zip(1..).any(|(it, step)| it == wanted || step == LONGEST_CHAIN)
}

impl<'a> Types<'a> {
    pub fn specializes(&mut self, new: Domain<'a>, old: Domain<'a>) -> bool {
        self.is_special_case(new.into(), old.into(), &mut 0)
    }

    /// The members of a select in `old` that `new` specializes by its form, without naming them.
    pub fn covering_members(&mut self, new: Domain<'a>, old: Domain<'a>) -> Vec<DeclarationId> {
        let bases = |&(new, old): &(Domain<'a>, Domain<'a>)| match (new.essence(), old.essence()) {
            (Essence::Unnamed(new), Essence::Unnamed(old)) => new.base().zip(old.base()),
            _ => None,
        };
        let levels = std::iter::successors(Some((new, old)), bases).take(LONGEST_CHAIN);
        let (new, old) = levels.last().unwrap_or((new, old));
        let Essence::Select(select) = old.essence() else { return Vec::new() };
        let members = self.choices_but_entities(select);
        let mut narrow = match new.essence() {
            Essence::Select(it) => {
                Vec::from_iter(self.choices_but_entities(it).into_iter().map(Kind::Named))
            }
            _ => vec![new.into()],
        };
        narrow.retain(|it| !matches!(it, Kind::Named(id) if members.contains(id)));
        let covering = |one| {
            members.iter().copied().find(|&it| self.is_special_case(one, Kind::Named(it), &mut 0))
        };
        narrow.into_iter().filter_map(covering).collect()
    }

    /// Whether `id` is `base`, or is BASED_ON it at any remove.
    pub fn may_extend(&self, id: DeclarationId, base: DeclarationId) -> bool {
        id == base || leads_to(self.model.bases(id), base)
    }

    /// Whether any instance of `entity` can be the value of `attribute`, or an element of it.
    pub fn admits_all(&mut self, attribute: AttributeId, entity: DeclarationId) -> bool {
        let mut level = Some(self.domain(attribute));
        for _ in 0..LONGEST_CHAIN {
            match level {
                Some(it) if !self.has_entity(it, entity) => level = self.element(it),
                _ => break,
            }
        }
        level.is_some()
    }

    /// Whether the type offers the entity, or a supertype of it.
    fn has_entity(&mut self, offering: TypeId, entity: DeclarationId) -> bool {
        let values = self.values(offering);
        let is_offered = |it: &DeclarationId| values.entities.binary_search(it).is_ok();
        values.open.meets(Sorts::ENTITY)
            || is_offered(&entity)
            || self.model.may_lack_attributes(entity)
            || self.all_supertypes(entity).is_none_or(|all| all.iter().any(is_offered))
    }

    fn is_special_case(&mut self, new: Kind<'a>, old: Kind<'a>, steps: &mut usize) -> bool {
        let model = self.model;
        let names = |id| std::iter::successors(Some(id), move |&it| model.renamed_type(it));
        let has_rules = |id| {
            names(id).take(LONGEST_CHAIN).any(|it| !model.declaration(it).where_rules.is_empty())
        };
        let essence = |kind| match kind {
            Kind::Named(id) => model.essence(id),
            Kind::Written(domain) => domain.essence(),
        };
        *steps += 1;
        if let (Kind::Named(new), Kind::Named(old)) = (new, old) {
            if leads_to(names(new), old) {
                return true;
            } else if model.fundamental(old) == new && has_rules(old) {
                return false;
            }
        }
        match (essence(new), essence(old)) {
            _ if *steps > MOST_STEPS => true,
            (Essence::Unknown, _) | (_, Essence::Unknown) => true,
            (_, Essence::Unnamed(old)) if old.written.keyword() == "generic" => true,
            (Essence::Select(new), Essence::Select(old)) if self.may_extend(new, old) => true,
            // Its rules may rule out the members that do not fit.
            (Essence::Select(_), _) if matches!(new, Kind::Named(id) if has_rules(id)) => true,
            (Essence::Select(select), _) => {
                let values = self.values(TypeId::named(select));
                let others = self.choices_but_entities(select);
                let mut choices = values.entities.iter().chain(&others);
                choices.all(|&it| self.is_special_case(Kind::Named(it), old, steps))
            }
            (Essence::Entity(new), Essence::Entity(old) | Essence::Select(old)) => {
                self.has_entity(TypeId::named(old), new)
            }
            (_, Essence::Select(select)) => {
                self.values(TypeId::named(select)).open == Sorts::ALL
                    || (self.choices_but_entities(select).into_iter())
                        .any(|it| self.is_special_case(new, Kind::Named(it), steps))
            }
            (Essence::Entity(_), Essence::Unnamed(old)) => {
                old.written.keyword() == "generic_entity"
            }
            (Essence::Enumeration(new), Essence::Enumeration(old)) => self.may_extend(new, old),
            (Essence::Unnamed(narrow), Essence::Unnamed(wide)) => {
                // A name for an aggregate that adds no rule only saves writing it out.
                let is_bare = match old {
                    Kind::Named(id) => wide.base().is_some() && !has_rules(id),
                    Kind::Written(_) => true,
                };
                is_bare
                    && keeps_level(narrow, wide)
                    && (narrow.base().zip(wide.base())).is_none_or(|(new, old)| {
                        self.is_special_case(new.into(), old.into(), steps)
                    })
            }
            _ => false,
        }
    }

    fn choices_but_entities(&mut self, select: DeclarationId) -> Vec<DeclarationId> {
        if !self.values(TypeId::named(select)).lists_more_than_entities() {
            return Vec::new();
        }
        let mut choices = self.model.choices(select, &self.all);
        choices.retain(|&it| self.model.entity(it).is_none());
        choices
    }
}

/// Whether `new` keeps the kind, the limits and the options of `old`, whatever their elements are.
fn keeps_level(new: Domain, old: Domain) -> bool {
    if !new.has_kind_of(old) {
        return false;
    }
    let ([lower, upper], [least, most]) =
        (new.limits().map(|it| it.value), old.limits().map(|it| it.value));
    let is_same = |new, old| new == old || new == Folded::Computed || old == Folded::Computed;
    let is_within = match (upper, most) {
        (Folded::Integer(upper), Folded::Integer(most)) => upper <= most,
        (upper, most) => upper != Folded::Indeterminate || most.integer().is_none(),
    };
    match (new.written, old.written) {
        (_, Type::Aggregate(old)) if old.keyword == "aggregate" => true,
        (Type::Aggregate(new), Type::Aggregate(old)) => {
            let keeps_bounds = match old.keyword {
                "array" => is_same(lower, least) && is_same(upper, most),
                _ => is_within && lower.integer().zip(least.integer()).is_none_or(|(a, b)| a >= b),
            };
            keeps_bounds && (new.unique || !old.unique) && (old.optional || !new.optional)
        }
        _ if old.is_fixed() => new.is_fixed() && is_same(upper, most),
        _ => is_within || new.written.keyword() == "integer",
    }
}
