//! Makes a node of each element of a class model, with its properties and its container.

use super::{Identified, Package, Reader, Unlinked, element::local_name};
use crate::{
    diagnostic::{Code, one_of},
    graph::{NodeId, push_id_part},
    source::{Problem, Problems, Span, xml::Element},
};

/// Where an element stands.
#[derive(Clone, Copy, Default)]
struct Place {
    parent: Option<NodeId>,
    /// The nearest package, as an index into the packages.
    package: Option<usize>,
}

impl<'a> Reader<'a> {
    pub(super) fn add_file(&mut self, index: usize) {
        self.file = index;
        let file = &self.files[index];
        let tops = if local_name(&file.root.name) == "XMI" {
            &file.root.children[..]
        } else {
            std::slice::from_ref(&file.root)
        };
        let mut loose = None;
        for element in tops {
            if element.is_extension() || super::links::base_feature(element).is_some() {
                self.skip(element);
            } else if matches!(element.metaclass(), "Model" | "Package" | "Profile") {
                self.add_element(element, Place::default());
            } else if matches!(
                self.kind_of(element, None),
                Some("Class" | "DataType" | "PrimitiveType" | "Enumeration" | "Association")
            ) {
                // A classifier needs a package, so the file stands in for one.
                let place = *loose.get_or_insert_with(|| {
                    let name = file.path.file_stem().unwrap_or_default().to_string_lossy();
                    let node = self.add_node("Package", &name, file.root.span);
                    self.graph.set(node, "name", &*name);
                    self.enter_package(node, Place::default(), false)
                });
                self.add_element(element, place);
            } else {
                self.skip(element);
            }
        }
    }

    /// Notes the ids in `element`, so that a reference to one is not taken to dangle.
    fn skip(&mut self, element: &'a Element) {
        if let Some(id) = element.xmi("id") {
            self.by_id[self.file].entry(id).or_insert(Identified::Skipped(element));
        }
        element.children.iter().for_each(|child| self.skip(child));
    }

    pub(super) fn is(&self, node: Option<NodeId>, kind: &str) -> bool {
        let graph = self.graph.graph();
        node.zip(graph.metamodel.family(kind)).is_some_and(|(node, kinds)| graph.is(node, kinds))
    }

    /// None for what is only a value or a detail of its parent.
    fn kind_of(&self, element: &Element, parent: Option<NodeId>) -> Option<&'static str> {
        let is_in = |kind| self.is(parent, kind);
        Some(match element.metaclass() {
            "Model" => "Model",
            "Package" => "Package",
            "Profile" => "Profile",
            "Class" | "AssociationClass" | "Interface" => "Class",
            "DataType" => "DataType",
            "PrimitiveType" => "PrimitiveType",
            "Enumeration" => "Enumeration",
            "Association" => "Association",
            "GeneralizationSet" => "GeneralizationSet",
            "Stereotype" => "Stereotype",
            "Comment" => "Comment",
            "Property" if is_in("Stereotype") => {
                return element
                    .text_of("name")
                    .filter(|name| !name.starts_with("base_"))
                    .map(|_| "TagDefinition");
            }
            "Property" if element.name == "ownedEnd" && is_in("Association") => "End",
            "Property" if is_in("Classifier") => "Attribute",
            "EnumerationLiteral" if is_in("Enumeration") => "Literal",
            "Generalization" if is_in("Classifier") => "Generalization",
            "Operation" if is_in("Classifier") => "Operation",
            "Parameter" if is_in("Operation") => "Parameter",
            "Constraint" if is_in("Namespace") => "Constraint",
            "OpaqueBehavior" | "FunctionBehavior" if is_in("Package") => "Behavior",
            "InstanceSpecification"
                if is_in("Package") && element.child("specification").is_some() =>
            {
                "Instance"
            }
            "PackageImport" | "ElementImport" if is_in("Package") && !is_in("Profile") => "Import",
            "Extension" | "ProfileApplication" | "PackageImport" | "ElementImport"
            | "EAnnotation" | "eAnnotations" | "Diagram" => return None,
            _ if is_in("Namespace") => "Other",
            _ => return None,
        })
    }

    /// `id` is made fit for XML, and unique.
    pub(super) fn add_node(&mut self, kind: &str, id: &str, span: Span) -> NodeId {
        let mut legal = if id.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        {
            String::new()
        } else {
            "_".to_owned()
        };
        push_id_part(&mut legal, id);
        if self.taken_ids.contains(&legal) {
            legal = format!("{legal}.{}", self.graph.graph().len());
        }
        let node = self.graph.add(kind, &legal, span);
        self.taken_ids.insert(legal);
        node
    }

    fn enter_package(&mut self, node: NodeId, outer: Place, is_profile: bool) -> Place {
        let is_top_of_input =
            outer.package.is_none() && self.files[self.file].is_input && !is_profile;
        self.packages.push(Package { node, owner: outer.package, is_top_of_input });
        Place { parent: Some(node), package: Some(self.packages.len() - 1) }
    }

    fn add_element(&mut self, element: &'a Element, place: Place) {
        let Some(kind) = self.kind_of(element, place.parent) else { return self.skip(element) };
        let name = element.text_of("name").filter(|name| !name.is_empty());
        let node = self.add_node(kind, element.xmi("id").or(name).unwrap_or(kind), element.span);
        if let Some(id) = element.xmi("id") {
            self.by_id[self.file].insert(id, Identified::Node(node));
        }
        self.graph.set(node, "name", name);
        self.set_properties(node, kind, element);
        self.set_container(node, kind, place);
        self.unlinked.push(Unlinked { file: self.file, element, node, parent: place.parent });
        if kind == "Stereotype"
            && let Some(package) = place.package
        {
            let profile =
                self.unlinked.iter().rfind(|outer| outer.node == self.packages[package].node);
            self.profile_stereotypes.extend(profile.map(|profile| (node, profile.element)));
        }
        let inner = match self.is(Some(node), "Package") {
            true => self.enter_package(node, place, kind == "Profile"),
            false => Place { parent: Some(node), ..place },
        };
        // An association class is a class and an association.
        let as_association = (element.metaclass() == "AssociationClass").then(|| {
            let id = format!("{}-association", self.graph.graph().id(node));
            let association = self.add_node("Association", &id, element.span);
            self.set_container(association, "Association", place);
            self.graph.set(association, "class", node);
            self.unlinked.push(Unlinked {
                file: self.file,
                element,
                node: association,
                parent: place.parent,
            });
            Place { parent: Some(association), ..place }
        });
        for child in &element.children {
            if kind == "Other" || child.is_extension() || !child.is_definition() {
                self.skip(child);
            } else {
                self.add_element(
                    child,
                    as_association.filter(|_| child.name == "ownedEnd").unwrap_or(inner),
                );
            }
        }
    }

    fn set_container(&mut self, node: NodeId, kind: &str, place: Place) {
        let package = place.package.map(|package| self.packages[package].node);
        match kind {
            // Linking gives these theirs.
            "End" | "Comment" | "Import" | "Generalization" => {}
            "Parameter" => self.graph.set(node, "operation", place.parent),
            "Attribute" | "Literal" | "Operation" | "Constraint" | "TagDefinition" | "Other" => {
                self.graph.set(node, "owner", place.parent)
            }
            _ => self.graph.set(node, "owner", package),
        }
    }

    fn set_properties(&mut self, node: NodeId, kind: &str, element: &Element) {
        let one_of = |feature, values: &[&str]| {
            element.text_of(feature).map(str::trim).filter(|value| values.contains(value))
        };
        let graph = &mut self.graph;
        let flags: &[(&str, &str)] = match kind {
            "Class" | "DataType" | "PrimitiveType" | "Enumeration" => &[("abstract", "isAbstract")],
            "Attribute" => {
                &[("derived", "isDerived"), ("read_only", "isReadOnly"), ("static", "isStatic")]
            }
            "End" => &[("derived", "isDerived"), ("read_only", "isReadOnly")],
            "Operation" => &[("query", "isQuery")],
            "GeneralizationSet" => &[("disjoint", "isDisjoint"), ("covering", "isCovering")],
            _ => &[],
        };
        flags.iter().for_each(|(field, feature)| graph.set(node, field, element.flag(feature)));
        if matches!(kind, "Attribute" | "End" | "Parameter") {
            let (lower, upper) = multiplicity(element, self.problems);
            graph.set(node, "lower", lower);
            graph.set(node, "upper", upper);
            graph.set(node, "ordered", element.flag("isOrdered"));
            graph.set(node, "unique", element.flag("isUnique"));
        }
        let texts = match kind {
            "Attribute" | "End" => {
                let (default, language) = element.specification("defaultValue");
                graph.set(node, "aggregation", one_of("aggregation", &["shared", "composite"]));
                [("default", default), ("language", language)]
            }
            "Constraint" | "Instance" => {
                let (body, language) = element.specification("specification");
                [("body", body), ("language", language)]
            }
            "Behavior" => {
                [("body", element.text_of("body")), ("language", element.text_of("language"))]
            }
            "Comment" => return graph.set(node, "body", element.text_of("body")),
            "Parameter" => {
                return graph.set(
                    node,
                    "direction",
                    one_of("direction", &["inout", "out", "return"]),
                );
            }
            "Import" => return graph.set(node, "alias", element.text_of("alias")),
            "Other" => return graph.set(node, "metaclass", element.metaclass()),
            "Model" | "Package" | "Profile" => {
                return graph.set(node, "uri", element.text_of("URI"));
            }
            _ => return,
        };
        texts.into_iter().for_each(|(field, text)| graph.set(node, field, text));
    }

    pub(super) fn choose_packages(&mut self, wanted: Option<&str>) {
        let graph = self.graph.graph();
        let mut chosen: Vec<_> =
            self.packages.iter().map(|package| package.is_top_of_input).collect();
        if let Some(name) = wanted {
            let is_named = |package: &Package| {
                graph.name(package.node).is_some_and(|own| own.eq_ignore_ascii_case(name))
            };
            chosen = self.packages.iter().map(is_named).collect();
        }
        if !chosen.contains(&true) {
            let names = self.packages.iter().filter_map(|package| graph.name(package.node));
            return self.problems.push(match wanted {
                Some(name) => Problem::error(
                    Code::MissingSchema,
                    Span::default(),
                    format!("--schema names `{name}`, but there is no such package"),
                )
                .help(one_of(name, names)),
                None => Problem::error(
                    Code::WrongInput,
                    self.files[0].root.span,
                    "this file holds no UML package or model",
                ),
            });
        }
        let mut primary = chosen.clone();
        for (index, package) in self.packages.iter().enumerate() {
            primary[index] |= package.owner.is_some_and(|owner| primary[owner]);
            self.graph.set(package.node, "context", chosen[index]);
            self.graph.set(package.node, "primary", primary[index]);
        }
    }
}

/// The lower bound, and the upper unless it is unbounded. What makes no sense is left open.
fn multiplicity(element: &Element, problems: &mut Problems) -> (i64, Option<i64>) {
    let written @ [lower_text, upper_text] = element.bounds();
    let [lower, upper] = written.map(|text| text.parse().ok().filter(|&bound: &i64| bound >= 0));
    let (lower_bound, is_open) = (lower.unwrap_or(0), matches!(upper_text, "*" | "-1"));
    let upper_bound = upper.filter(|&upper| upper >= lower_bound);
    // Some tools write a lone `*` as both bounds.
    if (lower.is_none() && lower_text != upper_text) || (upper_bound.is_none() && !is_open) {
        let taken = upper_bound.map_or("*".into(), |upper| upper.to_string());
        let message = format!(
            "the multiplicity {lower_text}..{upper_text} is taken to be {lower_bound}..{taken}"
        );
        problems.push(Problem::warning(Code::BadBounds, element.span, message));
    }
    (lower_bound, upper_bound)
}
