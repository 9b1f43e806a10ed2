//! Edits the tree of a file, for the steps that bring it into the shape of UML 2.

use compact_str::CompactString;

use crate::source::{
    Span,
    xml::{Attribute, Element},
};

impl Element {
    /// A value of `feature` that the file states in another way, at `span`.
    pub(super) fn new(feature: &str, span: Span, attributes: &[(&str, &str)]) -> Self {
        let attributes = attributes.iter().map(|(name, value)| Attribute::new(name, value));
        Self { name: feature.into(), attributes: attributes.collect(), span, ..Self::default() }
    }

    pub(super) fn set(&mut self, name: &str, value: &str) {
        match self.attributes.iter_mut().find(|one| one.name == name) {
            Some(attribute) => attribute.value = value.into(),
            None => self.attributes.push(Attribute::new(name, value)),
        }
    }

    pub(super) fn set_metaclass(&mut self, metaclass: &str) {
        self.set("xmi:type", &format!("uml:{metaclass}"));
    }

    /// The first plain value of `feature`, without marking it.
    pub(super) fn peek<'a>(&'a self, feature: &'a str) -> Option<&'a str> {
        self.attribute(feature).or_else(|| self.child(feature).map(|child| &*child.text))
    }

    /// Removes the first plain value of `feature`.
    pub(super) fn take(&mut self, feature: &str) -> Option<CompactString> {
        if let Some(at) = self.attributes.iter().position(|one| one.name == feature) {
            return Some(self.attributes.remove(at).value);
        }
        let is_it = |child: &Element| child.name == feature && child.attributes.is_empty();
        self.children.iter().position(is_it).map(|at| self.children.remove(at).text)
    }

    pub(super) fn take_children(&mut self, is_wanted: impl Fn(&Element) -> bool) -> Vec<Element> {
        self.children.extract_if(.., |child| is_wanted(child)).collect()
    }

    pub(super) fn rename(&mut self, old: &str, new: &str) {
        let keys = self.attributes.iter_mut().map(|attribute| &mut attribute.name);
        let names = keys.chain(self.children.iter_mut().map(|child| &mut child.name));
        names.filter(|name| **name == old).for_each(|name| *name = new.into());
    }

    /// Makes `feature` refer to `id` alone, or to nothing.
    pub(super) fn refer(&mut self, feature: &str, id: Option<&str>) {
        self.attributes.retain(|one| one.name != feature);
        self.children.retain(|child| child.name != feature);
        self.children.extend(id.map(|id| Element::new(feature, self.span, &[("xmi:idref", id)])));
    }

    pub(super) fn add_comment(&mut self, text: &str, span: Span) {
        let has_it = |comment: &Element| comment.peek("body") == Some(text);
        if !text.trim().is_empty() && !self.children_named("ownedComment").any(has_it) {
            self.children.push(Element::new("ownedComment", span, &[("body", text)]));
        }
    }

    pub(super) fn add_stereotype(&mut self, name: &str) {
        if !name.is_empty() {
            self.children.push(Element::new("stereotype", self.span, &[("name", name)]));
        }
    }

    /// Edits itself and then all inside it, but for extensions.
    pub(super) fn edit_all(&mut self, edit: &mut impl FnMut(&mut Element)) {
        if !self.is_extension() {
            edit(self);
            self.children.iter_mut().for_each(|child| child.edit_all(edit));
        }
    }
}
