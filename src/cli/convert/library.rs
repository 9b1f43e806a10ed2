//! `convert --library`

use super::Convert;
use crate::{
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

/// Lists each schema that was left out, and why.
pub(super) fn failures(stopped: &[(String, String)], converted: usize, console: &Console) -> Error {
    console.list(
        Code::StoppedSchema,
        stopped.iter().map(|(name, why)| format!("`{name}` is left out: {why}")),
    );
    let message = format!(
        "{} of {} schemas are left out; the others are written",
        stopped.len(),
        stopped.len() + converted
    );
    Error::new(Code::StoppedSchema, message)
}
