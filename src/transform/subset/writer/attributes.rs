//! Attributes for the first edition, which has neither RENAMED (annex G.5.6) nor generic types in an
//! entity (G.5.5).

use rustc_hash::FxHashMap;

use super::Writer;
use crate::{
    express::{
        model::{AttributeId, DeclarationId, Domain, Folded, breadth_first},
        syntax::ast::{AttributeForm, Type},
    },
    graph::{NodeId, express as ex},
    transform::subset::naming::before_renaming,
};

impl Writer<'_> {
    fn attribute_name(&self, attribute: AttributeId) -> &str {
        self.model.text(self.model.attribute(attribute).name)
    }

    /// Two types have one spelling in the new schema only if they are the same.
    fn spelling(&self, attribute: AttributeId) -> String {
        self.model.domain(attribute).spelling_by(&|it| self.naming.of(it).to_owned())
    }

    /// Whether it is a redeclaration that changes nothing but the name.
    pub(super) fn only_renames(&self, new: AttributeId) -> bool {
        let (model, Some(old)) = (self.model, self.model.redeclared(new)) else { return false };
        let [is, was] = [new, old].map(|it| model.attribute(it));
        is.name.symbol != was.name.symbol
            && matches!((is.form, was.form), (AttributeForm::Explicit { optional }, AttributeForm::Explicit { optional: before }) if optional == before)
            && !model.domain(new).is_generic()
            && self.spelling(new) == self.spelling(old)
    }

    /// Whatever names a redeclaration that is dropped will name the attribute above it.
    pub(super) fn bypass_renaming(&mut self, attribute: AttributeId) {
        let mut upwards = std::iter::successors(Some(attribute), |&it| self.model.redeclared(it));
        let above = upwards.find_map(|it| self.copies.get(&self.nodes.attribute(it))).copied();
        let above = above.filter(|_| self.only_renames(attribute));
        self.copies.extend(above.map(|copy| (self.nodes.attribute(attribute), copy)));
    }

    /// The new name goes to a derived attribute.
    pub(super) fn undo_renaming(&mut self, attribute: AttributeId) -> Option<()> {
        let (model, node) = (self.model, self.nodes.attribute(attribute));
        let original = before_renaming(model, attribute)?;
        let [old, name] = [original, attribute].map(|it| model.text(model.attribute(it).name));
        self.builder.set(*self.copies.get(&node)?, ex::NAME, old);
        if !self.attribute_name(model.redeclared(attribute)?).eq_ignore_ascii_case(name) {
            let code = format!("SELF\\{}.{old}", self.naming.of(original.entity));
            let derived = self.add_new(ex::DerivedAttribute);
            self.builder.set(derived, ex::NAME, name);
            self.builder.set(derived, ex::ENTITY, self.copy_of(attribute.entity));
            self.builder.set(derived, ex::CODE, &*code);
            self.builder.set(derived, ex::DOMAIN, self.domain_of(node));
            self.successors.insert(node, derived);
        }
        Some(())
    }

    /// A UNIQUE rule names a renamed attribute as it was at first, which another one may be called too.
    pub(super) fn qualifier_after_renaming(&self, member: NodeId) -> Option<DeclarationId> {
        let (model, graph) = (self.model, self.graph);
        let named = self.nodes.attribute_at(graph.one(member, ex::ATTRIBUTE)?)?;
        let original = before_renaming(model, named)?;
        let entity = graph.containers(member).find_map(|it| self.nodes.declaration_at(it))?;
        let symbol = |it| model.attribute(it).name.symbol;
        let mut firsts = model.slots(entity).into_iter().map(|slot| slot.first);
        let is_unclear = firsts.any(|it| it != original && symbol(it) == symbol(original));
        (is_unclear || graph.one(member, ex::QUALIFIER).is_some()).then_some(original.entity)
    }

    /// Its type in the new schema.
    pub(super) fn domain_of(&self, attribute: NodeId) -> Option<NodeId> {
        let written = || self.copies.get(&self.graph.one(attribute, ex::DOMAIN)?);
        self.domains.get(&attribute).or_else(written).copied()
    }

    /// Gives a generic attribute the type that its subtypes redeclare it with, or a select of those.
    pub(super) fn specialise(&mut self, attribute: AttributeId) -> Option<()> {
        let (model, nodes) = (self.model, self.nodes);
        let is_generic = |&it: &AttributeId| model.domain(it).is_generic();
        (model.redeclared(attribute).is_none() && is_generic(&attribute)).then_some(())?;
        let all = breadth_first([attribute], |above| {
            let below = model.redeclarations(above).iter().filter(move |_| is_generic(&above));
            below.copied().filter(|&it| self.copies.contains_key(&nodes.attribute(it)))
        });
        let (generic, specific): (Vec<_>, Vec<_>) = all.into_iter().partition(is_generic);
        // Such a bound may read an attribute of the subtype.
        let is_computed = |&it: &AttributeId| {
            model
                .domain(it)
                .levels()
                .filter_map(Domain::bounds)
                .any(|it| it.contains(&Folded::Computed))
        };
        let first = *specific.first().filter(|_| !specific.iter().any(is_computed))?;
        let domain = match specific.iter().all(|&it| self.spelling(it) == self.spelling(first)) {
            true => self.domain_of(nodes.attribute(first))?,
            false => self.add_select(attribute, &specific)?,
        };
        self.domains.extend(generic.into_iter().map(|it| (nodes.attribute(it), domain)));
        Some(())
    }

    /// A select lists only named types, so each other gets a name, by which its attributes go.
    fn add_select(
        &mut self,
        attribute: AttributeId,
        redeclarations: &[AttributeId],
    ) -> Option<NodeId> {
        let name = format!(
            "{}_{}_select",
            self.naming.of(attribute.entity),
            self.attribute_name(attribute)
        );
        let (select, mut members) = (self.add_named(ex::Select, &name), FxHashMap::default());
        for &redeclaration in redeclarations {
            let spelling = self.spelling(redeclaration);
            if !members.contains_key(&spelling) {
                let member = self.named_type(redeclaration)?;
                self.builder.set(select, ex::MEMBERS, member);
                members.insert(spelling.clone(), member);
            }
            self.domains.insert(self.nodes.attribute(redeclaration), members[&spelling]);
        }
        Some(select)
    }

    fn named_type(&mut self, attribute: AttributeId) -> Option<NodeId> {
        let (domain, copy) =
            (self.model.domain(attribute), self.domain_of(self.nodes.attribute(attribute))?);
        let word =
            |level: Domain| level.named().map_or(level.written.keyword(), |it| self.naming.of(it));
        let name = Vec::from_iter(domain.levels().map(word)).join("_of_");
        let alias = match domain.written {
            Type::Named(_) => return Some(copy),
            Type::Simple { .. } => self.add_named(ex::Alias, &(name + "_value")),
            _ => self.add_named(ex::Alias, &name),
        };
        self.builder.set(alias, ex::UNDERLYING, copy);
        Some(alias)
    }
}
