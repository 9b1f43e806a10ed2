//! The changes between two editions of a schema.

use std::{path::Path, sync::Arc};

use super::{conversion::Conversion, model::Model};
pub use crate::transform::changes::{Action, Aspect, Change};
use crate::{
    diagnostic::{Diagnostic, Result},
    transform::changes::{Decisions, compare},
};

/// What differs between two editions, and whether stored data can become invalid by it.
///
/// ```
/// use express_xmi::comparison::{Action, Aspect};
/// use express_xmi::{Comparison, Conversion, Dialect, Input};
///
/// let edition = |domain| {
///     let text = format!("SCHEMA shop; ENTITY bell; mass : {domain}; END_ENTITY; END_SCHEMA;");
///     Input::new().text("shop.exp", text).read()
/// };
/// let comparison = Comparison::between(&edition("OPTIONAL REAL")?, &edition("REAL")?)?;
/// assert!(comparison.is_breaking());
///
/// let change = comparison.changes().next().unwrap();
/// assert_eq!((&*change.declaration, change.name.as_deref()), ("bell", Some("mass")));
/// assert_eq!((change.aspect, change.action), (Aspect::Attribute, Action::Changed));
/// assert_eq!(change.reason.as_deref(), Some("a value is now required"));
///
/// let text = Dialect::load("changes-text")?.render(&Conversion::from(&comparison))?;
/// assert!(text.contains("1 change, 1 breaking"));
/// # Ok::<(), express_xmi::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Comparison {
    changes: Vec<Change>,
    /// What the `changes-*` dialects write.
    report: Model,
}

impl Comparison {
    /// Compares what the context schemas of two models of EXPRESS can see.
    pub fn between(old: &Model, new: &Model) -> Result<Self> {
        Self::new(old, new, Decisions::default())
    }

    /// The same, with the renames and the accepted changes that a RON file declares.
    pub fn with_decisions(old: &Model, new: &Model, file: impl AsRef<Path>) -> Result<Self> {
        Self::new(old, new, Decisions::read(file.as_ref())?)
    }

    fn new(old: &Model, new: &Model, decisions: Decisions) -> Result<Self> {
        let [old, new] = [old, new].map(|it| it.express("has editions"));
        let (changes, graph, warnings) = compare(&old?.model, &new?.model, decisions)?;
        Ok(Self {
            changes,
            report: Model { graph: Arc::new(graph), schemas: None, documents: None, warnings },
        })
    }

    /// About the decisions that match nothing.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.report.warnings()
    }

    /// Whether an exchange file that was valid may stop being so, be that accepted or not.
    pub fn is_breaking(&self) -> bool {
        self.changes().any(Change::is_breaking)
    }

    /// By the category of their declarations, and then by the names of those.
    pub fn changes(&self) -> impl Iterator<Item = &Change> {
        self.changes.iter()
    }
}

impl From<&Comparison> for Conversion {
    fn from(comparison: &Comparison) -> Self {
        Self::from(&comparison.report)
    }
}
