//! Counts, by kind, all that the reader did not put in the graph. It goes by the marks that reading
//! leaves on the tree, so a feature that nobody thought of is counted too.

use std::collections::BTreeMap;

use super::{element::local_name, files::File};
use crate::{
    graph::Unread,
    source::{
        Span,
        xml::{Element, Progress},
    },
};

/// Features that only repeat, from the other side, what the graph has, or that are about the file.
const REDUNDANT: [&str; 22] = [
    "namespace",
    "owner",
    "package",
    "owningPackage",
    "owningAssociation",
    "class",
    "datatype",
    "enumeration",
    "generalization",
    "specialization",
    "clientDependency",
    "supplierDependency",
    "comment",
    "constraint",
    "associationEnd",
    "typedFeature",
    "typedParameter",
    "elementImport",
    "behavioralFeature",
    "metamodelReference",
    "metaclassReference",
    "timestamp",
];

/// The values that say nothing, since UML assumes them.
const DEFAULTS: [(&str, &str); 12] = [
    ("visibility", "public"),
    ("aggregation", "none"),
    ("direction", "in"),
    ("concurrency", "sequential"),
    ("changeability", "changeable"),
    ("changeable", "none"),
    ("ordering", "unordered"),
    ("ownerScope", "instance"),
    ("targetScope", "instance"),
    ("isUnique", "true"),
    ("isNavigable", "true"),
    ("isSubstitutable", "true"),
];

/// By kind: how many, and the first.
#[derive(Default)]
pub(super) struct Tally(BTreeMap<String, (usize, Span)>);

impl Tally {
    pub fn add(&mut self, owner: &Element, feature: &str, span: Span) {
        let kind = format!("{}.{feature}", local_name(owner.metaclass()));
        let (count, first) = self.0.entry(kind).or_insert((0, span));
        (*count, *first) = (*count + 1, span.min(*first));
    }

    pub fn add_extension(&mut self, extension: &Element) {
        extension.children.iter().for_each(|part| self.add(extension, &part.name, part.span))
    }

    pub fn add_unread_attributes(&mut self, element: &Element) {
        for attribute in element.attributes.iter().filter(|one| !one.is_read.get()) {
            let is_syntax = ["xmi:", "xmlns", "xsi:", "xmi."]
                .iter()
                .any(|start| attribute.name.starts_with(start));
            if !is_syntax && !says_nothing(&attribute.name, &attribute.value) {
                self.add(element, &attribute.name, element.span);
            }
        }
    }

    /// Adds what is left of an element that was opened.
    fn add_rest_of(&mut self, element: &Element) {
        self.add_unread_attributes(element);
        for child in &element.children {
            match child.progress.get() {
                Progress::Whole => {}
                Progress::Opened => self.add_rest_of(child),
                Progress::Unread if is_implied(child, element) => {}
                Progress::Unread if child.is_extension() => self.add_extension(child),
                Progress::Unread => self.add(element, &child.name, child.span),
            }
        }
    }

    pub fn finish(mut self, files: &[File]) -> Vec<Unread> {
        files.iter().for_each(|file| self.add_rest_of(&file.root));
        self.0.into_iter().map(|(kind, (count, first))| Unread { kind, count, first }).collect()
    }
}

fn says_nothing(feature: &str, value: &str) -> bool {
    let value = value.trim();
    let stated = DEFAULTS.iter().find(|(known, _)| *known == feature).map(|(_, value)| *value);
    let default = stated.or(feature.starts_with("is").then_some("false"));
    value.is_empty() || default == Some(value) || REDUNDANT.contains(&feature)
}

fn is_implied(child: &Element, parent: &Element) -> bool {
    let is_plain = child.attributes.is_empty() && child.children.is_empty();
    // What makes a package a profile follows from its stereotypes.
    let is_machinery = || {
        parent.metaclass() == "Profile"
            && (matches!(child.metaclass(), "Extension" | "PackageImport" | "ElementImport")
                || child.name == "eAnnotations"
                || child.is_extension())
    };
    child.name == "xmi:Documentation"
        || (is_plain && says_nothing(&child.name, &child.text))
        || (child.as_reference().is_some() && REDUNDANT.contains(&&*child.name))
        || is_machinery()
}
