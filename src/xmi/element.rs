//! XMI lets a feature be an XML attribute or a child element. This hides which.
//! What gives a feature's value also marks it as read; `attribute` and `references` only look.

use crate::source::{
    Span,
    xml::{Element, Progress},
};

#[derive(Clone, Copy)]
pub(super) enum Target<'a> {
    Id(&'a str),
    Href(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct Reference<'a> {
    pub target: Target<'a>,
    /// What the file says that it leads to.
    pub metaclass: Option<&'a str>,
    pub span: Span,
}

impl<'a> Reference<'a> {
    fn new(text: &'a str, metaclass: Option<&'a str>, span: Span) -> Self {
        let target = match text.strip_prefix('#') {
            Some(id) => Target::Id(id),
            None if text.contains('#') => Target::Href(text),
            None => Target::Id(text),
        };
        Self { target, metaclass: metaclass.map(local_name), span }
    }

    pub fn text(&self) -> &'a str {
        let (Target::Id(text) | Target::Href(text)) = self.target;
        text
    }
}

pub(super) fn local_name(name: &str) -> &str {
    name.bytes().rposition(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

impl Element {
    pub(super) fn id(&self) -> Option<&str> {
        self.attribute("xmi:id")
    }

    /// Its type, which a tool may leave out where the tag implies it. Only UML's have no prefix.
    pub(super) fn metaclass(&self) -> &str {
        let name = self.attribute("xmi:type").unwrap_or(match &*self.name {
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
            "interfaceRealization" => "InterfaceRealization",
            "substitution" => "Substitution",
            "packageImport" => "PackageImport",
            "elementImport" => "ElementImport",
            "profileApplication" => "ProfileApplication",
            other => other,
        });
        name.strip_prefix("uml:").unwrap_or(name)
    }

    /// The reference that it is, if it is one.
    pub(super) fn as_reference(&self) -> Option<Reference<'_>> {
        let (metaclass, span) = (self.attribute("xmi:type"), self.span);
        match (self.attribute("xmi:idref"), self.attribute("href")) {
            (Some(id), _) => Some(Reference::new(id, metaclass, span)),
            (_, Some(href)) if !href.contains('#') => Some(Reference {
                target: Target::Href(href),
                ..Reference::new("", metaclass, span)
            }),
            (_, href) => href.map(|href| Reference::new(href, metaclass, span)),
        }
    }

    /// Whether it defines something, and is not a reference or a plain value.
    pub(super) fn is_definition(&self) -> bool {
        let is_implied = self.name.starts_with("owned")
            || self.name == "generalization"
            || self.name.ends_with("Import");
        (is_implied || self.id().is_some() || self.attribute("xmi:type").is_some())
            && self.as_reference().is_none()
            && !self.is_nil()
    }

    pub(super) fn is_extension(&self) -> bool {
        matches!(&*self.name, "xmi:Extension" | "xmi:extension" | "xmi:Documentation")
    }

    /// Whether it says that it has no value.
    pub(super) fn is_nil(&self) -> bool {
        self.attribute("xsi:nil").or(self.attribute("xmi:nil")) == Some("true")
    }

    /// The feature by which the application of a stereotype names its element, as `base_Class`.
    pub(super) fn base_feature(&self) -> Option<&str> {
        self.features().find(|feature| feature.starts_with("base_"))
    }

    /// The names of its attributes, and then of its children.
    pub(super) fn features(&self) -> impl Iterator<Item = &str> {
        let keys = self.attributes.iter().map(|attribute| &*attribute.name);
        keys.chain(self.children.iter().map(|child| &*child.name))
    }

    /// The plain values of `feature`. Each is marked as it is taken.
    pub(super) fn texts_of<'a>(&'a self, feature: &'a str) -> impl Iterator<Item = &'a str> {
        let listed = self.attributes.iter().find(|one| one.name == feature).into_iter();
        let nested = self.children_named(feature);
        let nested = nested.filter(|child| child.children.is_empty() && !child.is_nil());
        listed.inspect(|one| one.is_read.set(true)).map(|one| &*one.value).chain(
            nested
                .filter(|child| !child.is_definition() && child.as_reference().is_none())
                .inspect(|child| child.progress.set(Progress::Whole))
                .map(|child| &*child.text),
        )
    }

    pub(super) fn text_of<'a>(&'a self, feature: &'a str) -> Option<&'a str> {
        self.texts_of(feature).next()
    }

    pub(super) fn given_name(&self) -> Option<&str> {
        self.text_of("name").filter(|name| !name.trim().is_empty())
    }

    pub(super) fn flag(&self, feature: &str) -> Option<bool> {
        self.text_of(feature)
            .map(str::trim)
            .map(|text| text == "1" || text.eq_ignore_ascii_case("true"))
    }

    pub(super) fn references<'a>(
        &'a self,
        feature: &'a str,
    ) -> impl Iterator<Item = Reference<'a>> {
        let nested = self.children_named(feature).filter_map(Element::as_reference);
        self.listed_references(feature).chain(nested)
    }

    /// Those that an XML attribute holds.
    pub(super) fn listed_references(&self, feature: &str) -> impl Iterator<Item = Reference<'_>> {
        let list = self.attribute(feature).unwrap_or_default();
        // Eclipse may put a type before an href, as in `uml:Class other.uml#id`.
        let (has_href, mut metaclass) = (list.contains('#'), None);
        list.split_whitespace().filter_map(move |word| {
            if has_href && word.contains(':') && !word.contains('#') {
                metaclass = Some(word);
                return None;
            }
            Some(Reference::new(word, metaclass.take(), self.span))
        })
    }

    /// Marks the references in `feature` as read.
    pub(super) fn mark(&self, feature: &str) {
        self.attributes
            .iter()
            .filter(|one| one.name == feature)
            .for_each(|one| one.is_read.set(true));
        let nested = self.children_named(feature).filter(|child| child.as_reference().is_some());
        nested.for_each(|child| child.progress.set(Progress::Whole));
    }

    /// Itself and all inside it, in document order.
    pub(super) fn descendants(&self) -> impl Iterator<Item = &Element> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|next| pending.extend(next.children.iter().rev()))
        })
    }
}
