//! `express-xmi format`

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use clap::Args;

use super::{
    arguments::Search,
    console::{self, Console},
};
use crate::{
    Conversion, Dialect, Language, Model,
    api::input::Purpose,
    diagnostic::{Code, Diagnostic, Result},
    express::schema_names,
    source::{identity, xml::is_xml},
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
        let dialect = Dialect::load_default("express")?
            .with_var("included", &(!self.inputs_only).to_string())?;
        match self.output.as_ref().filter(|path| *path != Path::new("-")) {
            Some(path) => {
                let text = dialect.render(&Conversion::from(&model))?;
                refuse_to_lose_schemas(path, &text, &model)?;
                console::save(path, text.as_bytes())
            }
            None => dialect.write(&Conversion::from(&model), std::io::stdout()),
        }
    }
}

/// A file that was read may only be replaced by its own schemas.
fn refuse_to_lose_schemas(output: &Path, formatted: &str, model: &Model) -> Result<()> {
    let (files, place) = (model.graph.sources.files(), identity(output));
    let Some(file) = files.iter().find(|file| identity(Path::new(&file.name)) == place) else {
        return Ok(());
    };
    let [before, after] =
        [&*file.text, formatted].map(|text| BTreeSet::from_iter(schema_names(text)));
    let (fault, help) = if is_xml(&file.text) {
        ("its XML would become text", "write to another file")
    } else if before != after {
        (
            "it would no longer hold the same schemas",
            "format that file alone, without --schema, and with --inputs-only beside -I",
        )
    } else {
        return Ok(());
    };
    let message = format!("{} is an input, and {fault}", output.display());
    Err(Diagnostic::error(Code::Usage, message).with_help(help.to_owned()).into())
}
