//! Takes loaded schemas as far as a job needs.

use std::sync::Arc;

use super::model::Model;
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result, quoted_list},
    express::{Graphs, Loaded, Stopped},
    graph::Graph,
    source::{Problem, Problems, Sources, Span},
};

/// How much of the work is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose<'a> {
    /// A graph of the context and what it interfaces.
    Convert,
    /// A graph of every sound schema in the input, under a context of this name.
    Library(&'a str),
    /// A graph of every schema in the input.
    Format,
    /// Only the faults of every schema in the input, and of its code, with no cap.
    Check,
    /// Only the faults that converting any schema in the input would show.
    Skim,
}

/// The outcome of reading.
#[derive(Default)]
pub(crate) struct Reading {
    pub graph: Option<Arc<Graph>>,
    pub schemas: Option<Arc<Graphs>>,
    /// For a library, the errors too.
    pub warnings: Vec<Diagnostic>,
    /// Each schema that a library is without, and why.
    pub stopped: Vec<(String, String)>,
    /// What was found, in words.
    pub census: String,
}

impl Reading {
    pub fn into_model(self) -> Result<Model> {
        let Self { graph, schemas, warnings, .. } = self;
        let graph =
            graph.ok_or_else(|| Error::new(Code::WrongInput, "the input holds no schema"))?;
        Ok(Model { graph, schemas, warnings })
    }
}

pub(super) fn of_schemas(
    loaded: Option<Loaded>,
    sources: Arc<Sources>,
    mut problems: Problems,
    purpose: Purpose,
) -> Result<Reading> {
    let [schemas, entities, others] = loaded.as_ref().map_or([0; 3], Loaded::census);
    let census = format!("schemas: {schemas}, entities: {entities}, other declarations: {others}");
    let (model, mut stopped) = match (loaded, purpose) {
        (None, _) => (None, Vec::new()),
        (Some(loaded), Purpose::Check) => {
            let stopped = loaded.check(&sources, &mut problems);
            warn_of_unchecked(&stopped, &sources, &mut problems);
            (None, Vec::new())
        }
        (Some(loaded), Purpose::Library(_)) => {
            let errors = problems.places_of_errors();
            let (model, stopped) = loaded.into_sound_model(&sources, &errors, &mut problems);
            model.skim(&mut problems, |_| true);
            let reasons = stopped.iter().map(|it| reason(it, &sources, &problems)).collect();
            // The first is the context, which is nothing by itself.
            (Some(model).filter(|model| model.schemas.len() > 1), reasons)
        }
        (Some(loaded), _) => {
            let model = loaded.into_model(&sources, &mut problems);
            (model.filter(|_| purpose != Purpose::Skim), Vec::new())
        }
    };
    stopped.sort_by_cached_key(|(name, _): &(String, _)| name.to_ascii_lowercase());
    let warnings = match problems.finish(&sources) {
        Err(error) if model.is_some() => error.diagnostics().to_vec(),
        outcome => outcome?,
    };
    let schemas = model.map(|mut model| {
        model.left_out = stopped.clone();
        Arc::new(Graphs::new(model))
    });
    let graph = schemas.as_ref().map(|it| it.plain.graph.clone());
    Ok(Reading { graph, schemas, warnings, stopped, census })
}

fn reason(
    Stopped { schema, needs }: &Stopped,
    sources: &Sources,
    problems: &Problems,
) -> (String, String) {
    let own = problems.errors().find(|error| schema.span.contains(error.span()));
    let why = match (own.map(|error| error.clone().located(sources)), needs) {
        (Some(error), _) => match error.location() {
            Some(place) => format!("{place}: {}", error.message()),
            None => error.message().to_owned(),
        },
        (None, Some(needed)) => format!("it needs `{needed}`"),
        (None, None) => "it is incomplete".to_owned(),
    };
    (sources.text(schema.name.span).to_owned(), why)
}

fn warn_of_unchecked(stopped: &[Stopped], sources: &Sources, problems: &mut Problems) {
    let needy = stopped.iter().filter(|it| it.needs.is_some());
    let names: Vec<_> = needy.map(|it| sources.text(it.schema.name.span)).collect();
    let message = match names.len() {
        0 => return,
        1 => format!(
            "`{}` needs a schema that is faulty or missing, so its code is not checked",
            names[0]
        ),
        count => format!(
            "{count} schemas need one that is faulty or missing, so their code is not checked: {}",
            quoted_list(&names)
        ),
    };
    problems.push(Problem::warning(Code::StoppedSchema, Span::default(), message));
}
