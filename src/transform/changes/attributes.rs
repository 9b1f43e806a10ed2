//! The changes in the attributes of an entity.

use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use super::{
    change::{Change, Harm, harm_if},
    edition::Edition,
    pairing::{Editions, Pair},
};
use crate::graph::NodeId;

const PARTS_DIFFER: &str = "a complex instance writes it in another part";

impl Edition<'_> {
    fn change_in(&self, attribute: NodeId, action: &'static str) -> Change {
        let aspect = match self.kind_name(attribute) {
            "DerivedAttribute" => "derived attribute",
            "InverseAttribute" => "inverse attribute",
            _ => "attribute",
        };
        Change::new(aspect, action).named(self.called(attribute))
    }

    fn owner_name(&self, attribute: NodeId) -> &str {
        self.called(self.owner(attribute))
    }

    /// The entity whose instances an inverse attribute counts.
    fn referrer(&self, inverse: NodeId) -> NodeId {
        let domain = self.the(inverse, "domain");
        self.one(domain, "base").unwrap_or(domain)
    }
}

impl Editions<'_> {
    pub fn compare_attributes(&self, entities: Pair, changes: &mut Vec<Change>) {
        let (was, is) = (&self.old, &self.new);
        // An attribute may have been renamed on its way to or from a supertype.
        let (later, earlier) = (
            LazyCell::new(|| FxHashMap::from_iter(self.aligned(entities))),
            LazyCell::new(|| {
                FxHashMap::from_iter(self.aligned(entities).into_iter().map(|(a, b)| (b, a)))
            }),
        );
        for &old in was.many(entities.0, "attributes") {
            if self.successor(old).is_none() {
                let by_name = is.attribute_like(entities.1, was, old);
                match by_name.or_else(|| later.get(&old).copied()) {
                    // The loop below comes to it.
                    Some(new) if by_name.is_none() && is.one(new, "entity") == Some(entities.1) => {
                    }
                    Some(new) => self.compare_attribute(entities, (old, new), changes),
                    None => changes.push(self.removed_attribute(entities, old)),
                }
            }
        }
        for &new in is.many(entities.1, "attributes") {
            let inherited = || match self.predecessor(is.original(new)) {
                Some(original) => was.attribute_like(entities.0, was, original),
                None => was.attribute_like(entities.0, is, new),
            };
            match self.predecessor(new).or_else(inherited).or_else(|| earlier.get(&new).copied()) {
                Some(old) => self.compare_attribute(entities, (old, new), changes),
                None => changes.push(self.added_attribute(entities, new)),
            }
        }
    }

    fn compare_attribute(&self, entities: Pair, (old, new): Pair, changes: &mut Vec<Change>) {
        let (was, is) = (&self.old, &self.new);
        let declares =
            (was.one(old, "entity") == Some(entities.0), is.one(new, "entity") == Some(entities.1));
        let introduces =
            (declares.0 && was.original(old) == old, declares.1 && is.original(new) == new);
        if introduces.0 != introduces.1 {
            let harm = harm_if(
                was.is_slot(was.original(old)) && self.is_combinable(entities.0),
                PARTS_DIFFER,
            );
            let change = is.change_in(new, "moved").harm(harm);
            changes.push(change.before(was.owner_name(old)).after(is.owner_name(new)));
        }
        if was.key(old) != is.key(new)
            && (declares.0 == declares.1 || !self.is_same_name(was.called(old), is.called(new)))
        {
            changes.push(is.change_in(new, "renamed").before(was.called(old)));
        }
        if !self.is_same_attribute((old, new)) {
            let change = is.change_in(new, "changed").harm(self.harm_to_attribute((old, new)));
            changes.push(change.before(was.spell_typed(old)).after(is.spell_typed(new)));
        } else if declares.1
            && let harm @ Some(_) = self.harm_of_strings_to_rules((old, new))
        {
            changes.push(is.change_in(new, "changed").harm(harm));
        }
    }

    pub fn domains(&self, (old, new): Pair) -> Pair {
        (self.old.the(old, "domain"), self.new.the(new, "domain"))
    }

    fn inverts_the_same(&self, (old, new): Pair) -> bool {
        let inverted = self.old.one(old, "inverts").zip(self.new.one(new, "inverts"));
        inverted.is_none_or(|pair| {
            self.is_same_name(self.old.called(pair.0), self.new.called(pair.1))
                && !self.is_replaced(pair)
                && !self.are_namesakes((self.old.referrer(old), self.new.referrer(new)), pair)
        })
    }

    pub fn is_same_attribute(&self, (old, new): Pair) -> bool {
        self.old.kind_name(old) == self.new.kind_name(new)
            && self.old.flag(old, "optional") == self.new.flag(new, "optional")
            && self.is_same_type(self.domains((old, new)))
            && self.is_same_code((old, new), "code")
            && self.inverts_the_same((old, new))
    }

    pub fn harm_to_attribute(&self, (old, new): Pair) -> Harm {
        let domains = self.domains((old, new));
        let harm_to_values = || {
            let is_told_at_type = self.successor(domains.0) == Some(domains.1);
            let lost_order = || self.harm_of_lost_order((old, new), domains);
            self.narrowing(domains).or_else(|| lost_order().filter(|_| !is_told_at_type))
        };
        match (self.old.kind_name(old), self.new.kind_name(new)) {
            ("ExplicitAttribute", "ExplicitAttribute") => {
                let is_required = self.old.flag(old, "optional") && !self.new.flag(new, "optional");
                harm_if(is_required, "a value is now required").or_else(harm_to_values)
            }
            ("ExplicitAttribute", _) => harm_if(true, "its value is no longer stored"),
            (_, "ExplicitAttribute") => harm_if(true, "its value must now be stored"),
            ("DerivedAttribute", "DerivedAttribute") if self.is_same_code((old, new), "code") => {
                harm_to_values().or_else(|| self.harm_of_strings_to_rules((old, new)))
            }
            ("InverseAttribute", "InverseAttribute") => {
                let is_bag =
                    |edition: &Edition, domain| edition.text(domain, "keyword") == Some("bag");
                let counts_the_same = self.inverts_the_same((old, new))
                    && is_bag(&self.old, domains.0) == is_bag(&self.new, domains.1)
                    && self.successor(self.old.referrer(old)) == Some(self.new.referrer(new));
                match counts_the_same {
                    true => self.narrowing_of_bounds(domains),
                    false => self.harm_of_inverse(new).or_else(|| self.harm_to_rules(new)),
                }
            }
            _ => self.harm_of_inverse(new).or_else(|| self.harm_to_rules(new)),
        }
    }

    /// The harm of an inverse attribute that counts references which none counted before.
    pub fn harm_of_inverse(&self, new: NodeId) -> Harm {
        self.new.one(new, "inverts")?;
        let domain = self.new.the(new, "domain");
        let (fewest, most) = self.new.sizes(domain);
        let has_old_referrers = || !self.lasting_family(self.new.the(domain, "base")).is_empty();
        let is_bounded = most < i128::MAX || self.new.flag(domain, "computed");
        harm_if(
            fewest > 0 || (is_bounded && has_old_referrers()),
            "it bounds the number of references",
        )
    }

    /// Tells the change to those of the family whose records it alters.
    fn in_records(
        &self,
        change: Change,
        entity: NodeId,
        altered: Vec<Pair>,
        reason: &str,
    ) -> Change {
        let is_stored = |&(old, _): &Pair| !self.old.is_abstract(old) || self.is_combinable(old);
        let harm = harm_if(altered.iter().any(is_stored), reason);
        change
            .harm(harm)
            .reaching(altered.iter().map(|it| it.1).filter(|&it| it != entity).collect())
    }

    fn added_attribute(&self, entities: Pair, new: NodeId) -> Change {
        let change = self.new.change_in(new, "added").after(self.new.spell_typed(new));
        if self.new.is_slot(new) {
            let mut altered = self.lasting_family(entities.1);
            altered.retain(|&pair| self.unaligned(pair).1.contains(&new));
            return self.in_records(change, entities.1, altered, "stored records lack its place");
        }
        change.harm(self.harm_of_inverse(new))
    }

    fn removed_attribute(&self, entities: Pair, old: NodeId) -> Change {
        let change = self.old.change_in(old, "removed").before(self.old.spell_typed(old));
        if !self.old.is_slot(old) {
            return change;
        }
        let family = self.old.family(entities.0).into_iter();
        let mut altered: Vec<_> = family.filter_map(|it| Some((it, self.successor(it)?))).collect();
        altered.retain(|&pair| self.unaligned(pair).0.contains(&old));
        self.in_records(change, entities.1, altered, "stored records have a place for it")
    }
}
