//! Whether one type can stand for another. Published schemas break these rules, and every mapping
//! still works, so they give warnings. In doubt, as with a select, a type is taken to fit.

use super::Checker;
use crate::{
    diagnostic::Code,
    express::{
        model::{AttributeId, DeclarationId},
        syntax::ast::{Attribute, AttributeForm, Body, Name, Type},
    },
    source::Problem,
};

/// A type, with the names of defined types looked through.
enum Essence<'a> {
    Simple(&'static str),
    /// Its keyword, its base, and the schema whose names that uses.
    Aggregate(&'static str, &'a Type, usize),
    Entity(DeclarationId),
    Enumeration,
    Anything,
}

/// Defined types may be in a cycle, and aggregates may contain themselves.
const MOST_STEPS: usize = 32;

impl<'a> Checker<'a> {
    fn essence(&self, mut schema: usize, mut written: &'a Type) -> Essence<'a> {
        for _ in 0..MOST_STEPS {
            let found = match written {
                Type::Simple { keyword, .. } => return Essence::Simple(keyword),
                Type::Aggregate(aggregate) => {
                    return Essence::Aggregate(aggregate.keyword, &aggregate.base, schema);
                }
                Type::Generic { .. } => None,
                Type::Named(name) => self.resolved.find(schema, *name),
            };
            match found.map(|id| (id, &self.resolved.declaration(id).body)) {
                Some((id, Body::Alias(underlying))) => {
                    (schema, written) = (self.resolved.schema_of(id), underlying)
                }
                Some((id, Body::Entity(_))) if !self.resolved.may_lack_attributes(id) => {
                    return Essence::Entity(id);
                }
                Some((_, Body::Constructed(constructed))) if !constructed.is_select => {
                    return Essence::Enumeration;
                }
                _ => break,
            }
        }
        Essence::Anything
    }

    fn domain_of(&self, id: AttributeId) -> Essence<'a> {
        self.essence(self.resolved.schema_of(id.entity), &self.resolved.attribute(id).domain)
    }

    fn specialises(&self, new: Essence<'a>, old: Essence<'a>, steps: usize) -> bool {
        use Essence::*;
        match (new, old) {
            (Anything, _) | (_, Anything) | (Enumeration, Enumeration) => true,
            (Simple(new), Simple(old)) => {
                new == old
                    || matches!(
                        (new, old),
                        ("integer", "real" | "number")
                            | ("real", "number")
                            | ("boolean", "logical")
                    )
            }
            (Entity(new), Entity(old)) => new == old || self.resolved.is_subtype(new, old),
            (Aggregate(new, new_base, here), Aggregate(old, old_base, there)) => {
                (new == old || matches!((new, old), ("set", "bag") | (_, "aggregate")))
                    && (steps == MOST_STEPS
                        || self.specialises(
                            self.essence(here, new_base),
                            self.essence(there, old_base),
                            steps + 1,
                        ))
            }
            _ => false,
        }
    }

    /// `name` is where `new` names `old`.
    pub(super) fn narrowing(&mut self, new: AttributeId, old: AttributeId, name: Name) {
        let [new_attribute, old_attribute] = [new, old].map(|id| self.resolved.attribute(id));
        let fault = match (new_attribute.form, old_attribute.form) {
            (
                AttributeForm::Explicit { optional: true },
                AttributeForm::Explicit { optional: false },
            ) => "makes it OPTIONAL",
            _ if self.specialises(self.domain_of(new), self.domain_of(old), 0) => return,
            _ => "gives it a type that is no special case of its old one",
        };
        let message = format!("this redeclaration of `{}` {fault}", self.resolved.text(name));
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
        let resolved = self.resolved;
        let inner = |level: &Essence<'a>| match *level {
            Essence::Aggregate(_, base, schema) => Some(self.essence(schema, base)),
            _ => None,
        };
        let element =
            std::iter::successors(Some(self.domain_of(attribute)), inner).take(MOST_STEPS).last();
        if let Some(Essence::Entity(referred)) = element
            && referred != entity
            && !resolved.may_lack_attributes(entity)
            && !resolved.is_subtype(entity, referred)
            && !resolved.is_subtype(referred, entity)
        {
            let name = resolved.attribute(attribute).name;
            let [attribute, referred, entity] =
                [resolved.text(name), resolved.name_of(referred), resolved.name_of(entity)];
            let message = format!(
                "this is the inverse of `{attribute}`, which refers to `{referred}`, not to `{entity}`"
            );
            self.misfits.insert(inverse.name.span);
            let problem = Problem::warning(Code::BadInverse, inverse.name.span, message);
            self.problems.push(problem.also(name.span, "declared here"));
        }
    }
}
