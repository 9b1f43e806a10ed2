//! The changes in an entity's supertypes, and in the order of its record.

use super::{
    change::{Action, Aspect, Change, Harm, harm_if},
    edition::{Edition, Ids},
    editions::{Editions, Pair},
};
use crate::express::model::{AttributeId, DeclarationId, Part};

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

    pub fn has_same_supertypes(&self, (old, new): Pair) -> bool {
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
                .harm(harm_if(true, "existing files have the values in the old order"))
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
            return Some(format!("existing files have no value for {}", is.spell_names(more)));
        }
        if !fewer.is_empty() {
            return Some(format!(
                "existing files have a value for {}, which it no longer inherits",
                was.spell_names(fewer)
            ));
        }
        if gained.is_empty() && lost.is_empty() {
            return None;
        }
        let left = Vec::from_iter(lost.iter().filter_map(|&it| self.successor(it)));
        let others = [&gained[..], &left].concat();
        (self.harm_to_references(new, &left))
            .or_else(|| self.harm_of_new_rule(&had, &gained))
            .or_else(|| self.harm_to_simple_instances(old))
            .or_else(|| self.harm_of_inherited((old, new), &gained, &lost))
            .or_else(|| self.harm_to_populations(new, &gained, &others))
            .or_else(|| self.harm_to_type_tests(new, &others))
            .or_else(|| self.harm_to_complex(old, "lists the old supertypes in existing files"))
    }

    /// For an entity that is no longer one of those that it has `left`.
    fn harm_to_references(&self, new: DeclarationId, left: &[DeclarationId]) -> Harm {
        let is = &self.new;
        left.iter().find_map(|&role| {
            let is_typed = is.backlinks(role).typed.iter().any(|it| is.interfaced()[it.owner()]);
            let mut selects = is.enclosing([role]).into_iter().skip(1);
            (is_typed || selects.any(|it| !is.surely_admits(it, new) && !is.only_extends(it)))
                .then(|| format!("it no longer fits where {} is asked for", is.called(role)))
                .or_else(|| self.harm_to_askers(new, role))
        })
    }

    /// For what constrains all the instances of a supertype, which the entity's join or leave.
    fn harm_to_populations(
        &self,
        new: DeclarationId,
        joined: &[DeclarationId],
        joined_or_left: &[DeclarationId],
    ) -> Harm {
        let is = &self.new;
        let mut rules = joined_or_left.iter().flat_map(|&it| is.seen(&is.backlinks(it).rules));
        if let Some(rule) = rules.find(|&it| !is.is_told_by_combinations(it)) {
            return Some(format!("existing data may fail the rule {}", is.called(rule)));
        }
        joined.iter().find_map(|&supertype| {
            let counter = is.backlinks(supertype).typed.iter().find(|&&part| {
                let Part::Attribute(it) = part else { return false };
                let is_bounded = is.domain(it).sizes().1 < i128::MAX || is.domain(it).is_computed();
                is.inverted(it).is_some()
                    && is.interfaced()[it.entity]
                    && (is_bounded || is.forbids_repeats(it) || self.harm_to_rules(part).is_some())
            });
            if let Some(&inverse) = counter {
                let name = is.name_in(inverse.owner(), inverse);
                return Some(format!("the inverse {name} now counts its instances too"));
            }
            // Values that were unique within the entity now meet those of others.
            let is_shared = !is.entity(supertype)?.unique_rules.is_empty()
                && self.lasting_family(supertype).len() > self.lasting_family(new).len();
            is_shared.then(|| format!("existing data may fail a rule of {}", is.called(supertype)))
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
        let gains =
            gained.iter().flat_map(|&it| is.own_attributes(it)).map(|it| (is, it, Some(it)));
        let losses = lost.iter().flat_map(|&it| was.own_attributes(it)).map(|it| (was, it, None));
        gains.chain(losses).find_map(|(edition, attribute, gain)| {
            let new = is.attribute_like(entities.1, edition, attribute)?;
            let harm = match was.attribute_like(entities.0, edition, attribute) {
                // Redeclarations on two lines of supertypes hold at once.
                Some(old) => {
                    let beside = gain.filter(|&it| it != new && is.redeclared(it).is_some());
                    // The entity tells of its own attributes.
                    let last = Some(new).filter(|_| old.entity != entities.0);
                    let mut all = last.into_iter().chain(beside).map(|new| (old, new));
                    all.find_map(|it| {
                        (!self.is_same_attribute(it)).then(|| self.harm_to_attribute(it))?
                    })
                }
                None => self.harm_of_unstored(new),
            };
            Some(format!("it inherits {}, and {}", is.called(new), harm?))
        })
    }
}
