//! Entities: supertypes, redeclarations, inverses and unique rules.

use std::convert::identity;

use super::Checker;
use crate::{
    diagnostic::{Code, did_you_mean},
    express::{
        model::{AttributeId, DeclarationId},
        syntax::ast::{
            Attribute, AttributeForm, AttributeReference, Entity, Name, SubtypeConstraint,
            SupertypeTerm, Type,
        },
    },
    source::Problem,
};

impl Checker<'_> {
    pub(super) fn entity(&mut self, id: DeclarationId, entity: &Entity) {
        entity.supertypes.iter().for_each(|&name| _ = self.entity_named(name));
        self.distinct(entity.supertypes.iter().copied(), "listed twice as a supertype", identity);
        self.subtypes(id, entity.supertype_expression.iter().flat_map(SupertypeTerm::entities));
        // Attributes of one name, inherited from two supertypes, may both be redeclared.
        let has_own_name = |attribute: &&Attribute| {
            attribute.redeclares.is_none_or(|it| it.attribute.span != attribute.name.span)
        };
        let names = entity.attributes.iter().filter(has_own_name).map(|attribute| attribute.name);
        self.distinct(names, "declared twice in this entity", identity);
        for (attribute_id, attribute) in self.model.attributes(id) {
            self.domain(id, &attribute.domain);
            match attribute.redeclares {
                Some(reference) => self.redeclaration(attribute_id, reference),
                None => self.not_inherited(id, attribute.name),
            }
            if let AttributeForm::Inverse { inverts } = attribute.form {
                self.inverse(id, attribute, inverts);
            }
        }
        for member in entity.unique_rules.iter().flat_map(|rule| &rule.members) {
            if let Some(owner) = member.entity.map_or(Some(id), |name| self.entity_named(name)) {
                self.attribute_of(owner, member.attribute, Code::UndefinedName);
            }
        }
    }

    pub(super) fn subtype_constraint(&mut self, constraint: &SubtypeConstraint) {
        if let Some(entity) = self.entity_named(constraint.entity) {
            let in_expression = constraint.expression.iter().flat_map(SupertypeTerm::entities);
            self.subtypes(entity, constraint.total_over.iter().copied().chain(in_expression));
        }
    }

    fn subtypes(&mut self, entity: DeclarationId, names: impl Iterator<Item = Name>) {
        let model = self.model;
        for name in names {
            let Some(id) = self.entity_named(name) else { continue };
            if !model.is_subtype(id, entity) && !model.may_lack_attributes(id) {
                let message = format!(
                    "`{}` is not a subtype of `{}`",
                    model.text(name),
                    model.name_of(entity)
                );
                let problem = Problem::warning(Code::NotASubtype, name.span, message);
                self.problems.push(
                    problem.also(
                        model.declaration(id).name.span,
                        "its SUBTYPE OF does not lead there",
                    ),
                );
            }
        }
    }

    fn attribute_of(
        &mut self,
        entity: DeclarationId,
        name: Name,
        code: Code,
    ) -> Option<AttributeId> {
        let model = self.model;
        let found = model.find_attribute(entity, name.symbol);
        if found.is_none() && !model.may_lack_attributes(entity) {
            let message =
                format!("`{}` has no attribute `{}`", model.name_of(entity), model.text(name));
            let help = || did_you_mean(model.text(name), model.attribute_names(entity));
            self.problems.push_with_help(Problem::error(code, name.span, message), help);
        }
        found
    }

    fn not_inherited(&mut self, entity: DeclarationId, name: Name) {
        let model = self.model;
        let mut parents = model.supertypes(entity).iter();
        if let Some(inherited) =
            parents.find_map(|&parent| model.find_attribute(parent, name.symbol))
        {
            let (owner, text) = (model.name_of(inherited.entity), model.text(name));
            let problem = model.duplicate(
                name,
                model.attribute(inherited).name.span,
                "also an inherited attribute",
            );
            self.problems.push(
                problem.into_warning().help(format!("to redeclare it, write SELF\\{owner}.{text}")),
            );
        }
    }

    fn redeclaration(&mut self, id: AttributeId, reference: AttributeReference) {
        let model = self.model;
        let Some((name, supertype)) =
            reference.entity.and_then(|name| Some((name, self.entity_named(name)?)))
        else {
            return;
        };
        if !model.is_subtype(id.entity, supertype) {
            if !model.may_lack_attributes(id.entity) {
                let message = format!(
                    "`{}` is not a supertype of `{}`",
                    model.text(name),
                    model.name_of(id.entity)
                );
                self.problems.push(Problem::error(Code::BadRedeclaration, name.span, message));
            }
            return;
        }
        let Some(inherited) =
            self.attribute_of(supertype, reference.attribute, Code::BadRedeclaration)
        else {
            return;
        };
        let (new, old) = (model.attribute(id), model.attribute(model.original(inherited)));
        use AttributeForm::*;
        let is_allowed = matches!(
            (old.form, new.form),
            (Explicit { .. }, Explicit { .. } | Derived { .. })
                | (Derived { .. }, Derived { .. })
                | (Inverse { .. }, Inverse { .. })
        );
        if !is_allowed {
            let message = format!("{} cannot be redeclared as {}", noun(old.form), noun(new.form));
            let problem = Problem::error(Code::BadRedeclaration, reference.attribute.span, message);
            self.problems.push(problem.also(old.name.span, "first declared here"));
        } else {
            self.narrowing(id, inherited, reference.attribute);
        }
    }

    fn inverse(&mut self, entity: DeclarationId, inverse: &Attribute, inverts: AttributeReference) {
        let model = self.model;
        let base = match &inverse.domain {
            Type::Aggregate(aggregate) if matches!(aggregate.keyword, "set" | "bag") => {
                &aggregate.base
            }
            domain => domain,
        };
        let Type::Named(name) = *base else {
            let message = "the domain of an inverse is an entity, or a SET or BAG of one";
            return self.problems.push(Problem::error(
                Code::BadInverse,
                inverse.name.span,
                message,
            ));
        };
        // An undefined name was reported with the domain.
        let domain = model.find(self.schema, name).and_then(|_| self.entity_named(name));
        let Some(owner) = inverts.entity.map_or(domain, |name| self.entity_named(name)) else {
            return;
        };
        let Some(found) = self.attribute_of(owner, inverts.attribute, Code::BadInverse) else {
            return;
        };
        let target = model.attribute(model.original(found));
        let fault = match (target.form, target.domain.levels().last()) {
            (AttributeForm::Explicit { .. }, Some(Type::Simple { .. })) => {
                "a simple value, which refers to no entity"
            }
            (AttributeForm::Explicit { .. }, _) => return self.refers_back(found, entity, inverse),
            (form, _) => noun(form),
        };
        let message =
            format!("`{}` can have no inverse: it is {fault}", model.text(inverts.attribute));
        let problem = Problem::error(Code::BadInverse, inverts.attribute.span, message);
        self.problems.push(problem.also(target.name.span, "declared here"));
    }
}

fn noun(form: AttributeForm) -> &'static str {
    match form {
        AttributeForm::Explicit { .. } => "an explicit attribute",
        AttributeForm::Derived { .. } => "a derived attribute",
        AttributeForm::Inverse { .. } => "an inverse attribute",
    }
}
