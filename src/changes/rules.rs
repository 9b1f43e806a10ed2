//! WHERE and UNIQUE rules, and what they depend on.

use std::collections::{VecDeque, hash_map::Entry};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    change::{Change, Harm, harm_if},
    code::Word,
    edition::Edition,
    pairing::{Editions, Pair},
};
use crate::graph::NodeId;

const RULES: [(&str, &str); 2] = [("unique_rules", "unique rule"), ("where_rules", "where rule")];

impl Edition<'_> {
    fn rules_of(&self, owner: NodeId) -> impl Iterator<Item = NodeId> {
        RULES.iter().flat_map(move |(field, _)| self.many(owner, field)).copied()
    }

    /// What a rule says. The attributes of a UNIQUE rule have no order.
    fn meaning(&self, rule: NodeId) -> (&'static str, Vec<Word>) {
        let mut words = self.code_of(rule, "code");
        let mut names: Vec<_> = self.unique_attributes(rule).map(|it| self.key(it)).collect();
        names.sort();
        words.extend(names.into_iter().map(|name| Word::Name(name.into())));
        (self.kind_name(rule), words)
    }

    fn unique_attributes(&self, rule: NodeId) -> impl Iterator<Item = NodeId> {
        self.many(rule, "members").iter().map(|&member| self.the(member, "attribute"))
    }

    /// For all that a rule or a computed bound needs at any remove, the nearest such.
    fn dependants(&self) -> FxHashMap<NodeId, NodeId> {
        let is_computed = |&it: &NodeId| {
            self.flag(it, "computed")
                || (self.text(it, "width").is_some() && self.width(it).is_none())
        };
        let bounded = self.all("UnnamedType").filter(is_computed).map(|it| self.the(it, "user"));
        let rules = ["WhereRule", "GlobalRule", "UniqueRule"].iter().flat_map(|it| self.all(it));
        let is_seen = |&node: &NodeId| {
            self.containers(node).all(|it| self.category(it).is_none() || self.flag(it, "visible"))
        };
        let mut pending: VecDeque<_> =
            rules.chain(bounded).filter(is_seen).map(|it| (it, it)).collect();
        let mut dependants = FxHashMap::default();
        while let Some((node, root)) = pending.pop_front() {
            let mentioned =
                self.many(node, "mentions").iter().flat_map(|&it| self.many(it, "targets"));
            for target in mentioned.copied().chain(self.unique_attributes(node)) {
                // An instance may be of a subtype that derives the attribute in its own way.
                let original = self.original(target);
                if let Entry::Vacant(entry) = dependants.entry(original) {
                    entry.insert(root);
                    let mut definitions = self.closure(&[original], &["redeclarations"]);
                    definitions.retain(|&it| {
                        matches!(self.kind_name(it), "Algorithm" | "Constant" | "DerivedAttribute")
                    });
                    pending.extend(definitions.into_iter().map(|definition| (definition, root)));
                }
            }
        }
        dependants
    }
}

impl Editions<'_> {
    /// The harm of a change in what a function, a constant or an attribute evaluates to.
    pub fn harm_to_rules(&self, new: NodeId) -> Harm {
        let dependants = self.dependants.get_or_init(|| self.new.dependants());
        let &root = dependants.get(&self.new.original(new))?;
        let path = self.new.names(root).split_off(1).join(".");
        let what =
            if self.new.kind_name(root).ends_with("Rule") { "the rule" } else { "a bound of" };
        Some(format!("{what} {path} depends on it"))
    }

    /// The first of `new_owners` with a rule that none of `old_owners` had.
    pub fn with_new_rule(&self, old_owners: &[NodeId], new_owners: &[NodeId]) -> Option<NodeId> {
        let mut ruled =
            new_owners.iter().filter(|&&it| self.new.rules_of(it).next().is_some()).peekable();
        ruled.peek()?;
        let known = self.meanings(old_owners);
        let is_new = |rule| self.new.spend(20) && !known.contains(&self.new.meaning(rule));
        ruled.copied().find(|&owner| self.new.rules_of(owner).any(is_new))
    }

    fn meanings(&self, old_owners: &[NodeId]) -> FxHashSet<(&'static str, Vec<Word>)> {
        let rules = old_owners.iter().flat_map(|&owner| self.old.rules_of(owner));
        rules.take_while(|_| self.old.spend(20)).map(|rule| self.old.meaning(rule)).collect()
    }

    /// A UNIQUE rule over more attributes is a weaker one.
    fn is_implied(&self, (old, new): Pair) -> bool {
        let now: FxHashSet<_> =
            self.new.unique_attributes(new).map(|it| self.new.key(it)).collect();
        !now.is_empty()
            && self.old.unique_attributes(old).all(|attribute| {
                let successor = self.successor(attribute).map(|it| self.new.key(it));
                now.contains(&successor.unwrap_or_else(|| self.old.key(attribute)))
            })
    }

    fn is_same_rule(&self, pair: Pair) -> bool {
        let sizes =
            [self.old.many(pair.0, "members"), self.new.many(pair.1, "members")].map(<[_]>::len);
        match sizes {
            [0, _] => self.is_same_code(pair, "code"),
            [old, new] => old == new && self.is_implied(pair),
        }
    }

    pub fn compare_rules(&self, owners: Pair, changes: &mut Vec<Change>) {
        for (field, aspect) in RULES {
            let mut old = self.old.many(owners.0, field).to_vec();
            let mut new = self.new.many(owners.1, field).to_vec();
            self.take_by((&mut old, &mut new), |it, rule| Some((it.key(rule), it.meaning(rule))));
            let relabelled = self.take_by((&mut old, &mut new), |it, rule| Some(it.meaning(rule)));
            let edited = self.take_by((&mut old, &mut new), |it, rule| Some(it.key(rule)));
            let change =
                |action, rule| Change::new(aspect, action).named(self.new.text(rule, "name"));
            for (was, is) in relabelled {
                let label = self.old.text(was, "name").unwrap_or("no label");
                changes.push(change("renamed", is).before(label).local());
            }
            for (was, is) in edited.into_iter().filter(|&pair| !self.is_same_rule(pair)) {
                let harm =
                    harm_if(!self.is_implied((was, is)), "data may fail the rule as it is now");
                let change = change("changed", is).harm(harm);
                changes
                    .push(change.before(self.old.spell_rule(was)).after(self.new.spell_rule(is)));
            }
            for was in old {
                let change = Change::new(aspect, "removed").named(self.old.text(was, "name"));
                changes.push(change.before(self.old.spell_rule(was)));
            }
            if new.is_empty() {
                continue;
            }
            let inherited =
                self.meanings(&self.old.closure(&[owners.0], &["supertypes", "underlying"]));
            for is in new {
                let harm = harm_if(
                    !inherited.contains(&self.new.meaning(is)),
                    "data may fail the new rule",
                );
                changes.push(change("added", is).after(self.new.spell_rule(is)).harm(harm));
            }
        }
    }
}
