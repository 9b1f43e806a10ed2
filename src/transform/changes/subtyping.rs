//! Whether each set of entities that an instance could be of is still valid.
//!
//! An instance with a part that is gone, or that has other supertypes now, is told at that entity.
//! Every other is of the same entities as before, so it is lost only if it fails a new requirement.

use rustc_hash::FxHashSet;

use super::{
    change::{Action, Aspect, Change, Harm, undecided},
    edition::{Edition, Ids},
    editions::{Editions, Pair},
};
use crate::express::model::{Condition, DeclarationId, Instance, Source, Wanted};

impl Edition<'_> {
    /// `a`, or `a and b together`.
    pub fn spell_instance(&self, leaves: &[DeclarationId]) -> String {
        let names = Vec::from_iter(leaves.iter().map(|&it| self.called(it)));
        format!("{}{}", names.join(" and "), if names.len() > 1 { " together" } else { "" })
    }

    /// Whether an instance can be of it and its supertypes, and of no more.
    pub fn is_instantiable(&self, entity: DeclarationId) -> bool {
        self.combinations.objector(&self.ancestry(entity), |it| !it.is_doubtful).is_none()
    }
}

impl Editions<'_> {
    /// The old entities that list other supertypes now, and so have other ancestors.
    pub fn moved(&self) -> &Ids {
        self.moved.get_or_init(|| {
            let is_moved = |&pair: &Pair| {
                !self.has_same_supertypes(pair)
                    && self.lost_and_gained(self.both(pair, Edition::ancestry)) != (vec![], vec![])
            };
            self.pairs().filter(is_moved).map(|it| it.0).collect()
        })
    }

    /// Whether an old subtype of `owner` is gone, or has come to stand elsewhere.
    fn is_unsettled(&self, old: DeclarationId, owner: Pair) -> bool {
        let is_kept = |new| {
            let is_direct = self.old.supertypes(old).contains(&owner.0)
                && self.new.supertypes(new).contains(&owner.1);
            is_direct || !self.moved().contains(&old)
        };
        !self.successor(old).is_some_and(is_kept) && self.old.is_subtype(old, owner.0)
    }

    /// The harm to an instance of an old entity that is written part by part, if there can be one.
    pub fn harm_to_complex(&self, old: DeclarationId, harm: &str) -> Harm {
        self.old.combinations.may_combine(old).then_some(())?;
        let wanted =
            Wanted { condition: Condition::Is(old), is_complex: true, without: &|_| false };
        match &*self.complex.of(old, || self.old.find_instance(&wanted)) {
            Instance::None => None,
            Instance::Of(leaves) => {
                Some(format!("an instance of {} {harm}", self.old.spell_instance(leaves)))
            }
            Instance::Undecided => undecided("an instance can be of it and of another subtype"),
        }
    }

    /// Whether an exchange file can name an old entity.
    pub fn is_in_data(&self, old: DeclarationId) -> bool {
        !self.old.is_abstract(old) || self.harm_to_complex(old, "").is_some()
    }

    /// The harm if an old instance meets the condition, and has none of the entities `without`.
    pub fn harm_to_instance(
        &self,
        condition: Condition,
        without: &dyn Fn(DeclarationId) -> bool,
        harm: &str,
    ) -> Harm {
        match self.old.find_instance(&Wanted { condition, is_complex: false, without }) {
            Instance::None => None,
            Instance::Of(leaves) => {
                Some(format!("an instance of {} {harm}", self.old.spell_instance(&leaves)))
            }
            Instance::Undecided => undecided(&format!("some instance {harm}")),
        }
    }

    /// What an entity requires by one source in each edition, said of the settled old entities.
    fn requirements(&self, (old, new): Pair, source: Source) -> Pair<FxHashSet<(Condition, bool)>> {
        let settled =
            |it: Option<_>| Condition::of(it.filter(|&it| !self.is_unsettled(it, (old, new))));
        let of = |edition: &Edition, entity, is_old: bool| {
            // One that has only now come under the entity is told there too.
            let is_newcomer =
                |it| self.moved().contains(&it) && it != old && !self.old.is_subtype(it, old);
            let in_old = |it| {
                settled(if is_old {
                    Some(it)
                } else {
                    self.predecessor(it)
                        .filter(|&it| !is_newcomer(it) || !matches!(source, Source::Constraint))
                })
            };
            let all = edition.combinations.requirements(entity);
            let is_rule = |it| matches!(it, Source::Rule(_));
            let chosen = (all.iter()).filter(|it| {
                it.source == source || (is_old && is_rule(source) && is_rule(it.source))
            });
            let mapped = chosen.map(|it| (it.condition.map(&in_old), it.is_doubtful));
            mapped.filter(|it| it.0 != Condition::constant(true)).collect()
        };
        (of(&self.old, old, true), of(&self.new, new, false))
    }

    /// The harm of what a new entity requires by one source.
    pub fn harm_of_requirements(&self, new: DeclarationId, source: Source) -> Harm {
        let old = self.predecessor(new)?;
        let (had, has) = self.requirements((old, new), source);
        let mut added = Vec::from_iter(has.difference(&had));
        added.sort();
        added.into_iter().find_map(|(condition, _)| {
            let fails = Condition::all([Condition::Is(old), !condition.clone()]);
            self.harm_to_instance(
                fails,
                &|it| self.is_unsettled(it, (old, new)),
                "is no longer allowed",
            )
        })
    }

    pub fn compare_subtyping(&self, (old, new): Pair, changes: &mut Vec<Change>) {
        let is_abstract = self.new.is_abstract(new);
        if self.old.is_abstract(old) != is_abstract {
            let action = if is_abstract { Action::Added } else { Action::Removed };
            let harm = self.harm_of_requirements(new, Source::Abstract);
            changes.push(Change::new(Aspect::Abstract, action).harm(harm).local());
        }
        let (had, has) = self.requirements((old, new), Source::Constraint);
        if had != has {
            let (before, after) =
                self.both((old, new), |it, id| match &it.spell_constraints(id)[..] {
                    [] => "none".to_owned(),
                    all => all.join("; "),
                });
            let harm = self.harm_of_requirements(new, Source::Constraint);
            let change = Change::new(Aspect::SubtypeConstraint, Action::Changed);
            changes.push(change.before(before).after(after).harm(harm).local());
        }
    }

    /// For an entity with other ancestors: its own instances, and those of each subtype.
    pub fn harm_to_simple_instances(&self, entity: DeclarationId) -> Harm {
        let (was, is) = (&self.old, &self.new);
        let family = was.family(entity).into_iter();
        family.filter_map(|old| Some((old, self.successor(old)?))).find_map(|(old, new)| {
            let name = is.called(new);
            let harm = match is.combinations.objector(&is.ancestry(new), |_| true) {
                Some(it) => format!("{} does not allow an instance of {name}", is.called(it)),
                None if self.becomes_dependent((old, new)) => {
                    format!("an instance of {name} may no longer stand alone")
                }
                None => return None,
            };
            was.is_instantiable(old).then_some(harm)
        })
    }

    pub fn becomes_dependent(&self, (old, new): Pair) -> bool {
        !self.old.combinations.is_dependent(old) && self.new.combinations.is_dependent(new)
    }

    /// For an entity that has become dependent.
    pub fn harm_of_dependence(&self, old: DeclarationId) -> Harm {
        let is_safe =
            |it| self.successor(it).is_none_or(|it| self.new.combinations.makes_independent(it));
        self.harm_to_instance(Condition::Is(old), &is_safe, "may no longer stand alone")
    }
}
