//! WHERE and UNIQUE rules, and what they depend on.

use std::collections::{VecDeque, hash_map::Entry};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    change::{Change, Harm, harm_if},
    code::Word,
    edition::{Edition, Nodes},
    pairing::{Editions, Pair},
};
use crate::graph::NodeId;

const RULES: [(&str, &str); 2] = [("unique_rules", "unique rule"), ("where_rules", "where rule")];

/// The kind of a rule, and its words.
type Meaning = (&'static str, Vec<Word>);

impl Edition<'_> {
    fn rules_of(&self, owner: NodeId) -> impl Iterator<Item = NodeId> {
        RULES.iter().flat_map(move |(field, _)| self.many(owner, field)).copied()
    }

    /// What a rule says. The attributes of a UNIQUE rule have no order.
    fn meaning(&self, rule: NodeId) -> Meaning {
        let mut words = self.code_of(rule, "code");
        let mut names: Vec<_> =
            self.unique_attributes(rule).map(|it| self.key_in(rule, it)).collect();
        names.sort();
        words.extend(names.into_iter().map(|name| Word::Name(name.into())));
        (self.kind_name(rule), words)
    }

    /// The name of an attribute of a UNIQUE rule, with that of its owner if it takes both.
    fn key_in(&self, rule: NodeId, attribute: NodeId) -> String {
        match self.is_ambiguous(self.the(rule, "entity"), attribute) {
            true => self.full_key(attribute),
            false => self.key(attribute),
        }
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
        let mut pending: VecDeque<_> =
            rules.chain(bounded).filter(|&it| self.is_seen(it)).map(|it| (it, it)).collect();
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

    /// The same for code that stays as it was, if its strings no longer mean what they did.
    pub fn harm_of_strings_to_rules(&self, pair: Pair) -> Harm {
        Some(format!("{}, and {}", self.harm_of_strings(pair)?, self.harm_to_rules(pair.1)?))
    }

    /// A global rule that ranges over the instances of an entity.
    pub fn global_rule_for(&self, new: NodeId) -> Option<NodeId> {
        let is = &self.new;
        let by_entity = self.global_rules.get_or_init(|| {
            let rules = is.all("GlobalRule").filter(|&it| is.flag(it, "visible"));
            rules
                .flat_map(|rule| is.many(rule, "entities").iter().map(move |&it| (it, rule)))
                .collect()
        });
        by_entity.get(&new).copied()
    }

    /// The first of `new_owners` with a rule that none of `old_owners` had.
    pub fn with_new_rule(&self, old_owners: &[NodeId], new_owners: &[NodeId]) -> Option<NodeId> {
        let mut ruled =
            new_owners.iter().filter(|&&it| self.new.rules_of(it).next().is_some()).peekable();
        ruled.peek()?;
        let known = self.meanings(old_owners);
        let is_new = |rule| self.new.spend(20) && !self.is_among(&known, rule);
        ruled.copied().find(|&owner| self.new.rules_of(owner).any(is_new))
    }

    fn meanings(&self, old_owners: &[NodeId]) -> FxHashMap<Meaning, NodeId> {
        let rules = old_owners.iter().flat_map(|&owner| self.old.rules_of(owner));
        rules
            .take_while(|_| self.old.spend(20))
            .map(|rule| (self.old.meaning(rule), rule))
            .collect()
    }

    fn is_among(&self, known: &FxHashMap<Meaning, NodeId>, new: NodeId) -> bool {
        let old = known.get(&self.new.meaning(new));
        old.is_some_and(|&old| self.harm_of_strings((old, new)).is_none())
    }

    /// A UNIQUE rule over more attributes is a weaker one.
    fn is_implied(&self, (old, new): Pair) -> bool {
        let (was, is) = (&self.old, &self.new);
        let originals: Nodes = is.unique_attributes(new).map(|it| is.original(it)).collect();
        let keys: FxHashSet<_> = is.unique_attributes(new).map(|it| is.key_in(new, it)).collect();
        !keys.is_empty()
            && was.unique_attributes(old).all(|attribute| {
                let successor = self.successor(was.original(attribute));
                successor.is_some_and(|it| originals.contains(&is.original(it)))
                    || keys.contains(&was.key_in(old, attribute))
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
            let kept = self
                .take_by((&mut old, &mut new), |it, rule| Some((it.key(rule), it.meaning(rule))));
            let relabelled = self.take_by((&mut old, &mut new), |it, rule| Some(it.meaning(rule)));
            let edited = self.take_by((&mut old, &mut new), |it, rule| Some(it.key(rule)));
            let change =
                |action, rule| Change::new(aspect, action).named(self.new.text(rule, "name"));
            let (respelt, edited): (Vec<_>, Vec<_>) =
                edited.into_iter().partition(|&pair| self.is_same_rule(pair));
            for &(was, is) in kept.iter().chain(&relabelled).chain(&respelt) {
                let harm = self.harm_of_strings((was, is));
                changes.extend(harm.map(|harm| change("changed", is).harm(Some(harm))));
            }
            for (was, is) in relabelled {
                let label = self.old.text(was, "name").unwrap_or("no label");
                changes.push(change("renamed", is).before(label).local());
            }
            for (was, is) in edited {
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
                let harm = harm_if(!self.is_among(&inherited, is), "data may fail the new rule");
                changes.push(change("added", is).after(self.new.spell_rule(is)).harm(harm));
            }
        }
    }
}
