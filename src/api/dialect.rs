//! A dialect: templates that write a conversion, as text or to a file.

use std::{
    fmt,
    io::Write,
    path::{Path, PathBuf},
};

use crate::{
    api::{conversion::Conversion, mapping::Mapping},
    data::{Folder, Shelf},
    diagnostic::{Code, Diagnostic, Error, Result, one_of},
    express::Detail,
    graph::Language,
    render::{self, Manifest, Split, Subject, Syntax, Templates, Var},
    system::output::{write_file, write_files},
};

/// Templates that write a [`Conversion`] in one format, such as one version of XMI.
pub struct Dialect {
    pub(crate) templates: Templates,
    /// The rules that choose its diagrams, if it is to write any.
    pub(crate) diagrams: Option<Mapping>,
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
        // A tool's name alone means its plain dialect, if it has another for diagrams.
        let plain = || Manifest::find_built_in(|it| it.is_for_tool(name) && it.diagrams.is_none());
        let any = || Manifest::find_built_in(|it| it.is_for_tool(name));
        Shelf::Dialects.find(name).or_else(plain).or_else(any)
    }

    pub(crate) fn in_folder(folder: Folder) -> Result<Self> {
        Ok(Self { templates: Templates::load(folder)?, diagrams: None })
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
    /// for each name in code that cannot follow a rename; and if the document is too long for its tool.
    pub fn warnings(&self, conversion: &Conversion) -> Vec<Diagnostic> {
        let mut warnings = match self.templates.manifest.syntax.is_some_and(Syntax::is_markup) {
            true => render::replaced::warnings(&conversion.subject()),
            false => conversion.renamed().map_or(Vec::new(), |(_, doubts)| doubts.clone()),
        };
        warnings.extend(self.doubt_about_length(conversion));
        warnings
    }

    /// It renders the document to know. If that fails, so will the writing, which says why.
    fn doubt_about_length(&self, conversion: &Conversion) -> Option<Diagnostic> {
        let longest = self.templates.manifest.longest.as_ref()?;
        let (length, most) = (self.render(conversion).ok()?.chars().count(), longest.characters);
        let message = format!(
            "the output has {length} characters, and the tool for `{}` takes at most {most}",
            self.name()
        );
        let doubt = Diagnostic::error(Code::TooLong, message).with_help(longest.help.clone());
        (length > most).then(|| doubt.into_warning())
    }

    /// The whole document as text. Of a dialect that writes several files, it is the main one.
    pub fn render(&self, conversion: &Conversion) -> Result<String> {
        Ok(self.templates.spell(&self.subject(conversion)?)?.0)
    }

    pub(crate) fn split(&self, conversion: &Conversion) -> Result<Split<'_>> {
        self.templates.split(&self.subject(conversion)?)
    }

    /// Writes the document, or the archive that holds it, to `writer`, which needs no buffer.
    /// It is an error if the dialect has further files to write.
    pub fn write(&self, conversion: &Conversion, mut writer: impl Write) -> Result<()> {
        let (subject, shown) = (self.subject(conversion)?, Path::new("the output"));
        if self.is_streamed(&subject)? {
            return self.templates.stream(&subject, &mut writer, shown);
        }
        let [(_, bytes)] = &self.templates.files(&subject)?[..] else {
            let message =
                format!("the dialect `{}` writes several files, so name the first", self.name());
            return Err(Diagnostic::error(Code::Usage, message)
                .with_help("give --output".to_owned())
                .into());
        };
        let written = writer.write_all(bytes).and_then(|()| writer.flush());
        written.map_err(|cause| Error::io("write", shown, &cause))
    }

    /// Writes the document to a file, and any further files of the dialect beside it. Earlier
    /// files are replaced only once all has gone well.
    pub fn save(&self, conversion: &Conversion, path: impl AsRef<Path>) -> Result<()> {
        self.save_if(conversion, path.as_ref(), |_| Ok(())).map(drop)
    }

    /// Gives the paths of the further files, once `allows` has accepted them.
    pub(crate) fn save_if(
        &self,
        conversion: &Conversion,
        path: &Path,
        allows: impl FnOnce(&[PathBuf]) -> Result<()>,
    ) -> Result<Vec<PathBuf>> {
        let subject = self.subject_at(conversion, path)?;
        if self.is_streamed(&subject)? {
            write_file(path, |writer| self.templates.stream(&subject, writer, path))?;
            return Ok(Vec::new());
        }
        let (paths, contents): (Vec<_>, Vec<_>) = self.placed(&subject, path)?.into_iter().unzip();
        allows(&paths[1..])?;
        write_files(&Vec::from_iter(paths.iter().map(PathBuf::as_path).zip(contents)))?;
        Ok(paths[1..].to_vec())
    }

    /// What saving would write, with the file at `path` first.
    pub(crate) fn files_at(
        &self,
        conversion: &Conversion,
        path: &Path,
    ) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        self.placed(&self.subject_at(conversion, path)?, path)
    }

    fn subject_at(&self, conversion: &Conversion, path: &Path) -> Result<Subject> {
        let file_name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Subject { file_name, ..self.subject(conversion)? })
    }

    fn placed(&self, subject: &Subject, path: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let files = self.templates.files(subject)?.into_iter().enumerate();
        let place = |index, name| if index == 0 { path.into() } else { path.with_file_name(name) };
        Ok(files.map(|(index, (name, bytes))| (place(index, name), bytes)).collect())
    }

    /// The output of a dialect on disk is held back until it is known to be sound.
    fn is_streamed(&self, subject: &Subject) -> Result<bool> {
        Ok(!self.templates.is_users() && self.templates.is_one_document(subject)?)
    }

    /// A picture gets the sketch of a focus, and only templates that read code get that.
    fn subject(&self, conversion: &Conversion) -> Result<Subject> {
        let sketch = conversion.focus.as_ref().and_then(|focus| focus.sketch.as_ref());
        let conversion = sketch.filter(|_| self.templates.is_picture()).unwrap_or(conversion);
        let plain = conversion.subject();
        let mut subject = match render::code::detail(&self.templates.folders, &plain) {
            Detail::Plain => plain,
            detail => conversion.with(detail).subject(),
        };
        if let Some(rules) = &self.diagrams {
            subject.target = conversion.drawn_by(rules)?.into();
        }
        Ok(subject)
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
    fn of_the_released_mappings_and_dialects_none_pays_for_code() {
        let schema = "SCHEMA s; ENTITY e; WHERE EXISTS(SELF); END_ENTITY; END_SCHEMA;";
        let model = Input::new().text("s.exp", schema).read().unwrap();
        let reads_code = |dialect, conversion: &Conversion| {
            Dialect::load(dialect).unwrap().subject(conversion).unwrap().source.len()
                > model.graph.len()
        };
        assert!(!reads_code("express", &Conversion::from(&model)));
        for mapping in ["part25", "part25-proposal", "express-g", "uml2", "sysml"] {
            let conversion = Mapping::load(mapping).unwrap().apply(&model).unwrap();
            assert_eq!(conversion.source.len(), model.graph.len(), "{mapping}");
            for dialect in ["xmi-1.2", "xmi-2.5", "eclipse", "ea", "cxmi", "json", "dot"] {
                assert!(!reads_code(dialect, &conversion), "{dialect}");
            }
            let page = Dialect::load("html").unwrap();
            let detail =
                crate::render::code::detail(&page.templates.folders, &conversion.subject());
            assert!(detail == Detail::Outlines, "the page has its links from the outlines");
        }
        let ocl = Mapping::load("uml2").unwrap().with_option("constraints", "ocl").unwrap();
        assert!(ocl.detail() == Detail::Code, "OCL does not pay for outlines");
    }
}
