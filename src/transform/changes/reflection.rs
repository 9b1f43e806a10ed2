//! The harm to a rule whose text is the same, from a change in what TYPEOF, ROLESOF and USEDIN give.

use super::{
    change::Harm,
    edition::Ids,
    editions::{Editions, Pair},
};
use crate::express::model::{AttributeId, DeclarationId, Essence, Part, TypeList, Usage};

impl Editions<'_> {
    fn harm_of_spelling(&self, name: &str, root: Option<Part>) -> Harm {
        Some(format!("{} may put the name {name} together from strings", self.spell_root(root?)))
    }

    /// For the name of an entity or a type that TYPEOF now gives, or no longer does.
    pub fn harm_to_type_spellers(&self, name: &str) -> Harm {
        let reach = self.reach();
        self.harm_of_spelling(name, reach.type_speller(name).or_else(|| reach.role_speller(name)))
    }

    /// For an attribute with another name or, if it `is_moved`, another entity.
    pub fn harm_to_roles(&self, attributes: Pair<AttributeId>, is_moved: bool) -> Harm {
        let (is, reach) = (&self.new, self.reach());
        let may_refer =
            matches!(is.domain(attributes.1).element(), Essence::Entity(_) | Essence::Select(_));
        (may_refer && is.has_place(is.original(attributes.1))).then_some(())?;
        let (old, new) = self.both(attributes, |edition, it| edition.called(edition.original(it)));
        (is_moved || !old.eq_ignore_ascii_case(new)).then_some(())?;
        let spelt =
            [old, new].into_iter().find_map(|it| self.harm_of_spelling(it, reach.role_speller(it)));
        spelt.or_else(|| {
            let root = self.spell_root(reach.role_counter().filter(|_| is_moved)?);
            Some(format!("{root} may depend on all that ROLESOF gives"))
        })
    }

    /// For a new entity that is no longer a `role`, which the rule of a type may ask it to be.
    pub fn harm_to_askers(&self, entity: DeclarationId, role: DeclarationId) -> Harm {
        let is = &self.new;
        let mut askers = self.reach().askers(role).iter().copied();
        let asker = askers.find(|&it| !is.only_extends(it) && !is.surely_admits(it, entity))?;
        Some(format!("a rule of {} asks whether it is of {}", is.called(asker), is.called(role)))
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
                let is_spelt = all.iter().any(|&it| reach.may_spell(is.called(it)));
                let shows =
                    |it: TypeList| is_spelt || it.subject.is_some() || it.usage != Usage::Searched;
                self.harm_to_type_lists(&[entity], shows)
            }
        }
    }

    /// For a type that the new `select` now lists, or no longer does.
    pub fn harm_of_membership(&self, member: DeclarationId, select: DeclarationId) -> Harm {
        let (is, reach) = (&self.new, self.reach());
        let is_searched = reach.type_lists().iter().any(|it| it.0.usage == Usage::Searched);
        let is_spelt = is_searched
            && is.enclosing([select]).into_iter().any(|it| reach.may_spell(is.called(it)));
        self.harm_to_members(member, is_spelt)
    }

    pub fn harm_of_lost_select(&self, old: DeclarationId) -> Harm {
        let members = self.old.own_members(self.old.select_under(old)?).into_iter();
        let is_spelt = self.reach().type_speller(self.old.called(old)).is_some();
        members
            .filter_map(|it| self.successor(it))
            .find_map(|it| self.harm_to_members(it, is_spelt))
    }

    /// `is_spelt` says whether a string may be made into the name of the select.
    fn harm_to_members(&self, member: DeclarationId, is_spelt: bool) -> Harm {
        let shows =
            |it: TypeList| it.usage == Usage::Counted || (is_spelt && it.usage == Usage::Searched);
        self.reach().type_lists().iter().any(|it| shows(it.0)).then_some(())?;
        let choices = self.new.paid(|| self.new.choices(member, self.new.interfaced()));
        self.harm_to_type_lists(&choices, shows)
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
