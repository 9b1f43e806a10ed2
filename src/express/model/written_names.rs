//! What each name in the text of a declaration means, outside its code as well as in it.

use super::{DeclarationId, ItemId, Model, code::Meaning};
use crate::{
    express::syntax::ast::{AttributeForm, AttributeReference, Name, SupertypeTerm},
    source::Span,
};

impl Model {
    /// Each name that means something, also where it is declared: those that code mentions, and
    /// the others. Of two in one place, the first is what is meant.
    pub fn written_names(&self, outer: DeclarationId) -> [Vec<(Span, Meaning)>; 2] {
        let (mut in_code, mut all) = (Vec::new(), Vec::new());
        for id in self.with_locals(outer) {
            let declaration = self.declaration(id);
            let mentions = self.code().facts[id].mentions_in(declaration.span);
            in_code.extend(mentions.iter().map(|it| (it.span, it.meaning.clone())));
            all.push((declaration.name.span, Meaning::Declaration(id)));
            for (index, variable) in (0..).zip(&declaration.tree.variables) {
                all.push((variable.name.span, Meaning::Variable(id, index)));
            }
            let mut names = self.types_named_in(id);
            for (reference, entity) in self.attribute_references(id) {
                let attribute = self.referenced(id, entity, reference);
                let place = reference.attribute.span;
                all.extend(attribute.map(|it| (place, Meaning::Attributes([it].into()))));
                names.extend(reference.entity);
            }
            for (own, attribute) in self.attributes(id) {
                all.push((attribute.name.span, Meaning::Attributes([own].into())));
            }
            for (index, item) in self.listed(id).iter().enumerate() {
                match self.is_select(id) {
                    true => names.push(*item),
                    false => {
                        all.push((item.span, Meaning::Item(ItemId { enumeration: id, index })))
                    }
                }
            }
            for name in names {
                let found = self.find(self.scope_of(id), name);
                all.extend(found.map(|it| (name.span, Meaning::Declaration(it))));
            }
        }
        [in_code, all]
    }

    /// Those in its head and its domains.
    fn types_named_in(&self, id: DeclarationId) -> Vec<Name> {
        let mut names = self.supertype_expression(id).map_or(Vec::new(), SupertypeTerm::entities);
        names.extend(self.entity(id).iter().flat_map(|it| &it.supertypes));
        names.extend(self.attributes(id).filter_map(|(_, it)| it.domain.named_base()));
        names.extend(self.underlying(id).and_then(|it| it.written.named_base()));
        names.extend(self.constructed(id).and_then(|it| it.based_on));
        if let Some(constraint) = self.subtype_constraint(id) {
            names.extend(constraint.total_over.iter().chain([&constraint.entity]));
        }
        names
    }

    /// Each with the entity that it is about if it names none.
    fn attribute_references(
        &self,
        id: DeclarationId,
    ) -> Vec<(AttributeReference, Option<DeclarationId>)> {
        let rules = self.entity(id).into_iter().flat_map(|it| &it.unique_rules);
        let mut all: Vec<_> = rules.flat_map(|it| &it.members).map(|&it| (it, Some(id))).collect();
        for (own, attribute) in self.attributes(id) {
            all.extend(attribute.redeclares.map(|it| (it, None)));
            if let AttributeForm::Inverse { inverts } = attribute.form {
                all.push((inverts, self.domain(own).named_base()));
            }
        }
        all
    }
}
