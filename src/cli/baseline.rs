//! A file of known warnings, which neither show nor fail a run.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::console;
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result, Severity},
    source::{Problem, Sources, Span, identity, read_file},
};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct File {
    format: u32,
    findings: Vec<Finding>,
}

/// It has no line and no text of the schema, so it outlasts moving and formatting.
#[derive(Serialize, Deserialize)]
struct Finding {
    #[serde(rename = "in")]
    place: String,
    code: String,
    message: String,
    count: usize,
}

#[derive(Default)]
pub(super) struct Baseline {
    folder: PathBuf,
    counts: FxHashMap<[String; 3], usize>,
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self> {
        let help = format!("`express-xmi check --write-baseline {}` writes it", path.display());
        if !path.exists() {
            let message = format!("the baseline {} does not exist", path.display());
            return Err(Diagnostic::error(Code::BadBaseline, message).with_help(help).into());
        }
        let mut sources = Sources::default();
        let span = sources.add(path.display().to_string(), read_file(path)?.text)?;
        let text = sources.text(span);
        let fault = |line: usize, message: String| {
            let lines = text.split_inclusive('\n').take(line.saturating_sub(1));
            let start = lines.map(str::len).sum();
            let place = Span::at(span.start, start..start);
            Error::from(Problem::error(Code::BadBaseline, place, message).located(&sources))
        };
        let File { format, findings } = serde_json::from_str(text)
            .map_err(|cause| fault(cause.line(), format!("this is no baseline: {cause}")))?;
        if format != FORMAT {
            let message = format!("this is format {format}; this release reads format {FORMAT}");
            return Err(fault(1, message));
        }
        let mut counts = FxHashMap::default();
        for Finding { place, code, message, count } in findings {
            let sum: &mut usize = counts.entry(key(place, &code, &message)).or_default();
            *sum = sum.saturating_add(count);
        }
        Ok(Self { folder: folder_of(path), counts })
    }

    pub fn write(path: &Path, warnings: &[Diagnostic]) -> Result<()> {
        if path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) && !is_baseline(path) {
            let message = format!("{} is no baseline, so it is not overwritten", path.display());
            return Err(Error::new(Code::Usage, message));
        }
        let (folder, mut counts) = (folder_of(path), BTreeMap::new());
        for it in warnings {
            *counts.entry((place(it, &folder), it.code(), it.message())).or_default() += 1;
        }
        let findings = counts.into_iter().map(|((place, code, message), count)| Finding {
            place,
            code: String::from(code),
            message: String::from(message),
            count,
        });
        let file = File { format: FORMAT, findings: findings.collect() };
        console::save(path, console::json(&file).as_bytes())
    }

    /// How many warnings it knows.
    pub fn total(&self) -> usize {
        self.counts.values().fold(0, |sum, &count| sum.saturating_add(count))
    }

    /// The errors, and the warnings beyond those that it knows.
    pub fn unknown(&self, diagnostics: &[Diagnostic]) -> Vec<Diagnostic> {
        let mut left = self.counts.clone();
        let mut is_known = |it: &Diagnostic| {
            let count = left.get_mut(&key(place(it, &self.folder), it.code(), it.message()));
            count.filter(|count| **count > 0).map(|count| *count -= 1).is_some()
        };
        let is_kept = |it: &&Diagnostic| {
            self.counts.is_empty() || it.severity() == Severity::Error || !is_known(it)
        };
        diagnostics.iter().filter(is_kept).cloned().collect()
    }
}

/// Even one that a merge has left its marks in.
fn is_baseline(path: &Path) -> bool {
    read_file(path).is_ok_and(|it| it.text.starts_with('{') && it.text.contains("\"findings\""))
}

/// A message may quote code, whose spaces and letter case `format` changes.
fn key(place: String, code: &str, message: &str) -> [String; 3] {
    [place, code.to_owned(), message.replace(char::is_whitespace, "").to_lowercase()]
}

/// Its declaration, or else its file as seen from the baseline.
fn place(warning: &Diagnostic, folder: &Path) -> String {
    let file = || {
        let name = &warning.location()?.file;
        let path = identity(Path::new(name));
        let relative = path.strip_prefix(folder).unwrap_or(Path::new(name));
        Some(relative.to_string_lossy().replace('\\', "/"))
    };
    warning.declaration.clone().or_else(file).unwrap_or_default()
}

fn folder_of(path: &Path) -> PathBuf {
    identity(Path::new(".").join(path).parent().unwrap_or(Path::new(".")))
}
