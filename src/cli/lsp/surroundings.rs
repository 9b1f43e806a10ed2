//! What the files of one folder are read with: the schemas that they may interface, and what the
//! project says, if there is one.

use std::{
    path::{Path, PathBuf},
    time::SystemTime,
};

use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::{DirEntry, WalkDir};

use crate::{
    cli::{
        arguments::MappingChoice,
        project::{Job, Project},
    },
    diagnostic::Diagnostic,
    express::{Origin, is_named_as_schema, schema_names, spells},
    source::{files_under, identity, read_file},
    system::threads::map_in_order,
};

/// A workspace folder may be anything, even a home folder.
const MOST_ENTRIES: usize = 200_000;

pub(super) struct Surroundings {
    pub files: Vec<Found>,
    /// Each distinct one that the project's outputs use. There is at least one.
    pub mappings: Vec<MappingChoice>,
    pub project: Option<Project>,
}

pub(super) struct Found {
    pub path: PathBuf,
    pub origin: Origin,
    /// The names of its schemas on disk, in lower case.
    pub schemas: Vec<String>,
}

/// The names of the schemas in each file that has been looked into, and the state of the file then.
#[derive(Default)]
pub(super) struct Index(FxHashMap<PathBuf, (Stamp, Vec<String>)>);

type Stamp = Option<(SystemTime, u64)>;

impl Surroundings {
    pub fn of<'a>(
        folder: &Path,
        roots: &[PathBuf],
        open: impl Iterator<Item = &'a PathBuf>,
        index: &mut Index,
    ) -> Self {
        // Mistakes in a project file are shown in that file.
        let Some(project) = Project::find(folder).and_then(|file| Project::read(&file).ok()) else {
            let mappings = vec![MappingChoice { mapping: None, adjustments: Default::default() }];
            return Self { files: nearby(folder, roots, open, index), mappings, project: None };
        };
        let (mut searched, mut mappings) = (Vec::new(), Vec::new());
        searched.extend(project.inputs.iter().chain(&project.search.includes));
        for output in &project.outputs {
            let (inputs, search) = match &output.job {
                Job::Convert(job) => (&job.inputs, &job.search),
                Job::Format(job) => (&job.inputs, &job.search),
            };
            searched.extend(inputs.iter().chain(&search.includes));
            if let Job::Convert(job) = &output.job {
                mappings.extend(Some(job.mapping.clone()).filter(|it| !mappings.contains(it)));
            }
        }
        if mappings.is_empty() {
            mappings.push(project.mapping.clone());
        }
        let files = named(&project, &searched, open, index);
        Self { files, mappings, project: Some(project) }
    }

    /// Without the warnings that the project allows, and with those that it denies as errors.
    pub fn leveled(&self, all: Vec<Diagnostic>) -> Vec<Diagnostic> {
        self.project.as_ref().map(|it| it.levels.apply(&all, false)).unwrap_or(all)
    }
}

/// The files of the inputs and of the search folders, in the precedence that the commands give them.
fn named<'a>(
    project: &Project,
    searched: &[&PathBuf],
    open: impl Iterator<Item = &'a PathBuf>,
    index: &mut Index,
) -> Vec<Found> {
    let (mut all, mut seen, open) = (Vec::new(), FxHashSet::default(), Vec::from_iter(open));
    let places = searched.iter().enumerate();
    for (rank, &place) in places.filter(|&(rank, place)| !searched[..rank].contains(place)) {
        let (root, rank) =
            (identity(place), if rank < project.inputs.len() { 0 } else { rank + 1 });
        let unsaved =
            open.iter().filter(|it| it.starts_with(&root) && !it.exists()).map(|&it| it.clone());
        let on_disk = files_under(&root).unwrap_or_else(|_| vec![root.clone()]);
        let found = index.look_into(on_disk.into_iter().chain(unsaved)).into_iter();
        let found = found.filter(|(path, _)| seen.insert(path.clone()));
        all.extend(found.map(|(path, schemas)| Found {
            path,
            origin: Origin::Included(rank),
            schemas,
        }));
    }
    all.retain(|it| !it.schemas.is_empty() || is_named_as_schema(&it.path.to_string_lossy()));
    all
}

/// Without a project: the `.exp` files of the folder and of the workspace. Of two copies of a
/// schema the nearer is taken, so that several editions can lie side by side.
fn nearby<'a>(
    folder: &Path,
    roots: &[PathBuf],
    open: impl Iterator<Item = &'a PathBuf>,
    index: &mut Index,
) -> Vec<Found> {
    let is_shown =
        |it: &DirEntry| it.depth() == 0 || !it.file_name().to_string_lossy().starts_with('.');
    let walks = roots.iter().map(WalkDir::new).chain([WalkDir::new(folder).max_depth(1)]);
    let entries = walks.flat_map(|walk| {
        let walk = walk.follow_links(true).sort_by_file_name();
        walk.into_iter().filter_entry(is_shown).take(MOST_ENTRIES).flatten()
    });
    let unsaved =
        open.filter(|it| it.starts_with(folder) || roots.iter().any(|root| it.starts_with(root)));
    let paths = entries.filter(|it| it.file_type().is_file()).map(DirEntry::into_path);
    let paths =
        paths.chain(unsaved.cloned()).filter(|it| is_named_as_schema(&it.to_string_lossy()));
    let found = index.look_into(paths).into_iter().map(|(path, schemas)| {
        let common = path.iter().zip(folder).take_while(|(one, other)| one == other).count();
        let [up, down] = [folder, &path].map(|it| (it.iter().count() - common).min(255) as u8);
        // A file of several schemas is likely to be a concatenation of copies.
        let is_bundle = schemas.len() > 1;
        let is_astray = !schemas.first().is_some_and(|schema| is_named_after(&path, schema));
        let rank = u32::from_be_bytes([is_bundle.into(), up, is_astray.into(), down]);
        Found { path, origin: Origin::Included(rank as usize), schemas }
    });
    found.collect()
}

fn is_named_after(path: &Path, schema: &str) -> bool {
    path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(schema)) || spells(path, schema)
}

impl Index {
    /// Each file once, with the names of its schemas. Only those that have changed are read.
    fn look_into(&mut self, paths: impl Iterator<Item = PathBuf>) -> Vec<(PathBuf, Vec<String>)> {
        let mut seen = FxHashSet::default();
        let paths = paths.map(|it| identity(&it)).filter(|it| seen.insert(it.clone()));
        let looked = map_in_order(paths.collect(), |path| {
            let stamp = path.metadata().ok().and_then(|it| Some((it.modified().ok()?, it.len())));
            let schemas = match self.0.get(&path) {
                Some((known, schemas)) if *known == stamp => schemas.clone(),
                _ => read_file(&path).map_or(Vec::new(), |it| schema_names(&it.name, &it.text)),
            };
            (path, (stamp, schemas))
        });
        self.0.extend(looked.iter().cloned());
        looked.into_iter().map(|(path, (_, schemas))| (path, schemas)).collect()
    }
}
