//! `express-xmi format`

mod in_place;

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use clap::{ArgGroup, Args};

use super::{
    arguments::Search, console::Console, convert::doubts_about, files::Files, project::Defaults,
    shared::Shared,
};
use crate::{
    Conversion, Dialect, Input, Model, Subset,
    api::reading::Purpose,
    diagnostic::{Code, Diagnostic, Error, Result},
    express::{schema_names, syntax::ast},
    source::{Problem, Span, identity, read_file, xml::is_xml},
    transform::first_difference,
};

/// Print schemas as tidy EXPRESS, with their rules, functions and remarks
#[derive(Args, Default)]
#[command(
    after_help = "Examples:\n  express-xmi format shop.exp -o shop.exp\n  express-xmi format modules --check\n  express-xmi format module.exp -I modules --inputs-only\n  express-xmi format module.exp -I modules --long-form -o module_lf.exp\n  express-xmi format ifc4.exp --focus IfcWall IfcDoor -o walls.exp",
    group = ArgGroup::new("subset").multiple(true).conflicts_with("inputs_only")
)]
pub(super) struct Format {
    /// Files or folders of EXPRESS; `-` is standard input [default: the project's]
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Write to this file, which may be the input [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Format each file of the inputs by itself, and replace it
    #[arg(long, conflicts_with_all = ["output", "subset", "check"])]
    pub in_place: bool,
    /// Write nothing, and fail if a file of the inputs is not formatted, or --output is stale
    #[arg(long)]
    pub check: bool,
    /// Leave out the schemas that were found through -I
    #[arg(long)]
    pub inputs_only: bool,
    /// Write one self-contained schema, with all that the context schema interfaces
    #[arg(long, group = "subset")]
    pub long_form: bool,
    /// Write one self-contained schema, with only these declarations and what they need
    #[arg(long, value_name = "NAME", num_args = 1.., group = "subset")]
    pub focus: Vec<String>,
    /// Keep all members of selects, inverse attributes and global rules, with all that those need
    #[arg(long, requires = "focus")]
    pub unpruned: bool,
    /// The name of that one schema [default: the context's, with `_lf` if it has interfaces]
    #[arg(long, value_name = "NAME", requires = "subset")]
    pub schema_name: Option<String>,
    #[command(flatten)]
    pub search: Search,
}

impl Format {
    pub fn run(&self, console: &Console) -> Result<()> {
        let has_file = self.output.as_ref().is_some_and(|path| path != Path::new("-"));
        if self.in_place || (self.check && self.output.is_none() && !self.is_subset()) {
            return self.each_file(console);
        }
        if self.check && !has_file {
            return Err(Error::new(
                Code::Usage,
                "--check needs the file to compare with, as --output",
            ));
        }
        let mut files = Files { only_compares: self.check, ..Files::default() };
        self.make(console, &Shared::default(), &mut files)?;
        if files.stale.is_empty() { Ok(()) } else { Err(Error::all(files.stale)) }
    }

    pub fn defaults(&mut self) -> Option<Defaults<'_>> {
        self.inputs.is_empty().then_some(Defaults { search: &mut self.search, mapping: None })
    }

    /// Whether standard output is left for messages.
    pub fn is_silent(&self) -> bool {
        self.check || self.in_place || self.destination() != Path::new("-")
    }

    /// One run of `format`, or one output of `build`.
    pub fn make(&self, console: &Console, shared: &Shared, files: &mut Files) -> Result<()> {
        let text = self.text(console, shared, files)?;
        files.save(self.destination(), text.as_bytes())
    }

    fn is_subset(&self) -> bool {
        self.long_form || !self.focus.is_empty()
    }

    fn destination(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    fn text(&self, console: &Console, shared: &Shared, files: &mut Files) -> Result<String> {
        let purpose = if self.is_subset() { Purpose::Convert } else { Purpose::Format };
        let input = self.search.input(&self.inputs)?;
        let model =
            shared.model((&self.inputs, &self.search, purpose), || input.model(purpose, drop))?;
        files.read.extend(model.graph.sources.files().iter().map(|file| file.path().to_owned()));
        model.express("can be formatted")?;
        console.warn(model.warnings())?;
        if self.is_subset() {
            return self.subset(&model, console);
        }
        let dialect = Dialect::load_default("express")?
            .with_var("included", &(!self.inputs_only).to_string())?;
        let text = dialect.render(&Conversion::from(&model))?;
        refuse_to_lose_schemas(&input, self.destination(), &text, &model)?;
        let again = input.with_only("<output>", &text).model(Purpose::Format, drop);
        refuse_to_change_meaning(again, &model)?;
        Ok(text)
    }

    fn subset(&self, model: &Model, console: &Console) -> Result<String> {
        let output = self.destination();
        let (files, place) = (model.graph.sources.files(), identity(output));
        if files.iter().any(|file| identity(file.path()) == place) {
            return Err(would_be_lost(output));
        }
        let subset = self.schema_name.iter().fold(Subset::around(&self.focus), Subset::named);
        let (text, warnings) =
            if self.unpruned { subset.unpruned() } else { subset }.text(model)?;
        console.warn(&warnings)?;
        console.warn(&doubts_about(&text, Some(output).filter(|path| *path != Path::new("-")))?)?;
        Ok(text)
    }
}

fn would_be_lost(output: &Path) -> Error {
    let message = format!("{} is an input, and would be lost", output.display());
    Diagnostic::error(Code::Usage, message).with_help("write to another file".to_owned()).into()
}

/// `again` is the output, read as the input was.
pub(super) fn refuse_to_change_meaning(again: Result<Model>, model: &Model) -> Result<()> {
    let (faults, (place, difference)) = match again {
        Ok(again) => match first_difference(&model.graph, &again.graph) {
            Some(difference) => (Vec::new(), difference),
            None => return Ok(()),
        },
        Err(error) => (error.diagnostics().to_vec(), (Span::default(), "it has errors".into())),
    };
    let message =
        format!("nothing was written, as the output would not mean the same: {difference}");
    let help = "this is a fault of express-xmi; please report it with this schema".to_owned();
    let verdict = Problem::error(Code::BadOutput, place, message).help(help);
    Err(Error::all([faults, vec![verdict.located(&model.graph.sources)]].concat()))
}

/// A file that was read may only be replaced by its own schemas.
fn refuse_to_lose_schemas(
    input: &Input,
    output: &Path,
    formatted: &str,
    model: &Model,
) -> Result<()> {
    let (files, place) = (model.graph.sources.files(), identity(output));
    let Some(file) = files.iter().find(|file| identity(Path::new(&file.name)) == place) else {
        // A copy that was passed over has not been read at all.
        let is_input = |path: &Path| path.is_dir() && place.starts_with(identity(path));
        let text = read_file(output).ok().filter(|_| input.inputs().any(is_input));
        let is_schema = text.is_some_and(|it| !schema_names(&it.name, &it.text).is_empty());
        return if is_schema { Err(would_be_lost(output)) } else { Ok(()) };
    };
    let [before, after] =
        [&*file.text, formatted].map(|text| BTreeSet::from_iter(schema_names(".exp", text)));
    let is_from_another = |schema: &ast::Schema| {
        let sources = &model.graph.sources;
        before.contains(&sources.text(schema.name.span).to_ascii_lowercase())
            && sources.file(schema.span).is_some_and(|it| it.base != file.base)
    };
    let is_copy = model.schemas.iter().flat_map(|it| &it.model.schemas).any(is_from_another);
    let (fault, help) = if is_xml(&file.text) {
        ("its XML would become text", "write to another file")
    } else if before != after || is_copy {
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
