//! A dialect: templates that write a conversion, as text or to a file.

use std::{fmt, io::Write, path::Path};

use crate::{
    api::conversion::Conversion,
    data::{Folder, Shelf},
    diagnostic::{Code, Diagnostic, Error, Result, one_of},
    express::Detail,
    graph::Language,
    render::{self, Manifest, Split, Subject, Syntax, Templates, Var},
    system::output::write_file,
};

/// Templates that write a [`Conversion`] in one format, such as one version of XMI.
pub struct Dialect {
    pub(crate) templates: Templates,
}

impl Dialect {
    /// Loads a built-in dialect by its name, such as `xmi-1.2`, or by that of a tool that opens
    /// it, such as `papyrus`; or loads the one in a folder.
    pub fn load(name_or_folder: impl AsRef<Path>) -> Result<Self> {
        let name = name_or_folder.as_ref();
        Self::in_folder(Self::folder(name).ok_or_else(|| Shelf::Dialects.not_found(name))?)
    }

    /// For a name that the user did not give, which no folder in the current one may hide.
    pub(crate) fn load_default(name: &str) -> Result<Self> {
        Shelf::Dialects.built_in(name).map_or_else(|| Self::load(name), Self::in_folder)
    }

    pub(crate) fn folder(name: &Path) -> Option<Folder> {
        let is_for_tool = |manifest: &Manifest| {
            manifest.tools.iter().any(|tool| name.as_os_str().eq_ignore_ascii_case(tool))
        };
        Shelf::Dialects.find(name).or_else(|| Manifest::find_built_in(is_for_tool))
    }

    pub(crate) fn in_folder(folder: Folder) -> Result<Self> {
        Ok(Self { templates: Templates::load(folder)? })
    }

    /// Changes one of the `vars` that the dialect's manifest declares.
    pub fn with_var(mut self, name: &str, value: &str) -> Result<Self> {
        let usage = |message: String, help| {
            Error::from(Diagnostic::error(Code::Usage, message).with_help(help))
        };
        let changed = match self.templates.manifest.vars.get(name) {
            Some(Var::Flag(_)) => value.parse().map(Var::Flag).map_err(|_| "`true` or `false`"),
            Some(Var::Integer(_)) => value.parse().map(Var::Integer).map_err(|_| "an integer"),
            Some(Var::Text(_)) => Ok(Var::Text(value.to_owned())),
            Some(Var::List(_)) => Ok(Var::List(
                value.split_terminator(',').map(|item| Var::Text(item.into())).collect(),
            )),
            None => {
                let help = one_of(name, self.templates.manifest.vars.keys().map(String::as_str));
                return Err(usage(
                    format!("the dialect `{}` has no variable `{name}`", self.name()),
                    help,
                ));
            }
        };
        let changed = changed
            .map_err(|expected| usage(format!("the variable `{name}` takes {expected}"), None))?;
        self.templates.manifest.vars.insert(name.to_owned(), changed);
        Ok(self)
    }

    /// The name of its folder.
    pub fn name(&self) -> String {
        self.templates.name()
    }

    /// The language of the models that it writes.
    pub fn language(&self) -> Language {
        self.templates.language
    }

    /// A warning for each element with a character that this dialect cannot hold, and replaces;
    /// and for each name in code that cannot follow a rename.
    pub fn warnings(&self, conversion: &Conversion) -> Vec<Diagnostic> {
        match self.templates.manifest.syntax.is_some_and(Syntax::is_markup) {
            true => render::replaced::warnings(&conversion.subject()),
            false => conversion.renamed().map_or(Vec::new(), |(_, doubts)| doubts.clone()),
        }
    }

    /// The whole document as text.
    pub fn render(&self, conversion: &Conversion) -> Result<String> {
        Ok(self.templates.spell(&self.subject(conversion))?.0)
    }

    pub(crate) fn split(&self, conversion: &Conversion) -> Result<Split<'_>> {
        self.templates.split(&self.subject(conversion))
    }

    /// Writes the document to `writer`, which needs no buffer.
    pub fn write(&self, conversion: &Conversion, mut writer: impl Write) -> Result<()> {
        self.write_by(conversion, Path::new("the output"), |fill| fill(&mut writer))
    }

    /// Writes the document to a file. An earlier file is replaced only once all has gone well.
    pub fn save(&self, conversion: &Conversion, path: impl AsRef<Path>) -> Result<()> {
        self.write_by(conversion, path.as_ref(), |fill| write_file(path.as_ref(), fill))
    }

    /// `open` gives its argument the place to write to. The output of a dialect on disk is held
    /// back until it is known to be sound.
    fn write_by(
        &self,
        conversion: &Conversion,
        shown: &Path,
        open: impl FnOnce(&dyn Fn(&mut dyn Write) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        if !self.templates.is_users() {
            let subject = self.subject(conversion);
            return open(&|writer| self.templates.stream(&subject, writer, shown).map(drop));
        }
        let text = self.render(conversion)?;
        open(&|writer| {
            let written = writer.write_all(text.as_bytes()).and_then(|()| writer.flush());
            written.map_err(|cause| Error::io("write", shown, &cause))
        })
    }

    /// A picture gets the sketch of a focus, and only templates that read code get that.
    fn subject(&self, conversion: &Conversion) -> Subject {
        let sketch = conversion.focus.as_ref().and_then(|focus| focus.sketch.as_ref());
        let conversion = sketch.filter(|_| self.templates.is_picture()).unwrap_or(conversion);
        let plain = conversion.subject();
        match render::code::detail(&self.templates.folders, &plain) {
            Detail::Plain => plain,
            detail => conversion.with(detail).subject(),
        }
    }
}

impl fmt::Debug for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dialect({:?})", self.name())
    }
}

#[cfg(test)]
mod tests {
    use crate::{Conversion, Dialect, Input, Mapping, express::Detail};

    #[test]
    fn of_the_released_mappings_and_dialects_only_the_page_pays_for_code() {
        let schema = "SCHEMA s; ENTITY e; WHERE EXISTS(SELF); END_ENTITY; END_SCHEMA;";
        let model = Input::new().text("s.exp", schema).read().unwrap();
        let reads_code = |dialect, conversion: &Conversion| {
            Dialect::load(dialect).unwrap().subject(conversion).source.len() > model.graph.len()
        };
        assert!(!reads_code("express", &Conversion::from(&model)));
        for mapping in ["part25", "part25-proposal", "express-g", "uml2", "sysml"] {
            let conversion = Mapping::load(mapping).unwrap().apply(&model).unwrap();
            assert_eq!(conversion.source.len(), model.graph.len(), "{mapping}");
            for dialect in ["xmi-1.2", "xmi-2.5", "eclipse", "ea", "cxmi", "json", "dot"] {
                assert!(!reads_code(dialect, &conversion), "{dialect}");
            }
            assert!(reads_code("html", &conversion), "the page links the names in code");
        }
        let ocl = Mapping::load("uml2").unwrap().with_option("constraints", "ocl").unwrap();
        assert!(ocl.detail() == Detail::Code, "OCL does not pay for outlines");
    }
}
