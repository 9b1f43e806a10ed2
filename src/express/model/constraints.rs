//! How far the rules and the bounds that the context sees reach into the rest of a schema.

use std::collections::{VecDeque, hash_map::Entry};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Domain, Model, Part, breadth_first};
use crate::express::syntax::ast::Body;

impl Model {
    fn interfaced_parts(&self) -> impl Iterator<Item = Part> {
        self.interfaced().ones().flat_map(|id| [id.into()].into_iter().chain(self.parts(id)))
    }

    /// For each declaration and each original attribute that a rule or a computed bound names at
    /// any remove, the nearest such. A bound is known by what it is written in.
    pub fn dependants(&self) -> FxHashMap<Part, Part> {
        let rank = |&part: &Part| match (part, self.body(part.owner())) {
            (Part::WhereRule(..), _) => Some(0),
            (Part::Declaration(_), Body::GlobalRule { .. }) => Some(1),
            (Part::UniqueRule(..), _) => Some(2),
            _ => self.domain_of(part)?.levels().any(Domain::is_computed).then_some(3),
        };
        let mut roots = Vec::from_iter(self.interfaced_parts().filter(|it| rank(it).is_some()));
        roots.sort_by_cached_key(rank);
        let mut pending = VecDeque::from_iter(roots.into_iter().map(|it| (it, it)));
        let mut dependants = FxHashMap::default();
        while let Some((part, root)) = pending.pop_front() {
            for named in self.named_by(part).map(|it| self.original_part(it)) {
                let Entry::Vacant(entry) = dependants.entry(named) else { continue };
                entry.insert(root);
                // An instance may be of a subtype that derives the attribute in its own way.
                let mut definitions = breadth_first([named], |it| self.redeclaring(it));
                definitions.retain(|&it| self.has_value(it));
                pending.extend(definitions.into_iter().map(|it| (it, root)));
            }
        }
        dependants
    }

    /// The attributes of UNIQUE rules, and the types in a value that may not repeat.
    pub fn kept_distinct(&self) -> FxHashSet<Part> {
        let start = self.interfaced_parts().flat_map(|part| {
            let set = self.domain_of(part).filter(|it| it.levels().any(Domain::compares_elements));
            let attributes = self.unique_attributes(part).map(|it| self.original(it).into());
            attributes.chain(set.and_then(Domain::named_base).map(Part::from))
        });
        let inside = |part: Part| {
            let mut types = Vec::from_iter(self.domain_of(part).and_then(Domain::named_base));
            if let Part::Declaration(id) = part {
                types.extend(self.own_members(id).into_iter().chain(self.based_on(id)));
                types.extend(&self.backlinks(id).extensions);
            }
            self.redeclaring(part).chain(types.into_iter().map(Part::from))
        };
        breadth_first(start, inside).into_iter().collect()
    }

    /// The first declaration of an attribute. Any other part is its own.
    pub fn original_part(&self, part: Part) -> Part {
        if let Part::Attribute(id) = part { self.original(id).into() } else { part }
    }

    fn redeclaring(&self, part: Part) -> impl Iterator<Item = Part> {
        let all = if let Part::Attribute(id) = part { self.redeclarations(id) } else { &[] };
        all.iter().copied().map(Part::from)
    }

    fn has_value(&self, part: Part) -> bool {
        self.formula_of(part).is_some() || matches!(self.body(part.owner()), Body::Algorithm { .. })
    }

    /// What its code names, in strings and in local declarations too.
    fn named_by(&self, part: Part) -> impl Iterator<Item = Part> {
        let facts = &self.code().facts;
        let own = facts[part.owner()].mentions_in(self.span_of_code(part));
        let is_whole = matches!(part, Part::Declaration(_));
        let locals = if is_whole { self.with_locals(part.owner()) } else { Vec::new() };
        let inner = locals.into_iter().skip(1).flat_map(|it| &facts[it].mentions);
        let named = own.iter().chain(inner).flat_map(|it| it.meaning.parts());
        let global = named.filter(|it| it.owner() < self.globals);
        global.chain(self.unique_attributes(part).map(Part::from))
    }
}
