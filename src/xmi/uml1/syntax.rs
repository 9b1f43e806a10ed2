//! XMI 1 alternates elements for objects with elements for their features. XMI 2 has one for both.

use crate::source::xml::{Attribute, Element};

/// A feature that holds objects, and its type, which XMI 2.0 lets a writer leave out.
const HELD: [(&str, &str); 9] = [
    ("body", "BooleanExpression"),
    ("connection", "AssociationEnd"),
    ("definedTag", "TagDefinition"),
    ("initialValue", "Expression"),
    ("literal", "EnumerationLiteral"),
    ("multiplicity", "Multiplicity"),
    ("parameter", "Parameter"),
    ("range", "MultiplicityRange"),
    ("taggedValue", "TaggedValue"),
];

pub(super) fn is_xmi_1(root: &Element) -> bool {
    root.attribute("xmi.version").is_some() || root.child("XMI.content").is_some()
}

/// Afterwards each object says its metaclass.
pub(super) fn in_xmi_2_syntax(mut root: Element) -> Element {
    if is_xmi_1(&root) {
        return document(root);
    }
    root.edit_all(&mut |element| {
        let is_object = !element.attributes.is_empty() || !element.children.is_empty();
        if let Some((_, metaclass)) = HELD.iter().find(|(feature, _)| element.name == feature)
            && is_object
            && element.attribute("xmi:type").is_none()
        {
            element.set_metaclass(metaclass);
        }
    });
    root
}

fn document(root: Element) -> Element {
    let mut document = Element::new("xmi:XMI", root.span, &[]);
    for part in root.children {
        match &*part.name {
            "XMI.content" => {
                let objects = part
                    .children
                    .into_iter()
                    .map(|one| object(format!("uml:{}", last_name(&one.name)), one));
                document.children.extend(objects);
            }
            "XMI.header" => {
                let exporter = part.descendants().find(|one| one.name == "XMI.exporter");
                let exporter = [("exporter", exporter.map_or("", |one| one.text.trim()))];
                document.children.push(Element::new("xmi:Documentation", part.span, &exporter));
            }
            _ => document.children.push(extension(part)),
        }
    }
    document
}

/// `Class` of `UML:Class` and of `Foundation.Core.Class`; `name` of `UML:ModelElement.name`.
fn last_name(name: &str) -> &str {
    name.rsplit([':', '.']).next().unwrap_or(name)
}

fn extension(mut element: Element) -> Element {
    element.name = "xmi:Extension".into();
    element
}

/// `old` as a value of `feature`.
fn object(feature: String, old: Element) -> Element {
    if old.name.starts_with("XMI.extension") {
        return extension(old);
    }
    let mut new = Element::new(&feature, old.span, &[]);
    new.text = old.text;
    new.set_metaclass(last_name(&old.name));
    for Attribute { name, value, .. } in old.attributes {
        match &*name {
            "xmi.id" => new.set("xmi:id", &value),
            "xmi.idref" => new.set("xmi:idref", &value),
            // XMI 1 may part the file from the id by a bar.
            "href" => new.set("href", &value.replacen('|', "#", 1)),
            _ => new.set(&name, &value),
        }
    }
    for child in old.children {
        let feature = last_name(&child.name).to_owned();
        match (child.attribute("xmi.value"), child.children.is_empty()) {
            _ if child.name.starts_with("XMI.extension") => new.children.push(extension(child)),
            (Some(value), _) => new.set(&feature, value),
            (_, true) if child.attribute("xmi.idref").is_some() => {
                new.children.push(object(feature, child))
            }
            (_, true) => {
                let plain = Element::new(&feature, child.span, &[]);
                new.children.push(Element { text: child.text, ..plain });
            }
            _ => new
                .children
                .extend(child.children.into_iter().map(|value| object(feature.clone(), value))),
        }
    }
    new
}
