//! The rules that say what the first edition has no other words for.

use rustc_hash::FxHashSet;

use super::Writer;
use crate::{
    express::{
        model::{DeclarationId, Declarations, breadth_first},
        syntax::tidy,
    },
    graph::{NodeId, express as ex},
    transform::subset::{extensions::is_one_of, naming::unused},
};

impl Writer<'_> {
    /// Each rule is a label and its code.
    pub(super) fn add_where_rules(
        &mut self,
        owner: DeclarationId,
        rules: impl IntoIterator<Item = (String, String)>,
    ) {
        let (graph, node) = (self.graph, self.nodes.declarations[owner]);
        let parts =
            [ex::WHERE_RULES, ex::UNIQUE_RULES, ex::ATTRIBUTES].map(|it| graph.many(node, it));
        let names = parts.into_iter().flatten().filter_map(|&it| graph.name(it));
        let mut taken: FxHashSet<_> = names.map(str::to_ascii_lowercase).collect();
        for (label, code) in rules {
            self.add_where_rule(self.copy_of(owner), &unused(&label, &mut taken), &code);
        }
    }

    fn add_where_rule(&mut self, owner: NodeId, label: &str, code: &str) {
        let rule = self.add_new(ex::WhereRule);
        self.builder.set(rule, ex::NAME, label);
        self.builder.set(rule, ex::CODE, &*tidy::expression(code));
        self.builder.set(rule, ex::OWNER, owner);
    }

    fn add_global_rule(
        &mut self,
        name: &str,
        entities: &[DeclarationId],
        condition: &str,
    ) -> NodeId {
        let rule = self.add_named(ex::GlobalRule, name);
        entities.iter().for_each(|&it| self.builder.set(rule, ex::ENTITIES, self.copy_of(it)));
        self.add_where_rule(rule, "wr1", condition);
        rule
    }

    /// A name for a variable, which hides no declaration.
    fn variable(&mut self, wanted: &str) -> String {
        let name = unused(wanted, &mut self.taken);
        self.taken.remove(&name);
        name
    }

    /// Annex G.5.4.1. One that has lost all its subtypes says nothing any more (annex C).
    pub(super) fn add_total_overs(&mut self, entity: DeclarationId) {
        let (model, naming) = (self.model, self.naming);
        for &constraint in &model.backlinks(entity).constraints {
            let mut subtypes = model.total_over(constraint);
            subtypes.retain(|&it| self.selection.keeps(it));
            if subtypes.is_empty() {
                continue;
            }
            let (each, all) = (self.variable("each"), naming.of(entity));
            let test = is_one_of(&each, &subtypes, naming);
            let condition = format!("SIZEOF(QUERY({each} <* {all} | NOT ({test}))) = 0");
            let name = format!("total_over_{}", model.name_of(constraint));
            self.add_global_rule(&name, &[entity], &condition);
        }
    }

    /// An instance that is of no entity which the root declares or has by USE cannot stand alone
    /// (annex C), and the merged schema must say so (G.4.3). The rule strikes off each instance that is referred to from outside
    /// those that remain, until no more can be.
    pub(super) fn add_dependence_rule(&mut self) -> Option<()> {
        let [dependent, exempt] = self.dependent_and_exempt();
        dependent.first()?;
        let [left, found, each, user] =
            ["remaining", "reached", "each", "referrer"].map(|it| self.variable(it));
        let step = |sign, &id| format!("{left} := {left} {sign} {};", self.naming.of(id));
        let steps =
            dependent.iter().map(|it| step('+', it)).chain(exempt.iter().map(|it| step('-', it)));
        let additions: String = steps.collect();
        let mut entities = [dependent, exempt].concat();
        entities.sort_by_key(|&it| self.naming.of(it));
        let code = format!(
            "LOCAL {left}, {found} : SET OF GENERIC := []; END_LOCAL; {additions}
            REPEAT UNTIL SIZEOF({found}) = 0;
              {found} := QUERY({each} <* {left} |
                SIZEOF(QUERY({user} <* USEDIN({each}, '') | NOT ({user} IN {left}))) > 0);
              {left} := {left} - {found};
            END_REPEAT;"
        );
        let name = "validate_dependently_instantiable_entity_data_types";
        let rule = self.add_global_rule(name, &entities, &format!("SIZEOF({left}) = 0"));
        self.builder.set(rule, ex::CODE, &*tidy::statements(&code));
        self.explain(rule, "What was only referenced exists only where other data leads to it.");
        Some(())
    }

    /// The instances of the first entities cannot stand alone, but for those of the second. Neither
    /// list has an entity whose supertype answers for it.
    fn dependent_and_exempt(&self) -> [Vec<DeclarationId>; 2] {
        let (model, selection) = (self.model, self.selection);
        let subtypes =
            |id| model.backlinks(id).subtypes.iter().copied().filter(|&it| selection.keeps(it));
        let entities =
            || self.naming.declarations.iter().copied().filter(|&it| model.entity(it).is_some());
        let with_subtypes = |tops: Vec<DeclarationId>| {
            let mut all = Declarations::with_capacity(model.count());
            all.extend(breadth_first(tops, subtypes));
            all
        };
        let tops = |all: &Declarations| {
            Vec::from_iter(all.ones().filter(|&id| !model.supertypes(id).iter().any(|&it| all[it])))
        };
        let used = model.used_by(0);
        let mut independent = with_subtypes(entities().filter(|&it| used[it]).collect());
        let dependent = tops(&with_subtypes(
            entities().filter(|&it| !independent[it] && !model.is_abstract(it)).collect(),
        ));
        // Only an entity of the same family can share an instance with one of those.
        let family = breadth_first(dependent.clone(), |id| {
            subtypes(id).chain(model.supertypes(id).iter().copied())
        });
        independent.intersect_with(&family.into_iter().collect());
        [dependent, tops(&independent)]
    }
}
