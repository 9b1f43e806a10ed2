//! Resolves `instead_of`: tells each rule which others it gives way to.

use petgraph::graph::DiGraph;

use super::Compiler;
use crate::{
    diagnostic::{did_you_mean, quoted_list},
    engine::program::Rule,
    graph::cycles_in,
};

impl Compiler<'_> {
    /// `rules` are those of the set, in its order.
    pub(super) fn resolve_precedence(&mut self, rules: &mut [Rule]) {
        let (set, mut edges) = (self.set, Vec::new());
        for (winner, filed) in set.rules.values().enumerate() {
            for name in &filed.rule.instead_of {
                match rules.binary_search_by(|rule| rule.label.name.cmp(&name.value)) {
                    Ok(loser) if rules[winner].start.can_meet(rules[loser].start) => {
                        rules[loser].gives_way_to.push(winner);
                        edges.push((winner as u32, loser as u32, name.span));
                    }
                    Ok(_) => {
                        let message = format!("this rule never matches a node that `{name}` does");
                        let help =
                            "both must begin with a `Node` or a `Wanted` of kinds that overlap"
                                .to_owned();
                        self.fault(name.span, message, Some(help));
                    }
                    Err(_) if set.disabled.contains(&name.value) => {}
                    Err(_) => {
                        let help = did_you_mean(name, set.rules.keys().map(String::as_str));
                        self.fault(name.span, format!("there is no rule `{name}`"), help);
                    }
                }
            }
        }
        let graph = DiGraph::from_edges(edges.iter().map(|&(winner, loser, _)| (winner, loser)));
        for mut cycle in cycles_in(&graph) {
            cycle.sort();
            let names: Vec<_> = cycle.iter().map(|rule| &rules[rule.index()].label.name).collect();
            let is_in = |rule: &u32| cycle.contains(&(*rule).into());
            let inside = edges.iter().filter(|(winner, loser, _)| is_in(winner) && is_in(loser));
            let span = inside.map(|&(.., span)| span).max().unwrap_or_default();
            self.fault(
                span,
                format!("`instead_of` goes round in a circle: {}", quoted_list(&names)),
                None,
            );
        }
    }
}
