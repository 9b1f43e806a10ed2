//! A model that has been read.

use std::{fmt, sync::Arc};

use crate::{
    diagnostic::Diagnostic,
    express::LazyCode,
    graph::{Graph, Language},
};

/// EXPRESS schemas or a UML model, checked and with every name resolved.
#[derive(Clone)]
pub struct Model {
    pub(crate) graph: Arc<Graph>,
    /// For EXPRESS.
    pub(crate) code: Option<Arc<LazyCode>>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Model {
    /// Whether it is EXPRESS or UML.
    pub fn language(&self) -> Language {
        self.graph.metamodel.language
    }

    /// What was doubtful in the input.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Model({:?}, {} nodes)", self.language(), self.graph.len())
    }
}
