//! Turns references into edges, and reads the stereotypes that are applied.

use super::{
    Identified, Reader, Unlinked,
    element::{Reference, local_name},
    files::percent_decoded,
    library,
};
use crate::{
    diagnostic::Code,
    graph::NodeId,
    source::{Problem, Span, xml::Element},
};

/// The feature by which a stereotype's application names its element, such as `base_Class`.
pub(super) fn base_feature(element: &Element) -> Option<&str> {
    element.features().find(|feature| feature.starts_with("base_"))
}

impl<'a> Reader<'a> {
    pub(super) fn link_all(&mut self) {
        for unlinked in std::mem::take(&mut self.unlinked) {
            self.file = unlinked.file;
            self.link(&unlinked);
        }
        for (index, file) in self.files.iter().enumerate() {
            self.file = index;
            file.root
                .children
                .iter()
                .for_each(|element| _ = self.add_application(element, &file.root));
        }
    }

    fn link(&mut self, &Unlinked { element, node, parent, .. }: &Unlinked<'a>) {
        match &*self.graph.graph().kind(node).name {
            kind @ ("Attribute" | "End" | "Parameter") => {
                let classifier = self.referred(element, "type", "Classifier").first().copied();
                self.graph.set(node, "type", classifier);
                if kind != "Parameter" {
                    self.link_feature(node, "redefines", element, "redefinedProperty", "Property");
                }
            }
            "Instance" => {
                let classifier =
                    self.referred(element, "classifier", "Classifier").first().copied();
                self.graph.set(node, "type", classifier);
            }
            "Generalization" => {
                // One whose parent is no part of a class model stays unattached.
                if let Some(&general) = self.referred(element, "general", "Classifier").first() {
                    self.graph.set(node, "child", parent);
                    self.graph.set(node, "parent", general);
                }
            }
            "GeneralizationSet" => self.link_feature(
                node,
                "generalizations",
                element,
                "generalization",
                "Generalization",
            ),
            "Constraint" => {
                self.link_feature(node, "constrained", element, "constrainedElement", "Element")
            }
            "Comment" => {
                let annotated = element
                    .references("annotatedElement")
                    .find_map(|(reference, _)| self.node_at(&reference));
                self.graph.set(
                    node,
                    "owner",
                    annotated.filter(|&far| !self.is(Some(far), "Comment")).or(parent),
                );
            }
            "Import" => {
                let mut references = element
                    .references("importedPackage")
                    .chain(element.references("importedElement"));
                if let Some(imported) =
                    references.find_map(|(reference, _)| self.node_at(&reference))
                {
                    self.graph.set(node, "owner", parent);
                    self.graph.set(node, "element", imported);
                }
            }
            "Association" => self.link_ends(node, element),
            "Model" | "Package" => {
                let applied = element
                    .children_named("profileApplication")
                    .flat_map(|one| one.references("appliedProfile"));
                let profiles: Vec<_> = applied
                    .filter_map(|(reference, _)| self.node_at(&reference))
                    .filter(|&far| self.is(Some(far), "Profile"))
                    .collect();
                self.graph.set(node, "applied_profiles", &profiles[..]);
            }
            _ => {}
        }
    }

    fn link_feature(
        &mut self,
        node: NodeId,
        field: &str,
        element: &'a Element,
        feature: &'a str,
        kind: &str,
    ) {
        let all = self.referred(element, feature, kind);
        self.graph.set(node, field, &all[..]);
    }

    fn link_ends(&mut self, association: NodeId, element: &'a Element) {
        let mut ends = self.referred(element, "memberEnd", "Property");
        ends.extend(
            element
                .children_named("ownedEnd")
                .filter_map(|end| self.node_at(&Reference::Id(end.xmi("id")?)))
                .filter(|&end| self.is(Some(end), "End")),
        );
        ends.retain(|&end| self.ends.insert(end));
        self.graph.set(association, "ends", &ends[..]);
        for end in self.referred(element, "navigableOwnedEnd", "End") {
            self.graph.set(end, "navigable", true);
        }
    }

    /// None if the reference leads nowhere that has been loaded.
    fn identified(&self, reference: &Reference) -> Option<Identified<'a>> {
        match *reference {
            Reference::Id(id) => self.by_id[self.file].get(id).copied(),
            Reference::Href(href) => {
                let (location, id) = href.split_once('#')?;
                let file = if location.is_empty() {
                    self.file
                } else {
                    *self.files[self.file].neighbours.get(location)?
                };
                self.by_id[file].get(&*percent_decoded(id.split('?').next()?)).copied()
            }
        }
    }

    fn node_at(&self, reference: &Reference) -> Option<NodeId> {
        match self.identified(reference)? {
            Identified::Node(node) => Some(node),
            Identified::Skipped(_) => None,
        }
    }

    /// The nodes of `kind` that `feature` refers to. It is an error if a reference dangles.
    fn referred(&mut self, element: &'a Element, feature: &'a str, kind: &str) -> Vec<NodeId> {
        let mut nodes = Vec::new();
        for (reference, span) in element.references(feature) {
            let is_loaded = |href: &str| {
                href.split_once('#').is_some_and(|(location, _)| {
                    location.is_empty() || self.files[self.file].neighbours.contains_key(location)
                })
            };
            let node = match (self.identified(&reference), &reference) {
                (Some(Identified::Node(node)), _) => Some(node),
                // Enterprise Architect keeps its primitive types in its extension.
                (Some(Identified::Skipped(far)), _) => (kind == "Classifier"
                    && matches!(far.metaclass(), "PrimitiveType" | "DataType"))
                .then(|| {
                    self.library_element(far.text_of("name").unwrap_or("unnamed"), true, span)
                }),
                (None, Reference::Href(href)) if !is_loaded(href) => {
                    (kind == "Classifier").then(|| {
                        let (name, is_primitive) = library::element_at(href);
                        self.library_element(name, is_primitive, span)
                    })
                }
                (None, Reference::Id(id) | Reference::Href(id)) => {
                    let message =
                        format!("`{feature}` refers to `{id}`, which is the id of no element");
                    self.problems.push(Problem::error(Code::DanglingReference, span, message));
                    None
                }
            };
            nodes.extend(node.filter(|&node| self.is(Some(node), kind)));
        }
        nodes
    }

    /// The one node with this id, which `fill` completes when it is new.
    fn outside_node(
        &mut self,
        kind: &str,
        id: String,
        span: Span,
        fill: impl FnOnce(&mut Self, NodeId),
    ) -> NodeId {
        self.outside.get(&id).copied().unwrap_or_else(|| {
            let node = self.add_node(kind, &id, span);
            fill(self, node);
            self.outside.insert(id, node);
            node
        })
    }

    fn library_element(&mut self, name: &str, is_primitive: bool, span: Span) -> NodeId {
        let package = self.outside_node("Package", "_library".into(), span, |reader, node| {
            reader.graph.set(node, "name", "library");
            reader.graph.set(node, "primary", false);
        });
        self.outside_node(
            if is_primitive { "PrimitiveType" } else { "Class" },
            format!("_library.{name}"),
            span,
            |reader, node| {
                reader.graph.set(node, "name", name);
                reader.graph.set(node, "owner", package);
                if library::STANDARD_TYPES.contains(&name) {
                    reader.graph.set(node, "standard", name);
                }
            },
        )
    }

    fn add_application(&mut self, element: &'a Element, root: &Element) -> Option<()> {
        let base = base_feature(element)?;
        let extended =
            element.references(base).find_map(|(reference, _)| self.node_at(&reference))?;
        let name = local_name(&element.name);
        let stereotype = self.stereotype(element, root, base);
        let id = element
            .xmi("id")
            .map_or_else(|| format!("{}-{name}", self.graph.graph().id(extended)), str::to_owned);
        let node = self.add_node("Application", &id, element.span);
        self.graph.set(node, "name", name);
        self.graph.set(node, "element", extended);
        self.graph.set(node, "stereotype", stereotype);
        let mut features: Vec<_> = element.features().collect();
        features.retain(|feature| {
            !feature.contains(':') && !feature.starts_with("base_") && *feature != "xmlns"
        });
        features.dedup();
        for feature in features {
            // Only the profile could say whether a value is text or a list of ids, so it is both.
            let tag = self.add_node("Tag", &format!("{id}-{feature}"), element.span);
            let elements: Option<Vec<_>> = element
                .references(feature)
                .map(|(reference, _)| self.node_at(&reference))
                .collect();
            self.graph.set(tag, "name", feature);
            self.graph.set(tag, "application", node);
            self.graph.set(tag, "value", element.text_of(feature).filter(|text| !text.is_empty()));
            self.graph.set(tag, "elements", elements.as_deref());
        }
        Some(())
    }

    /// The stereotype that `application` applies: one of a loaded profile, or else a stand-in.
    fn stereotype(&mut self, application: &Element, root: &Element, base: &str) -> NodeId {
        let (prefix, name) =
            application.name.split_once(':').unwrap_or(("profile", &application.name));
        let declaration = format!("xmlns:{prefix}");
        let uri = application.attribute(&declaration).or(root.attribute(&declaration));
        let is_it = |(node, profile): &&(NodeId, &Element)| {
            self.graph.graph().name(*node) == Some(name)
                && (profile.text_of("name") == Some(prefix)
                    || (uri.is_some() && profile.text_of("URI") == uri))
        };
        let defined = self.profile_stereotypes.iter().find(is_it).map(|(node, _)| *node);
        defined.unwrap_or_else(|| {
            self.outside_node(
                "Stereotype",
                format!("_profile.{prefix}.{name}"),
                application.span,
                |reader, node| {
                    reader.graph.set(node, "name", name);
                    reader.graph.set(node, "base", base.trim_start_matches("base_"));
                    reader.graph.set(node, "prefix", prefix);
                    reader.graph.set(node, "uri", uri);
                },
            )
        })
    }
}
