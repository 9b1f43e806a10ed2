//! Which entities one instance can combine: ISO 10303-11, annex B.
//!
//! Subtypes combine freely unless a ONEOF keeps them apart, and an entity with two supertypes
//! joins their families.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{TypeId, Types, values::any_pair};
use crate::express::{
    model::{DeclarationId, Model},
    syntax::ast::SupertypeTerm,
};

/// A ONEOF, by its place, and the position of an operand in it.
type Choice = (u32, usize);

/// An entity with more supertypes than this is taken to combine with any of its family.
const MOST_ANCESTORS: usize = 256;

pub(crate) struct Families {
    /// By declaration, one number for all that SUBTYPE OF or BASED_ON connects.
    family: Vec<usize>,
    choices: FxHashMap<DeclarationId, Vec<Choice>>,
    lineages: Vec<Option<Rc<Lineage>>>,
    open_schemas: FixedBitSet,
}

#[derive(Default)]
pub(crate) struct Lineage {
    /// The entity, and then its supertypes at any distance.
    pub entities: Vec<DeclarationId>,
    /// The choices of all those, sorted, each with the entity that it names.
    choices: Vec<(Choice, DeclarationId)>,
}

impl Families {
    pub fn new(model: &Model) -> Self {
        let count = model.count();
        let (mut sets, mut choices) = (UnionFind::new(count), FxHashMap::default());
        for id in model.ids() {
            let above = model.supertypes(id).iter().copied().chain(model.based_on(id));
            above.for_each(|parent| _ = sets.union(id, parent));
            if let Some(term) = model.supertype_expression(id) {
                note_choices(model, id, term, &mut choices);
            }
        }
        Self {
            family: sets.into_labeling(),
            choices,
            lineages: vec![None; count],
            open_schemas: model.open_schemas(),
        }
    }
}

fn note_choices(
    model: &Model,
    within: DeclarationId,
    term: &SupertypeTerm,
    choices: &mut FxHashMap<DeclarationId, Vec<Choice>>,
) {
    for oneof in term.operations("oneof") {
        let SupertypeTerm::Operation { span, .. } = oneof else { continue };
        let mut named = model.alternatives(within, oneof);
        named.sort_unstable();
        // One that is in two operands, as in ONEOF (a, a AND b), is kept apart from nothing.
        for same in named.chunk_by(|a, b| a.0 == b.0) {
            if let &[(entity, position)] = same {
                choices.entry(entity).or_default().push((span.start, position));
            }
        }
    }
}

impl Types<'_> {
    pub(super) fn lineage(&mut self, entity: DeclarationId) -> Rc<Lineage> {
        let (model, Families { choices, lineages, .. }) = (self.model, &mut self.families);
        let gather = || {
            let (mut lineage, mut next) = (Lineage::default(), 0);
            lineage.entities.push(entity);
            while let Some(&one) = lineage.entities.get(next).filter(|_| next < MOST_ANCESTORS) {
                for parent in model.supertypes(one).iter().take(MOST_ANCESTORS) {
                    if lineage.entities.len() < MOST_ANCESTORS && !lineage.entities.contains(parent)
                    {
                        lineage.entities.push(*parent);
                    }
                }
                let own = choices.get(&one).into_iter().flatten().take(MOST_ANCESTORS);
                lineage.choices.extend(own.map(|&choice| (choice, one)));
                next += 1;
            }
            lineage.choices.sort_unstable();
            Rc::new(lineage)
        };
        lineages[entity].get_or_insert_with(gather).clone()
    }

    /// Those at any distance, unless they are too many to list.
    pub fn all_supertypes(&mut self, entity: DeclarationId) -> Option<Vec<DeclarationId>> {
        let lineage = self.lineage(entity);
        (lineage.entities.len() < MOST_ANCESTORS).then(|| lineage.entities[1..].to_vec())
    }

    /// Whether the schema stands alone, so that all its subtypes are known.
    pub fn is_closed(&self, schema: usize) -> bool {
        !self.families.open_schemas[schema]
    }

    /// Whether another schema may declare a subtype of two entities that nothing connects here.
    /// No ONEOF is above both.
    pub(super) fn can_be_joined(&self, one: DeclarationId, other: DeclarationId) -> bool {
        let is_usable = |id| id < self.model.globals && !self.is_closed(self.model.scope_of(id));
        !self.are_related(one, other) && is_usable(one) && is_usable(other)
    }

    /// Whether SUBTYPE OF or BASED_ON connects the two, in any direction and at any distance.
    pub fn are_related(&self, one: DeclarationId, other: DeclarationId) -> bool {
        self.families.family[one] == self.families.family[other]
    }

    /// Whether one instance can be of both entities.
    pub fn can_coexist(&mut self, one: DeclarationId, other: DeclarationId) -> bool {
        if !self.are_related(one, other) {
            return [one, other].iter().any(|&it| self.model.may_lack_attributes(it));
        }
        let (left, right) = (self.lineage(one), self.lineage(other));
        let is_apart = |&((oneof, position), _): &(Choice, _)| {
            let first = right.choices.partition_point(|((other, _), _)| *other < oneof);
            right.choices.get(first).is_some_and(|&((it, at), _)| it == oneof && at != position)
        };
        left.entities.contains(&other)
            || right.entities.contains(&one)
            || !left.choices.iter().any(is_apart)
    }

    /// Why `||` cannot join values of the two types.
    pub fn cannot_join(&mut self, left: TypeId, right: TypeId) -> Option<&'static str> {
        let (joined, added) = (self.values(left), self.values(right));
        let is_known = [&joined, &added].iter().all(|it| it.open == Default::default());
        let is_possible = any_pair(&joined.entities, &added.entities, |&a, &b| {
            self.can_coexist(a, b) || self.can_be_joined(a, b)
        });
        (is_known && !is_possible).then_some("no instance is of both entities")
    }

    /// Two of `entity` and its supertypes that a ONEOF keeps apart.
    pub fn contradiction(&mut self, entity: DeclarationId) -> Option<[DeclarationId; 2]> {
        self.lineage(entity)
            .choices
            .array_windows()
            .find_map(|&[(a, one), (b, other)]| (a.0 == b.0 && a.1 != b.1).then_some([one, other]))
    }
}
