//! `convert --library`

use super::Convert;
use crate::{
    Model,
    api::reading::Purpose,
    cli::console::Console,
    diagnostic::{Code, Error, Result},
    express::syntax::lexer::is_free_name,
};

impl Convert {
    pub(super) fn purpose(&self) -> Result<Purpose<'_>> {
        match self.schema_name.as_deref().unwrap_or("library") {
            _ if !self.library => Ok(Purpose::Convert),
            name if is_free_name(name) => Ok(Purpose::Library(name)),
            name => Err(Error::new(Code::Usage, format!("`{name}` cannot name a schema"))),
        }
    }
}

/// Says what a library is without, and fails if an error is the cause.
pub(super) fn conclude(model: &Model, console: &Console) -> Result<()> {
    let Some(library) = model.schemas.as_ref().map(|it| &it.model) else { return Ok(()) };
    if library.long_forms > 0 {
        console.say(format_args!(
            "note: long forms that repeat a schema of the library are passed over: {}",
            library.long_forms
        ));
    }
    if library.left_out.is_empty() {
        return Ok(());
    }
    let lines = library.left_out.iter().map(|(name, why)| format!("`{name}` is left out: {why}"));
    console.list(Code::StoppedSchema, lines);
    let (failed, written) = (library.left_out.len(), library.schemas.len() - 1);
    Err(Error::new(Code::StoppedSchema, format!("schemas written: {written}; left out: {failed}")))
}
