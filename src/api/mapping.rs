//! A mapping: rules that are loaded, and a value for each of their options.

use std::{
    fmt,
    path::{Path, PathBuf},
    sync::Arc,
};

use crate::{
    data::{Folder, Shelf},
    diagnostic::{Code, Diagnostic, Result, one_of},
    engine::{Engine, Setting},
    graph::Language,
};

/// Rules that turn a model of one language into a model of another. Cloning it is cheap.
#[derive(Clone)]
pub struct Mapping {
    pub(crate) engine: Arc<Engine>,
    /// In the order of the options' declarations.
    pub(crate) values: Vec<String>,
}

impl Mapping {
    /// Loads and checks a built-in mapping, such as `part25`, or the one in a folder.
    /// A folder with a manifest hides the built-in mapping of its name.
    pub fn load(name_or_folder: impl AsRef<Path>) -> Result<Self> {
        Self::load_with_overlays(name_or_folder, std::iter::empty::<PathBuf>())
    }

    /// Loads a mapping with folders of rules laid over it, each over the one before.
    pub fn load_with_overlays(
        name_or_folder: impl AsRef<Path>,
        overlays: impl IntoIterator<Item = impl Into<PathBuf>>,
    ) -> Result<Self> {
        let overlays: Vec<_> = overlays.into_iter().map(Into::into).collect();
        Self::in_folder(Self::folder(name_or_folder.as_ref())?, &overlays, &[])
    }

    pub(crate) fn folder(name: &Path) -> Result<Folder> {
        Shelf::Mappings.find(name).ok_or_else(|| Shelf::Mappings.not_found(name))
    }

    pub(crate) fn in_folder(
        folder: Folder,
        overlays: &[PathBuf],
        options: &[(&str, &str)],
    ) -> Result<Self> {
        Self::with_values(Engine::load(folder, overlays, options)?, options)
    }

    pub(crate) fn with_defaults(engine: Arc<Engine>) -> Self {
        let values =
            engine.description.options.iter().map(|(_, setting)| setting.default_value()).collect();
        Self { engine, values }
    }

    /// Sets one of the options that the mapping's manifest declares.
    pub fn with_option(self, name: &str, value: &str) -> Result<Self> {
        let mapping = self.with_value(name, value)?;
        let options: Vec<_> = mapping.options().collect();
        let Some(engine) = mapping.engine.reloaded_for(&options)? else { return Ok(mapping) };
        Self::with_values(engine, &options)
    }

    /// The same, with what `explain` needs, and with an expression to try out.
    #[cfg(feature = "cli")]
    pub(crate) fn for_inspection(&self, expression: Option<&str>) -> Result<Self> {
        let options: Vec<_> = self.options().collect();
        Self::with_values(self.engine.for_inspection(&options, expression)?, &options)
    }

    /// The same with each value of an option that adds rule files.
    #[cfg(feature = "cli")]
    pub(crate) fn with_each_subfolder(&self) -> impl Iterator<Item = Result<Self>> {
        self.engine.description.options.iter().flat_map(move |(name, setting)| {
            let adds = if let Setting::Choice { adds, .. } = setting { Some(adds) } else { None };
            adds.into_iter().flatten().map(move |(value, _)| self.clone().with_option(name, value))
        })
    }

    fn with_values(engine: Engine, options: &[(&str, &str)]) -> Result<Self> {
        let mapping = Self::with_defaults(Arc::new(engine));
        options.iter().try_fold(mapping, |mapping, (name, value)| mapping.with_value(name, value))
    }

    fn with_value(mut self, name: &str, value: &str) -> Result<Self> {
        let options = &self.engine.description.options;
        let Some(index) = options.iter().position(|(known, _)| known == name) else {
            let message = format!("the mapping `{}` has no option `{name}`", self.name());
            return Err(Diagnostic::error(Code::Usage, message)
                .with_help(one_of(name, options.iter().map(|(name, _)| &**name)))
                .into());
        };
        let allowed = options[index].1.values();
        if !allowed.is_empty() && !allowed.contains(&value) {
            let message = format!("the option `{name}` cannot be `{value}`");
            return Err(Diagnostic::error(Code::Usage, message)
                .with_help(one_of(value, allowed))
                .into());
        }
        self.values[index] = value.to_owned();
        Ok(self)
    }

    /// The name of its folder.
    pub fn name(&self) -> &str {
        &self.engine.description.name
    }

    /// The language that it reads.
    pub fn source(&self) -> Language {
        self.engine.description.source.language
    }

    /// The language that it makes.
    pub fn target(&self) -> Language {
        self.engine.description.target.language
    }

    /// The dialect that its manifest names for its results.
    pub fn default_dialect(&self) -> Option<&str> {
        self.engine.description.dialect.as_deref()
    }

    /// What is doubtful in its rules.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.engine.warnings
    }

    /// Each option and its present value.
    pub fn options(&self) -> impl Iterator<Item = (&str, &str)> {
        self.engine
            .description
            .options
            .iter()
            .zip(&self.values)
            .map(|((name, _), value)| (&**name, &**value))
    }
}

impl Setting {
    fn default_value(&self) -> String {
        match self {
            Setting::Choice { values, .. } => values[0].clone(),
            Setting::Flag { default, .. } => default.to_string(),
            Setting::Text { default, .. } => default.clone(),
        }
    }

    /// What it can be, the default first; nothing if it can be any text.
    pub(crate) fn values(&self) -> Vec<&str> {
        match self {
            Setting::Choice { values, .. } => values.iter().map(String::as_str).collect(),
            Setting::Flag { default: true, .. } => vec!["true", "false"],
            Setting::Flag { .. } => vec!["false", "true"],
            Setting::Text { .. } => Vec::new(),
        }
    }

    /// Those that any of its values adds.
    pub(crate) fn subfolders(&self) -> Vec<&str> {
        let Setting::Choice { adds, .. } = self else { return Vec::new() };
        adds.values().map(String::as_str).collect()
    }

    pub(crate) fn doc(&self) -> &str {
        let (Setting::Choice { doc, .. } | Setting::Flag { doc, .. } | Setting::Text { doc, .. }) =
            self;
        doc
    }
}

impl fmt::Debug for Mapping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mapping({:?}, {:?})", self.name(), self.options().collect::<Vec<_>>())
    }
}
