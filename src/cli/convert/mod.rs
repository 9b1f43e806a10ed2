//! `express-xmi convert`

mod guards;
mod library;
mod split;
mod tools;

use std::{
    io::IsTerminal,
    path::{Path, PathBuf},
    time::Instant,
};

use clap::Args;

pub(super) use self::guards::doubts_about;
use super::{
    arguments::{MappingChoice, Search, assignment},
    console::{self, Console},
    draw,
    files::Files,
    phases::Phases,
    project::Defaults,
    shared::Shared,
    watch::watch,
};
use crate::{
    Conversion, Input, Mapping, Model,
    data::Folder,
    diagnostic::{Error, Result},
    graph::Metamodel,
    render::Syntax,
    system::threads,
};

pub(super) use self::{guards::refuse_to_overwrite, tools::Tools};

const EXAMPLES: &str = "\
Examples:
  express-xmi convert shop.exp -o shop.xmi --set simple_types=classes --report shop.json
  express-xmi convert root.exp -I modules --dialect papyrus -o root.uml
  express-xmi convert modules resources --library --mapping uml2 --split -o out
  express-xmi convert shop.exp --diagrams -o shop.zargo
  express-xmi convert shop.exp --rules my-overlay -o shop.html --watch
  express-xmi convert shop.xmi --mapping uml2-to-express";

/// Map a schema or a model, and write the result in a dialect
#[derive(Args, Default)]
#[command(after_help = EXAMPLES)]
pub(super) struct Convert {
    /// Files or folders of EXPRESS or XMI; `-` is standard input [default: the project's]
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Write to this file. Its extension picks the dialect [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Convert every schema of the inputs that is sound, and list the others
    #[arg(long, conflicts_with = "schema")]
    pub library: bool,
    /// The name of the library as a whole [default: library]
    #[arg(long, value_name = "NAME", requires = "library")]
    pub schema_name: Option<String>,
    /// Write XMI as one file for each schema, into the folder that --output names
    #[arg(long, requires = "output", conflicts_with = "watch")]
    pub split: bool,
    #[command(flatten)]
    pub mapping: MappingChoice,
    /// A built-in dialect, a tool's name or a folder [default: the mapping's]
    #[arg(short, long, value_name = "NAME|DIR")]
    pub dialect: Option<PathBuf>,
    /// Set a variable of the dialect; `list NAME` shows them
    #[arg(long = "var", value_name = "NAME=VALUE", value_parser = assignment)]
    pub vars: Vec<(String, String)>,
    #[command(flatten)]
    pub search: Search,
    /// List what was mapped and set aside, with clause and place, as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Keep only these classifiers, their neighbours and their supertypes
    #[arg(long, value_name = "NAME", num_args = 1..)]
    pub focus: Vec<String>,
    /// How many steps from the focus a neighbour may be
    #[arg(long, value_name = "N", default_value_t = 1, requires = "focus")]
    pub depth: usize,
    /// Add class diagrams, for ArgoUML, Umbrello, Papyrus or Enterprise Architect
    #[arg(long, conflicts_with = "split")]
    pub diagrams: bool,
    /// Lay the rule files of a folder over those that choose the diagrams
    #[arg(long, value_name = "DIR", requires = "diagrams")]
    pub diagram_rules: Vec<PathBuf>,
    /// Convert again whenever an input, a rule or a template changes
    #[arg(long)]
    pub watch: bool,
    /// Print how long each phase takes
    #[arg(long)]
    pub timings: bool,
}

impl Convert {
    pub fn run(&self, console: &Console) -> Result<()> {
        let input = self.search.input(&self.inputs)?;
        if self.watch {
            return watch(self.named_paths(), console, |files| {
                self.make(&input, console, &Shared::default(), files)
            });
        }
        // The process is about to end, and freeing a large model takes time.
        self.make(&input, console, Box::leak(Box::default()), &mut Files::default())
    }

    pub fn defaults(&mut self) -> Option<Defaults<'_>> {
        let defaults = Defaults { search: &mut self.search, mapping: Some(&mut self.mapping) };
        self.inputs.is_empty().then_some(defaults)
    }

    /// The files and folders that it is told to read, some of which may be built-in names.
    pub fn named_paths(&self) -> Vec<PathBuf> {
        let folders = (self.mapping.adjustments.overlays.iter())
            .chain(&self.mapping.mapping)
            .chain(&self.dialect)
            .chain(&self.diagram_rules);
        self.search.paths(&self.inputs).into_iter().chain(folders.cloned()).collect()
    }

    /// Whether standard output is left for messages, until a run ends.
    pub fn is_silent(&self) -> bool {
        let is_file = |path: &PathBuf| path != Path::new("-");
        !self.watch && self.output.as_ref().is_some_and(is_file) && self.report.iter().all(is_file)
    }

    fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !self.split && *path != Path::new("-"))
    }

    /// Reads the input, and loads the rules and templates meanwhile.
    fn read(&self, input: &Input, shared: &Shared, phases: &mut Phases) -> Result<(Model, Tools)> {
        let purpose = self.purpose()?;
        std::thread::scope(|scope| {
            let mut loading = None;
            let load_meanwhile = |language| {
                let start = Instant::now();
                loading = threads::spawn(scope, move || {
                    Ok::<_, Error>((self.tools(language, shared)?, start.elapsed()))
                });
            };
            let reading = (&self.inputs[..], &self.search, purpose);
            let model = phases.run("reading", || {
                shared.model(reading, || input.model(purpose, load_meanwhile))
            })?;
            // The rules will need both, and this thread is free.
            _ = (Metamodel::express(), Metamodel::uml());
            let load_now = || Ok((self.tools(model.language(), shared)?, Default::default()));
            let (tools, time) = loading.map_or_else(load_now, |wait| wait())?;
            phases.record("loading rules and templates, meanwhile", time);
            Ok((model, tools))
        })
    }

    /// One run of `convert`, or one output of `build`.
    pub fn make(
        &self,
        input: &Input,
        console: &Console,
        shared: &Shared,
        files: &mut Files,
    ) -> Result<()> {
        let folder = self.split_folder()?;
        let is_printing_to_terminal =
            folder.or(self.output_file()).is_none() && std::io::stdout().is_terminal();
        let mut phases = Phases::new(console.shows_progress() && !is_printing_to_terminal);
        let (model, tools) = self.read(input, shared, &mut phases)?;
        files.read.extend(tools.folders().filter_map(Folder::on_disk).map(Path::to_owned));
        files.read.extend(model.graph.sources.files().iter().map(|file| file.path().to_owned()));
        guards::refuse_to_overwrite(self.output_file(), self.report.as_deref(), &model, &tools)?;
        console.warn(tools.mapping.as_ref().map_or(&[], Mapping::warnings))?;
        console.warn(tools.dialect.diagrams.as_ref().map_or(&[], Mapping::warnings))?;
        console.warn(self.doubt_about_extension(&tools).as_slice())?;
        console.warn(self.doubt_about_archive(&tools).as_slice())?;
        console.warn(model.warnings())?;

        let whole = match &tools.mapping {
            Some(mapping) => phases.run("applying rules", || shared.conversion(mapping, &model))?,
            None => Conversion::from(&model),
        };
        console.warn(whole.warnings())?;
        guards::refuse_empty_schema(&whole)?;
        let conversion = if self.focus.is_empty() {
            whole
        } else {
            phases.run("focusing", || whole.focus(&self.focus, self.depth))?
        };
        console.warn(&tools.dialect.warnings(&conversion))?;
        let mut destination =
            self.output_file().map_or("standard output".into(), |path| path.display().to_string());
        if let Some(folder) = folder {
            let count =
                self.write_split(folder, (&model, &tools, &conversion), &mut phases, files)?;
            let noun = if count == 1 { "file" } else { "files" };
            destination = format!("{count} {noun} in {}", folder.display());
        } else if tools.mapping.is_some()
            && tools.dialect.templates.manifest.syntax == Some(Syntax::Express)
        {
            let text = phases.run("writing", || tools.dialect.render(&conversion))?;
            let mut doubts =
                phases.run("checking the result", || doubts_about(&text, self.output_file()))?;
            // Those in fragments were told at their place in the model.
            let told = conversion.warnings();
            doubts.retain(|doubt| told.iter().all(|it| it.message() != doubt.message()));
            console.warn(&doubts)?;
            files.save(self.output_file().unwrap_or(Path::new("-")), text.as_bytes())?;
        } else {
            let further =
                phases.run("writing", || self.write((&model, &tools, &conversion), files))?;
            destination.extend(further.iter().map(|path| format!(", {}", path.display())));
        }
        if let Some(path) = &self.report {
            phases.run("reporting", || {
                files.save(path, console::json(&conversion.report()).as_bytes())
            })?;
        }
        if files.only_compares {
            return library::conclude(&model, console);
        }
        console.say(match &tools.mapping {
            Some(mapping) => format!(
                "{}: {}; {} written to {destination}",
                mapping.name(),
                conversion.summary(),
                tools.dialect.name()
            ),
            None => format!("no mapping needed; {} written to {destination}", tools.dialect.name()),
        });
        tools.hint().into_iter().for_each(|hint| console.say(format_args!("note: {hint}")));
        if self.timings {
            phases.print();
        }
        library::conclude(&model, console)
    }

    /// Gives the files that it wrote beside the output.
    fn write(
        &self,
        (model, tools, conversion): (&Model, &Tools, &Conversion),
        files: &mut Files,
    ) -> Result<Vec<PathBuf>> {
        let dialect = &tools.dialect;
        let Some(path) = self.output_file() else {
            return dialect.write(conversion, std::io::stdout()).map(|()| Vec::new());
        };
        match draw::picture_format(path)
            .filter(|_| dialect.templates.manifest.syntax == Some(Syntax::Dot))
        {
            Some(format) => files
                .save(path, &draw::draw(&dialect.render(conversion)?, format)?)
                .map(|()| Vec::new()),
            None => files.save_by(dialect, (conversion, path), |further| {
                guards::refuse_to_overwrite_any(further, self.report.as_deref(), model, tools)
            }),
        }
    }
}
