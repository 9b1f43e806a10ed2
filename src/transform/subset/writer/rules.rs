//! The rules that say what the first edition has no other words for.

use rustc_hash::FxHashSet;

use super::Writer;
use crate::{
    express::{syntax::tidy, used_by},
    graph::NodeId,
    transform::subset::{extensions::is_one_of, naming::unused},
};

impl Writer<'_> {
    /// Each rule is a label and its code.
    pub(super) fn add_where_rules(
        &mut self,
        owner: NodeId,
        rules: impl IntoIterator<Item = (String, String)>,
    ) {
        let source = self.source;
        let parts = ["where_rules", "unique_rules", "attributes"].map(|it| source.many(owner, it));
        let names = parts.into_iter().flatten().map(|&it| source.name(it).to_ascii_lowercase());
        let mut taken: FxHashSet<_> = names.collect();
        for (label, code) in rules {
            self.add_where_rule(self.copies[&owner], &unused(&label, &mut taken), &code);
        }
    }

    fn add_where_rule(&mut self, owner: NodeId, label: &str, code: &str) {
        let rule = self.add_new("WhereRule");
        self.builder.set(rule, "name", label);
        self.builder.set(rule, "code", &*tidy::expression(code));
        self.builder.set(rule, "owner", owner);
    }

    fn add_global_rule(&mut self, name: &str, entities: &[NodeId], condition: &str) -> NodeId {
        let rule = self.add_named("GlobalRule", name);
        self.link(rule, "entities", entities);
        self.add_where_rule(rule, "wr1", condition);
        rule
    }

    /// A name for a variable, which hides no declaration.
    fn variable(&mut self, wanted: &str) -> String {
        let name = unused(wanted, &mut self.taken);
        self.taken.remove(&name);
        name
    }

    pub(super) fn add_total_overs(&mut self, entity: NodeId) {
        let (source, naming) = (self.source, self.naming);
        for &constraint in source.many(entity, "subtype_constraints") {
            let mut subtypes = source.many(constraint, "total_over").to_vec();
            if subtypes.is_empty() {
                continue;
            }
            subtypes.retain(|&it| self.selection.keeps(it));
            let (each, all) = (self.variable("each"), naming.of(entity));
            let test = is_one_of(&each, &subtypes, naming);
            let condition = format!("SIZEOF(QUERY({each} <* {all} | NOT ({test}))) = 0");
            let name = format!("total_over_{}", source.name(constraint));
            self.add_global_rule(&name, &[entity], &condition);
        }
    }

    /// An entity that the root neither declares nor has by USE cannot stand alone, and the merged
    /// schema must say so. The rule strikes off each instance that is referred to from outside
    /// those that remain, until no more can be.
    pub(super) fn add_dependence_rule(&mut self) -> Option<()> {
        let (entities, populations) = self.dependent_populations()?;
        let [left, found, each, user] =
            ["remaining", "reached", "each", "referrer"].map(|it| self.variable(it));
        let additions: String =
            populations.iter().map(|it| format!("{left} := {left} + {it};")).collect();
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
        self.builder.set(rule, "code", &*tidy::statements(&code));
        self.explain(rule, "What was only referenced exists only where other data leads to it.");
        Some(())
    }

    /// The entities to name after FOR, and an expression for each set of dependent instances.
    fn dependent_populations(&self) -> Option<(Vec<NodeId>, Vec<String>)> {
        let (source, naming) = (self.source, self.naming);
        let used = used_by(source, source.schemas[0]);
        let independent = Vec::from_iter(used.into_iter().map(|(declaration, _)| declaration));
        let supertypes = source.reachable(&independent, &[source.path("supertypes")?]);
        let independent = FxHashSet::from_iter(independent);
        let above = FxHashSet::from_iter(supertypes);
        let (mut entities, mut populations) = (Vec::new(), Vec::new());
        for &entity in naming.declarations.iter().filter(|&&it| source.is(it, "Entity")) {
            // The subtypes of an abstract one answer for all its instances.
            if independent.contains(&entity) || source.is_abstract(entity) {
                continue;
            }
            let exempt = (source.many(entity, "subtypes").iter().copied())
                .filter(|it| independent.contains(it) || above.contains(it));
            let terms: Vec<_> = [entity].into_iter().chain(exempt).collect();
            let text = Vec::from_iter(terms.iter().map(|&it| naming.of(it))).join(" - ");
            populations.push(if terms.len() > 1 { format!("({text})") } else { text });
            entities.extend(terms);
        }
        entities.sort_by_key(|&it| naming.of(it));
        entities.dedup();
        (!entities.is_empty()).then_some((entities, populations))
    }
}
