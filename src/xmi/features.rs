//! Shows rules the XML itself, as a node for each attribute and each child element. Those are many
//! and seldom wanted, so the files are read again for a mapping that names them.

use std::{ptr, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Identified, Reader,
    element::Reference,
    files::{self, File, Whereabouts},
};
use crate::{
    diagnostic::Result,
    graph::{FieldId, Graph, KindSet, NodeId, uml},
    source::{
        Problems, Sources,
        xml::{Attribute, Element, Progress},
    },
};

/// The files of a model, and the package that was chosen.
pub(crate) struct Documents {
    places: Vec<Whereabouts>,
    package: Option<String>,
}

/// Whether rules that name these kinds and fields can come to a feature.
pub(crate) fn is_feature_named(kinds: KindSet, fields: &FxHashSet<FieldId>) -> bool {
    kinds.contains(uml::XmiFeature)
        || [uml::XMI_FEATURES, uml::REFERRING_FEATURES].iter().any(|it| fields.contains(&it.id))
}

/// An attribute of `element`, or else that element itself.
struct Feature<'a> {
    node: NodeId,
    file: usize,
    element: &'a Element,
    attribute: Option<&'a Attribute>,
    /// The feature that it is inside, as an index into all of them.
    outer: Option<usize>,
}

#[derive(Default)]
struct Features<'a> {
    /// The node of each element of the model.
    defined: FxHashMap<*const Element, NodeId>,
    all: Vec<Feature<'a>>,
}

impl Documents {
    pub(super) fn of(files: Vec<File>, package: Option<&str>) -> Self {
        let places = files.into_iter().map(|file| file.place).collect();
        Self { places, package: package.map(str::to_owned) }
    }

    /// Does `work` on the graph with the features in it. What that reads is not unread there.
    pub fn with_features<T>(
        &self,
        sources: &Arc<Sources>,
        work: impl FnOnce(&Graph) -> Result<T>,
    ) -> Result<(Arc<Graph>, T)> {
        let read_again = |place: &Whereabouts| {
            let parsed = files::parse(sources, place.text);
            let (root, names) = parsed.map_err(|problem| problem.located(sources))?;
            Ok(File { root, names, place: place.clone() })
        };
        let files = self.places.iter().map(read_again).collect::<Result<Vec<_>>>()?;
        let mut told_already = Problems::default();
        let mut reader = Reader::of(&files, sources, self.package.as_deref(), &mut told_already);
        let features = reader.add_features();
        let mut graph = reader.graph.finish();
        let (result, was_read) = graph.watched(&[uml::VALUE.id, uml::ELEMENTS.id], work);
        for feature in features.iter().filter(|it| was_read[it.node.index()]) {
            feature.mark_as_read(&features);
        }
        graph.unread = reader.unread.finish(&files);
        Ok((Arc::new(graph), result?))
    }
}

impl<'a> Reader<'a> {
    fn add_features(&mut self) -> Vec<Feature<'a>> {
        // Of the two halves of an association class, the class has them.
        let defined = self.read.iter().rev().map(|it| (ptr::from_ref(it.element), it.node));
        let mut features = Features { defined: defined.collect(), all: Vec::new() };
        for (index, file) in self.files.iter().enumerate() {
            self.file = index;
            self.add_xml_element(&file.root, None, None, &mut features);
        }
        for feature in &features.all {
            self.file = feature.file;
            // Only a schema could say whether a value is text or a list of ids, so it is both.
            let elements: Option<Vec<_>> =
                feature.references().iter().map(|it| self.node_at(it)).collect();
            self.graph.set(feature.node, uml::ELEMENTS, elements.as_deref());
        }
        features.all
    }

    fn add_xml_element(
        &mut self,
        element: &'a Element,
        owner: Option<NodeId>,
        outer: Option<usize>,
        features: &mut Features<'a>,
    ) {
        let node = self.add_feature(element, None, owner, outer, features);
        let defined = features.defined.get(&ptr::from_ref(element)).copied();
        self.graph.set(node, uml::ELEMENTS, defined);
        if let Some(known @ Identified::Skipped) =
            element.id().and_then(|id| self.by_id[self.file].get_mut(id))
        {
            *known = Identified::Node(node);
        }
        let (owner, outer) = (defined.or(Some(node)), Some(features.all.len() - 1));
        for attribute in &element.attributes {
            self.add_feature(element, Some(attribute), owner, outer, features);
        }
        for child in &element.children {
            self.add_xml_element(child, owner, outer, features);
        }
    }

    fn add_feature(
        &mut self,
        element: &'a Element,
        attribute: Option<&'a Attribute>,
        owner: Option<NodeId>,
        outer: Option<usize>,
        features: &mut Features<'a>,
    ) -> NodeId {
        let (name, value) = match (attribute, element.as_reference()) {
            (Some(attribute), _) => (&*attribute.name, Some(&*attribute.value)),
            (None, Some(reference)) => (&*element.name, Some(reference.text())),
            (None, None) => {
                (&*element.name, Some(&*element.text).filter(|it| !it.trim().is_empty()))
            }
        };
        let id = format!("{}-{name}", owner.map_or("_", |it| self.graph.graph().id(it)));
        let node = self.add_node(uml::XmiFeature, &id, element.span);
        self.graph.set(node, uml::NAME, name);
        self.graph.set(node, uml::OWNER, owner);
        self.graph.set(node, uml::VALUE, value);
        features.all.push(Feature { node, file: self.file, element, attribute, outer });
        node
    }
}

impl<'a> Feature<'a> {
    fn references(&self) -> Vec<Reference<'a>> {
        match self.attribute {
            None => Vec::from_iter(self.element.as_reference()),
            // These name the element itself, or are its own reference.
            Some(it) if matches!(&*it.name, "name" | "href") || it.name.starts_with("xmi:") => {
                Vec::new()
            }
            Some(it) => self.element.references(&it.name).collect(),
        }
    }

    /// Opens all that it is inside, so that whatever else is there is counted by itself.
    fn mark_as_read(&self, all: &[Self]) {
        self.attribute.inspect(|it| it.is_read.set(true));
        if self.attribute.is_none() && self.element.as_reference().is_some() {
            self.element.mark("href");
        }
        for Feature { element, .. } in std::iter::successors(Some(self), |it| all.get(it.outer?)) {
            if element.progress.get() == Progress::Unread {
                element.progress.set(Progress::Opened);
                // They only say whose extension it is.
                ["extender", "extenderID"].iter().for_each(|it| element.mark(it));
            }
        }
    }
}
