//! The changes in the attributes of an entity.

use std::cell::LazyCell;

use super::{
    change::{Action, Aspect, Change, Harm, harm_if, undecided},
    edition::Edition,
    editions::{Editions, Matching, Pair, parts},
};
use crate::express::{
    model::{AttributeId, DeclarationId},
    syntax::ast::AttributeForm::{self, Derived, Explicit, Inverse},
};

impl Edition<'_> {
    fn change_in(&self, attribute: AttributeId, action: Action) -> Change {
        let aspect = match self.attribute(attribute).form {
            Explicit { .. } => Aspect::Attribute,
            Derived { .. } => Aspect::DerivedAttribute,
            Inverse { .. } => Aspect::InverseAttribute,
        };
        Change::new(aspect, action).named(self.called(attribute))
    }

    /// The entity whose instances an inverse attribute counts.
    fn referrer(&self, inverse: AttributeId) -> DeclarationId {
        self.domain(inverse).named_base().unwrap_or(inverse.entity)
    }
}

impl Editions<'_> {
    pub fn compare_attributes(&self, entities: Pair, changes: &mut Vec<Change>) {
        let (was, is, paired) = (&self.old, &self.new, &self.attributes);
        // An attribute may have been renamed on its way to or from a supertype.
        let aligned = LazyCell::new(|| Matching::new(&self.aligned(entities)));
        for old in was.own_attributes(entities.0).filter(|&it| paired.successor(it).is_none()) {
            let by_name =
                self.declared_successor(old).or_else(|| is.attribute_like(entities.1, was, old));
            match by_name.or_else(|| aligned.successor(old)) {
                // The loop below comes to it.
                Some(new) if by_name.is_none() && new.entity == entities.1 => {}
                Some(new) => self.compare_attribute(entities, (old, new), changes),
                None => changes.push(self.removed_attribute(entities, old)),
            }
        }
        for new in is.own_attributes(entities.1) {
            let inherited = || match paired.predecessor(is.original(new)) {
                Some(original) => was.attribute_like(entities.0, was, original),
                // One that is declared to be renamed leaves its name free.
                None => (was.attribute_like(entities.0, is, new))
                    .filter(|&it| self.declared_successor(it).is_none_or(|it| it == new)),
            };
            match paired.predecessor(new).or_else(inherited).or_else(|| aligned.predecessor(new)) {
                Some(old) => self.compare_attribute(entities, (old, new), changes),
                None => changes.push(self.added_attribute(entities, new)),
            }
        }
    }

    fn compare_attribute(
        &self,
        entities: Pair,
        pair: Pair<AttributeId>,
        changes: &mut Vec<Change>,
    ) {
        let (was, is, (old, new)) = (&self.old, &self.new, pair);
        let declares = (old.entity == entities.0, new.entity == entities.1);
        let owners = self.both(pair, Edition::owner);
        if (owners.0 == entities.0) != (owners.1 == entities.1) {
            let in_parts = || self.harm_to_complex(entities.0, "has its value in the wrong part");
            let harm = was.has_place(was.original(old)).then(in_parts).flatten();
            let harm = harm.or_else(|| self.harm_to_roles(pair, true));
            let change = is.change_in(new, Action::Moved).harm(harm);
            changes.push(change.before(was.called(owners.0)).after(is.called(owners.1)));
        }
        if was.key(old) != is.key(new)
            && (declares.0 == declares.1 || !self.is_same_name(was.called(old), is.called(new)))
        {
            let change = is.change_in(new, Action::Renamed).before(was.called(old));
            changes.push(change.harm(self.harm_to_roles(pair, false)));
        }
        if !self.is_same_attribute(pair) {
            let change = is.change_in(new, Action::Changed).harm(self.harm_to_attribute(pair));
            changes.push(self.respelt(change, parts(pair)));
        } else if declares.1
            && let harm @ Some(_) = self.harm_of_names_to_rules(parts(pair))
        {
            changes.push(is.change_in(new, Action::Changed).harm(harm));
        }
    }

    fn forms(&self, attributes: Pair<AttributeId>) -> Pair<AttributeForm> {
        self.both(attributes, |edition, it| edition.attribute(it).form)
    }

    fn inverts_the_same(&self, (old, new): Pair<AttributeId>) -> bool {
        self.old.inverted(old).zip(self.new.inverted(new)).is_none_or(|pair| {
            self.is_same_name(self.old.called(pair.0), self.new.called(pair.1))
                && !self.is_replaced(parts(pair))
                && !self.is_another(pair)
                && !self.are_namesakes(self.both((old, new), Edition::referrer), pair)
        })
    }

    pub fn is_same_attribute(&self, pair: Pair<AttributeId>) -> bool {
        self.is_same_type(self.domains(pair))
            && match self.forms(pair) {
                (Explicit { optional: was }, Explicit { optional: is }) => was == is,
                (Derived { .. }, Derived { .. }) => self.is_same_code(parts(pair)),
                (Inverse { .. }, Inverse { .. }) => self.inverts_the_same(pair),
                _ => false,
            }
    }

    pub fn harm_to_attribute(&self, pair: Pair<AttributeId>) -> Harm {
        let domains @ (old, new) = self.domains(pair);
        let harm_to_values = || {
            let lost_order =
                || self.harm_of_lost_order(parts(pair), (old.essence(), new.essence()));
            self.narrowing(domains)
                .or_else(|| lost_order().filter(|_| !self.is_same_named(domains)))
                .or_else(|| self.harm_to_readers(pair.1.into(), domains))
        };
        let counts_the_same = || {
            self.inverts_the_same(pair)
                && (old.written.keyword() == "bag") == (new.written.keyword() == "bag")
                && self.is_kept((old.named_base(), new.named_base()))
        };
        match self.forms(pair) {
            (Explicit { optional: was }, Explicit { optional: is }) => {
                harm_if(was && !is, "a value is now required").or_else(harm_to_values)
            }
            (Explicit { .. }, _) => {
                harm_if(true, "existing files give it a value, which they no longer may")
            }
            (_, Explicit { .. }) => {
                harm_if(true, "existing files give it no value, which they now must")
            }
            (Derived { .. }, Derived { .. }) if self.is_same_code(parts(pair)) => {
                harm_to_values().or_else(|| self.harm_of_names_to_rules(parts(pair)))
            }
            (Inverse { .. }, Inverse { .. }) if counts_the_same() => {
                let harm = self.narrowing_of_bounds(domains);
                let is_reshaped = old.aggregate().is_some() != new.aggregate().is_some();
                harm.or_else(|| self.harm_to_readers(pair.1.into(), domains))
                    .or_else(|| is_reshaped.then(|| self.harm_to_rules(pair.1.into()))?)
            }
            _ => (self.harm_of_unstored(pair.1))
                .or_else(|| self.harm_of_fewer_referrers(pair))
                .or_else(|| self.harm_to_rules(pair.1.into())),
        }
    }

    /// For an inverse that redeclares another, whose elements must all be of its type.
    fn harm_of_fewer_referrers(&self, (old, new): Pair<AttributeId>) -> Harm {
        let is = &self.new;
        is.inverted(new).and(is.redeclared(new))?;
        let (had, has) = (self.successor(self.old.referrer(old))?, is.referrer(new));
        let reason = format!("only instances of {} may now refer to it", is.called(has));
        harm_if(had != has && !is.is_subtype(had, has), &reason)
    }

    /// The harm of a derivation that is new to an instance, or of an inverse attribute that counts
    /// references which none counted before.
    pub fn harm_of_unstored(&self, new: AttributeId) -> Harm {
        if self.new.is_ruled_derivation(new) {
            return undecided("the derived value always fits its type");
        }
        self.new.inverted(new)?;
        let domain = self.new.domain(new);
        let (fewest, most) = domain.sizes();
        let has_old_referrers = || !self.lasting_family(self.new.referrer(new)).is_empty();
        let is_bounded = most < i128::MAX || domain.is_computed();
        harm_if(
            fewest > 0 || (is_bounded && has_old_referrers()),
            "existing instances may be referred to more or less often than it allows",
        )
        .or_else(|| {
            harm_if(
                self.new.forbids_repeats(new) && has_old_referrers(),
                "an existing value may refer to one instance twice, which only a BAG allows",
            )
        })
    }

    /// Tells the change to those of the family of the new `entity` whose records it alters.
    fn in_records(
        &self,
        change: Change,
        entity: DeclarationId,
        altered: &[Pair],
        why: &str,
    ) -> Change {
        let harm = harm_if(altered.iter().any(|&(old, _)| self.is_in_data(old)), why);
        let heirs = altered.iter().map(|it| it.1).filter(|&it| it != entity);
        change.harm(harm).reaching(heirs.collect())
    }

    fn added_attribute(&self, entities: Pair, new: AttributeId) -> Change {
        let change = self.new.change_in(new, Action::Added).after(self.new.spell(new.into()));
        if !self.new.has_place(new) {
            return change.harm(self.harm_of_unstored(new));
        }
        let mut altered = self.lasting_family(entities.1);
        altered.retain(|&pair| self.unaligned(pair).1.contains(&new));
        self.in_records(
            change,
            entities.1,
            &altered,
            "existing files have no value for it, not even a $",
        )
    }

    fn removed_attribute(&self, entities: Pair, old: AttributeId) -> Change {
        let change = self.old.change_in(old, Action::Removed).before(self.old.spell(old.into()));
        if !self.old.has_place(old) {
            return change;
        }
        let family = self.old.family(entities.0).into_iter();
        let mut altered: Vec<_> = family.filter_map(|it| Some((it, self.successor(it)?))).collect();
        // A subtype may have a namesake from elsewhere in its place.
        altered.retain(|&pair| {
            self.aligned_with(pair, old).is_none_or(|new| {
                !self.new.is_subtype(new.entity, entities.1)
                    && self.harm_to_attribute(self.as_redeclared(pair, (old, new))).is_some()
            })
        });
        self.in_records(
            change,
            entities.1,
            &altered,
            "existing files have a value for it, which is now one too many",
        )
    }
}
