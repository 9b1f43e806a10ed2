//! The changes in WHERE and UNIQUE rules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    change::{Action, Aspect, Change, Harm, harm_if, undecided},
    edition::Edition,
    editions::{Editions, Pair},
    words::Word,
};
use crate::express::model::{AttributeId, DeclarationId, Part, Source};

/// Old rules, by what they say.
type Known = FxHashMap<Vec<Word>, Part>;

fn aspect_of(part: Part) -> Option<Aspect> {
    match part {
        Part::UniqueRule(..) => Some(Aspect::UniqueRule),
        Part::WhereRule(..) => Some(Aspect::WhereRule),
        _ => None,
    }
}

impl Edition<'_> {
    fn rules_of(&self, owner: DeclarationId) -> impl Iterator<Item = Part> {
        self.parts(owner).filter(|&it| aspect_of(it).is_some())
    }

    /// What a rule says. The attributes of a UNIQUE rule have no order.
    fn meaning(&self, rule: Part) -> Vec<Word> {
        let mut names =
            Vec::from_iter(self.unique_attributes(rule).map(|it| self.key_in(rule, it)));
        names.sort();
        let names = names.into_iter().map(|name| Word::Name(name.into()));
        self.wording(rule).words.into_iter().chain(names).collect()
    }

    /// The name of an attribute of a UNIQUE rule, with that of its owner if it takes both.
    fn key_in(&self, rule: Part, attribute: AttributeId) -> String {
        let first = self.original(attribute);
        match self.is_ambiguous(rule.owner(), attribute) {
            true => self.name_in(first.entity, first.into()).to_ascii_lowercase(),
            false => self.key(attribute),
        }
    }
}

impl Editions<'_> {
    /// The first of the `new` owners with a rule that none of the `old` had, and that is no mere test.
    pub fn with_new_rule(
        &self,
        old: &[DeclarationId],
        new: &[DeclarationId],
    ) -> Option<DeclarationId> {
        let mut rules = new
            .iter()
            .flat_map(|&it| self.new.rules_of(it))
            .filter(|&it| !self.new.is_test(it))
            .peekable();
        rules.peek()?;
        let known = self.meanings(old);
        rules.find(|&it| !self.new.spend(20) || !self.is_among(&known, it)).map(Part::owner)
    }

    pub fn harm_of_new_rule(&self, old: &[DeclarationId], new: &[DeclarationId]) -> Harm {
        let ruled = self.new.called(self.with_new_rule(old, new)?);
        Some(format!("existing data may fail a rule of {ruled}"))
    }

    /// For a rule that is new, or says something else.
    pub fn harm_of_rule(&self, rule: Part) -> Harm {
        let (is, owner) = (&self.new, rule.owner());
        match (is.rule_for_each(rule), is.is_test(rule)) {
            (Some((entity, _)), _) if self.lasting_family(entity).is_empty() => None,
            (Some((entity, _)), true) => self.harm_of_requirements(entity, Source::Rule(rule)),
            (None, true) if is.entity(owner).is_some() => {
                self.harm_of_requirements(owner, Source::Rule(rule))
            }
            (None, true) => self.losses().of(owner).first().map(|it| it.reason.clone()),
            _ if self.predecessor(owner).is_some_and(|it| self.old.only_extends(it)) => None,
            _ if is.select_under(owner).is_some()
                && is.choices(owner, is.interfaced()).is_empty() =>
            {
                None
            }
            _ => undecided("existing data meets the rule"),
        }
    }

    fn meanings(&self, old_owners: &[DeclarationId]) -> Known {
        let rules = old_owners.iter().flat_map(|&owner| self.old.rules_of(owner));
        rules.take_while(|_| self.old.spend(20)).map(|it| (self.old.meaning(it), it)).collect()
    }

    fn is_among(&self, known: &Known, new: Part) -> bool {
        let old = known.get(&self.new.meaning(new));
        old.is_some_and(|&old| self.harm_of_same_words((old, new)).is_none())
    }

    fn harm_of_same_words(&self, rules: Pair<Part>) -> Harm {
        match rules.1 {
            Part::UniqueRule(..) => {
                harm_if(!self.is_implied(rules), "a name in it now means another attribute")
            }
            _ => self.harm_of_names(rules),
        }
    }

    /// A UNIQUE rule over more attributes is a weaker one.
    fn is_implied(&self, (old, new): Pair<Part>) -> bool {
        let (was, is) = (&self.old, &self.new);
        let originals = FxHashSet::from_iter(is.unique_attributes(new).map(|it| is.original(it)));
        let keys = FxHashSet::from_iter(is.unique_attributes(new).map(|it| is.key_in(new, it)));
        !keys.is_empty()
            && was.unique_attributes(old).all(|attribute| {
                let successor = self.attributes.successor(was.original(attribute));
                match successor {
                    Some(it) => originals.contains(&is.original(it)),
                    None => keys.contains(&was.key_in(old, attribute)),
                }
            })
    }

    fn is_same_rule(&self, rules: Pair<Part>) -> bool {
        match self.both(rules, |edition, it| edition.unique_attributes(it).count()) {
            (0, _) => self.is_same_code(rules),
            (old, new) => old == new && self.is_implied(rules),
        }
    }

    pub fn compare_rules(&self, owners: Pair, changes: &mut Vec<Change>) {
        for aspect in [Aspect::UniqueRule, Aspect::WhereRule] {
            let mut left = self.both(owners, |edition, id| {
                Vec::from_iter(edition.parts(id).filter(|&it| aspect_of(it) == Some(aspect)))
            });
            let kept = self.take_by(&mut left, |it, rule| Some((it.key(rule), it.meaning(rule))));
            let relabelled = self.take_by(&mut left, |it, rule| Some(it.meaning(rule)));
            let edited = self.take_by(&mut left, |it, rule| Some(it.key(rule)));
            let change = |action, rule| Change::new(aspect, action).named(self.new.label(rule));
            let (respelt, edited): (Vec<_>, Vec<_>) =
                edited.into_iter().partition(|&pair| self.is_same_rule(pair));
            for &(old, new) in kept.iter().chain(&relabelled).chain(&respelt) {
                let harm = self.harm_of_same_words((old, new));
                changes.extend(harm.map(|harm| change(Action::Changed, new).harm(Some(harm))));
            }
            for (old, new) in relabelled {
                let label = self.old.label(old).unwrap_or("no label");
                changes.push(change(Action::Renamed, new).before(label).local());
            }
            for pair in edited {
                let harm = self.harm_of_rule(pair.1).filter(|_| !self.is_implied(pair));
                changes.push(self.respelt(change(Action::Changed, pair.1), pair).harm(harm));
            }
            for old in left.0 {
                let change = Change::new(aspect, Action::Removed).named(self.old.label(old));
                changes.push(change.before(self.old.spell(old)));
            }
            let inherited =
                std::cell::LazyCell::new(|| self.meanings(&self.old.ancestry(owners.0)));
            for new in left.1 {
                let harm = self.harm_of_rule(new).filter(|_| !self.is_among(&inherited, new));
                changes.push(change(Action::Added, new).after(self.new.spell(new)).harm(harm));
            }
        }
    }
}
