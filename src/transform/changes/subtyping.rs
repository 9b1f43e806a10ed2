//! Which instances an entity allows: ABSTRACT, ONEOF, AND and TOTAL_OVER, wherever they are written.

use rustc_hash::FxHashMap;

use super::{
    change::{Action, Aspect, Change, Harm, harm_if},
    edition::{Edition, Ids},
    editions::{Editions, Pair},
};
use crate::express::{model::DeclarationId, syntax::ast::SupertypeTerm};

/// For each entity under a ONEOF, the position of its operand.
type Alternatives = FxHashMap<DeclarationId, usize>;
/// A term, after the declaration that it is written in.
type Term<'m> = (DeclarationId, &'m SupertypeTerm);
/// Gives the entities that count a number which both editions agree on.
type Numbering<'f> = &'f dyn Fn(DeclarationId) -> Option<DeclarationId>;

impl Edition<'_> {
    fn operations(&self, entity: DeclarationId, operator: &str) -> impl Iterator<Item = Term<'_>> {
        self.supertype_expressions(entity).flat_map(move |(id, term)| {
            term.operations(operator).into_iter().map(move |it| (id, it))
        })
    }

    fn oneofs(&self, entity: DeclarationId) -> Vec<Alternatives> {
        let all = self.operations(entity, "oneof");
        all.map(|(id, oneof)| Alternatives::from_iter(self.alternatives(id, oneof))).collect()
    }

    /// Whether one ONEOF keeps each of the entities apart from all with another number.
    fn separates(&self, oneofs: &[Alternatives], entities: &[(DeclarationId, usize)]) -> bool {
        oneofs.iter().take_while(|_| self.spend(1)).any(|oneof| {
            let mut numbers = FxHashMap::default();
            entities.iter().all(|(entity, number)| {
                oneof.get(entity).is_some_and(|at| *numbers.entry(at).or_insert(number) == number)
            })
        })
    }

    fn combinable(&self) -> Ids {
        let is_open = |&entity: &DeclarationId| {
            let subtypes = Vec::from_iter(self.subtypes(entity).zip(0..));
            subtypes.len() > 1 && !self.separates(&self.oneofs(entity), &subtypes)
        };
        let below = self.walk(self.declarations().filter(is_open), |it| self.subtypes(it));
        self.walk(below, |it| self.supertypes(it).iter().copied()).into_iter().collect()
    }

    /// The same for terms that say the same of the entities which `number` knows.
    fn normal_form(&self, (id, term): Term, number: Numbering) -> Option<String> {
        let SupertypeTerm::Operation { operator, operands, .. } = term else {
            return number(self.find_all(id, &term.entities()).pop()?).map(|it| it.to_string());
        };
        let mut operands =
            Vec::from_iter(operands.iter().filter_map(|it| self.normal_form((id, it), number)));
        operands.sort();
        match operands.len() > 1 || *operator == "and" && !operands.is_empty() {
            true => Some(format!("{operator}({})", operands.join(" "))),
            false => operands.pop(),
        }
    }

    fn normal_forms<'t>(
        &self,
        terms: impl Iterator<Item = Term<'t>>,
        number: Numbering,
    ) -> Vec<String> {
        let forms = terms.filter_map(|term| self.normal_form(term, number));
        sorted(forms.filter(|form| form.contains('(')))
    }
}

impl Editions<'_> {
    /// Whether an old entity can be part of an instance that is written part by part.
    pub fn is_combinable(&self, old: DeclarationId) -> bool {
        self.combinable.get_or_init(|| self.old.combinable()).contains(&old)
    }

    /// Whether an exchange file can name an old entity.
    pub fn is_in_data(&self, old: DeclarationId) -> bool {
        !self.old.is_abstract(old) || self.is_combinable(old)
    }

    pub fn compare_subtyping(&self, (old, new): Pair, changes: &mut Vec<Change>) {
        let (was, is) = (&self.old, &self.new);
        if was.is_abstract(old) != is.is_abstract(new) {
            let action = if is.is_abstract(new) { Action::Added } else { Action::Removed };
            let harm = harm_if(is.is_abstract(new), "an instance must now be of a subtype");
            changes.push(Change::new(Aspect::Abstract, action).harm(harm).local());
        }
        // A subtype that comes or goes is told at the subtype.
        let now = Ids::from_iter(is.subtypes(new));
        let had = was.subtypes(old).filter_map(|it| self.successor(it));
        let kept: Ids = had.filter(|it| now.contains(it)).collect();
        let if_kept = |it| kept.get(&it).copied();
        let before =
            was.normal_forms(was.supertype_expressions(old), &|it| if_kept(self.successor(it)?));
        let after = is.normal_forms(is.supertype_expressions(new), &if_kept);
        let old_totals =
            was.totals(old).map(|it| sorted(was.seen(&it).map(|it| self.successor(it))));
        let new_totals = is.totals(new).map(|it| sorted(is.seen(&it).map(Some)));
        let has_other_totals = sorted(old_totals) != sorted(new_totals);
        let harm = (self.harm_of_oneof((old, new)).or_else(|| self.harm_of_and((old, new))))
            .or_else(|| self.harm_of_total((old, new)).filter(|_| has_other_totals));
        if before != after || has_other_totals || harm.is_some() {
            let (before, after) =
                self.both((old, new), |it, id| match &it.spell_constraints(id)[..] {
                    [] => "none".to_owned(),
                    all => all.join("; "),
                });
            let change = Change::new(Aspect::SubtypeConstraint, Action::Changed);
            changes.push(change.before(before).after(after).harm(harm).local());
        }
    }

    fn harm_of_oneof(&self, entities: Pair) -> Harm {
        let (known, now) = self.both(entities, Edition::oneofs);
        let excludes_more = |oneof: &Alternatives| {
            let lasting = oneof.iter().filter_map(|(&it, &at)| Some((self.predecessor(it)?, at)));
            let lasting: Vec<_> = lasting.filter(|&(it, _)| self.is_combinable(it)).collect();
            lasting.iter().any(|it| it.1 != lasting[0].1) && !self.old.separates(&known, &lasting)
        };
        harm_if(now.iter().any(excludes_more), "some subtypes may no longer be combined")
    }

    fn harm_of_and(&self, (old, new): Pair) -> Harm {
        let (was, is) = (&self.old, &self.new);
        let known = was.normal_forms(was.operations(old, "and"), &|it| was.seen(&[it]).next());
        let now = is.normal_forms(is.operations(new, "and"), &|it| self.predecessor(it));
        let is_new = |it| known.binary_search(it).is_err();
        harm_if(now.iter().any(is_new), "some subtypes must now be combined")
    }

    fn harm_of_total(&self, (old, new): Pair) -> Harm {
        let was = &self.old;
        let subtypes = was.is_abstract(old).then(|| was.subtypes(old).collect());
        let known = Vec::from_iter(was.totals(old).chain(subtypes));
        let is_stricter = |total: Vec<DeclarationId>| {
            let listed: Ids = total.into_iter().filter_map(|it| self.predecessor(it)).collect();
            let mut known = known.iter().take_while(|_| was.spend(1));
            !known.any(|known| was.seen(known).all(|it| listed.contains(&it)))
        };
        harm_if(
            self.new.totals(new).any(is_stricter),
            "an instance must now be of a listed subtype",
        )
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}
