//! `express-xmi explain`

use std::path::PathBuf;

use clap::Args;

use super::{
    arguments::{MappingChoice, Search},
    console::{Console, print},
    project::Defaults,
};
use crate::{Result, workbench::explain::explain};

/// Show the rules that apply to one construct, what they make, and why others do not apply
#[derive(Args)]
#[command(
    override_usage = "express-xmi explain [OPTIONS] [INPUT] <NAME>",
    after_help = "Examples:\n  express-xmi explain shop.exp wheel.hub\n  express-xmi explain shop.exp Set-of-string"
)]
pub(super) struct Explain {
    /// A file or a folder; `-` is standard input [default: the project's]
    #[arg(value_name = "INPUT")]
    first: PathBuf,
    /// A name such as `entity.attribute`, or a name or an id in the result
    // A lone argument is the name. clap can do that, but then takes no flag between the two.
    #[arg(value_name = "NAME")]
    second: Option<String>,
    #[command(flatten)]
    mapping: MappingChoice,
    #[command(flatten)]
    search: Search,
}

impl Explain {
    pub fn defaults(&mut self) -> Option<Defaults<'_>> {
        let defaults = Defaults { search: &mut self.search, mapping: Some(&mut self.mapping) };
        self.second.is_none().then_some(defaults)
    }

    pub fn run(&self, console: &Console) -> Result<()> {
        let (inputs, name) = match &self.second {
            Some(name) => (std::slice::from_ref(&self.first), name.into()),
            None => (&[][..], self.first.to_string_lossy()),
        };
        let model = self.search.input(inputs)?.read()?;
        console.warn(model.warnings())?;
        print(explain(&self.mapping.load(model.language())?.apply(&model)?, &name)?)
    }
}
