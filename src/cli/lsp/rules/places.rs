//! Where a kind, a field or a definition is written. An editor can show only files, so a built-in
//! folder is copied to a temporary one when it is first asked for.

use std::{
    fs,
    path::{Path, PathBuf},
};

use ron::value::RawValue;
use serde::Deserialize;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{
    cli::lsp::{protocol::place_of, workspace::Site},
    data::{Entries, Shelf, built_in_text, parse_ron},
    diagnostic::Code,
    engine::{Entry, EntryOrigin, RuleAnswer},
    graph::{Field, Metamodel, Shape},
    source::{Sources, Span, identity},
};

/// The folder is removed when the server ends.
#[derive(Default)]
pub(super) struct BuiltIn(Option<TempDir>);

/// Only the names in a metamodel's file.
#[derive(Deserialize)]
#[serde(rename = "Metamodel")]
struct Kinds {
    kinds: Entries<Kind>,
}

#[derive(Deserialize)]
struct Kind {
    #[serde(default)]
    fields: Entries<Box<RawValue>>,
}

impl BuiltIn {
    pub fn location(&mut self, site: &Site, answer: &RuleAnswer, entry: &Entry) -> Option<Value> {
        let (metamodel, kind, field) = match entry.origin {
            EntryOrigin::Written { head, .. } => return self.at(site, &answer.sources, head),
            EntryOrigin::Kind(metamodel, kind) => (metamodel, kind, None),
            EntryOrigin::Field(metamodel, field) => {
                let field = as_written(metamodel, field);
                (metamodel, metamodel.kind(field.declared_by), Some(field.name))
            }
            EntryOrigin::Told(_) => return None,
        };
        let (file, mut sources) =
            (format!("metamodels/{}.ron", metamodel.name), Sources::default());
        let folders = answer.description.folders.iter();
        let added = folders.filter_map(|it| Some((it.shown(&file), it.read(&file).ok()?)));
        let mut texts =
            std::iter::once((file.clone(), built_in_text(&file).to_owned())).chain(added);
        let name = texts.find_map(|(name, text)| {
            let whole = sources.add(name, text).ok()?;
            let Kinds { kinds } =
                parse_ron(sources.text(whole), whole.start, Code::BadManifest).ok()?;
            let (name, Kind { fields }) = kinds.iter().find(|(name, _)| name.value == kind.name)?;
            field
                .map_or(Some(name), |field| {
                    fields.iter().map(|it| &it.0).find(|it| it.value == field)
                })
                .map(|it| it.span)
        })?;
        self.at(site, &sources, name)
    }

    fn at(&mut self, site: &Site, sources: &Sources, span: Span) -> Option<Value> {
        let (file, range) = place_of(sources, span)?;
        let path = if Path::new(file).is_absolute() { file.into() } else { self.copy_of(file)? };
        Some(json!({ "uri": site.uri_of(&identity(&path).display().to_string()), "range": range }))
    }

    /// The rest of its mapping is copied too, so that the names in it can be followed further.
    fn copy_of(&mut self, file: &str) -> Option<PathBuf> {
        if self.0.is_none() {
            self.0 = tempfile::Builder::new().prefix("express-xmi-built-in-").tempdir().ok();
        }
        let root = self.0.as_ref()?.path();
        let mapping = Shelf::Mappings.built_in(file.split(['/', '\\']).next()?);
        let others = mapping
            .iter()
            .flat_map(|it| it.files().unwrap_or_default().into_iter().map(|name| it.shown(&name)));
        for name in others.chain([file.to_owned()]) {
            let path = root.join(&name);
            if !path.exists() {
                fs::create_dir_all(path.parent()?)
                    .and_then(|()| fs::write(&path, built_in_text(&name)))
                    .ok()?;
                let mut permissions = path.metadata().ok()?.permissions();
                permissions.set_readonly(true);
                fs::set_permissions(&path, permissions).ok()?;
            }
        }
        Some(root.join(file))
    }
}

/// A reverse edge is written in the forward one.
pub(super) fn as_written(metamodel: &'static Metamodel, field: &'static Field) -> &'static Field {
    let Shape::Edge(edge) = field.shape else { return field };
    let forward =
        edge.opposite.filter(|_| edge.is_reverse).and_then(|id| metamodel.kind(edge.to).field(id));
    forward.map_or(field, |(_, forward)| forward)
}
