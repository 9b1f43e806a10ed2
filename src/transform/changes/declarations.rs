//! What became of each declaration.

use rustc_hash::FxHashMap;

use super::{
    change::{Action, Aspect, Change, Entry, Harm, harm_if},
    edition::Edition,
    editions::{Editions, Pair, parts},
};
use crate::express::model::DeclarationId;

/// In the order of a report.
const CATEGORIES: [&str; 6] = ["entity", "type", "rule", "function", "procedure", "constant"];

/// What the context declares or has by USE, each with its name there.
type Used<'m> = FxHashMap<DeclarationId, &'m str>;

impl Edition<'_> {
    fn used(&self) -> Used<'_> {
        // In reverse, so that the first name counts.
        let names = self.names_in(0).into_iter().rev().filter(|it| it.is_used);
        names.map(|it| (it.declaration, self.text(it.name))).collect()
    }

    fn entry(&self, id: DeclarationId, status: Action, mut changes: Vec<Change>) -> Entry {
        let (name, category) = (self.title(id), self.category(id).unwrap_or_default());
        changes.iter_mut().for_each(|change| change.declaration.clone_from(&name));
        Entry { name, category, status, new: (status != Action::Removed).then_some(id), changes }
    }
}

impl Editions<'_> {
    /// One for every declaration, with no changes if it has none; by category, then by name.
    pub fn entries(&self) -> Vec<Entry> {
        let (was, is) = (&self.old, &self.new);
        let (reshaped, used, mut entries) = (self.reshaped(), (was.used(), is.used()), Vec::new());
        let whole = |action, harm| vec![Change::new(Aspect::Declaration, action).harm(harm)];
        for old in was.declarations().filter(|&it| self.successor(it).is_none()) {
            let harm = if was.entity(old).is_some() {
                self.harm_to_name(old)
            } else {
                self.harm_to_selects(old)
            };
            entries.push(was.entry(old, Action::Removed, whole(Action::Removed, harm)));
        }
        for new in is.declarations() {
            let Some(old) = self.predecessor(new) else {
                let harm = harm_if(is.category(new) == Some("rule"), "data may fail the new rule");
                entries.push(is.entry(new, Action::Added, whole(Action::Added, harm)));
                continue;
            };
            let mut changes = self.compare_places((old, new), &used);
            match is.category(new) {
                Some("entity") => self.compare_entities((old, new), &reshaped, &mut changes),
                Some("type") => self.compare_types((old, new), &mut changes),
                _ => changes.extend(self.compare_code((old, new))),
            }
            self.compare_rules((old, new), &mut changes);
            for change in &mut changes {
                change.reaches.get_or_insert_with(|| self.heirs(new));
            }
            let status =
                if was.key(old) == is.key(new) { Action::Changed } else { Action::Renamed };
            entries.push(is.entry(new, status, changes));
        }
        let rank = |entry: &Entry| CATEGORIES.iter().position(|&it| it == entry.category);
        entries.sort_by_cached_key(|entry| (rank(entry), entry.name.to_ascii_lowercase()));
        entries
    }

    /// Its subtypes and the types that are defined on it, as far as both editions have them.
    fn heirs(&self, new: DeclarationId) -> Vec<DeclarationId> {
        let is = &self.new;
        let all = is.walk([new], |it| is.subtypes(it).chain(is.seen(&is.backlinks(it).aliases)));
        all.into_iter().skip(1).filter(|&it| self.predecessor(it).is_some()).collect()
    }

    /// The harm if an old declaration no longer goes by its name.
    fn harm_to_name(&self, old: DeclarationId) -> Harm {
        let was = &self.old;
        let is_listed = |it| !was.backlinks(it).listed_in.is_empty();
        let is_written = match was.entity(old) {
            Some(_) => self.is_in_data(old),
            None => was.is_named_in_data(old) && was.ancestry(old).into_iter().any(is_listed),
        };
        harm_if(is_written, "data may name it")
    }

    /// Its name, its schema, and how the context comes by it.
    fn compare_places(&self, (old, new): Pair, used: &Pair<Used>) -> Vec<Change> {
        let (was, is, mut changes) = (&self.old, &self.new, Vec::new());
        let uses = (used.0.get(&old).copied(), used.1.get(&new).copied());
        let names = (uses.0.unwrap_or(was.called(old)), uses.1.unwrap_or(is.called(new)));
        let is_called_otherwise = !names.0.eq_ignore_ascii_case(names.1);
        let harm = || is_called_otherwise.then(|| self.harm_to_name(old)).flatten();
        let interface = || Change::new(Aspect::Interface, Action::Changed);
        if was.key(old) != is.key(new) {
            let change = Change::new(Aspect::Declaration, Action::Renamed);
            changes.push(change.before(was.title(old)).harm(harm()));
        } else if is_called_otherwise {
            changes.push(interface().before(names.0).after(names.1).harm(harm()));
        } else if was.path(old) != is.path(new) {
            let (before, after) = self.both((old, new), |it, id| it.schema_name(it.schema_of(id)));
            changes
                .push(Change::new(Aspect::Declaration, Action::Moved).before(before).after(after));
        }
        if is.entity(new).is_some() && uses.0.is_some() != uses.1.is_some() {
            let spell = |name: Option<_>| if name.is_some() { "USE" } else { "REFERENCE" };
            let harm = harm_if(uses.0.is_some(), "an instance may no longer stand alone");
            changes.push(interface().before(spell(uses.0)).after(spell(uses.1)).harm(harm));
        }
        changes.into_iter().map(Change::local).collect()
    }

    /// For a function, a procedure, a constant or the body of a global rule.
    fn compare_code(&self, pair: Pair) -> Option<Change> {
        let (lost, gained) =
            self.lost_and_gained(self.both(pair, |it, id| it.constrained_entities(id)));
        let (old_type, new_type) = self.both(pair, |it, id| it.underlying(id));
        let is_same = self.is_same_code(parts(pair))
            && lost.len() + gained.len() == 0
            && old_type.zip(new_type).is_none_or(|it| self.is_same_type(it));
        let change = Change::new(Aspect::Definition, Action::Changed);
        let harm = match (is_same, self.new.category(pair.1) == Some("rule")) {
            (true, true) => Some(self.harm_of_strings(parts(pair))?),
            (true, false) => Some(self.harm_of_strings_to_rules(parts(pair))?),
            (false, true) => harm_if(true, "data may fail the rule as it is now"),
            (false, false) => self.harm_to_rules(pair.1.into()),
        };
        Some(if is_same { change } else { self.respelt(change, parts(pair)) }.harm(harm))
    }
}
