//! What the context schema can see: ISO 10303-11, clause 11.

use super::{DeclarationId, Resolved};
use crate::express::syntax::ast::{Body, Name};

impl Resolved<'_> {
    /// By declaration, whether the first schema declares it or interfaces it, even implicitly.
    pub fn visibility(&self) -> Vec<bool> {
        let mut visible = vec![self.schemas.len() == 1; self.declarations.len()];
        if self.schemas.len() == 1 {
            return visible;
        }
        let mut pending = self.explicitly_visible(0);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut visible[id], true) {
                pending.extend(self.implicitly_interfaced(id));
            }
        }
        // Constraints come along with the entities that they constrain.
        for (id, &(schema, declaration)) in self.declarations.iter().enumerate() {
            let is_visible =
                |name: &Name| self.find(schema, *name).is_some_and(|entity| visible[entity]);
            visible[id] |= match &declaration.body {
                Body::SubtypeConstraint(constraint) => is_visible(&constraint.entity),
                Body::GlobalRule { entities, .. } => entities.iter().all(is_visible),
                _ => false,
            };
        }
        visible
    }

    /// What a declaration brings along. Subtypes and the members of a select stay behind.
    fn implicitly_interfaced(&self, id: DeclarationId) -> Vec<DeclarationId> {
        let (schema, declaration) = self.declarations[id];
        let types: Vec<Name> = match &declaration.body {
            Body::Entity(entity) => {
                let domains =
                    entity.attributes.iter().filter_map(|attribute| attribute.domain.named_base());
                domains.chain(entity.supertypes.iter().copied()).collect()
            }
            Body::Alias(domain) | Body::Constant(domain, _) => {
                domain.named_base().into_iter().collect()
            }
            Body::Constructed(constructed) => constructed.based_on.into_iter().collect(),
            _ => Vec::new(),
        };
        let mut names = Vec::new();
        declaration.walk(&mut |inner| names.extend(inner.tree.names_alone()));
        let in_code =
            (names.into_iter()).filter_map(|name| self.find(schema, name)).filter(|&used| {
                matches!(self.declaration(used).body, Body::Constant(..) | Body::Algorithm { .. })
            });
        types.into_iter().filter_map(|name| self.find(schema, name)).chain(in_code).collect()
    }
}
