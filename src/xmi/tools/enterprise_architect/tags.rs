//! Enterprise Architect's XMI 1 says nearly everything with tagged values. Its own have no id,
//! and those of the modeller have one.

use compact_str::CompactString;

use super::{Named, Names, constraint, stereotypes_in};
use crate::source::xml::Element;

/// The class that it adds to every export, as the base of its packages.
const ROOT_CLASS: &str = "EAID_11111111_5487_4080_A7F4_41526CB0AA00";

/// A tag that is `1` or `0`, the feature that it is, and whether that is its opposite.
const FLAGS: [(&str, &str, bool); 4] = [
    ("derived", "isDerived", false),
    ("ordered", "isOrdered", false),
    ("static", "isStatic", false),
    ("duplicates", "isUnique", true),
];

pub(super) fn adapt(root: &mut Element, names: &mut Names) {
    root.edit_all(&mut |element| {
        element.children.retain(|child| child.id() != Some(ROOT_CLASS));
        let is_own = |child: &Element| {
            child.name == "taggedValue" && child.id().is_none() && child.peek("tag").is_some()
        };
        let mut tags = Tags(element.take_children(is_own));
        if !tags.0.is_empty() {
            apply(element, &mut tags, names);
            // The rest is about the tool's own records and diagrams, and is counted as such.
            let mut extension = Element::new("xmi:Extension", element.span, &[]);
            extension.children = tags.0;
            element.children.push(extension);
        }
    });
}

struct Tags(Vec<Element>);

impl Tags {
    fn take(&mut self, tag: &str) -> Option<CompactString> {
        let at = self.0.iter().position(|one| one.peek("tag") == Some(tag))?;
        self.0.remove(at).take("value").filter(|value| !value.is_empty())
    }
}

fn apply(element: &mut Element, tags: &mut Tags, names: &mut Names) {
    let note = tags.take("documentation").or(tags.take("description")).unwrap_or_default();
    match element.metaclass() {
        "Constraint" => {
            let text = [element.take("name").unwrap_or_default(), note].join("\n");
            *element = constraint(text.trim(), tags.take("type").as_deref(), element);
            return;
        }
        "Comment" if element.peek("name").is_none() => element.set("body", &note),
        _ => element.add_comment(&note, element.span),
    }
    element.add_stereotype(&tags.take("stereotype").unwrap_or_default());
    stereotypes_in(&tags.take("$ea_xref_property").unwrap_or_default())
        .for_each(|name| element.add_stereotype(name));
    match tags.take("ea_stype").or(tags.take("ea_type")).as_deref() {
        Some(
            metaclass @ ("Enumeration" | "DataType" | "PrimitiveType" | "Interface" | "Signal"),
        ) if element.metaclass() == "Class" => element.set_metaclass(metaclass),
        Some("Realisation") => element.set_metaclass("Realization"),
        _ => {}
    }
    tags.take("associationclass").into_iter().for_each(|id| element.set("associationClass", &id));
    if element.metaclass() == "Attribute" {
        attribute(element, tags, names);
    }
    name_classes_at_ends(element, tags, names);
}

fn attribute(element: &mut Element, tags: &mut Tags, names: &mut Names) {
    // In XMI 1.0, where alone an attribute has such an id, it gives all the scope of the class.
    if element.id().is_some_and(|id| id.starts_with("eaxmiid")) {
        let scope = element.take("ownerScope");
        tags.0.extend(scope.map(|it| Element::new("ownerScope", element.span, &[("value", &it)])));
    }
    for (tag, feature) in [("lowerBound", "lower"), ("upperBound", "upper")] {
        tags.take(tag).into_iter().for_each(|bound| element.set(feature, &bound));
    }
    for (tag, feature, is_opposite) in FLAGS {
        if let Some(value) = tags.take(tag) {
            element.set(feature, &((value == "1") != is_opposite).to_string());
        }
    }
    if let Some((reference, name)) = element.references("type").next().zip(tags.take("type")) {
        names.entry(reference.text().to_owned()).or_insert_with(|| Named::new(&name, None));
    }
}

/// Each connector names both its classes, which matters where one has no stub.
fn name_classes_at_ends(element: &Element, tags: &mut Tags, names: &mut Names) {
    let ends: Vec<_> = element.children_named("connection").collect();
    for (index, side, features) in
        [(0, "source", ["subtype", "client"]), (1, "target", ["supertype", "supplier"])]
    {
        let by_end = ends.get(index).and_then(|end| end.attribute("type"));
        let id = by_end.or(features.iter().find_map(|feature| element.attribute(feature)));
        if let Some((id, name)) = id.zip(tags.take(&format!("ea_{side}Name"))) {
            let metaclass = tags.take(&format!("ea_{side}Type"));
            names.entry(id.to_owned()).or_insert_with(|| Named::new(&name, metaclass.as_deref()));
        }
    }
}
