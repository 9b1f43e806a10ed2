//! `express-xmi check`

use std::path::PathBuf;

use clap::Args;

use super::{arguments::Search, console::Console, phases::Phases};
use crate::{Result, api::reading::Purpose};

/// Find the mistakes in schemas or in a model, and write nothing
#[derive(Args)]
#[command(
    after_help = "Examples:\n  express-xmi check shop.exp\n  express-xmi check modules --message-format json --deny-warnings\n  express-xmi check ap242.exp --allow aggregate-kind --deny type-string"
)]
pub(super) struct Check {
    /// Files or folders of EXPRESS or XMI; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    search: Search,
}

impl Check {
    pub fn run(&self, console: &Console) -> Result<()> {
        let input = self.search.input(&self.inputs)?;
        let reading =
            Phases::new(console.is_chatty()).run("checking", || input.run(Purpose::Check, drop))?;
        console.warn(&reading.warnings)?;
        console.say(format_args!(
            "no errors ({}, warnings: {})",
            reading.census,
            console.count(&reading.warnings)
        ));
        Ok(())
    }
}
