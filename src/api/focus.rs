//! A part of a conversion.

use std::sync::Arc;

use super::{conversion::Conversion, mapping::Mapping};
use crate::{
    data::Shelf,
    diagnostic::{Code, Diagnostic, Error, Result, did_you_mean},
    engine::RuleId,
    express::{Detail, Modelled},
    graph::{Cut, FocusPaths, Graph, KindSet, Language, NodeId, Rewordings},
    transform::{Reading, complete},
};

/// The rule that made a node, and the source node that it stands for.
pub(super) type Origin = (Option<RuleId>, Option<NodeId>);

pub(crate) struct Focus {
    pub named: Vec<NodeId>,
    pub depth: usize,
    /// By node.
    pub(super) origins: Vec<Origin>,
    /// The same part for a picture, where a type at the edge is only a name.
    pub sketch: Option<Conversion>,
}

impl Conversion {
    /// Only the classifiers called `names`, those within `depth` steps of them, and their
    /// supertypes, as a model that is whole in itself. Each type in it keeps its whole definition.
    pub fn focus(
        &self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        depth: usize,
    ) -> Result<Self> {
        let whole = &self.target;
        if whole.metamodel.focus.is_none() && self.language() == Language::Other {
            let named =
                names.into_iter().map(|it| search(whole, KindSet::ALL, "node", it.as_ref()));
            let named = named.collect::<Result<Vec<_>>>()?.concat();
            let kept = whole.part_around(&named, depth);
            let (part, originals) = whole.copy(|node| kept[node.index()], &Rewordings::default());
            let origins = originals.into_iter().map(|node| self.origin(node)).collect();
            return Ok(self.focused((part, origins), &named, depth, None));
        }
        let paths = whole.metamodel.focus.ok_or_else(|| {
            Error::new(
                Code::Usage,
                format!("only UML can be focused, and the result is {}", whole.metamodel.title()),
            )
        })?;
        let named = names.into_iter().map(|name| {
            search(whole, whole.family_named(&paths.subject), &paths.subject, name.as_ref())
        });
        let named = named.collect::<Result<Vec<_>>>()?.concat();
        let part = |part, sketch| self.focused(part, &named, depth, sketch);
        let cut = Cut::new(whole, paths, &named, depth);
        let mut sketch = cut.clone();
        sketch.keep(sketch.chosen(), |_| Vec::new());
        let sketch = part(self.copy(&sketch, &Rewordings::default()), None);
        Ok(part(self.completed(cut, paths, &named)?, Some(sketch)))
    }

    fn focused(
        &self,
        (part, origins): (Graph, Vec<Origin>),
        named: &[NodeId],
        depth: usize,
        sketch: Option<Self>,
    ) -> Self {
        let is_named = |&node: &NodeId| named.iter().any(|&it| self.target.id(it) == part.id(node));
        let named = part.nodes().iter().copied().filter(is_named).collect();
        self.with_part(part, Focus { named, depth, origins, sketch })
    }

    fn completed<'a>(
        &'a self,
        mut cut: Cut<'a>,
        paths: &FocusPaths,
        named: &[NodeId],
    ) -> Result<(Graph, Vec<Origin>)> {
        let Some(schemas) = self.modelled(false) else {
            let read = paths.part.readings.iter().filter_map(|it| read_back(&self.target, it));
            let read = Vec::from_iter(read);
            let readings = read.iter().map(|(schemas, it)| Reading::new(&cut, schemas, it, false));
            let mut readings = Vec::from_iter(readings);
            let rewordings = complete(&mut cut, paths, named, &mut readings);
            return Ok(self.copy(&cut, &rewordings));
        };
        let pair = |&node| Some((node, Some(self.origin(node).1?)));
        let pairs = Vec::from_iter(self.target.nodes().iter().filter_map(pair));
        let translator =
            self.run.as_ref().map(|run| &run.mapping).filter(|it| it.detail() > Detail::Plain);
        let mut readings = [Reading::new(&cut, schemas, &pairs, translator.is_some())];
        let rewordings = complete(&mut cut, paths, named, &mut readings);
        let Some(mapping) = translator else { return Ok(self.copy(&cut, &rewordings)) };
        // Only the rules know what their translation names, so they make it anew for the part.
        let (source, originals) = readings[0].schemas_of(&cut);
        let (part, trace) = mapping.engine.run(&source, &mapping.values, false)?;
        let origins = trace.provenances.iter();
        let origins = origins.map(|it| (Some(it.rule), it.source.map(|it| originals[it.index()])));
        Ok((part, origins.collect()))
    }

    fn copy(&self, cut: &Cut, rewordings: &Rewordings) -> (Graph, Vec<Origin>) {
        let (part, originals) = self.target.copy(|node| cut.keeps(node), rewordings);
        (part, originals.into_iter().map(|node| self.origin(node)).collect())
    }
}

fn search(whole: &Graph, subjects: KindSet, subject: &str, name: &str) -> Result<Vec<NodeId>> {
    let found = whole.search(name, subjects);
    if !found.is_empty() {
        return Ok(found);
    }
    let known = || whole.nodes_of(subjects).filter_map(|node| whole.name(node));
    let containing = || {
        known()
            .filter(|known| known.to_lowercase().contains(&name.to_lowercase()))
            .min_by_key(|known| known.len())
    };
    let help = did_you_mean(name, known())
        .or_else(|| containing().map(|near| format!("did you mean `{near}`?")));
    let message = format!("the model has no {} `{name}`", subject.to_lowercase());
    Err(Diagnostic::error(Code::UndefinedName, message).with_help(help).into())
}

type Usages = Vec<(NodeId, Option<NodeId>)>;

/// Only rules know which classes of a model are types. Those that fail on it give it no meaning.
fn read_back(model: &Graph, mapping: &str) -> Option<(Modelled, Usages)> {
    let mapping = Mapping::in_folder(Shelf::Mappings.built_in(mapping)?, &[], &[]).ok()?;
    (mapping.target() == Language::Express).then_some(())?;
    let (schemas, trace) = mapping.engine.run(model, &mapping.values, false).ok()?;
    let usages = trace.usages.iter().map(|it| (it.source, it.target)).collect();
    Some((Modelled::new(Arc::new(schemas), None), usages))
}
