//! MagicDraw and Cameo.

use super::{Named, Names};
use crate::source::xml::Element;

/// An `.mdzip` holds diagrams, options and copies of the projects that it uses, too.
pub(super) const MODELS_IN_ARCHIVE: [&str; 3] =
    ["uml_model.model", "uml_model.shared_model", ".mdxml"];

pub(super) fn adapt(root: &mut Element, names: &mut Names) {
    root.edit_all(&mut |element| {
        if element.metaclass() == "TaggedValue" && element.peek("name").is_none() {
            let name = element.child("type").and_then(referent).map(|named| named.name);
            name.into_iter().for_each(|name| element.set("name", &name));
        }
        let Some(href) = element.attribute("href").map(str::to_owned) else { return };
        let named = referent(element);
        if let Some(named) = named.as_ref().filter(|_| element.name == "stereotype") {
            element.set("name", &named.name);
        }
        // The parts of one project refer to each other by an address that only the tool knows.
        let own =
            href.strip_prefix("local:").and_then(|rest| rest.split_once('#')).map(|(_, id)| id);
        own.into_iter().for_each(|id| element.set("href", &format!("#{id}")));
        names.extend(named.map(|named| (own.unwrap_or(&href).to_owned(), named)));
    });
}

/// A reference into another project says what it leads to.
fn referent(reference: &Element) -> Option<Named> {
    reference.descendants().find_map(|part| {
        let path = part.attribute("referentPath");
        let path = path.or(part.attribute("xmi.value").filter(|_| part.name == "referentPath"))?;
        Some(Named::new(path.rsplit("::").next()?, part.attribute("referentType")))
    })
}
