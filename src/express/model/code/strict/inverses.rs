//! Inverse attributes: ISO 10303-11, 9.2.1.3.

use crate::{
    diagnostic::Code,
    express::{
        model::{
            AttributeId, DeclarationId,
            code::{Reader, finding},
        },
        syntax::ast::AttributeForm,
    },
};

impl Reader<'_, '_> {
    pub(super) fn inverse_in_full(&mut self, id: AttributeId) {
        let (model, inverse) = (self.model, self.model.attribute(id));
        let AttributeForm::Inverse { inverts } = inverse.form else { return };
        let (Some(user), Some(inverted)) = (model.domain(id).named_base(), model.inverted(id))
        else {
            return;
        };
        let qualifier = inverts.entity.and_then(|it| model.find(model.scope_of(id.entity), it));
        let owner = qualifier.unwrap_or(user);
        if !self.is_unambiguous(owner, inverts.attribute, "FOR ")
            || self.index.faulted.contains(&inverse.name.span)
        {
            return;
        }
        let (text, original) = (model.text(inverts.attribute), model.original(inverted));
        let (message, hint, cause) = if owner != user && !model.is_subtype(user, owner) {
            let [owner, user] = [owner, user].map(|it| model.name_of(it));
            let hint = format!("name `{user}`, or the supertype that it has the attribute from");
            (format!("`{owner}` is not a supertype of `{user}`"), hint, inverted)
        } else if let Some(derived) = self.derivation(user, original) {
            let message =
                format!("`{}` derives `{text}`, so it has no inverse there", model.name_of(user));
            (message, "name an entity in which the attribute is explicit".into(), derived)
        } else if ![inverted, original].iter().any(|&it| self.types.admits_all(it, id.entity)) {
            let message = format!(
                "`{text}` is `{}`, which takes only some instances of `{}`",
                model.domain(inverted).spelling(),
                model.name_of(id.entity)
            );
            (
                message,
                "declare the inverse in the entity that the attribute refers to".into(),
                inverted,
            )
        } else {
            return;
        };
        let problem = finding(Code::BadInverse, inverse.name.span, message, hint);
        self.problems.push(problem.also(model.attribute(cause).name.span, "declared here"));
    }

    /// The redeclaration by which `entity` derives an attribute.
    fn derivation(&self, entity: DeclarationId, original: AttributeId) -> Option<AttributeId> {
        let own = self.index.redeclarations.get(&(entity, original));
        let forms = own.map_or_else(|| self.inherited_forms(entity, original), |&it| vec![it]);
        forms.into_iter().find(|&it| self.model.formula_of(it.into()).is_some())
    }
}
