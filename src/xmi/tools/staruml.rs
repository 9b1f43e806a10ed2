//! StarUML 2 and later keep an element's note, stereotype and tags in an extension of its own.

use rustc_hash::FxHashSet;

use crate::{source::xml::Element, xmi::files::percent_decoded};

pub(super) fn is_its_extension(element: &Element) -> bool {
    element.is_extension() && element.attribute("extender") == Some("StarUML")
}

pub(super) fn adapt(root: &mut Element) {
    let ids: FxHashSet<String> =
        root.descendants().filter_map(|one| one.id().map(str::to_owned)).collect();
    root.edit_all(&mut |element| {
        // Every text is written as if it were part of a URI.
        for text in &mut element.attributes {
            if matches!(&*text.name, "name" | "body" | "value") {
                text.value = percent_decoded(&text.value).into();
            }
        }
        let is_known =
            |part: &Element| matches!(&*part.name, "documentation" | "stereotype" | "tag");
        let extensions = element.children.iter_mut().filter(|child| is_its_extension(child));
        let parts: Vec<_> = extensions.flat_map(|one| one.take_children(is_known)).collect();
        for part in parts {
            let value = part.attribute("value").unwrap_or_default();
            match &*part.name {
                "documentation" => element.add_comment(&percent_decoded(value), part.span),
                "tag" => element.children.extend(part.attributes.iter().map(|tag| {
                    let features = [("name", &*tag.name), ("value", &percent_decoded(&tag.value))];
                    Element::new("taggedValue", part.span, &features)
                })),
                // A stereotype that was picked from a profile is an id, which ends with `=`.
                _ if ids.contains(value) || value.ends_with('=') => {
                    let reference = Element::new("stereotype", part.span, &[("xmi:idref", value)]);
                    element.children.push(reference);
                }
                _ => element.add_stereotype(&percent_decoded(value)),
            }
        }
    });
}
