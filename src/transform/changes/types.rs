//! The changes in a defined type.

use rustc_hash::FxHashSet;

use super::{
    change::{Change, Harm, harm_if},
    edition::Nodes,
    pairing::{Editions, Pair},
};
use crate::graph::NodeId;

impl Editions<'_> {
    pub fn compare_types(&self, (old, new): Pair, changes: &mut Vec<Change>) {
        let (was, is) = (&self.old, &self.new);
        let underlying = was.one(old, "underlying").zip(is.one(new, "underlying"));
        let is_same_kind = was.kind_name(old) == is.kind_name(new);
        let is_same = is_same_kind
            && underlying.is_none_or(|pair| self.is_same_type(pair))
            && ["extensible", "generic_entity"]
                .iter()
                .all(|it| was.flag(old, it) == is.flag(new, it))
            && was.one(old, "based_on").map(|it| self.successor(it))
                == is.one(new, "based_on").map(Some);
        if !is_same {
            let harm = match underlying {
                Some(pair) => self.narrowing(pair),
                None => {
                    let pair = (was.fundamental(old), is.fundamental(new));
                    self.narrowing_of_form(pair)
                }
            };
            let harm = harm
                .or_else(|| self.harm_of_lost_order((old, new), (old, new)))
                .or_else(|| self.harm_to_selects(old));
            let change = Change::new("definition", "changed").harm(harm);
            changes.push(change.before(was.spell_definition(old)).after(is.spell_definition(new)));
        }
        if is_same_kind {
            self.compare_members((old, new), changes);
            self.compare_items((old, new), changes);
        }
    }

    /// A select also admits the types that are defined on its members, each under its own name.
    /// Its list does not show the loss of one.
    pub fn harm_to_selects(&self, old: NodeId) -> Harm {
        let (was, is) = (&self.old, &self.new);
        if matches!(was.kind_name(was.fundamental(old)), "Select" | "Entity") {
            return None;
        }
        let kept = is.closure(self.successor(old).as_slice(), &["underlying"]);
        let kept: Nodes = kept.into_iter().filter_map(|it| self.predecessor(it)).collect();
        let wider = was.closure(&[old], &["underlying"]).into_iter().skip(1);
        let mut members =
            wider.filter(|it| !kept.contains(it) && was.one(*it, "member_of").is_some());
        members.find_map(|member| {
            let lasting = was.many(member, "member_of").iter().filter_map(|&it| self.successor(it));
            let present = is.many(self.successor(member)?, "member_of").iter().copied();
            // A select that loses the member itself tells of that.
            let select = lasting.chain(present).take_while(|_| is.spend(1)).find(|&select| {
                is.flag(select, "visible")
                    && self.lost_choice(member, select).is_none()
                    && self.lost_choice(old, select).is_some()
            })?;
            Some(format!("{} no longer admits it", is.called(select)))
        })
    }

    /// The selects of both editions that offer what `select` does.
    fn enclosing(&self, select: NodeId) -> Vec<NodeId> {
        let all = self.new.closure(&self.new.relatives(select), &["member_of", "underlies"]);
        all.into_iter().filter(|&it| it != select && self.predecessor(it).is_some()).collect()
    }

    fn compare_members(&self, (old, new): Pair, changes: &mut Vec<Change>) {
        let (had, has) = (self.old.many(old, "members"), self.new.many(new, "members"));
        let (kept, now): (Nodes, Nodes) = (
            had.iter().filter_map(|&it| self.successor(it)).collect(),
            has.iter().copied().collect(),
        );
        for &member in
            had.iter().filter(|&&it| self.successor(it).is_none_or(|it| !now.contains(&it)))
        {
            let mut losers = self.enclosing(new);
            losers.retain(|&outer| self.lost_choice(member, outer).is_some());
            let change = Change::new("member", "removed").named(self.old.called(member));
            changes.push(change.harm(self.lost_choice(member, new)).reaching(losers));
        }
        for &member in has.iter().filter(|it| !kept.contains(it)) {
            let change = Change::new("member", "added").named(self.new.called(member));
            changes.push(change.reaching(self.enclosing(new)));
        }
    }

    fn compare_items(&self, (old, new): Pair, changes: &mut Vec<Change>) {
        let (had, has) = (self.old.many(old, "items"), self.new.many(new, "items"));
        let (mut lost, mut gained) = (had.to_vec(), has.to_vec());
        let kept = self.take_by((&mut lost, &mut gained), |edition, item| Some(edition.key(item)));
        if !lost.is_empty() {
            // An item may have moved to a base or an extension.
            let now: FxHashSet<_> =
                self.new.items_of(new).iter().map(|&it| self.new.key(it)).collect();
            changes.extend(lost.into_iter().map(|item| {
                let harm = harm_if(!now.contains(&self.old.key(item)), "data may hold it");
                Change::new("item", "removed").named(self.old.called(item)).harm(harm)
            }));
        }
        changes.extend(
            gained.iter().map(|&it| Change::new("item", "added").named(self.new.called(it))),
        );
        if !kept.is_sorted_by_key(|pair| pair.0) {
            let change = Change::new("item", "moved").before(self.old.spell_names(had));
            changes.push(change.after(self.new.spell_names(has)));
        }
    }
}
