//! The metaclasses and features of UML 1 that UML 2 calls or arranges otherwise.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::xml::Element;

const METACLASSES: [(&str, &str); 5] = [
    ("Attribute", "Property"),
    ("AssociationEnd", "Property"),
    ("TagDefinition", "Property"),
    ("Primitive", "PrimitiveType"),
    ("Subsystem", "Package"),
];

/// A metaclass of UML 1, one of its features, and the name of that in UML 2.
const FEATURES: [(&str, &str, &str); 12] = [
    ("Association", "connection", "ownedEnd"),
    ("AssociationClass", "connection", "ownedEnd"),
    ("AssociationEnd", "participant", "type"),
    ("Attribute", "initialValue", "defaultValue"),
    ("Constraint", "body", "specification"),
    ("ElementImport", "modelElement", "importedElement"),
    ("Generalization", "child", "specific"),
    ("Generalization", "subtype", "specific"),
    ("Generalization", "parent", "general"),
    ("Generalization", "supertype", "general"),
    ("Parameter", "kind", "direction"),
    ("Stereotype", "definedTag", "ownedAttribute"),
];

/// A feature and a value of it, and the flag of UML 2 that says the same.
const FLAGS: [(&str, &str, &str); 5] = [
    ("ordering", "ordered", "isOrdered"),
    ("ordering", "sorted", "isOrdered"),
    ("changeability", "frozen", "isReadOnly"),
    ("changeable", "frozen", "isReadOnly"),
    ("ownerScope", "classifier", "isStatic"),
];

pub(super) fn translate(root: &mut Element) {
    let with_metaclass =
        |metaclass| root.descendants().filter(move |one| one.metaclass() == metaclass);
    // A tool may write a multiplicity once, and refer to it from then on.
    let multiplicities: FxHashMap<String, String> = with_metaclass("Multiplicity")
        .filter_map(|one| Some((one.id()?.into(), ranges(one))))
        .collect();
    let generalizations: FxHashSet<String> =
        with_metaclass("Generalization").filter_map(|one| one.id().map(str::to_owned)).collect();
    root.edit_all(&mut |element| {
        if !element.is_definition() {
            return;
        }
        let metaclass = element.metaclass().to_owned();
        for (_, old, new) in FEATURES.iter().filter(|(owner, ..)| *owner == metaclass) {
            element.rename(old, new);
        }
        for (feature, value, flag) in FLAGS {
            if element.peek(feature) == Some(value) {
                element.take(feature);
                element.set(flag, "true");
            }
        }
        match &*metaclass {
            "Attribute" | "AssociationEnd" => bounds(element, &multiplicities),
            "Association" | "AssociationClass" => mark_the_part(element),
            "Constraint" => constraint(element, &generalizations),
            // In UML 1.3 a comment has only a name to hold its text.
            "Comment" if element.peek("body").is_none_or(str::is_empty) => {
                element.take("body");
                element.rename("name", "body");
            }
            _ => {}
        }
        element.children.retain(|child| !is_empty_value(child) && !is_loose_definition(child));
        if let Some((_, new)) = METACLASSES.iter().find(|(old, _)| *old == metaclass) {
            element.set_metaclass(new);
        }
    });
}

fn is_empty_value(value: &Element) -> bool {
    matches!(&*value.name, "defaultValue") && value.peek("body").is_none_or(str::is_empty)
}

/// The definition of a tag that no stereotype has. Its tags bear its name by now.
fn is_loose_definition(element: &Element) -> bool {
    element.name == "ownedElement" && element.metaclass() == "TagDefinition"
}

/// A multiplicity as it is written in diagrams, such as `0..1` or `1..1,3..*`.
fn ranges(multiplicity: &Element) -> String {
    let range = |range: &Element| {
        let [lower, upper] = ["lower", "upper"].map(|bound| range.peek(bound).map(str::trim));
        format!("{}..{}", lower.unwrap_or("0"), upper.or(lower).unwrap_or("*"))
    };
    multiplicity.children_named("range").map(range).collect::<Vec<_>>().join(",")
}

fn bounds(element: &mut Element, multiplicities: &FxHashMap<String, String>) {
    let plain = element.take("multiplicity").map(String::from);
    let nested = element.take_children(|child| child.name == "multiplicity");
    let written = nested
        .first()
        .map(|one| one.attribute("xmi:idref").map_or_else(|| ranges(one), str::to_owned));
    if let Some(written) = written.or(plain) {
        let written = multiplicities.get(&written).unwrap_or(&written);
        element.set("lower", written);
        element.set("upper", written);
    }
}

/// UML 1 marks the end of the whole, and UML 2 that of the part.
fn mark_the_part(association: &mut Element) {
    let mut ends: Vec<_> =
        association.children.iter_mut().filter(|child| child.name == "ownedEnd").collect();
    let [one, other] = &mut ends[..] else { return };
    let marks = [other.take("aggregation"), one.take("aggregation")];
    for (end, mark) in [one, other].into_iter().zip(marks) {
        end.set("aggregation", &mark.unwrap_or_default().replace("aggregate", "shared"));
    }
}

/// One that only says how generalizations relate is a generalization set.
fn constraint(element: &mut Element, generalizations: &FxHashSet<String>) {
    let body = element.child("specification").and_then(|one| one.peek("body"));
    let body = body.or(element.peek("name")).unwrap_or_default().to_lowercase();
    let words: Vec<_> = body.split([',', ' ', '{', '}']).filter(|word| !word.is_empty()).collect();
    let is_standard =
        |word: &&str| ["complete", "incomplete", "disjoint", "overlapping"].contains(word);
    let members: Vec<_> = element.references("constrainedElement").collect();
    if !words.is_empty()
        && words.iter().all(is_standard)
        && !members.is_empty()
        && members.iter().all(|member| generalizations.contains(member.text()))
    {
        element.set_metaclass("GeneralizationSet");
        element.rename("constrainedElement", "generalization");
        element.refer("specification", None);
        element.set("isDisjoint", &words.contains(&"disjoint").to_string());
        element.set("isCovering", &words.contains(&"complete").to_string());
    }
}
