//! Joins an entity's subtype constraints into one supertype expression (annex G.5.4.2), without the
//! absent subtypes (annex C).

use rustc_hash::FxHashSet;

use super::selection::Selection;
use crate::express::{model::DeclarationId, syntax::ast::SupertypeTerm};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Entity(DeclarationId),
    Operation(&'static str, Vec<Term>),
}

pub(super) struct Pruned {
    pub expression: Option<Term>,
    /// The subtypes that could only be instantiated together with one that is absent.
    pub stranded: Vec<DeclarationId>,
}

impl Selection<'_> {
    pub fn pruned(&self, entity: DeclarationId) -> Pruned {
        let (model, mut terms, mut stranded) = (self.model, Vec::new(), Vec::new());
        for user in model.constrainers(entity).filter(|&it| self.all()[it]) {
            let Some(written) = model.supertype_expression(user) else { continue };
            let (term, mut seen) = (self.prune(user, written), FxHashSet::default());
            term.iter().for_each(|term| term.gather(&mut seen));
            let entities = model.find_all(user, &written.entities()).into_iter();
            stranded.extend(entities.filter(|&it| self.keeps(it) && !seen.contains(&it)));
            terms.extend(term);
        }
        // A subtype on its own constrains nothing.
        terms.retain(|term| matches!(term, Term::Operation(..)));
        Pruned { expression: joined("andor", terms), stranded }
    }

    fn prune(&self, user: DeclarationId, term: &SupertypeTerm) -> Option<Term> {
        let (operator, written) = match term {
            SupertypeTerm::Operation { operator, operands, .. } => (*operator, operands),
            SupertypeTerm::Entity(name) => {
                let entity = self.model.find(self.model.scope_of(user), *name);
                return entity.filter(|&it| self.keeps(it)).map(Term::Entity);
            }
        };
        let operands: Vec<_> = written.iter().filter_map(|it| self.prune(user, it)).collect();
        let is_possible = operator != "and" || operands.len() == written.len();
        joined(operator, operands).filter(|_| is_possible)
    }
}

fn joined(operator: &'static str, mut operands: Vec<Term>) -> Option<Term> {
    // Pruning can leave two operands alike. Only ONEOF says more for having one twice.
    let mut seen = FxHashSet::default();
    operands.retain(|operand| operator == "oneof" || seen.insert(operand.clone()));
    if operands.len() > 1 { Some(Term::Operation(operator, operands)) } else { operands.pop() }
}

impl Term {
    fn gather(&self, entities: &mut FxHashSet<DeclarationId>) {
        match self {
            Term::Entity(entity) => _ = entities.insert(*entity),
            Term::Operation(_, operands) => operands.iter().for_each(|it| it.gather(entities)),
        }
    }
}
