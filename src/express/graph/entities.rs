//! The nodes of entities, their attributes and their constraints.

use super::Build;
use crate::{
    express::{
        model::{AttributeId, DeclarationId},
        syntax::{
            ast::{Attribute, AttributeForm, Entity, SubtypeConstraint, SupertypeTerm},
            tidy,
        },
    },
    graph::{NodeId, express as ex},
};

impl Build<'_> {
    pub(super) fn add_attributes(&mut self, entity: DeclarationId) {
        let owner = self.nodes.declarations[entity];
        for (id, attribute) in self.model.attributes(entity) {
            let kind = match attribute.form {
                AttributeForm::Explicit { .. } => ex::ExplicitAttribute,
                AttributeForm::Derived { .. } => ex::DerivedAttribute,
                AttributeForm::Inverse { .. } => ex::InverseAttribute,
            };
            let name = self.model.text(attribute.name);
            // Redeclarations of attributes from two supertypes can share a name.
            let node = match self.model.find_attribute(entity, attribute.name.symbol) == Some(id) {
                true => self.add_part(kind, owner, name, attribute.span),
                false => {
                    self.add_part(kind, owner, &format!("{name}.{}", id.index + 1), attribute.span)
                }
            };
            self.graph.set(node, ex::NAME, name);
            self.graph.set(node, ex::ENTITY, owner);
        }
    }

    pub(super) fn fill_entity(&mut self, id: DeclarationId, entity: &Entity) {
        let node = self.nodes.declarations[id];
        self.graph.set(node, ex::ENTITY_ABSTRACT, entity.abstractness);
        self.link_all(node, ex::SUPERTYPES, self.model.supertypes(id).to_vec());
        self.set_supertype_expression(node, entity.supertype_expression.as_ref());
        self.model.attributes(id).for_each(|(id, attribute)| self.fill_attribute(id, attribute));
        for (position, rule) in entity.unique_rules.iter().enumerate() {
            let rule_node =
                self.add_rule(ex::UniqueRule, node, "unique", rule.label, rule.span, position);
            self.graph.set(rule_node, ex::ENTITY, node);
            for (position, &member) in rule.members.iter().enumerate() {
                let member_node = self.add_part(
                    ex::UniqueMember,
                    rule_node,
                    &format!("self.{}", position + 1),
                    member.attribute.span,
                );
                self.graph.set(member_node, ex::RULE, rule_node);
                let attribute = self.model.referenced(id, Some(id), member);
                self.graph.set(
                    member_node,
                    ex::ATTRIBUTE,
                    attribute.map(|it| self.nodes.attribute(it)),
                );
                self.graph.set(
                    member_node,
                    ex::QUALIFIER,
                    member.entity.and_then(|name| self.named(name)),
                );
            }
        }
    }

    fn fill_attribute(&mut self, id: AttributeId, attribute: &Attribute) {
        let (model, node) = (self.model, self.nodes.attribute(id));
        let domain = self.type_node(node, id.entity, &attribute.domain);
        self.graph.set(node, ex::DOMAIN, domain);
        if let Some(redeclared) = model.redeclared(id) {
            let qualifier =
                attribute.redeclares.and_then(|reference| self.named(reference.entity?));
            let narrows =
                (model.domain(id).named_base().zip(model.domain(redeclared).named_base()))
                    .is_some_and(|(new, old)| model.is_subtype(new, old));
            self.graph.set(node, ex::REDECLARES, self.nodes.attribute(redeclared));
            self.graph.set(
                node,
                ex::QUALIFIER,
                qualifier.filter(|&named| named != self.nodes.declarations[redeclared.entity]),
            );
            self.graph.set(node, ex::ORIGINAL, self.nodes.attribute(model.original(id)));
            self.graph.set(node, ex::NARROWS_ENTITY, narrows);
        }
        match attribute.form {
            AttributeForm::Explicit { optional } => self.graph.set(node, ex::OPTIONAL, optional),
            AttributeForm::Derived { code } => {
                self.set_code(node, ex::CODE, code.span, tidy::expression)
            }
            AttributeForm::Inverse { inverts } => {
                self.graph.set(
                    node,
                    ex::INVERTS,
                    model.inverted(id).map(|it| self.nodes.attribute(it)),
                );
                self.graph.set(
                    node,
                    ex::INVERTS_QUALIFIER,
                    inverts.entity.and_then(|name| self.named(name)),
                );
            }
        }
    }

    pub(super) fn fill_subtype_constraint(
        &mut self,
        id: DeclarationId,
        constraint: &SubtypeConstraint,
    ) {
        let node = self.nodes.declarations[id];
        self.graph.set(node, ex::ENTITY, self.named(constraint.entity));
        self.graph.set(node, ex::SUBTYPE_CONSTRAINT_ABSTRACT, constraint.is_abstract);
        self.link_all(node, ex::TOTAL_OVER, self.model.total_over(id));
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
        self.graph.set(user, ex::SUPERTYPE_EXPRESSION, root);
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
        let node = self.add_part(ex::SupertypeExpression, parent, segment, span);
        self.graph.set(node, ex::OPERATOR, operator);
        self.graph.set(node, ex::USER, user);
        // Only nested expressions are numbered, so that a new subtype moves no id.
        let mut nested = 0;
        for operand in operands {
            nested += usize::from(matches!(operand, SupertypeTerm::Operation { .. }));
            let operand = self.term(user, node, itoa::Buffer::new().format(nested), operand);
            self.graph.set(node, ex::OPERANDS, operand);
        }
        Some(node)
    }
}
