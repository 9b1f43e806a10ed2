//! The changes in a defined type.

use rustc_hash::FxHashSet;

use super::{
    change::{Action, Aspect, Change, Harm},
    edition::{Edition, Ids},
    editions::{Editions, Pair, parts},
    values::Loss,
};
use crate::express::model::{DeclarationId, Essence, Sense};

/// An item, after its position.
type Item<'m> = (usize, &'m str);

impl Edition<'_> {
    /// Whether a select writes the name of the type with a value of it.
    pub fn is_named_in_data(&self, id: DeclarationId) -> bool {
        matches!(self.essence(id), Essence::Unnamed(_) | Essence::Enumeration(_))
    }

    fn listed_items(&self, id: DeclarationId) -> Vec<Item<'_>> {
        let items = self.listed(id).iter().filter(|_| self.is_enumeration(id));
        items.map(|&it| self.text(it)).enumerate().collect()
    }
}

impl Editions<'_> {
    /// But for the list of a select or an enumeration.
    pub fn has_same_definition(&self, types: Pair) -> bool {
        let (was, is) = self.both(types, |edition, it| edition.underlying(it));
        let heads = self.both(types, |edition, it| {
            edition.constructed(it).map(|it| (it.is_select, it.extensible, it.generic_entity))
        });
        heads.0 == heads.1
            && was.zip(is).is_none_or(|pair| self.is_same_type(pair))
            && self.is_kept(self.both(types, |edition, it| edition.based_on(it)))
    }

    pub fn compare_types(&self, types: Pair, of_rules: &[Change], changes: &mut Vec<Change>) {
        let losses = self.losses().of(types.1);
        if !self.has_same_definition(types) {
            let change = Change::new(Aspect::Definition, Action::Changed);
            changes.push(self.respelt(change, parts(types)).harm(self.harm_of_definition(types)));
        }
        let is_told = changes
            .iter()
            .chain(of_rules)
            .any(|it| it.is_breaking() && it.action != Action::Renamed);
        let mut told = FxHashSet::default();
        match self.both(types, |edition, it| edition.constructed(it).map(|it| it.is_select)) {
            (Some(true), Some(true)) => self.compare_members(types, &mut told, changes),
            (Some(false), Some(false)) => self.compare_items(types, &mut told, changes),
            _ => {}
        }
        // It may have had these through an extension, or by a way without rules.
        let untold = losses.iter().filter(|it| !is_told && !told.contains(&it.name));
        for loss in untold.filter(|it| self.losses().is_own(types.1, it)) {
            let is_item = matches!(self.old.essence(types.0), Essence::Enumeration(_));
            let aspect = if is_item { Aspect::Item } else { Aspect::Member };
            changes.push(self.removal(aspect, &loss.name, types.1, &[loss]));
        }
        if let harm @ Some(_) = self.harm_to_quoters(types) {
            changes.push(Change::new(Aspect::Member, Action::Changed).harm(harm).local());
        }
    }

    fn harm_of_definition(&self, types: Pair) -> Harm {
        if self.old.only_extends(types.0) && self.new.only_extends(types.1) {
            return self.losses().of(types.1).first().map(|it| it.reason.clone());
        }
        let (was, is) = self.both(types, |edition, it| edition.underlying(it));
        let essences = self.both(types, |edition, it| edition.essence(it));
        let narrowing = match was.zip(is) {
            Some(domains) => self.narrowing(domains),
            None => {
                let (old, new) = self.both(types, |edition, it| edition.foundations(it));
                let gained = self.lost_and_gained((old.clone(), new)).1;
                let harm = self.narrowing_of_form((Some(types.0), Some(types.1)), essences);
                harm.or_else(|| self.harm_of_new_rule(&old, &gained))
            }
        };
        narrowing
            .or_else(|| self.harm_of_lost_order(parts(types), essences))
            .or_else(|| self.harm_of_shared_items(types))
            .or_else(|| self.harm_to_selects(types.0))
            .or_else(|| match was.zip(is) {
                Some(domains) => self.harm_to_readers(types.1.into(), domains),
                None => self.harm_of_other_items(types.1.into(), types),
            })
    }

    /// A select also admits the types that are defined on its members, each under its own name.
    /// Its list does not show the loss of one.
    pub fn harm_to_selects(&self, old: DeclarationId) -> Harm {
        let (was, is) = (&self.old, &self.new);
        was.is_named_in_data(old).then_some(())?;
        let kept = self.successor(old).into_iter().flat_map(|it| is.ancestry(it));
        let kept: Ids = kept.filter_map(|it| self.predecessor(it)).collect();
        let members = was.ancestry(old).into_iter().skip(1).filter(|it| !kept.contains(it));
        let selects = was.enclosing(members).into_iter().filter(|&it| was.is_select(it));
        let mut selects = selects.filter_map(|it| self.successor(it));
        let loser = selects
            .find(|&it| !self.successor(old).is_some_and(|new| is.surely_admits(it, new)))?;
        Some(format!("the select {} no longer admits it", is.called(loser)))
    }

    /// The removal of a member or an item, by which the type has these losses.
    fn removal(&self, aspect: Aspect, name: &str, new: DeclarationId, losses: &[&Loss]) -> Change {
        let names = FxHashSet::from_iter(losses.iter().map(|it| &it.name));
        let loses_one = |&it: &DeclarationId| {
            let all = self.losses().of(it);
            self.new.spend(all.len() / 8) && all.iter().any(|it| names.contains(&it.name))
        };
        let losers = self.reached_from(new).iter().copied().filter(loses_one).collect();
        let harm = losses.first().map(|it| it.reason.clone());
        Change::new(aspect, Action::Removed).named(name).harm(harm).reaching(losers)
    }

    fn compare_members(
        &self,
        types: Pair,
        told: &mut FxHashSet<String>,
        changes: &mut Vec<Change>,
    ) {
        let (was, is) = (&self.old, &self.new);
        let lists = self.both(types, |it, id| it.seen(&it.own_members(id)).collect());
        let (lost, gained) = self.lost_and_gained(lists);
        for member in lost {
            let choices = was.paid(|| was.choices(member, was.interfaced())).into_iter();
            let choices = Ids::from_iter(choices.flat_map(|it| [it, was.fundamental(it)]));
            let all = self.losses().of(types.1).iter();
            let losses =
                Vec::from_iter(all.filter(|it| it.choice.is_some_and(|it| choices.contains(&it))));
            told.extend(losses.iter().map(|it| it.name.clone()));
            let mut change = self.removal(Aspect::Member, was.called(member), types.1, &losses);
            change.reason =
                change.reason.or_else(|| self.harm_of_membership(self.successor(member)?, types.1));
            changes.push(change);
        }
        for member in gained {
            let change = Change::new(Aspect::Member, Action::Added).named(is.called(member));
            let change = change.harm(self.harm_of_membership(member, types.1));
            changes.push(change.reaching(self.reached_from(types.1).to_vec()));
        }
    }

    /// The items that both lists have, and then those that only the old or the new has.
    pub fn own_items(&self, types: Pair) -> (Vec<Pair<Item<'_>>>, Pair<Vec<Item<'_>>>) {
        let mut left = self.both(types, Edition::listed_items);
        (self.take_by(&mut left, |_, it: Item| Some(it.1.to_ascii_lowercase())), left)
    }

    fn compare_items(&self, types: Pair, told: &mut FxHashSet<String>, changes: &mut Vec<Change>) {
        let (kept, (lost, gained)) = self.own_items(types);
        for (_, item) in lost {
            let loss = self.losses().of(types.1).iter().find(|it| it.name == item);
            told.insert(item.to_owned());
            changes.push(self.removal(Aspect::Item, item, types.1, loss.as_slice()));
        }
        changes
            .extend(gained.iter().map(|it| Change::new(Aspect::Item, Action::Added).named(it.1)));
        if !kept.is_sorted_by_key(|pair| pair.0) {
            let (before, after) = self.both(types, |edition, id| {
                Vec::from_iter(edition.listed_items(id).iter().map(|it| it.1)).join(", ")
            });
            let harm = self.harm_to_sense(types.1.into(), Sense::Order);
            changes.push(
                Change::new(Aspect::Item, Action::Moved).before(before).after(after).harm(harm),
            );
        }
    }
}
