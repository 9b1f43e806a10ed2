//! What must stay with an element of a UML model in focus, or it would mean something else.

use rustc_hash::FxHashMap;

use crate::{
    express::Definitions,
    graph::{Graph, NodeId},
};

/// `origin` gives the node of `source` that an element of `model` stands for.
pub(super) fn companions<'a>(
    model: &'a Graph,
    source: &'a Graph,
    origin: impl Fn(NodeId) -> Option<NodeId> + Copy + 'a,
) -> impl FnMut(NodeId) -> Vec<NodeId> + 'a {
    let made = model.nodes().iter().filter_map(|&node| Some((node, origin(node)?)));
    let mut definitions = Definitions::new(source, made);
    let [classifiers, data_types, packages, imports] =
        ["Classifier", "DataType", "Package", "Import"]
            .map(|kind| model.metamodel.family(kind).unwrap_or_default());
    let along = move |node, path: &str| {
        model.path(path).map_or(Vec::new(), |path| model.follow_path(node, &path))
    };
    let mut importers = FxHashMap::<_, Vec<_>>::default();
    for import in model.nodes_of(imports) {
        along(import, "element")
            .into_iter()
            .for_each(|it| importers.entry(it).or_default().push(import));
    }
    move |node| {
        let mut all = importers.remove(&node).unwrap_or_default();
        all.extend(origin(node).into_iter().flat_map(|it| definitions.take_dependencies(it)));
        if model.is(node, classifiers) {
            all.extend(origin(node).into_iter().flat_map(|it| definitions.take(it)));
            // A select that merely lists it is no part of its meaning.
            let is_supertype = |&link: &NodeId| {
                let mut parents = along(link, "parent").into_iter().filter_map(origin);
                !parents.any(|parent| definitions.is_definition(parent))
            };
            all.extend(along(node, "generalizations").into_iter().filter(is_supertype));
        }
        if model.is(node, data_types) {
            all.extend([along(node, "attributes"), along(node, "owned_constraints")].concat());
        }
        if model.is(node, data_types.or(packages).or(imports)) {
            all.extend([along(node, "applications"), along(node, "applications.tags")].concat());
        }
        all
    }
}
