//! A type that was typed in, and not picked, is only a name to Enterprise Architect. It exports
//! each such name as a primitive type of its own: `int`, but also `Set<Point>` or a class's name.

use rustc_hash::FxHashMap;

use super::{Named, Names};
use crate::source::xml::Element;

/// A collection, and whether it is ordered and unique.
const COLLECTIONS: [(&str, &str, &str); 5] = [
    ("Set", "false", "true"),
    ("Bag", "false", "false"),
    ("Sequence", "true", "false"),
    ("List", "true", "false"),
    ("OrderedSet", "true", "true"),
];

pub(super) fn adapt(root: &mut Element, names: &mut Names) {
    let (typed_in, classifiers) = (take_typed_in(root), classifiers_by_name(root));
    root.edit_all(&mut |element| {
        let Some(id) = element.references("type").next().map(|one| one.text()) else { return };
        let Some(mut name) =
            typed_in.get(id).map(|name| name.trim().to_owned()).or_else(|| name_in(id))
        else {
            return;
        };
        if let Some((collection, item)) =
            name.strip_suffix('>').and_then(|name| name.split_once('<'))
            && let Some((_, ordered, unique)) =
                COLLECTIONS.iter().find(|(known, ..)| *known == collection.trim())
            && is_single(element)
        {
            element.children.retain(|child| !matches!(&*child.name, "lowerValue" | "upperValue"));
            let features =
                [("lower", "0"), ("upper", "*"), ("isOrdered", ordered), ("isUnique", unique)];
            features.into_iter().for_each(|(feature, value)| element.set(feature, value));
            name = item.trim().to_owned();
        }
        match (&*name, classifiers.get(&name)) {
            ("" | "<undefined>" | "void", _) => element.refer("type", None),
            (_, Some(Some(id))) => element.refer("type", Some(id)),
            _ => {
                let id = format!("EA type {name}");
                element.refer("type", Some(&id));
                names.insert(id, Named::built_in(&name));
            }
        }
    });
}

fn is_single(element: &Element) -> bool {
    let upper =
        element.child("upperValue").map_or(element.attribute("upper"), |bound| bound.peek("value"));
    upper.is_none_or(|upper| upper == "1")
}

/// Their names by their ids. XMI 2 has them in the extension, and XMI 1 in the model.
fn take_typed_in(root: &mut Element) -> FxHashMap<String, String> {
    let mut all = Vec::new();
    for extension in root.children.iter_mut().filter(|child| child.is_extension()) {
        all.extend(extension.take_children(|child| child.name == "primitivetypes"));
    }
    root.edit_all(&mut |element| {
        all.extend(element.take_children(|child| {
            child.metaclass() == "DataType"
                && child.id().is_some_and(|id| id.starts_with("eaxmiid"))
        }))
    });
    let all = all.iter().flat_map(Element::descendants);
    all.filter_map(|one| Some((one.id()?.into(), one.peek("name").unwrap_or_default().into())))
        .collect()
}

/// The name in the id of one that the file does not list, such as `EAJava_int`.
fn name_in(id: &str) -> Option<String> {
    let (language, name) = id.strip_prefix("EA")?.split_once('_')?;
    (!matches!(language, "ID" | "PK")).then(|| name.trim_matches('_').replace("undefined", ""))
}

/// The id of each; none for a name that several have.
fn classifiers_by_name(root: &Element) -> FxHashMap<String, Option<String>> {
    let mut ids = FxHashMap::default();
    for one in
        root.children.iter().filter(|child| !child.is_extension()).flat_map(Element::descendants)
    {
        if matches!(
            one.metaclass(),
            "Class" | "Interface" | "DataType" | "PrimitiveType" | "Enumeration"
        ) && let Some((name, id)) = one.peek("name").zip(one.id())
        {
            ids.entry(name.to_owned()).and_modify(|id| *id = None).or_insert(Some(id.to_owned()));
        }
    }
    ids
}
