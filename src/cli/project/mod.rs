//! Finds and reads `express-xmi.ron`. It gives what the flags would, with paths that can be opened.

mod defaults;
mod file;
mod reader;

use std::path::{Path, PathBuf};

pub(super) use self::defaults::Defaults;
use self::reader::Reader;
use super::{
    arguments::{MappingChoice, Search},
    choice::Choice,
    convert::Convert,
    format::Format,
};
use crate::{
    data::{Text, parse_versioned},
    diagnostic::{Code, Diagnostic, Error, Result, Severity},
    source::{Sources, Span, read_file, real_path},
};

pub(super) const FILE_NAME: &str = "express-xmi.ron";

pub(super) struct Project {
    pub inputs: Vec<PathBuf>,
    pub search: Search,
    /// That of the commands which name none, and of such outputs.
    pub mapping: MappingChoice,
    /// Which warnings are allowed or denied.
    pub levels: Choice,
    pub denies_warnings: bool,
    pub baseline: Option<PathBuf>,
    pub outputs: Vec<Output>,
    sources: Sources,
    /// The names and paths outside the outputs, as messages would quote them.
    mentions: Vec<Text>,
}

pub(super) struct Output {
    pub name: Option<Text>,
    /// As it is written.
    pub to: Text,
    pub job: Job,
    mentions: Vec<Text>,
}

pub(super) enum Job {
    Convert(Convert),
    Format(Format),
}

impl Output {
    /// What `build` knows it by.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.name.iter().chain([&self.to]).map(|text| &**text)
    }
}

impl Project {
    /// The file in `folder`, or in the nearest folder above it that has one.
    pub fn find(folder: &Path) -> Option<PathBuf> {
        folder.ancestors().map(|folder| folder.join(FILE_NAME)).find(|file| file.is_file())
    }

    /// The same as [`Project::find_here`]. `fault` says why one is needed.
    pub fn needed(fault: &str) -> Result<PathBuf> {
        Self::find_here().ok_or_else(|| {
            let message = format!("{fault}, and no {FILE_NAME} is in this folder or above it");
            let help = "`express-xmi init` writes one".to_owned();
            Diagnostic::error(Code::Usage, message).with_help(help).into()
        })
    }

    /// The file for the current folder, as a path from there.
    pub fn find_here() -> Option<PathBuf> {
        let here = std::env::current_dir().ok()?;
        let below = here.strip_prefix(Self::find(&here)?.parent()?).ok()?;
        Some(PathBuf::from_iter(below.iter().map(|_| "..")).join(FILE_NAME))
    }

    /// Its paths begin as `file` does, so they are absolute if that is.
    pub fn read(file: &Path) -> Result<Self> {
        Self::parse(file, read_file(file)?.text)
    }

    /// As if `text` were in `file`.
    pub fn parse(file: &Path, text: String) -> Result<Self> {
        let mut sources = Sources::default();
        let span = sources.add(file.display().to_string(), text)?;
        let written = parse_versioned(&sources, span, Code::BadProject)?;
        Reader::new(file.parent().unwrap_or(Path::new(""))).project(written, sources)
    }

    /// The files and folders that the outputs name, each with the number of its output.
    pub fn destinations(&self) -> impl Iterator<Item = (PathBuf, usize)> {
        self.outputs.iter().zip(0..).flat_map(|(output, number)| {
            let paths = match &output.job {
                Job::Convert(job) => [&job.output, &job.report],
                Job::Format(job) => [&job.output, &None],
            };
            paths.into_iter().flatten().map(move |path| (real_path(path), number))
        })
    }

    /// Gives each error that has no place the one of the name or path that it quotes, if that is
    /// from this file, or else the place of `output`.
    pub fn locate(&self, error: &Error, output: Option<&Output>) -> Error {
        let mentions = || self.mentions.iter().chain(output.iter().flat_map(|it| &it.mentions));
        let placed = |fault: &Diagnostic| {
            let quoted = mentions().filter_map(|it| Some((position(it, fault.message())?, it)));
            let text = quoted.max_by_key(|&(at, _)| at).map(|(_, text)| text);
            // What is wrong with the inputs is the same for all outputs, and is told once.
            let is_of_inputs = fault.is_any_of(&[Code::AmbiguousContext, Code::StoppedSchema]);
            match text.or(output.filter(|_| !is_of_inputs).map(|it| &it.to)) {
                Some(text) => self.at(text.span, fault.clone()),
                None => fault.clone(),
            }
        };
        let is_adrift = |it: &Diagnostic| {
            it.location().is_none()
                && it.severity() == Severity::Error
                && !it.is_any_of(&[Code::DeniedWarnings, Code::TooMany, Code::ClosedPipe])
        };
        let all = error.diagnostics().iter();
        Error::all(all.map(|it| if is_adrift(it) { placed(it) } else { it.clone() }).collect())
    }

    /// What would be wrong usage in a flag is a mistake in the file.
    fn at(&self, place: Span, fault: Diagnostic) -> Diagnostic {
        let is_usage = fault.is_any_of(&[Code::Usage]);
        let fault = if is_usage { fault.with_code(Code::BadProject) } else { fault };
        fault.with_label(self.sources.label(place, ""))
    }
}

/// Where `message` last has `word`: a name in backticks, or a path between spaces.
fn position(word: &str, message: &str) -> Option<usize> {
    let is_whole = |&at: &usize| {
        let (before, after) = (&message[..at], &message[at + word.len()..]);
        (before.is_empty() || before.ends_with([' ', '`']))
            && (after.is_empty() || after.starts_with([' ', '`', ':', ',']))
    };
    message.rmatch_indices(word).map(|(at, _)| at).find(is_whole)
}
