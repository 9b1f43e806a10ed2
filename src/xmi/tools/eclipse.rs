//! Eclipse UML2, which Papyrus, UML Designer and GenMyModel save with.

use crate::source::xml::Element;

pub(super) fn adapt(root: &mut Element) {
    root.edit_all(&mut |element| {
        // A package that is kept in a file of its own leaves only a reference in its owner.
        let is_package = matches!(element.metaclass(), "Package" | "Model");
        if is_package && element.name == "packagedElement" && element.attribute("href").is_some() {
            let import = Element::new("packageImport", element.span, &[]);
            let imported =
                Element { name: "importedPackage".into(), ..std::mem::replace(element, import) };
            element.children.push(imported);
        }
    });
}
