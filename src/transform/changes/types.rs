//! The changes in a defined type.

use super::{
    change::{Action, Aspect, Change, Harm, harm_if},
    edition::{Edition, Ids},
    editions::{Editions, Pair, parts},
};
use crate::express::model::{DeclarationId, Essence};

impl Edition<'_> {
    /// Whether a select writes the name of the type with a value of it.
    pub fn is_named_in_data(&self, id: DeclarationId) -> bool {
        matches!(self.essence(id), Essence::Unnamed(_) | Essence::Enumeration(_))
    }
}

impl Editions<'_> {
    pub fn compare_types(&self, types: Pair, changes: &mut Vec<Change>) {
        let (was, is) = self.both(types, |edition, it| edition.underlying(it));
        let underlying = was.zip(is);
        let heads = self.both(types, |edition, it| {
            edition.constructed(it).map(|it| (it.is_select, it.extensible, it.generic_entity))
        });
        let is_same = heads.0 == heads.1
            && underlying.is_none_or(|pair| self.is_same_type(pair))
            && self.is_kept(self.both(types, |edition, it| edition.based_on(it)));
        if !is_same {
            let essences = self.both(types, |edition, it| edition.essence(it));
            let harm = underlying
                .map_or_else(|| self.narrowing_of_form(essences), |it| self.narrowing(it))
                .or_else(|| self.harm_of_lost_order(parts(types), essences))
                .or_else(|| self.harm_to_selects(types.0));
            changes.push(
                self.respelt(Change::new(Aspect::Definition, Action::Changed), parts(types))
                    .harm(harm),
            );
        }
        match heads {
            (Some((true, ..)), Some((true, ..))) => self.compare_members(types, changes),
            (Some((false, ..)), Some((false, ..))) => self.compare_items(types, changes),
            _ => {}
        }
    }

    /// A select also admits the types that are defined on its members, each under its own name.
    /// Its list does not show the loss of one.
    pub fn harm_to_selects(&self, old: DeclarationId) -> Harm {
        let (was, is) = (&self.old, &self.new);
        was.is_named_in_data(old).then_some(())?;
        let kept = self.successor(old).into_iter().flat_map(|it| is.ancestry(it));
        let kept: Ids = kept.filter_map(|it| self.predecessor(it)).collect();
        let wider = was.ancestry(old).into_iter().skip(1);
        let mut members =
            wider.filter(|it| !kept.contains(it) && !was.backlinks(*it).listed_in.is_empty());
        members.find_map(|member| {
            let lasting =
                was.backlinks(member).listed_in.iter().filter_map(|&it| self.successor(it));
            let present = is.seen(&is.backlinks(self.successor(member)?).listed_in);
            // A select that loses the member itself tells of that.
            let select = lasting.chain(present).take_while(|_| is.spend(1)).find(|&select| {
                self.lost_choice(member, select).is_none()
                    && self.lost_choice(old, select).is_some()
            })?;
            Some(format!("{} no longer admits it", is.called(select)))
        })
    }

    /// The selects of both editions that offer what `select` does.
    fn enclosing(&self, select: DeclarationId) -> Vec<DeclarationId> {
        let is = &self.new;
        let relatives = is.paid(|| is.relatives(select, is.interfaced()));
        let all = is.walk([select].into_iter().chain(relatives), |it| {
            is.backlinks(it).listed_in.iter().chain(&is.backlinks(it).aliases).copied()
        });
        all.into_iter().skip(1).filter(|&it| self.predecessor(it).is_some()).collect()
    }

    fn compare_members(&self, (old, new): Pair, changes: &mut Vec<Change>) {
        let lists = self.both((old, new), |it, id| it.seen(&it.own_members(id)).collect());
        let (lost, gained) = self.lost_and_gained(lists);
        for member in lost {
            let mut losers = self.enclosing(new);
            losers.retain(|&outer| self.lost_choice(member, outer).is_some());
            let change =
                Change::new(Aspect::Member, Action::Removed).named(self.old.called(member));
            changes.push(change.harm(self.lost_choice(member, new)).reaching(losers));
        }
        for member in gained {
            let change = Change::new(Aspect::Member, Action::Added).named(self.new.called(member));
            changes.push(change.reaching(self.enclosing(new)));
        }
    }

    fn compare_items(&self, enumerations: Pair, changes: &mut Vec<Change>) {
        let (had, has) = self.both(enumerations, |edition, id| {
            Vec::from_iter(edition.listed(id).iter().map(|&it| edition.text(it)))
        });
        let mut left =
            (had.iter().copied().enumerate().collect(), has.iter().copied().enumerate().collect());
        let kept =
            self.take_by(&mut left, |_, (_, item): (_, &str)| Some(item.to_ascii_lowercase()));
        if !left.0.is_empty() {
            // An item may have moved to a base or an extension.
            let now = self.values_now(enumerations.1);
            changes.extend(left.0.into_iter().map(|(_, item)| {
                let harm = harm_if(!now.contains(&item.to_ascii_lowercase()), "data may hold it");
                Change::new(Aspect::Item, Action::Removed).named(item).harm(harm)
            }));
        }
        changes
            .extend(left.1.iter().map(|it| Change::new(Aspect::Item, Action::Added).named(it.1)));
        if !kept.is_sorted_by_key(|pair| pair.0) {
            let change = Change::new(Aspect::Item, Action::Moved);
            changes.push(change.before(had.join(", ")).after(has.join(", ")));
        }
    }
}
