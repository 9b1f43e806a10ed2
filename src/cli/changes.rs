//! `express-xmi changes`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::{
    arguments::{Search, assignment},
    console::Console,
    convert::{Tools, refuse_to_overwrite},
};
use crate::{
    Comparison, Conversion, Dialect, Model,
    diagnostic::{Code, Diagnostic, Error, Result},
};

const EXAMPLES: &str = "\
Examples:
  express-xmi changes ifc2x3.exp ifc4.exp -o changes.html
  express-xmi changes released.exp draft.exp --deny-breaking
  express-xmi changes 1/root.exp 2/root.exp --old-include 1 -I 2";

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    #[value(alias = "txt")]
    Text,
    #[value(alias = "md")]
    Markdown,
    Json,
    #[value(alias = "htm")]
    Html,
}

/// Compare two editions of a schema, and say which changes can make stored data invalid
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Changes {
    /// The earlier edition: a file or a folder; `-` is standard input
    old: PathBuf,
    /// The later edition
    new: PathBuf,
    /// Write to this file. Its extension picks the format [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The form of the output [default: text]
    #[arg(long)]
    format: Option<Format>,
    /// Write by these templates; `export changes-html DIR` gives some to edit
    #[arg(short, long, value_name = "NAME|DIR", conflicts_with = "format")]
    dialect: Option<PathBuf>,
    /// Set a variable of the dialect; `list changes-text` shows them
    #[arg(long = "var", value_name = "NAME=VALUE", value_parser = assignment)]
    vars: Vec<(String, String)>,
    /// Fail if data that was valid may stop being so
    #[arg(long)]
    deny_breaking: bool,
    #[command(flatten)]
    search: Search,
    /// For the earlier edition, in place of --schema
    #[arg(long, value_name = "NAME")]
    old_schema: Option<String>,
    /// For the earlier edition, in place of -I
    #[arg(long = "old-include", value_name = "DIR")]
    old_includes: Vec<PathBuf>,
}

impl Changes {
    pub fn run(&self, console: &Console) -> Result<()> {
        let output = self.output.as_deref().filter(|path| *path != Path::new("-"));
        let tools = Tools { mapping: None, dialect: self.dialect(output, console)? };
        let read = |search: &Search, path: &PathBuf| -> Result<Model> {
            let model = search.input(std::slice::from_ref(path))?.read()?;
            model.express(&format!("has editions, so {} cannot be compared", path.display()))?;
            refuse_to_overwrite(output, None, &model, &tools)?;
            console.warn(model.warnings()).map(|()| model)
        };
        let old = read(&self.search.unless(&self.old_schema, &self.old_includes), &self.old)?;
        let comparison = Comparison::between(&old, &read(&self.search, &self.new)?)?;
        let breaking = comparison.changes().filter(|it| it.is_breaking()).count();
        let written = match output {
            Some(path) => tools.dialect.save(&Conversion::from(&comparison), path),
            None => tools.dialect.write(&Conversion::from(&comparison), std::io::stdout()),
        };
        // A pipe that is closed early must not hide the verdict.
        let is_written = written.as_ref().err().is_none_or(|error| error.has(Code::ClosedPipe));
        if is_written && self.deny_breaking && breaking > 0 {
            let count = if breaking == 1 {
                "1 change is".into()
            } else {
                format!("{breaking} changes are")
            };
            let message = format!("{count} breaking, and --deny-breaking is given");
            return Err(Error::new(Code::DeniedBreaking, message));
        }
        written
    }

    fn dialect(&self, output: Option<&Path>, console: &Console) -> Result<Dialect> {
        let dialect = match &self.dialect {
            Some(name) => Dialect::load(name)?,
            None => Dialect::load_default(match self.format(output, console)? {
                Format::Text => "changes-text",
                Format::Markdown => "changes-markdown",
                Format::Json => "changes-json",
                Format::Html => "changes-html",
            })?,
        };
        self.vars.iter().try_fold(dialect, |dialect, (name, value)| dialect.with_var(name, value))
    }

    fn format(&self, output: Option<&Path>, console: &Console) -> Result<Format> {
        let (None, Some(extension)) = (self.format, output.and_then(Path::extension)) else {
            return Ok(self.format.unwrap_or(Format::Text));
        };
        let extension = extension.to_string_lossy();
        Format::from_str(&extension, true).or_else(|_| {
            let message = format!("the extension .{extension} picks no format, so text is written");
            let warning = Diagnostic::error(Code::UnknownExtension, message).into_warning();
            console.warn(&[warning.with_help("name one with --format".to_owned())])?;
            Ok(Format::Text)
        })
    }
}
