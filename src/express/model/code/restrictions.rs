//! The rules and restrictions on declarations that take types to judge: ISO 10303-11, 8.4, 9.2,
//! 9.7 and 11. What every mapping depends on is checked before, in `check`.

use rustc_hash::FxHashMap;

use super::{Reader, finding};
use crate::{
    diagnostic::Code,
    express::{
        model::{
            AttributeId,
            types::{Sorts, TypeId},
        },
        syntax::ast::{Body, Constructed, Entity, Name, SupertypeTerm},
    },
};

/// How many levels of aggregates, or of extensions, are looked through.
const DEEPEST: usize = 32;

impl Reader<'_, '_> {
    pub(super) fn restrictions(&mut self) {
        self.reserved_names();
        match &self.model.declaration(self.id).body {
            Body::Entity(entity) => self.entity(entity),
            Body::Constructed(constructed) => self.extension(constructed),
            Body::GlobalRule { entities, .. } => {
                self.listed_once(entities.iter().copied(), "this FOR list")
            }
            Body::SubtypeConstraint(constraint) => {
                self.listed_once(constraint.total_over.iter().copied(), "this TOTAL_OVER");
                constraint.expression.iter().for_each(|term| self.oneof(term));
            }
            _ => {}
        }
    }

    pub(super) fn interfaces(&mut self) {
        let model = self.model;
        for (index, schema) in model.schemas.iter().enumerate() {
            for interface in &schema.interfaces {
                if model.foreign(interface) == index {
                    let message = format!("`{}` interfaces itself", model.text(schema.name));
                    self.warn(
                        Code::BadMember,
                        interface.schema.span,
                        message,
                        "remove this interface",
                    );
                }
                for item in interface.items.iter().filter(|_| !interface.is_use) {
                    let body = model
                        .exported(model.foreign(interface), item.name.symbol)
                        .map(|id| &model.declaration(id).body);
                    if let Some(body @ (Body::GlobalRule { .. } | Body::SubtypeConstraint(_))) =
                        body
                    {
                        let message = format!(
                            "`{}` is {}, and cannot be interfaced",
                            model.text(item.name),
                            body.noun()
                        );
                        self.warn(
                            Code::BadMember,
                            item.name.span,
                            message,
                            "it comes along with its entities",
                        );
                    }
                }
            }
        }
    }

    fn reserved_names(&mut self) {
        let (model, id) = (self.model, self.id);
        let attributes =
            model.attributes(id).filter(|(_, it)| it.redeclares.is_none()).map(|(_, it)| it.name);
        let items = model.listed(id).iter().filter(|_| model.is_enumeration(id)).copied();
        let variables = self.tree.variables.iter().map(|variable| variable.name);
        let names = attributes.chain(items).chain(variables).chain([model.declaration(id).name]);
        names.for_each(|name| self.not_reserved(name));
    }

    pub(super) fn not_reserved(&mut self, name: Name) {
        if name.symbol.built_in().is_some() {
            let message = format!(
                "`{}` is reserved, as the name of something built in",
                self.model.text(name)
            );
            let hint = "other tools may refuse it; choose another name";
            self.warn(Code::ReservedName, name.span, message, hint);
        }
    }

    fn repeated(&mut self, name: Name, first: Name, place: &str) {
        let message = format!("`{}` is in {place} already", self.model.text(name));
        let problem = finding(Code::BadMember, name.span, message, "remove or rename one");
        self.problems.push(problem.also(first.span, "the first is here"));
    }

    fn listed_once(&mut self, names: impl Iterator<Item = Name>, place: &str) {
        let mut seen = FxHashMap::default();
        for name in names {
            if let Some(first) = seen.insert(name.symbol, name) {
                self.repeated(name, first, place);
            }
        }
    }

    fn oneof(&mut self, term: &SupertypeTerm) {
        let SupertypeTerm::Operation { operator, operands, .. } = term else { return };
        let named = operands.iter().filter_map(|operand| match operand {
            SupertypeTerm::Entity(name) => Some(*name),
            _ => None,
        });
        self.listed_once(named, &format!("this {}", operator.to_uppercase()));
        operands.iter().for_each(|operand| self.oneof(operand));
    }

    fn entity(&mut self, entity: &Entity) {
        let (model, id) = (self.model, self.id);
        entity.supertype_expression.iter().for_each(|term| self.oneof(term));
        if entity.supertypes.len() > 1
            && let Some(pair) = self.types.contradiction(id)
            && model.supertypes(id).iter().all(|&it| self.types.contradiction(it).is_none())
        {
            let [own, one, other] = [id, pair[0], pair[1]].map(|it| model.name_of(it));
            let message =
                format!("`{own}` can have no instance: a ONEOF keeps `{one}` and `{other}` apart");
            let hint = "drop one of the supertypes, or take it out of the ONEOF";
            self.warn(Code::ImpossibleEntity, model.declaration(id).name.span, message, hint);
        }
        let mut redeclared = FxHashMap::default();
        for (attribute_id, attribute) in model.attributes(id) {
            if let (Some(old), Some(reference)) =
                (model.redeclared(attribute_id), attribute.redeclares)
            {
                if let Some(first) = redeclared.insert(old, reference.attribute) {
                    self.repeated(reference.attribute, first, "the redeclarations of this entity");
                }
                self.redeclaration(attribute_id, old, reference.attribute);
                self.new_name(attribute.name, reference.attribute);
            }
            model.inverted(attribute_id).inspect(|&it| self.inverse(attribute.name, it));
        }
        for rule in &entity.unique_rules {
            let bare = rule.members.iter().filter(|member| member.entity.is_none());
            self.listed_once(bare.map(|member| member.attribute), "this UNIQUE rule");
            for name in rule.members.iter().filter_map(|member| member.entity) {
                if model
                    .find(model.scope_of(id), name)
                    .is_some_and(|it| it != id && !model.is_subtype(id, it))
                {
                    let message = format!(
                        "`{}` is not a supertype of `{}`",
                        model.text(name),
                        model.name_of(id)
                    );
                    self.warn(
                        Code::ImpossibleGroup,
                        name.span,
                        message,
                        "a UNIQUE rule is on own or inherited attributes",
                    );
                }
            }
        }
        let rules = model.declaration(id).where_rules.iter().map(|rule| rule.label);
        for label in rules.chain(entity.unique_rules.iter().map(|rule| rule.label)).flatten() {
            if let Some(own) = model.find_attribute(id, label.symbol).filter(|it| it.entity == id) {
                self.repeated(label, model.attribute(own).name, "the scope of this entity");
            }
        }
    }

    /// The name after RENAMED must be free in the supertypes.
    fn new_name(&mut self, name: Name, old: Name) {
        let model = self.model;
        let mut parents = model.supertypes(self.id).iter().filter(|_| name.symbol != old.symbol);
        if let Some(inherited) = parents.find_map(|&it| model.find_attribute(it, name.symbol)) {
            self.repeated(name, model.attribute(inherited).name, "a supertype");
        }
    }

    fn redeclaration(&mut self, new: AttributeId, old: AttributeId, name: Name) {
        let [mut narrow, mut wide] = [new, old].map(|it| self.types.domain(it));
        let mut fault = None;
        for _ in 0..DEEPEST {
            let [Some(inner), Some(outer)] =
                [narrow, wide].map(|it| self.types.only_collection(it))
            else {
                break;
            };
            let is_below = inner.lower.zip(outer.lower).is_some_and(|(new, old)| new < old);
            let is_above = inner.upper.zip(outer.upper).is_some_and(|(new, old)| new > old);
            if is_below || is_above {
                fault = Some("has wider bounds".into());
            }
            (narrow, wide) = (inner.base, outer.base);
        }
        let written = [new, old].map(|it| &self.model.attribute(it).domain);
        let fault = fault
            .or_else(|| self.types.loosening(written, [new.entity, old.entity]).map(String::from))
            .or_else(|| {
                let stray = self.types.stray_member(narrow, wide)?;
                Some(format!(
                    "allows `{}`, which `{}` does not",
                    self.types.describe(stray),
                    self.types.describe(wide)
                ))
            });
        if let Some(fault) = fault.filter(|_| !self.model.misfits.contains(&name.span)) {
            self.index.faulted.insert(name.span);
            let message = format!("this redeclaration of `{}` {fault}", self.model.text(name));
            let problem = finding(
                Code::WideRedeclaration,
                name.span,
                message,
                "a redeclaration may only narrow the type",
            );
            self.problems.push(problem.also(self.model.attribute(old).name.span, "declared here"));
        }
    }

    fn inverse(&mut self, name: Name, inverted: AttributeId) {
        let (model, held) = (self.model, self.types.domain(inverted));
        if self.types.can_hold(held, TypeId::named(self.id)) || model.misfits.contains(&name.span) {
            return;
        }
        self.index.faulted.insert(name.span);
        let other = model.attribute(inverted).name;
        let message = format!(
            "`{}` holds `{}`, which is never `{}`",
            model.text(other),
            self.types.describe(held),
            model.name_of(self.id)
        );
        let problem = finding(
            Code::ImpossibleInverse,
            name.span,
            message,
            "an inverse is FOR an attribute that can refer to its entity",
        );
        self.problems.push(problem.also(other.span, "declared here"));
    }

    fn extension(&mut self, constructed: &Constructed) {
        let model = self.model;
        let chain = model.bases(self.id).take(DEEPEST).chain([self.id]);
        let wants_entities =
            chain.filter_map(|it| model.constructed(it)).any(|it| it.generic_entity);
        for &name in &constructed.items {
            if wants_entities
                && let Some(member) = model.find(model.scope_of(self.id), name)
                && !self.types.can_be(TypeId::named(member), Sorts::ENTITY)
            {
                let message = format!(
                    "`{}` is no entity, but the select is GENERIC_ENTITY",
                    model.text(name)
                );
                self.warn(
                    Code::BadMember,
                    name.span,
                    message,
                    "list only entities, and selects of them",
                );
            }
        }
    }
}
