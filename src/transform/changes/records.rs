//! The values of an instance, in the order in which ISO 10303-21 writes them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{
    edition::{Edition, Nodes},
    pairing::{Alignment, Editions, Pair, take_pairs},
};
use crate::graph::NodeId;

impl Edition<'_> {
    /// Whether the attribute has a place of its own in a record.
    pub fn is_slot(&self, attribute: NodeId) -> bool {
        self.kind_name(attribute) == "ExplicitAttribute" && self.original(attribute) == attribute
    }

    pub fn own_slots(&self, entity: NodeId) -> impl Iterator<Item = NodeId> {
        self.many(entity, "attributes").iter().copied().filter(|&it| self.is_slot(it))
    }

    fn places(&self, entity: NodeId) -> FxHashMap<NodeId, usize> {
        self.record(entity).iter().copied().zip(0..).collect()
    }

    /// Those of each supertype in turn, each only once, and then the entity's own.
    pub fn record(&self, entity: NodeId) -> Rc<Vec<NodeId>> {
        self.records.of(entity, || {
            let (mut pending, mut seen, mut slots) =
                (vec![(entity, false)], Nodes::default(), Vec::new());
            while let Some((node, is_due)) = pending.pop() {
                if is_due && self.spend(1 + self.many(node, "attributes").len()) {
                    slots.extend(self.own_slots(node));
                } else if self.spend(1) && seen.insert(node) {
                    pending.push((node, true));
                    pending
                        .extend(self.many(node, "supertypes").iter().rev().map(|&it| (it, false)));
                }
            }
            slots
        })
    }

    /// Its own and inherited attributes as last redeclared, by their first names in lower case.
    /// Those that share a name are also there by their full keys.
    pub fn attributes_of(&self, entity: NodeId) -> Rc<FxHashMap<String, NodeId>> {
        self.attributes.of(entity, || {
            let owners = self.ancestry(entity);
            let all = owners.iter().flat_map(|&owner| self.many(owner, "attributes"));
            let all: Vec<_> = all.copied().take_while(|_| self.spend(2)).collect();
            let hidden: Nodes = all.iter().filter_map(|&it| self.one(it, "redeclares")).collect();
            let last = all.into_iter().rev().filter(|it| !hidden.contains(it));
            let mut by_name = FxHashMap::default();
            for attribute in last {
                let original = self.original(attribute);
                let other = by_name.insert(self.key(original), attribute);
                if let Some(other) = other.filter(|&it| self.original(it) != original) {
                    by_name.extend([other, attribute].map(|it| (self.full_key(it), it)));
                }
            }
            by_name
        })
    }

    /// `entity.attribute`, as first declared.
    pub fn full_key(&self, attribute: NodeId) -> String {
        format!("{}.{}", self.key(self.owner(attribute)), self.key(self.original(attribute)))
    }

    /// Whether the entity inherits another attribute of that name.
    pub fn is_ambiguous(&self, entity: NodeId, attribute: NodeId) -> bool {
        self.joined.contains(&entity)
            && self.attributes_of(entity).contains_key(&self.full_key(attribute))
    }

    /// What the entity has under the name of an attribute of `edition`, which may be this one.
    pub fn attribute_like(
        &self,
        entity: NodeId,
        edition: &Edition,
        attribute: NodeId,
    ) -> Option<NodeId> {
        let all = self.attributes_of(entity);
        let by_name = || all.get(&edition.key(edition.original(attribute)));
        all.get(&edition.full_key(attribute)).or_else(by_name).copied()
    }
}

impl Editions<'_> {
    /// Whether an entity has the two attributes from different supertypes, whatever their names say.
    pub fn are_namesakes(&self, entities: Pair, (old, new): Pair) -> bool {
        self.successor(self.old.owner(old)) != Some(self.new.owner(new))
            && (self.old.is_ambiguous(entities.0, old) || self.new.is_ambiguous(entities.1, new))
    }

    /// Pairs those of the attributes that have the same place in the two records.
    pub fn in_same_place(
        &self,
        entities: Pair,
        (mut old, mut new): (Vec<NodeId>, Vec<NodeId>),
    ) -> Vec<Pair> {
        let (had, has) = (self.old.places(entities.0), self.new.places(entities.1));
        take_pairs((&mut old, &mut new), |it| had.get(&it), |it| has.get(&it))
    }

    /// Whether two attributes have one type, or enumerations of which the new has all the old items.
    pub fn holds_the_same(&self, attributes: Pair) -> bool {
        let domains = self.domains(attributes);
        self.is_same_type(domains)
            || (self.old.kind_name(domains.0) == "Enumeration" && self.narrowing(domains).is_none())
    }

    /// Each old slot that is still there, with the new one.
    pub fn aligned(&self, entities: Pair) -> Vec<Pair> {
        let (had, has) = (self.old.record(entities.0), self.new.record(entities.1));
        let alignment = self.alignment(entities);
        had.iter().zip(alignment.iter()).filter_map(|(&old, &at)| Some((old, has[at?]))).collect()
    }

    fn alignment(&self, entities: Pair) -> Rc<Alignment> {
        self.alignments.of(entities.0, || {
            let (had, has) = (self.old.record(entities.0), self.new.record(entities.1));
            let (mut old, mut new) = (had.to_vec(), has.to_vec());
            let mut pairs = take_pairs((&mut old, &mut new), |it| self.successor(it), Some);
            pairs.extend(self.take_by((&mut old, &mut new), |edition, it| Some(edition.key(it))));
            let in_place = self.in_same_place(entities, (old, new)).into_iter();
            pairs.extend(
                in_place
                    .filter(|&it| self.holds_the_same(it) && self.harm_to_attribute(it).is_none()),
            );
            let places = self.new.places(entities.1);
            let partners = FxHashMap::from_iter(pairs);
            had.iter().map(|slot| partners.get(slot).map(|it| places[it])).collect()
        })
    }

    /// Whether the slots that both editions have are in another order.
    pub fn is_reordered(&self, entities: Pair) -> bool {
        !self.alignment(entities).iter().flatten().is_sorted()
    }

    /// The old slots that are gone, and the new ones that were not there.
    pub fn unaligned(&self, entities: Pair) -> (Vec<NodeId>, Vec<NodeId>) {
        let (had, has) = (self.old.record(entities.0), self.new.record(entities.1));
        if !self.new.spend(1 + (had.len() + has.len()) / 8) {
            return Default::default();
        }
        let (alignment, mut gained) =
            (self.alignment(entities), Vec::from_iter(has.iter().map(Some)));
        alignment.iter().flatten().for_each(|&place| gained[place] = None);
        let lost = had.iter().zip(alignment.iter()).filter(|(_, place)| place.is_none());
        (lost.map(|(&slot, _)| slot).collect(), gained.into_iter().flatten().copied().collect())
    }

    /// The new entity and its subtypes, as far as both editions have them.
    pub fn lasting_family(&self, new: NodeId) -> Vec<Pair> {
        let family = self.new.family(new).into_iter();
        family.filter_map(|entity| Some((self.predecessor(entity)?, entity))).collect()
    }
}
