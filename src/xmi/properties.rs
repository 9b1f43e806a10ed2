//! Gives a node the flags, bounds and texts of its element.

use super::{Reader, multiplicity};
use crate::{
    graph::{KindId, NodeId, typed::FlagField, uml},
    source::xml::{Element, Progress},
};

/// Each flag, after the kind that has it and before its name in XMI.
const FLAGS: [(KindId, FlagField, &str); 10] = [
    (uml::Classifier, uml::ABSTRACT, "isAbstract"),
    (uml::TypedElement, uml::ORDERED, "isOrdered"),
    (uml::TypedElement, uml::UNIQUE, "isUnique"),
    (uml::Property, uml::DERIVED, "isDerived"),
    (uml::Property, uml::READ_ONLY, "isReadOnly"),
    (uml::Attribute, uml::STATIC, "isStatic"),
    (uml::End, uml::NAVIGABLE, "isNavigable"),
    (uml::Operation, uml::QUERY, "isQuery"),
    (uml::GeneralizationSet, uml::DISJOINT, "isDisjoint"),
    (uml::GeneralizationSet, uml::COVERING, "isCovering"),
];

impl Reader<'_> {
    pub(super) fn set_properties(&mut self, node: NodeId, kind: KindId, element: &Element) {
        let one_of = |feature, values: &[&str]| {
            let is_known = element.peek(feature).is_some_and(|text| values.contains(&text.trim()));
            is_known.then(|| element.text_of(feature).map(str::trim)).flatten()
        };
        let graph = &mut self.graph;
        for (owner, field, feature) in FLAGS {
            if graph.graph().is(node, owner) {
                graph.set(node, field, element.flag(feature));
            }
        }
        if graph.graph().is(node, uml::TypedElement) {
            let (lower, upper) = multiplicity::read(element, self.problems);
            graph.set(node, uml::LOWER, lower);
            graph.set(node, uml::UPPER, upper);
        }
        let (field, code) = match kind {
            uml::Attribute | uml::End => {
                graph.set(node, uml::AGGREGATION, one_of("aggregation", &["shared", "composite"]));
                graph.set(node, uml::VISIBILITY, one_of("visibility", &HIDDEN));
                (uml::DEFAULT, element.child("defaultValue").and_then(value_of))
            }
            uml::Constraint | uml::Instance => {
                (uml::BODY, element.child("specification").and_then(value_of))
            }
            uml::Behavior => (uml::BODY, code_of(element)),
            _ => return self.set_details(node, kind, element, one_of("direction", &DIRECTIONS)),
        };
        if let Some((body, language)) = code {
            graph.set(node, field, &*body);
            graph.set(node, uml::LANGUAGE, language.filter(|language| !language.is_empty()));
        }
    }

    fn set_details(
        &mut self,
        node: NodeId,
        kind: KindId,
        element: &Element,
        direction: Option<&str>,
    ) {
        let graph = &mut self.graph;
        match (kind, element.metaclass()) {
            (uml::Class, "Interface") => graph.set(node, uml::INTERFACE, true),
            (uml::Class, "Signal") => graph.set(node, uml::SIGNAL, true),
            (uml::Comment, _) => {
                graph.set(node, uml::BODY, lines(element.texts_of("body")).as_deref())
            }
            (uml::Parameter, _) => graph.set(node, uml::DIRECTION, direction),
            (uml::Import, _) => graph.set(node, uml::ALIAS, element.text_of("alias")),
            (uml::Other | uml::Realization | uml::Dependency, metaclass) => {
                graph.set(node, uml::METACLASS, metaclass)
            }
            (uml::Model | uml::Package | uml::Profile, _) => {
                graph.set(node, uml::URI, element.text_of("URI"))
            }
            (uml::Stereotype, _) => graph.set(node, uml::BASE, base_of(element)),
            (uml::TagDefinition, _) => {
                element.progress.set(Progress::Opened);
                graph.set(node, uml::HOLDS, held_by(element));
            }
            _ => {}
        }
    }
}

const HIDDEN: [&str; 3] = ["protected", "package", "private"];
const DIRECTIONS: [&str; 3] = ["inout", "out", "return"];

/// Several values as one text, or none if there are none.
pub(super) fn lines<'t>(values: impl Iterator<Item = &'t str>) -> Option<String> {
    values.map(str::to_owned).reduce(|all, next| all + "\n" + &next)
}

/// A value specification as text, and its language.
fn value_of(value: &Element) -> Option<(String, Option<&str>)> {
    // A literal without a value has the default one.
    let implied = match value.metaclass() {
        _ if value.is_nil() || value.child("value").is_some() => None,
        "LiteralBoolean" => Some("false"),
        "LiteralInteger" | "LiteralReal" | "LiteralUnlimitedNatural" => Some("0"),
        _ => None,
    };
    let plain = || value.text_of("value").or(value.text_of("symbol")).or(implied);
    let found = code_of(value).or_else(|| Some((plain()?.to_owned(), None)))?;
    value.progress.set(Progress::Opened);
    Some(found)
}

/// In several languages, each body is a translation of the first. In one, they are its lines.
fn code_of(element: &Element) -> Option<(String, Option<&str>)> {
    let is_translated = element.children_named("language").nth(1).is_some();
    let bodies = element.texts_of("body").take(if is_translated { 1 } else { usize::MAX });
    Some((lines(bodies)?, element.text_of("language")))
}

/// The metaclass that a stereotype extends. Further ones stay unread.
fn base_of(stereotype: &Element) -> Option<&str> {
    stereotype.text_of("baseClass").or_else(|| {
        stereotype.children_named("ownedAttribute").find_map(|attribute| {
            let base = attribute.peek("name")?.strip_prefix("base_")?;
            attribute.progress.set(Progress::Whole);
            Some(base)
        })
    })
}

/// The type of a tag's values, if it is one that the graph has.
fn held_by(definition: &Element) -> Option<&'static str> {
    let written = definition.references("type").next().map(|reference| reference.text());
    let written = written.or(definition.text_of("tagType"))?;
    let held = ["Boolean", "Integer", "String", "Element"]
        .into_iter()
        .find(|name| written.ends_with(name))?;
    // The type says how many values a tag has.
    definition.mark("type");
    _ = (definition.flag("isOrdered"), definition.flag("isUnique"));
    let bounds = definition.children.iter().filter(|child| child.name.ends_with("erValue"));
    bounds.for_each(|bound| bound.progress.set(Progress::Whole));
    Some(held)
}
