//! The nodes of types.

use rustc_hash::FxHashMap;

use super::Build;
use crate::{
    express::{
        model::{DeclarationId, Folded},
        syntax::{
            ast::{Aggregate, Constructed, Type},
            tidy,
        },
    },
    graph::{NodeId, Value},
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
            Type::Simple { keyword, span, .. } => ("SimpleType", *keyword, *span),
            Type::Generic { keyword, span, .. } => ("GenericType", *keyword, *span),
            Type::Aggregate(aggregate) => ("Aggregate", aggregate.keyword, aggregate.span),
        };
        let node = self.add_part(kind, holder, "type", span);
        self.graph.set(node, "keyword", keyword);
        self.graph.set(node, "user", user);
        self.graph.set(node, "schema", self.schemas[self.schema]);
        match written {
            Type::Simple { width: Some(width), fixed, .. } => {
                self.set_code(node, "width", width.span, tidy::expression);
                self.graph.set(node, "fixed", *fixed);
            }
            Type::Generic { label, .. } => {
                self.graph.set(node, "label", label.map(|label| self.resolved.text(label)))
            }
            Type::Aggregate(aggregate) => {
                self.fill_aggregate(node, within, aggregate);
                let base = self.type_inside(node, user, within, &aggregate.base);
                self.graph.set(node, "base", base);
            }
            _ => {}
        }
        Some(node)
    }

    fn fill_aggregate(&mut self, node: NodeId, within: DeclarationId, aggregate: &Aggregate) {
        self.graph.set(node, "unique", aggregate.unique);
        self.graph.set(node, "optional", aggregate.optional);
        self.graph.set(node, "label", aggregate.label.map(|label| self.resolved.text(label)));
        let Some(bounds) = &aggregate.bounds else {
            // Only an ARRAY has no default bounds.
            let (field, value) = match aggregate.keyword {
                "array" => ("computed", Value::Flag(true)),
                _ => ("lower", Value::Integer(0)),
            };
            return self.graph.set(node, field, value);
        };
        for (bound, (field, code_field)) in
            bounds.iter().zip([("lower", "lower_code"), ("upper", "upper_code")])
        {
            let folded = self.resolved.fold(within, *bound);
            self.graph.set(node, field, folded.integer());
            self.graph.set(node, "computed", (folded == Folded::Computed).then_some(true));
            if self.resolved.plain(within, *bound).is_none() {
                self.set_code(node, code_field, bound.span, tidy::expression);
            }
        }
    }

    pub(super) fn fill_constructed(&mut self, node: NodeId, constructed: &Constructed) {
        self.graph.set(node, "extensible", constructed.extensible);
        self.graph.set(node, "based_on", constructed.based_on.and_then(|name| self.named(name)));
        if constructed.is_select {
            self.graph.set(node, "generic_entity", constructed.generic_entity);
            return self.link_all(node, "members", &constructed.items);
        }
        for &item in &constructed.items {
            let name = self.resolved.text(item);
            let item_node = self.add_part("EnumerationItem", node, name, item.span);
            self.graph.set(item_node, "name", name);
            self.graph.set(item_node, "enumeration", node);
        }
    }

    /// Sets each alias's `fundamental`, walking every chain of aliases once.
    pub(super) fn link_fundamentals(&mut self) {
        let mut towards: FxHashMap<_, _> = self.aliases.iter().copied().collect();
        for &(alias, _) in &self.aliases {
            let (mut chain, mut node) = (Vec::new(), alias);
            while let Some(&next) = towards.get(&node) {
                chain.push(std::mem::replace(&mut node, next));
            }
            towards.extend(chain.into_iter().map(|link| (link, node)));
            self.graph.set(alias, "fundamental", node);
        }
    }
}
