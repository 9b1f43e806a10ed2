//! Joins an entity's subtype constraints into one supertype expression, without absent subtypes.

use rustc_hash::FxHashSet;

use super::{selection::Selection, source::Source};
use crate::graph::NodeId;

pub(super) enum Term<'s> {
    Entity(NodeId),
    Operation(&'s str, Vec<Term<'s>>),
}

pub(super) struct Pruned<'s> {
    pub expression: Option<Term<'s>>,
    /// The subtypes that could only be instantiated together with one that is absent.
    pub stranded: Vec<NodeId>,
}

pub(super) fn pruned<'s>(source: &'s Source, selection: &Selection, entity: NodeId) -> Pruned<'s> {
    let (mut terms, mut stranded) = (Vec::new(), Vec::new());
    for written in source.supertype_expressions(entity) {
        let (term, mut seen) = (prune(source, selection, written), FxHashSet::default());
        term.iter().for_each(|term| term.gather(&mut seen));
        let entities = source.entities_in(written).into_iter();
        stranded.extend(entities.filter(|&it| selection.keeps(it) && seen.insert(it)));
        terms.extend(term);
    }
    // A subtype on its own constrains nothing.
    terms.retain(|term| matches!(term, Term::Operation(..)));
    Pruned { expression: joined("andor", terms), stranded }
}

fn prune<'s>(source: &'s Source, selection: &Selection, term: NodeId) -> Option<Term<'s>> {
    let Some(operator) = source.text(term, "operator") else {
        return selection.keeps(term).then_some(Term::Entity(term));
    };
    let written = source.many(term, "operands");
    let operands: Vec<_> = written.iter().filter_map(|&it| prune(source, selection, it)).collect();
    let is_possible = operator != "and" || operands.len() == written.len();
    joined(operator, operands).filter(|_| is_possible)
}

fn joined<'s>(operator: &'s str, mut operands: Vec<Term<'s>>) -> Option<Term<'s>> {
    if operands.len() > 1 { Some(Term::Operation(operator, operands)) } else { operands.pop() }
}

impl Term<'_> {
    fn gather(&self, entities: &mut FxHashSet<NodeId>) {
        match self {
            Term::Entity(entity) => _ = entities.insert(*entity),
            Term::Operation(_, operands) => operands.iter().for_each(|it| it.gather(entities)),
        }
    }
}
