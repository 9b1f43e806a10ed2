//! Finds the node that a reference leads to.

use super::{
    Identified, Reader,
    element::{Reference, Target},
    files::percent_decoded,
};
use crate::{
    graph::{KindId, NodeId, uml},
    source::xml::Element,
};

impl<'a> Reader<'a> {
    /// None if it leads nowhere in the files that were loaded.
    pub(super) fn identified(&self, reference: &Reference) -> Option<Identified> {
        let own = &self.files[self.file];
        let (mut files, id) = match reference.target {
            Target::Id(id) if let Some(&found) = self.by_id[self.file].get(id) => {
                return Some(found);
            }
            Target::Id(id) => (own.siblings.clone(), id),
            Target::Href(href) => {
                let (location, id) = href.split_once('#')?;
                (own.neighbours.get(location)?.clone().ok()?, id)
            }
        };
        let id = percent_decoded(id.split('?').next()?);
        files.find_map(|file| {
            self.by_id[file].get(&*id).copied().or_else(|| self.at_path(file, &id))
        })
    }

    /// In a file without ids, Eclipse refers by names: `/` is the root, and `//a/b` is inside it.
    fn at_path(&self, file: usize, path: &str) -> Option<Identified> {
        let names = path.strip_prefix('/')?.split('/').filter(|name| !name.is_empty());
        let inside = |parent: Option<NodeId>, name: Option<&str>| {
            let mut candidates =
                self.read.iter().filter(|one| one.file == file && one.parent == parent);
            let found = candidates.find(|one| name.is_none() || one.element.peek("name") == name);
            found.map(|one| one.node)
        };
        let mut names = names.map(Some);
        names
            .try_fold(inside(None, None)?, |outer, name| inside(Some(outer), name))
            .map(Identified::Node)
    }

    pub(super) fn node_at(&self, reference: &Reference) -> Option<NodeId> {
        match self.identified(reference)? {
            Identified::Node(node) => Some(node),
            Identified::Skipped => None,
        }
    }

    /// The nodes of `kind` that `feature` refers to. A classifier that is in none of the files gets
    /// a stand-in. Anything else that is missing is warned of, and what is of another kind is unread.
    pub(super) fn referred(
        &mut self,
        element: &'a Element,
        feature: &'a str,
        kind: KindId,
    ) -> Vec<NodeId> {
        element.mark(feature);
        let mut nodes = Vec::new();
        for reference in element.references(feature) {
            let node = match self.identified(&reference) {
                Some(Identified::Node(node)) => Some(node),
                Some(Identified::Skipped) if kind != uml::Classifier => None,
                _ if kind == uml::Classifier => self.outside_classifier(&reference),
                _ => {
                    self.warn_of_missing(&reference, "it is left out");
                    None
                }
            };
            match node.filter(|&node| self.is(Some(node), kind)) {
                Some(node) => nodes.push(node),
                None => self.unread.add(element, feature, reference.span),
            }
        }
        nodes
    }

    /// The first of them. Any further one is unread.
    pub(super) fn referred_one(
        &mut self,
        element: &'a Element,
        feature: &'a str,
        kind: KindId,
    ) -> Option<NodeId> {
        let nodes = self.referred(element, feature, kind);
        nodes.iter().skip(1).for_each(|_| self.unread.add(element, feature, element.span));
        nodes.first().copied()
    }

    /// As [`Reader::referred`], where a class model is whole without what is missing.
    pub(super) fn mentioned(
        &mut self,
        element: &'a Element,
        feature: &'a str,
        kind: KindId,
    ) -> Vec<NodeId> {
        element.mark(feature);
        let mut nodes = Vec::new();
        for reference in element.references(feature) {
            match self.node_at(&reference).filter(|&node| self.is(Some(node), kind)) {
                Some(node) => nodes.push(node),
                None => self.unread.add(element, feature, reference.span),
            }
        }
        nodes
    }
}
