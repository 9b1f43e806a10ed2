//! Loads XMI files, and the neighbouring files that they import or take classes and types from.

use std::{
    ops::{Deref, Range},
    path::{Path, PathBuf},
};

use rustc_hash::FxHashMap;

use super::{
    contents,
    element::Target,
    library::is_library,
    namespaces,
    nodes::packaged_kind,
    tools::{self, Names},
    uml1,
};
use crate::{
    diagnostic::Code,
    source::{
        Problem, Problems, Sources, Span, bytes_at, identity, unpack,
        xml::{self, Element},
    },
};

/// The features that lead to files worth loading. One that only holds a profile need not be there.
const FOLLOWED: [&str; 12] = [
    "type",
    "general",
    "generalization",
    "generalizationSet",
    "memberEnd",
    "redefinedProperty",
    "contract",
    "client",
    "supplier",
    "importedPackage",
    "importedElement",
    "stereotype",
];

pub(super) struct File {
    pub root: Element,
    /// What it says of things that it does not hold.
    pub names: Names,
    pub place: Whereabouts,
}

/// All that it takes to read a file again without the disk.
#[derive(Clone)]
pub(super) struct Whereabouts {
    pub text: Span,
    pub path: PathBuf,
    pub is_input: bool,
    /// The files of its archive, or itself alone.
    pub siblings: Range<usize>,
    /// By what stands before the `#` of an href: the files there, or why there are none.
    pub neighbours: FxHashMap<String, Result<Range<usize>, String>>,
}

impl Deref for File {
    type Target = Whereabouts;

    fn deref(&self) -> &Whereabouts {
        &self.place
    }
}

/// The tree of a file, in the shape of UML 2.
pub(super) fn parse(sources: &Sources, span: Span) -> Result<(Element, Names), Problem> {
    let text = sources.text(span);
    let mut root = xml::parse(text, span.start, |_| false, namespaces::respeller())?;
    let is_uml_1 = uml1::is_uml_1(&root);
    if is_uml_1 {
        root = uml1::in_xmi_2_syntax(root);
    }
    let names = tools::adapt(&mut root, is_uml_1);
    if is_uml_1 {
        uml1::translate(&mut root);
    }
    contents::import_those_elsewhere(&mut root);
    Ok((root, names))
}

pub(crate) fn is_xmi(text: &str) -> bool {
    let is_root = |name: String| name == "XMI" || packaged_kind(&name).is_some();
    xml::is_xml(text) && xml::root_name(text).is_some_and(is_root)
}

struct Loader<'l> {
    sources: &'l mut Sources,
    problems: &'l mut Problems,
    /// The text of each file, and its siblings.
    queue: Vec<(Span, Range<usize>)>,
    known: FxHashMap<PathBuf, Range<usize>>,
}

pub(super) fn load(sources: &mut Sources, inputs: &[Span], problems: &mut Problems) -> Vec<File> {
    let path_of = |span| sources.file(span).map(|file| file.path().to_owned()).unwrap_or_default();
    let groups = inputs.chunk_by(|&one, &next| path_of(one) == path_of(next));
    let groups: Vec<_> = groups.map(|group| (path_of(group[0]), group)).collect();
    let mut loader = Loader { sources, problems, queue: Vec::new(), known: FxHashMap::default() };
    groups.iter().for_each(|(path, group)| _ = loader.enqueue(path, group));
    let mut files = Vec::new();
    while let Some((span, siblings)) = loader.queue.get(files.len()).cloned() {
        match loader.file(span, siblings, files.len() < inputs.len()) {
            Ok(file) => files.push(file),
            Err(problem) => {
                loader.problems.push(problem);
                break;
            }
        }
    }
    files
}

impl Loader<'_> {
    fn enqueue(&mut self, path: &Path, texts: &[Span]) -> Range<usize> {
        let siblings = self.queue.len()..self.queue.len() + texts.len();
        self.queue.extend(texts.iter().map(|&span| (span, siblings.clone())));
        self.known.insert(identity(path), siblings.clone());
        siblings
    }

    fn file(
        &mut self,
        span: Span,
        siblings: Range<usize>,
        is_input: bool,
    ) -> Result<File, Problem> {
        let path = self.sources.file(span).map(|file| file.path().to_owned()).unwrap_or_default();
        let (root, names) = parse(self.sources, span)?;
        let (mut neighbours, mut locations) = (FxHashMap::default(), Vec::new());
        collect_locations(&root, &mut locations);
        locations.sort();
        locations.dedup_by_key(|(location, _)| *location);
        for (location, place) in locations {
            let found = self.neighbour(location, &path, &siblings, place)?;
            if found.is_ok() || !is_library(location) {
                neighbours.insert(location.to_owned(), found);
            }
        }
        Ok(File {
            root,
            names,
            place: Whereabouts { text: span, path, is_input, siblings, neighbours },
        })
    }

    /// The files at `location`, as seen from the one at `from`, or why there are none.
    fn neighbour(
        &mut self,
        location: &str,
        from: &Path,
        siblings: &Range<usize>,
        place: Span,
    ) -> Result<Result<Range<usize>, String>, Problem> {
        let written = percent_decoded(location.trim_start_matches("file://")).replace('\\', "/");
        let name = written.rsplit(['/', ':']).next().unwrap_or_default();
        let is_called_so = |&index: &usize| {
            let file = self.sources.file(self.queue[index].0);
            file.is_some_and(|file| file.archive.is_some() && Path::new(&file.name).ends_with(name))
        };
        if let Some(index) = siblings.clone().find(is_called_so) {
            return Ok(Ok(index..index + 1));
        }
        // A path from another machine, or an address, often names a file that came along.
        let folder = from.parent().unwrap_or(Path::new(""));
        let is_here = !written.contains(':') && !written.starts_with("//");
        let candidates = [
            is_here.then(|| folder.join(&written)),
            (!is_library(location)).then(|| folder.join(name)),
        ];
        let Some(path) = candidates.iter().flatten().find(|path| path.is_file()) else {
            return Ok(Err(match &candidates[0] {
                Some(path) => format!("there is no file {}", path.display()),
                None => format!("{name} is not beside this file, and nothing is fetched"),
            }));
        };
        if let Some(known) = self.known.get(&identity(path)) {
            return Ok(Ok(known.clone()));
        }
        let texts = bytes_at(path)
            .and_then(|bytes| {
                unpack(&path.display().to_string(), bytes, tools::is_model_in_archive)
            })
            .and_then(|texts| {
                let models = texts.into_iter().filter(|one| is_xmi(&one.text));
                models.map(|one| self.sources.add_decoded(one, self.problems)).collect()
            });
        let texts: Vec<_> = match texts {
            Ok(texts) => texts,
            Err(error) if error.has(Code::Limit) => {
                return Err(Problem::error(Code::Limit, place, error.diagnostics()[0].message()));
            }
            Err(error) => return Ok(Err(error.diagnostics()[0].message().to_owned())),
        };
        Ok(match texts.is_empty() {
            true => Err(format!("{} holds no UML model", path.display())),
            false => Ok(self.enqueue(path, &texts)),
        })
    }
}

fn collect_locations<'a>(element: &'a Element, locations: &mut Vec<(&'a str, Span)>) {
    if element.is_extension() || (!element.children.is_empty() && element.metaclass() == "Profile")
    {
        return;
    }
    let has_link = |one: &Element| one.attributes.iter().any(|one| one.value.contains('#'));
    if has_link(element) || element.children.iter().any(has_link) {
        for reference in FOLLOWED.iter().flat_map(|feature| element.references(feature)) {
            if let Target::Href(href) = reference.target {
                locations
                    .extend(href.split_once('#').map(|(location, _)| (location, reference.span)));
            }
        }
    }
    element.children.iter().for_each(|child| collect_locations(child, locations));
}

pub(super) fn percent_decoded(text: &str) -> String {
    let (mut parts, mut bytes) = (text.split('%'), Vec::new());
    bytes.extend(parts.next().unwrap_or_default().bytes());
    for part in parts {
        match part.get(..2).and_then(|code| u8::from_str_radix(code, 16).ok()) {
            Some(byte) => bytes.extend(std::iter::once(byte).chain(part[2..].bytes())),
            None => bytes.extend(std::iter::once(b'%').chain(part.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
