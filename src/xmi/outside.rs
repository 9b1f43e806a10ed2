//! Nodes for what the files refer to but do not hold: the standard libraries, and stand-ins.

use super::{
    Reader,
    element::{Reference, Target},
    files::percent_decoded,
    library,
    nodes::packaged_kind,
};
use crate::{
    graph::{KindId, NodeId, uml},
    source::{Span, identity},
};

impl<'a> Reader<'a> {
    /// The one node that `key` names, which `make` adds when it is first wanted.
    pub(super) fn outside_node(
        &mut self,
        key: &str,
        make: impl FnOnce(&mut Self) -> NodeId,
    ) -> NodeId {
        self.found.outside.get(key).copied().unwrap_or_else(|| {
            let node = make(self);
            self.found.outside.insert(key.to_owned(), node);
            node
        })
    }

    /// None for what the file holds, but not as a classifier.
    pub(super) fn outside_classifier(&mut self, reference: &Reference<'a>) -> Option<NodeId> {
        let (named, span) = (self.files[self.file].names.get(reference.text()), reference.span);
        match named {
            Some(named) if named.is_built_in => {
                return Some(self.library_element(&named.name, true, span));
            }
            None if self.identified(reference).is_some() => return None,
            _ if self.is_in_library(reference) => {
                let (name, is_primitive) = library::element_at(reference.text());
                let name = named.map_or(name, |named| &named.name);
                return Some(self.library_element(name, is_primitive, span));
            }
            _ => {}
        }
        let name = named.map_or_else(|| name_in(reference), |named| named.name.clone());
        let metaclass = named.and_then(|named| named.metaclass.as_deref()).or(reference.metaclass);
        let is_data_type =
            |kind: &KindId| matches!(*kind, uml::DataType | uml::PrimitiveType | uml::Enumeration);
        let kind = metaclass.and_then(packaged_kind).filter(is_data_type).unwrap_or(uml::Class);
        self.warn_of_stand_in(reference, &name);
        Some(self.outside_node(&self.key_of(reference), |reader| {
            let node = reader.add_outside("outside", kind, &name, span);
            reader.graph.set(node, uml::STAND_IN, true);
            if metaclass == Some("Interface") {
                reader.graph.set(node, uml::INTERFACE, true);
            }
            node
        }))
    }

    pub(super) fn is_in_library(&self, reference: &Reference) -> bool {
        let location = reference.text().split('#').next().unwrap_or_default();
        matches!(reference.target, Target::Href(_))
            && !self.files[self.file].neighbours.contains_key(location)
            && library::is_library(location)
    }

    /// The same for all references to one thing, from whichever file.
    pub(super) fn key_of(&self, reference: &Reference) -> String {
        let file = &self.files[self.file];
        match reference.target {
            // The ids that a tool names are GUIDs, which its other exports share.
            Target::Id(id) if file.names.contains_key(id) => format!("#{id}"),
            Target::Id(id) => format!("{}#{id}", identity(&file.path).display()),
            Target::Href(href) => {
                let (location, id) = href.split_once('#').unwrap_or((href, ""));
                match file.neighbours.get(location) {
                    Some(Ok(files)) => {
                        format!("{}#{id}", identity(&self.files[files.start].path).display())
                    }
                    _ => format!("{}#{id}", location.rsplit('/').next().unwrap_or_default()),
                }
            }
        }
    }

    fn library_element(&mut self, name: &str, is_primitive: bool, span: Span) -> NodeId {
        self.outside_node(&format!("library {name}"), |reader| {
            let kind = if is_primitive { uml::PrimitiveType } else { uml::Class };
            let node = reader.add_outside("library", kind, name, span);
            if is_primitive && library::STANDARD_TYPES.contains(&name) {
                reader.graph.set(node, uml::STANDARD, name);
            }
            node
        })
    }

    /// Adds a classifier to a package that no file holds.
    fn add_outside(&mut self, package: &str, kind: KindId, name: &str, span: Span) -> NodeId {
        let owner = self.outside_node(package, |reader| {
            let node = reader.add_node(uml::Package, &format!("_{package}"), span);
            reader.graph.set(node, uml::NAME, package);
            reader.graph.set(node, uml::PRIMARY, false);
            node
        });
        let node = self.add_node(kind, &format!("_{package}.{name}"), span);
        self.graph.set(node, uml::NAME, name);
        self.graph.set(node, uml::OWNER, owner);
        node
    }
}

/// What stands before the `#`, and the id.
fn parts_of(reference: &Reference) -> (String, String) {
    let text = percent_decoded(reference.text());
    let (location, id) = match reference.target {
        Target::Href(_) => text.split_once('#').unwrap_or(("", &text)),
        Target::Id(_) => ("", &*text),
    };
    (location.into(), id.split('?').next().unwrap_or_default().into())
}

/// The name at the end of an id, unless a tool generated that.
pub(super) fn legible_name(reference: &Reference) -> Option<String> {
    let id = parts_of(reference).1;
    let digits = id.chars().filter(char::is_ascii_digit).count();
    let is_generated = (id.len() >= 16 && digits >= 6) || (id.len() == 23 && id.starts_with('_'));
    id.rsplit(['/', ':', '.']).find(|part| !part.is_empty() && !is_generated).map(str::to_owned)
}

/// Its legible name, or else one made of the file's name and the end of the id.
fn name_in(reference: &Reference) -> String {
    legible_name(reference).unwrap_or_else(|| {
        let (location, id) = parts_of(reference);
        let file = location.rsplit('/').next().and_then(|file| file.split('.').next());
        let letters: Vec<_> = id.chars().filter(char::is_ascii_alphanumeric).collect();
        let end = String::from_iter(&letters[letters.len().saturating_sub(6)..]);
        format!("{}_{end}", file.filter(|file| !file.is_empty()).unwrap_or("unknown"))
    })
}
