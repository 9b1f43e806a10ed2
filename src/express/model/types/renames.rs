//! Finding what code means when it was written before some declarations got new names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Types;
use crate::express::{
    model::{AttributeId, DeclarationId, ItemId, Lookup},
    syntax::names::Symbol,
};

/// What has been renamed, by its former name. It is empty but for the way back from a model.
#[derive(Default)]
pub(crate) struct Renames {
    pub schemas: FxHashMap<String, usize>,
    pub declarations: FxHashMap<Symbol, Vec<DeclarationId>>,
    pub attributes: FxHashMap<Symbol, Vec<AttributeId>>,
    pub items: FxHashMap<Symbol, Vec<ItemId>>,
    pub renamed_attributes: FxHashSet<AttributeId>,
}

impl Types<'_> {
    /// The declaration that code in `scope` means by a name.
    pub fn lookup(&self, scope: usize, symbol: Symbol) -> Lookup {
        let (model, present) = (self.model, self.model.lookup(scope, symbol));
        let Some(renamed) = self.renames.declarations.get(&symbol) else { return present };
        let is_in_scope = |id: &&DeclarationId| {
            let name = model.declaration(**id).name;
            model.find(model.schema_around(scope), name) == Some(**id)
        };
        match present {
            Lookup::Found(local) if local >= model.globals => present,
            _ => renamed.iter().find(is_in_scope).map_or(present, |&id| Lookup::Found(id)),
        }
    }

    /// The attribute that `entity` declares or inherits, and that code means by a name.
    pub fn own_attribute(&self, entity: DeclarationId, symbol: Symbol) -> Option<AttributeId> {
        let (model, present) = (self.model, self.model.find_attribute(entity, symbol));
        let Some(renamed) = self.renames.attributes.get(&symbol) else { return present };
        let is_had = |it: &&AttributeId| it.entity == entity || model.is_subtype(entity, it.entity);
        // A redeclaration may have kept the former name.
        let kept = present.filter(|it| !self.renames.renamed_attributes.contains(it));
        let former = renamed.iter().find(is_had).copied();
        match (kept, former) {
            (Some(kept), Some(former)) if model.is_subtype(kept.entity, former.entity) => {
                Some(kept)
            }
            _ => former.or(present),
        }
    }
}
