//! Makes a node of each element of a class model, and puts it in its container.

use std::collections::hash_map::Entry;

use super::{Identified, Read, Reader, dependencies::DEPENDENCIES, element::local_name};
use crate::{
    diagnostic::Code,
    graph::{KindId, Metamodel, NodeId, push_id_part, uml},
    source::{
        Problem, Span,
        xml::{Element, Progress},
    },
};

/// Where an element stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub parent: Option<NodeId>,
    /// The nearest package, as an index into the packages.
    pub package: Option<usize>,
}

/// The kind of a package, a classifier or an association, which may stand anywhere.
pub(super) fn packaged_kind(metaclass: &str) -> Option<KindId> {
    Some(match metaclass {
        "Model" => uml::Model,
        "Package" => uml::Package,
        "Profile" => uml::Profile,
        "Class" | "AssociationClass" | "Interface" | "Signal" => uml::Class,
        "DataType" => uml::DataType,
        "PrimitiveType" => uml::PrimitiveType,
        "Enumeration" => uml::Enumeration,
        "Association" => uml::Association,
        _ => return None,
    })
}

impl<'a> Reader<'a> {
    pub(super) fn add_file(&mut self, index: usize) {
        self.file = index;
        let file = &self.files[index];
        let tops = match local_name(&file.root.name) {
            "XMI" => &file.root.children[..],
            _ => std::slice::from_ref(&file.root),
        };
        file.root.progress.set(Progress::Opened);
        let mut loose = None;
        for element in tops {
            match packaged_kind(element.metaclass()) {
                Some(uml::Model | uml::Package | uml::Profile) => {
                    self.add_child(element, Place::default())
                }
                Some(_) if element.base_feature().is_none() => {
                    // A classifier needs a package, so the file stands in for one.
                    let place = *loose.get_or_insert_with(|| {
                        let name = file.path.file_stem().unwrap_or_default().to_string_lossy();
                        let node = self.add_node(uml::Package, &name, file.root.span);
                        self.graph.set(node, uml::NAME, &*name);
                        self.enter_package(node, &file.root, Place::default())
                    });
                    self.add_child(element, place);
                }
                _ => self.pass_over(element, None),
            }
        }
    }

    fn add_child(&mut self, element: &'a Element, place: Place) {
        let is_application = element.name.contains(':') && element.base_feature().is_some();
        let is_element = place.parent.is_none() || element.is_definition();
        let kind = (is_element && !is_application && !element.is_extension())
            .then(|| self.kind_of(element, place.parent));
        match kind.flatten() {
            Some(kind) => self.add_element(element, kind, place),
            None => self.pass_over(element, None),
        }
    }

    /// Notes the ids in an element that is no node, so that a reference to one is not taken to
    /// dangle. With a `place`, the classifiers inside it are read all the same.
    fn pass_over(&mut self, element: &'a Element, place: Option<Place>) {
        if element.name.contains(':') && element.base_feature().is_some() {
            self.found.applications.push((self.file, element));
        }
        if let Some(id) = element.id() {
            self.by_id[self.file].entry(id).or_insert(Identified::Skipped);
        }
        let place = place.filter(|_| !element.is_extension());
        for child in &element.children {
            let is_packaged =
                || child.is_definition() && packaged_kind(child.metaclass()).is_some();
            match place {
                Some(place) if is_packaged() => self.add_child(child, place),
                _ => self.pass_over(child, place),
            }
        }
    }

    pub(super) fn is(&self, node: Option<NodeId>, kind: KindId) -> bool {
        node.is_some_and(|node| self.graph.graph().is(node, kind))
    }

    /// None for what is only a value or a detail of its parent.
    fn kind_of(&self, element: &Element, parent: Option<NodeId>) -> Option<KindId> {
        let (metaclass, is_in) = (element.metaclass(), |kind| self.is(parent, kind));
        Some(match metaclass {
            _ if matches!(&*element.name, "stereotype" | "taggedValue" | "eAnnotations") => {
                return None;
            }
            _ if let Some(kind) = packaged_kind(metaclass) => kind,
            "GeneralizationSet" if is_in(uml::Namespace) => uml::GeneralizationSet,
            "Stereotype" if is_in(uml::Namespace) => uml::Stereotype,
            "Comment" if parent.is_some() => uml::Comment,
            "Property" if is_in(uml::Stereotype) => {
                let name = element.peek("name").filter(|name| !name.starts_with("base_"));
                return name.map(|_| uml::TagDefinition);
            }
            "Property" | "AssociationEnd"
                if element.name == "ownedEnd" && is_in(uml::Association) =>
            {
                uml::End
            }
            "Property" if is_in(uml::Classifier) => uml::Attribute,
            "EnumerationLiteral" if is_in(uml::Enumeration) => uml::Literal,
            "Generalization" if is_in(uml::Namespace) => uml::Generalization,
            "Realization" | "InterfaceRealization" | "Substitution" if is_in(uml::Namespace) => {
                uml::Realization
            }
            _ if DEPENDENCIES.contains(&metaclass) && is_in(uml::Namespace) => uml::Dependency,
            "Operation" if is_in(uml::Classifier) => uml::Operation,
            "Parameter" if is_in(uml::Operation) => uml::Parameter,
            "Constraint" if is_in(uml::Namespace) => uml::Constraint,
            "OpaqueBehavior" | "FunctionBehavior" if is_in(uml::Package) => uml::Behavior,
            "InstanceSpecification"
                if is_in(uml::Package) && element.child("specification").is_some() =>
            {
                uml::Instance
            }
            "PackageImport" | "ElementImport" if is_in(uml::Package) && !is_in(uml::Profile) => {
                uml::Import
            }
            "Extension" | "ProfileApplication" | "PackageImport" | "ElementImport" | "Diagram" => {
                return None;
            }
            _ if is_in(uml::Namespace) => uml::Other,
            _ => return None,
        })
    }

    /// `id` is made fit for XML, and unique.
    pub(super) fn add_node(&mut self, kind: KindId, id: &str, span: Span) -> NodeId {
        let starts_well = id.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_');
        let mut legal = String::from(if starts_well { "" } else { "_" });
        push_id_part(&mut legal, id);
        while self.taken_ids.contains(&legal) {
            legal = format!("{legal}.{}", self.graph.graph().len());
        }
        let node = self.graph.add(kind, &legal, span);
        self.taken_ids.insert(legal);
        node
    }

    fn add_element(&mut self, element: &'a Element, kind: KindId, place: Place) {
        let name = element.given_name();
        let called = name.unwrap_or(&Metamodel::uml().kind(kind).name);
        let node = match (element.id(), place.parent) {
            (None, Some(parent)) if kind != uml::Package => {
                let id = format!("{}.{called}", self.graph.graph().id(parent));
                self.add_node(kind, &id, element.span)
            }
            (id, _) => self.add_node(kind, id.unwrap_or(called), element.span),
        };
        element.id().into_iter().for_each(|id| self.identify(id, node));
        self.graph.set(node, uml::NAME, name);
        self.set_properties(node, kind, element);
        self.set_container(node, kind, place);
        self.read.push(Read { file: self.file, element, node, parent: place.parent });
        let inner = match kind {
            uml::Model | uml::Package | uml::Profile => self.enter_package(node, element, place),
            _ => Place { parent: Some(node), ..place },
        };
        match (kind, name.zip(place.package)) {
            (uml::Stereotype, Some((name, package))) => {
                let holder = self.found.packages[package].element;
                self.found.stereotypes.entry(name).or_default().push((node, holder));
            }
            (uml::TagDefinition, _) => {
                self.found.tag_owners.extend(place.parent.map(|to| (node, to)))
            }
            (uml::Other | uml::Dependency, _) => {
                // A mapping accounts for it with all that it holds.
                element.progress.set(Progress::Whole);
                return self.pass_over(element, Some(place));
            }
            _ => {}
        }
        element.progress.set(Progress::Opened);
        let association = (element.metaclass() == "AssociationClass").then(|| Place {
            parent: Some(self.add_association_of(node, element, place)),
            ..place
        });
        for child in &element.children {
            self.add_child(
                child,
                association.filter(|_| child.name == "ownedEnd").unwrap_or(inner),
            );
        }
    }

    /// An association class is a class and an association.
    fn add_association_of(&mut self, class: NodeId, element: &'a Element, place: Place) -> NodeId {
        let id = format!("{}-association", self.graph.graph().id(class));
        let node = self.add_node(uml::Association, &id, element.span);
        self.set_container(node, uml::Association, place);
        self.graph.set(node, uml::CLASS, class);
        self.found.associations.insert(class, node);
        self.read.push(Read { file: self.file, element, node, parent: place.parent });
        node
    }

    fn identify(&mut self, id: &'a str, node: NodeId) {
        match self.by_id[self.file].entry(id) {
            Entry::Occupied(entry) if let Identified::Node(first) = *entry.get() => {
                let graph = self.graph.graph();
                let message = format!("two elements have the id `{id}`");
                self.problems.push(
                    Problem::warning(Code::DuplicateId, graph.span(node), message)
                        .also(graph.span(first), "references are taken to mean this one"),
                );
            }
            entry => _ = entry.insert_entry(Identified::Node(node)),
        }
    }

    fn set_container(&mut self, node: NodeId, kind: KindId, place: Place) {
        let package = place.package.map(|package| self.found.packages[package].node);
        match kind {
            // Linking gives these theirs.
            uml::End | uml::Comment | uml::Import | uml::Generalization => {}
            uml::Parameter => self.graph.set(node, uml::OPERATION, place.parent),
            uml::Attribute
            | uml::Literal
            | uml::Operation
            | uml::Constraint
            | uml::TagDefinition
            | uml::Other
            | uml::Dependency
            | uml::Realization => self.graph.set(node, uml::OWNER, place.parent),
            _ => self.graph.set(node, uml::OWNER, package),
        }
    }
}
