//! Enterprise Architect keeps much of a model outside UML: in its `extension` under XMI 2, and in
//! `tags` under XMI 1. In both it has `types` of its own.

mod extension;
mod tags;
mod types;

use super::{Named, Names};
use crate::source::xml::Element;

/// The dialect `ea` declares this namespace on its extension, which only restates the model.
const RESTATED: &str = "urn:express-xmi:restated";

pub(super) fn adapt(root: &mut Element, is_uml_1: bool, names: &mut Names) {
    for extension in root.children.iter_mut().filter(|child| child.is_extension()) {
        take_stubs(extension, names);
        if extension.attribute("xmlns:restated") == Some(RESTATED) {
            extension.children.retain(|part| part.name == "diagrams");
        }
    }
    match is_uml_1 {
        true => tags::adapt(root, names),
        false => extension::adapt(root, names),
    }
    types::adapt(root, names);
}

/// A stub names something that lies outside the exported package.
fn take_stubs(extension: &mut Element, names: &mut Names) {
    let stubs = extension.take_children(|child| child.name.starts_with("EAStub"));
    for stub in stubs.iter().flat_map(Element::descendants) {
        if let Some((id, name)) = stub.id().or(stub.attribute("xmi.id")).zip(stub.attribute("name"))
        {
            names.insert(id.to_owned(), Named::new(name, stub.attribute("UMLType")));
        }
    }
}

/// An element may have several stereotypes, and only its cross references list them all.
fn stereotypes_in(cross_references: &str) -> impl Iterator<Item = &str> {
    cross_references.split("@STEREO;Name=").skip(1).filter_map(|rest| rest.split(';').next())
}

/// A constraint's text is its name.
fn constraint(text: &str, kind: Option<&str>, written: &Element) -> Element {
    let language = kind.filter(|kind| *kind == "OCL").unwrap_or_default();
    let mut rule = Element::new("ownedRule", written.span, &[]);
    rule.children.push(Element::new(
        "specification",
        written.span,
        &[("body", text), ("language", language)],
    ));
    rule
}
