//! Finds the schema that an input is about.

use petgraph::{algo::condensation, graph::DiGraph};
use rustc_hash::FxHashMap;

use crate::{
    diagnostic::{Code, quoted_list},
    express::syntax::ast::{Name, Schema},
    source::{Problem, Sources, Span},
};

/// The one of `schemas` that no other of them interfaces.
pub(super) fn root(schemas: &[&Schema], sources: &Sources) -> Result<Name, Problem> {
    let (mut uses, mut nodes) = (DiGraph::<Name, ()>::new(), FxHashMap::default());
    for schema in schemas {
        nodes.entry(schema.name.symbol).or_insert_with(|| uses.add_node(schema.name));
    }
    for schema in schemas {
        for &used in schema.interfaces.iter().filter_map(|it| nodes.get(&it.schema.symbol)) {
            uses.add_edge(nodes[&schema.name.symbol], used, ());
        }
    }
    // Schemas that interface each other are roots together, if nothing else interfaces them.
    let groups = condensation(uses, true);
    let mut roots: Vec<_> =
        groups.externals(petgraph::Incoming).flat_map(|it| &groups[it]).collect();
    roots.sort_unstable_by_key(|root| root.span);
    let names: Vec<_> = roots.iter().map(|root| sources.text(root.span)).collect();
    match roots[..] {
        [&only] => Ok(only),
        [] => Err(Problem::error(
            Code::WrongInput,
            Span::default(),
            "the first input holds no schema",
        )),
        [first, ..] => {
            let message =
                format!("the context is ambiguous: it could be any of {}", quoted_list(&names));
            let help = format!(
                "choose one, as in --schema {}; `convert --library` takes them all",
                names[0]
            );
            Err(Problem::error(Code::AmbiguousContext, first.span, message).help(help))
        }
    }
}
