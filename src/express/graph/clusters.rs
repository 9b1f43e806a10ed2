//! What selects lead to, worked out once for all of them. A rule that searched from each select
//! would take quadratic time on a chain.

use petgraph::{algo::kosaraju_scc, graph::DiGraph};

use super::Build;
use crate::{
    express::{
        model::DeclarationId,
        syntax::ast::{Body, Name, Type},
    },
    graph::NodeId,
};

impl Build<'_> {
    pub(super) fn add_select_clusters(&mut self) {
        let leads = self.leads_among_types();
        let mut holds_values = vec![false; leads.node_count()];
        // Each group comes after those that it leads to.
        for mut group in kosaraju_scc(&leads) {
            let has_value = group.iter().any(|&one| {
                self.is_value(one.index())
                    || leads.neighbors(one).any(|next| holds_values[next.index()])
            });
            group.iter().for_each(|one| holds_values[one.index()] = has_value);
            group.sort_unstable();
            let Some(first) = group.iter().find(|one| self.is_select(one.index())) else {
                continue;
            };
            let first = self.declarations[first.index()];
            let types: Vec<_> = group.iter().map(|one| self.declarations[one.index()]).collect();
            let span = self.graph.graph().span(first);
            let cluster = self.add_part("SelectCluster", first, "select", span);
            self.graph.set(cluster, "types", &types[..]);
            self.graph.set(cluster, "holds_values", has_value);
        }
    }

    /// A node for each declaration, and edges by `members`, `underlying`, `based_on` and `extensions`.
    fn leads_among_types(&self) -> DiGraph<(), ()> {
        let declarations = &self.resolved.declarations[..self.resolved.globals];
        let mut leads = DiGraph::with_capacity(declarations.len(), 0);
        declarations.iter().for_each(|_| _ = leads.add_node(()));
        for (id, &(schema, declaration)) in declarations.iter().enumerate() {
            let (inner, base): (&[Name], _) = match &declaration.body {
                Body::Alias(Type::Named(name)) => (std::slice::from_ref(name), None),
                Body::Constructed(select) if select.is_select => (&select.items, select.based_on),
                _ => continue,
            };
            let node = NodeId::new(id);
            let defined_type = |name: Name| {
                let found = self.resolved.find(schema, name);
                found.filter(|&id| self.resolved.entity(id).is_none()).map(NodeId::new)
            };
            let inner = inner.iter().copied().filter_map(defined_type);
            leads.extend_with_edges(inner.map(|inner| (node, inner)));
            if let Some(base) = base.and_then(defined_type) {
                leads.extend_with_edges([(node, base), (base, node)]);
            }
        }
        leads
    }

    fn is_select(&self, id: DeclarationId) -> bool {
        matches!(&self.resolved.declaration(id).body, Body::Constructed(it) if it.is_select)
    }

    /// Whether it is a defined type that neither is a select nor renames another defined type.
    fn is_value(&self, id: DeclarationId) -> bool {
        let (schema, declaration) = self.resolved.declarations[id];
        match &declaration.body {
            Body::Alias(Type::Named(name)) => self.resolved.find_entity(schema, *name).is_some(),
            Body::Alias(_) => true,
            _ => self.resolved.is_enumeration(id),
        }
    }
}
