//! An entity as a whole: its attributes in the order of ISO 10303-21, and what constrains it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{AttributeId, DeclarationId, Domain, Essence, Model, Part, breadth_first};
use crate::express::syntax::ast::{
    AttributeForm, AttributeReference, Body, SubtypeConstraint, SupertypeTerm,
};

/// One attribute that an entity has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slot {
    /// As it was first declared.
    pub first: AttributeId,
    /// As it was last redeclared.
    pub current: AttributeId,
}

impl Model {
    /// The entity after all its supertypes, each once, in the order in which an exchange file has
    /// their attributes: depth first, and from left to right in each SUBTYPE OF.
    pub fn lineage(&self, entity: DeclarationId) -> Vec<DeclarationId> {
        let (mut pending, mut seen, mut all) =
            (vec![(entity, false)], FxHashSet::default(), Vec::new());
        while let Some((next, is_due)) = pending.pop() {
            if is_due {
                all.push(next);
            } else if seen.insert(next) {
                pending.push((next, true));
                pending.extend(self.supertypes(next).iter().rev().map(|&it| (it, false)));
            }
        }
        all
    }

    /// Its own and inherited attributes of all three kinds, in the order of its lineage.
    pub fn slots(&self, entity: DeclarationId) -> Vec<Slot> {
        let (mut slots, mut places) = (Vec::<Slot>::new(), FxHashMap::default());
        let is_derived = |it| matches!(self.attribute(it).form, AttributeForm::Derived { .. });
        for (id, _) in self.lineage(entity).into_iter().flat_map(|it| self.attributes(it)) {
            let first = self.original(id);
            let place = *places.entry(first).or_insert(slots.len());
            match slots.get_mut(place) {
                // Once derived along one line of supertypes, it is derived whatever another says.
                Some(slot) if is_derived(slot.current) && !is_derived(id) => {}
                Some(slot) => slot.current = id,
                None => slots.push(Slot { first, current: id }),
            }
        }
        slots
    }

    /// The slots that have a place in the entity's record in an exchange file.
    pub fn record(&self, entity: DeclarationId) -> Vec<Slot> {
        let mut slots = self.slots(entity);
        slots.retain(|it| self.has_place(it.first));
        slots
    }

    /// Whether it has a place of its own in a record: it is explicit, and redeclares nothing.
    pub fn has_place(&self, attribute: AttributeId) -> bool {
        matches!(self.attribute(attribute).form, AttributeForm::Explicit { .. })
            && self.redeclared(attribute).is_none()
    }

    /// The attribute that `reference`, written in `within`, means: one of `entity`, unless it names
    /// its own.
    pub fn referenced(
        &self,
        within: DeclarationId,
        entity: Option<DeclarationId>,
        reference: AttributeReference,
    ) -> Option<AttributeId> {
        let owner = reference.entity.map_or(entity, |it| self.find(self.scope_of(within), it))?;
        self.find_attribute(owner, reference.attribute.symbol)
    }

    /// The attribute after the FOR of an inverse.
    pub fn inverted(&self, inverse: AttributeId) -> Option<AttributeId> {
        let AttributeForm::Inverse { inverts } = self.attribute(inverse).form else { return None };
        self.referenced(inverse.entity, self.domain(inverse).named_base(), inverts)
    }

    /// Whether an inverse that is no BAG rules out values of the attribute after its FOR: those that
    /// refer to one instance twice (9.2.1.3).
    pub fn forbids_repeats(&self, inverse: AttributeId) -> bool {
        let is_bag = self.domain(inverse).written.keyword() == "bag";
        let start = self.inverted(inverse).filter(|_| !is_bag).map(Part::from);
        let inside = |it| self.types_inside(it).into_iter().map(Part::from);
        let domains = breadth_first(start, inside).into_iter().filter_map(|it| self.domain_of(it));
        let holds_several = |it: &Domain| {
            it.sizes().1 > 1 && matches!(it.element(), Essence::Entity(_) | Essence::Select(_))
        };
        let aggregates = Vec::from_iter(domains.flat_map(Domain::levels).filter(holds_several));
        aggregates.len() > 1 || aggregates.iter().any(|it| !it.compares_elements())
    }

    /// The entities after the FOR of a global rule or a subtype constraint, each once.
    pub fn constrained_entities(&self, id: DeclarationId) -> Vec<DeclarationId> {
        match self.body(id) {
            Body::GlobalRule { entities, .. } => self.find_all(id, entities),
            Body::SubtypeConstraint(it) => self.find_all(id, &[it.entity]),
            _ => Vec::new(),
        }
    }

    /// The same for a global rule, one by one.
    pub(super) fn entities_after_for(
        &self,
        rule: DeclarationId,
    ) -> impl Iterator<Item = DeclarationId> {
        let names = if let Body::GlobalRule { entities, .. } = self.body(rule) {
            &entities[..]
        } else {
            &[]
        };
        names.iter().filter_map(move |&name| self.find(self.scope_of(rule), name))
    }

    pub fn subtype_constraint(&self, id: DeclarationId) -> Option<&SubtypeConstraint> {
        if let Body::SubtypeConstraint(constraint) = self.body(id) {
            Some(constraint)
        } else {
            None
        }
    }

    /// That of an entity's head, or of a subtype constraint.
    pub fn supertype_expression(&self, id: DeclarationId) -> Option<&SupertypeTerm> {
        match self.body(id) {
            Body::Entity(entity) => entity.supertype_expression.as_ref(),
            Body::SubtypeConstraint(constraint) => constraint.expression.as_ref(),
            _ => None,
        }
    }

    /// The entity and its subtype constraints, which come along with it wherever it is interfaced.
    pub fn constrainers(&self, entity: DeclarationId) -> impl Iterator<Item = DeclarationId> {
        std::iter::once(entity).chain(self.backlinks(entity).constraints.iter().copied())
    }

    /// The entities in the TOTAL_OVER of a subtype constraint.
    pub fn total_over(&self, id: DeclarationId) -> Vec<DeclarationId> {
        self.subtype_constraint(id).map_or(Vec::new(), |it| self.find_all(id, &it.total_over))
    }

    /// Each TOTAL_OVER that is FOR the entity.
    pub fn totals(&self, entity: DeclarationId) -> impl Iterator<Item = Vec<DeclarationId>> {
        self.constrainers(entity).map(|it| self.total_over(it)).filter(|it| !it.is_empty())
    }

    /// Those of all its constrainers, each with the one that has it.
    pub fn supertype_expressions(
        &self,
        entity: DeclarationId,
    ) -> impl Iterator<Item = (DeclarationId, &SupertypeTerm)> {
        self.constrainers(entity).filter_map(|it| Some((it, self.supertype_expression(it)?)))
    }

    /// The entities under a ONEOF that is written in `within`, each with the position of its operand.
    pub fn alternatives(
        &self,
        within: DeclarationId,
        oneof: &SupertypeTerm,
    ) -> Vec<(DeclarationId, usize)> {
        let SupertypeTerm::Operation { operands, .. } = oneof else { return Vec::new() };
        let names = operands
            .iter()
            .zip(0..)
            .flat_map(|(it, at)| it.entities().into_iter().zip(std::iter::repeat(at)));
        names.filter_map(|(name, at)| Some((self.find(self.scope_of(within), name)?, at))).collect()
    }

    /// Whether its head or a subtype constraint says so.
    pub fn is_abstract(&self, id: DeclarationId) -> bool {
        self.entity(id).is_some_and(|it| it.abstractness.is_some())
            || (self.constrainers(id).skip(1))
                .any(|it| self.subtype_constraint(it).is_some_and(|it| it.is_abstract))
    }
}
