//! The work that several outputs have in common. The first to need a thing makes it.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, OnceLock},
};

use super::arguments::{MappingChoice, Search};
use crate::{
    Conversion, Language, Mapping, Model, Result, api::reading::Purpose, system::threads::lock,
};

#[derive(Default)]
pub(super) struct Shared {
    models: Memo<Reading, Model>,
    mappings: Memo<(MappingChoice, Language), Mapping>,
    conversions: Memo<Application, Conversion>,
}

#[derive(PartialEq)]
struct Reading {
    inputs: Vec<PathBuf>,
    search: Search,
    library: Option<String>,
    has_every_schema: bool,
}

/// Options are compared once they have their values, so it does not matter how they came by them.
#[derive(PartialEq)]
struct Application {
    /// The address of its graph, which `models` keeps alive.
    model: usize,
    folders: Vec<(PathBuf, bool)>,
    values: Vec<String>,
}

impl Shared {
    pub fn model(
        &self,
        (inputs, search, purpose): (&[PathBuf], &Search, Purpose),
        read: impl FnOnce() -> Result<Model>,
    ) -> Result<Model> {
        let library = if let Purpose::Library(name) = purpose { Some(name.into()) } else { None };
        let (inputs, search) = (inputs.to_vec(), search.clone());
        let has_every_schema = purpose == Purpose::Format;
        self.models.get(Reading { inputs, search, library, has_every_schema }, read)
    }

    pub fn mapping(&self, choice: &MappingChoice, language: Language) -> Result<Mapping> {
        self.mappings.get((choice.clone(), language), || choice.load(language))
    }

    pub fn conversion(&self, mapping: &Mapping, model: &Model) -> Result<Conversion> {
        let folders = mapping.engine.description.folders.iter();
        let application = Application {
            model: Arc::as_ptr(&model.graph).addr(),
            folders: folders.map(|it| (it.path().to_owned(), it.on_disk().is_some())).collect(),
            values: mapping.values.clone(),
        };
        self.conversions.get(application, || mapping.apply(model))
    }

    /// How much work there has been, in words.
    pub fn census(&self) -> String {
        let (readings, applied) = (lock(&self.models.0).len(), lock(&self.conversions.0).len());
        format!("readings: {readings}, mappings applied: {applied}")
    }
}

type Cell<V> = Arc<OnceLock<Result<V>>>;

struct Memo<K, V>(Mutex<Vec<(K, Cell<V>)>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V: Clone> Memo<K, V> {
    /// Waits if another thread is making it.
    fn get(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<V> {
        let mut cells = lock(&self.0);
        let index = cells.iter().position(|(known, _)| *known == key).unwrap_or_else(|| {
            cells.push((key, Cell::default()));
            cells.len() - 1
        });
        let cell = cells[index].1.clone();
        drop(cells);
        cell.get_or_init(make).clone()
    }
}
