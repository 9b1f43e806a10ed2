//! The harm to a rule whose text is the same, from a change in what it reads.

use rustc_hash::FxHashSet;

use super::{
    change::Harm,
    editions::{Editions, Pair},
};
use crate::express::{
    model::{DeclarationId, Domain, Essence, Part, Reach, Sense},
    syntax::ast::Body,
};

impl<'m> Editions<'m> {
    pub fn reach(&self) -> &Reach<'m> {
        self.reach.get_or_init(|| Reach::new(self.new.model))
    }

    /// What to call a rule, a bound or a derivation that constrains data.
    pub fn spell_root(&self, root: Part) -> String {
        let what = match (root, self.new.body(root.owner())) {
            (Part::WhereRule(..) | Part::UniqueRule(..), _) | (_, Body::GlobalRule { .. }) => {
                "rule"
            }
            (Part::Attribute(it), _) if self.new.inverted(it).is_some() => "inverse",
            _ => "type of",
        };
        format!("the {what} {}", self.new.name_in(root.owner(), root))
    }

    /// The harm of a change in what a function, a constant or an attribute evaluates to.
    pub fn harm_to_rules(&self, new: Part) -> Harm {
        Some(format!("{} depends on it", self.spell_root(self.reach().dependant(new)?)))
    }

    pub fn harm_to_sense(&self, new: Part, sense: Sense) -> Harm {
        let what = match sense {
            Sense::Positions => "which index each element has",
            Sense::Bounds => "the declared bounds",
            Sense::Kind | Sense::Filtering => "the kind of aggregate",
            Sense::Order => "the order of the items",
            Sense::Items => "which enumeration an item is of",
            Sense::TypeNames => "the name of the type",
        };
        Some(format!("{} may depend on {what}", self.spell_root(self.reach().senser(new, sense)?)))
    }

    /// For an attribute or a type whose stored values all still fit.
    pub fn harm_to_readers<'d>(&self, owner: Part, mut domains: Pair<Domain<'d>>) -> Harm {
        let (mut senses, mut seen) = (Vec::new(), FxHashSet::default());
        let mut is_reordered = false;
        while !self.is_same_named(domains)
            && seen.insert((domains.0.written.span(), domains.1.written.span()))
        {
            let is_renamed = !self.is_kept((domains.0.named(), domains.1.named()));
            let (old, new) = match (domains.0.essence(), domains.1.essence()) {
                (Essence::Unnamed(old), Essence::Unnamed(new)) => (old, new),
                (Essence::Enumeration(old), Essence::Enumeration(new)) => {
                    let harm = self.harm_of_other_items(owner, (old, new));
                    return harm.or_else(|| self.harm_to_sense(owner, Sense::TypeNames));
                }
                _ => break,
            };
            let (was, is) = (old.written.keyword(), new.written.keyword());
            let first = |it: Domain| match it.written.keyword() {
                "array" => it.limits()[0].value.integer(),
                _ => Some(1),
            };
            let is_aggregate = old.aggregate().is_some();
            let is_same_limit = |at| self.is_same_limit((old, new), at);
            let differences = [
                (
                    Sense::Positions,
                    first(old) != first(new) || (first(old).is_none() && !is_same_limit(0)),
                ),
                (Sense::Positions, matches!((was, is), ("list" | "array", "set" | "bag"))),
                (Sense::Bounds, is_aggregate && !(0..2).all(is_same_limit)),
                (Sense::Kind, is_aggregate && was != is),
                (Sense::Filtering, (was == "array") != (is == "array")),
                (Sense::TypeNames, is_renamed || was != is),
            ];
            let is_ordered = |it| matches!(it, "list" | "array");
            is_reordered |= is_aggregate && is_ordered(was) != is_ordered(is);
            senses.extend(differences.iter().filter(|it| it.1).map(|it| it.0));
            let Some(bases) = old.base().zip(new.base()) else { break };
            domains = bases;
        }
        senses.into_iter().find_map(|it| self.harm_to_sense(owner, it)).or_else(|| {
            let is_stored =
                !matches!(owner, Part::Attribute(it) if self.new.formula_of(it.into()).is_some());
            let root =
                (is_reordered && is_stored).then(|| self.reach().comparer(owner.owner()))??;
            let root = self.spell_root(root);
            Some(format!("{root} compares values, and the order of the elements may decide it"))
        })
    }

    /// For enumerations, of which the new has items of all the old names.
    pub fn harm_of_other_items(&self, owner: Part, types: Pair) -> Harm {
        let types = self.both(types, |edition, it| edition.fundamental(it));
        self.old.is_enumeration(types.0).then_some(())?;
        let is_reordered = !self.own_items(types).0.is_sorted_by_key(|pair| pair.0)
            || (self.old.has_order(types.0) && !self.new.has_order(types.1));
        // The items can then meet those of the enumeration that they were of.
        let homes = self.both(types, |edition, it| edition.home_of_items(it));
        let is_read = |it: DeclarationId| self.reach().senser(it.into(), Sense::Items).is_some();
        let is_foreign = self.successor(homes.0).is_none_or(|it| it != homes.1 && is_read(it));
        let senses = [(Sense::Order, is_reordered), (Sense::Items, is_foreign)];
        senses.into_iter().filter(|it| it.1).find_map(|it| self.harm_to_sense(owner, it.0))
    }
}
