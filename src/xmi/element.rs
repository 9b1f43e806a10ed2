//! XMI lets a feature be an XML attribute or a child element, under any prefix. This hides both.

use crate::source::{Span, xml::Element};

pub(super) enum Reference<'a> {
    Id(&'a str),
    Href(&'a str),
}

pub(super) fn local_name(name: &str) -> &str {
    name.bytes().rposition(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

impl Element {
    /// One of XMI's own attributes. They alone have a prefix; UML's have none.
    pub(super) fn xmi(&self, name: &str) -> Option<&str> {
        let is_it = |key: &str| {
            key.strip_suffix(name).is_some_and(|prefix| prefix.ends_with(':') && prefix != "xmlns:")
        };
        self.attributes.iter().find(|(key, _)| is_it(key)).map(|(_, value)| &**value)
    }

    /// Its type, which a tool may leave out where the tag implies it.
    pub(super) fn metaclass(&self) -> &str {
        self.xmi("type").map(local_name).unwrap_or_else(|| match &*self.name {
            "ownedAttribute" | "ownedEnd" => "Property",
            "ownedPort" => "Port",
            "ownedLiteral" => "EnumerationLiteral",
            "ownedOperation" => "Operation",
            "ownedParameter" => "Parameter",
            "ownedComment" => "Comment",
            "ownedRule" => "Constraint",
            "ownedStereotype" => "Stereotype",
            "nestedPackage" => "Package",
            "generalization" => "Generalization",
            "packageImport" => "PackageImport",
            "elementImport" => "ElementImport",
            "profileApplication" => "ProfileApplication",
            other => local_name(other),
        })
    }

    /// Whether it defines something, and is not a reference or a plain value.
    pub(super) fn is_definition(&self) -> bool {
        let is_reference = self.xmi("idref").is_some() || self.attribute("href").is_some();
        let is_implied = self.name.starts_with("owned")
            || self.name == "generalization"
            || self.name.ends_with("Import");
        !is_reference && (is_implied || self.xmi("id").is_some() || self.xmi("type").is_some())
    }

    pub(super) fn is_extension(&self) -> bool {
        [":Extension", ":Documentation", ":extension"].iter().any(|end| self.name.ends_with(end))
    }

    /// The names of its attributes, and then of its children.
    pub(super) fn features(&self) -> impl Iterator<Item = &str> {
        let keys = self.attributes.iter().map(|(key, _)| &**key);
        keys.chain(self.children.iter().map(|child| &*child.name))
    }

    pub(super) fn text_of(&self, feature: &str) -> Option<&str> {
        self.attribute(feature).or_else(|| {
            self.children.iter().find(|child| child.name == feature).map(|child| &*child.text)
        })
    }

    pub(super) fn flag(&self, feature: &str) -> Option<bool> {
        self.text_of(feature).map(|text| matches!(text.trim(), "true" | "1"))
    }

    /// The references in `feature`, each with its place.
    pub(super) fn references<'a>(
        &'a self,
        feature: &'a str,
    ) -> impl Iterator<Item = (Reference<'a>, Span)> {
        let listed = self.attribute(feature).into_iter().flat_map(str::split_whitespace);
        // Eclipse may put a type before an href, as in `uml:Class other.uml#id`.
        let is_href = self.attribute(feature).is_some_and(|list| list.contains('#'));
        let listed =
            listed.filter(move |word| !is_href || word.contains('#') || !word.contains(':'));
        let listed = listed.map(|word| {
            (
                if word.contains('#') { Reference::Href(word) } else { Reference::Id(word) },
                self.span,
            )
        });
        let nested = self.children_named(feature).filter_map(|child| {
            Some((
                child
                    .xmi("idref")
                    .map(Reference::Id)
                    .or(child.attribute("href").map(Reference::Href))?,
                child.span,
            ))
        });
        listed.chain(nested)
    }

    /// The text and the language of the value specification in `feature`.
    pub(super) fn specification<'a>(
        &'a self,
        feature: &'a str,
    ) -> (Option<&'a str>, Option<&'a str>) {
        self.child(feature).map_or((None, None), |value| {
            (value.text_of("body").or(value.text_of("value")), value.text_of("language"))
        })
    }

    /// The lower and the upper bound, as written.
    pub(super) fn bounds(&self) -> [&str; 2] {
        [("lowerValue", "lower"), ("upperValue", "upper")].map(|(feature, plain)| {
            let written = self.child(feature).map(|_| self.specification(feature).0.unwrap_or("0"));
            written.or(self.attribute(plain)).unwrap_or("1").trim()
        })
    }
}
