//! The values that a named type admits in the context, with the rules that each of them meets.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{DeclarationId, ItemId, Model, Part, breadth_first};

/// Nested selects with rules can have exponentially many ways to one value.
const MOST_WAYS_TO_A_TYPE: usize = 16;

/// One way from a type, through aliases, extensions and nested selects, to what is no select.
pub(crate) struct Way {
    pub choice: DeclarationId,
    /// The types on the way that were asked for, sorted.
    pub through: Vec<DeclarationId>,
    /// How far it is. The list of a relative is further than a select's own.
    pub length: usize,
}

impl Model {
    /// A type and those whose rules hold for it: what it is defined on, or BASED_ON (annex G.5.3).
    pub fn foundations(&self, id: DeclarationId) -> Vec<DeclarationId> {
        breadth_first([id], |it| self.renamed_type(it).or_else(|| self.based_on(it)))
    }

    /// Whether it is an extension that only adds to its base: nothing in the context is of it.
    pub fn only_extends(&self, id: DeclarationId) -> bool {
        let is_asked_for = |it| {
            let links = self.backlinks(it);
            let mut users =
                links.typed.iter().map(|it| it.owner()).chain(links.listed_in.iter().copied());
            users.any(|it| self.interfaced()[it])
        };
        let all = || breadth_first([id], |it| self.backlinks(it).extensions.iter().copied());
        self.based_on(id).is_some() && !all().into_iter().any(is_asked_for)
    }

    pub fn where_rules(&self, id: DeclarationId) -> impl Iterator<Item = Part> + use<> {
        (0..self.declaration(id).where_rules.len()).map(move |at| Part::WhereRule(id, at))
    }

    /// From an entity, a select or a name for one. None if there are too many. Adds the length of
    /// the search to `steps`.
    pub fn ways(
        &self,
        id: DeclarationId,
        is_asked_for: impl Fn(DeclarationId) -> bool,
        steps: &mut usize,
    ) -> Option<Vec<Way>> {
        let mut pending = VecDeque::from([Way { choice: id, through: Vec::new(), length: 0 }]);
        let (mut seen, mut types, mut all) = (FxHashSet::default(), FxHashSet::default(), vec![]);
        while let Some(Way { choice, mut through, length }) = pending.pop_front() {
            let end = self.fundamental(choice);
            // Any other type is written with its own name, and its rules go with that.
            let is_looked_through = self.is_select(end) || self.entity(end).is_some();
            if is_looked_through && self.entity(choice).is_none() {
                let foundations = self.foundations(choice);
                *steps += foundations.len();
                through.extend(foundations.into_iter().filter(|&it| is_asked_for(it)));
                through.retain(|&it| self.entity(it).is_none());
                through.sort_unstable();
                through.dedup();
            }
            let choice = if is_looked_through { end } else { choice };
            *steps += 1 + through.len();
            types.insert(choice);
            if !seen.insert((choice, through.clone())) {
                continue;
            }
            (seen.len() <= 1000 + MOST_WAYS_TO_A_TYPE * types.len()).then_some(())?;
            if !self.is_select(choice) {
                all.push(Way { choice, through, length });
                continue;
            }
            for list in self.relatives(choice, self.interfaced()) {
                let length = length + 2 + usize::from(list != choice);
                let members =
                    self.own_members(list).into_iter().filter(|&it| self.interfaced()[it]);
                pending.extend(members.map(|choice| Way {
                    choice,
                    through: through.clone(),
                    length,
                }));
                *steps += 1;
            }
        }
        Some(all)
    }

    /// The items of an enumeration, or of a name for one, that no rule plainly excludes.
    pub fn admitted_items(&self, id: DeclarationId) -> Vec<ItemId> {
        let rules = self.foundations(id).into_iter().flat_map(|it| self.where_rules(it));
        let tests = Vec::from_iter(rules.filter_map(|it| self.item_test(it)));
        let mut items = self.items(self.fundamental(id), self.interfaced());
        items.retain(|&item| {
            tests.iter().all(|test| test.holds(|it| it == self.item(item).symbol.index()))
        });
        items
    }
}
