//! Long forms and subsets.

use std::sync::Arc;

use super::{conversion::Conversion, dialect::Dialect, input::Input, model::Model};
use crate::{
    diagnostic::{Diagnostic, Result},
    transform,
};

/// How to cut one self-contained schema from a [`Model`] of EXPRESS.
///
/// ```
/// use express_xmi::{Input, Subset};
///
/// let modules = "SCHEMA shop; USE FROM parts (bell); END_SCHEMA;
///     SCHEMA parts; ENTITY bell; END_ENTITY; ENTITY horn; END_ENTITY; END_SCHEMA;";
/// let long_form = Subset::long_form().cut(&Input::new().text("all.exp", modules).read()?)?;
///
/// let schema = long_form.schemas().next().unwrap();
/// assert_eq!(schema.name(), "shop_lf");
/// assert_eq!(Vec::from_iter(schema.entities().map(|it| it.name())), ["bell"]);
/// # Ok::<(), express_xmi::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Subset(transform::Subset);

impl Subset {
    /// The long form of the context schema, by annex G of ISO 10303-11.
    pub fn long_form() -> Self {
        Self(transform::Subset { focus: Vec::new(), prunes: true, name: None })
    }

    /// Only these declarations, each as `name` or `schema.name`, and what they need. Without any,
    /// it is the long form.
    pub fn around(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(transform::Subset {
            focus: names.into_iter().map(Into::into).collect(),
            ..Self::long_form().0
        })
    }

    /// Keeps all members of selects, inverse attributes and global rules, with all that those need.
    pub fn unpruned(self) -> Self {
        Self(transform::Subset { prunes: false, ..self.0 })
    }

    /// Names the new schema. The default is the context's name, with `_lf` if it has interfaces.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self(transform::Subset { name: Some(name.into()), ..self.0 })
    }

    /// The new schema, as it would be read from its file. Its warnings say what could not be kept.
    pub fn cut(&self, model: &Model) -> Result<Model> {
        let (text, mut warnings) = self.text(model)?;
        let cut = Input::new().text("<subset>", text).read()?;
        warnings.extend(cut.warnings);
        Ok(Model { warnings, ..cut })
    }

    pub(crate) fn text(&self, model: &Model) -> Result<(String, Vec<Diagnostic>)> {
        let (graph, warnings) = self.0.cut(model.express("can be cut")?)?;
        let cut =
            Model { graph: Arc::new(graph), schemas: None, documents: None, warnings: Vec::new() };
        Ok((Dialect::load_default("express")?.render(&Conversion::from(&cut))?, warnings))
    }
}
