//! Which instances an entity allows: ABSTRACT, ONEOF, AND and TOTAL_OVER, wherever they are written.

use rustc_hash::FxHashMap;

use super::{
    change::{Change, Harm, harm_if},
    edition::{Edition, Nodes},
    pairing::{Editions, Pair},
};
use crate::graph::NodeId;

/// For each entity under a ONEOF, the number of its operand.
type Alternatives = FxHashMap<NodeId, usize>;

impl Edition<'_> {
    fn expressions(&self, entity: NodeId) -> Vec<NodeId> {
        self.constrainers(entity).filter_map(|it| self.one(it, "supertype_expression")).collect()
    }

    fn operations(&self, entity: NodeId, operator: &str) -> Vec<NodeId> {
        let mut all = self.closure(&self.expressions(entity), &["operands"]);
        all.retain(|&term| self.text(term, "operator") == Some(operator));
        all
    }

    fn oneofs(&self, entity: NodeId) -> Vec<Alternatives> {
        let alternatives = |oneof| {
            let operands = self.many(oneof, "operands").iter().enumerate();
            let terms = operands.flat_map(|(at, &operand)| {
                self.closure(&[operand], &["operands"]).into_iter().map(move |term| (term, at))
            });
            terms.filter(|&(term, _)| self.kind_name(term) == "Entity").collect()
        };
        self.operations(entity, "oneof").into_iter().map(alternatives).collect()
    }

    pub fn totals(&self, entity: NodeId) -> impl Iterator<Item = &[NodeId]> {
        self.constrainers(entity).map(|it| self.many(it, "total_over")).filter(|it| !it.is_empty())
    }

    /// Whether one ONEOF keeps each of the entities apart from all with another number.
    fn separates(&self, oneofs: &[Alternatives], entities: &[(NodeId, usize)]) -> bool {
        oneofs.iter().take_while(|_| self.spend(1)).any(|oneof| {
            let mut numbers = FxHashMap::default();
            entities.iter().all(|(entity, number)| {
                oneof.get(entity).is_some_and(|at| *numbers.entry(at).or_insert(number) == number)
            })
        })
    }

    fn combinable(&self) -> Nodes {
        let is_open = |&entity: &NodeId| {
            let subtypes = self.many(entity, "subtypes").iter().copied();
            let subtypes: Vec<_> =
                subtypes.filter(|&it| self.flag(it, "visible")).zip(0..).collect();
            subtypes.len() > 1 && !self.separates(&self.oneofs(entity), &subtypes)
        };
        let open: Vec<_> = self.all("Entity").filter(is_open).collect();
        self.closure(&self.closure(&open, &["subtypes"]), &["supertypes"]).into_iter().collect()
    }

    /// The same for terms that say the same of the entities which `number` knows.
    fn normal_form(
        &self,
        term: NodeId,
        number: &dyn Fn(NodeId) -> Option<NodeId>,
    ) -> Option<String> {
        let Some(operator) = self.text(term, "operator") else {
            return number(term).map(|it| it.index().to_string());
        };
        let operands = self.many(term, "operands").iter();
        let mut operands: Vec<_> =
            operands.filter_map(|&it| self.normal_form(it, number)).collect();
        operands.sort();
        match operands.len() > 1 || operator == "and" && !operands.is_empty() {
            true => Some(format!("{operator}({})", operands.join(" "))),
            false => operands.pop(),
        }
    }

    fn normal_forms(
        &self,
        terms: &[NodeId],
        number: &dyn Fn(NodeId) -> Option<NodeId>,
    ) -> Vec<String> {
        let forms = terms.iter().filter_map(|&term| self.normal_form(term, number));
        let mut forms: Vec<_> = forms.filter(|form| form.contains('(')).collect();
        forms.sort();
        forms
    }

    fn spell_constraints(&self, entity: NodeId) -> String {
        let expressions = self.expressions(entity).into_iter().map(|it| self.spell_term(it));
        let totals = self.totals(entity).map(|it| format!("TOTAL_OVER ({})", self.spell_names(it)));
        let all: Vec<_> = expressions.chain(totals).collect();
        if all.is_empty() { "none".to_owned() } else { all.join("; ") }
    }
}

impl Editions<'_> {
    /// Whether an old entity can be part of an instance that is written part by part.
    pub fn is_combinable(&self, old: NodeId) -> bool {
        self.combinable.get_or_init(|| self.old.combinable()).contains(&old)
    }

    pub fn compare_subtyping(&self, (old, new): Pair, changes: &mut Vec<Change>) {
        let (was, is) = (&self.old, &self.new);
        if was.is_abstract(old) != is.is_abstract(new) {
            let action = if is.is_abstract(new) { "added" } else { "removed" };
            let harm = harm_if(is.is_abstract(new), "an instance must now be of a subtype");
            changes.push(Change::new("abstract", action).harm(harm).local());
        }
        // A subtype that comes or goes is told at the subtype.
        let now = Nodes::from_iter(is.many(new, "subtypes").iter().copied());
        let had = was.many(old, "subtypes").iter().filter_map(|&it| self.successor(it));
        let kept: Nodes = had.filter(|it| now.contains(it)).collect();
        let before = was.normal_forms(&was.expressions(old), &|it| {
            self.successor(it).filter(|it| kept.contains(it))
        });
        let after = is.normal_forms(&is.expressions(new), &|it| kept.get(&it).copied());
        let old_totals =
            was.totals(old).map(|it| it.iter().map(|&it| self.successor(it)).collect());
        let new_totals = is.totals(new).map(|it| it.iter().copied().map(Some).collect());
        let totals = [sorted(old_totals), sorted(new_totals)];
        let harm = self.harm_of_oneof((old, new)).or_else(|| self.harm_of_and((old, new)));
        let harm =
            harm.or_else(|| self.harm_of_total((old, new)).filter(|_| totals[0] != totals[1]));
        if before != after || totals[0] != totals[1] || harm.is_some() {
            let change = Change::new("subtype constraint", "changed").harm(harm).local();
            changes
                .push(change.before(was.spell_constraints(old)).after(is.spell_constraints(new)));
        }
    }

    fn harm_of_oneof(&self, (old, new): Pair) -> Harm {
        let known = self.old.oneofs(old);
        let excludes_more = |oneof: &Alternatives| {
            let lasting = oneof.iter().filter_map(|(&it, &at)| Some((self.predecessor(it)?, at)));
            let lasting: Vec<_> = lasting.filter(|&(it, _)| self.is_combinable(it)).collect();
            lasting.iter().any(|it| it.1 != lasting[0].1) && !self.old.separates(&known, &lasting)
        };
        harm_if(
            self.new.oneofs(new).iter().any(excludes_more),
            "some subtypes may no longer be combined",
        )
    }

    fn harm_of_and(&self, (old, new): Pair) -> Harm {
        let known = self.old.normal_forms(&self.old.operations(old, "and"), &Some);
        let now =
            self.new.normal_forms(&self.new.operations(new, "and"), &|it| self.predecessor(it));
        harm_if(
            now.iter().any(|it| known.binary_search(it).is_err()),
            "some subtypes must now be combined",
        )
    }

    fn harm_of_total(&self, (old, new): Pair) -> Harm {
        let is_stricter = |total: &[NodeId]| {
            let listed: Nodes = total.iter().filter_map(|&it| self.predecessor(it)).collect();
            let subtypes = self.old.is_abstract(old).then(|| self.old.many(old, "subtypes"));
            let mut known = self.old.totals(old).chain(subtypes).take_while(|_| self.old.spend(1));
            !known.any(|known| known.iter().all(|it| listed.contains(it)))
        };
        harm_if(
            self.new.totals(new).any(is_stricter),
            "an instance must now be of a listed subtype",
        )
    }
}

fn sorted(lists: impl Iterator<Item = Vec<Option<NodeId>>>) -> Vec<Vec<Option<NodeId>>> {
    let mut lists: Vec<_> = lists.collect();
    lists.iter_mut().for_each(|list| list.sort());
    lists.sort();
    lists
}
