//! Loads XMI files, and the neighbouring files that their classes and types are in.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{element::Reference, library::is_library};
use crate::{
    diagnostic::Code,
    source::{
        Problem, Problems, Sources, Span, identity, read_file,
        xml::{self, Element},
    },
};

/// The features without which a class model is incomplete. A file that only holds a profile or an
/// imported package need not be there.
const NEEDED: [&str; 4] = ["type", "general", "memberEnd", "redefinedProperty"];

pub(super) struct File {
    pub root: Element,
    pub path: PathBuf,
    pub is_input: bool,
    /// The files that its hrefs name, by what stands before the `#`.
    pub neighbours: FxHashMap<String, usize>,
}

pub(super) fn load(sources: &mut Sources, inputs: &[Span], problems: &mut Problems) -> Vec<File> {
    let path_of =
        |span| sources.file(span).map(|file| PathBuf::from(&file.name)).unwrap_or_default();
    let mut queue: Vec<_> = inputs.iter().map(|&span| (path_of(span), span)).collect();
    let mut known: FxHashMap<_, _> =
        queue.iter().map(|(path, _)| identity(path)).zip(0..).collect();
    let mut files = Vec::new();
    while let Some((path, span)) = queue.get(files.len()).cloned() {
        let Some(root) = parse(sources, span).map_err(|problem| problems.push(problem)).ok() else {
            break;
        };
        let (mut neighbours, mut locations) = (FxHashMap::default(), Vec::new());
        collect_locations(&root, &mut locations);
        locations.sort();
        locations.dedup_by_key(|(location, _)| *location);
        for (location, place) in locations {
            let other = path
                .parent()
                .unwrap_or(Path::new(""))
                .join(percent_decoded(location.trim_start_matches("file://")));
            let is_here = !location.contains(':') || location.starts_with("file://");
            if is_library(location) && !(is_here && other.is_file()) {
                continue;
            }
            let index = *known.entry(identity(&other)).or_insert(queue.len());
            neighbours.insert(location.to_owned(), index);
            if index == queue.len() {
                match read_neighbour(&other, is_here, sources) {
                    Ok(span) => queue.push((other, span)),
                    Err(reason) => {
                        known.remove(&identity(&other));
                        let help = "put the file where the reference says, relative to this one"
                            .to_owned();
                        problems.push(
                            Problem::error(
                                Code::MissingFile,
                                place,
                                format!("this refers to `{location}`, but {reason}"),
                            )
                            .help(help),
                        );
                    }
                }
            }
        }
        files.push(File { root, path, is_input: files.len() < inputs.len(), neighbours });
    }
    files
}

fn read_neighbour(path: &Path, is_here: bool, sources: &mut Sources) -> Result<Span, String> {
    match (is_here, path.is_file()) {
        (false, _) => Err("nothing is fetched from a network".into()),
        (_, false) => Err(format!("there is no file {}", path.display())),
        _ => read_file(path)
            .and_then(|text| sources.add(path.display().to_string(), text))
            .map_err(|error| error.diagnostics()[0].message().to_owned()),
    }
}

fn parse(sources: &Sources, span: Span) -> Result<Element, Problem> {
    let root = xml::parse(sources.text(span), span.start, |_| false)?;
    if root.attribute("xmi.version").is_some() || root.child("XMI.content").is_some() {
        let help = "export the model as XMI 2.1 or later".to_owned();
        return Err(Problem::error(
            Code::WrongInput,
            root.span,
            "this is XMI 1 for UML 1, and only UML 2 is read",
        )
        .help(help));
    }
    Ok(root)
}

fn collect_locations<'a>(element: &'a Element, locations: &mut Vec<(&'a str, Span)>) {
    // Telling the metaclass takes time, so it is asked only of an element that could matter.
    let has_link = |one: &Element| one.attributes.iter().any(|(_, value)| value.contains('#'));
    if element.is_extension() || (!element.children.is_empty() && element.metaclass() == "Profile")
    {
        return;
    }
    if (has_link(element) || element.children.iter().any(has_link))
        && matches!(
            element.metaclass(),
            "Property" | "Generalization" | "Association" | "Parameter"
        )
    {
        for (reference, span) in NEEDED.iter().flat_map(|feature| element.references(feature)) {
            if let Reference::Href(href) = reference {
                locations.extend(
                    href.split('#')
                        .next()
                        .filter(|location| !location.is_empty())
                        .map(|location| (location, span)),
                );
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
