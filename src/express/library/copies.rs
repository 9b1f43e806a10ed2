//! Chooses among the files that declare one schema.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::express::syntax::lexer::{Token, tokens};

/// Where a file came from. An earlier origin hides a later one's schema of the same name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    Named,
    InputFolder,
    /// The first, second, … -I folder.
    Included(usize),
}

/// Of the files that declare a schema, those of the least rank have it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// It concatenates copies, and also of what later folders hold.
    pub is_bundle: bool,
    pub origin: Origin,
    pub holds_several: bool,
    /// Its path does not spell the schema's name as STEPmod's do: `activity/arm.exp`.
    pub is_astray: bool,
}

struct Holder {
    path: String,
    origin: Origin,
    schemas: Vec<String>,
}

/// The names of the schemas in each file, in lower case. Files are numbered as they come.
#[derive(Default)]
pub(super) struct Copies {
    files: Vec<Holder>,
    by_name: FxHashMap<String, Vec<usize>>,
}

impl Copies {
    pub fn add(&mut self, path: &str, origin: Origin, mut schemas: Vec<String>) {
        schemas.dedup();
        for name in &schemas {
            self.by_name.entry(name.clone()).or_default().push(self.files.len());
        }
        self.files.push(Holder { path: path.to_owned(), origin, schemas });
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }

    pub fn schemas_in(&self, file: usize) -> &[String] {
        &self.files[file].schemas
    }

    pub fn origin(&self, file: usize) -> Origin {
        self.files[file].origin
    }

    /// Whether most of the schemas in it also have a file of their own in the same place.
    pub fn is_bundle(&self, file: usize) -> bool {
        let Holder { origin, schemas, .. } = &self.files[file];
        let is_own =
            |&it: &usize| self.files[it].origin == *origin && self.files[it].schemas.len() == 1;
        let copies = schemas.iter().filter(|&name| self.by_name[name].iter().any(is_own));
        schemas.len() > 1 && 2 * copies.count() > schemas.len()
    }

    /// The files that declare `name`, the best first. `bundles` is [`Copies::is_bundle`] by file.
    pub fn ranked(&self, name: &str, bundles: &[bool]) -> Vec<(Rank, usize)> {
        let rank = |&file: &usize| {
            let Holder { path, origin, schemas } = &self.files[file];
            // Files that the user names are equals.
            let was_found = *origin != Origin::Named;
            let rank = Rank {
                is_bundle: was_found && bundles[file],
                origin: *origin,
                holds_several: was_found && schemas.len() > 1,
                is_astray: was_found && !spells(Path::new(path), name),
            };
            (rank, file)
        };
        let mut all: Vec<_> = self.by_name.get(name).into_iter().flatten().map(rank).collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}

/// Whether the path has the name of the schema as STEPmod's do.
pub(crate) fn spells(path: &Path, schema: &str) -> bool {
    let parts = path.parent().and_then(Path::file_name).zip(path.file_stem());
    parts.is_some_and(|(folder, stem)| {
        schema.eq_ignore_ascii_case(&format!("{}_{}", folder.display(), stem.display()))
    })
}

/// Whether two pieces of EXPRESS differ only in layout, remarks and the case of words.
pub(crate) fn say_the_same(one: &str, other: &str) -> bool {
    let words = |text| {
        tokens(text).filter(|(token, _)| !token.is_remark()).map(|(token, text): (_, &str)| {
            if token == Token::StringLiteral { text.to_owned() } else { text.to_ascii_lowercase() }
        })
    };
    one == other || words(one).eq(words(other))
}
