//! The subtype graph, and the attributes that entities inherit through it.

use std::sync::Mutex;

use petgraph::{algo::toposort, graph::DiGraph};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{AttributeId, DeclarationId, Model};
use crate::{
    diagnostic::{Code, quoted_list},
    express::syntax::{
        ast::{Attribute, Body},
        names::Symbol,
    },
    graph::{NodeId, cycles_in},
    source::{Problem, Problems},
    system::threads::lock,
};

#[derive(Default)]
pub(crate) struct Inheritance {
    /// By declaration. Those in a cycle have none, so that every walk ends.
    supertypes: Vec<Vec<DeclarationId>>,
    /// The longest way up to a root. A search for something never needs to go above its depth.
    depths: Vec<usize>,
    /// Whether an error may have hidden attributes of the entity or of a supertype.
    has_gaps: Vec<bool>,
    /// Whether it or a supertype has several supertypes.
    has_fork: Vec<bool>,
    /// All declarations, supertypes before their subtypes.
    top_down: Vec<DeclarationId>,
    /// By symbol: the least depth of an entity that has an attribute of that name.
    shallowest: Vec<usize>,
    /// Own attributes, and the outcome of each search. Searching top down, the next one for the
    /// same name stops at its supertype, which keeps long chains linear.
    attributes: Mutex<FxHashMap<(DeclarationId, Symbol), Option<AttributeId>>>,
    subtypes: Mutex<FxHashMap<(DeclarationId, DeclarationId), bool>>,
    /// By declaration, what it is only another name for, in the end.
    pub fundamentals: Vec<DeclarationId>,
    /// What each redeclaration redeclares, and the first declaration in its chain.
    redeclarations: FxHashMap<AttributeId, (AttributeId, AttributeId)>,
}

fn graph_of(successors: &[Vec<usize>]) -> DiGraph<(), ()> {
    let mut graph = DiGraph::with_capacity(successors.len(), successors.len());
    let nodes: Vec<_> = successors.iter().map(|_| graph.add_node(())).collect();
    for (&from, all) in nodes.iter().zip(successors) {
        all.iter().for_each(|&to| _ = graph.add_edge(from, nodes[to], ()));
    }
    graph
}

/// The indices of `successors`, each after those that it leads to; none if there is a cycle.
fn ends_first(successors: &[Vec<usize>]) -> Option<Vec<usize>> {
    let order = toposort(&graph_of(successors), None).ok()?;
    Some(order.into_iter().rev().map(|node| node.index()).collect())
}

/// The sorted indices of each cycle in `successors`.
pub(crate) fn cycles(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    // Finding that there is none is much quicker.
    if ends_first(successors).is_some() {
        return Vec::new();
    }
    let sorted = |cycle: Vec<NodeId>| {
        let mut members: Vec<_> = cycle.into_iter().map(NodeId::index).collect();
        members.sort_unstable();
        members
    };
    cycles_in(&graph_of(successors)).map(sorted).collect()
}

impl Model {
    pub(super) fn build_inheritance(
        &mut self,
        problems: &mut Problems,
        local_faults: &mut Problems,
    ) {
        let count = self.count();
        let mut graph = Inheritance {
            depths: vec![0; count],
            has_fork: vec![false; count],
            fundamentals: self.find_fundamentals(),
            shallowest: vec![usize::MAX; self.names.len()],
            ..Default::default()
        };
        for id in self.ids() {
            let (found, has_gaps) = match self.body(id) {
                Body::Entity(entity) => {
                    let found: Vec<_> = entity
                        .supertypes
                        .iter()
                        .filter_map(|&name| self.find_entity(self.scope_of(id), name))
                        .collect();
                    let has_gaps = entity.has_gaps || found.len() < entity.supertypes.len();
                    (found, has_gaps)
                }
                _ => (Vec::new(), false),
            };
            graph.supertypes.push(found);
            graph.has_gaps.push(has_gaps);
        }
        graph.top_down = ends_first(&graph.supertypes).unwrap_or_else(|| {
            for members in cycles(&graph.supertypes) {
                let problems =
                    if members[0] < self.globals { &mut *problems } else { &mut *local_faults };
                problems.push(self.cycle(Code::SubtypeCycle, &members, "is its own supertype"));
                for id in members {
                    (graph.supertypes[id], graph.has_gaps[id]) = (Vec::new(), true);
                }
            }
            ends_first(&graph.supertypes).unwrap_or_default()
        });
        let mut attributes = FxHashMap::with_capacity_and_hasher(2 * count, Default::default());
        for &id in &graph.top_down {
            let parents = || graph.supertypes[id].iter();
            graph.depths[id] = parents().map(|&parent| graph.depths[parent] + 1).max().unwrap_or(0);
            graph.has_gaps[id] |= parents().any(|&parent| graph.has_gaps[parent]);
            graph.has_fork[id] = parents().len() > 1 || parents().any(|&it| graph.has_fork[it]);
            for (attribute_id, attribute) in self.attributes(id) {
                let symbol = attribute.name.symbol;
                attributes.entry((id, symbol)).or_insert(Some(attribute_id));
                graph.shallowest[symbol.index()] =
                    graph.shallowest[symbol.index()].min(graph.depths[id]);
            }
        }
        self.inheritance = Inheritance { attributes: Mutex::new(attributes), ..graph };
        self.link_redeclarations();
    }

    fn link_redeclarations(&mut self) {
        for entity in self.inheritance.top_down.clone() {
            for index in 0..self.attributes(entity).count() {
                let id = AttributeId { entity, index };
                let reference = self.attribute(id).redeclares;
                if let Some(redeclared) = reference.and_then(|it| self.referenced(entity, None, it))
                {
                    self.inheritance
                        .redeclarations
                        .insert(id, (redeclared, self.original(redeclared)));
                }
            }
        }
    }

    /// The error for declarations that form a cycle. `what` completes "`name` …".
    pub fn cycle(&self, code: Code, members: &[DeclarationId], what: &str) -> Problem {
        let others: Vec<_> = members[1..].iter().map(|&id| self.name_of(id)).collect();
        let through = if others.is_empty() {
            String::new()
        } else {
            format!(", through {}", quoted_list(&others))
        };
        let place = |id| self.declaration(id).name.span;
        let problem = Problem::error(
            code,
            place(members[0]),
            format!("`{}` {what}{through}", self.name_of(members[0])),
        );
        members[1..]
            .iter()
            .take(3)
            .fold(problem, |problem, &id| problem.also(place(id), "part of the cycle"))
    }

    pub fn top_down(&self) -> &[DeclarationId] {
        &self.inheritance.top_down
    }

    pub fn supertypes(&self, entity: DeclarationId) -> &[DeclarationId] {
        &self.inheritance.supertypes[entity]
    }

    pub fn may_lack_attributes(&self, entity: DeclarationId) -> bool {
        self.inheritance.has_gaps[entity]
    }

    pub fn redeclared(&self, attribute: AttributeId) -> Option<AttributeId> {
        self.inheritance.redeclarations.get(&attribute).map(|&(redeclared, _)| redeclared)
    }

    pub fn original(&self, attribute: AttributeId) -> AttributeId {
        self.inheritance.redeclarations.get(&attribute).map_or(attribute, |&(_, original)| original)
    }

    pub fn is_attribute_name(&self, symbol: Symbol) -> bool {
        self.inheritance.shallowest[symbol.index()] != usize::MAX
    }

    /// Asks `known` about `start` and then its ancestors no shallower than `depth`. An answer of
    /// `Some(None)` means that nothing is to be found at or above that entity.
    fn search_up<T>(
        &self,
        start: DeclarationId,
        depth: usize,
        mut known: impl FnMut(DeclarationId) -> Option<Option<T>>,
    ) -> Option<T> {
        let (mut next, mut pending, mut seen) = (Some(start), Vec::new(), FxHashSet::default());
        while let Some(entity) = next.take().or_else(|| pending.pop()) {
            if self.inheritance.depths[entity] < depth {
                continue;
            }
            match (known(entity), self.supertypes(entity)) {
                (Some(Some(found)), _) => return Some(found),
                (Some(None), _) => {}
                // Until the way forks, no entity can be met twice.
                (None, &[only]) if seen.is_empty() => next = Some(only),
                (None, parents) => {
                    pending.extend(parents.iter().rev().filter(|&&parent| seen.insert(parent)))
                }
            }
        }
        None
    }

    /// The attribute of that name which `entity` declares or inherits.
    pub fn find_attribute(&self, entity: DeclarationId, symbol: Symbol) -> Option<AttributeId> {
        let depth = self.inheritance.shallowest[symbol.index()];
        if depth > self.inheritance.depths[entity] {
            return None;
        }
        let mut known = lock(&self.inheritance.attributes);
        let found = self.search_up(entity, depth, |entity| known.get(&(entity, symbol)).copied());
        known.insert((entity, symbol), found);
        found
    }

    /// Whether the entity inherits another attribute of that name (9.2.3.3).
    pub fn is_ambiguous(&self, entity: DeclarationId, attribute: AttributeId) -> bool {
        let first = self.original(attribute);
        let symbol = self.attribute(first).name.symbol;
        let is_rival = |(id, it): (AttributeId, &Attribute)| {
            it.name.symbol == symbol && id != first && self.redeclared(id).is_none()
        };
        let has_rival = |it| self.attributes(it).any(is_rival).then_some(Some(()));
        let depth = self.inheritance.shallowest[symbol.index()];
        self.inheritance.has_fork[entity] && self.search_up(entity, depth, has_rival).is_some()
    }

    /// Whether `ancestor` is a supertype of `entity`, at any distance.
    pub fn is_subtype(&self, entity: DeclarationId, ancestor: DeclarationId) -> bool {
        if self.supertypes(entity).contains(&ancestor) {
            return true;
        }
        let mut known = lock(&self.inheritance.subtypes);
        let answer = |at| {
            if at == ancestor {
                Some(Some(()))
            } else {
                known.get(&(at, ancestor)).map(|is| is.then_some(()))
            }
        };
        let is_subtype = entity != ancestor
            && self.search_up(entity, self.inheritance.depths[ancestor], answer).is_some();
        known.insert((entity, ancestor), is_subtype);
        is_subtype
    }

    /// The names of all attributes of `entity`, for suggestions.
    pub fn attribute_names(&self, entity: DeclarationId) -> Vec<&str> {
        let mut names = Vec::new();
        self.search_up::<()>(entity, 0, |entity| {
            names.extend(self.attributes(entity).map(|(_, attribute)| self.text(attribute.name)));
            None
        });
        names
    }
}
