//! Takes loaded schemas as far as a job needs.

use std::{collections::BTreeMap, sync::Arc};

use super::model::Model;
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result, quoted_list},
    express::{Graphs, Loaded, Review, Stopped},
    graph::Graph,
    source::{Problem, Problems, Sources, Span},
    xmi::Documents,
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
    pub documents: Option<Arc<Documents>>,
    /// For a library, the errors too.
    pub warnings: Vec<Diagnostic>,
    /// What was found, in words.
    pub census: String,
}

impl Reading {
    pub fn into_model(self) -> Result<Model> {
        let Self { graph, schemas, documents, warnings, .. } = self;
        let graph =
            graph.ok_or_else(|| Error::new(Code::WrongInput, "the input holds no schema"))?;
        Ok(Model { graph, schemas, documents, warnings })
    }
}

pub(crate) fn of_schemas(
    loaded: Option<Loaded>,
    sources: Arc<Sources>,
    mut problems: Problems,
    purpose: Purpose,
) -> Result<Reading> {
    let [schemas, entities, others] = loaded.as_ref().map_or([0; 3], Loaded::census);
    let census = format!("schemas: {schemas}, entities: {entities}, other declarations: {others}");
    let review = loaded.as_ref().map(|it| Review::of(&it.schemas, &sources)).unwrap_or_default();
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
            let reasons = reasons(&stopped, &sources, &problems);
            // The first is the context, which is nothing by itself.
            (Some(model).filter(|model| model.schemas.len() > 1), reasons)
        }
        (Some(loaded), _) => {
            let model = loaded.into_model(&sources, &mut problems);
            (model.filter(|_| purpose != Purpose::Skim), Vec::new())
        }
    };
    match purpose {
        Purpose::Check => review.conclude(&mut problems, &sources),
        _ => review.apply(&mut problems, &sources),
    }
    stopped.sort_by_cached_key(|(name, _): &(String, _)| name.to_ascii_lowercase());
    let warnings = match problems.finish(&sources) {
        Err(error) if model.is_some() => error.diagnostics().to_vec(),
        outcome => outcome?,
    };
    let schemas = model.map(|mut model| {
        model.left_out = stopped;
        Arc::new(Graphs::new(model))
    });
    let graph = schemas.as_ref().map(|it| it.plain.graph.clone());
    Ok(Reading { graph, schemas, documents: None, warnings, census })
}

/// The name of each schema that is left out, or of a file with an error outside its schemas; and why.
fn reasons(stopped: &[Stopped], sources: &Sources, problems: &Problems) -> Vec<(String, String)> {
    let mut errors = BTreeMap::from_iter(problems.errors().map(|error| (error.span(), error)));
    let told = |error: &Problem| {
        let error = error.clone().located(sources);
        let place = error.location().map(|place| format!("{place}: ")).unwrap_or_default();
        place + error.message()
    };
    let mut all = Vec::new();
    for Stopped { schema, needs } in stopped {
        let [first, last] =
            [schema.span.start, schema.span.end + 1].map(|start| Span { start, end: start });
        let own = Vec::from_iter(errors.extract_if(first..last, |_, _| true));
        let needs = needs.as_ref().map(|needed| format!("it needs `{needed}`"));
        let why = own.first().map(|(_, error)| told(error)).or(needs);
        all.push((
            sources.text(schema.name.span).to_owned(),
            why.unwrap_or("it is incomplete".into()),
        ));
    }
    let file = |span| sources.file(span).map_or("the input", |file| &file.name).to_owned();
    all.extend(errors.into_iter().map(|(span, error)| (file(span), told(error))));
    all.dedup_by(|later, earlier| later.0 == earlier.0);
    all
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
