//! Finds the clients and the suppliers of dependencies and realizations. An end that is in none of
//! the files is unread, since a class model is whole without it.

use super::{Read, Reader};
use crate::{
    graph::{NodeId, uml},
    source::xml::Progress,
};

/// The metaclasses of UML 1 and 2 that are dependencies, but for those read as realizations.
pub(super) const DEPENDENCIES: [&str; 8] = [
    "Dependency",
    "Usage",
    "Abstraction",
    "ComponentRealization",
    "Manifestation",
    "Deployment",
    "Permission",
    "Binding",
];

/// Past this many for one element, pairs are unread: their number grows as the square of the file.
const MOST_PAIRS: usize = 10_000;

/// A node, with its client and its supplier.
type Pair = (NodeId, (NodeId, NodeId));

impl<'a> Reader<'a> {
    pub(super) fn link_dependency(&mut self, read: Read<'a>) {
        let clients = self.mentioned(read.element, "client", uml::Element);
        let suppliers = self.mentioned(read.element, "supplier", uml::Element);
        // With one end missing, a rule can still tell whose it was.
        self.graph.set(read.node, uml::CLIENT, clients.first().copied());
        self.graph.set(read.node, uml::SUPPLIER, suppliers.first().copied());
        for (node, (client, supplier)) in self.pairs(read, &clients, &suppliers).into_iter().skip(1)
        {
            self.graph.set(node, uml::CLIENT, client);
            self.graph.set(node, uml::SUPPLIER, supplier);
        }
    }

    /// Only an interface that is missing is worth a stand-in.
    pub(super) fn realizations(&mut self, read: Read<'a>) -> Vec<Pair> {
        let Read { element, parent, .. } = read;
        element.progress.set(Progress::Whole);
        let mut clients = self.mentioned(element, "client", uml::Classifier);
        let has = |feature| element.references(feature).next().is_some();
        // One that has a contract belongs to its client.
        if clients.is_empty() && (has("contract") || !has("client")) {
            clients.extend(parent.filter(|_| self.is(parent, uml::Classifier)));
        }
        let names = &self.files[self.file].names;
        let is_interface = element.references("supplier").any(|one| {
            let named = names.get(one.text()).and_then(|named| named.metaclass.as_deref());
            named.or(one.metaclass) == Some("Interface")
        });
        let is_interface = is_interface || element.metaclass() == "InterfaceRealization";
        let suppliers = match (has("contract"), is_interface) {
            _ if clients.is_empty() => Vec::new(),
            (true, _) => self.referred(element, "contract", uml::Classifier),
            (false, true) => self.referred(element, "supplier", uml::Classifier),
            (false, false) => self.mentioned(element, "supplier", uml::Classifier),
        };
        ["contract", "supplier", "stereotype"].iter().for_each(|it| element.mark(it));
        self.unread.add_unread_attributes(element);
        let extensions = element.children.iter().filter(|child| child.is_extension());
        extensions.for_each(|it| self.unread.add_extension(it));
        self.pairs(read, &clients, &suppliers)
    }

    /// The first pair has the element's own node, and each other one a copy of it.
    fn pairs(&mut self, read: Read<'a>, clients: &[NodeId], suppliers: &[NodeId]) -> Vec<Pair> {
        let Read { element, node, parent, .. } = read;
        if clients.len().saturating_mul(suppliers.len()) > MOST_PAIRS {
            self.unread.add(element, "supplier", element.span);
        }
        let ends = clients.iter().flat_map(|&one| suppliers.iter().map(move |&far| (one, far)));
        let mut pairs = Vec::new();
        for (ends, number) in ends.zip(1..=MOST_PAIRS) {
            let mut own = node;
            if number > 1 {
                let graph = self.graph.graph();
                let (kind, id) = (graph.kind_id(node), format!("{}-{number}", graph.id(node)));
                own = self.add_node(kind, &id, element.span);
                self.graph.set(own, uml::NAME, element.given_name());
                self.graph.set(own, uml::METACLASS, element.metaclass());
                self.graph.set(own, uml::OWNER, parent);
            }
            pairs.push((own, ends));
        }
        pairs
    }
}
