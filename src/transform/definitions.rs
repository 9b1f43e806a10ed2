//! Which elements of a mapping's result spell out one type, constant or algorithm, so that a part
//! of that result can keep all of them or none.

use rustc_hash::FxHashMap;

use crate::graph::{FieldId, Graph, KindSet, NodeId};

/// The fields that hold code as text.
const CODE: [&str; 4] = ["code", "width", "lower_code", "upper_code"];

pub(crate) struct Definitions<'g> {
    source: &'g Graph,
    /// Entities are not among these: a part may have one by its name alone.
    defined: KindSet,
    /// From a node to the other definitions that it depends on.
    dependencies: Vec<Vec<FieldId>>,
    /// By definition, the elements made from it and from its parts, until they are taken.
    elements: FxHashMap<NodeId, Vec<NodeId>>,
    /// Where code is only text, its words must do: the declarations of each lower-case name.
    by_name: FxHashMap<String, Vec<NodeId>>,
}

impl<'g> Definitions<'g> {
    /// `made` is each element of the result, and the node of `source` that it stands for.
    pub fn new(source: &'g Graph, made: impl Iterator<Item = (NodeId, NodeId)>) -> Self {
        let kinds = ["DefinedType", "UnnamedType", "Constant", "Algorithm", "ExplicitAttribute"];
        let families = kinds.into_iter().map(|kind| source.family(kind));
        let defined = families.fold(KindSet::default(), KindSet::or);
        let paths = ["based_on", "extensions", "inverts", "redeclares", "mentions.targets"];
        let dependencies = paths.into_iter().filter_map(|path| source.path(path)).collect();
        let mut elements = FxHashMap::<_, Vec<_>>::default();
        for (element, origin) in made {
            for outer in source.containers(origin).filter(|&outer| source.is(outer, defined)) {
                elements.entry(outer).or_default().push(element);
            }
        }
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        if source.all("Code").next().is_none() {
            let own = source.all("Declaration").map(|it| (source.name(it), Some(it)));
            let aliases = (source.all("InterfacedItem"))
                .map(|it| (source.text(it, "alias"), source.one(it, "declaration")));
            for (name, nodes) in own.chain(aliases).filter_map(|(name, it)| Some((name?, it))) {
                by_name.entry(name.to_ascii_lowercase()).or_default().extend(nodes);
            }
        }
        Self { source, defined, dependencies, elements, by_name }
    }

    pub fn is_definition(&self, origin: NodeId) -> bool {
        self.source.is(origin, self.defined)
    }

    /// The elements that spell out `origin`. Each definition gives them once.
    pub fn take(&mut self, origin: NodeId) -> Vec<NodeId> {
        self.elements.remove(&origin).unwrap_or_default()
    }

    /// Likewise for what `origin` extends, inverts or redeclares, and for what its code names.
    pub fn take_dependencies(&mut self, origin: NodeId) -> Vec<NodeId> {
        let source = self.source;
        let mut all = source.follow_paths(&[origin], &self.dependencies);
        for field in if self.by_name.is_empty() { &[][..] } else { &CODE } {
            let code = source.text(origin, field).unwrap_or_default();
            for word in code.split(|it: char| !it.is_ascii_alphanumeric() && it != '_') {
                all.extend(self.by_name.remove(&word.to_ascii_lowercase()).unwrap_or_default());
            }
        }
        all.into_iter().flat_map(|dependency| self.take(dependency)).collect()
    }
}
