//! What selects lead to, worked out once for all of them. A rule that searched from each select
//! would take quadratic time on a chain.

use petgraph::{algo::kosaraju_scc, graph::DiGraph};

use super::Build;
use crate::{
    express::{model::DeclarationId, syntax::ast::Body},
    graph::{NodeId, express as ex},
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
            let Some(first) = group.iter().find(|one| self.model.is_select(one.index())) else {
                continue;
            };
            let first = self.nodes.declarations[first.index()];
            let types: Vec<_> =
                group.iter().map(|one| self.nodes.declarations[one.index()]).collect();
            let span = self.graph.graph().span(first);
            let cluster = self.add_part(ex::SelectCluster, first, "select", span);
            self.graph.set(cluster, ex::TYPES, &types[..]);
            self.graph.set(cluster, ex::HOLDS_VALUES, has_value);
        }
    }

    /// A node for each declaration, and edges by `members`, `underlying`, `based_on` and `extensions`.
    fn leads_among_types(&self) -> DiGraph<(), ()> {
        let (model, mut leads) = (self.model, DiGraph::with_capacity(self.model.globals, 0));
        (0..model.globals).for_each(|_| _ = leads.add_node(()));
        for id in 0..model.globals {
            let (node, inner) =
                (NodeId::new(id), model.own_members(id).into_iter().chain(model.renamed_type(id)));
            let defined = inner.filter(|&it| model.entity(it).is_none());
            leads.extend_with_edges(defined.map(|inner| (node, NodeId::new(inner))));
            if let Some(base) = model.based_on(id).filter(|_| model.is_select(id)).map(NodeId::new)
            {
                leads.extend_with_edges([(node, base), (base, node)]);
            }
        }
        leads
    }

    /// Whether it is a defined type that neither is a select nor renames another defined type.
    fn is_value(&self, id: DeclarationId) -> bool {
        match (self.model.body(id), self.model.renamed_type(id)) {
            (_, Some(renamed)) => self.model.entity(renamed).is_some(),
            (body, None) => matches!(body, Body::Alias(_)) || self.model.is_enumeration(id),
        }
    }
}
