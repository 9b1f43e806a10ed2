//! What must stay with an element of a UML model in focus, or it would mean something else.

mod code;
mod subtypes;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::{code::Names, subtypes::Sets};
use super::mapping::Mapping;
use crate::{
    data::Shelf,
    graph::{Cut, Graph, NodeId},
    transform::Definitions,
};

/// The EXPRESS that a model stands for.
pub(super) struct Counterpart {
    pub schemas: Arc<Graph>,
    /// Each element of the model that plays a part, and the node of `schemas` that it spells, if any.
    pub pairs: Vec<(NodeId, Option<NodeId>)>,
}

impl Counterpart {
    /// For a model that was read as UML. Only rules know which of its classes are types, and no one
    /// has said by which it will be read back. Rules that fail on it give it no meaning to keep.
    pub fn each_reading(model: &Arc<Graph>) -> Vec<Self> {
        let read = |name| {
            let mapping = Mapping::in_folder(Shelf::Mappings.built_in(name)?, &[], &[]).ok()?;
            let (schemas, trace) = mapping.engine.run(model, &mapping.values, false).ok()?;
            let pairs = trace.usages.iter().map(|it| (it.source, it.target)).collect();
            Some(Self { schemas: Arc::new(schemas), pairs })
        };
        ["uml2-to-express", "part16"].into_iter().filter_map(read).collect()
    }
}

/// A counterpart, indexed both ways.
struct Meanings<'a> {
    definitions: Definitions<'a>,
    of: FxHashMap<NodeId, Vec<NodeId>>,
}

impl<'a> Meanings<'a> {
    fn new(counterpart: &'a Counterpart) -> Self {
        let pairs = counterpart.pairs.iter().filter_map(|&(element, it)| Some((element, it?)));
        let mut of = FxHashMap::<_, Vec<_>>::default();
        pairs.clone().for_each(|(element, meaning)| of.entry(element).or_default().push(meaning));
        Self { definitions: Definitions::new(&counterpart.schemas, pairs), of }
    }

    fn take(&mut self, element: NodeId, is_classifier: bool) -> Vec<NodeId> {
        let mut all = Vec::new();
        for &meaning in self.of.get(&element).into_iter().flatten() {
            all.extend(self.definitions.take_dependencies(meaning));
            if is_classifier {
                all.extend(self.definitions.take(meaning));
            }
        }
        all
    }

    fn is_type(&self, classifier: NodeId) -> bool {
        let meanings = self.of.get(&classifier);
        meanings.is_some_and(|all| all.iter().all(|&it| self.definitions.is_definition(it)))
    }
}

/// The part that `cut` has chosen, with all that it needs, and the node that each of its nodes copies.
pub(super) fn complete(
    model: &Graph,
    mut cut: Cut,
    named: &[NodeId],
    counterparts: &[Counterpart],
) -> (Graph, Vec<NodeId>) {
    let (sets, mut names) = (Sets::new(model, &cut), Names::new(model));
    let mut companions = companions(model, counterparts);
    let waits = |node| sets.decides_on(node) || code::waits_for_a_call(model, node, named);
    let mut pending = cut.chosen();
    pending.retain(|&node| !model.containers(node).any(waits));
    // Sets and code need more, or less, according to what else is there.
    while !pending.is_empty() {
        cut.keep(pending, &mut companions);
        pending = [sets.needs(&cut), names.needs(&cut)].concat();
        pending.retain(|&node| !cut.keeps(node));
    }
    cut.copy(&sets.rewordings(&cut).chain(names.rewordings(&cut)).collect())
}

/// Each is a part of what an element says. A list that lost a member would say something else.
const OWN_MEANING: [&str; 6] =
    ["applications", "constrained", "elements", "parameters", "redefines", "translations"];

fn companions<'a>(
    model: &'a Graph,
    counterparts: &'a [Counterpart],
) -> impl FnMut(NodeId) -> Vec<NodeId> + 'a {
    let mut meanings: Vec<_> = counterparts.iter().map(Meanings::new).collect();
    // Such as a proxy, whose attribute says which type it stands for.
    let helpers: FxHashSet<_> = (counterparts.iter().flat_map(|it| &it.pairs))
        .filter_map(|&(element, meaning)| meaning.is_none().then_some(element))
        .collect();
    let [classifiers, data_types, imports] =
        ["Classifier", "DataType", "Import"].map(|kind| model.family(kind));
    let own_meaning: Vec<_> = OWN_MEANING.iter().filter_map(|path| model.path(path)).collect();
    let mut importers = FxHashMap::<_, Vec<_>>::default();
    for import in model.nodes_of(imports) {
        model
            .along(import, "element")
            .into_iter()
            .for_each(|it| importers.entry(it).or_default().push(import));
    }
    move |node| {
        let (mut all, is_classifier) =
            (importers.remove(&node).unwrap_or_default(), model.is(node, classifiers));
        let spelling = meanings.iter_mut().flat_map(|it| it.take(node, is_classifier));
        all.extend(
            spelling.filter(|&it| !model.containers(it).any(|it| code::is_support(model, it))),
        );
        if is_classifier {
            // A select that merely lists it is no part of its meaning.
            let is_type = |&parent: &NodeId| meanings.iter().any(|it| it.is_type(parent));
            let is_supertype = |&link: &NodeId| !model.along(link, "parent").iter().any(is_type);
            all.extend(model.along(node, "generalizations").into_iter().filter(is_supertype));
        }
        if model.is(node, data_types) || (is_classifier && helpers.contains(&node)) {
            all.extend(
                [model.along(node, "attributes"), model.along(node, "owned_constraints")].concat(),
            );
        }
        if !subtypes::lists_terms(model, node) {
            all.extend(model.follow_paths(&[node], &own_meaning));
        }
        all.extend(
            model.many(node, "tags").iter().filter(|&&tag| !subtypes::lists_terms(model, tag)),
        );
        all
    }
}
