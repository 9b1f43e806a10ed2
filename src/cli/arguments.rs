//! The arguments that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::{
    Input, Language, Mapping, Result,
    data::{Folder, Shelf},
    source::identity,
};

const FOR_EXPRESS: &str = "part25";
const FOR_XMI: &str = "part16";

#[derive(Args, Clone, Default, PartialEq)]
pub(super) struct Search {
    /// The context schema, or the package of a SysML model [default: the first input's root]
    #[arg(long, value_name = "NAME")]
    pub schema: Option<String>,
    /// Look here for interfaced schemas, by the names inside the files
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    pub includes: Vec<PathBuf>,
    /// The project's inputs, for a command that names none.
    #[arg(skip)]
    pub defaults: Vec<PathBuf>,
}

impl Search {
    /// The same, but with whichever of these is given.
    pub fn unless(&self, schema: &Option<String>, includes: &[PathBuf]) -> Self {
        let includes = if includes.is_empty() { &self.includes } else { includes };
        Self {
            schema: schema.clone().or(self.schema.clone()),
            includes: includes.to_vec(),
            defaults: self.defaults.clone(),
        }
    }

    /// With the project's folders after its own, and the project's schema unless it has one.
    pub fn over(&self, project: &Self) -> Self {
        project.unless(&self.schema, &[&self.includes[..], &project.includes].concat())
    }

    pub fn inputs_or_defaults<'a>(&'a self, inputs: &'a [PathBuf]) -> &'a [PathBuf] {
        if inputs.is_empty() { &self.defaults } else { inputs }
    }

    /// Those, and the folders to search.
    pub fn paths(&self, inputs: &[PathBuf]) -> Vec<PathBuf> {
        [self.inputs_or_defaults(inputs), &self.includes].concat()
    }

    pub fn input(&self, paths: &[PathBuf]) -> Result<Input> {
        let input = self.includes.iter().fold(Input::new(), Input::include);
        let input = self.schema.iter().fold(input, Input::schema);
        self.inputs_or_defaults(paths).iter().try_fold(input, |input, path| {
            if path == Path::new("-") { input.standard_input() } else { Ok(input.path(path)) }
        })
    }
}

#[derive(Args, Clone, Default, PartialEq)]
pub(super) struct Adjustments {
    /// Lay the rule files of a folder over the mapping
    #[arg(long = "rules", value_name = "DIR")]
    pub overlays: Vec<PathBuf>,
    /// Set an option of the mapping; `list NAME` shows them
    #[arg(long = "set", value_name = "OPTION=VALUE", value_parser = assignment)]
    pub options: Vec<(String, String)>,
}

impl Adjustments {
    pub fn load(&self, name: &Path) -> Result<Mapping> {
        self.load_from(Mapping::folder(name)?)
    }

    fn load_from(&self, folder: Folder) -> Result<Mapping> {
        let options: Vec<_> =
            self.options.iter().map(|(name, value)| (&**name, &**value)).collect();
        Mapping::in_folder(folder, &self.overlays, &options)
    }
}

#[derive(Args, Clone, Default, PartialEq)]
pub(super) struct MappingChoice {
    /// A built-in mapping or a folder [default: part25 for EXPRESS, part16 for XMI]
    #[arg(short, long, value_name = "NAME|DIR")]
    pub mapping: Option<PathBuf>,
    #[command(flatten)]
    pub adjustments: Adjustments,
}

impl MappingChoice {
    pub fn load(&self, language: Language) -> Result<Mapping> {
        let default = match language {
            Language::Express => FOR_EXPRESS,
            _ => FOR_XMI,
        };
        match (&self.mapping, Shelf::Mappings.built_in(default)) {
            // No folder that happens to have the default's name takes its place.
            (None, Some(folder)) => self.adjustments.load_from(folder),
            (name, _) => self.adjustments.load(name.as_deref().unwrap_or(Path::new(default))),
        }
    }

    /// Laid over the project's overlays and options, unless those are for another mapping.
    pub fn over(&self, project: &Self) -> Self {
        let is_same = |name: &PathBuf| match &project.mapping {
            Some(other) => identity(name) == identity(other),
            None => name == Path::new(FOR_EXPRESS) || name == Path::new(FOR_XMI),
        };
        if !self.mapping.as_ref().is_none_or(is_same) {
            return self.clone();
        }
        let (own, mut all) = (&self.adjustments, project.adjustments.clone());
        all.overlays.retain(|it| own.overlays.iter().all(|own| identity(own) != identity(it)));
        all.overlays.extend_from_slice(&own.overlays);
        all.options.retain(|(name, _)| own.options.iter().all(|(own, _)| own != name));
        all.options.extend_from_slice(&own.options);
        Self { mapping: self.mapping.clone().or(project.mapping.clone()), adjustments: all }
    }

    pub fn is_unspecified(&self) -> bool {
        self.mapping.is_none()
            && self.adjustments.overlays.is_empty()
            && self.adjustments.options.is_empty()
    }
}

pub(super) fn assignment(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .ok_or("write it as NAME=VALUE")
}
