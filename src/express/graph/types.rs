//! The nodes of types.

use super::Build;
use crate::{
    express::{
        model::{DeclarationId, Domain, Folded},
        syntax::{
            ast::{Aggregate, Body, Constructed, Type},
            tidy,
        },
    },
    graph::{NodeId, express as ex},
};

impl Build<'_> {
    /// The node of a type written in `user`, which is or is in the declaration `within`.
    pub(super) fn type_node(
        &mut self,
        user: NodeId,
        within: DeclarationId,
        written: &Type,
    ) -> Option<NodeId> {
        self.type_inside(user, user, within, written)
    }

    fn type_inside(
        &mut self,
        holder: NodeId,
        user: NodeId,
        within: DeclarationId,
        written: &Type,
    ) -> Option<NodeId> {
        let (kind, keyword, span) = match written {
            Type::Named(name) => return self.named(*name),
            Type::Simple { keyword, span, .. } => (ex::SimpleType, *keyword, *span),
            Type::Generic { keyword, span, .. } => (ex::GenericType, *keyword, *span),
            Type::Aggregate(aggregate) => (ex::Aggregate, aggregate.keyword, aggregate.span),
        };
        let node = self.add_part(kind, holder, "type", span);
        self.graph.set(node, ex::KEYWORD, keyword);
        self.graph.set(node, ex::USER, user);
        self.graph.set(node, ex::SCHEMA, self.nodes.schemas[self.schema]);
        match written {
            Type::Simple { width: Some(width), fixed, .. } => {
                self.set_code(node, ex::WIDTH, width.span, tidy::expression);
                self.graph.set(node, ex::FIXED, *fixed);
            }
            Type::Generic { label, .. } => {
                self.graph.set(node, ex::LABEL, label.map(|label| self.model.text(label)))
            }
            Type::Aggregate(aggregate) => {
                self.fill_aggregate(node, self.model.written(within, written), aggregate);
                let base = self.type_inside(node, user, within, &aggregate.base);
                self.graph.set(node, ex::BASE, base);
            }
            _ => {}
        }
        Some(node)
    }

    fn fill_aggregate(&mut self, node: NodeId, domain: Domain, aggregate: &Aggregate) {
        self.graph.set(node, ex::UNIQUE, aggregate.unique);
        self.graph.set(node, ex::OPTIONAL, aggregate.optional);
        self.graph.set(node, ex::LABEL, aggregate.label.map(|label| self.model.text(label)));
        let fields = [(ex::LOWER, ex::LOWER_CODE), (ex::UPPER, ex::UPPER_CODE)];
        for (at, (folded, (field, code_field))) in
            domain.bounds().into_iter().flatten().zip(fields).enumerate()
        {
            self.graph.set(node, field, folded.integer());
            self.graph.set(node, ex::COMPUTED, (folded == Folded::Computed).then_some(true));
            let bound = aggregate.bounds.map(|bounds| bounds[at]);
            if let Some(bound) = bound.filter(|&it| self.model.plain(domain.within, it).is_none()) {
                self.set_code(node, code_field, bound.span, tidy::expression);
            }
        }
    }

    pub(super) fn fill_constructed(&mut self, id: DeclarationId, constructed: &Constructed) {
        let node = self.nodes.declarations[id];
        self.graph.set(node, ex::EXTENSIBLE, constructed.extensible);
        self.graph.set(node, ex::BASED_ON, constructed.based_on.and_then(|name| self.named(name)));
        if constructed.is_select {
            self.graph.set(node, ex::GENERIC_ENTITY, constructed.generic_entity);
            return self.link_all(node, ex::MEMBERS, self.model.own_members(id));
        }
        for &item in &constructed.items {
            let name = self.model.text(item);
            let item_node = self.add_part(ex::EnumerationItem, node, name, item.span);
            self.graph.set(item_node, ex::NAME, name);
            self.graph.set(item_node, ex::ENUMERATION, node);
        }
    }

    pub(super) fn link_fundamentals(&mut self) {
        for (id, &alias) in self.nodes.declarations.iter().enumerate() {
            if matches!(self.model.body(id), Body::Alias(_)) {
                let last = self.model.fundamental(id);
                // An unnamed type is the first node that was made for its alias.
                let far = match self.model.body(last) {
                    Body::Alias(_) => NodeId::new(self.nodes.first_parts[last][0]),
                    _ => self.nodes.declarations[last],
                };
                self.graph.set(alias, ex::FUNDAMENTAL, far);
            }
        }
    }
}
