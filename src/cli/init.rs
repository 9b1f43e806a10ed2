//! `express-xmi init`

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use clap::Args;

use super::{
    arguments::Search,
    console::{self, Console},
    project::{FILE_NAME, Project},
};
use crate::{
    Language,
    diagnostic::{Code, Diagnostic, Error, Result},
    express::is_named_as_schema,
    source::{files_under, plain_path},
};

const OUTPUT_FOLDER: &str = "out";

/// Write an express-xmi.ron for the schemas in this folder
#[derive(Args)]
#[command(after_help = "Examples:\n  express-xmi init\n  express-xmi init root.exp -I modules")]
pub(super) struct Init {
    /// Files or folders of EXPRESS or XMI [default: the .exp files that are found]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    search: Search,
}

impl Init {
    pub fn run(&self, console: &Console) -> Result<()> {
        let file = Path::new(FILE_NAME);
        if file.symlink_metadata().is_ok() {
            return Err(Error::new(Code::Io, format!("{FILE_NAME} exists already, and is kept")));
        }
        if self.inputs.iter().any(|path| path == Path::new("-")) {
            return Err(Error::new(Code::Usage, "a project cannot read standard input"));
        }
        let (inputs, search) = match self.inputs.is_empty() {
            true => self.found()?,
            false => (self.inputs.clone(), self.search.clone()),
        };
        let text = project_text(&inputs, &search, &self.outputs(&inputs, &search)?);
        Project::parse(file, text.clone())?;
        console::save(file, text.as_bytes())?;
        console.say(format_args!("{FILE_NAME} written; `express-xmi build` makes its outputs"));
        Ok(())
    }

    /// The schemas here, with the subfolders that have more to search; or else those subfolders.
    fn found(&self) -> Result<(Vec<PathBuf>, Search)> {
        let is_searched = |path: &PathBuf| {
            self.search.includes.iter().any(|it| plain_path(path).starts_with(plain_path(it)))
        };
        let mut schemas = files_under(Path::new("."))?;
        schemas.retain(|path| is_named_as_schema(&path.to_string_lossy()) && !is_searched(path));
        let tops = schemas.iter().filter_map(|path| path.iter().nth(1));
        let tops = BTreeSet::from_iter(tops.filter(|top| *top != OUTPUT_FOLDER).map(PathBuf::from));
        let (folders, files): (Vec<_>, Vec<_>) = tops.into_iter().partition(|it| it.is_dir());
        let mut search = self.search.clone();
        if !files.is_empty() {
            search.includes.extend(folders);
            return Ok((files, search));
        }
        if folders.is_empty() {
            let help = "name the input, as in `express-xmi init model.xmi`".to_owned();
            let message = "there is no .exp file in this folder or below it";
            return Err(Diagnostic::error(Code::Usage, message).with_help(help).into());
        }
        Ok((folders, search))
    }

    /// The fields of each. Schemas of which none is known to be the context become a library.
    fn outputs(&self, inputs: &[PathBuf], search: &Search) -> Result<Vec<String>> {
        let input = search.input(inputs)?;
        let stem = inputs[0].file_stem().map_or("model".into(), |stem| stem.to_string_lossy());
        let to =
            |stem: &str, end| format!("to: {}", quoted(&format!("{OUTPUT_FOLDER}/{stem}.{end}")));
        if input.language()? != Language::Express {
            return Ok(vec![to(&stem, "exp"), to(&stem, "html")]);
        }
        let is_library = search.schema.is_none()
            && ((self.inputs.is_empty() && inputs.len() > 1)
                || input.read().is_err_and(|error| error.has(Code::AmbiguousContext)));
        let (stem, library) = match is_library {
            true => ("library", ", library: true"),
            false => (search.schema.as_deref().unwrap_or(&stem), ""),
        };
        let kinds = [("xmi", ""), ("uml", ", mapping: \"uml2\""), ("html", "")];
        Ok(kinds.map(|(end, mapping)| format!("{}{mapping}{library}", to(stem, end))).into())
    }
}

fn project_text(inputs: &[PathBuf], search: &Search, outputs: &[String]) -> String {
    let list = |paths: &[PathBuf]| {
        let shown = |path: &PathBuf| path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        Vec::from_iter(paths.iter().map(|path| quoted(&shown(path)))).join(", ")
    };
    let (inputs, includes) = (list(inputs), list(&search.includes));
    let schema = search.schema.iter().map(|name| format!("    schema: {},\n", quoted(name)));
    let outputs = outputs.iter().map(|fields| format!("        Output({fields}),\n"));
    let (schema, outputs) = (String::from_iter(schema), String::from_iter(outputs));
    format!(
        "\
// Paths are relative to this file. `express-xmi build` makes the outputs.
Project(
    format: 1,
    input: [{inputs}],
{schema}    // Folders in which to look for interfaced schemas.
    include: [{includes}],
    // Folders of rules to lay over the mapping.
    rules: [],
    // Codes of warnings to leave out, and codes that fail a run.
    allow: [],
    deny: [],
    // An `Output` takes the flags of `convert` as fields, and a `Format` those of `format`.
    outputs: [
{outputs}    ],
)
"
    )
}

fn quoted(text: &str) -> String {
    ron::to_string(text).unwrap_or_default()
}
