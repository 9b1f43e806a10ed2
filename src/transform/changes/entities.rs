//! The changes in an entity's supertypes, and in the order of its record.

use super::{
    change::{Action, Aspect, Change, Harm, harm_if},
    edition::{Edition, Ids},
    editions::{Editions, Pair},
};
use crate::express::model::{AttributeId, DeclarationId};

impl Edition<'_> {
    fn own_places(&self, entity: DeclarationId) -> impl Iterator<Item = AttributeId> {
        self.own_attributes(entity).filter(|&it| self.has_place(it))
    }
}

impl Editions<'_> {
    /// `reshaped` is [`Editions::reshaped`].
    pub fn compare_entities(&self, pair: Pair, reshaped: &Ids, changes: &mut Vec<Change>) {
        if !self.has_same_supertypes(pair) {
            let (before, after) = self.both(pair, |edition, it| match edition.supertypes(it) {
                [] => "none".to_owned(),
                supertypes => edition.spell_names(supertypes.iter().copied()),
            });
            let change = Change::new(Aspect::Supertypes, Action::Changed);
            changes.push(change.before(before).after(after).harm(self.harm_of_supertypes(pair)));
        }
        self.compare_subtyping(pair, changes);
        self.compare_attributes(pair, changes);
        if reshaped.contains(&pair.1) {
            changes.extend(self.reordering(pair));
        }
    }

    /// The new entities whose records may differ from the old.
    pub fn reshaped(&self) -> Ids {
        let is_reshaped = |&new: &DeclarationId| {
            self.predecessor(new).is_some_and(|old| {
                let places = self.old.own_places(old).map(|it| self.attributes.successor(it));
                !self.has_same_supertypes((old, new))
                    || !places.eq(self.new.own_places(new).map(Some))
            })
        };
        let origins = self.new.declarations().filter(is_reshaped);
        self.new.walk(origins, |it| self.new.subtypes(it)).into_iter().collect()
    }

    fn has_same_supertypes(&self, (old, new): Pair) -> bool {
        let had = self.old.supertypes(old).iter().map(|&it| self.successor(it));
        had.eq(self.new.supertypes(new).iter().copied().map(Some))
    }

    /// An order that only a supertype changes is told there.
    fn reordering(&self, (old, new): Pair) -> Option<Change> {
        let own = self.old.own_places(old).filter_map(|it| self.attributes.successor(it));
        let inherits_it = || {
            let now = Ids::from_iter(self.new.supertypes(new).iter().copied());
            self.old.supertypes(old).iter().any(|&was| {
                self.successor(was)
                    .is_some_and(|is| now.contains(&is) && self.is_reordered((was, is)))
            })
        };
        let is_told = self.is_reordered((old, new))
            && (!own.filter(|&it| self.new.has_place(it)).is_sorted() || !inherits_it());
        is_told.then(|| {
            let (before, after) =
                self.both((old, new), |it, id| it.spell_names(it.places(id).to_vec()));
            let change = Change::new(Aspect::ExchangeOrder, Action::Changed);
            change
                .before(before)
                .after(after)
                .harm(harm_if(true, "stored values are in the old order"))
        })
    }

    fn harm_of_supertypes(&self, (old, new): Pair) -> Harm {
        let (was, is) = (&self.old, &self.new);
        let (had, has) = self.both((old, new), Edition::ancestry);
        let (lost, gained) = self.lost_and_gained((had.clone(), has));
        let (mut fewer, mut more) = self.unaligned((old, new));
        for (places, owners) in [(&mut fewer, &lost), (&mut more, &gained)] {
            let owners = Ids::from_iter(owners.iter().copied());
            places.retain(|it| owners.contains(&it.entity));
        }
        if !more.is_empty() {
            return Some(format!("stored records lack a place for {}", is.spell_names(more)));
        }
        if !fewer.is_empty() {
            return Some(format!("stored records have a place for {}", was.spell_names(fewer)));
        }
        let left = Vec::from_iter(lost.iter().filter_map(|&it| self.successor(it)));
        let is_asked_for = |&&it: &&DeclarationId| {
            !is.backlinks(it).typed.is_empty() || !is.backlinks(it).listed_in.is_empty()
        };
        if let Some(&role) = left.iter().find(is_asked_for) {
            return Some(format!("it no longer fits where {} is asked for", is.called(role)));
        }
        if let Some(ruled) = self.with_new_rule(&had, &gained) {
            return Some(format!("data may fail a rule of {}", is.called(ruled)));
        }
        let is_combined = self.is_combinable(old) && gained.len() + lost.len() > 0;
        self.harm_of_inherited((old, new), &gained, &lost)
            .or_else(|| self.harm_to_populations(new, &gained, &left))
            .or_else(|| harm_if(is_combined, "a complex instance lists every supertype"))
    }

    /// For what constrains all the instances of a supertype, which the entity's join or leave.
    fn harm_to_populations(
        &self,
        new: DeclarationId,
        joined: &[DeclarationId],
        left: &[DeclarationId],
    ) -> Harm {
        let is = &self.new;
        let rule_for = |&it: &DeclarationId| is.seen(&is.backlinks(it).rules).last();
        if let Some(rule) = joined.iter().chain(left).find_map(rule_for) {
            return Some(format!("data may fail the rule {}", is.called(rule)));
        }
        let ancestry = Ids::from_iter(is.ancestry(new));
        joined.iter().find_map(|&supertype| {
            let name = is.called(supertype);
            let mut totals = is.totals(supertype).take_while(|total| is.spend(total.len()));
            if totals.any(|total| !total.iter().any(|it| ancestry.contains(it))) {
                return Some(format!("an instance must now be of a listed subtype of {name}"));
            }
            // Values that were unique within the entity now meet those of others.
            let is_shared = !is.entity(supertype)?.unique_rules.is_empty()
                && self.lasting_family(supertype).len() > self.lasting_family(new).len();
            is_shared.then(|| format!("data may fail a rule of {name}"))
        })
    }

    /// For the attributes that come from other supertypes than before.
    fn harm_of_inherited(
        &self,
        entities: Pair,
        gained: &[DeclarationId],
        lost: &[DeclarationId],
    ) -> Harm {
        let (was, is) = (&self.old, &self.new);
        let owners = gained.iter().map(|&it| (is, it)).chain(lost.iter().map(|&it| (was, it)));
        let mut attributes = owners.flat_map(|(edition, owner)| {
            edition.own_attributes(owner).map(move |it| (edition, it))
        });
        attributes.find_map(|(edition, attribute)| {
            let new = is.attribute_like(entities.1, edition, attribute)?;
            let harm = match was.attribute_like(entities.0, edition, attribute) {
                // The entity tells of its own attributes.
                Some(old) if old.entity == entities.0 || self.is_same_attribute((old, new)) => None,
                Some(old) => self.harm_to_attribute((old, new)),
                None => self.harm_of_inverse(new),
            };
            Some(format!("it inherits {}: {}", is.called(new), harm?))
        })
    }
}
