//! Visual Paradigm.

use crate::source::xml::Element;

pub(super) fn adapt(root: &mut Element) {
    root.edit_all(&mut |element| {
        if element.metaclass() == "Parameter" {
            element.rename("kind", "direction");
        }
        // A multiplicity of one value, such as `3`, is written as a lower bound alone.
        let lone = element.child("lowerValue").filter(|_| element.child("upperValue").is_none());
        if let Some(lone) = lone
            .filter(|lone| lone.metaclass() == "LiteralString" && lone.peek("value") != Some("0"))
        {
            element.children.push(Element { name: "upperValue".into(), ..lone.clone() });
        }
        let extensions = element.children.iter_mut().filter(|child| child.is_extension());
        let applied: Vec<_> = extensions
            .flat_map(|one| one.take_children(|part| part.name == "appliedStereotype"))
            .collect();
        for one in applied {
            let id = one.attribute("xmi:value").unwrap_or_default();
            element.children.push(Element::new("stereotype", one.span, &[("xmi:idref", id)]));
        }
    });
}
