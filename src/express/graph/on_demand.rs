//! A model with its graph. The graph with the code in it is ten times the size, and is made only
//! when asked for.

use std::sync::{Arc, OnceLock};

use super::{Built, build};
use crate::{
    diagnostic::{Code, Diagnostic},
    express::model::Model,
    graph::{Field, Graph, KindSet, Metamodel, Shape, express as ex},
    system::threads::with_large_stack,
};

pub(crate) struct Graphs {
    pub model: Model,
    pub plain: Built,
    with_code: OnceLock<Arc<Graph>>,
}

impl Graphs {
    pub fn new(model: Model) -> Self {
        Self { plain: build(&model, false), model, with_code: OnceLock::new() }
    }

    /// Every node of the graph without code has the same number here.
    pub fn with_code(&self) -> &Arc<Graph> {
        self.with_code.get_or_init(|| with_large_stack(|| build(&self.model, true).graph))
    }

    /// What is doubtful in the code, and reading the model has not warned of already.
    pub fn findings(&self) -> Vec<Diagnostic> {
        let all = self.model.code().findings.clone().finish(&self.model.sources);
        let mut findings = all.unwrap_or_default();
        findings.retain(|finding| finding.code() != Code::DoubtfulName.name());
        findings
    }
}

/// The kinds that only the graph with code has.
pub(crate) fn code_kinds() -> KindSet {
    Metamodel::express().kind(ex::Code).family
}

/// The edges that lead from other nodes to those.
pub(crate) fn code_edges() -> impl Iterator<Item = &'static Field> {
    let (metamodel, code) = (Metamodel::express(), code_kinds());
    let others = metamodel.kinds.iter().filter(move |kind| kind.family.and(code).is_empty());
    others.flat_map(|kind| &kind.fields).filter(move |field| {
        matches!(field.shape, Shape::Edge(edge) if !metamodel.kind(edge.to).family.and(code).is_empty())
    })
}
