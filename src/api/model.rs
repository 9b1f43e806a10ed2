//! A model that has been read.

use std::{fmt, sync::Arc};

use super::schema::Schema;
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result},
    express::Graphs,
    graph::{Graph, Language},
    xmi::Documents,
};

/// EXPRESS schemas or a UML model, checked and with every name resolved.
#[derive(Clone)]
pub struct Model {
    pub(crate) graph: Arc<Graph>,
    /// For EXPRESS.
    pub(crate) schemas: Option<Arc<Graphs>>,
    /// For XMI.
    pub(crate) documents: Option<Arc<Documents>>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Model {
    /// Whether it is EXPRESS or UML.
    pub fn language(&self) -> Language {
        self.graph.metamodel.language
    }

    /// The context schema, and then those that it reaches by interfaces. UML has none.
    pub fn schemas(&self) -> impl Iterator<Item = Schema<'_>> {
        let models = self.schemas.iter().map(|it| &it.model);
        models.flat_map(|model| (0..model.schemas.len()).map(move |index| Schema { model, index }))
    }

    /// `what` completes "only EXPRESS …".
    pub(crate) fn express(&self, what: &str) -> Result<&Graphs> {
        self.schemas.as_deref().ok_or_else(|| {
            let message = format!("the input is XMI, and only EXPRESS {what}");
            let help = "`express-xmi convert` turns a model into EXPRESS".to_owned();
            Error::from(Diagnostic::error(Code::WrongInput, message).with_help(help))
        })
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
