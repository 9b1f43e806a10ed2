//! A model with its graph. A graph with the code in it is ten times the size, and is made only
//! when asked for.

use std::sync::{Arc, OnceLock};

use super::{Built, build};
use crate::{
    diagnostic::{Code, Diagnostic},
    express::Review,
    express::model::Model,
    graph::{Field, Graph, KindSet, Metamodel, Shape, express as ex},
    source::Problems,
    system::threads::with_large_stack,
};

/// How much a graph has. The nodes of the plain graph, and then those of code, keep their numbers in each that has them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    Plain,
    Outlines,
    Code,
    Both,
}

pub(crate) struct Graphs {
    pub model: Model,
    pub plain: Built,
    by_detail: [OnceLock<Arc<Graph>>; 3],
}

impl Graphs {
    pub fn new(model: Model) -> Self {
        Self { plain: build(&model, Detail::Plain), model, by_detail: Default::default() }
    }

    pub fn with(&self, detail: Detail) -> &Arc<Graph> {
        let Some(at) = (detail as usize).checked_sub(1) else { return &self.plain.graph };
        self.by_detail[at].get_or_init(|| with_large_stack(|| build(&self.model, detail).graph))
    }

    /// The warnings that no remark allows.
    pub fn reviewed(&self, mut warnings: Problems) -> Vec<Diagnostic> {
        let (schemas, sources) = (&self.model.schemas, &self.model.sources);
        Review::of(schemas, sources).apply(&mut warnings, sources);
        warnings.finish(sources).unwrap_or_default()
    }

    /// What is doubtful in the code, and reading the model has not warned of already.
    pub fn findings(&self) -> Vec<Diagnostic> {
        let mut findings = self.reviewed(self.model.code().findings.clone());
        findings.retain(|finding| finding.code() != Code::DoubtfulName.name());
        findings
    }
}

impl Detail {
    pub fn has_code(self) -> bool {
        self >= Self::Code
    }

    pub fn has_outlines(self) -> bool {
        matches!(self, Self::Outlines | Self::Both)
    }

    /// The least that has all of both.
    pub fn and(self, other: Self) -> Self {
        let most = self.max(other);
        if most.has_code() && (self.has_outlines() || other.has_outlines()) {
            Self::Both
        } else {
            most
        }
    }

    /// The most that a reader needs, given whether it names any of these kinds or edges.
    pub fn needed(is_named: impl Fn(KindSet, &[&Field]) -> bool) -> Self {
        let metamodel = Metamodel::express();
        let is_needed = |&(_, root): &(Self, _)| {
            let kinds = metamodel.kind(root).family;
            let others = metamodel.kinds.iter().filter(|kind| kind.family.and(kinds).is_empty());
            let leads_in = |field: &&Field| matches!(field.shape, Shape::Edge(edge) if !metamodel.kind(edge.to).family.and(kinds).is_empty());
            is_named(kinds, &Vec::from_iter(others.flat_map(|kind| &kind.fields).filter(leads_in)))
        };
        let roots = [(Self::Outlines, ex::Answer), (Self::Code, ex::Code)];
        roots.into_iter().filter(is_needed).fold(Self::Plain, |all, (detail, _)| all.and(detail))
    }
}
