//! Which sets of entities an instance can be of in the context: ISO 10303-11, annexes B and C.
//!
//! There can be too many to list. So each entity has conditions, which a set that holds it must
//! meet; and `instances` searches for a set.

use std::{
    cell::{OnceCell, RefCell},
    rc::Rc,
};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Condition, DeclarationId, Declarations, Model, Part, breadth_first};
use crate::express::syntax::ast::SupertypeTerm;

/// Where a requirement is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Source {
    Abstract,
    /// A supertype expression or a TOTAL_OVER.
    Constraint,
    Rule(Part),
}

pub(crate) struct Requirement {
    pub source: Source,
    pub condition: Condition,
    /// In `ONEOF (a AND b, a AND c)`, the last steps of B.3 forbid what its first ones allow. A
    /// search leaves such a requirement out, so that it misses no set that some tool accepts.
    pub is_doubtful: bool,
}

pub(crate) struct Combinations<'m> {
    pub(super) model: &'m Model,
    requirements: RefCell<FxHashMap<DeclarationId, Rc<[Requirement]>>>,
    combinable: OnceCell<Declarations>,
    /// The entities whose instances need a referrer, and those that lift the need.
    standing: OnceCell<[Declarations; 2]>,
}

impl<'m> Combinations<'m> {
    pub fn new(model: &'m Model) -> Self {
        let (requirements, combinable, standing) = Default::default();
        Self { model, requirements, combinable, standing }
    }

    pub(super) fn subtypes(&self, entity: DeclarationId) -> impl Iterator<Item = DeclarationId> {
        let all = self.model.backlinks(entity).subtypes.iter().copied();
        all.filter(|&it| self.model.interfaced()[it])
    }

    fn with_subtypes(&self, tops: impl IntoIterator<Item = DeclarationId>) -> Declarations {
        let mut all = Declarations::with_capacity(self.model.count());
        all.extend(breadth_first(tops, |it| self.subtypes(it)));
        all
    }

    /// What an entity asks of its instances, beside being of its supertypes.
    pub fn requirements(&self, entity: DeclarationId) -> Rc<[Requirement]> {
        let mut known = self.requirements.borrow_mut();
        known.entry(entity).or_insert_with(|| self.read(entity).into()).clone()
    }

    fn read(&self, entity: DeclarationId) -> Vec<Requirement> {
        let (model, mut all) = (self.model, Vec::new());
        // Annex C: no instance is of an entity that the context does not have.
        let pruned = |it| Condition::of(Some(it).filter(|&it| model.interfaced()[it]));
        let mut add = |source, condition: Condition, is_doubtful| {
            all.push(Requirement { source, condition: condition.map(&pruned), is_doubtful })
        };
        if model.is_abstract(entity) {
            add(Source::Abstract, Condition::any(self.subtypes(entity).map(pruned)), false);
        }
        for total in model.totals(entity).filter(|it| it.iter().any(|&it| model.interfaced()[it])) {
            add(Source::Constraint, Condition::any(total.into_iter().map(pruned)), false);
        }
        for (within, whole) in model.supertype_expressions(entity) {
            let mut counts = FxHashMap::<_, usize>::default();
            whole.entities().iter().for_each(|it| *counts.entry(it.symbol).or_default() += 1);
            for term in [whole.operations("oneof"), whole.operations("and")].concat() {
                let SupertypeTerm::Operation { operator, operands, .. } = term else { continue };
                let present = operands.iter().map(|it| self.presence(within, it));
                let named = model.find_all(within, &term.entities()).into_iter().map(pruned);
                let condition = match *operator {
                    "oneof" => !Condition::at_least(2, present),
                    _ => Condition::any([!Condition::any(named), Condition::all(present)]),
                };
                let mut joined = term.conjunctions().into_iter().flat_map(|it| it.entities());
                add(Source::Constraint, condition, joined.any(|it| counts[&it.symbol] > 1));
            }
        }
        for rule in model.parts(entity) {
            model.type_test(rule).into_iter().for_each(|it| add(Source::Rule(rule), it, false));
        }
        let global = model.backlinks(entity).rules.iter().filter(|&&it| model.interfaced()[it]);
        for rule in global.flat_map(|&it| model.parts(it)) {
            if let Some((_, Some(test))) = model.rule_for_each(rule).filter(|it| it.0 == entity) {
                add(Source::Rule(rule), test, false);
            }
        }
        all
    }

    /// That an instance has one of the sets which a term stands for.
    fn presence(&self, within: DeclarationId, term: &SupertypeTerm) -> Condition {
        let SupertypeTerm::Operation { operator, operands, .. } = term else {
            return Condition::of(self.model.find_all(within, &term.entities()).pop());
        };
        let operands = operands.iter().map(|it| self.presence(within, it));
        if *operator == "and" { Condition::all(operands) } else { Condition::any(operands) }
    }

    /// The entity whose requirement an instance of exactly these would fail.
    pub fn objector(
        &self,
        entities: &[DeclarationId],
        is_heeded: impl Fn(&Requirement) -> bool,
    ) -> Option<DeclarationId> {
        let set = FxHashSet::from_iter(entities);
        let fails = |it: &Requirement| is_heeded(it) && !it.condition.holds(|it| set.contains(&it));
        entities.iter().copied().find(|&it| self.requirements(it).iter().any(fails))
    }

    /// False only if it is in no instance of several subtypes at once. This spares most searches.
    pub fn may_combine(&self, entity: DeclarationId) -> bool {
        let is_open = |&entity: &DeclarationId| {
            let subtypes = Condition::at_least(2, self.subtypes(entity).map(Condition::Is));
            let apart = !subtypes;
            apart != Condition::constant(true)
                && !self.requirements(entity).iter().any(|it| it.condition == apart)
        };
        self.combinable.get_or_init(|| {
            let mut all = self.with_subtypes(self.model.interfaced().ones().filter(is_open));
            all.extend(breadth_first(all.ones(), |it| self.model.supertypes(it).iter().copied()));
            all
        })[entity]
    }

    fn standing(&self) -> &[Declarations; 2] {
        self.standing.get_or_init(|| {
            let model = self.model;
            let mut rules = model.interfaced().ones().filter_map(|it| model.dependence_rule(it));
            let lists = match (rules.next(), model.schemas.len()) {
                (Some(lists), 1) => lists,
                (_, 1) => Default::default(),
                _ => [model.interfaced().ones().collect(), model.used_by(0).ones().collect()],
            };
            lists.map(|it| self.with_subtypes(it))
        })
    }

    /// Whether an instance of it can exist only where another refers to it.
    pub fn is_dependent(&self, entity: DeclarationId) -> bool {
        self.standing()[0][entity] && !self.makes_independent(entity)
    }

    /// Whether an instance of it can stand alone, whatever else it is of.
    pub fn makes_independent(&self, entity: DeclarationId) -> bool {
        self.standing()[1][entity]
    }
}
