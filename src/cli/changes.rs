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
    source::identity,
};

const EXAMPLES: &str = "\
Examples:
  express-xmi changes ifc2x3.exp ifc4.exp -o changes.html
  express-xmi changes released.exp draft.exp --deny-breaking --decisions decided.ron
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
    /// A RON file that declares renames, and accepts breaking changes
    #[arg(long, value_name = "FILE")]
    decisions: Option<PathBuf>,
    /// Fail if data that was valid may stop being so, unless that is accepted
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

/// Its help is a file of decisions that accepts the changes.
fn denial(keys: &[&str]) -> Error {
    const MOST_NAMED: usize = 20;
    let count = match keys.len() {
        1 => "1 change is".to_owned(),
        count => format!("{count} changes are"),
    };
    let mut help = "to accept, give --decisions a file with\nDecisions(accept: [\n".to_owned();
    help.extend(keys.iter().take(MOST_NAMED).map(|it| format!("    \"{it}\",\n")));
    if keys.len() > MOST_NAMED {
        help += "    // --format json has the `key` of each other change\n";
    }
    let message = format!("{count} breaking, and --deny-breaking is given");
    Error::all(vec![Diagnostic::error(Code::DeniedBreaking, message).with_help(help + "])")])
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
        let new = read(&self.search, &self.new)?;
        let comparison = match &self.decisions {
            Some(file) if output.is_some_and(|it| identity(it) == identity(file)) => {
                let message = format!("{} is an input, so it is not overwritten", file.display());
                return Err(Error::new(Code::Usage, message));
            }
            Some(file) => Comparison::with_decisions(&old, &new, file)?,
            None => Comparison::between(&old, &new)?,
        };
        console.warn(comparison.warnings())?;
        let denied = comparison.changes().filter(|it| it.is_breaking() && !it.is_accepted());
        let denied = Vec::from_iter(denied.map(|it| it.key()));
        let written = match output {
            Some(path) => tools.dialect.save(&Conversion::from(&comparison), path),
            None => tools.dialect.write(&Conversion::from(&comparison), std::io::stdout()),
        };
        // A pipe that is closed early must not hide the verdict.
        let is_written = written.as_ref().err().is_none_or(|error| error.has(Code::ClosedPipe));
        if is_written && self.deny_breaking && !denied.is_empty() {
            return Err(denial(&denied));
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
