//! Redeclarations, against all that an entity inherits: ISO 10303-11, 9.2.3.3 and 9.2.3.4.

use rustc_hash::FxHashMap;

use crate::{
    diagnostic::Code,
    express::{
        model::{
            AttributeId, DeclarationId, breadth_first,
            code::{Reader, finding},
        },
        syntax::ast::{AttributeForm, Entity, Name},
    },
};

/// How many supertypes are searched for a redeclaration, and how many of one attribute compared.
const MOST_SEARCHED: usize = 256;
const MOST_COMPARED: usize = 8;

impl Reader<'_, '_> {
    /// The declarations of `original` that are in force in the supertypes of `entity`.
    pub(super) fn inherited_forms(
        &self,
        entity: DeclarationId,
        original: AttributeId,
    ) -> Vec<AttributeId> {
        let (model, mut found, mut steps) = (self.model, Vec::new(), 0);
        breadth_first(model.supertypes(entity).iter().copied(), |above| {
            let redeclared = self.index.redeclarations.get(&(above, original)).copied();
            let here = redeclared.or((above == original.entity).then_some(original));
            found.extend(here);
            steps += 1;
            let goes_on = here.is_none() && steps < MOST_SEARCHED;
            (if goes_on { model.supertypes(above) } else { &[] }).iter().copied()
        });
        found
    }

    /// Whether `entity` itself declares the attribute, or redeclares it under any name.
    pub(in super::super) fn declares(&self, entity: DeclarationId, attribute: AttributeId) -> bool {
        attribute.entity == entity
            || self.index.redeclarations.contains_key(&(entity, self.model.original(attribute)))
    }

    pub(super) fn keeps_inherited(&mut self, new: AttributeId) {
        let (model, attribute) = (self.model, self.model.attribute(new));
        let (Some(named), Some(reference)) = (model.redeclared(new), attribute.redeclares) else {
            return;
        };
        let (name, text) = (reference.attribute, model.text(reference.attribute));
        if let Some(group) = reference.entity
            && let Some(entity) = model.find(model.scope_of(new.entity), group)
            && self.is_unambiguous(entity, name, "SELF\\")
            && !self.declares(entity, named)
        {
            let message = format!("`{}` only inherits `{text}`", model.text(group));
            let owner = model.name_of(named.entity);
            let hint = format!("name the entity that declares it, as in SELF\\{owner}.{text}");
            self.warn(Code::BadRedeclaration, group.span, message, hint);
        }
        if self.index.faulted.contains(&name.span) {
            return;
        }
        for old in self.inherited_forms(new.entity, model.original(new)) {
            use AttributeForm::*;
            let fault = match (attribute.form, model.attribute(old).form) {
                (Explicit { .. }, Derived { .. }) => "makes a derived attribute explicit".into(),
                (Explicit { optional: true }, Explicit { optional: false }) => {
                    "makes it OPTIONAL".into()
                }
                _ if [new, old]
                    .map(|it| model.inverted(it).map(|it| model.original(it)))
                    .windows(2)
                    .any(|pair| matches!(pair, [Some(one), Some(other)] if one != other)) =>
                {
                    "is FOR another attribute".into()
                }
                _ if self.types.specializes(model.domain(new), model.domain(old)) => continue,
                _ => format!(
                    "gives it `{}`, which is no special case of `{}`",
                    model.domain(new).spelling(),
                    model.domain(old).spelling()
                ),
            };
            let message = format!("this redeclaration of `{text}` {fault}");
            let hint = format!("it may only narrow what `{}` declares", model.name_of(old.entity));
            let problem = finding(Code::WideRedeclaration, name.span, message, hint);
            return self
                .problems
                .push(problem.also(model.attribute(old).name.span, "declared here"));
        }
    }

    /// Two supertypes may narrow one attribute to types that have no value in common.
    pub(super) fn conflicting_redeclarations(&mut self) {
        let (model, id) = (self.model, self.id);
        if model.supertypes(id).len() < 2 {
            return;
        }
        let mut forms = FxHashMap::<_, Vec<AttributeId>>::default();
        let ancestors = self.types.all_supertypes(id).unwrap_or_default();
        for (one, attribute) in ancestors.into_iter().flat_map(|it| model.attributes(it)) {
            if attribute.redeclares.is_none() || model.inverted(one).is_some() {
                continue;
            }
            let others = forms.entry(model.original(one)).or_default();
            for &other in others.iter().take(MOST_COMPARED) {
                let [a, b] = [one, other].map(|it| self.types.domain(it));
                let is_optional = |it| {
                    matches!(model.attribute(it).form, AttributeForm::Explicit { optional: true })
                };
                let has_both = |&parent: &DeclarationId| {
                    [one, other]
                        .iter()
                        .all(|it| it.entity == parent || model.is_subtype(parent, it.entity))
                };
                if self.types.may_meet(a, b)
                    || (is_optional(one) && is_optional(other))
                    || model.supertypes(id).iter().any(has_both)
                    || self.types.contradiction(id).is_some()
                {
                    continue;
                }
                let message = format!(
                    "`{}` can have no instance: `{}` must be both `{}` and `{}`",
                    model.name_of(id),
                    model.text(model.attribute(model.original(one)).name),
                    self.types.describe(b),
                    self.types.describe(a)
                );
                let hint = "drop one of the supertypes, or widen one of the redeclarations";
                let place = model.declaration(id).name.span;
                let problem = finding(Code::ImpossibleEntity, place, message, hint)
                    .also(model.attribute(other).name.span, "one is here")
                    .also(attribute.name.span, "the other is here");
                return self.problems.push(problem);
            }
            others.push(one);
        }
    }

    pub(super) fn unique_rules_are_clear(&mut self, entity: &Entity) {
        let model = self.model;
        for member in entity.unique_rules.iter().flat_map(|rule| &rule.members) {
            let named = member.entity.and_then(|it| model.find(model.scope_of(self.id), it));
            self.is_unambiguous(named.unwrap_or(self.id), member.attribute, "SELF\\");
        }
    }

    /// Whether `entity` has only one attribute of that name. `prefix` begins a qualified name here.
    pub(super) fn is_unambiguous(
        &mut self,
        entity: DeclarationId,
        name: Name,
        prefix: &str,
    ) -> bool {
        let model = self.model;
        let Some(found) = model.find_attribute(entity, name.symbol) else { return true };
        let Some(rival) = self.types.rival(entity, found) else { return true };
        let [own, one, other] = [entity, found.entity, rival.entity].map(|it| model.name_of(it));
        let text = model.text(name);
        let message = format!("`{own}` inherits `{text}` from both `{one}` and `{other}`");
        let hint = format!("say which, as in {prefix}{one}.{text}");
        self.warn(Code::AmbiguousAttribute, name.span, message, hint);
        false
    }
}
