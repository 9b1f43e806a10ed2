//! Warns of what the files refer to but do not hold: once for an id, and once for a whole file.

use std::{
    collections::BTreeMap,
    path::{Component, Path, PathBuf},
};

use super::{Reader, element::Reference};
use crate::{
    diagnostic::Code,
    source::{Problem, Span},
};

const MOST_NAMES: usize = 5;

pub(super) type MissingFiles = BTreeMap<PathBuf, MissingFile>;

pub(super) struct MissingFile {
    first: Span,
    /// Where it is said to be, and why it is not read.
    complaint: String,
    stand_ins: Vec<String>,
    left_out: usize,
}

impl Reader<'_> {
    pub(super) fn warn_of_stand_in(&mut self, reference: &Reference, name: &str) {
        let outcome = format!("the stand-in `{name}` takes its place");
        if let Some(file) = self.note_missing(reference, &outcome) {
            file.stand_ins.push(format!("`{name}`"));
        }
    }

    /// `outcome` says what is done about it.
    pub(super) fn warn_of_missing(&mut self, reference: &Reference, outcome: &str) {
        if let Some(file) = self.note_missing(reference, outcome) {
            file.left_out += 1;
        }
    }

    /// The first time that a thing is missed, warns of it or else gives the missing file that has it.
    fn note_missing(&mut self, reference: &Reference, outcome: &str) -> Option<&mut MissingFile> {
        if self.is_in_library(reference) || !self.found.missing.insert(self.key_of(reference)) {
            return None;
        }
        let (text, file) = (reference.text(), &self.files[self.file]);
        if let Some((location, _)) = text.split_once('#')
            && let Some(Err(reason)) = file.neighbours.get(location)
        {
            let path = without_dots(&file.path.with_file_name(location));
            return Some(self.found.missing_files.entry(path).or_insert_with(|| MissingFile {
                first: reference.span,
                complaint: format!("this refers to `{location}`, but {reason}"),
                stand_ins: Vec::new(),
                left_out: 0,
            }));
        }
        let message = format!("this refers to `{text}`, but no element has that id; {outcome}");
        let warning = Problem::warning(Code::DanglingReference, reference.span, message);
        self.problems.push(warning.help("export the package that holds it too".to_owned()));
        None
    }

    pub(super) fn warn_of_missing_files(&mut self) {
        for file in std::mem::take(&mut self.found.missing_files).into_values() {
            let (names, more) = file.stand_ins.split_at(file.stand_ins.len().min(MOST_NAMES));
            let mut message = file.complaint;
            if !names.is_empty() {
                message += &format!("; there are stand-ins for {}", names.join(", "));
            }
            if !more.is_empty() {
                message += &format!(" and {} more, which --report lists", more.len());
            }
            if file.left_out > 0 {
                message +=
                    &format!("; references to {} of its elements are left out", file.left_out);
            }
            let help = "put that file where the reference says, or beside this one".to_owned();
            self.problems.push(Problem::warning(Code::MissingFile, file.first, message).help(help));
        }
    }
}

/// The system cannot resolve `..` in the path of a file that is not there.
fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match part {
            Component::ParentDir => _ = plain.pop(),
            _ => plain.push(part),
        }
    }
    plain
}
