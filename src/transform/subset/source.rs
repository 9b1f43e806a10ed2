//! Reads the graph that is being cut, by the names in its metamodel.

use std::ops::Deref;

use crate::graph::{Graph, KindSet, NodeId, Value};

pub(super) struct Source<'g> {
    pub graph: &'g Graph,
    /// The context, then those that it reaches.
    pub schemas: Vec<NodeId>,
    /// By declaration: itself and all that is in it, in order.
    contents: Vec<Vec<NodeId>>,
    declarations: KindSet,
    code: KindSet,
}

impl Deref for Source<'_> {
    type Target = Graph;

    fn deref(&self) -> &Graph {
        self.graph
    }
}

impl<'g> Source<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        let schemas = graph.all("Schema").filter(|&it| graph.flag(it, "visible")).collect();
        let (declarations, code) = (graph.family("Declaration"), graph.family("Code"));
        let source = Self { graph, schemas, contents: Vec::new(), declarations, code };
        let mut contents = vec![Vec::new(); graph.len()];
        for &node in graph.nodes() {
            source.owner(node).inspect(|owner| contents[owner.index()].push(node));
        }
        Self { contents, ..source }
    }

    /// The declaration that `node` is, or is in.
    pub fn owner(&self, node: NodeId) -> Option<NodeId> {
        let start = if self.graph.is(node, self.code) { self.one(node, "user")? } else { node };
        self.containers(start).find(|&outer| self.graph.is(outer, self.declarations))
    }

    /// The attributes of an entity, with those that it inherits.
    pub fn attributes_of(&self, entity: NodeId) -> Vec<NodeId> {
        let supertypes = self.reachable(&[entity], self.path("supertypes").as_slice());
        let lineage = [entity].into_iter().chain(supertypes);
        lineage.flat_map(|it| self.many(it, "attributes")).copied().collect()
    }

    pub fn contents(&self, owner: NodeId) -> &[NodeId] {
        &self.contents[owner.index()]
    }

    pub fn is(&self, node: NodeId, kind: &str) -> bool {
        self.graph.is(node, self.family(kind))
    }

    pub fn name(&self, node: NodeId) -> &'g str {
        self.graph.name(node).unwrap_or_default()
    }

    /// The select that a type is, or is defined on.
    pub fn select_under(&self, node: NodeId) -> Option<NodeId> {
        Some(self.one(node, "fundamental").unwrap_or(node)).filter(|&it| self.is(it, "Select"))
    }

    /// The selects whose values a type holds, or the explicit attributes that an entity has.
    pub fn selects_of(&self, node: NodeId) -> Vec<NodeId> {
        let mut all = vec![node];
        all.extend(self.attributes_of(node).iter().filter(|&&it| self.is(it, "ExplicitAttribute")));
        let paths = ["domain", "base", "underlying"].iter().filter_map(|it| self.path(it));
        all.extend(self.reachable(&all, &Vec::from_iter(paths)));
        all.retain(|&it| self.is(it, "Select"));
        all
    }

    /// The first declaration of an attribute, if RENAMED has since given it another name.
    pub fn before_renaming(&self, attribute: NodeId) -> Option<NodeId> {
        let original = self.one(attribute, "original")?;
        (!self.name(original).eq_ignore_ascii_case(self.name(attribute))).then_some(original)
    }

    /// Whether it is a redeclaration that changes nothing but the name.
    pub fn only_renames(&self, attribute: NodeId) -> bool {
        let Some(old) = self.one(attribute, "redeclares") else { return false };
        let facts =
            |it| (self.flag(it, "optional"), self.one(it, "domain").map(|it| self.spelling(it)));
        [attribute, old].iter().all(|&it| self.is(it, "ExplicitAttribute"))
            && !self.name(old).eq_ignore_ascii_case(self.name(attribute))
            && !self.is_generic(attribute)
            && facts(attribute) == facts(old)
    }

    /// A type, and the element types within it.
    pub fn levels(&self, domain: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(domain), |&level| self.one(level, "base"))
    }

    /// A key that two types share if they are written alike.
    pub fn spelling(&self, domain: NodeId) -> String {
        let key = |level| match self.is(level, "NamedType") {
            true => format!("{level:?}"),
            false => {
                let settings = self.settings(level);
                let properties = settings.filter(|(_, value)| !matches!(value, Value::Node(_)));
                format!("{:?}", Vec::from_iter(properties))
            }
        };
        self.levels(domain).map(key).collect()
    }

    /// Whether an attribute has GENERIC, GENERIC_ENTITY or AGGREGATE in its type.
    pub fn is_generic(&self, attribute: NodeId) -> bool {
        (self.one(attribute, "domain").into_iter().flat_map(|domain| self.levels(domain)))
            .any(|it| self.is(it, "GenericType") || self.text(it, "keyword") == Some("aggregate"))
    }

    pub fn is_abstract(&self, entity: NodeId) -> bool {
        self.text(entity, "abstract").is_some()
            || self.many(entity, "subtype_constraints").iter().any(|&it| self.flag(it, "abstract"))
    }

    /// What a select or an enumeration is BASED_ON, nearest first.
    pub fn bases(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.one(node, "based_on"), |&base| self.one(base, "based_on"))
    }

    /// The entities in a supertype expression.
    pub fn entities_in(&self, term: NodeId) -> Vec<NodeId> {
        match self.many(term, "operands") {
            [] => vec![term],
            operands => operands.iter().flat_map(|&it| self.entities_in(it)).collect(),
        }
    }

    /// Its own supertype expression, and those of its subtype constraints.
    pub fn supertype_expressions(&self, entity: NodeId) -> Vec<NodeId> {
        let constrained = self.along(entity, "subtype_constraints.supertype_expression");
        [self.many(entity, "supertype_expression"), &constrained].concat()
    }
}
