//! XMI in. The files are loaded with all that they refer to (`files`), and each is brought into one
//! shape, that of UML 2 (`namespaces`, `uml1`, `tools`). Their elements become nodes (`nodes`), the
//! references among them edges (`links`), and whatever is left over is counted (`unread`).

mod applications;
mod contents;
mod dependencies;
mod edit;
mod element;
mod features;
mod files;
mod library;
mod links;
mod missing;
mod multiplicity;
mod namespaces;
mod nodes;
mod outside;
mod packages;
mod properties;
mod references;
mod tools;
mod uml1;
mod unread;

use std::sync::Arc;

use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use self::{files::File, packages::Package, unread::Tally};
use crate::{
    diagnostic::Code,
    graph::{Builder, Graph, Metamodel, NodeId, cycles_in, uml},
    source::{Problem, Problems, Sources, Span, xml::Element},
};

pub(crate) use features::{Documents, is_feature_named};
pub(crate) use files::is_xmi;
pub(crate) use tools::is_model_in_archive;

/// `package` names the package to convert; by default it is the top of each input.
pub(crate) fn read(
    mut sources: Sources,
    inputs: &[Span],
    package: Option<&str>,
    problems: &mut Problems,
) -> (Arc<Sources>, Option<(Graph, Documents)>) {
    let files = files::load(&mut sources, inputs, problems);
    let sources = Arc::new(sources);
    if problems.has_errors() {
        return (sources, None);
    }
    let Reader { graph, unread, .. } = Reader::of(&files, &sources, package, problems);
    let mut graph = graph.finish();
    graph.unread = unread.finish(&files);
    check_generalizations(&graph, problems);
    (sources, (!problems.has_errors()).then(|| (graph, Documents::of(files, package))))
}

impl<'a> Reader<'a> {
    /// One that has read the files.
    fn of(
        files: &'a [File],
        sources: &Arc<Sources>,
        package: Option<&str>,
        problems: &'a mut Problems,
    ) -> Self {
        let expected = sources.bytes() / 200;
        let mut reader = Reader {
            graph: Builder::new(Metamodel::uml(), sources.clone(), 2 * expected),
            files,
            file: 0,
            problems,
            by_id: files.iter().map(|_| FxHashMap::default()).collect(),
            taken_ids: FxHashSet::with_capacity_and_hasher(expected, Default::default()),
            read: Vec::with_capacity(expected),
            found: Found::default(),
            unread: Tally::default(),
        };
        reader.by_id[0].reserve(2 * expected);
        (0..files.len()).for_each(|file| reader.add_file(file));
        reader.link_all();
        reader.apply_stereotypes();
        reader.warn_of_missing_files();
        reader.choose_packages(package);
        reader
    }
}

/// Rules may follow generalizations upwards and count on an end.
fn check_generalizations(graph: &Graph, problems: &mut Problems) {
    let path = [uml::GENERALIZATIONS.id, uml::PARENT.id];
    let edges = graph.nodes().iter().flat_map(|&child| {
        graph.follow_path(child, &path).into_iter().map(move |parent| (child, parent))
    });
    for cycle in cycles_in(&DiGraph::from_edges(edges)) {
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
enum Identified {
    Node(NodeId),
    /// Something that is no node, such as a part of an activity.
    Skipped,
}

/// An element, and the node that was made of it.
#[derive(Clone, Copy)]
struct Read<'a> {
    file: usize,
    element: &'a Element,
    node: NodeId,
    parent: Option<NodeId>,
}

struct Reader<'a> {
    graph: Builder,
    files: &'a [File],
    /// The file being read.
    file: usize,
    problems: &'a mut Problems,
    /// By file.
    by_id: Vec<FxHashMap<&'a str, Identified>>,
    taken_ids: FxHashSet<String>,
    read: Vec<Read<'a>>,
    found: Found<'a>,
    unread: Tally,
}

/// What one step notes for a later one, since the graph's edges cannot be followed until it is whole.
#[derive(Default)]
struct Found<'a> {
    /// Each comes after the one that holds it.
    packages: Vec<Package<'a>>,
    /// Each package that imports from another file, and what it imports.
    imports: Vec<(NodeId, NodeId)>,
    /// The elements that apply a stereotype, each with its file.
    applications: Vec<(usize, &'a Element)>,
    /// By name: each stereotype, and the package that holds it.
    stereotypes: FxHashMap<&'a str, Vec<(NodeId, &'a Element)>>,
    /// The stereotype of each tag definition.
    tag_owners: FxHashMap<NodeId, NodeId>,
    /// By the node of its class, the association of an association class.
    associations: FxHashMap<NodeId, NodeId>,
    /// The nodes for what is defined elsewhere, by what names them.
    outside: FxHashMap<String, NodeId>,
    /// What is missing, and has been warned of.
    missing: FxHashSet<String>,
    missing_files: missing::MissingFiles,
}
