//! `express-xmi eval`

use std::path::PathBuf;

use clap::Args;

use super::{
    arguments::{MappingChoice, Search},
    console::{Console, print},
    project::Defaults,
};
use crate::Result;

const EXAMPLES: &str = "\
Examples:
  express-xmi eval \"nodes('Entity').name | map('type_name')\" shop.exp
  express-xmi eval \"node.supertypes\" shop.exp --node wheel";

/// Print what an expression of the rule language gives for an input
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Eval {
    /// It can use the mapping's definitions and options
    #[arg(allow_hyphen_values = true)]
    expression: String,
    /// A file or a folder; `-` is standard input [default: the project's]
    input: Option<PathBuf>,
    /// What `node` stands for in the expression: a name such as `entity.attribute`
    #[arg(long, value_name = "NAME")]
    node: Option<String>,
    #[command(flatten)]
    mapping: MappingChoice,
    #[command(flatten)]
    search: Search,
}

impl Eval {
    pub fn defaults(&mut self) -> Option<Defaults<'_>> {
        let defaults = Defaults { search: &mut self.search, mapping: Some(&mut self.mapping) };
        self.input.is_none().then_some(defaults)
    }

    pub fn run(&self, console: &Console) -> Result<()> {
        let model = self.search.input(self.input.as_slice())?.read()?;
        console.warn(model.warnings())?;
        let mapping =
            self.mapping.load(model.language())?.for_inspection(Some(&self.expression))?;
        print(mapping.evaluate(&model, self.node.as_deref())?)
    }
}
