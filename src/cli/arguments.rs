//! The arguments that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::{
    Input, Language, Mapping, Result,
    data::{Folder, Shelf},
};

#[derive(Args)]
pub(super) struct Search {
    /// The context schema, or the package of a SysML model [default: the first input's root]
    #[arg(long, value_name = "NAME")]
    schema: Option<String>,
    /// Look here for interfaced schemas, by the names inside the files
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    includes: Vec<PathBuf>,
}

impl Search {
    /// The same, but with whichever of these is given.
    pub fn unless(&self, schema: &Option<String>, includes: &[PathBuf]) -> Self {
        let includes = if includes.is_empty() { &self.includes } else { includes };
        Self { schema: schema.clone().or(self.schema.clone()), includes: includes.to_vec() }
    }

    pub fn input(&self, paths: &[PathBuf]) -> Result<Input> {
        let input = self.includes.iter().fold(Input::new(), Input::include);
        let input = self.schema.iter().fold(input, Input::schema);
        paths.iter().try_fold(input, |input, path| {
            if path == Path::new("-") { input.standard_input() } else { Ok(input.path(path)) }
        })
    }
}

#[derive(Args, Clone, Default)]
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

#[derive(Args, Clone)]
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
            Language::Express => "part25",
            _ => "part16",
        };
        match (&self.mapping, Shelf::Mappings.built_in(default)) {
            // No folder that happens to have the default's name takes its place.
            (None, Some(folder)) => self.adjustments.load_from(folder),
            (name, _) => self.adjustments.load(name.as_deref().unwrap_or(Path::new(default))),
        }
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
