//! One edition: its EXPRESS graph, read by the names of fields.

use std::{
    cell::{Cell, RefCell},
    ops::Deref,
    rc::Rc,
};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Graph, NodeId};

pub(super) const CATEGORIES: [&str; 6] =
    ["entity", "type", "rule", "function", "procedure", "constant"];

pub(super) type Nodes = FxHashSet<NodeId>;

/// Answers that are worked out once for each node.
pub(super) struct Memo<T>(RefCell<FxHashMap<NodeId, Rc<T>>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<T> Memo<T> {
    pub fn of(&self, node: NodeId, work_out: impl FnOnce() -> T) -> Rc<T> {
        let known = self.0.borrow().get(&node).cloned();
        known.unwrap_or_else(|| {
            let answer = Rc::new(work_out());
            self.0.borrow_mut().insert(node, answer.clone());
            answer
        })
    }
}

pub(super) struct Edition<'g> {
    pub source: &'g crate::express::Graphs,
    graph: &'g Graph,
    /// In lower case.
    pub schema_names: FxHashSet<String>,
    /// What may still be spent on walks. It keeps the work linear, however deep the hierarchies.
    steps: Cell<usize>,
    /// The entities with several supertypes, and their subtypes.
    pub joined: Nodes,
    pub records: Memo<Vec<NodeId>>,
    pub attributes: Memo<FxHashMap<String, NodeId>>,
    pub choices: Memo<Nodes>,
}

impl Deref for Edition<'_> {
    type Target = Graph;

    fn deref(&self) -> &Graph {
        self.graph
    }
}

impl<'g> Edition<'g> {
    pub fn new(source: &'g crate::express::Graphs) -> Self {
        let graph = source.with_code();
        let mut edition = Self {
            source,
            graph,
            schema_names: FxHashSet::default(),
            steps: Cell::new(5_000_000 + 200 * graph.len()),
            joined: Nodes::default(),
            records: Memo::default(),
            attributes: Memo::default(),
            choices: Memo::default(),
        };
        edition.schema_names = edition.all("Schema").map(|node| edition.key(node)).collect();
        let joins = edition.all("Entity").filter(|&it| edition.many(it, "supertypes").len() > 1);
        edition.joined = Nodes::from_iter(edition.closure(&Vec::from_iter(joins), &["subtypes"]));
        edition
    }

    /// Whether there was that much left.
    pub fn spend(&self, steps: usize) -> bool {
        self.steps.set(self.steps.get().saturating_sub(steps));
        !self.is_exhausted()
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps.get() == 0
    }

    /// For an edge that the metamodel requires.
    pub fn the(&self, node: NodeId, field: &str) -> NodeId {
        self.one(node, field).unwrap_or(node)
    }

    pub fn kind_name(&self, node: NodeId) -> &'static str {
        &self.graph.kind(node).name
    }

    pub fn called(&self, node: NodeId) -> &'g str {
        self.graph.text(node, "name").unwrap_or_default()
    }

    pub fn key(&self, node: NodeId) -> String {
        self.called(node).to_ascii_lowercase()
    }

    pub fn context(&self) -> Option<NodeId> {
        self.all("Schema").find(|&schema| self.flag(schema, "context"))
    }

    /// A declaration's name, after that of its schema if that is not the context.
    pub fn title(&self, declaration: NodeId) -> String {
        match self.one(declaration, "schema").filter(|&schema| !self.flag(schema, "context")) {
            Some(schema) => format!("{}.{}", self.called(schema), self.called(declaration)),
            None => self.called(declaration).to_owned(),
        }
    }

    /// None for a subtype constraint, which is compared as a part of its entity.
    pub fn category(&self, declaration: NodeId) -> Option<&'g str> {
        match self.kind_name(declaration) {
            "Entity" => Some("entity"),
            "Alias" | "Select" | "Enumeration" => Some("type"),
            "GlobalRule" => Some("rule"),
            "Constant" => Some("constant"),
            "Algorithm" => self.graph.text(declaration, "keyword"),
            _ => None,
        }
    }

    /// Those that the context can see.
    pub fn declarations(&self) -> impl Iterator<Item = NodeId> {
        self.all("Declaration")
            .filter(|&node| self.flag(node, "visible") && self.category(node).is_some())
    }

    /// Whether it is in a declaration that the context can see.
    pub fn is_seen(&self, node: NodeId) -> bool {
        self.containers(node).all(|it| self.category(it).is_none() || self.flag(it, "visible"))
    }

    /// `start` and all that the `fields` lead to, nearest first.
    pub fn closure(&self, start: &[NodeId], fields: &[&str]) -> Vec<NodeId> {
        let (mut found, mut seen) = (start.to_vec(), Nodes::from_iter(start.iter().copied()));
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            for far in fields.iter().map(|field| self.many(node, field)) {
                if self.spend(1 + far.len()) {
                    found.extend(far.iter().filter(|&&far| seen.insert(far)));
                }
            }
            next += 1;
        }
        found
    }

    /// The entity and its supertypes.
    pub fn ancestry(&self, entity: NodeId) -> Vec<NodeId> {
        self.closure(&[entity], &["supertypes"])
    }

    /// The entity and its subtypes.
    pub fn family(&self, entity: NodeId) -> Vec<NodeId> {
        self.closure(&[entity], &["subtypes"])
    }

    /// The entity and its subtype constraints.
    pub fn constrainers(&self, entity: NodeId) -> impl Iterator<Item = NodeId> {
        let constraints = self.many(entity, "subtype_constraints").iter().copied();
        std::iter::once(entity).chain(constraints.filter(|&node| self.flag(node, "visible")))
    }

    pub fn is_abstract(&self, entity: NodeId) -> bool {
        self.constrainers(entity)
            .any(|node| self.text(node, "abstract").is_some() || self.flag(node, "abstract"))
    }

    /// The first declaration of an attribute that may be redeclared.
    pub fn original(&self, attribute: NodeId) -> NodeId {
        self.one(attribute, "original").unwrap_or(attribute)
    }

    /// The entity that first declares an attribute.
    pub fn owner(&self, attribute: NodeId) -> NodeId {
        self.the(self.original(attribute), "entity")
    }

    /// The type itself, or what an alias comes down to.
    pub fn fundamental(&self, domain: NodeId) -> NodeId {
        self.one(domain, "fundamental").unwrap_or(domain)
    }

    /// An extensible type shares its values with its bases and with its extensions.
    pub fn relatives(&self, constructed: NodeId) -> Vec<NodeId> {
        let mut all = self.closure(&[constructed], &["based_on"]);
        let extensions = self.closure(&[constructed], &["extensions"]).into_iter().skip(1);
        all.extend(extensions.filter(|&extension| self.flag(extension, "visible")));
        all
    }
}
