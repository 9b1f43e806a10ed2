//! `express-xmi format`

use std::path::{Path, PathBuf};

use clap::Args;

use super::{arguments::Search, console::Console};
use crate::{
    Conversion, Dialect, Language,
    diagnostic::{Code, Diagnostic, Result},
    input::Purpose,
};

/// Print schemas as tidy EXPRESS, with their rules, functions and remarks
#[derive(Args)]
#[command(
    after_help = "Examples:\n  express-xmi format shop.exp -o shop.exp\n  express-xmi format module.exp -I modules --inputs-only"
)]
pub(super) struct Format {
    /// Files or folders of EXPRESS; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Write to this file, which may be the input [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Leave out the schemas that were found through -I
    #[arg(long)]
    inputs_only: bool,
    #[command(flatten)]
    search: Search,
}

impl Format {
    pub fn run(&self, console: &Console) -> Result<()> {
        let model = self.search.input(&self.inputs)?.model(Purpose::Format, drop)?;
        if model.language() != Language::Express {
            let help = "`express-xmi convert` turns a model into EXPRESS".to_owned();
            return Err(Diagnostic::error(
                Code::WrongInput,
                "the input is XMI, and only EXPRESS can be formatted",
            )
            .with_help(help)
            .into());
        }
        console.warn(model.warnings())?;
        let dialect =
            Dialect::load("express")?.with_var("included", &(!self.inputs_only).to_string())?;
        match self.output.as_ref().filter(|path| *path != Path::new("-")) {
            Some(path) => dialect.save(&Conversion::from(&model), path),
            None => dialect.write(&Conversion::from(&model), std::io::stdout()),
        }
    }
}
