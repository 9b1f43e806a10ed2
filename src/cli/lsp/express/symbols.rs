//! The outline of a file, and the search for a declaration in all schemas.

use serde_json::{Value, json};

use super::analysis::Analysis;
use crate::{
    cli::lsp::{protocol::place_of, workspace::Site},
    express::{
        model::{DeclarationId, Model},
        syntax::ast::{Body, Name},
    },
    source::Span,
};

const MOST_FOUND: usize = 500;

/// By the protocol's numbers.
#[derive(Clone, Copy)]
enum Kind {
    Module = 2,
    Class = 5,
    Field = 8,
    Enumeration = 10,
    Type = 11,
    Function = 12,
    Constant = 14,
    Rule = 17,
    Item = 22,
}

fn kind_of(model: &Model, id: DeclarationId) -> Kind {
    match model.body(id) {
        Body::Entity(_) => Kind::Class,
        Body::Constant(..) => Kind::Constant,
        Body::Algorithm { .. } => Kind::Function,
        Body::GlobalRule { .. } | Body::SubtypeConstraint(_) => Kind::Rule,
        _ if model.is_enumeration(id) => Kind::Enumeration,
        _ => Kind::Type,
    }
}

pub(super) fn in_file(Analysis { model, file, .. }: &Analysis) -> Value {
    let own = model.schemas.iter().enumerate().filter(|(_, it)| file.contains(it.span));
    own.map(|(index, schema)| {
        let declarations = model.declarations_of(index).map(|id| declaration(model, id));
        symbol(model, schema.name, schema.span, Kind::Module, declarations.collect())
    })
    .collect()
}

fn declaration(model: &Model, id: DeclarationId) -> Value {
    let (declared, leaf) =
        (model.declaration(id), |name, span, kind| symbol(model, name, span, kind, Vec::new()));
    let mut parts = Vec::from_iter(model.locals_of(id).map(|local| declaration(model, local)));
    parts.extend(model.attributes(id).map(|(_, it)| leaf(it.name, it.span, Kind::Field)));
    if model.is_enumeration(id) {
        parts.extend(model.listed(id).iter().map(|&it| leaf(it, it.span, Kind::Item)));
    }
    let unique = model.entity(id).into_iter().flat_map(|it| &it.unique_rules);
    let rules = unique
        .map(|it| (it.label, it.span))
        .chain(declared.where_rules.iter().map(|it| (it.label, it.span)));
    parts.extend(rules.filter_map(|(label, span)| Some(leaf(label?, span, Kind::Rule))));
    symbol(model, declared.name, declared.span, kind_of(model, id), parts)
}

fn symbol(model: &Model, name: Name, span: Span, kind: Kind, children: Vec<Value>) -> Value {
    let range = |span| place_of(&model.sources, span).map(|(_, range)| range);
    let mut symbol = json!({
        "name": model.text(name),
        "kind": kind as u8,
        "range": range(span),
        "selectionRange": range(name.span),
    });
    symbol["children"] = children.into();
    symbol
}

/// Those whose names have the letters of `query` in that order, the closest first.
pub(super) fn matching(site: &Site, Analysis { model, .. }: &Analysis, query: &str) -> Value {
    let query = query.to_ascii_lowercase();
    let schemas = model.schemas.iter().map(|it| (it.name, Kind::Module, ""));
    let declarations = (0..model.globals).map(|id| {
        (model.declaration(id).name, kind_of(model, id), model.schema_name(model.schema_of(id)))
    });
    let mut found = Vec::from_iter(schemas.chain(declarations).filter_map(|symbol| {
        let name = model.text(symbol.0).to_ascii_lowercase();
        let mut letters = name.chars();
        let matches = query.chars().all(|wanted| letters.any(|it| it == wanted));
        matches.then(|| ((!name.contains(&query), name.len()), symbol))
    }));
    found.sort_by_key(|(distance, _)| *distance);
    let spelt = found.into_iter().take(MOST_FOUND).map(|(_, (name, kind, schema))| {
        let location = site.location(&model.sources, name.span);
        json!({ "name": model.text(name), "kind": kind as u8, "containerName": schema, "location": location })
    });
    spelt.collect()
}
