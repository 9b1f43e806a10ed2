//! `express-xmi check`

use std::path::PathBuf;

use clap::Args;

use super::{
    arguments::Search, baseline::Baseline, console::Console, phases::Phases, project::Defaults,
};
use crate::{Result, api::reading::Purpose};

/// Find the mistakes in schemas or in a model, and write nothing
#[derive(Args)]
#[command(
    after_help = "Examples:\n  express-xmi check shop.exp\n  express-xmi check modules --message-format json --deny-warnings\n  express-xmi check ap242.exp --allow aggregate-kind --deny type-string\n  express-xmi check ap242.exp --write-baseline known.json\n  express-xmi check ap242.exp --baseline known.json --message-format sarif"
)]
pub(super) struct Check {
    /// Files or folders of EXPRESS or XMI; `-` is standard input [default: the project's]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    search: Search,
    /// Put the present warnings in this file, for --baseline to leave out
    #[arg(long, value_name = "FILE")]
    pub write_baseline: Option<PathBuf>,
}

impl Check {
    pub fn defaults(&mut self) -> Option<Defaults<'_>> {
        self.inputs.is_empty().then_some(Defaults { search: &mut self.search, mapping: None })
    }

    pub fn run(&self, console: &Console) -> Result<()> {
        let input = self.search.input(&self.inputs)?;
        let reading =
            Phases::new(console.is_chatty()).run("checking", || input.run(Purpose::Check, drop))?;
        if let Some(path) = &self.write_baseline {
            let warnings = console.not_allowed(&reading.warnings);
            Baseline::write(path, &warnings)?;
            console.say(format_args!("warnings written to {}: {}", path.display(), warnings.len()));
            return Ok(());
        }
        console.warn(&reading.warnings)?;
        let baseline = console.baseline();
        let known = reading.warnings.len() - baseline.unknown(&reading.warnings).len();
        if let gone @ 1.. = baseline.total() - known {
            console.say(format_args!(
                "note: known warnings that are gone: {gone}; --write-baseline forgets them"
            ));
        }
        let known = if known > 0 { format!(", known: {known}") } else { String::new() };
        console.say(format_args!(
            "no errors ({}, warnings: {}{known})",
            reading.census,
            console.count(&reading.warnings)
        ));
        Ok(())
    }
}
