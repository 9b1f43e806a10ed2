//! `express-xmi explain`

use std::path::PathBuf;

use clap::Args;

use super::{
    arguments::{MappingChoice, Search},
    console::{Console, print},
};
use crate::{Result, workbench::explain::explain};

/// Show the rules that apply to one construct, what they make, and why others do not apply
#[derive(Args)]
#[command(
    after_help = "Examples:\n  express-xmi explain shop.exp wheel.hub\n  express-xmi explain shop.exp Set-of-string"
)]
pub(super) struct Explain {
    /// A file or a folder; `-` is standard input
    input: PathBuf,
    /// A name such as `entity.attribute`, or a name or an id in the result
    name: String,
    #[command(flatten)]
    mapping: MappingChoice,
    #[command(flatten)]
    search: Search,
}

impl Explain {
    pub fn run(&self, console: &Console) -> Result<()> {
        let model = self.search.input(std::slice::from_ref(&self.input))?.read()?;
        console.warn(model.warnings())?;
        print(explain(&self.mapping.load(model.language())?.apply(&model)?, &self.name)?)
    }
}
