//! XMI in: the files are loaded with all that they refer to (`files`), their elements become
//! nodes (`nodes`), and then the references among them become edges (`links`).

mod element;
mod files;
mod library;
mod links;
mod nodes;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::files::File;
use crate::{
    diagnostic::Code,
    graph::{Builder, Graph, Language, NodeId, cycles_in},
    source::{Problem, Problems, Sources, Span, xml::Element},
    system::threads,
};

/// `package` names the package to convert; by default it is the top of each input.
pub(crate) fn read(
    mut sources: Sources,
    inputs: &[Span],
    package: Option<&str>,
    problems: &mut Problems,
) -> (Arc<Sources>, Option<Graph>) {
    let files = files::load(&mut sources, inputs, problems);
    let sources = Arc::new(sources);
    if problems.has_errors() {
        return (sources, None);
    }
    let bytes = sources.bytes();
    let expected = bytes / 200;
    let mut reader = Reader {
        graph: Builder::new(Language::Uml, sources.clone(), 2 * expected),
        files: &files,
        file: 0,
        problems,
        by_id: files.iter().map(|_| FxHashMap::default()).collect(),
        taken_ids: FxHashSet::with_capacity_and_hasher(expected, Default::default()),
        unlinked: Vec::with_capacity(expected),
        packages: Vec::new(),
        profile_stereotypes: Vec::new(),
        outside: FxHashMap::default(),
        ends: FxHashSet::default(),
    };
    reader.by_id[0].reserve(2 * expected);
    (0..files.len()).for_each(|file| reader.add_file(file));
    reader.choose_packages(package);
    reader.link_all();
    let graph = reader.graph.finish();
    threads::discard(files, bytes);
    check_generalizations(&graph, problems);
    (sources, (!problems.has_errors()).then_some(graph))
}

/// Rules may follow generalizations upwards and count on an end.
fn check_generalizations(graph: &Graph, problems: &mut Problems) {
    let path = graph.path("generalizations.parent").unwrap_or_default();
    let edges = graph.nodes().iter().flat_map(|&child| {
        graph.follow_path(child, &path).into_iter().map(move |parent| (child, parent))
    });
    let inheritance = petgraph::graph::DiGraph::<(), ()>::from_edges(edges);
    for cycle in cycles_in(&inheritance) {
        let name = graph.name(cycle[0]).unwrap_or(graph.id(cycle[0]));
        problems.push(Problem::error(
            Code::SubtypeCycle,
            graph.span(cycle[0]),
            format!("`{name}` is a special case of itself"),
        ));
    }
}

/// What an XMI id stands for.
#[derive(Clone, Copy)]
enum Identified<'a> {
    Node(NodeId),
    /// Something that is not read, such as a part of an activity or of a vendor's extension.
    Skipped(&'a Element),
}

struct Unlinked<'a> {
    file: usize,
    element: &'a Element,
    node: NodeId,
    parent: Option<NodeId>,
}

struct Package {
    node: NodeId,
    /// An index into the packages, which come after those that hold them.
    owner: Option<usize>,
    is_top_of_input: bool,
}

struct Reader<'a> {
    graph: Builder,
    files: &'a [File],
    /// The file being read.
    file: usize,
    problems: &'a mut Problems,
    /// By file.
    by_id: Vec<FxHashMap<&'a str, Identified<'a>>>,
    taken_ids: FxHashSet<String>,
    unlinked: Vec<Unlinked<'a>>,
    packages: Vec<Package>,
    /// Each with its profile.
    profile_stereotypes: Vec<(NodeId, &'a Element)>,
    /// The stand-ins for what is defined elsewhere, by their ids.
    outside: FxHashMap<String, NodeId>,
    /// The properties that an association has already.
    ends: FxHashSet<NodeId>,
}
