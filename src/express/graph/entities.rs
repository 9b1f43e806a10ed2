//! The nodes of entities, their attributes and their constraints.

use super::Build;
use crate::{
    express::{
        model::{AttributeId, DeclarationId},
        syntax::{
            ast::{
                Attribute, AttributeForm, AttributeReference, Entity, SubtypeConstraint,
                SupertypeTerm,
            },
            tidy,
        },
    },
    graph::NodeId,
};

impl Build<'_> {
    pub(super) fn add_attributes(&mut self, entity: DeclarationId) {
        let owner = self.declarations[entity];
        for (id, attribute) in self.resolved.attributes(entity) {
            let kind = match attribute.form {
                AttributeForm::Explicit { .. } => "ExplicitAttribute",
                AttributeForm::Derived { .. } => "DerivedAttribute",
                AttributeForm::Inverse { .. } => "InverseAttribute",
            };
            let name = self.resolved.text(attribute.name);
            // Redeclarations of attributes from two supertypes can share a name.
            let node = match self.resolved.find_attribute(entity, attribute.name.symbol) == Some(id)
            {
                true => self.add_part(kind, owner, name, attribute.span),
                false => {
                    self.add_part(kind, owner, &format!("{name}.{}", id.index + 1), attribute.span)
                }
            };
            self.graph.set(node, "name", name);
            self.graph.set(node, "entity", owner);
        }
    }

    pub(super) fn attribute_node(&self, id: AttributeId) -> NodeId {
        NodeId::new(self.declarations[id.entity].index() + 1 + id.index)
    }

    /// The attribute that `reference` means, looked up in `entity` unless it names its own.
    fn referenced(
        &self,
        entity: Option<DeclarationId>,
        reference: AttributeReference,
    ) -> Option<NodeId> {
        let owner =
            reference.entity.map_or(entity, |name| self.resolved.find(self.schema, name))?;
        self.resolved
            .find_attribute(owner, reference.attribute.symbol)
            .map(|id| self.attribute_node(id))
    }

    pub(super) fn fill_entity(&mut self, id: DeclarationId, entity: &Entity) {
        let node = self.declarations[id];
        self.graph.set(node, "abstract", entity.abstractness);
        self.link_all(node, "supertypes", &entity.supertypes);
        self.set_supertype_expression(node, entity.supertype_expression.as_ref());
        self.resolved.attributes(id).for_each(|(id, attribute)| self.fill_attribute(id, attribute));
        for (position, rule) in entity.unique_rules.iter().enumerate() {
            let rule_node =
                self.add_rule("UniqueRule", node, "unique", rule.label, rule.span, position);
            self.graph.set(rule_node, "entity", node);
            for (position, &member) in rule.members.iter().enumerate() {
                let member_node = self.add_part(
                    "UniqueMember",
                    rule_node,
                    &format!("self.{}", position + 1),
                    member.attribute.span,
                );
                self.graph.set(member_node, "rule", rule_node);
                self.graph.set(member_node, "attribute", self.referenced(Some(id), member));
                self.graph.set(
                    member_node,
                    "qualifier",
                    member.entity.and_then(|name| self.named(name)),
                );
            }
        }
    }

    fn fill_attribute(&mut self, id: AttributeId, attribute: &Attribute) {
        let (resolved, node) = (self.resolved, self.attribute_node(id));
        let domain = self.type_node(node, id.entity, &attribute.domain);
        self.graph.set(node, "domain", domain);
        if let Some(redeclared) = resolved.redeclared(id) {
            let qualifier =
                attribute.redeclares.and_then(|reference| self.named(reference.entity?));
            let narrows = self
                .base_entity(id)
                .zip(self.base_entity(redeclared))
                .is_some_and(|(new, old)| resolved.is_subtype(new, old));
            self.graph.set(node, "redeclares", self.attribute_node(redeclared));
            self.graph.set(
                node,
                "qualifier",
                qualifier.filter(|&named| named != self.declarations[redeclared.entity]),
            );
            self.graph.set(node, "original", self.attribute_node(resolved.original(id)));
            self.graph.set(node, "narrows_entity", narrows);
        }
        match attribute.form {
            AttributeForm::Explicit { optional } => self.graph.set(node, "optional", optional),
            AttributeForm::Derived { code } => {
                self.set_code(node, "code", code.span, tidy::expression)
            }
            AttributeForm::Inverse { inverts } => {
                self.graph.set(node, "inverts", self.referenced(self.base_entity(id), inverts));
                self.graph.set(
                    node,
                    "inverts_qualifier",
                    inverts.entity.and_then(|name| self.named(name)),
                );
            }
        }
    }

    fn base_entity(&self, attribute: AttributeId) -> Option<DeclarationId> {
        let name = self.resolved.attribute(attribute).domain.named_base()?;
        self.resolved.find_entity(self.resolved.schema_of(attribute.entity), name)
    }

    pub(super) fn fill_subtype_constraint(&mut self, node: NodeId, constraint: &SubtypeConstraint) {
        self.graph.set(node, "entity", self.named(constraint.entity));
        self.graph.set(node, "abstract", constraint.is_abstract);
        self.link_all(node, "total_over", &constraint.total_over);
        self.set_supertype_expression(node, constraint.expression.as_ref());
    }

    fn set_supertype_expression(&mut self, user: NodeId, expression: Option<&SupertypeTerm>) {
        let root = match expression {
            Some(&SupertypeTerm::Entity(name)) => {
                let operands = vec![SupertypeTerm::Entity(name)];
                self.term(
                    user,
                    user,
                    "supertype",
                    &SupertypeTerm::Operation { operator: "single", operands, span: name.span },
                )
            }
            Some(operation) => self.term(user, user, "supertype", operation),
            None => None,
        };
        self.graph.set(user, "supertype_expression", root);
    }

    fn term(
        &mut self,
        user: NodeId,
        parent: NodeId,
        segment: &str,
        term: &SupertypeTerm,
    ) -> Option<NodeId> {
        let (operator, operands, span) = match term {
            SupertypeTerm::Entity(name) => return self.named(*name),
            SupertypeTerm::Operation { operator, operands, span } => (*operator, operands, *span),
        };
        let node = self.add_part("SupertypeExpression", parent, segment, span);
        self.graph.set(node, "operator", operator);
        self.graph.set(node, "user", user);
        // Only nested expressions are numbered, so that a new subtype moves no id.
        let mut nested = 0;
        for operand in operands {
            nested += usize::from(matches!(operand, SupertypeTerm::Operation { .. }));
            let operand = self.term(user, node, itoa::Buffer::new().format(nested), operand);
            self.graph.set(node, "operands", operand);
        }
        Some(node)
    }
}
