//! Chooses the mapping and the dialect of a conversion.

use std::path::Path;

use super::Convert;
use crate::{
    Dialect, Language, Mapping,
    cli::shared::Shared,
    data::{Folder, Shelf},
    diagnostic::{Code, Diagnostic, Error, Result},
    render::{Manifest, Syntax},
};

/// What turns a model into text. There is no mapping where the dialect takes the model as it is.
pub(in crate::cli) struct Tools {
    pub mapping: Option<Mapping>,
    pub dialect: Dialect,
}

impl Tools {
    pub fn folders(&self) -> impl Iterator<Item = &Folder> {
        let of_rules = self.mapping.iter().chain(&self.dialect.diagrams);
        let of_rules = of_rules.flat_map(|mapping| &mapping.engine.description.folders);
        of_rules.chain(self.dialect.templates.folders.iter())
    }

    /// What the dialect has to say of being paired with this mapping.
    pub fn hint(&self) -> Option<&String> {
        self.dialect.templates.manifest.hints.get(self.mapping.as_ref()?.name())
    }
}

impl Convert {
    pub(super) fn tools(&self, language: Language, shared: &Shared) -> Result<Tools> {
        let has_extension = |manifest: &Manifest| {
            self.output_file().is_some_and(|path| manifest.has_extension_of(path))
        };
        let chosen = match &self.dialect {
            Some(name) => Some(self.dialect_named(name)?),
            None if self.output_file().is_none() => None,
            None => Manifest::find_built_in(has_extension).map(Dialect::in_folder).transpose()?,
        };
        let is_as_it_is = self.mapping.is_unspecified()
            && chosen.as_ref().is_some_and(|dialect| dialect.language() == language);
        let mapping =
            (!is_as_it_is).then(|| shared.mapping(&self.mapping, language)).transpose()?;
        // No built-in dialect writes a metamodel that a mapping brings, whatever the extension.
        let has_own_metamodel =
            mapping.as_ref().is_some_and(|mapping| mapping.target() == Language::Other);
        let dialect = match chosen.filter(|_| self.dialect.is_some() || !has_own_metamodel) {
            Some(dialect) => dialect,
            None => default_dialect(mapping.as_ref())?,
        };
        let dialect = self
            .vars
            .iter()
            .try_fold(dialect, |dialect, (name, value)| dialect.with_var(name, value))?;
        let mapping = mapping.map(|it| self.as_preferred(it, &dialect)).transpose()?;
        if self.split {
            dialect.templates.splitting()?;
        }
        let dialect =
            if self.diagrams { dialect.with_diagrams(&self.diagram_rules)? } else { dialect };
        Ok(Tools { mapping, dialect })
    }

    fn as_preferred(&self, mapping: Mapping, dialect: &Dialect) -> Result<Mapping> {
        dialect.templates.manifest.options.iter().try_fold(mapping, |mapping, (name, value)| {
            let is_given = self.mapping.adjustments.options.iter().any(|(given, _)| given == name);
            match !is_given && mapping.options().any(|(known, _)| known == name) {
                true => mapping.with_option(name, value),
                false => Ok(mapping),
            }
        })
    }

    /// Of a tool's dialects, the one for the output's extension comes first, or one for diagrams.
    fn dialect_named(&self, name: &Path) -> Result<Dialect> {
        let suits = |it: &Manifest| {
            let has_extension = self.output_file().is_some_and(|path| it.has_extension_of(path));
            it.is_for_tool(name) && (has_extension || (self.diagrams && it.diagrams.is_some()))
        };
        let is_users = Shelf::Dialects.find(name).is_some_and(|it| it.on_disk().is_some());
        let for_tool = (!is_users).then(|| Manifest::find_built_in(suits));
        for_tool.flatten().map_or_else(|| Dialect::load(name), Dialect::in_folder)
    }

    /// A tool knows its archives by their extension.
    pub(super) fn doubt_about_archive(&self, Tools { dialect, .. }: &Tools) -> Option<Diagnostic> {
        let manifest = &dialect.templates.manifest;
        let path = self
            .output_file()
            .filter(|path| path.extension().is_some() && !manifest.has_extension_of(path))?;
        let extension = manifest.archive.as_ref().and(manifest.extensions.first())?;
        let message =
            format!("the dialect `{}` makes {} a ZIP archive", dialect.name(), path.display());
        let help = format!("give it the extension .{extension}, by which its tool knows it");
        Some(Diagnostic::error(Code::UnknownExtension, message).with_help(help).into_warning())
    }

    /// An extension that asks for something else than what is written.
    pub(super) fn doubt_about_extension(
        &self,
        Tools { dialect, .. }: &Tools,
    ) -> Option<Diagnostic> {
        let path = self.output_file().filter(|_| self.dialect.is_none())?;
        let (extension, manifest) =
            (path.extension()?.to_string_lossy().to_lowercase(), &dialect.templates.manifest);
        let is_suited = manifest.has_extension_of(path)
            || (manifest.syntax == Some(Syntax::Xml) && matches!(&*extension, "xmi" | "xml"))
            || (manifest.extensions.is_empty()
                && dialect.templates.folders.iter().any(|folder| folder.on_disk().is_some()));
        let message = format!(
            "the extension .{extension} picks no dialect, so {} gets {}",
            path.display(),
            dialect.name()
        );
        let help = "name one with --dialect; `express-xmi list` shows them, with their extensions"
            .to_owned();
        (!is_suited).then(|| {
            Diagnostic::error(Code::UnknownExtension, message).with_help(help).into_warning()
        })
    }
}

/// A manifest may name a dialect in a folder beside it.
fn default_dialect(mapping: Option<&Mapping>) -> Result<Dialect> {
    let (mapping, name) =
        (mapping.zip(mapping.and_then(Mapping::default_dialect))).ok_or_else(|| {
            Error::new(Code::Usage, "the mapping names no dialect, so give --dialect")
        })?;
    let beside =
        mapping.engine.description.folders.iter().rev().find_map(|folder| folder.neighbour(name));
    beside.map_or_else(|| Dialect::load_default(name), Dialect::in_folder)
}
