//! The harm to a rule whose text is the same, from a change in what it reads.

use rustc_hash::FxHashSet;

use super::{
    change::Harm,
    edition::Ids,
    editions::{Editions, Pair},
};
use crate::express::{
    model::{DeclarationId, Domain, Essence, Part, Reach, Sense, TypeList, Usage},
    syntax::ast::Body,
};

impl<'m> Editions<'m> {
    fn reach(&self) -> &Reach<'m> {
        self.reach.get_or_init(|| Reach::new(self.new.model))
    }

    /// What to call a rule, a bound or a derivation that constrains data.
    fn spell_root(&self, root: Part) -> String {
        let what = match (root, self.new.body(root.owner())) {
            (Part::WhereRule(..) | Part::UniqueRule(..), _) | (_, Body::GlobalRule { .. }) => {
                "rule"
            }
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
            Sense::TypeNames => "the name of the type",
        };
        Some(format!("{} may depend on {what}", self.spell_root(self.reach().senser(new, sense)?)))
    }

    /// For an attribute or a type whose stored values all still fit.
    pub fn harm_to_readers<'d>(&self, owner: Part, mut domains: Pair<Domain<'d>>) -> Harm {
        let (mut senses, mut seen) = (Vec::new(), FxHashSet::default());
        while !self.is_same_named(domains)
            && seen.insert((domains.0.written.span(), domains.1.written.span()))
        {
            let is_renamed = !self.is_kept((domains.0.named(), domains.1.named()));
            let (old, new) = match (domains.0.essence(), domains.1.essence()) {
                (Essence::Unnamed(old), Essence::Unnamed(new)) => (old, new),
                (Essence::Enumeration(old), Essence::Enumeration(new)) => {
                    let harm = self.harm_of_item_order(owner, (old, new));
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
            senses.extend(differences.iter().filter(|it| it.1).map(|it| it.0));
            let Some(bases) = old.base().zip(new.base()) else { break };
            domains = bases;
        }
        senses.into_iter().find_map(|it| self.harm_to_sense(owner, it))
    }

    pub fn harm_of_item_order(&self, owner: Part, types: Pair) -> Harm {
        let types = self.both(types, |edition, it| edition.fundamental(it));
        let is_reordered = !self.own_items(types).0.is_sorted_by_key(|pair| pair.0);
        is_reordered.then(|| self.harm_to_sense(owner, Sense::Order))?
    }

    /// For a new entity that joins or leaves others, which TYPEOF, USEDIN and `\` then show.
    pub fn harm_to_type_tests(&self, entity: DeclarationId, others: &[DeclarationId]) -> Harm {
        let (is, reach) = (&self.new, self.reach());
        let named = others.iter().find_map(|&it| Some((it, reach.dependant(it.into())?)));
        let all = is.enclosing(others.iter().copied());
        let selects = || all.iter().find_map(|&it| Some((it, reach.quoter(it)?)));
        match named.or_else(selects) {
            Some((it, root)) => Some(format!(
                "{} may test whether it is of {}",
                self.spell_root(root),
                is.called(it)
            )),
            None => {
                let is_spelt = all.iter().any(|&it| reach.may_spell(it));
                let shows =
                    |it: TypeList| is_spelt || it.subject.is_some() || it.usage != Usage::Searched;
                self.harm_to_type_lists(&[entity], shows)
            }
        }
    }

    /// For a type that a select now lists, or no longer does.
    pub fn harm_to_counted_types(&self, member: DeclarationId) -> Harm {
        self.reach().type_lists().iter().any(|it| it.0.usage == Usage::Counted).then_some(())?;
        let choices = self.new.paid(|| self.new.choices(member, self.new.interfaced()));
        self.harm_to_type_lists(&choices, |it| it.usage == Usage::Counted)
    }

    pub fn harm_of_lost_select(&self, old: DeclarationId) -> Harm {
        let members = self.old.own_members(self.old.select_under(old)?).into_iter();
        members.filter_map(|it| self.successor(it)).find_map(|it| self.harm_to_counted_types(it))
    }

    /// The harm if TYPEOF gives other names for the stored values of some new types.
    fn harm_to_type_lists(
        &self,
        types: &[DeclarationId],
        shows: impl Fn(TypeList) -> bool,
    ) -> Harm {
        let is = &self.new;
        let below = is.walk(types.iter().copied(), |it| is.subtypes(it));
        let lasting =
            Vec::from_iter(below.into_iter().filter(|&it| self.predecessor(it).is_some()));
        let name = is.called(*lasting.first()?);
        let above =
            is.walk(lasting, |it| is.supertypes(it).iter().copied().chain(is.renamed_type(it)));
        let (holders, above) = (Ids::from_iter(is.enclosing(above.clone())), Ids::from_iter(above));
        // Subtypes of one supertype may be in one instance.
        let may_hold = |subject| {
            holders.contains(&subject)
                || is.choices(subject, is.interfaced()).into_iter().any(|it| {
                    is.combinations.may_combine(it)
                        && is.ancestry(it).iter().any(|it| above.contains(it))
                })
        };
        let mut lists = self.reach().type_lists().iter().filter(|it| shows(it.0));
        let &(_, root) = lists.find(|it| it.0.subject.is_none_or(may_hold))?;
        Some(format!("{} may depend on all that TYPEOF gives for {name}", self.spell_root(root)))
    }

    /// TYPEOF gives the name of each select that a value is a member of.
    pub fn harm_to_quoters(&self, types: Pair) -> Harm {
        self.new.select_under(types.1)?;
        let root = self.reach().quoter(types.1)?;
        let choices = self.both(types, |it, id| it.paid(|| it.choices(id, it.interfaced())));
        let (lost, gained) = self.lost_and_gained(choices);
        let is_stored = |&it: &DeclarationId| !self.lasting_family(it).is_empty();
        let other =
            lost.into_iter().filter_map(|it| self.successor(it)).chain(gained).find(is_stored)?;
        let (root, name) = (self.spell_root(root), self.new.called(other));
        Some(format!("{root} tests for this select, and may now give another result for {name}"))
    }
}
