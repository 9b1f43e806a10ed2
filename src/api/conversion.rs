//! The result of a mapping: the new graph, and its trace back to the source.

use std::{
    fmt,
    sync::{Arc, OnceLock},
};

use minijinja::{Value, context, value::Serde};

use crate::{
    api::{
        focus::{Focus, Origin},
        mapping::Mapping,
        model::Model,
    },
    diagnostic::{Code, Diagnostic, Error, Result},
    engine::{Fate, Provenance, RuleLabel, Trace},
    express::{self, Detail, Expansion, Graphs, Modelled},
    graph::{Graph, Language, NodeId},
    render::{self, Subject},
    source::{Problem, Problems},
    transform::follow_renames,
    xmi,
};

/// A model that is ready to be written by a [`Dialect`](crate::Dialect). Cloning it is cheap.
///
/// `Conversion::from(&model)` is the model itself with no mapping, to print or draw it as it is.
#[derive(Clone)]
pub struct Conversion {
    pub(crate) source: Arc<Graph>,
    pub(crate) target: Arc<Graph>,
    pub(crate) run: Option<Arc<Run>>,
    pub(crate) focus: Option<Arc<Focus>>,
    schemas: Option<Arc<Graphs>>,
    on_demand: Arc<OnDemand>,
}

#[derive(Default)]
struct OnDemand {
    /// For the source and for the target.
    modelled: [OnceLock<Modelled>; 2],
    renamed: OnceLock<Option<(Arc<Graph>, Vec<Diagnostic>)>>,
}

pub(crate) struct Run {
    pub mapping: Mapping,
    pub trace: Trace,
    pub fates: Vec<(NodeId, Fate)>,
    warnings: Vec<Diagnostic>,
}

impl Mapping {
    /// Runs the rules on `model`.
    pub fn apply(&self, model: &Model) -> Result<Conversion> {
        self.run(model, false)
    }

    /// `is_timed` measures each rule, which costs a little.
    pub(crate) fn run(&self, model: &Model, is_timed: bool) -> Result<Conversion> {
        let detail = self.detail();
        let with_code = model.schemas.as_ref().filter(|_| detail > Detail::Plain);
        let (source, mut findings) =
            with_code.map_or((&model.graph, Vec::new()), |it| (it.with(detail), it.findings()));
        let run = |source: &Graph| self.engine.run(source, &self.values, is_timed);
        let (source, (mut target, mut trace)) = match &model.documents {
            Some(documents) if self.reads_xmi_features() => {
                documents.with_features(&source.sources, run)?
            }
            _ => (source.clone(), run(source)?),
        };
        findings.extend(self.expand_fragments(&source, &mut target, &mut trace)?);
        Ok(Conversion::new(self.clone(), (source, model.schemas.clone()), &findings, target, trace))
    }

    /// Puts nodes in the place of any EXPRESS text that the rules gave, and gives the warnings.
    fn expand_fragments(
        &self,
        source: &Graph,
        target: &mut Graph,
        trace: &mut Trace,
    ) -> Result<Vec<Diagnostic>> {
        let Some(Expansion { graph, messages }) = express::expand_fragments(target) else {
            return Ok(Vec::new());
        };
        let placed = |(node, message): (NodeId, Diagnostic)| {
            let Provenance { rule, source: from } = trace.provenances[node.index()];
            let from = from.and_then(|it| source.sources.label(source.span(it), "made from this"));
            let rule = self.engine.sources.label(self.engine.rule(rule).span, "by this rule");
            message.with_label(from).with_label(rule)
        };
        let messages = messages.into_iter().map(placed).collect();
        let Some((graph, origins)) = graph else { return Err(Error::all(messages)) };
        *target = graph;
        trace.follow(&origins);
        Ok(messages)
    }

    /// The value of the expression that it was loaded [for](Self::for_inspection), for each node
    /// that is called `name`.
    #[cfg(feature = "cli")]
    pub(crate) fn evaluate(&self, model: &Model, name: Option<&str>) -> Result<String> {
        let source = model.schemas.as_ref().map_or(&model.graph, |it| it.with(self.detail()));
        let evaluate = |source: &Graph| self.engine.evaluate(source, &self.values, name);
        match &model.documents {
            Some(documents) if self.reads_xmi_features() => {
                Ok(documents.with_features(&source.sources, evaluate)?.1)
            }
            _ => evaluate(source),
        }
    }

    fn reads_xmi_features(&self) -> bool {
        let (kinds, fields) = self.engine.vocabulary();
        self.source() == Language::Uml && xmi::is_feature_named(*kinds, fields)
    }

    /// How much of a schema's graph the rules name.
    pub(super) fn detail(&self) -> Detail {
        let (named, fields) = self.engine.vocabulary();
        let detail = Detail::needed(|kinds, edges| {
            self.source() == Language::Express
                && (!named.and(kinds).is_empty() || edges.iter().any(|it| fields.contains(&it.id)))
        });
        // Outlines would get other numbers if a dialect then asked for code.
        if detail.has_outlines() { Detail::Both } else { detail }
    }
}

impl Conversion {
    fn new(
        mapping: Mapping,
        (source, schemas): (Arc<Graph>, Option<Arc<Graphs>>),
        findings: &[Diagnostic],
        target: Graph,
        trace: Trace,
    ) -> Self {
        let mut problems = Problems::uncapped();
        let fates = trace.fates(&source);
        for &(node, _) in fates.iter().filter(|(_, fate)| *fate == Fate::Unaccounted) {
            let message = format!("no rule maps {} or sets it aside", source.describe(node));
            problems.push(Problem::warning(Code::Unaccounted, source.span(node), message));
        }
        for note in trace.notes.iter().filter(|note| note.warn) {
            let message = format!("{}: {}", source.describe(note.source), note.text);
            problems.push(Problem::warning(Code::Note, source.span(note.source), message));
        }
        let own = match &schemas {
            Some(schemas) => schemas.reviewed(problems),
            None => problems.finish(&source.sources).unwrap_or_default(),
        };
        let warnings = [findings, &own].concat();
        Self {
            source,
            target: Arc::new(target),
            run: Some(Arc::new(Run { mapping, trace, fates, warnings })),
            focus: None,
            schemas,
            on_demand: Arc::default(),
        }
    }

    /// The same, with at least that much in the graph of an EXPRESS source.
    pub(crate) fn with(&self, detail: Detail) -> Self {
        let detail = self.run.as_ref().map_or(detail, |run| detail.and(run.mapping.detail()));
        let whole = self.schemas.as_ref().map(|it| it.with(detail));
        let Some(whole) = whole.filter(|whole| whole.len() > self.source.len()) else {
            return self.clone();
        };
        let target = if self.run.is_none() { whole } else { &self.target };
        Self {
            source: whole.clone(),
            target: target.clone(),
            on_demand: Arc::default(),
            ..self.clone()
        }
    }

    /// The source or the target with its model, if it is EXPRESS.
    pub(super) fn modelled(&self, is_target: bool) -> Option<&Modelled> {
        let is_made = is_target && !Arc::ptr_eq(&self.source, &self.target);
        let graph = if is_made { &self.target } else { &self.source };
        let new = || Modelled::new(graph.clone(), self.schemas.clone().filter(|_| !is_made));
        (graph.metamodel.language == Language::Express)
            .then(|| self.on_demand.modelled[usize::from(is_made)].get_or_init(new))
    }

    /// If the mapping has renamed something: the target with code that follows, and the doubts.
    pub(super) fn renamed(&self) -> Option<&(Arc<Graph>, Vec<Diagnostic>)> {
        let follow = || follow_renames(self.run.as_ref().and(self.modelled(true))?);
        let shared = |(graph, doubts)| (Arc::new(graph), doubts);
        self.on_demand.renamed.get_or_init(|| follow().map(shared)).as_ref()
    }

    pub(super) fn subject(&self) -> Subject {
        let mapping = self.run.as_deref().map(|Run { mapping, .. }| {
            let rules =
                mapping.engine.rules().map(|RuleLabel { name, clause, title, doc, .. }| {
                    (&**name, context! { clause => &**clause, title => &**title, doc => &**doc })
                });
            let (options, rules) = (Value::from_pairs(mapping.options()), Value::from_pairs(rules));
            context! { name => mapping.name(), options, rules }
        });
        let focus = self.focus.as_ref().map(|focus| (focus.named.clone(), focus.depth));
        let target = self.renamed().map_or(&self.target, |(renamed, _)| renamed);
        let (source, target) = (self.source.clone(), target.clone());
        let (trace, file_name) = (Arc::new(self.clone()), "model".to_owned());
        Subject { source, target, mapping, focus, trace, file_name }
    }

    /// The language of the result.
    pub fn language(&self) -> Language {
        self.target.metamodel.language
    }

    /// What the rules warn of, and each source construct that they neither map nor set aside.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.run.as_ref().map_or(&[], |run| &run.warnings)
    }

    pub(super) fn with_part(&self, part: Graph, focus: Focus) -> Self {
        let (target, focus) = (Arc::new(part), Some(Arc::new(focus)));
        Self { target, focus, on_demand: Arc::default(), ..self.clone() }
    }

    pub(super) fn origin(&self, target: NodeId) -> Origin {
        match (&self.focus, &self.run) {
            (Some(focus), _) => focus.origins[target.index()],
            (None, Some(run)) => {
                let Provenance { rule, source } = run.trace.provenances[target.index()];
                (Some(rule), source)
            }
            (None, None) => (None, Some(target)),
        }
    }

    /// The rule that made `target`, and the source node that it stands for.
    pub(crate) fn provenance(&self, target: NodeId) -> (Option<&RuleLabel>, Option<NodeId>) {
        let (rule, source) = self.origin(target);
        (self.run.as_ref().zip(rule).map(|(run, rule)| run.mapping.engine.rule(rule)), source)
    }
}

impl render::Trace for Conversion {
    fn provenance(&self, target: NodeId) -> (Option<&RuleLabel>, Option<NodeId>) {
        // Diagrams come after the nodes that the mapping made.
        if target.index() < self.target.len() { self.provenance(target) } else { (None, None) }
    }

    fn report(&self) -> Value {
        Serde(self.report()).into()
    }

    fn local_name(&self, is_target: bool, scope: NodeId, node: NodeId) -> Option<&str> {
        self.modelled(is_target)?.name_in(scope, node)
    }
}

impl From<&Model> for Conversion {
    fn from(model: &Model) -> Self {
        Self {
            source: model.graph.clone(),
            target: model.graph.clone(),
            run: None,
            focus: None,
            schemas: model.schemas.clone(),
            on_demand: Arc::default(),
        }
    }
}

impl fmt::Debug for Conversion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Conversion({:?}, {} nodes)", self.language(), self.target.len())
    }
}
