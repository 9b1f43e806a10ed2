//! Dialects: folders of minijinja templates that spell a graph. It knows no kind of node by name.

mod chunks;
pub(crate) mod code;
mod escape;
mod fault;
mod fields;
mod files;
mod manifest;
pub(crate) mod replaced;
mod split;
mod verify;
mod view;

use std::{
    io::{self, BufWriter, Write},
    path::Path,
    sync::Arc,
};

use minijinja::{
    AutoEscape, Environment, ErrorKind, Value, context, syntax::SyntaxConfig, value::Serde,
};

use self::{chunks::Chunks, escape::Escaper};
use crate::{
    data::{Folder, MANIFEST, Text, jinja},
    diagnostic::{Code, Error, Result},
    graph::{Language, Metamodel, title_of},
    system::threads::with_large_stack,
};

pub(crate) use manifest::{Manifest, Syntax, Var};
pub(crate) use split::Split;
pub(crate) use view::{Subject, Trace};

/// The folders of a dialect, loaded.
pub(crate) struct Templates {
    pub manifest: Manifest,
    pub language: Language,
    /// The most basic first.
    pub folders: Arc<[Folder]>,
    environment: Environment<'static>,
}

impl Templates {
    fn unchecked(folder: Folder) -> Result<Self> {
        let (manifest, language, folders) = Manifest::load(folder)?;
        let folders: Arc<[Folder]> = folders.into();
        let environment = environment(&manifest, folders.clone());
        Ok(Self { manifest, language, folders, environment })
    }

    pub fn load(folder: Folder) -> Result<Self> {
        let dialect = Self::unchecked(folder)?;
        let language = dialect.language;
        with_large_stack(|| {
            dialect.environment.get_template(dialect.entry()?).map(drop).map_err(|error| {
                dialect
                    .diagnose(&error, Metamodel::built_in(language).unwrap_or_else(Metamodel::uml))
            })
        })?;
        Ok(dialect)
    }

    pub fn name(&self) -> String {
        self.folders.last().map(Folder::name).unwrap_or_default()
    }

    /// Whether people look at the output, and no tool reads a model from it. An exported diagram
    /// dialect extends nothing, but has the plan.
    pub fn is_picture(&self) -> bool {
        matches!(self.manifest.syntax, Some(Syntax::Dot | Syntax::Html))
            || self.folders.iter().any(|folder| folder.has("plan.jinja"))
    }

    pub fn spell(&self, subject: &Subject) -> Result<(String, view::Target)> {
        let (environment, target) = self.prepared(subject)?;
        Ok((self.spell_file(&environment, self.entry()?, Value::UNDEFINED, &target)?, target))
    }

    fn spell_file(
        &self,
        environment: &Environment,
        entry: &str,
        context: Value,
        target: &view::Target,
    ) -> Result<String> {
        let mut bytes = Vec::new();
        let metamodel = target.0.graph.metamodel;
        self.run(environment, (entry, context), metamodel, &mut bytes, Path::new("the text"))?;
        let text = String::from_utf8(bytes)
            .map_err(|_| Error::new(Code::BadOutput, "the output is not UTF-8"))?;
        match self.manifest.syntax {
            Some(Syntax::Xml) if self.is_users() => {
                verify::verify(text, &self.name(), &self.manifest, target)
            }
            _ => Ok(text),
        }
    }

    /// What a template other than the entry prints.
    pub fn spell_part(folder: Folder, entry: &str, subject: &Subject) -> Result<String> {
        let dialect = Self::unchecked(folder)?;
        let (environment, target) = dialect.prepared(subject)?;
        dialect.spell_file(&environment, entry, Value::UNDEFINED, &target)
    }

    pub fn is_users(&self) -> bool {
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

    fn environment_for(&self, subject: &Subject) -> (Environment<'static>, view::Target) {
        let mut environment = self.environment.clone();
        let target = view::expose(subject, &mut environment);
        environment.add_global("vars", Value::from(Serde(&self.manifest.vars)));
        let stem = Path::new(&subject.file_name).file_stem().and_then(|stem| stem.to_str());
        environment.add_global("output", context! { name => &*subject.file_name, stem });
        environment.set_fuel(Some(fuel_for(subject)));
        (environment, target)
    }

    pub fn stream(&self, subject: &Subject, writer: &mut dyn Write, shown: &Path) -> Result<()> {
        let (environment, _) = self.prepared(subject)?;
        let entry = (self.entry()?, Value::UNDEFINED);
        self.run(&environment, entry, subject.target.metamodel, writer, shown)
    }

    /// The environment for a model that suits the dialect, with the dialect's ids.
    fn prepared(&self, subject: &Subject) -> Result<(Environment<'static>, view::Target)> {
        let metamodel = subject.target.metamodel;
        let model = self.manifest.model.as_deref().unwrap_or_default();
        if model != metamodel.name && self.manifest.any_model != Some(true) {
            let [expected, found] = [model, &metamodel.name].map(title_of);
            return Err(Error::new(
                Code::Usage,
                format!(
                    "the dialect `{}` writes {expected}, but the model is {found}",
                    self.name()
                ),
            ));
        }
        let (environment, target) = self.environment_for(subject);
        let holds = |condition: &Text| {
            with_large_stack(|| environment.compile_expression(condition)?.eval(Value::UNDEFINED))
                .map_err(|error| self.failure_of("id_when", &error))
        };
        let when = self.manifest.id_when.as_ref().map(holds).transpose()?;
        if let Some(id) = self.manifest.id.as_ref().filter(|_| when.is_none_or(|it| it.is_true())) {
            with_large_stack(|| target.respell_ids(&environment.compile_expression(id)?))
                .map_err(|error| self.failure_of("id", &error))?;
        }
        Ok((environment, target))
    }

    fn failure_of(&self, field: &str, error: &minijinja::Error) -> Error {
        let (name, reason) = (self.name(), jinja::reason(error));
        Error::new(
            Code::Template,
            format!("the `{field}` in the manifest of `{name}` fails: {reason}"),
        )
    }

    fn run(
        &self,
        environment: &Environment,
        (entry, context): (&str, Value),
        metamodel: &Metamodel,
        writer: &mut dyn Write,
        shown: &Path,
    ) -> Result<()> {
        const BUFFER_BYTES: usize = 1 << 17;
        with_large_stack(|| {
            let mut buffered = BufWriter::with_capacity(BUFFER_BYTES, writer);
            let template = environment
                .get_template(entry)
                .map_err(|error| self.diagnose(&error, metamodel))?;
            template.render_captured_to(context, &mut buffered).map_err(|error| {
                let mut causes =
                    std::iter::successors(Some(&error as &dyn std::error::Error), |error| {
                        error.source()
                    });
                causes.find_map(|cause| cause.downcast_ref::<io::Error>()).map_or_else(
                    || self.diagnose(&error, metamodel),
                    |cause| Error::io("write", shown, cause),
                )
            })?;
            buffered.flush().map_err(|cause| Error::io("write", shown, &cause))
        })
    }

    /// Its files and those that it inherits, as a dialect that extends nothing.
    pub fn flattened(&self) -> Result<Vec<(String, String)>> {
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
fn fuel_for(subject: &Subject) -> u64 {
    let bytes = subject.source.sources.bytes();
    (30_000_000 + 5000 * subject.target.len() + 20 * bytes) as u64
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
