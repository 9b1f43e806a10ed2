//! The search for a valid set of entities that meets a condition.
//!
//! An entity is absent until something needs it. Each choice is followed by all that it forces, and
//! is taken back if that ends in a contradiction.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Combinations, Condition, DeclarationId, breadth_first};

/// The problem is NP-complete, so a search has to be able to give up.
const MOST_STEPS: usize = 2_000_000;

#[derive(Clone)]
pub(crate) enum Instance {
    None,
    /// Of these entities and their supertypes.
    Of(Vec<DeclarationId>),
    Undecided,
}

pub(crate) struct Wanted<'a> {
    pub condition: Condition,
    /// Whether it must be of several entities, none of them a subtype of another.
    pub is_complex: bool,
    pub without: &'a dyn Fn(DeclarationId) -> bool,
}

impl Combinations<'_> {
    /// Gives the steps that it took too.
    pub fn find(&self, wanted: &Wanted) -> (Instance, usize) {
        let (chosen, trail, steps) = Default::default();
        let mut search = Search { schema: self, wanted, chosen, trail, steps };
        let found = match search.complete() {
            true => Instance::Of(search.leaves()),
            false if search.steps.get() > MOST_STEPS => Instance::Undecided,
            false => Instance::None,
        };
        (found, search.steps.get())
    }
}

struct Search<'a> {
    schema: &'a Combinations<'a>,
    wanted: &'a Wanted<'a>,
    chosen: FxHashMap<DeclarationId, bool>,
    /// Those that are chosen, in order.
    trail: Vec<(DeclarationId, bool)>,
    steps: Cell<usize>,
}

impl Search<'_> {
    fn known(&self, entity: DeclarationId) -> Option<bool> {
        self.steps.set(self.steps.get() + 1);
        let is_out = || !self.schema.model.interfaced()[entity] || (self.wanted.without)(entity);
        self.chosen.get(&entity).copied().or_else(|| is_out().then_some(false))
    }

    fn has(&self, entity: DeclarationId) -> bool {
        self.known(entity) == Some(true)
    }

    fn present(&self) -> Vec<DeclarationId> {
        self.steps.set(self.steps.get() + self.trail.len());
        self.trail.iter().filter(|it| it.1).map(|it| it.0).collect()
    }

    fn leaves(&self) -> Vec<DeclarationId> {
        let mut all = self.present();
        let above = all.iter().flat_map(|&it| self.schema.model.supertypes(it));
        let above = FxHashSet::from_iter(above);
        all.retain(|it| !above.contains(it));
        all.sort_unstable();
        all
    }

    /// Makes the choices without which a condition cannot have that value. False if it cannot.
    fn force(&mut self, condition: &Condition, value: bool) -> bool {
        match condition {
            Condition::Is(entity) => self.known(*entity).map_or_else(
                || {
                    self.chosen.insert(*entity, value);
                    self.trail.push((*entity, value));
                    true
                },
                |known| known == value,
            ),
            Condition::Not(inner) => self.force(inner, !value),
            Condition::AtLeast(count, operands) => {
                let (sure, possible) = Condition::tally(operands, &|it| self.known(it));
                let (has, needs) = if value { (possible, *count) } else { (*count, sure + 1) };
                has > needs
                    || (has == needs
                        && operands.iter().all(|operand| {
                            operand.value(&|it| self.known(it)).is_some()
                                || self.force(operand, value)
                        }))
            }
        }
    }

    fn propagate(&mut self) -> bool {
        let (schema, wanted) = (self.schema, self.wanted);
        while self.steps.get() <= MOST_STEPS {
            let (before, mut at) = (self.trail.len(), 0);
            let mut is_possible = self.force(&wanted.condition, true);
            while let Some(&(entity, is_present)) = self.trail.get(at).filter(|_| is_possible) {
                at += 1;
                is_possible = !is_present || {
                    let mut supertypes = schema.model.supertypes(entity).iter();
                    supertypes.all(|&it| self.force(&Condition::Is(it), true))
                        && (schema.requirements(entity).iter())
                            .all(|it| it.is_doubtful || self.force(&it.condition, true))
                };
            }
            if !is_possible || self.trail.len() == before {
                return is_possible;
            }
        }
        false
    }

    /// An open entity that brings a condition nearer to a value, which it has not as things stand.
    fn remedy(&self, condition: &Condition, value: bool) -> Option<DeclarationId> {
        match condition {
            Condition::Is(entity) => Some(*entity).filter(|&it| value && self.known(it).is_none()),
            Condition::Not(inner) => self.remedy(inner, !value),
            Condition::AtLeast(_, operands) => (operands.iter())
                .filter(|it| it.holds(|it| self.has(it)) != value)
                .filter(|it| it.value(&|it| self.known(it)).is_none())
                .find_map(|it| self.remedy(it, value)),
        }
    }

    /// Nothing if the present entities will do. Otherwise one to try, if any can help.
    fn lack(&self) -> Option<Option<DeclarationId>> {
        let (schema, present) = (self.schema, self.present());
        let unmet = |it: &Condition| (!it.holds(|it| self.has(it))).then(|| self.remedy(it, true));
        let unmet_of = |&entity: &DeclarationId| {
            let all = schema.requirements(entity);
            all.iter().filter(|it| !it.is_doubtful).find_map(|it| unmet(&it.condition))
        };
        let open_under = |entities: &[DeclarationId]| {
            entities.iter().flat_map(|&it| schema.subtypes(it)).find(|&it| self.known(it).is_none())
        };
        unmet(&self.wanted.condition).or_else(|| present.iter().find_map(unmet_of)).or_else(|| {
            // Entities are in one instance only if SUBTYPE OF connects them.
            let connected = breadth_first(present.first().copied(), |it| {
                let near = schema.subtypes(it).chain(schema.model.supertypes(it).iter().copied());
                near.filter(|&it| self.has(it))
            });
            let is_too_simple = self.wanted.is_complex && self.leaves().len() < 2;
            (connected.len() < present.len() || is_too_simple).then(|| open_under(&connected))
        })
    }

    fn complete(&mut self) -> bool {
        let mut tried = Vec::new();
        while self.steps.get() <= MOST_STEPS {
            let next = match self.propagate().then(|| self.lack()) {
                Some(None) => return true,
                lack => lack.flatten().flatten(),
            };
            if let Some(entity) = next {
                tried.push((entity, self.trail.len()));
                self.force(&Condition::Is(entity), true);
            } else if let Some((entity, length)) = tried.pop() {
                self.trail.drain(length..).for_each(|it| _ = self.chosen.remove(&it.0));
                self.force(&Condition::Is(entity), false);
            } else {
                break;
            }
        }
        false
    }
}
