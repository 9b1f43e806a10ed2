//! UML 1.3 and 1.4, in XMI 1.0 to 2.0, as a tree of UML 2: first its `syntax`, and then its
//! metaclasses and `features`. What has no counterpart stays as it is, and so is counted as unread.

mod annotations;
mod features;
mod syntax;

use crate::source::xml::Element;

pub(super) fn is_uml_1(root: &Element) -> bool {
    // No namespace was ever fixed for UML 1 in XMI 2.0. But UML 2 derives `ownedElement`.
    let mut tops = std::iter::once(root).chain(&root.children);
    syntax::is_xmi_1(root)
        || (root.attribute("xmi:version") == Some("2.0")
            && tops.any(|top| top.child("ownedElement").is_some()))
}

/// Afterwards each element holds its tags too, wherever the file has them.
pub(super) fn in_xmi_2_syntax(root: Element) -> Element {
    let mut root = syntax::in_xmi_2_syntax(root);
    gather_in_model(&mut root);
    annotations::attach(&mut root);
    root
}

/// `root` is in the syntax of XMI 2 already.
pub(super) fn translate(root: &mut Element) {
    annotations::translate(root);
    features::translate(root);
}

/// XMI 1 lets any element stand beside the model.
fn gather_in_model(root: &mut Element) {
    let is_package = |child: &Element| matches!(child.metaclass(), "Model" | "Package");
    if !is_package(root) && root.children.iter().any(is_package) {
        let mut loose = root.take_children(|child| {
            child.is_definition() && !is_package(child) && child.metaclass() != "Diagram"
        });
        loose.iter_mut().for_each(|element| element.name = "ownedElement".into());
        root.children
            .iter_mut()
            .filter(|child| is_package(child))
            .take(1)
            .for_each(|model| model.children.append(&mut loose));
    }
}
