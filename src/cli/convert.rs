//! `express-xmi convert`

use std::{
    io::IsTerminal,
    path::{Path, PathBuf},
    time::Instant,
};

use clap::Args;

use super::{
    arguments::{MappingChoice, Search, assignment},
    console::{self, Console},
    draw,
    phases::Phases,
    watch::watch,
};
use crate::{
    Conversion, Dialect, Input, Language, Mapping,
    api::input::Purpose,
    data::Folder,
    diagnostic::{Code, Diagnostic, Error, Result},
    render::{Manifest, Syntax},
    source::identity,
    system::threads,
};

const EXAMPLES: &str = "\
Examples:
  express-xmi convert shop.exp -o shop.xmi --set simple_types=classes --report shop.json
  express-xmi convert root.exp -I modules --dialect papyrus -o root.uml
  express-xmi convert shop.exp --rules my-overlay -o shop.html --watch
  express-xmi convert shop.xmi --mapping uml2-to-express";

/// Map a schema or a model, and write the result in a dialect
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Convert {
    /// Files or folders of EXPRESS or XMI; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Write to this file. Its extension picks the dialect [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    mapping: MappingChoice,
    /// A built-in dialect, a tool's name or a folder [default: the mapping's]
    #[arg(short, long, value_name = "NAME|DIR")]
    dialect: Option<PathBuf>,
    /// Set a variable of the dialect; `list NAME` shows them
    #[arg(long = "var", value_name = "NAME=VALUE", value_parser = assignment)]
    vars: Vec<(String, String)>,
    #[command(flatten)]
    search: Search,
    /// List what was mapped and set aside, with clause and place, as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Keep only these classifiers, their neighbours and their supertypes
    #[arg(long, value_name = "NAME", num_args = 1..)]
    focus: Vec<String>,
    /// How many steps from the focus a neighbour may be
    #[arg(long, value_name = "N", default_value_t = 1, requires = "focus")]
    depth: usize,
    /// Convert again whenever an input, a rule or a template changes
    #[arg(long)]
    watch: bool,
    /// Print how long each phase takes
    #[arg(long)]
    timings: bool,
}

/// What turns a model into text. There is no mapping where the dialect takes the model as it is.
struct Tools {
    mapping: Option<Mapping>,
    dialect: Dialect,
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
                .chain(&self.dialect);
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
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    fn tools(&self, language: Language) -> Result<Tools> {
        let by_extension = || {
            Manifest::find_built_in(|manifest| {
                self.output_file().is_some_and(|path| manifest.has_extension_of(path))
            })
        };
        let chosen = match &self.dialect {
            Some(name) => Some(Dialect::load(name)?),
            None => by_extension().map(Dialect::in_folder).transpose()?,
        };
        let is_as_it_is = self.mapping.is_unspecified()
            && chosen.as_ref().is_some_and(|dialect| dialect.language() == language);
        let mapping = (!is_as_it_is).then(|| self.mapping.load(language)).transpose()?;
        let dialect = match (chosen, mapping.as_ref().and_then(Mapping::default_dialect)) {
            (Some(dialect), _) => dialect,
            (None, Some(name)) => {
                // A manifest may name a dialect in a folder beside it.
                let folders = mapping
                    .iter()
                    .flat_map(|mapping| mapping.engine.description.folders.iter().rev());
                let beside = folders.filter_map(|folder| folder.neighbour(name)).next();
                beside.map_or_else(|| Dialect::load_default(name), Dialect::in_folder)?
            }
            (None, None) => {
                return Err(Error::new(
                    Code::Usage,
                    "the mapping names no dialect, so give --dialect",
                ));
            }
        };
        Ok(Tools {
            mapping,
            dialect: self
                .vars
                .iter()
                .try_fold(dialect, |dialect, (name, value)| dialect.with_var(name, value))?,
        })
    }

    /// `used` collects the files and folders that the result depends on.
    fn convert(
        &self,
        input: &Input,
        console: &Console,
        used: &mut Vec<PathBuf>,
    ) -> Result<(Conversion, Tools)> {
        let is_printing_to_terminal =
            self.output_file().is_none() && std::io::stdout().is_terminal();
        let mut phases = Phases::new(console.is_chatty() && !is_printing_to_terminal);
        let (model, tools) = std::thread::scope(|scope| {
            let mut loading = None;
            let load_meanwhile = |language| {
                let start = Instant::now();
                loading = threads::spawn(scope, move || {
                    Ok::<_, Error>((self.tools(language)?, start.elapsed()))
                });
            };
            let model = phases.run("reading", || input.model(Purpose::Convert, load_meanwhile))?;
            // The rules will need both, and this thread is free.
            Language::ALL.into_iter().for_each(|language| _ = language.metamodel());
            let (tools, time) = loading.map_or_else(
                || Ok((self.tools(model.language())?, Default::default())),
                |wait| wait(),
            )?;
            phases.record("loading rules and templates, meanwhile", time);
            Ok::<_, Error>((model, tools))
        })?;
        let folders = tools
            .mapping
            .iter()
            .flat_map(|mapping| &mapping.engine.description.folders)
            .chain(tools.dialect.folders.iter());
        used.extend(folders.filter_map(Folder::on_disk).map(Path::to_owned));
        let read: Vec<_> =
            model.graph.sources.files().iter().map(|file| PathBuf::from(&file.name)).collect();
        self.refuse_to_overwrite(&read)?;
        used.extend(read);
        console.warn(model.warnings())?;

        let whole = match &tools.mapping {
            Some(mapping) => phases.run("applying rules", || mapping.apply(&model))?,
            None => Conversion::from(&model),
        };
        console.warn(whole.warnings())?;
        let conversion = if self.focus.is_empty() {
            whole
        } else {
            phases.run("focusing", || whole.focus(&self.focus, self.depth))?
        };
        if tools.mapping.is_some() && tools.dialect.manifest.syntax == Some(Syntax::Express) {
            let text = phases.run("writing", || tools.dialect.render(&conversion))?;
            console.warn(&phases.run("checking the result", || self.doubts_about(&text)))?;
            console::save(self.output_file().unwrap_or(Path::new("-")), text.as_bytes())?;
        } else {
            phases.run("writing", || self.write(&tools.dialect, &conversion))?;
        }
        if let Some(path) = &self.report {
            phases.run("reporting", || {
                console::save(path, console::json(&conversion.report()).as_bytes())
            })?;
        }
        let destination =
            self.output_file().map_or("standard output".into(), |path| path.display().to_string());
        console.say(match &tools.mapping {
            Some(mapping) => format!(
                "{}: {}; {} written to {destination}",
                mapping.name(),
                conversion.summary(),
                tools.dialect.name()
            ),
            None => format!("no mapping needed; {} written to {destination}", tools.dialect.name()),
        });
        if self.timings {
            phases.print();
        }
        Ok((conversion, tools))
    }

    fn refuse_to_overwrite(&self, inputs: &[PathBuf]) -> Result<()> {
        let outputs: Vec<_> =
            self.output_file().into_iter().chain(self.report.as_deref()).collect();
        let is_read = |output: &&&Path| {
            output.is_file() && {
                let output = identity(output);
                inputs.iter().any(|input| identity(input) == output)
            }
        };
        let message = match (outputs.iter().find(is_read), &outputs[..]) {
            (Some(path), _) => format!("{} is an input, and would be overwritten", path.display()),
            (_, [output, report]) if identity(output) == identity(report) => {
                "--output and --report name the same file".into()
            }
            _ => return Ok(()),
        };
        Err(Diagnostic::error(Code::Usage, message).into())
    }

    /// A model can say things that EXPRESS cannot, and its code is only text. The schema is
    /// written all the same, since it may be easier to mend there.
    fn doubts_about(&self, express: &str) -> Vec<Diagnostic> {
        let name = self.output_file().map_or("<output>".into(), |path| path.display().to_string());
        match Input::new().text(name, express).run(Purpose::Check, drop) {
            Ok(reading) => reading.warnings,
            Err(error) => {
                error.diagnostics().iter().cloned().map(Diagnostic::into_warning).collect()
            }
        }
    }

    fn write(&self, dialect: &Dialect, conversion: &Conversion) -> Result<()> {
        let Some(path) = self.output_file() else {
            return dialect.write(conversion, std::io::stdout());
        };
        match draw::picture_format(path).filter(|_| dialect.manifest.syntax == Some(Syntax::Dot)) {
            Some(format) => console::save(path, &draw::draw(&dialect.render(conversion)?, format)?),
            None => dialect.save(conversion, path),
        }
    }
}
