//! What became of each declaration.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    change::{Change, Entry, Harm, harm_if},
    edition::{CATEGORIES, Edition},
    pairing::{Editions, Pair},
};
use crate::graph::NodeId;

/// The entities that may stand alone in the context's data, each with its name after AS.
type Used<'g> = FxHashMap<NodeId, Option<&'g str>>;

impl<'g> Edition<'g> {
    fn used(&self) -> Used<'_> {
        let all = self.context().into_iter().flat_map(|_| self.source.model.names_in(0));
        let (model, nodes) = (&self.source.model, &self.source.plain.nodes);
        let named = all
            .filter(|it| it.is_used)
            .map(|it| (nodes.declarations[it.declaration], Some(model.text(it.name))));
        // In reverse, so that the first name counts.
        named.rev().collect()
    }

    fn entry(&self, node: NodeId, status: &'static str, changes: Vec<Change>) -> Entry {
        let category = CATEGORIES.into_iter().find(|&it| Some(it) == self.category(node));
        let new = (status != "removed").then_some(node);
        Entry {
            name: self.title(node),
            category: category.unwrap_or_default(),
            status,
            new,
            changes,
        }
    }

    fn spell_code(&self, node: NodeId) -> String {
        if self.kind_name(node) == "Constant" {
            return self.spell_typed(node);
        }
        let code = self.text(node, "code").unwrap_or_default().trim_end();
        match self.many(node, "entities") {
            [] => code.trim_start().to_owned(),
            entities => {
                format!("FOR ({});\n{code}", self.spell_names(entities)).trim_end().to_owned()
            }
        }
    }
}

impl Editions<'_> {
    /// One for every declaration, with no changes if it has none.
    pub fn entries(&self) -> Vec<Entry> {
        let (reshaped, used) = (self.reshaped(), [self.old.used(), self.new.used()]);
        let mut entries = Vec::new();
        for old in self.old.declarations().filter(|&it| self.successor(it).is_none()) {
            let harm = match self.old.kind_name(old) {
                "Entity" => self.harm_to_name(old),
                _ => self.harm_to_selects(old),
            };
            entries.push(self.old.entry(
                old,
                "removed",
                vec![Change::new("declaration", "removed").harm(harm)],
            ));
        }
        for new in self.new.declarations() {
            let Some(old) = self.predecessor(new) else {
                let harm =
                    harm_if(self.new.kind_name(new) == "GlobalRule", "data may fail the new rule");
                let change = Change::new("declaration", "added").harm(harm);
                entries.push(self.new.entry(new, "added", vec![change]));
                continue;
            };
            let mut changes = self.compare_places((old, new), &used);
            match self.new.category(new) {
                Some("entity") => self.compare_entities((old, new), &reshaped, &mut changes),
                Some("type") => self.compare_types((old, new), &mut changes),
                _ => changes.extend(self.compare_code((old, new))),
            }
            self.compare_rules((old, new), &mut changes);
            self.fill_reaches(new, &mut changes);
            let is_renamed = self.old.key(old) != self.new.key(new);
            entries.push(self.new.entry(
                new,
                if is_renamed { "renamed" } else { "changed" },
                changes,
            ));
        }
        entries
    }

    fn fill_reaches(&self, new: NodeId, changes: &mut [Change]) {
        for change in changes.iter_mut().filter(|change| change.reaches.is_none()) {
            let heirs = self.new.closure(&[new], &["subtypes", "underlies"]).into_iter().skip(1);
            change.reaches = Some(heirs.filter(|&it| self.predecessor(it).is_some()).collect());
        }
    }

    /// The harm if an old declaration no longer goes by its name.
    fn harm_to_name(&self, old: NodeId) -> Harm {
        let is_written = match self.old.kind_name(old) {
            "Entity" => !self.old.is_abstract(old) || self.is_combinable(old),
            // A value in a select is written with the name of its type.
            "Alias" | "Enumeration" => {
                let wider = self.old.closure(&[old], &["underlying"]);
                !matches!(self.old.kind_name(self.old.fundamental(old)), "Select" | "Entity")
                    && wider.iter().any(|&it| self.old.one(it, "member_of").is_some())
            }
            _ => false,
        };
        harm_if(is_written, "data may name it")
    }

    /// Its name, its schema, and how the context comes by it.
    fn compare_places(&self, (old, new): Pair, used: &[Used; 2]) -> Vec<Change> {
        let (was, is, mut changes) = (&self.old, &self.new, Vec::new());
        let uses = (used[0].get(&old), used[1].get(&new));
        let old_name = uses.0.copied().flatten().unwrap_or(was.called(old));
        let new_name = uses.1.copied().flatten().unwrap_or(is.called(new));
        let is_called_otherwise = !old_name.eq_ignore_ascii_case(new_name);
        let harm = || is_called_otherwise.then(|| self.harm_to_name(old)).flatten();
        if was.key(old) != is.key(new) {
            changes.push(Change::new("declaration", "renamed").before(was.title(old)).harm(harm()));
        } else if is_called_otherwise {
            changes.push(
                Change::new("interface", "changed").before(old_name).after(new_name).harm(harm()),
            );
        } else if was.id(old) != is.id(new) {
            let change =
                Change::new("declaration", "moved").before(was.called(was.the(old, "schema")));
            changes.push(change.after(is.called(is.the(new, "schema"))));
        }
        if is.kind_name(new) == "Entity" && uses.0.is_some() != uses.1.is_some() {
            let spell = |is_used| if is_used { "USE" } else { "REFERENCE" };
            let harm = harm_if(uses.0.is_some(), "an instance may no longer stand alone");
            let change = Change::new("interface", "changed").before(spell(uses.0.is_some()));
            changes.push(change.after(spell(uses.1.is_some())).harm(harm));
        }
        changes.into_iter().map(Change::local).collect()
    }

    /// For a function, a procedure, a constant or the body of a global rule.
    fn compare_code(&self, (old, new): Pair) -> Option<Change> {
        let (was, is) = (&self.old, &self.new);
        let had = was.many(old, "entities").iter().map(|&it| self.successor(it));
        let has = is.many(new, "entities").iter().copied().map(Some);
        let is_same = self.is_same_code((old, new), "code")
            && FxHashSet::from_iter(had) == has.collect()
            && was
                .one(old, "domain")
                .zip(is.one(new, "domain"))
                .is_none_or(|it| self.is_same_type(it));
        let (change, is_rule) =
            (Change::new("definition", "changed"), is.kind_name(new) == "GlobalRule");
        if is_same {
            let harm = match is_rule {
                true => self.harm_of_strings((old, new)),
                false => self.harm_of_strings_to_rules((old, new)),
            };
            return harm.is_some().then(|| change.harm(harm));
        }
        let harm = harm_if(is_rule, "data may fail the rule as it is now");
        let change = change.harm(harm.or_else(|| self.harm_to_rules(new)));
        Some(change.before(was.spell_code(old)).after(is.spell_code(new)))
    }
}
