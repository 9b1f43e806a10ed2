//! The EXPRESS that a model stands for, and its closure as the part grows.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    express::{
        Modelled,
        model::{AttributeId, Closure, How, Part, breadth_first},
    },
    graph::{Cut, Graph, KindSet, NodeId, Rewordings, express as ex},
};

pub(crate) struct Reading<'a> {
    pub(super) schemas: &'a Modelled,
    model: &'a Graph,
    subjects: KindSet,
    /// For each element that plays a part: the nodes of `schemas` that it stands for.
    meanings: FxHashMap<NodeId, Vec<NodeId>>,
    /// Those that play one without standing for anything, such as a proxy.
    helpers: FxHashSet<NodeId>,
    /// For each element, the helpers that refer to it.
    joints: FxHashMap<NodeId, Vec<NodeId>>,
    /// For each node, the elements for it and for what is in it. An entity has only its class.
    elements: FxHashMap<NodeId, Vec<NodeId>>,
    /// The parts that have elements. The model says nothing of the others, so they need nothing.
    spelt: FxHashMap<Part, NodeId>,
    /// The nodes whose elements have all been given.
    given: FxHashSet<NodeId>,
    closure: Closure<'a>,
    /// How many parts of the closure have been looked at.
    settled: usize,
    /// The attributes that code reads if their entities are there.
    read: FxHashSet<AttributeId>,
    /// Whether rules will read the code of the part, and so must find all that it can mean.
    is_translated: bool,
}

impl<'a> Reading<'a> {
    /// `pairs` has each element that plays a part, and the node that it stands for, if any.
    pub fn new(
        cut: &Cut<'a>,
        schemas: &'a Modelled,
        pairs: &[(NodeId, Option<NodeId>)],
        is_translated: bool,
    ) -> Self {
        let (graph, mut helpers) = (&schemas.graph, FxHashSet::default());
        let [mut meanings, mut elements, mut joints] = <[FxHashMap<_, Vec<_>>; 3]>::default();
        for &(element, meaning) in pairs {
            let Some(meaning) = meaning else {
                helpers.insert(element);
                let referents = cut.references(element).flat_map(|(_, far)| far);
                referents.for_each(|&it| joints.entry(it).or_default().push(element));
                continue;
            };
            meanings.entry(element).or_default().push(meaning);
            let is_subject = cut.graph.is(element, cut.subjects);
            for outer in graph.containers(meaning) {
                if !graph.is(outer, ex::Entity) || (is_subject && outer == meaning) {
                    elements.entry(outer).or_default().push(element);
                }
            }
        }
        Self {
            spelt: elements.keys().filter_map(|&it| Some((schemas.parts().at(it)?, it))).collect(),
            closure: Closure::new(schemas.model()),
            model: cut.graph,
            subjects: cut.subjects,
            given: FxHashSet::default(),
            read: FxHashSet::default(),
            settled: 0,
            schemas,
            meanings,
            helpers,
            joints,
            elements,
            is_translated,
        }
    }

    fn meanings(&self, element: NodeId) -> &[NodeId] {
        self.meanings.get(&element).map_or(&[], |all| all)
    }

    pub(super) fn elements(&self, node: NodeId) -> &[NodeId] {
        self.elements.get(&node).map_or(&[], |all| all)
    }

    pub(super) fn is_helper(&self, element: NodeId) -> bool {
        self.helpers.contains(&element)
    }

    pub(super) fn is_type(&self, element: NodeId) -> bool {
        let is_type = |&it: &NodeId| self.schemas.graph.is(it, [ex::DefinedType, ex::UnnamedType]);
        self.meanings.get(&element).is_some_and(|all| all.iter().all(is_type))
    }

    pub(super) fn is_of_algorithm(&self, element: NodeId) -> bool {
        self.meanings(element).iter().any(|&it| self.schemas.graph.is(it, ex::Algorithm))
    }

    fn give(&mut self, node: NodeId) -> Vec<NodeId> {
        if self.given.insert(node) { self.elements(node).to_vec() } else { Vec::new() }
    }

    /// Puts what `element` stands for in the closure. An unnamed type is no part of that, since
    /// many attributes may share its element: this gives the rest of it.
    pub(super) fn keep(&mut self, element: NodeId) -> Vec<NodeId> {
        let (graph, parts, mut all) = (&self.schemas.graph, self.schemas.parts(), Vec::new());
        for meaning in self.meanings(element).to_vec() {
            // Without its association, it would be read as an explicit attribute.
            if graph.is(meaning, ex::InverseAttribute) {
                all.extend(self.joints.remove(&element).unwrap_or_default());
            }
            if !graph.is(meaning, ex::UnnamedType) {
                let part = graph.containers(meaning).find_map(|it| parts.at(it));
                part.into_iter().for_each(|it| self.closure.keep(it));
            } else if self.model.is(element, self.subjects) {
                all.extend(self.give(meaning));
            }
        }
        all
    }

    /// The elements of what the closure has gained.
    pub(super) fn needs(&mut self, cut: &Cut) -> Vec<NodeId> {
        let (model, mut all) = (self.schemas.model(), Vec::new());
        let is_entity = |part| matches!(part, Part::Declaration(id) if model.entity(id).is_some());
        loop {
            let mut needed = Vec::new();
            self.closure.grow(|closure, how, used| {
                let is_followed = match how {
                    // Supertypes come by the model's own links: this reading may take a select for one.
                    _ if closure.user().is_some_and(is_entity) => {
                        how == How::Needs && self.is_translated
                    }

                    How::Needs
                    | How::DrawsOn
                    | How::Holds
                    | How::Quotes
                    | How::Lists
                    | How::IsExtendedBy => true,
                    _ => false,
                };
                let node = self.spelt.get(&used).filter(|_| is_followed);
                needed.extend(node);
                node.is_some() || (is_followed && self.is_translated)
            });
            needed.into_iter().for_each(|node| all.extend(self.give(node)));
            while let Some(&part) = self.closure.parts().get(self.settled) {
                self.settled += 1;
                all.extend(self.settle(part, cut));
            }
            let is_due = |it: &AttributeId| self.closure.declarations()[it.entity];
            let due = Vec::from_iter(self.read.extract_if(is_due).map(Part::Attribute));
            due.into_iter().for_each(|it| self.closure.keep(it));
            if !self.closure.answer_reads(model.interfaced()) {
                return all;
            }
        }
    }

    /// Notes what a new part of the closure reads, and gives the least that spells it.
    fn settle(&mut self, part: Part, cut: &Cut) -> Vec<NodeId> {
        let (model, id) = (self.schemas.model(), part.owner());
        let read = model.uses(part).reads.concat();
        if self.is_translated {
            read.iter().for_each(|&it| self.closure.keep(Part::Attribute(it)));
        }
        let read = breadth_first(read, |it| model.redeclarations(it).iter().copied());
        self.read.extend(read.iter().filter(|&&it| self.spelt.contains_key(&Part::Attribute(it))));
        self.closure.keep_all(model.total_over(id));
        let Some(&node) = self.spelt.get(&part) else { return Vec::new() };
        let elements = self.elements(node).iter().copied();
        match part {
            // Which of its sets stay depends on the subtypes that do.
            Part::Declaration(_) if model.subtype_constraint(id).is_some() => Vec::new(),
            Part::Declaration(_) => self.give(node),
            _ if elements.clone().any(|it| cut.keeps(it)) => Vec::new(),
            // Code can read a property without its association.
            _ => {
                let is_member = |&it: &NodeId| {
                    self.model.container(it).is_some_and(|it| self.model.is(it, self.subjects))
                };
                let members = Vec::from_iter(elements.filter(is_member));
                if members.is_empty() { self.give(node) } else { members }
            }
        }
    }

    /// The EXPRESS of the part, and for each of its nodes the node that it copies.
    pub fn schemas_of(&self, cut: &Cut) -> (Graph, Vec<NodeId>) {
        let graph = &self.schemas.graph;
        let is_left_out = |node| match (self.schemas.parts().at(node), self.elements.get(&node)) {
            (Some(part), _) => !self.closure.has(part),
            (_, Some(all)) => graph.kind(node).is_construct && !all.iter().any(|&it| cut.keeps(it)),
            _ => false,
        };
        let left_out = Vec::from_iter((0..graph.len()).map(NodeId::new).map(is_left_out));
        let keeps = |node| !graph.containers(node).any(|it| left_out[it.index()]);
        graph.copy(keeps, &Rewordings::default())
    }
}
