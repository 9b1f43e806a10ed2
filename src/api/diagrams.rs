//! Diagrams: rules choose them from the result of a mapping, and they join its graph.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::{conversion::Conversion, dialect::Dialect, mapping::Mapping};
use crate::{
    data::Shelf,
    diagnostic::{Code, Diagnostic, Error, Result},
    drawing,
    graph::{Graph, Language, NodeId, uml},
    render::{Manifest, Templates},
};

const RULES: &str = "diagrams";

impl Dialect {
    /// Makes it write class diagrams too. The built-in rules `diagrams` choose them, with these
    /// folders of rules laid over. It is an error if the dialect has no templates for diagrams.
    pub fn with_diagrams(
        mut self,
        overlays: impl IntoIterator<Item = impl Into<PathBuf>>,
    ) -> Result<Self> {
        let Some(options) = &self.templates.manifest.diagrams else {
            let draws = |folder| Manifest::load(folder).is_ok_and(|it| it.0.diagrams.is_some());
            let able = Shelf::Dialects.folders().filter(|folder| draws(folder.clone()));
            let names = Vec::from_iter(able.map(|folder| folder.name())).join(", ");
            let message = format!("the dialect `{}` has no diagrams", self.name());
            let help = format!("give --dialect the name of your tool, or one of {names}");
            return Err(Diagnostic::error(Code::Usage, message).with_help(help).into());
        };
        let options = Vec::from_iter(options.iter().map(|(name, value)| (&**name, &**value)));
        let overlays = Vec::from_iter(overlays.into_iter().map(Into::into));
        let folder = Shelf::Mappings.built_in(RULES);
        let folder = folder.ok_or_else(|| Shelf::Mappings.not_found(RULES.as_ref()))?;
        self.diagrams = Some(Mapping::in_folder(folder, &overlays, &options)?);
        Ok(self)
    }
}

impl Conversion {
    /// The target with diagrams.
    pub(super) fn drawn_by(&self, rules: &Mapping) -> Result<Graph> {
        if self.language() != Language::Uml {
            let found = self.target.metamodel.title();
            let message = format!("only UML has diagrams, and the result is {found}");
            return Err(Error::new(Code::Usage, message));
        }
        let (chosen, trace) = rules.engine.run(&self.with_facts()?, &rules.values, false)?;
        drawing::add(&self.target, &chosen, |node| trace.provenances[node.index()].source)
    }

    /// The target, with what the rules of diagrams could not tell from it.
    fn with_facts(&self) -> Result<Graph> {
        let model = &self.target;
        let origins = model.nodes_of(model.family(uml::Classifier)).map(|node| {
            let kind = self.origin(node).1.map_or("Text", |it| &self.source.kind(it).name);
            (node, uml::MADE_FROM.id, kind.to_owned())
        });
        let sketch = self.sketched_ids()?;
        let ids = FxHashSet::from_iter(sketch.lines());
        let is_named = |node: NodeId| self.focus.iter().any(|focus| focus.named.contains(&node));
        let sketched = model.nodes_of(model.family([uml::Classifier, uml::Association]));
        let sketched = sketched.filter(|&node| ids.contains(model.id(node))).map(|node| {
            (node, uml::SKETCHED.id, if is_named(node) { "focus" } else { "neighbour" }.to_owned())
        });
        Ok(model.reworded(origins.chain(sketched)))
    }

    /// The templates of `dot` are asked, so that the two cannot disagree.
    fn sketched_ids(&self) -> Result<String> {
        let sketch = self.focus.as_ref().and_then(|focus| focus.sketch.as_ref());
        let spell = |(sketch, folder): (&Self, _)| {
            Templates::spell_part(folder, "sketched.txt", &sketch.subject())
        };
        sketch.zip(Shelf::Dialects.built_in("diagram")).map_or(Ok(String::new()), spell)
    }
}
