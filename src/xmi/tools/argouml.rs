//! ArgoUML refers to its own profiles by address, and by ids that say nothing but never change.

use super::{Named, Names};
use crate::source::xml::Element;

/// By the last digits of their ids, in `default-uml14.xmi` and `default-java.xmi`.
const TYPES: [(&str, &str); 28] = [
    ("850", "Object"),
    ("851", "Char"),
    ("852", "Byte"),
    ("853", "Boolean"),
    ("854", "Short"),
    ("855", "Integer"),
    ("856", "Long"),
    ("857", "Float"),
    ("858", "Double"),
    ("859", "String"),
    ("85F", "Date"),
    ("860", "Time"),
    ("864", "BigDecimal"),
    ("865", "BigInteger"),
    ("867", "URL"),
    ("86B", "void"),
    ("86C", "int"),
    ("86D", "short"),
    ("86E", "long"),
    ("86F", "double"),
    ("870", "float"),
    ("871", "char"),
    ("872", "byte"),
    ("873", "boolean"),
    ("87C", "Integer"),
    ("87D", "UnlimitedNatural"),
    ("87E", "String"),
    ("880", "Boolean"),
];

const STEREOTYPES: [(&str, &str); 7] = [
    ("833", "derive"),
    ("834", "realize"),
    ("835", "refine"),
    ("836", "trace"),
    ("842", "type"),
    ("847", "metaclass"),
    ("84B", "utility"),
];

const TAGS: [(&str, &str); 2] = [("87C", "documentation"), ("E4A7", "derived")];

pub(super) fn adapt(root: &mut Element, names: &mut Names) {
    root.edit_all(&mut |element| {
        if element.metaclass() == "TaggedValue" {
            let name = element.child("type").and_then(|definition| look_up(definition, &TAGS));
            name.into_iter().for_each(|name| element.set("name", name));
        } else if element.name == "stereotype" {
            if let Some(name) = look_up(element, &STEREOTYPES) {
                *element = Element::new("stereotype", element.span, &[("name", name)]);
            }
        } else if let Some((href, name)) = element.attribute("href").zip(look_up(element, &TYPES)) {
            names.insert(href.to_owned(), Named::built_in(name));
        }
    });
}

fn look_up(reference: &Element, table: &[(&str, &'static str)]) -> Option<&'static str> {
    let id = reference.attribute("href")?.split_once("argouml.org/profiles/uml14/default-")?.1;
    let number = id.rsplit(':').next()?.trim_start_matches('0');
    table.iter().find(|(known, _)| *known == number).map(|(_, name)| *name)
}
