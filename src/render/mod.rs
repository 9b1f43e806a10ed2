//! Dialects: folders of minijinja templates that spell a graph. It knows no kind of node by name.

mod chunks;
mod code;
mod escape;
mod fault;
mod fields;
mod manifest;
mod replaced;
mod verify;
mod view;

use std::{
    fmt,
    io::{self, BufWriter, Write},
    path::Path,
    sync::Arc,
};

use minijinja::{AutoEscape, Environment, ErrorKind, Value, syntax::SyntaxConfig, value::Serde};

use self::{chunks::Chunks, escape::Escaper, manifest::Var};
use crate::{
    api::conversion::Conversion,
    data::{Folder, MANIFEST, Shelf, jinja},
    diagnostic::{Code, Diagnostic, Error, Result, one_of},
    graph::{Language, Metamodel, title_of},
    system::{output::write_file, threads::with_large_stack},
    transform,
};

pub(crate) use manifest::{Manifest, Syntax};

/// Templates that write a [`Conversion`] in one format, such as one version of XMI.
pub struct Dialect {
    pub(crate) manifest: Manifest,
    language: Language,
    /// The most basic first.
    pub(crate) folders: Arc<[Folder]>,
    environment: Environment<'static>,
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
        let (manifest, language, folders) = Manifest::load(folder)?;
        let folders: Arc<[Folder]> = folders.into();
        let environment = environment(&manifest, folders.clone());
        let dialect = Self { manifest, language, folders, environment };
        with_large_stack(|| {
            dialect.environment.get_template(dialect.entry()?).map(drop).map_err(|error| {
                dialect
                    .diagnose(&error, Metamodel::built_in(language).unwrap_or_else(Metamodel::uml))
            })
        })?;
        Ok(dialect)
    }

    /// Changes one of the `vars` that the dialect's manifest declares.
    pub fn with_var(mut self, name: &str, value: &str) -> Result<Self> {
        let usage = |message: String, help| {
            Error::from(Diagnostic::error(Code::Usage, message).with_help(help))
        };
        let changed = match self.manifest.vars.get(name) {
            Some(Var::Flag(_)) => value.parse().map(Var::Flag).map_err(|_| "`true` or `false`"),
            Some(Var::Integer(_)) => value.parse().map(Var::Integer).map_err(|_| "an integer"),
            Some(Var::Text(_)) => Ok(Var::Text(value.to_owned())),
            Some(Var::List(_)) => Ok(Var::List(
                value.split_terminator(',').map(|item| Var::Text(item.into())).collect(),
            )),
            None => {
                let help = one_of(name, self.manifest.vars.keys().map(String::as_str));
                return Err(usage(
                    format!("the dialect `{}` has no variable `{name}`", self.name()),
                    help,
                ));
            }
        };
        let changed = changed
            .map_err(|expected| usage(format!("the variable `{name}` takes {expected}"), None))?;
        self.manifest.vars.insert(name.to_owned(), changed);
        Ok(self)
    }

    /// The name of its folder.
    pub fn name(&self) -> String {
        self.folders.last().map(Folder::name).unwrap_or_default()
    }

    /// The language of the models that it writes.
    pub fn language(&self) -> Language {
        self.language
    }

    fn model(&self) -> &str {
        self.manifest.model.as_deref().unwrap_or_default()
    }

    pub(crate) fn writes(&self, metamodel: &Metamodel) -> bool {
        self.model() == metamodel.name
    }

    /// A warning for each element with a character that this dialect cannot hold, and replaces;
    /// and for each name in code that cannot follow a rename.
    pub fn warnings(&self, conversion: &Conversion) -> Vec<Diagnostic> {
        match self.manifest.syntax.is_some_and(Syntax::is_markup) {
            true => replaced::warnings(conversion),
            false if self.follows_renames(conversion) => (self.spell(conversion))
                .map_or(Vec::new(), |text| transform::follow_renames(text, &conversion.target).1),
            false => Vec::new(),
        }
    }

    /// Whether people look at the output, and no tool reads a model from it.
    fn is_picture(&self) -> bool {
        matches!(self.manifest.syntax, Some(Syntax::Dot | Syntax::Html))
            || self.folders.iter().any(|folder| folder.name() == "diagram")
    }

    fn follows_renames(&self, conversion: &Conversion) -> bool {
        self.manifest.syntax == Some(Syntax::Express) && transform::has_renames(&conversion.target)
    }

    /// The whole document as text.
    pub fn render(&self, conversion: &Conversion) -> Result<String> {
        let text = self.spell(conversion)?;
        Ok(match self.follows_renames(conversion) {
            true => transform::follow_renames(text, &conversion.target).0,
            false => text,
        })
    }

    fn spell(&self, conversion: &Conversion) -> Result<String> {
        let mut bytes = Vec::new();
        let target = self.stream(conversion, &mut bytes, Path::new("the text"))?;
        let text = String::from_utf8(bytes)
            .map_err(|_| Error::new(Code::BadOutput, "the output is not UTF-8"))?;
        match self.manifest.syntax {
            Some(Syntax::Xml) if self.is_users() => {
                verify::verify(text, &self.name(), &self.manifest.references, &target)
            }
            _ => Ok(text),
        }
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
        if !self.is_users() && !self.follows_renames(conversion) {
            return open(&|writer| self.stream(conversion, writer, shown).map(drop));
        }
        let text = self.render(conversion)?;
        open(&|writer| {
            let written = writer.write_all(text.as_bytes()).and_then(|()| writer.flush());
            written.map_err(|cause| Error::io("write", shown, &cause))
        })
    }

    fn is_users(&self) -> bool {
        self.folders.iter().any(|folder| folder.on_disk().is_some())
    }

    fn entry(&self) -> Result<&str> {
        self.manifest.entry.as_deref().ok_or_else(|| {
            Error::new(
                Code::Usage,
                format!("the dialect `{}` has no `entry`, so it can only be extended", self.name()),
            )
        })
    }

    fn diagnose(&self, error: &minijinja::Error, metamodel: &Metamodel) -> Error {
        fault::diagnose(error, &self.folders, metamodel).into()
    }

    fn stream(
        &self,
        conversion: &Conversion,
        writer: &mut dyn Write,
        shown: &Path,
    ) -> Result<view::Target> {
        const BUFFER_BYTES: usize = 1 << 17;
        let metamodel = conversion.target.metamodel;
        if !self.writes(metamodel) {
            let [expected, found] = [self.model(), &metamodel.name].map(title_of);
            return Err(Error::new(
                Code::Usage,
                format!(
                    "the dialect `{}` writes {expected}, but the model is {found}",
                    self.name()
                ),
            ));
        }
        let sketch = conversion.focus.as_ref().and_then(|focus| focus.sketch.as_ref());
        let conversion = sketch.filter(|_| self.is_picture()).unwrap_or(conversion);
        let with_code =
            code::is_named_in(&self.folders, conversion).then(|| conversion.with_code());
        let conversion = with_code.as_ref().unwrap_or(conversion);
        let mut environment = self.environment.clone();
        let target = view::expose(conversion, &mut environment);
        environment.add_global("vars", Value::from(Serde(&self.manifest.vars)));
        environment.set_fuel(Some(fuel_for(conversion)));
        with_large_stack(|| {
            if let Some(id) = &self.manifest.id {
                environment
                    .compile_expression(id)
                    .and_then(|expression| target.respell_ids(&expression))
                    .map_err(|error| {
                        Error::new(
                            Code::Template,
                            format!(
                                "the `id` in the manifest of `{}` fails: {}",
                                self.name(),
                                jinja::reason(&error)
                            ),
                        )
                    })?;
            }
            let mut buffered = BufWriter::with_capacity(BUFFER_BYTES, writer);
            let template = environment
                .get_template(self.entry()?)
                .map_err(|error| self.diagnose(&error, metamodel))?;
            template.render_captured_to((), &mut buffered).map_err(|error| {
                let mut causes =
                    std::iter::successors(Some(&error as &dyn std::error::Error), |error| {
                        error.source()
                    });
                causes.find_map(|cause| cause.downcast_ref::<io::Error>()).map_or_else(
                    || self.diagnose(&error, metamodel),
                    |cause| Error::io("write", shown, cause),
                )
            })?;
            buffered.flush().map_err(|cause| Error::io("write", shown, &cause))?;
            Ok(target)
        })
    }

    /// Its files and those that it inherits, as a dialect that extends nothing.
    pub(crate) fn flattened(&self) -> Result<Vec<(String, String)>> {
        let mut files = std::collections::BTreeMap::new();
        for folder in self.folders.iter() {
            for name in folder.files()? {
                files.insert(name.clone(), folder.read(&name)?);
            }
        }
        if self.folders.len() > 1 {
            files.insert(MANIFEST.to_owned(), self.manifest.to_ron());
        }
        Ok(files.into_iter().collect())
    }
}

/// Many times what the built-in dialects need, yet spent within seconds.
fn fuel_for(conversion: &Conversion) -> u64 {
    let bytes = conversion.source.sources.bytes();
    (30_000_000 + 5000 * conversion.target.len() + 20 * bytes) as u64
}

fn environment(manifest: &Manifest, folders: Arc<[Folder]>) -> Environment<'static> {
    let mut environment = jinja::environment();
    let syntax = SyntaxConfig::builder()
        .trim_blocks(true)
        .lstrip_blocks(true)
        .keep_trailing_newline(true)
        .build();
    environment.set_syntax(syntax.unwrap_or_default());
    environment.set_debug(true);
    // Any mode but "none" makes the output of a macro safe, so that it is not escaped twice.
    environment.set_auto_escape_callback(|_| AutoEscape::Custom("dialect".into()));
    let escaper = Escaper::new(manifest.syntax.unwrap_or(Syntax::Text), &manifest.escapes);
    let escaper = Arc::new(escaper);
    let for_filter = escaper.clone();
    environment.add_filter("multiline", move |text: Option<&str>| {
        Value::from_safe_string(for_filter.keeping_lines(text.unwrap_or_default()))
    });
    environment.add_function(chunks::NAME, chunks::chunked);
    environment.set_formatter(move |out, state, value| {
        match value.downcast_object_ref::<Chunks>() {
            Some(chunks) => chunks.write(state, out),
            None => escaper.print(value, out),
        }
    });
    fields::check_in_filters(&mut environment);
    environment.set_loader(move |name| {
        let is_inside = Path::new(name)
            .components()
            .all(|part| matches!(part, std::path::Component::Normal(_)));
        let folder = folders.iter().rfind(|folder| is_inside && folder.has(name));
        let text = folder.map(|folder| folder.read(name)).transpose();
        text.map_err(|error| {
            minijinja::Error::new(
                ErrorKind::InvalidOperation,
                error.diagnostics()[0].message().to_owned(),
            )
        })
    });
    environment
}

impl fmt::Debug for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dialect({:?})", self.name())
    }
}
