//! A package or a classifier that is kept in a file of its own leaves only an href in its owner.
//! That is read as an import, since what is imported from another file belongs to the model.

use super::Reader;
use crate::{
    graph::{NodeId, uml},
    source::xml::Element,
};

const CONTAINMENTS: [&str; 4] = ["packagedElement", "nestedPackage", "ownedType", "ownedMember"];

pub(super) fn import_those_elsewhere(root: &mut Element) {
    root.edit_all(&mut |element| {
        if matches!(element.metaclass(), "Package" | "Model") {
            let mut nested = Vec::new();
            element.children.iter_mut().for_each(|child| take_nested(child, &mut nested));
            element.children.append(&mut nested);
        }
        if CONTAINMENTS.contains(&&*element.name) && element.attribute("href").is_some() {
            let import = Element::new("packageImport", element.span, &[]);
            let imported =
                Element { name: "importedPackage".into(), ..std::mem::replace(element, import) };
            element.children.push(imported);
        }
    });
}

/// Only a package can import, so it takes over what its classifiers hold in other files.
fn take_nested(owner: &mut Element, taken: &mut Vec<Element>) {
    let is_nested = |one: &Element| one.name == "nestedClassifier";
    let elsewhere = owner.take_children(|one| is_nested(one) && one.attribute("href").is_some());
    taken.extend(elsewhere.into_iter().map(|it| Element { name: "packagedElement".into(), ..it }));
    owner.children.iter_mut().filter(|it| is_nested(it)).for_each(|it| take_nested(it, taken));
}

impl Reader<'_> {
    /// For a classifier that is alone in its file, the package that stands for that file.
    pub(super) fn brought_in(&self, feature: &str, imported: NodeId) -> NodeId {
        let is_alone = feature == "importedPackage" && !self.is(Some(imported), uml::Package);
        let read = self.read.binary_search_by_key(&imported, |it| it.node).ok();
        read.filter(|_| is_alone).and_then(|at| self.read[at].parent).unwrap_or(imported)
    }
}
