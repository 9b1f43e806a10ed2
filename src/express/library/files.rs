//! The files that may hold the schemas of a job. Each is parsed only once it is needed.

use std::{
    path::{Path, PathBuf},
    sync::Mutex,
};

use rustc_hash::FxHashMap;

use super::{
    copies::{Copies, Origin, Rank},
    scan::schema_names,
};
use crate::{
    diagnostic::Code,
    express::syntax::{ast::Schema, names::Names, parser::parse, xml},
    source::{Decoded, Problem, Problems, Sources, Span, read_file, xml::is_xml},
    system::threads::{self, map_in_order},
};

/// A file of a searched folder that has been looked into before, and so is read only if needed.
pub(crate) struct Listed<'a> {
    pub path: &'a Path,
    pub origin: Origin,
    /// The names of its schemas, in lower case.
    pub schemas: &'a [String],
    /// What an editor has in place of the text on disk.
    pub text: Option<&'a str>,
}

#[derive(Default)]
pub(super) struct File {
    unparsed: Option<Decoded>,
    /// Where to read it, if only the names of its schemas are known so far.
    unread: Option<PathBuf>,
    /// Each is taken out once it is loaded.
    pub schemas: Vec<Option<Schema>>,
    /// By lower-case name, the positions in that list.
    pub positions: FxHashMap<String, Vec<usize>>,
    /// Reported only as far as the file turns out to be needed.
    pub problems: Problems,
}

pub(super) struct Files<'a> {
    pub sources: &'a mut Sources,
    pub names: Mutex<Names>,
    pub all: Vec<File>,
    pub copies: Copies,
    bundles: Vec<bool>,
    /// The files of each -I folder, until they are looked into.
    unscanned: Vec<Vec<PathBuf>>,
}

impl<'a> Files<'a> {
    pub fn new(sources: &'a mut Sources, unscanned: Vec<Vec<PathBuf>>) -> Self {
        let (names, all, copies, bundles) = Default::default();
        Self { sources, names, all, copies, bundles, unscanned }
    }

    /// A file that is named is parsed at once.
    pub fn add(&mut self, file: Decoded, origin: Origin) {
        let (path, index) = (file.name.clone(), self.all.len());
        let mut names =
            if origin == Origin::Named { Vec::new() } else { schema_names(&file.name, &file.text) };
        self.all.push(File { unparsed: Some(file), ..File::default() });
        if origin == Origin::Named {
            self.parse(&[index]);
            let schemas = self.all[index].schemas.iter().flatten();
            names.extend(schemas.map(|it| self.sources.text(it.name.span).to_ascii_lowercase()));
        }
        self.copies.add(&path, origin, names);
    }

    pub fn add_listed(&mut self, Listed { path, origin, schemas, text }: Listed) {
        let name = path.display().to_string();
        let unparsed = text.map(|text| Decoded::of(&name, text.to_owned()));
        self.copies.add(&name, origin, schemas.to_vec());
        let unread = unparsed.is_none().then(|| path.to_owned());
        self.all.push(File { unparsed, unread, ..File::default() });
    }

    /// The files that declare `name`, the best first. The -I folders are looked into only when the
    /// inputs will not do.
    pub fn ranked(&mut self, name: &str) -> Vec<(Rank, usize)> {
        let new = self.bundles.len()..self.all.len();
        self.bundles.extend(new.map(|file| self.copies.is_bundle(file)));
        let ranked = self.copies.ranked(name, &self.bundles);
        if self.unscanned.is_empty() || ranked.first().is_some_and(|(best, _)| !best.is_bundle) {
            return ranked;
        }
        self.scan();
        self.ranked(name)
    }

    pub fn scan(&mut self) {
        for (folder, paths) in std::mem::take(&mut self.unscanned).into_iter().enumerate() {
            // What cannot be read as text is not a schema.
            let read = map_in_order(paths, |path| {
                let file = read_file(&path).ok()?;
                Some((schema_names(&file.name, &file.text), file))
                    .filter(|(names, _)| !names.is_empty())
            });
            for (names, file) in read.into_iter().flatten() {
                self.copies.add(&file.name, Origin::Included(folder), names);
                self.all.push(File { unparsed: Some(file), ..File::default() });
            }
        }
    }

    /// Parses those of `files`, of EXPRESS or an XML form, that have not been parsed yet.
    pub fn parse(&mut self, files: &[usize]) {
        let mut texts = Vec::new();
        for &index in files {
            let File { unparsed, unread, problems, .. } = &mut self.all[index];
            let read = unread.take().and_then(|path| read_file(&path).ok());
            let Some(decoded) = read.or(unparsed.take()) else { continue };
            let text = match self.sources.add_decoded(decoded, problems) {
                Ok(span) if is_xml(self.sources.text(span)) => xml::translate(self.sources, span),
                Ok(span) => Ok(span),
                Err(error) => Err(Problem::error(
                    Code::Limit,
                    Span::default(),
                    error.diagnostics()[0].message(),
                )),
            };
            texts.extend(text.map_err(|problem| problems.push(problem)).map(|span| (index, span)));
        }
        let (sources, names, is_alone) = (&*self.sources, &self.names, texts.len() == 1);
        let parsed = map_in_order(texts, |(index, span)| {
            let mut problems = Problems::default();
            let cores = if is_alone { threads::cores() } else { 1 };
            let schemas = parse(sources.text(span), span.start, names, cores, &mut problems);
            if schemas.is_empty() && !problems.has_errors() {
                let message = "this file has no SCHEMA, only remarks";
                problems.push(Problem::error(Code::WrongInput, span, message));
            }
            (index, schemas, problems)
        });
        for (index, schemas, problems) in parsed {
            let file = &mut self.all[index];
            file.problems.append(problems);
            for schema in schemas {
                let name = sources.text(schema.name.span).to_ascii_lowercase();
                file.positions.entry(name).or_default().push(file.schemas.len());
                file.schemas.push(Some(schema));
            }
        }
    }
}
