//! Stereotypes and tagged values. UML 1 lets each stand apart from what it is about, and says with
//! some tags what UML 2 has features for.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::source::xml::Element;

pub(super) fn translate(root: &mut Element) {
    let names: FxHashMap<CompactString, CompactString> = (root.descendants())
        .filter(|one| matches!(one.metaclass(), "TagDefinition" | "Stereotype"))
        .filter_map(|one| Some((one.id()?.into(), one.peek("name")?.into())))
        .collect();
    root.edit_all(&mut |element| {
        let tags =
            element.take_children(|child| child.name == "taggedValue" && child.is_definition());
        tags.into_iter().for_each(|tag| add_tag(element, tag, &names));
        if matches!(element.metaclass(), "Abstraction" | "Dependency")
            && is_realization(element, &names)
        {
            element.set_metaclass("Realization");
        }
    });
}

/// Moves each that stands apart into what it is about.
pub(super) fn attach(root: &mut Element) {
    let mut apart = take_those_apart(root);
    root.edit_all(&mut |element| {
        if let Some(own) = element.id().and_then(|id| apart.remove(id)) {
            element.children.extend(own);
        }
    });
    // Those about something that is not in the file are counted as unread.
    let mut rest: Vec<_> = apart.into_values().flatten().collect();
    rest.sort_by_key(|element| element.span);
    root.children.append(&mut rest);
}

/// By the id of what each is about.
fn take_those_apart(root: &mut Element) -> FxHashMap<CompactString, Vec<Element>> {
    let mut apart = FxHashMap::<CompactString, Vec<Element>>::default();
    root.edit_all(&mut |element| {
        let is_apart =
            |child: &Element| child.metaclass() == "TaggedValue" && child.name != "taggedValue";
        for mut tag in element.take_children(is_apart) {
            let about = tag.references("modelElement").next().map(|one| one.text().into());
            tag.name = "taggedValue".into();
            apart.entry(about.unwrap_or_default()).or_default().push(tag);
        }
        if let (Some(id), "Stereotype") = (element.id(), element.metaclass()) {
            for extended in element.references("extendedElement") {
                let reference = Element::new("stereotype", extended.span, &[("xmi:idref", id)]);
                apart.entry(extended.text().into()).or_default().push(reference);
            }
            element.refer("extendedElement", None);
        }
    });
    apart
}

fn add_tag(
    element: &mut Element,
    mut tag: Element,
    names: &FxHashMap<CompactString, CompactString>,
) {
    let defined = tag.references("type").find_map(|one| names.get(one.text())).cloned();
    let name = tag
        .take("tag")
        .or(tag.take("name"))
        .filter(|name| !name.is_empty())
        .or(defined)
        .unwrap_or_default();
    tag.rename("dataValue", "value");
    tag.refer("modelElement", None);
    match (&*name, tag.peek("value").unwrap_or_default()) {
        ("documentation", text) => element.add_comment(text, tag.span),
        ("derived", flag) => element.set("isDerived", flag),
        ("ordering", value) => element.set("ordering", value),
        _ => {
            tag.set("name", &name);
            element.children.push(tag);
        }
    }
}

/// A «realize» dependency, or an abstraction that does not say what else it is.
fn is_realization(dependency: &Element, names: &FxHashMap<CompactString, CompactString>) -> bool {
    let referred = dependency
        .references("stereotype")
        .filter_map(|one| names.get(one.text()).map(|name| &**name));
    let inline = dependency.children_named("stereotype").filter_map(|one| one.peek("name"));
    let stereotypes: Vec<_> = referred.chain(inline).collect();
    stereotypes.contains(&"realize")
        || (stereotypes.is_empty() && dependency.metaclass() == "Abstraction")
}
