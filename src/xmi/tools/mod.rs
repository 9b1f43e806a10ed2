//! The habits of each UML tool, in a file for each. A tool's file edits the tree until it says what
//! the tool means in the standard's way, so the reader proper knows no tool.

mod argouml;
mod enterprise_architect;
mod magicdraw;
mod staruml;
mod visual_paradigm;

use rustc_hash::FxHashMap;

use crate::source::xml::Element;

/// What a file says of something that it does not hold.
pub(super) struct Named {
    pub name: String,
    pub metaclass: Option<String>,
    /// Whether it is one of the tool's own primitive types, and so is not missing.
    pub is_built_in: bool,
    /// Its generalizations, realizations and dependencies. Each is named for its metaclass, and
    /// leads from its `source` to a `target` that the file holds.
    pub relations: Vec<Element>,
}

/// By id or by href.
pub(super) type Names = FxHashMap<String, Named>;

impl Named {
    fn new(name: &str, metaclass: Option<&str>) -> Self {
        let metaclass = metaclass.map(str::to_owned);
        Self { name: name.into(), metaclass, is_built_in: false, relations: Vec::new() }
    }

    fn built_in(name: &str) -> Self {
        Self { is_built_in: true, ..Self::new(name, None) }
    }
}

/// `root` is in the syntax of XMI 2. If `is_uml_1`, its features are still those of UML 1.
pub(super) fn adapt(root: &mut Element, is_uml_1: bool) -> Names {
    let (mut names, signatures) = (Names::default(), signatures(root));
    let is_from = |tool: &str| signatures.contains(tool);
    if is_from("Enterprise Architect") {
        enterprise_architect::adapt(root, is_uml_1, &mut names);
    }
    if is_from("Visual Paradigm") {
        visual_paradigm::adapt(root);
    }
    if is_from("MagicDraw") {
        magicdraw::adapt(root, &mut names);
    }
    if is_uml_1 {
        argouml::adapt(root, &mut names);
    } else if is_from("StarUML") || root.descendants().any(staruml::is_its_extension) {
        staruml::adapt(root);
    }
    names
}

/// All the places where a tool leaves its name, as one text.
fn signatures(root: &Element) -> String {
    let near_top =
        root.children.iter().flat_map(|child| std::iter::once(child).chain(child.children.first()));
    let notices = near_top.filter(|element| element.is_extension());
    let texts = std::iter::once(root).chain(notices).flat_map(|element| {
        let values = element.attributes.iter().map(|attribute| &*attribute.value);
        values.chain(element.child("xmi:exporter").map(|exporter| &*exporter.text))
    });
    texts.collect::<Vec<_>>().join("\n")
}

/// Whether a member of an archive may be a model, by its name.
pub(crate) fn is_model_in_archive(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let endings = [".xmi", ".xml", ".uml"].iter().chain(&magicdraw::MODELS_IN_ARCHIVE);
    !name.starts_with("__macosx/") && endings.into_iter().any(|ending| name.ends_with(ending))
}
