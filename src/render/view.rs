//! How templates see a conversion. They read the graphs in place.

use std::{
    cmp::Ordering,
    fmt,
    sync::{Arc, OnceLock},
};

use minijinja::{
    Environment, Error, ErrorKind, Value, context,
    value::{DynObject, Enumerator, Kwargs, Object, ObjectRepr, Serde},
};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    diagnostic::did_you_mean,
    engine::RuleLabel,
    graph::{self, FieldId, Graph, KindSet, Metamodel, NodeId},
    system::threads,
};

/// What every node has besides the fields of its kind.
pub(super) const NODE_EXTRAS: [&str; 8] =
    ["id", "serial", "kind", "container", "fields", "trace", "location", "source_text"];

thread_local! {
    /// Most edges that a template asks for lead nowhere.
    static NO_NODES: Value = Vec::<Value>::new().into();
}

/// What templates see of a conversion.
pub(crate) struct Subject {
    pub source: Arc<Graph>,
    pub target: Arc<Graph>,
    pub mapping: Option<Value>,
    /// The nodes in focus, and its depth.
    pub focus: Option<(Vec<NodeId>, usize)>,
    pub trace: Arc<dyn Trace>,
    /// That of the output, without its folder.
    pub file_name: String,
}

pub(crate) trait Trace: Send + Sync {
    /// The rule that made `target`, and the source node that it stands for.
    fn provenance(&self, target: NodeId) -> (Option<&RuleLabel>, Option<NodeId>);
    fn report(&self) -> Value;
    /// The name that `node` has in `scope`, if that may be another than its own.
    fn local_name(&self, is_target: bool, scope: NodeId, node: NodeId) -> Option<&str>;
}

/// One of a conversion's two graphs.
#[derive(Clone)]
pub(super) struct Side {
    pub graph: Arc<Graph>,
    /// For the target: its trace, and the side that this leads to.
    origin: Option<(Arc<dyn Trace>, Arc<Side>)>,
    /// By node, if the dialect has ids of its own.
    ids: Arc<OnceLock<Vec<String>>>,
}

impl Side {
    /// A copy for one thread. Each node counts a reference to its side, and two cores that share
    /// that count are no faster than one.
    pub fn unshared(&self) -> Arc<Self> {
        let origin = self.origin.clone().map(|(all, source)| (all, source.unshared()));
        Arc::new(Self { origin, ..self.clone() })
    }

    pub fn is_target(&self) -> bool {
        self.origin.is_some()
    }

    /// The node that `value` is, if it is one of this side's.
    fn own_node(&self, value: &Value) -> Option<NodeId> {
        let (is_target, node) = value.downcast_object_ref::<Node>()?.key();
        (is_target == self.is_target()).then_some(node)
    }

    pub fn id(&self, node: NodeId) -> &str {
        self.ids.get().map_or_else(|| self.graph.id(node), |ids| &ids[node.index()])
    }

    fn node(self: &Arc<Self>, id: NodeId) -> Value {
        Value::from_object(Node { side: self.clone(), id })
    }

    pub fn nodes(self: &Arc<Self>, ids: impl IntoIterator<Item = NodeId>) -> Value {
        Value::from_object(NodeList { side: self.clone(), ids: ids.into_iter().collect() })
    }
}

struct Node {
    side: Arc<Side>,
    id: NodeId,
}

pub(super) struct NodeList {
    pub side: Arc<Side>,
    pub ids: Vec<NodeId>,
}

impl NodeList {
    /// A node or any sequence of nodes as a list; none if there are none.
    pub fn of(value: &Value) -> Result<Option<Arc<Self>>, Error> {
        if let Some(list) = value.downcast_object::<Self>() {
            return Ok(Some(list));
        }
        let items =
            if id_of(value).is_some() { vec![value.clone()] } else { value.try_iter()?.collect() };
        let Some(first) = items.first() else { return Ok(None) };
        let list = first.downcast_object_ref::<Node>().and_then(|Node { side, .. }| {
            Some(Self {
                side: side.clone(),
                ids: items.iter().map(|item| side.own_node(item)).collect::<Option<_>>()?,
            })
        });
        list.map(|list| Some(Arc::new(list))).ok_or_else(|| {
            Error::new(ErrorKind::InvalidOperation, "this takes only nodes, all of one graph")
        })
    }
}

pub(super) fn id_of(value: &Value) -> Option<&str> {
    value.downcast_object_ref::<Node>().map(|node| node.side.id(node.id))
}

impl Node {
    /// The same for two values that are one node.
    fn key(&self) -> (bool, NodeId) {
        (self.side.is_target(), self.id)
    }

    fn value(&self, value: graph::Value) -> Value {
        match value {
            graph::Value::None => ().into(),
            graph::Value::Flag(flag) => flag.into(),
            graph::Value::Integer(integer) => integer.into(),
            graph::Value::Text(text) => text.into(),
            graph::Value::Node(node) => self.side.node(node),
            graph::Value::Nodes([]) => NO_NODES.with(Value::clone),
            graph::Value::Nodes(nodes) => self.side.nodes(nodes.iter().copied()),
        }
    }

    fn trace(&self) -> Value {
        let Some((trace, source_side)) = &self.side.origin else { return ().into() };
        let (rule, source) = trace.provenance(self.id);
        context! {
            rule => rule.map(|rule| &*rule.name),
            clause => rule.map(|rule| &*rule.clause),
            source => source.map(|node| source_side.node(node)),
        }
    }

    fn extra(&self, name: &str) -> Option<Value> {
        let (graph, id) = (&*self.side.graph, self.id);
        Some(match name {
            "id" => self.side.id(id).into(),
            "serial" => (id.index() + 1).into(),
            "kind" => graph.kind(id).name.as_str().into(),
            "container" => self.value(graph.container(id).into()),
            "fields" => {
                Value::from_pairs(graph.settings(id).map(|(name, value)| (name, self.value(value))))
            }
            "trace" => self.trace(),
            "location" => Serde(graph.sources.location(graph.span(id))).into(),
            "source_text" => graph.sources.indented_text(graph.span(id)).into(),
            _ => return None,
        })
    }
}

impl Object for Node {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.get_value_by_str(key.as_str()?)
    }

    fn get_value_by_str(self: &Arc<Self>, name: &str) -> Option<Value> {
        match self.side.graph.metamodel.field_id(name) {
            Some(field) => self.side.graph.get(self.id, field).map(|value| self.value(value)),
            None => self.extra(name),
        }
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }

    fn custom_cmp(self: &Arc<Self>, other: &DynObject) -> Option<Ordering> {
        Some(self.key().cmp(&other.downcast_ref::<Node>()?.key()))
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.side.id(self.id))
    }
}

impl Object for NodeList {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Seq
    }

    fn get_value(self: &Arc<Self>, index: &Value) -> Option<Value> {
        self.ids.get(index.as_usize()?).map(|&id| self.side.node(id))
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Seq(self.ids.len())
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.side.graph.describe(self.id))
    }
}

impl fmt::Debug for NodeList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.ids.iter().map(|&id| self.side.id(id))).finish()
    }
}

fn unknown<'a>(noun: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let help = did_you_mean(name, known).map(|help| format!("; {help}")).unwrap_or_default();
    Error::new(ErrorKind::InvalidOperation, format!("there is no {noun} `{name}`{help}"))
}

fn field_named(graph: &Graph, name: &str) -> Result<FieldId, Error> {
    graph
        .metamodel
        .field_id(name)
        .ok_or_else(|| unknown("field", name, graph.metamodel.field_names(KindSet::ALL)))
}

/// If `item` is a node: that each name in `path` is a field of some kind, as far as it is about nodes.
pub(super) fn check_path(item: &Value, path: &str) -> Result<(), Error> {
    let Some(Node { side, .. }) = item.downcast_object_ref() else { return Ok(()) };
    let is_other = |name: &&str| *name != "container" && NODE_EXTRAS.contains(name);
    let mut names = path.split('.').take_while(|name| !is_other(name));
    names.try_for_each(|name| match name == "container" || name.parse::<usize>().is_ok() {
        true => Ok(()),
        false => field_named(&side.graph, name).map(drop),
    })
}

/// What `path` leads to from a node or from a list of nodes.
fn walk(
    start: &Value,
    path: &str,
    by: impl Fn(&Graph, &[NodeId], &[Vec<FieldId>]) -> Vec<NodeId>,
) -> Result<Value, Error> {
    let Some(list) = NodeList::of(start)? else { return Ok(Vec::<Value>::new().into()) };
    let graph = &list.side.graph;
    let fields = |path: &str| path.trim().split('.').map(|name| field_named(graph, name)).collect();
    let paths = path.split('|').map(fields).collect::<Result<Vec<_>, _>>()?;
    Ok(list.side.nodes(by(graph, &list.ids, &paths)))
}

/// By node: whether another of its kind has its name, in any letter case.
fn namesakes_in(graph: &Graph) -> Vec<bool> {
    let (mut firsts, mut all) = (FxHashMap::default(), vec![false; graph.len()]);
    for &node in graph.nodes() {
        let key = (graph.kind_id(node), graph.name(node).unwrap_or_default().to_lowercase());
        let first = *firsts.entry(key).or_insert(node);
        if first != node {
            (all[first.index()], all[node.index()]) = (true, true);
        }
    }
    all
}

/// Adds the globals and the tests through which templates reach `subject`.
pub(super) fn expose(subject: &Subject, environment: &mut Environment) -> Target {
    let source =
        Arc::new(Side { graph: subject.source.clone(), origin: None, ids: Arc::default() });
    let target = Arc::new(Side {
        graph: subject.target.clone(),
        origin: Some((subject.trace.clone(), source)),
        ids: Arc::default(),
    });
    let (named, depth) = subject.focus.clone().unzip();
    environment.add_global("mapping", subject.mapping.clone());
    environment.add_global("focus", target.nodes(named.unwrap_or_default()));
    environment.add_global(
        "generator",
        context! { name => env!("CARGO_PKG_NAME"), version => env!("CARGO_PKG_VERSION") },
    );
    environment.add_global("depth", depth);
    environment.add_global("root", subject.target.nodes().first().map(|&first| target.node(first)));
    let (trace, exposed) = (subject.trace.clone(), Target(target.clone()));
    environment.add_function("report", move || trace.report());
    let trace = subject.trace.clone();
    environment.add_function("local_name", move |scope: &Value, named: &Value| {
        let Node { side, id } = named.downcast_object_ref()?;
        let local = trace.local_name(side.is_target(), side.own_node(scope)?, *id);
        local.or(side.graph.name(*id)).map(Value::from)
    });
    let (graph, shared_names) = (subject.target.clone(), OnceLock::new());
    environment.add_test("namesake", move |value: &Value| {
        let node = value.downcast_object_ref::<Node>().filter(|node| node.side.is_target());
        node.is_some_and(|node| shared_names.get_or_init(|| namesakes_in(&graph))[node.id.index()])
    });
    environment.add_function("nodes", move |kind: Option<&str>, named: Kwargs| {
        let (graph, metamodel) = (&target.graph, target.graph.metamodel);
        let kinds = kind.map_or(Ok(KindSet::ALL), |name| {
            metamodel.family(name).ok_or_else(|| unknown("kind", name, metamodel.kind_names()))
        })?;
        let field =
            named.get::<Option<&str>>("where")?.map(|name| field_named(graph, name)).transpose()?;
        named.assert_all_used()?;
        use graph::Value::{Flag, Nodes, None as Absent};
        let is_wanted = |&node: &NodeId| {
            field.is_none_or(|field| {
                !matches!(graph.get(node, field), None | Some(Absent | Flag(false) | Nodes([])))
            })
        };
        Ok(target.nodes(graph.nodes_of(kinds).filter(is_wanted)))
    });
    environment
        .add_filter("follow", |start: &Value, path: &str| walk(start, path, Graph::follow_paths));
    environment.add_filter("without", |all: &Value, others: &Value| {
        let key = |value: &Value| value.downcast_object_ref::<Node>().map(Node::key);
        let others: FxHashSet<_> = others.try_iter()?.filter_map(|other| key(&other)).collect();
        Ok::<Vec<_>, Error>(
            all.try_iter()?
                .filter(|item| key(item).is_none_or(|key| !others.contains(&key)))
                .collect(),
        )
    });
    environment
        .add_filter("reachable", |start: &Value, path: &str| walk(start, path, Graph::reachable));
    let metamodels = [subject.source.metamodel, subject.target.metamodel];
    for name in metamodels.into_iter().flat_map(Metamodel::kind_names) {
        // Both metamodels may have a kind of this name.
        let families = metamodels.map(|metamodel| metamodel.family(name).unwrap_or_default());
        environment.add_test(name, move |value: &Value| {
            value.downcast_object_ref::<Node>().is_some_and(|Node { side, id }| {
                side.graph.is(*id, families[usize::from(side.is_target())])
            })
        });
    }
    exposed
}

/// The graph that templates print.
pub(crate) struct Target(pub(super) Arc<Side>);

impl Target {
    /// From now on, a node's id is what `expression` gives for it.
    pub fn respell_ids(&self, expression: &minijinja::Expression) -> Result<(), Error> {
        let id = |side: &Arc<Side>, index| {
            let id = expression.eval(context! { node => side.node(NodeId::new(index)) });
            id.map(|id| id.to_string())
        };
        const SLICE: usize = 1024;
        let (count, mut ids) = (self.0.graph.len(), Vec::new());
        threads::in_order(
            (count.div_ceil(SLICE), count / SLICE),
            (&mut self.0.unshared(), || self.0.unshared()),
            |side, slice| {
                let all = (slice * SLICE..count).take(SLICE).map(|index| id(side, index));
                all.collect::<Result<Vec<_>, _>>()
            },
            |slice| slice.map(|slice| ids.extend(slice)),
        )?;
        _ = self.0.ids.set(ids);
        Ok(())
    }

    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.0.graph.nodes().iter().map(|&node| self.0.id(node))
    }
}
