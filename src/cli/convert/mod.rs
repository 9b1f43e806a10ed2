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
    phases::Phases,
    watch::watch,
};
use crate::{
    Conversion, Input, Language, Mapping, Model,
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
    /// Files or folders of EXPRESS or XMI; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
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
            let named = self
                .mapping
                .adjustments
                .overlays
                .iter()
                .chain(&self.mapping.mapping)
                .chain(&self.dialect)
                .chain(&self.diagram_rules);
            let watched = input.paths().map(Path::to_owned).chain(named.cloned()).collect();
            let outputs: Vec<_> = self.output.iter().chain(&self.report).cloned().collect();
            return watch(watched, &outputs, console, |used| {
                self.convert(&input, console, used).map(drop)
            });
        }
        // The process is about to end, and freeing a large model takes time.
        self.convert(&input, console, &mut Vec::new()).map(std::mem::forget)
    }

    fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !self.split && *path != Path::new("-"))
    }

    /// `used` collects the files and folders that the result depends on.
    fn convert(
        &self,
        input: &Input,
        console: &Console,
        used: &mut Vec<PathBuf>,
    ) -> Result<(Conversion, Tools)> {
        let folder = self.split_folder()?;
        let is_printing_to_terminal =
            folder.or(self.output_file()).is_none() && std::io::stdout().is_terminal();
        let mut phases = Phases::new(console.is_chatty() && !is_printing_to_terminal);
        let purpose = self.purpose()?;
        let (reading, tools) = std::thread::scope(|scope| {
            let mut loading = None;
            let load_meanwhile = |language| {
                let start = Instant::now();
                loading = threads::spawn(scope, move || {
                    Ok::<_, Error>((self.tools(language)?, start.elapsed()))
                });
            };
            let reading = phases.run("reading", || input.run(purpose, load_meanwhile))?;
            let language =
                if reading.schemas.is_some() { Language::Express } else { Language::Uml };
            // The rules will need both, and this thread is free.
            _ = (Metamodel::express(), Metamodel::uml());
            let (tools, time) = loading
                .map_or_else(|| Ok((self.tools(language)?, Default::default())), |wait| wait())?;
            phases.record("loading rules and templates, meanwhile", time);
            Ok::<_, Error>((reading, tools))
        })?;
        let model = reading.into_model()?;
        used.extend(tools.folders().filter_map(Folder::on_disk).map(Path::to_owned));
        let read = model.graph.sources.files().iter().map(|file| file.path().to_owned());
        used.extend(read);
        guards::refuse_to_overwrite(self.output_file(), self.report.as_deref(), &model, &tools)?;
        console.warn(tools.mapping.as_ref().map_or(&[], Mapping::warnings))?;
        console.warn(tools.dialect.diagrams.as_ref().map_or(&[], Mapping::warnings))?;
        console.warn(self.doubt_about_extension(&tools).as_slice())?;
        console.warn(model.warnings())?;

        let whole = match &tools.mapping {
            Some(mapping) => phases.run("applying rules", || mapping.apply(&model))?,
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
            let count = self.write_split(folder, (&model, &tools, &conversion), &mut phases)?;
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
            console::save(self.output_file().unwrap_or(Path::new("-")), text.as_bytes())?;
        } else {
            let further = phases.run("writing", || self.write(&model, &tools, &conversion))?;
            destination.extend(further.iter().map(|path| format!(", {}", path.display())));
        }
        if let Some(path) = &self.report {
            phases.run("reporting", || {
                console::save(path, console::json(&conversion.report()).as_bytes())
            })?;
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
        library::conclude(&model, console)?;
        Ok((conversion, tools))
    }

    /// Gives the files that it wrote beside the output.
    fn write(&self, model: &Model, tools: &Tools, conversion: &Conversion) -> Result<Vec<PathBuf>> {
        let dialect = &tools.dialect;
        let Some(path) = self.output_file() else {
            return dialect.write(conversion, std::io::stdout()).map(|()| Vec::new());
        };
        match draw::picture_format(path)
            .filter(|_| dialect.templates.manifest.syntax == Some(Syntax::Dot))
        {
            Some(format) => console::save(path, &draw::draw(&dialect.render(conversion)?, format)?)
                .map(|()| Vec::new()),
            None => dialect.save_if(conversion, path, |further| {
                guards::refuse_to_overwrite_any(further, self.report.as_deref(), model, tools)
            }),
        }
    }
}
