//! Fills in the arguments of a command that names no input.

use super::{FILE_NAME, Project};
use crate::{
    cli::arguments::{MappingChoice, Search},
    diagnostic::{Code, Error, Result},
};

/// The arguments that a project has a say in.
pub(in crate::cli) struct Defaults<'c> {
    pub search: &'c mut Search,
    pub mapping: Option<&'c mut MappingChoice>,
}

impl Defaults<'_> {
    /// Gives the project that they were taken from.
    pub fn fill(self) -> Result<Project> {
        let project = Project::read(&Project::needed("no input is named")?)?;
        if project.inputs.is_empty() {
            let message = format!("no input is named, and {FILE_NAME} has no `input`");
            return Err(Error::new(Code::Usage, message));
        }
        *self.search =
            Search { defaults: project.inputs.clone(), ..self.search.over(&project.search) };
        if let Some(mapping) = self.mapping {
            *mapping = mapping.over(&project.mapping);
        }
        Ok(project)
    }
}
