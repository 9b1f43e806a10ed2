//! Answers what a name means. The checks and the graph builder both ask here.

pub(crate) mod check;
pub(crate) mod code;
mod folding;
mod inheritance;
mod locals;
mod scopes;
mod tags;
pub(crate) mod types;
mod visibility;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{
    Loaded,
    syntax::{
        ast::{Attribute, Body, Declaration, Entity, Name, Schema},
        names::Names,
    },
};
use crate::{
    diagnostic::Code,
    source::{Problem, Problems, Sources, Span},
};

pub(crate) use folding::{Folded, apply};
pub(crate) use inheritance::cycles;
pub(crate) use scopes::Lookup;
pub(crate) use tags::{Meaning, Subject, Tags};

/// A declaration's position among those of all schemas.
pub(crate) type DeclarationId = usize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct AttributeId {
    pub entity: DeclarationId,
    pub index: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ItemId {
    pub enumeration: DeclarationId,
    pub index: usize,
}

/// Scopes keep a bit for each pair of schemas.
const MOST_SCHEMAS: usize = 25_000;

pub(crate) struct Resolved<'a> {
    pub sources: &'a Sources,
    pub names: &'a Names,
    pub schemas: &'a [Schema],
    /// Each with its scope, in document order. A scope is the index of a schema or, for the local
    /// declarations that [`Resolved::add_locals`] puts last, a number past those.
    pub declarations: Vec<(usize, &'a Declaration)>,
    /// How many are declared directly in a schema.
    pub globals: usize,
    locals: locals::Locals,
    scopes: scopes::Scopes,
    inheritance: inheritance::Inheritance,
    constants: RefCell<FxHashMap<DeclarationId, Folded>>,
}

impl<'a> Resolved<'a> {
    /// Reports what goes wrong in building the scopes and the subtype graph.
    pub fn new(loaded: &'a Loaded, sources: &'a Sources, problems: &mut Problems) -> Option<Self> {
        let schemas = &loaded.schemas;
        if let Some(schema) = schemas.get(MOST_SCHEMAS) {
            let message = format!("there are more schemas than the limit of {MOST_SCHEMAS}");
            problems.push(Problem::error(Code::Limit, schema.name.span, message));
            return None;
        }
        let declarations = (schemas.iter().enumerate()).flat_map(|(index, schema)| {
            schema.declarations.iter().map(move |declaration| (index, declaration))
        });
        let mut resolved = Self {
            sources,
            names: &loaded.names,
            schemas,
            declarations: declarations.collect(),
            globals: schemas.iter().map(|schema| schema.declarations.len()).sum(),
            locals: Default::default(),
            scopes: Default::default(),
            inheritance: Default::default(),
            constants: Default::default(),
        };
        resolved.build_scopes(problems);
        resolved.build_inheritance(problems);
        Some(resolved)
    }

    pub fn text(&self, name: Name) -> &'a str {
        self.sources.text(name.span)
    }

    pub fn declaration(&self, id: DeclarationId) -> &'a Declaration {
        self.declarations[id].1
    }

    pub fn name_of(&self, id: DeclarationId) -> &'a str {
        self.text(self.declaration(id).name)
    }

    pub fn schema_of(&self, id: DeclarationId) -> usize {
        self.declarations[id].0
    }

    pub fn entity(&self, id: DeclarationId) -> Option<&'a Entity> {
        match &self.declaration(id).body {
            Body::Entity(entity) => Some(entity),
            _ => None,
        }
    }

    /// The entity that `name` means in `schema`.
    pub fn find_entity(&self, schema: usize, name: Name) -> Option<DeclarationId> {
        self.find(schema, name).filter(|&id| self.entity(id).is_some())
    }

    pub fn attributes(
        &self,
        entity: DeclarationId,
    ) -> impl Iterator<Item = (AttributeId, &'a Attribute)> + use<'a> {
        let own = self.entity(entity).map_or(&[][..], |entity| &entity.attributes);
        own.iter()
            .enumerate()
            .map(move |(index, attribute)| (AttributeId { entity, index }, attribute))
    }

    pub fn attribute(&self, id: AttributeId) -> &'a Attribute {
        &self.entity(id.entity).map_or(&[][..], |entity| &entity.attributes)[id.index]
    }

    pub fn is_enumeration(&self, id: DeclarationId) -> bool {
        matches!(&self.declaration(id).body, Body::Constructed(it) if !it.is_select)
    }

    /// The items of an enumeration, or the members of a select.
    pub fn listed(&self, id: DeclarationId) -> &'a [Name] {
        match &self.declaration(id).body {
            Body::Constructed(constructed) => &constructed.items,
            _ => &[],
        }
    }

    /// The error for a second `name`, where `what` completes "`name` is …".
    pub fn duplicate(&self, name: Name, first: Span, what: &str) -> Problem {
        Problem::error(Code::DuplicateName, name.span, format!("`{}` is {what}", self.text(name)))
            .also(first, "the first is here")
    }

    /// What a select or an enumeration is BASED_ON, nearest first.
    pub fn bases(&self, id: DeclarationId) -> impl Iterator<Item = DeclarationId> {
        // The chain may be a circle.
        const MOST: usize = 100;
        let base = |&id: &DeclarationId| match &self.declaration(id).body {
            Body::Constructed(it) => self.find(self.schema_of(id), it.based_on?),
            _ => None,
        };
        std::iter::successors(base(&id), base).take(MOST)
    }
}
