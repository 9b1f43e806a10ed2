//! `express-xmi build`

use std::path::{Path, PathBuf};

use clap::Args;

use super::{
    console::Console,
    files::{Claims, Files},
    project::{FILE_NAME, Job, Output, Project},
    shared::Shared,
    watch::watch,
};
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result, one_of},
    source::real_path,
};

const EXAMPLES: &str = "\
Examples:
  express-xmi build
  express-xmi build out/shop.html --watch
  express-xmi build --check";

/// Make the outputs that express-xmi.ron names
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Build {
    /// The `name` of an output, or its file [default: all]
    #[arg(value_name = "OUTPUT")]
    names: Vec<String>,
    /// Write nothing, and fail if an output is missing or stale
    #[arg(long)]
    check: bool,
    /// Build again whenever the project, an input, a rule or a template changes
    #[arg(long)]
    pub watch: bool,
}

impl Build {
    pub fn run(&self, console: &Console) -> Result<()> {
        let file = Project::needed("there is nothing to build")?;
        let paths = Vec::from_iter(self.names.iter().map(|name| real_path(Path::new(name))));
        // Reports and pages name their sources, and must not depend on where they were built from.
        if let Some(folder) = file.parent().filter(|folder| *folder != Path::new("")) {
            std::env::set_current_dir(folder).map_err(|why| Error::io("enter", folder, &why))?;
        }
        if !self.watch {
            // The process is about to end, and freeing large models takes time.
            let shared = Box::leak(Box::default());
            return self.build(&paths, console, shared, &mut Files::default());
        }
        let outputs = Project::read(FILE_NAME.as_ref()).map_or(Vec::new(), |it| it.outputs);
        let named = outputs.iter().flat_map(|output| output.job.named_paths());
        watch(named.chain([FILE_NAME.into()]).collect(), console, |files| {
            self.build(&paths, console, &Shared::default(), files)
        })
    }

    /// `paths` are what the names mean as files. `touched` collects those of all outputs.
    fn build(
        &self,
        paths: &[PathBuf],
        console: &Console,
        shared: &Shared,
        touched: &mut Files,
    ) -> Result<()> {
        let project = Project::read(FILE_NAME.as_ref())?;
        touched.read.extend(project.baseline.clone());
        let console = console.for_project(&project)?;
        let chosen = self.chosen(&project, paths)?;
        let claims = Claims::new(project.destinations().collect());
        let outcomes = console.side_by_side(&chosen, |&(number, output), console| {
            let claims = Some((&claims, number));
            let mut files = Files { only_compares: self.check, claims, ..Files::default() };
            files.read = output.job.named_paths();
            let outcome = output.job.make(console, shared, &mut files);
            console.show(project.locate(&stale(&files), Some(output)).diagnostics());
            if let Err(error) = &outcome {
                console.show_chosen(project.locate(error, Some(output)).diagnostics());
            }
            (output, files, outcome.is_err())
        });
        let (mut failed, mut stale) = (Vec::new(), Vec::new());
        for (output, files, has_failed) in outcomes {
            failed.extend(has_failed.then_some(&*output.to));
            stale.extend((!files.stale.is_empty()).then_some(&*output.to));
            touched.read.extend(files.read);
            touched.written.extend(files.written);
        }
        let verdict = |code, what: &str, some: &[&str]| {
            let message =
                format!("{what}: {} of {} ({})", some.len(), chosen.len(), some.join(", "));
            (!some.is_empty()).then(|| Diagnostic::error(code, message))
        };
        let help = "run `express-xmi build`, and commit what it writes".to_owned();
        let stale = verdict(Code::Stale, "stale outputs", &stale).map(|it| it.with_help(help));
        let failed = verdict(Code::FailedOutput, "failed outputs", &failed);
        if stale.is_some() || failed.is_some() {
            return Err(Error::all(stale.into_iter().chain(failed).collect()));
        }
        let state = if self.check { "up to date" } else { "written" };
        console.say(format_args!("outputs {state}: {} ({})", chosen.len(), shared.census()));
        Ok(())
    }

    /// Each with its number, in the project's order.
    fn chosen<'p>(
        &self,
        project: &'p Project,
        paths: &[PathBuf],
    ) -> Result<Vec<(usize, &'p Output)>> {
        if project.outputs.is_empty() {
            let help = r#"add one, as in `outputs: [Output(to: "out/model.xmi")]`"#.to_owned();
            let message = format!("{FILE_NAME} names no output");
            return Err(Diagnostic::error(Code::BadProject, message).with_help(help).into());
        }
        let means = |(name, path): (&String, &PathBuf), output: &Output| {
            output.names().any(|it| it == name) || real_path(Path::new(&*output.to)) == *path
        };
        let mut asked = self.names.iter().zip(paths);
        let is_chosen =
            |output| self.names.is_empty() || asked.clone().any(|name| means(name, output));
        let chosen = project.outputs.iter().enumerate().filter(|it| is_chosen(it.1)).collect();
        match asked.find(|&name| !project.outputs.iter().any(|output| means(name, output))) {
            Some((name, _)) => {
                let help = one_of(name, project.outputs.iter().flat_map(Output::names));
                let message = format!("the project has no output `{name}`");
                Err(Diagnostic::error(Code::Usage, message).with_help(help).into())
            }
            None => Ok(chosen),
        }
    }
}

/// A library that is split has too many files to name each.
fn stale(files: &Files) -> Error {
    const MOST_NAMED: usize = 5;
    let mut named = Vec::from_iter(files.stale.iter().take(MOST_NAMED).cloned());
    if let more @ 1.. = files.stale.len() - named.len() {
        let message = format!("further files that are stale or missing: {more}");
        named.push(Diagnostic::error(Code::Stale, message));
    }
    Error::all(named)
}

impl Job {
    fn make(&self, console: &Console, shared: &Shared, files: &mut Files) -> Result<()> {
        match self {
            Job::Convert(job) => job.make(&job.search.input(&job.inputs)?, console, shared, files),
            Job::Format(job) => {
                job.make(console, shared, files)?;
                let written = job.output.iter().filter(|_| !files.only_compares);
                written.for_each(|it| {
                    console.say(format_args!("express written to {}", it.display()))
                });
                Ok(())
            }
        }
    }

    fn named_paths(&self) -> Vec<PathBuf> {
        match self {
            Job::Convert(job) => job.named_paths(),
            Job::Format(job) => job.search.paths(&job.inputs),
        }
    }
}
