//! What Enterprise Architect's XMI 2 says only in its extension: notes, stereotypes, constraints,
//! the names of missing types, navigability, and the ends and other relations that a class outside
//! the export owns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Named, Names, constraint, stereotypes_in};
use crate::source::xml::Element;

pub(super) fn adapt(root: &mut Element, names: &mut Names) {
    let extensions = root.take_children(|child| child.name == "xmi:Extension");
    let defined: FxHashSet<String> =
        root.descendants().filter_map(|one| one.id().map(str::to_owned)).collect();
    let mut details = FxHashMap::<String, &Element>::default();
    for part in extensions.iter().flat_map(Element::descendants) {
        match (&*part.name, part.attribute("xmi:idref")) {
            ("element" | "attribute" | "operation", Some(id)) => {
                _ = details.insert(id.to_owned(), part)
            }
            ("connector", Some(id)) => {
                details.insert(id.to_owned(), part);
                for (end_id, side) in ends_of(part) {
                    details.insert(end_id, side);
                    name_class_at(side, names);
                }
                note_relation_from_outside(part, &defined, names);
            }
            _ => {}
        }
    }
    root.edit_all(&mut |element| {
        let Some(&detail) = element.id().and_then(|id| details.get(id)) else { return };
        if detail.name == "connector"
            && matches!(element.metaclass(), "Association" | "AssociationClass")
        {
            complete_association(element, detail, &defined);
        }
        annotate(element, detail);
        name_type(element, detail, names);
        if element.name == "ownedEnd" && is_navigable(detail) {
            element.set("isNavigable", "true");
        }
    });
    root.children.extend(extensions);
}

/// The attribute `name` of the child `part`, unless it is empty.
fn detail_of<'e>(element: &'e Element, part: &'e str, name: &str) -> Option<&'e str> {
    element.child(part)?.attribute(name).filter(|value| !value.is_empty())
}

/// The id of an end is that of its connector, with `src` or `dst` in place of the first two digits.
fn ends_of(connector: &Element) -> impl Iterator<Item = (String, &Element)> {
    let rest = connector.attribute("xmi:idref").and_then(|id| id.get("EAID_00".len()..));
    [("src", "source"), ("dst", "target")].into_iter().filter_map(move |(mark, side)| {
        Some((format!("EAID_{mark}{}", rest?), connector.child(side)?))
    })
}

fn name_class_at(side: &Element, names: &mut Names) {
    if let Some((id, name)) = side.attribute("xmi:idref").zip(detail_of(side, "model", "name")) {
        names
            .entry(id.to_owned())
            .or_insert_with(|| Named::new(name, detail_of(side, "model", "type")));
    }
}

fn note_relation_from_outside(connector: &Element, defined: &FxHashSet<String>, names: &mut Names) {
    let metaclass = match detail_of(connector, "properties", "ea_type") {
        Some(same @ ("Generalization" | "Dependency" | "Usage")) => same,
        Some("Realisation") => "Realization",
        _ => return,
    };
    let end = |side| detail_of(connector, side, "xmi:idref");
    if let (Some(id), Some(source), Some(target)) =
        (connector.attribute("xmi:idref"), end("source"), end("target"))
        && !defined.contains(id)
        && !defined.contains(source)
        && defined.contains(target)
        && let Some(named) = names.get_mut(source)
        && matches!(
            named.metaclass.as_deref(),
            Some("Class" | "Interface" | "DataType" | "Enumeration")
        )
    {
        let features = [("xmi:id", id), ("source", source), ("target", target)];
        named.relations.push(Element::new(metaclass, connector.span, &features));
    }
}

fn name_type(property: &Element, detail: &Element, names: &mut Names) {
    if let Some((reference, name)) =
        property.references("type").next().zip(detail_of(detail, "properties", "type"))
    {
        names.entry(reference.text().to_owned()).or_insert_with(|| Named::new(name, None));
    }
}

fn annotate(element: &mut Element, detail: &Element) {
    let note = detail_of(detail, "properties", "documentation").or(detail_of(
        detail,
        "documentation",
        "value",
    ));
    // The note of a note or of a constraint is its text, which it has already.
    if !matches!(element.metaclass(), "Comment" | "Constraint") {
        element.add_comment(&unescaped(note.unwrap_or_default()), detail.span);
    }
    let first = detail_of(detail, "properties", "stereotype").or(detail_of(
        detail,
        "stereotype",
        "stereotype",
    ));
    let all = stereotypes_in(detail_of(detail, "xrefs", "value").unwrap_or_default());
    first.into_iter().chain(all).for_each(|name| element.add_stereotype(name));
    let lists =
        detail.children.iter().filter(|child| child.name.eq_ignore_ascii_case("constraints"));
    for written in lists.flat_map(|list| &list.children) {
        let text = [written.attribute("name"), written.attribute("description")];
        let text = text.into_iter().flatten().collect::<Vec<_>>().join("\n");
        element.children.push(constraint(&text, written.attribute("type"), written));
    }
}

/// A note is HTML, so these three are escaped once more than XML needs.
fn unescaped(note: &str) -> String {
    note.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
}

fn is_navigable(side: &Element) -> bool {
    let is_said = |setting| {
        detail_of(side, "style", "value")
            .is_some_and(|style| style.split(';').any(|one| one == setting))
    };
    is_said("Navigable=Navigable")
        || (detail_of(side, "modifiers", "isNavigable") == Some("true")
            && !is_said("Navigable=Non-Navigable"))
}

/// Puts the source's end first, and makes an end that is not in the file from the connector.
fn complete_association(
    association: &mut Element,
    connector: &Element,
    defined: &FxHashSet<String>,
) {
    let ends: Vec<_> = ends_of(connector).collect();
    let listed = association.references("memberEnd");
    if ends.len() != 2 || listed.into_iter().any(|end| ends.iter().all(|(id, _)| id != end.text()))
    {
        return;
    }
    association.refer("memberEnd", None);
    for (index, (id, side)) in ends.iter().enumerate() {
        association.children.push(Element::new("memberEnd", side.span, &[("xmi:idref", id)]));
        if !defined.contains(id) {
            let bounds = detail_of(side, "type", "multiplicity");
            let features = [
                ("xmi:id", Some(&**id)),
                ("name", detail_of(side, "role", "name")),
                ("type", side.attribute("xmi:idref")),
                ("lower", bounds),
                ("upper", bounds),
                ("isOrdered", detail_of(side, "modifiers", "isOrdered")),
                ("aggregation", detail_of(ends[1 - index].1, "type", "aggregation")),
            ];
            let features: Vec<_> =
                features.into_iter().filter_map(|(name, value)| Some((name, value?))).collect();
            association.children.push(Element::new("ownedEnd", side.span, &features));
        }
    }
}
