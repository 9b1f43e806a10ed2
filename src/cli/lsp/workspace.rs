//! The files that the editor has open, which stand in for those on disk.

use std::{
    borrow::Cow,
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use serde_json::{Value, json};

use super::{
    protocol::{self, Params, path_of, place_of, uri_of},
    surroundings::{Index, Surroundings},
};
use crate::{
    express::schema_names,
    source::{Sources, Span, identity, read_file},
};

#[derive(Default)]
pub(super) struct Document {
    pub uri: String,
    pub version: i64,
    /// With `\n` line ends.
    pub text: String,
    pub has_carriage_returns: bool,
    /// The names of its schemas, in lower case.
    pub schemas: Vec<String>,
}

#[derive(Default)]
pub(super) struct Workspace {
    roots: Vec<PathBuf>,
    documents: BTreeMap<PathBuf, Document>,
    /// By folder. They are worked out again when something on disk may have changed.
    surroundings: BTreeMap<PathBuf, Surroundings>,
    index: Index,
    /// Stands in for a file where a request names none.
    blank: Document,
}

/// One file, and all that is round it.
pub(super) struct Site<'w> {
    pub path: PathBuf,
    pub document: &'w Document,
    pub surroundings: &'w Surroundings,
    pub documents: &'w BTreeMap<PathBuf, Document>,
}

impl Workspace {
    /// `params` are those of `initialize`.
    pub fn new(params: &Value) -> Self {
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        let mut roots = Vec::from_iter(uris.filter_map(Value::as_str).map(path_of));
        roots.dedup();
        Self { roots, ..Self::default() }
    }

    pub fn open(&mut self, path: &Path, opened: protocol::Document) {
        let protocol::Document { uri, version, text } = opened;
        let mut document = Document { uri, version, ..Document::default() };
        document.replace(0..0, &text);
        document.schemas = schema_names(&path.display().to_string(), &document.text);
        self.documents.insert(path.to_owned(), document);
        self.look_again();
    }

    pub fn change(&mut self, path: &Path, params: Params) {
        let Some(document) = self.documents.get_mut(path) else { return };
        document.version = params.text_document.version;
        for change in params.content_changes {
            let text = &document.text;
            let [start, end] = change
                .range
                .map_or([0, text.len()], |it| [it.start, it.end].map(|end| end.offset_in(text)));
            document.replace(start..end.max(start), &change.text);
        }
        document.schemas = schema_names(&path.display().to_string(), &document.text);
    }

    pub fn close(&mut self, path: &Path) {
        self.documents.remove(path);
        self.look_again();
    }

    pub fn look_again(&mut self) {
        self.surroundings.clear();
    }

    pub fn open_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.documents.keys()
    }

    /// None unless the file is open.
    pub fn site(&mut self, path: &Path) -> Option<Site<'_>> {
        self.documents.contains_key(path).then(|| self.site_at(path.to_owned()))
    }

    /// That of an open schema, or else of an empty file in the workspace folder.
    pub fn any_site(&mut self) -> Option<Site<'_>> {
        let open = self.documents.iter().find(|(_, document)| !document.schemas.is_empty());
        let blank = self.roots.first().map(|root| root.join("<none>.exp"));
        open.map(|(path, _)| path.clone()).or(blank).map(|path| self.site_at(path))
    }

    fn site_at(&mut self, path: PathBuf) -> Site<'_> {
        let folder = path.parent().filter(|it| it.is_absolute());
        let folder = folder.or(self.roots.first().map(PathBuf::as_path)).unwrap_or(&path);
        let surroundings = self.surroundings.entry(folder.to_owned()).or_insert_with(|| {
            Surroundings::of(folder, &self.roots, self.documents.keys(), &mut self.index)
        });
        let document = self.documents.get(&path).unwrap_or(&self.blank);
        Site { path, document, surroundings, documents: &self.documents }
    }
}

impl Document {
    fn replace(&mut self, range: std::ops::Range<usize>, text: &str) {
        if !text.contains('\r') {
            return self.text.replace_range(range, text);
        }
        self.has_carriage_returns = true;
        self.text.replace_range(range, &text.replace("\r\n", "\n").replace('\r', "\n"));
    }

    /// `text` with the line ends that the file has.
    pub fn with_line_ends(&self, text: String) -> String {
        if self.has_carriage_returns { text.replace('\n', "\r\n") } else { text }
    }
}

impl Site<'_> {
    pub fn is_ron(&self) -> bool {
        self.path.extension().is_some_and(|extension| extension == "ron")
    }

    /// What sources and messages call the file.
    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// That of an open file is as the editor spells it.
    pub fn uri_of(&self, file: &str) -> String {
        let path = Path::new(file);
        self.documents.get(path).map_or_else(|| uri_of(path), |open| open.uri.clone())
    }

    pub fn text_of(&self, file: &str) -> Option<Cow<'_, str>> {
        match self.documents.get(&identity(Path::new(file))) {
            Some(open) => Some(open.text.as_str().into()),
            None => read_file(Path::new(file)).ok().map(|it| it.text.into()),
        }
    }

    pub fn location(&self, sources: &Sources, span: Span) -> Option<Value> {
        let (file, range) = place_of(sources, span)?;
        Some(json!({ "uri": self.uri_of(file), "range": range }))
    }
}
