//! A mapping or a dialect is a folder, built in or on disk. Nothing past this file knows which.

use std::{
    fs,
    path::{Path, PathBuf},
};

use include_dir::{Dir, include_dir};
use serde::de::DeserializeOwned;

use super::{Text, parse_ron, unsaved};
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result, one_of},
    source::{Problem, Sources, Span, files_under, identity, read_file},
};

static RULES: Dir = include_dir!("$CARGO_MANIFEST_DIR/rules");
static TEMPLATES: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

pub(crate) const MANIFEST: &str = "manifest.ron";

/// The version of the rule and dialect formats.
const FORMAT: u32 = 1;

/// The text of a file under `rules/`.
pub(crate) fn built_in_text(path: &str) -> &'static str {
    RULES.get_file(path).and_then(|file| file.contents_utf8()).unwrap_or_default()
}

/// One of the two sets of built-in folders.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Shelf {
    Mappings,
    Dialects,
}

impl Shelf {
    fn noun(self) -> &'static str {
        match self {
            Shelf::Mappings => "mapping",
            Shelf::Dialects => "dialect",
        }
    }

    /// The built-in folders, by name.
    pub fn folders(self) -> impl Iterator<Item = Folder> {
        let root = match self {
            Shelf::Mappings => &RULES,
            Shelf::Dialects => &TEMPLATES,
        };
        let with_manifest = |dir: &&Dir| dir.files().any(|file| file.path().ends_with(MANIFEST));
        root.dirs().filter(with_manifest).map(Folder::BuiltIn)
    }

    pub fn built_in(self, name: &str) -> Option<Folder> {
        self.folders().find(|folder| folder.name() == name)
    }

    /// The folder at `name` if it has a manifest, or else the built-in one of that name.
    pub fn find(self, name: &Path) -> Option<Folder> {
        if name.join(MANIFEST).is_file() {
            return Some(Folder::Disk(name.to_owned()));
        }
        self.built_in(name.to_str()?)
    }

    /// Why [`Shelf::find`] found nothing.
    pub fn not_found(self, name: &Path) -> Error {
        let (shown, noun) = (name.display().to_string(), self.noun());
        if name.is_dir() {
            let help = format!("`express-xmi export NAME DIR` writes a {noun} to start from");
            let message = format!("{shown} is no {noun}: it has no {MANIFEST}");
            return Diagnostic::error(Code::BadManifest, message).with_help(help).into();
        }
        let message = format!("`{shown}` is neither a built-in {noun} nor a folder");
        Diagnostic::error(Code::Usage, message).with_help(self.suggestion(&shown)).into()
    }

    /// Why neither shelf has `name`.
    pub fn neither(name: &Path) -> Error {
        let names: Vec<_> = Shelf::Mappings
            .folders()
            .chain(Shelf::Dialects.folders())
            .map(|folder| folder.name())
            .collect();
        let shown = name.display().to_string();
        let message = format!("there is no mapping or dialect `{shown}`");
        Diagnostic::error(Code::Usage, message)
            .with_help(one_of(&shown, names.iter().map(String::as_str)))
            .into()
    }

    fn suggestion(self, name: &str) -> Option<String> {
        let names: Vec<_> = self.folders().map(|folder| folder.name()).collect();
        one_of(name, names.iter().map(String::as_str))
    }

    /// `folder` and all that it extends, with their manifests, the most basic first.
    pub fn lineage<M: DeserializeOwned>(
        self,
        mut folder: Folder,
        sources: &mut Sources,
        extends: impl Fn(&M) -> Option<Text>,
    ) -> Result<Vec<(Folder, M)>> {
        let mut lineage: Vec<(Folder, M)> = Vec::new();
        loop {
            let manifest: M = folder.manifest(sources)?;
            let parent = extends(&manifest);
            lineage.insert(0, (folder.clone(), manifest));
            let Some(parent) = parent else { return Ok(lineage) };
            let fault = |message| Problem::error(Code::BadManifest, parent.span, message);

            folder =
                folder.neighbour(&parent).or_else(|| self.built_in(&parent)).ok_or_else(|| {
                    fault(format!("there is no {} `{parent}` to extend", self.noun()))
                        .help(self.suggestion(&parent))
                        .located(sources)
                })?;
            if lineage.iter().any(|(known, _)| known.identity() == folder.identity()) {
                return Err(fault("`extends` goes round in a circle".into())
                    .located(sources)
                    .into());
            }
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Folder {
    BuiltIn(&'static Dir<'static>),
    Disk(PathBuf),
}

impl Folder {
    /// That of a built-in folder is its name.
    pub fn path(&self) -> &Path {
        match self {
            Folder::BuiltIn(dir) => dir.path(),
            Folder::Disk(path) => path,
        }
    }

    pub fn name(&self) -> String {
        let path = self.path();
        path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
    }

    pub fn on_disk(&self) -> Option<&Path> {
        matches!(self, Folder::Disk(_)).then(|| self.path())
    }

    /// The same for every way of naming it. That of a built-in folder is relative.
    fn identity(&self) -> PathBuf {
        self.on_disk().map_or_else(|| self.path().to_owned(), identity)
    }

    /// How messages name the file at `relative`.
    pub fn shown(&self, relative: &str) -> String {
        self.path().join(relative).display().to_string()
    }

    /// The folder with a manifest at `relative` to this one.
    pub fn neighbour(&self, relative: &str) -> Option<Folder> {
        let path = self.on_disk()?.join(relative);
        path.join(MANIFEST).is_file().then_some(Folder::Disk(path))
    }

    /// The paths of the files, relative, with `/`, sorted. Hidden files are an editor's.
    pub fn files(&self) -> Result<Vec<String>> {
        let mut paths = Vec::new();
        match self {
            Folder::BuiltIn(dir) => {
                let mut pending = vec![*dir];
                while let Some(dir) = pending.pop() {
                    paths.extend(dir.files().map(|file| file.path().to_owned()));
                    pending.extend(dir.dirs());
                }
            }
            Folder::Disk(root) => paths = [files_under(root)?, unsaved::new_under(root)].concat(),
        }
        let mut files: Vec<_> = paths.iter().filter_map(|path| self.relative(path)).collect();
        files.sort();
        Ok(files)
    }

    /// The path of one of its files, as `files` gives it.
    pub fn relative(&self, path: &Path) -> Option<String> {
        Some(path.strip_prefix(self.path()).ok()?.to_str()?.replace('\\', "/"))
    }

    pub fn has(&self, relative: &str) -> bool {
        match self {
            Folder::BuiltIn(dir) => dir.contains(dir.path().join(relative)),
            Folder::Disk(root) => root.join(relative).is_file(),
        }
    }

    pub fn read(&self, relative: &str) -> Result<String> {
        let path = self.path().join(relative);
        match self {
            Folder::BuiltIn(dir) => dir
                .get_file(&path)
                .and_then(|file| file.contents_utf8())
                .map(|text| text.replace("\r\n", "\n"))
                .ok_or_else(|| Error::io("read", &path, &std::io::ErrorKind::NotFound.into())),
            Folder::Disk(_) if let Some(text) = unsaved::text_at(&path) => Ok(text),
            Folder::Disk(_) => read_file(&path).map(|decoded| decoded.text),
        }
    }

    /// The manifest, once its `format` is known to be one that this release reads.
    pub fn manifest<M: DeserializeOwned>(&self, sources: &mut Sources) -> Result<M> {
        let span = sources.add(self.shown(MANIFEST), self.read(MANIFEST)?)?;
        parse_versioned(sources, span, Code::BadManifest)
    }
}

/// Parses the file at `span`, unless it states a `format` that this release does not read.
pub(crate) fn parse_versioned<M: DeserializeOwned>(
    sources: &Sources,
    span: Span,
    code: Code,
) -> Result<M> {
    let text = sources.text(span);
    // A newer format may have fields that the parser would refuse with a less useful message.
    let stated = text.match_indices("format:").find_map(|(at, key)| {
        let in_comment = text[..at].rsplit('\n').next().is_some_and(|line| line.contains("//"));
        let number = text[at + key.len()..].split([',', ')']).next()?.trim().parse::<u32>().ok();
        Some((at, number?)).filter(|_| !in_comment)
    });
    let problem = match stated {
        Some((at, format)) if format != FORMAT => Problem::error(
            code,
            Span::at(span.start, at..at + "format".len()),
            format!("this is format {format}; this release reads format {FORMAT}"),
        ),
        _ => match parse_ron(text, span.start, code) {
            Ok(parsed) => return Ok(parsed),
            Err(problem) => problem,
        },
    };
    Err(problem.located(sources).into())
}

/// Writes `files` (relative path, text) into `root`, unless that would replace any file.
pub(crate) fn write_new_folder(root: &Path, files: &[(String, String)]) -> Result<()> {
    if let Some((taken, _)) = files.iter().find(|(relative, _)| root.join(relative).exists()) {
        let message = format!("{} exists already; nothing was written", root.join(taken).display());
        let help = "export into a new or empty folder".to_owned();
        return Err(Diagnostic::error(Code::Io, message).with_help(help).into());
    }
    files.iter().try_for_each(|(relative, text)| {
        let path = root.join(relative);
        fs::create_dir_all(path.parent().unwrap_or(root))
            .and_then(|()| fs::write(&path, text))
            .map_err(|cause| Error::io("write", &path, &cause))
    })
}
