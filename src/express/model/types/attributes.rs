//! What a name after a dot can mean: an attribute of some instance, or an item of an enumeration.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Renames, Shape, Sorts, TypeId, Types, values::any_pair};
use crate::express::{
    model::{AttributeId, DeclarationId, ItemId, Model},
    syntax::names::Symbol,
};

/// The attributes that a name can mean, the likeliest first, and the type of its value.
#[derive(Clone)]
pub(crate) struct Found {
    pub candidates: Arc<[AttributeId]>,
    pub of_type: TypeId,
    /// A second attribute of the name, which the entity inherits too.
    pub rival: Option<AttributeId>,
}

/// A name that more entities or enumerations declare is not searched for among them.
const MOST_NAMESAKES: usize = 1024;

#[derive(Default)]
pub(crate) struct Attributes {
    by_name: FxHashMap<Symbol, Vec<AttributeId>>,
    items: FxHashMap<Symbol, Vec<ItemId>>,
    found: FxHashMap<(TypeId, Symbol), Option<Found>>,
}

impl Attributes {
    pub fn new(model: &Model, renames: &Renames) -> Self {
        let mut all = Self::default();
        for (&symbol, items) in &renames.items {
            all.items.insert(symbol, items.clone());
        }
        for id in model.ids() {
            for (attribute_id, attribute) in model.attributes(id) {
                all.by_name.entry(attribute.name.symbol).or_default().push(attribute_id);
            }
            for (index, item) in
                model.listed(id).iter().enumerate().filter(|_| model.is_enumeration(id))
            {
                all.items.entry(item.symbol).or_default().push(ItemId { enumeration: id, index });
            }
        }
        for (&symbol, attributes) in &renames.attributes {
            all.by_name.entry(symbol).or_default().splice(..0, attributes.iter().copied());
        }
        all
    }
}

impl Types<'_> {
    /// The attributes of that name, in any entity.
    pub fn namesakes(&self, symbol: Symbol) -> &[AttributeId] {
        self.attributes.by_name.get(&symbol).map_or(&[], |all| all)
    }

    /// The items of that name, in any enumeration.
    pub fn items(&self, symbol: Symbol) -> &[ItemId] {
        self.attributes.items.get(&symbol).map_or(&[], |all| &all[..all.len().min(MOST_NAMESAKES)])
    }

    /// The item of that name in `enumeration`, its bases or its extensions.
    pub fn item(&self, enumeration: DeclarationId, symbol: Symbol) -> Option<ItemId> {
        let all = self.attributes.items.get(&symbol)?;
        // They are in the order of their enumerations, but for any that have been renamed.
        let own = all.binary_search_by_key(&enumeration, |item| item.enumeration).ok();
        let own = own.filter(|_| !self.renames.items.contains_key(&symbol)).map(|at| &all[at]);
        let all = self.items(symbol);
        own.or_else(|| all.iter().find(|item| item.enumeration == enumeration))
            .or_else(|| all.iter().find(|item| self.are_related(item.enumeration, enumeration)))
            .copied()
    }

    /// None if no value of the type can have such an attribute.
    pub fn attribute(&mut self, subject: TypeId, symbol: Symbol) -> Option<Found> {
        if let Some(known) = self.attributes.found.get(&(subject, symbol)) {
            return known.clone();
        }
        let found = self.candidates(subject, symbol).map(|candidates| {
            let domains: Vec<_> = candidates.iter().map(|&it| self.domain(it)).collect();
            let of_type = if domains.is_empty() { TypeId::ANY } else { self.union(domains) };
            let rival = match (self.shape(subject), &candidates[..]) {
                (Shape::Named(entity), &[only]) => self.rival(entity, only),
                _ => None,
            };
            Found { candidates: candidates.into(), of_type, rival }
        });
        self.attributes.found.insert((subject, symbol), found.clone());
        found
    }

    /// Those that the entities of `subject` and their subtypes have; failing that, those that an
    /// instance can get by being of another entity too. Empty if that cannot be known.
    fn candidates(&mut self, subject: TypeId, symbol: Symbol) -> Option<Vec<AttributeId>> {
        let (model, values) = (self.model, self.values(subject));
        let (mut found, mut lacking) = (Vec::new(), Vec::new());
        for &entity in &values.entities {
            match self.own_attribute(entity, symbol) {
                Some(attribute) => found.push(attribute),
                None => lacking.push(entity),
            }
        }
        let is_open = values.open.meets(Sorts::ENTITY);
        if is_open || !lacking.is_empty() {
            if self.namesakes(symbol).len() > MOST_NAMESAKES {
                return Some(Vec::new());
            }
            let namesakes = self.namesakes(symbol).to_vec();
            found.extend(namesakes.iter().filter(|attribute| {
                let lineage = self.lineage(attribute.entity);
                is_open || lineage.entities.iter().any(|it| lacking.binary_search(it).is_ok())
            }));
            if found.is_empty() {
                found.extend(namesakes.iter().filter(|attribute| {
                    any_pair(&[attribute.entity], &lacking, |&a, &b| self.can_coexist(a, b))
                }));
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        found.retain(|&it| seen.insert(it));
        // A redeclaration says nothing new beside what it redeclares.
        found.retain(|&it| model.original(it) == it || !seen.contains(&model.original(it)));
        let is_unsure = lacking.iter().any(|&entity| model.may_lack_attributes(entity));
        (!found.is_empty() || is_unsure).then_some(found)
    }

    /// Another attribute of its name that `entity` inherits beside `found`.
    pub fn rival(&mut self, entity: DeclarationId, found: AttributeId) -> Option<AttributeId> {
        let model = self.model;
        let symbol = model.attribute(found).name.symbol;
        if found.entity == entity || self.namesakes(symbol).len() < 2 {
            return None;
        }
        let lineage = self.lineage(entity);
        lineage.entities.contains(&found.entity).then_some(())?;
        let forks = lineage.entities.iter().filter(|&&it| model.supertypes(it).len() > 1);
        let parents = forks.flat_map(|&it| model.supertypes(it)).take(MOST_NAMESAKES);
        parents.filter_map(|&parent| model.find_attribute(parent, symbol)).find(|&other| {
            model.original(other) != model.original(found)
                && !model.is_subtype(found.entity, other.entity)
        })
    }
}
