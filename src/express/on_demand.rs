//! The graph with the code in it, which is ten times the size, and is made only when asked for.

use std::sync::{Arc, OnceLock};

use super::{
    Loaded,
    graph::build,
    model::{code, types::Renames},
};
use crate::{
    diagnostic::{Code, Diagnostic},
    graph::{Field, Graph, KindSet, Metamodel, Shape},
    source::{Problems, Sources},
    system::threads::with_large_stack,
};

pub(crate) struct LazyCode {
    loaded: Loaded,
    sources: Arc<Sources>,
    whole: OnceLock<Option<WithCode>>,
}

pub(crate) struct WithCode {
    /// Every node of the graph without code has the same number here.
    pub graph: Arc<Graph>,
    /// What reading the model has not warned of already.
    pub findings: Vec<Diagnostic>,
}

impl LazyCode {
    pub fn new(loaded: Loaded, sources: Arc<Sources>) -> Self {
        Self { loaded, sources, whole: OnceLock::new() }
    }

    pub fn get(&self) -> Option<&WithCode> {
        self.whole.get_or_init(|| with_large_stack(|| self.make())).as_ref()
    }

    fn make(&self) -> Option<WithCode> {
        let (mut problems, renames) = (Problems::default(), Renames::default());
        let valid = self.loaded.valid(&self.sources, &mut Problems::default(), true)?;
        let scoped = valid.with_locals(&mut problems);
        let typed = code::read(&scoped, &renames, &mut problems);
        let graph = Arc::new(build(&self.loaded, scoped.valid(), Some(typed), &self.sources));
        let mut findings = problems.finish(&self.sources).unwrap_or_default();
        findings.retain(|finding| finding.code() != Code::DoubtfulName.name());
        Some(WithCode { graph, findings })
    }
}

/// The kinds that only the graph with code has.
pub(crate) fn code_kinds() -> KindSet {
    Metamodel::express().family("Code").unwrap_or_default()
}

/// The edges that lead from other nodes to those.
pub(crate) fn code_edges() -> impl Iterator<Item = &'static Field> {
    let (metamodel, code) = (Metamodel::express(), code_kinds());
    let others = metamodel.kinds.iter().filter(move |kind| kind.family.and(code).is_empty());
    others.flat_map(|kind| &kind.fields).filter(move |field| {
        matches!(field.shape, Shape::Edge(edge) if !metamodel.kind(edge.to).family.and(code).is_empty())
    })
}
