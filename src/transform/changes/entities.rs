//! The changes in an entity's supertypes, and in the order of its record.

use super::{
    change::{Change, Harm, harm_if},
    edition::Nodes,
    pairing::{Editions, Pair},
};
use crate::graph::NodeId;

impl Editions<'_> {
    /// `reshaped` is [`Editions::reshaped`].
    pub fn compare_entities(&self, pair: Pair, reshaped: &Nodes, changes: &mut Vec<Change>) {
        if !self.has_same_supertypes(pair) {
            let [before, after] =
                [(&self.old, pair.0), (&self.new, pair.1)].map(|(edition, entity)| {
                    match edition.many(entity, "supertypes") {
                        [] => "none".to_owned(),
                        supertypes => edition.spell_names(supertypes),
                    }
                });
            let change = Change::new("supertypes", "changed").harm(self.harm_of_supertypes(pair));
            changes.push(change.before(before).after(after));
        }
        self.compare_subtyping(pair, changes);
        self.compare_attributes(pair, changes);
        if reshaped.contains(&pair.1) {
            changes.extend(self.reordering(pair));
        }
    }

    /// The new entities whose records may differ from the old.
    pub fn reshaped(&self) -> Nodes {
        let is_reshaped = |&new: &NodeId| {
            self.predecessor(new).is_some_and(|old| {
                let slots = self.old.own_slots(old).map(|it| self.successor(it));
                !self.has_same_supertypes((old, new))
                    || !slots.eq(self.new.own_slots(new).map(Some))
            })
        };
        let origins: Vec<_> = self.new.all("Entity").filter(is_reshaped).collect();
        self.new.closure(&origins, &["subtypes"]).into_iter().collect()
    }

    fn has_same_supertypes(&self, (old, new): Pair) -> bool {
        let had = self.old.many(old, "supertypes").iter().map(|&it| self.successor(it));
        had.eq(self.new.many(new, "supertypes").iter().copied().map(Some))
    }

    /// An order that only a supertype changes is told there.
    fn reordering(&self, (old, new): Pair) -> Option<Change> {
        let own = self.old.own_slots(old).filter_map(|it| self.successor(it));
        let inherits_it = || {
            let now = Nodes::from_iter(self.new.many(new, "supertypes").iter().copied());
            self.old.many(old, "supertypes").iter().any(|&was| {
                self.successor(was)
                    .is_some_and(|is| now.contains(&is) && self.is_reordered((was, is)))
            })
        };
        let is_told = self.is_reordered((old, new))
            && (!own.filter(|&it| self.new.is_slot(it)).is_sorted() || !inherits_it());
        is_told.then(|| {
            Change::new("exchange order", "changed")
                .before(self.old.spell_names(&self.old.record(old)))
                .after(self.new.spell_names(&self.new.record(new)))
                .harm(harm_if(true, "stored values are in the old order"))
        })
    }

    fn harm_of_supertypes(&self, (old, new): Pair) -> Harm {
        let (was, is) = (&self.old, &self.new);
        let (had, has) = (was.ancestry(old), is.ancestry(new));
        let (now, kept): (Nodes, Nodes) = (
            has.iter().copied().collect(),
            had.iter().filter_map(|&it| self.successor(it)).collect(),
        );
        let gained: Vec<_> = has.iter().copied().filter(|it| !kept.contains(it)).collect();
        let is_lost = |&entity: &NodeId| self.successor(entity).is_none_or(|it| !now.contains(&it));
        let lost: Vec<_> = had.iter().copied().filter(is_lost).collect();

        let (mut fewer, mut more) = self.unaligned((old, new));
        fewer.retain(|&slot| is_lost(&was.the(slot, "entity")));
        more.retain(|&slot| !kept.contains(&is.the(slot, "entity")));
        if !more.is_empty() {
            return Some(format!("stored records lack a place for {}", is.spell_names(&more)));
        }
        if !fewer.is_empty() {
            return Some(format!("stored records have a place for {}", was.spell_names(&fewer)));
        }
        let is_asked_for = |&entity: &NodeId| {
            ["domain_of", "base_of", "member_of", "underlies"]
                .iter()
                .any(|it| is.one(entity, it).is_some())
        };
        if let Some(role) = lost.iter().filter_map(|&it| self.successor(it)).find(is_asked_for) {
            return Some(format!("it no longer fits where {} is asked for", is.called(role)));
        }
        if let Some(ruled) = self.with_new_rule(&had, &gained) {
            return Some(format!("data may fail a rule of {}", is.called(ruled)));
        }
        let is_combined = self.is_combinable(old) && gained.len() + lost.len() > 0;
        self.harm_of_inherited((old, new), &gained, &lost)
            .or_else(|| self.harm_to_populations(new, &gained, &lost))
            .or_else(|| harm_if(is_combined, "a complex instance lists every supertype"))
    }

    /// For what constrains all the instances of a supertype, which the entity's join or leave.
    fn harm_to_populations(&self, new: NodeId, gained: &[NodeId], lost: &[NodeId]) -> Harm {
        let is = &self.new;
        let left = lost.iter().filter_map(|&it| self.successor(it));
        let rule = gained.iter().copied().chain(left).find_map(|it| self.global_rule_for(it));
        if let Some(rule) = rule {
            return Some(format!("data may fail the rule {}", is.called(rule)));
        }
        let ancestry = Nodes::from_iter(is.ancestry(new));
        gained.iter().find_map(|&supertype| {
            let name = is.called(supertype);
            let is_left_out = |total: &[NodeId]| {
                is.spend(total.len()) && !total.iter().any(|it| ancestry.contains(it))
            };
            if is.totals(supertype).any(is_left_out) {
                return Some(format!("an instance must now be of a listed subtype of {name}"));
            }
            // Values that were unique within the entity now meet those of others.
            let is_shared = is.one(supertype, "unique_rules").is_some()
                && self.lasting_family(supertype).len() > self.lasting_family(new).len();
            is_shared.then(|| format!("data may fail a rule of {name}"))
        })
    }

    /// For the attributes that come from other supertypes than before.
    fn harm_of_inherited(&self, entities: Pair, gained: &[NodeId], lost: &[NodeId]) -> Harm {
        let (was, is) = (&self.old, &self.new);
        let owners = gained.iter().map(|&it| (is, it)).chain(lost.iter().map(|&it| (was, it)));
        let mut attributes = owners.flat_map(|(edition, owner)| {
            edition.many(owner, "attributes").iter().map(move |&it| (edition, it))
        });
        attributes.find_map(|(edition, attribute)| {
            let new = is.attribute_like(entities.1, edition, attribute)?;
            let harm = match was.attribute_like(entities.0, edition, attribute) {
                // The entity tells of its own attributes.
                Some(old) if was.one(old, "entity") == Some(entities.0) => None,
                Some(old) if self.is_same_attribute((old, new)) => None,
                Some(old) => self.harm_to_attribute((old, new)),
                None => self.harm_of_inverse(new),
            };
            Some(format!("it inherits {}: {}", is.called(new), harm?))
        })
    }
}
