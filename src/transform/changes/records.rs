//! Which value of an old record in an exchange file is which of the new.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{
    edition::Edition,
    editions::{Editions, Pair, take_pairs},
};
use crate::express::model::AttributeId;

fn numbered(record: &[AttributeId]) -> FxHashMap<AttributeId, usize> {
    record.iter().copied().zip(0..).collect()
}

impl Editions<'_> {
    /// Pairs those of the attributes that have the same place in the two records.
    pub fn in_same_place(
        &self,
        entities: Pair,
        mut attributes: Pair<Vec<AttributeId>>,
    ) -> Vec<Pair<AttributeId>> {
        let (had, has) = self.both(entities, |edition, it| numbered(&edition.places(it)));
        take_pairs(&mut attributes, |it| had.get(&it), |it| has.get(&it))
    }

    /// Whether two attributes have one type, or enumerations of which the new has all the old items.
    pub fn holds_the_same(&self, attributes: Pair<AttributeId>) -> bool {
        let domains = self.domains(attributes);
        let is_enumeration = domains.0.named().is_some_and(|it| self.old.is_enumeration(it));
        self.is_same_type(domains) || (is_enumeration && self.narrowing(domains).is_none())
    }

    /// Two attributes in the forms that hold for the entities.
    pub fn as_redeclared(
        &self,
        entities: Pair,
        (old, new): Pair<AttributeId>,
    ) -> Pair<AttributeId> {
        self.both(((entities.0, old), (entities.1, new)), |edition, (entity, first)| {
            edition.attribute_like(entity, edition, first).unwrap_or(first)
        })
    }

    /// Each attribute of the old record that is still there, with the new one.
    pub fn aligned(&self, entities: Pair) -> Vec<Pair<AttributeId>> {
        let ((had, has), alignment) =
            (self.both(entities, Edition::places), self.alignment(entities));
        had.iter().zip(alignment.iter()).filter_map(|(&old, &at)| Some((old, has[at?]))).collect()
    }

    pub fn aligned_with(&self, entities: Pair, old: AttributeId) -> Option<AttributeId> {
        let (had, has) = self.both(entities, Edition::places);
        let at = had.iter().position(|&it| it == old).filter(|at| self.old.spend(1 + at / 8))?;
        Some(has[self.alignment(entities)[at]?])
    }

    fn alignment(&self, entities: Pair) -> Rc<Vec<Option<usize>>> {
        self.alignments.of(entities.0, || {
            let (had, has) = self.both(entities, Edition::places);
            let mut left = (had.to_vec(), has.to_vec());
            let successor = |it| self.attributes.successor(it).or(self.declared_successor(it));
            let mut pairs = take_pairs(&mut left, successor, Some);
            pairs.extend(self.take_by(&mut left, |edition, it| Some(edition.key(it))));
            let fits = |&it: &_| {
                self.holds_the_same(it)
                    && self.harm_to_attribute(self.as_redeclared(entities, it)).is_none()
            };
            if self.declared.is_none() {
                pairs.extend(self.in_same_place(entities, left).into_iter().filter(fits));
            }
            let (partners, places) = (FxHashMap::from_iter(pairs), numbered(&has));
            had.iter().map(|old| partners.get(old).map(|new| places[new])).collect()
        })
    }

    /// Whether the values that both editions have are in another order.
    pub fn is_reordered(&self, entities: Pair) -> bool {
        !self.alignment(entities).iter().flatten().is_sorted()
    }

    /// The attributes that only the old record has, and those that only the new has.
    pub fn unaligned(&self, entities: Pair) -> Pair<Vec<AttributeId>> {
        let (had, has) = self.both(entities, Edition::places);
        if !self.new.spend(1 + (had.len() + has.len()) / 8) {
            return Default::default();
        }
        let (alignment, mut gained) =
            (self.alignment(entities), Vec::from_iter(has.iter().map(Some)));
        alignment.iter().flatten().for_each(|&place| gained[place] = None);
        let lost = had.iter().zip(alignment.iter()).filter(|(_, place)| place.is_none());
        (lost.map(|(&it, _)| it).collect(), gained.into_iter().flatten().copied().collect())
    }
}
