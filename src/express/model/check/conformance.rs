//! Whether one type can stand for another. Published schemas break these rules, and every mapping
//! still works, so they give warnings. In doubt, as with a select, a type is taken to fit.

use super::Checker;
use crate::{
    diagnostic::Code,
    express::{
        model::{AttributeId, DeclarationId, Domain, Essence},
        syntax::ast::{Attribute, AttributeForm, Name, Type},
    },
    source::Problem,
};

/// Aggregates may contain themselves.
const DEEPEST: usize = 32;

impl Checker<'_> {
    fn specialises(&self, new: Domain, old: Domain, depth: usize) -> bool {
        use Essence::*;
        let is_open = |essence| match essence {
            Unknown | Select(_) => true,
            Entity(id) => self.model.may_lack_attributes(id),
            Unnamed(domain) => matches!(domain.written, Type::Generic { .. }),
            Enumeration(_) => false,
        };
        match (new.essence(), old.essence()) {
            (new, old) if is_open(new) || is_open(old) => true,
            (Enumeration(_), Enumeration(_)) => true,
            (Entity(new), Entity(old)) => new == old || self.model.is_subtype(new, old),
            (Unnamed(new), Unnamed(old)) => {
                let bases = new.base().zip(old.base()).filter(|_| depth < DEEPEST);
                new.has_kind_of(old)
                    && bases.is_none_or(|(new, old)| self.specialises(new, old, depth + 1))
            }
            _ => false,
        }
    }

    /// `name` is where `new` names `old`.
    pub(super) fn narrowing(&mut self, new: AttributeId, old: AttributeId, name: Name) {
        let [new_attribute, old_attribute] = [new, old].map(|id| self.model.attribute(id));
        let fault = match (new_attribute.form, old_attribute.form) {
            (
                AttributeForm::Explicit { optional: true },
                AttributeForm::Explicit { optional: false },
            ) => "makes it OPTIONAL",
            _ if self.specialises(self.model.domain(new), self.model.domain(old), 0) => return,
            _ => "gives it a type that is no special case of its old one",
        };
        let message = format!("this redeclaration of `{}` {fault}", self.model.text(name));
        self.misfits.insert(name.span);
        let problem = Problem::warning(Code::BadRedeclaration, name.span, message);
        self.problems.push(problem.also(old_attribute.name.span, "declared here"));
    }

    /// Whether `attribute` can refer to `entity`, which declares `inverse` for it.
    pub(super) fn refers_back(
        &mut self,
        attribute: AttributeId,
        entity: DeclarationId,
        inverse: &Attribute,
    ) {
        let model = self.model;
        if let Essence::Entity(referred) = model.domain(attribute).element()
            && !model.may_lack_attributes(referred)
            && referred != entity
            && !model.may_lack_attributes(entity)
            && !model.is_subtype(entity, referred)
            && !model.is_subtype(referred, entity)
        {
            let name = model.attribute(attribute).name;
            let [attribute, referred, entity] =
                [model.text(name), model.name_of(referred), model.name_of(entity)];
            let message = format!(
                "this is the inverse of `{attribute}`, which refers to `{referred}`, not to `{entity}`"
            );
            self.misfits.insert(inverse.name.span);
            let problem = Problem::warning(Code::BadInverse, inverse.name.span, message);
            self.problems.push(problem.also(name.span, "declared here"));
        }
    }
}
