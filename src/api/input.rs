//! Gathers the inputs of a job, tells their kind from their content, and calls a front end.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use rustc_hash::FxHashSet;

use crate::{
    api::{
        model::Model,
        reading::{Purpose, Reading},
    },
    diagnostic::{Code, Diagnostic, Error, Result},
    express::{self, Context, Library, Origin},
    graph::{Graph, Language},
    source::{
        Decoded, Problems, Sources, bytes_at, files_under, identity, read_bytes, unpack, xml,
    },
    system::{memory, threads},
    xmi,
};

/// What to read: files, folders or text, of EXPRESS, its XML forms, or XMI, which may be in an archive.
///
/// ```
/// let model = express_xmi::Input::new()
///     .text("shop.exp", "SCHEMA shop; ENTITY bell; END_ENTITY; END_SCHEMA;")
///     .read()?;
/// assert_eq!(model.language(), express_xmi::Language::Express);
/// # Ok::<(), express_xmi::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Input {
    parts: Vec<Part>,
    includes: Vec<PathBuf>,
    schema: Option<String>,
}

#[derive(Debug, Clone)]
enum Part {
    Path(PathBuf),
    Bytes { name: String, bytes: Vec<u8> },
}

/// One file of the input, decoded.
struct Document {
    file: Decoded,
    language: Language,
    origin: Origin,
    is_first_input: bool,
}

impl Input {
    /// An input with nothing in it yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or every schema in a folder and below it.
    pub fn path(mut self, path: impl Into<PathBuf>) -> Self {
        self.parts.push(Part::Path(path.into()));
        self
    }

    /// Adds the contents of a file, in any supported encoding. Messages call it `name`.
    pub fn text(mut self, name: impl Into<String>, text: impl Into<Vec<u8>>) -> Self {
        self.parts.push(Part::Bytes { name: name.into(), bytes: text.into() });
        self
    }

    /// Adds a folder in which to look for interfaced schemas, by the names inside its files.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.includes.push(folder.into());
        self
    }

    /// Chooses the context schema, or in XMI the package. The default is the first input's root.
    pub fn schema(mut self, name: impl Into<String>) -> Self {
        self.schema = Some(name.into());
        self
    }

    /// Reads, resolves and checks the input.
    pub fn read(&self) -> Result<Model> {
        self.model(Purpose::Convert, drop)
    }

    /// Checks every schema in the input, with the types of its rules and functions, and gives all
    /// the warnings. [`Input::read`] checks only what a mapping of the declarations depends on.
    pub fn check(&self) -> Result<Vec<Diagnostic>> {
        threads::with_large_stack(|| Ok(self.run(Purpose::Check, drop)?.warnings))
    }

    /// The files and folders that it names to be read.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.parts.iter().filter_map(|part| match part {
            Part::Path(path) => Some(&**path),
            Part::Bytes { .. } => None,
        })
    }

    /// Told from the start of the files, without parsing them.
    pub(crate) fn language(&self) -> Result<Language> {
        Ok(self.documents(&mut FxHashSet::default())?[0].language)
    }

    /// The same search, for one text in place of the inputs.
    pub(crate) fn with_only(&self, name: &str, text: &str) -> Self {
        Self { parts: Vec::new(), includes: self.includes.clone(), schema: self.schema.clone() }
            .text(name, text)
    }

    pub(crate) fn standard_input(self) -> Result<Self> {
        const NAME: &str = "<stdin>";
        Ok(self.text(NAME, read_bytes(NAME, std::io::stdin().lock(), 0)?))
    }

    pub(crate) fn model(
        &self,
        purpose: Purpose,
        when_idle: impl FnOnce(Language),
    ) -> Result<Model> {
        self.run(purpose, when_idle)?.into_model()
    }

    /// Calls `when_idle` once the language is known and parsing no longer needs the other cores.
    pub(crate) fn run(
        &self,
        purpose: Purpose,
        when_idle: impl FnOnce(Language),
    ) -> Result<Reading> {
        let mut sources = Sources::default();
        let mut problems = match purpose {
            Purpose::Check | Purpose::Library(_) => Problems::uncapped(),
            _ => Problems::default(),
        };
        let mut opened = FxHashSet::default();
        let documents = self.documents(&mut opened)?;
        memory::expect_room_for(documents.iter().map(|it| it.file.text.len()).sum())?;
        if documents[0].language == Language::Uml {
            when_idle(Language::Uml);
            let spans = documents.into_iter().map(|it| sources.add_decoded(it.file, &mut problems));
            let spans = spans.collect::<Result<Vec<_>>>()?;
            let (sources, read) = xmi::read(sources, &spans, self.schema.as_deref(), &mut problems);
            let (graph, documents) = read.map(|(graph, it)| (graph, Arc::new(it))).unzip();
            let census = format!("{} UML elements", graph.as_ref().map_or(0, Graph::len));
            let (graph, warnings) = (graph.map(Arc::new), problems.finish(&sources)?);
            return Ok(Reading { graph, documents, warnings, census, ..Reading::default() });
        }
        let mut searched =
            self.includes.iter().map(|it| listing(it)).collect::<Result<Vec<_>>>()?;
        searched.iter_mut().for_each(|files| files.retain(|path| opened.insert(identity(path))));
        let mut library = Library::new(&mut sources, &mut problems, searched);
        documents.into_iter().for_each(|it| library.add(it.file, it.origin, it.is_first_input));
        when_idle(Language::Express);
        let loaded = library.load(match (&self.schema, purpose) {
            (_, Purpose::Library(name)) => Context::Library(name),
            (Some(name), _) => Context::Named(name),
            (None, Purpose::Convert) => Context::Root,
            (None, _) => Context::All,
        });
        super::reading::of_schemas(loaded, Arc::new(sources), problems, purpose)
    }

    /// At least one document, all of one language. `opened` collects the files that were read.
    fn documents(&self, opened: &mut FxHashSet<PathBuf>) -> Result<Vec<Document>> {
        let mut documents = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            let (files, origin) = match part {
                Part::Bytes { name, bytes } => (texts_in(name, bytes.clone())?, Origin::Named),
                Part::Path(folder) if folder.is_dir() => {
                    let mut found = models_in(folder)?;
                    found.retain(|(path, _)| opened.insert(identity(path)));
                    (found.into_iter().flat_map(|(_, files)| files).collect(), Origin::InputFolder)
                }
                Part::Path(path) if opened.insert(identity(path)) => {
                    (texts_at(path)?, Origin::Named)
                }
                Part::Path(_) => continue,
            };
            for file in files {
                let language = language_of(&file.name, &file.text)?;
                documents.push(Document { file, language, origin, is_first_input: index == 0 });
            }
        }
        let first =
            documents.first().ok_or_else(|| Error::new(Code::Usage, "there is no input"))?;
        match documents.iter().find(|document| document.language != first.language) {
            Some(other) => {
                let [first, other] = [first, other].map(|document| &document.file.name);
                Err(Error::new(
                    Code::WrongInput,
                    format!("EXPRESS and XMI cannot be read together, as in {first} and {other}"),
                ))
            }
            None => Ok(documents),
        }
    }
}

fn listing(path: &Path) -> Result<Vec<PathBuf>> {
    if path.is_file() { Ok(vec![path.to_owned()]) } else { files_under(path) }
}

fn texts_at(path: &Path) -> Result<Vec<Decoded>> {
    texts_in(&path.display().to_string(), bytes_at(path)?)
}

/// One text, or the models in an archive. There is at least one.
fn texts_in(name: &str, bytes: Vec<u8>) -> Result<Vec<Decoded>> {
    let mut files = unpack(name, bytes, xmi::is_model_in_archive)?;
    files.retain(|file| file.archive.is_none() || xmi::is_xmi(&file.text));
    if files.is_empty() {
        let message = format!("{name} is a ZIP archive that holds no UML model");
        let help = "unpack it, and give the schema itself".to_owned();
        return Err(Diagnostic::error(Code::WrongInput, message).with_help(help).into());
    }
    Ok(files)
}

/// The files of a folder that hold EXPRESS or, if there are none, those that hold XMI.
fn models_in(folder: &Path) -> Result<Vec<(PathBuf, Vec<Decoded>)>> {
    let (mut schemas, mut models) = (Vec::new(), Vec::new());
    for (files, path) in threads::map_in_order(files_under(folder)?, |it| (texts_at(&it), it)) {
        let Ok(files) = files else { continue };
        let Decoded { name, text, .. } = &files[0];
        match language_of("", text) {
            Ok(Language::Uml) => models.push((path, files)),
            Ok(_)
                if express::is_named_as_schema(name)
                    || !express::schema_names(name, text).is_empty() =>
            {
                schemas.push((path, files))
            }
            _ => {}
        }
    }
    let found = if schemas.is_empty() { models } else { schemas };
    if found.is_empty() {
        return Err(Error::new(
            Code::WrongInput,
            format!("the folder {} holds no schema", folder.display()),
        ));
    }
    Ok(found)
}

fn language_of(name: &str, text: &str) -> Result<Language> {
    let text = text.trim_start();
    let starts_with = |prefix: &str| {
        text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    let (what, help) = if text.is_empty() {
        ("empty".to_owned(), "a schema begins with SCHEMA and its name")
    } else if starts_with("ISO-10303-21") || (starts_with("/*") && text.contains("ISO-10303-21;")) {
        (
            "a STEP data file (ISO 10303-21), not a schema".to_owned(),
            "give the EXPRESS schema that its FILE_SCHEMA line names",
        )
    } else if starts_with("version https://git-lfs") {
        ("a Git LFS pointer".to_owned(), "fetch the file itself with `git lfs pull`")
    } else if starts_with("<") {
        match xml::root_name(text).as_deref() {
            // The parser says where XML without a root goes wrong.
            None => return Ok(Language::Express),
            Some(root) if express::is_root_of_schemas(root) => return Ok(Language::Express),
            _ if xmi::is_xmi(text) => return Ok(Language::Uml),
            Some(root) => (
                format!("XML with the root <{root}>, neither a schema nor a model"),
                "the root of a schema is <express> or <iso_10303_28>; that of a model is <xmi:XMI>",
            ),
        }
    } else {
        return Ok(Language::Express);
    };
    Err(Diagnostic::error(Code::WrongInput, format!("{name} is {what}"))
        .with_help(help.to_owned())
        .into())
}
