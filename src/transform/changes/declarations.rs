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

/// What the context can name: its name there, and whether it is declared there or has come by USE.
type Named<'m> = FxHashMap<DeclarationId, (&'m str, bool)>;

impl Edition<'_> {
    fn named(&self) -> Named<'_> {
        // The last one counts: the first that comes by USE, or else the first of all.
        let mut names = self.names_in(0);
        names.sort_by_key(|it| !it.is_used);
        names.iter().rev().map(|it| (it.declaration, (self.text(it.name), it.is_used))).collect()
    }

    fn entry(&self, id: DeclarationId, status: Action, mut changes: Vec<Change>) -> Entry {
        let (name, category) = (self.title(id), self.category(id).unwrap_or_default());
        let mut counts = FxHashMap::<_, usize>::default();
        for change in &mut changes {
            let aspect =
                Some(change.aspect.name()).filter(|_| change.aspect != Aspect::Declaration);
            let words = [aspect, change.name.as_deref(), Some(change.action.name())];
            let key = format!("{name}: {}", Vec::from_iter(words.into_iter().flatten()).join(" "));
            // Rules without labels are alike. Only those that can be accepted are counted.
            let count = counts.entry((key.to_ascii_lowercase(), change.is_breaking())).or_default();
            *count += 1;
            change.key = if *count > 1 { format!("{key} ({count})") } else { key };
            change.declaration.clone_from(&name);
        }
        Entry { name, category, status, new: (status != Action::Removed).then_some(id), changes }
    }
}

impl Editions<'_> {
    /// One for every declaration, with no changes if it has none; by category, then by name.
    pub fn entries(&self) -> Vec<Entry> {
        let (was, is) = (&self.old, &self.new);
        let (reshaped, named, mut entries) =
            (self.reshaped(), (was.named(), is.named()), Vec::new());
        let whole = |action, harm| vec![Change::new(Aspect::Declaration, action).harm(harm)];
        for old in was.declarations().filter(|&it| self.successor(it).is_none()) {
            let harm = if was.entity(old).is_some() {
                self.harm_to_name(old)
            } else {
                self.harm_to_selects(old).or_else(|| self.harm_of_lost_select(old))
            };
            entries.push(was.entry(old, Action::Removed, whole(Action::Removed, harm)));
        }
        for new in is.declarations() {
            let Some(old) = self.predecessor(new) else {
                let harm = match is.category(new) {
                    Some("rule") => self.harm_of_global_rule(new),
                    _ if is.select_under(new).is_some() => self.harm_of_membership(new, new),
                    _ => None,
                };
                entries.push(is.entry(new, Action::Added, whole(Action::Added, harm)));
                continue;
            };
            let mut changes = self.compare_places((old, new), &named);
            match is.category(new) {
                Some("entity") => self.compare_entities((old, new), &reshaped, &mut changes),
                Some("type") => {}
                _ => changes.extend(self.compare_code((old, new))),
            }
            let mut of_rules = Vec::new();
            self.compare_rules((old, new), &mut of_rules);
            if is.category(new) == Some("type") {
                self.compare_types((old, new), &of_rules, &mut changes);
            }
            changes.extend(of_rules);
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
        harm_if(is_written, "existing files may use the old name")
    }

    /// Its name, its schema, and how the context comes by it.
    fn compare_places(&self, (old, new): Pair, named: &Pair<Named>) -> Vec<Change> {
        let (was, is, mut changes) = (&self.old, &self.new, Vec::new());
        let had = named.0.get(&old).copied().unwrap_or((was.called(old), false));
        let has = named.1.get(&new).copied().unwrap_or((is.called(new), false));
        let (names, is_used) = ((had.0, has.0), (had.1, has.1));
        let is_called_otherwise = !names.0.eq_ignore_ascii_case(names.1);
        let harm = || {
            is_called_otherwise.then_some(())?;
            let spelt = [names.0, names.1].into_iter().filter(|_| is.body(new).is_named_type());
            self.harm_to_name(old)
                .or_else(|| spelt.clone().find_map(|it| self.harm_to_type_spellers(it)))
        };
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
        // Its subtypes depend on others as it does, and a long form says so in a rule.
        let inherits_it = |&it: &DeclarationId| {
            self.predecessor(it).is_some_and(|old| self.becomes_dependent((old, it)))
        };
        let is_lost = self.becomes_dependent((old, new));
        let is_first =
            is_lost && !self.moved().contains(&old) && !is.supertypes(new).iter().any(inherits_it);
        if is.entity(new).is_some() && (is_used.0 != is_used.1 || is_first) {
            let (before, after) =
                if is_used.1 && !is_lost { ("REFERENCE", "USE") } else { ("USE", "REFERENCE") };
            let harm = is_lost.then(|| self.harm_of_dependence(old)).flatten();
            changes.push(interface().before(before).after(after).harm(harm));
        }
        changes.into_iter().map(Change::local).collect()
    }

    /// For one that is new, or has another body.
    fn harm_of_global_rule(&self, new: DeclarationId) -> Harm {
        // The entities that it makes dependent tell of that.
        if self.new.schemas.len() == 1 && self.new.dependence_rule(new).is_some() {
            return None;
        }
        self.new.where_rules(new).find_map(|it| self.harm_of_rule(it))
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
            (true, true) => Some(self.harm_of_names(parts(pair))?),
            (true, false) => Some(self.harm_of_names_to_rules(parts(pair))?),
            (false, true) => self.harm_of_global_rule(pair.1),
            (false, false) => self.harm_to_rules(pair.1.into()),
        };
        Some(if is_same { change } else { self.respelt(change, parts(pair)) }.harm(harm))
    }
}
