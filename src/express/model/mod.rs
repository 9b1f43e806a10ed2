//! The one model of EXPRESS. Each question about a schema is answered here, once.
//! `docs/architecture.md` says which file answers which.

mod admissions;
pub(crate) mod check;
mod closure;
pub(crate) mod code;
mod combinations;
mod conditions;
mod derivations;
mod domains;
mod entities;
mod folding;
mod inheritance;
mod instances;
mod interfaces;
mod links;
mod occurrences;
mod parts;
mod reach;
mod reflection;
mod remarks;
mod scopes;
mod selects;
mod senses;
mod spelling;
mod tags;
mod type_tests;
pub(crate) mod types;
mod uses;
mod written_names;

use std::{
    ops::Range,
    sync::{Arc, Mutex, OnceLock},
};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    library::Loaded,
    syntax::ast::{Attribute, Body, Constructed, Declaration, Entity, Name},
};
use crate::{
    diagnostic::Code,
    source::{Problem, Problems, Sources, Span},
};

pub(crate) use admissions::Way;
pub(crate) use closure::Closure;
pub(crate) use combinations::{Combinations, Source};
pub(crate) use conditions::Condition;
pub(crate) use domains::{Domain, Essence, Limit};
pub(crate) use entities::Slot;
pub(crate) use folding::{Folded, apply};
pub(crate) use inheritance::cycles;
pub(crate) use instances::{Instance, Wanted};
pub(crate) use occurrences::{Occurrence, Setting};
pub(crate) use reach::Reach;
pub(crate) use reflection::{TypeList, Usage};
pub(crate) use remarks::{Subjects, cleaned};
pub(crate) use scopes::Lookup;
pub(crate) use selects::Inhabited;
pub(crate) use senses::Sense;
pub(crate) use tags::{Meaning, Subject, Tags};
pub(crate) use uses::{How, Part};

/// A declaration's position among those of all schemas, in document order. Local ones come last.
pub(crate) type DeclarationId = usize;
/// One bit for each declaration.
pub(crate) type Declarations = FixedBitSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct AttributeId {
    pub entity: DeclarationId,
    pub index: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ItemId {
    pub enumeration: DeclarationId,
    pub index: usize,
}

/// A scope is the index of a schema or, past those, of an algorithm that has local declarations.
#[derive(Clone, Copy)]
struct Place {
    scope: usize,
    index: usize,
}

/// Schemas with their names resolved. What only some jobs need is worked out when first asked for.
pub(crate) struct Model {
    pub sources: Arc<Sources>,
    loaded: Loaded,
    /// Each schema that a library is without, and why.
    pub left_out: Vec<(String, String)>,
    /// Only an editor's model has any.
    pub syntax_errors: Vec<Span>,
    places: Vec<Place>,
    /// How many declarations are directly in a schema.
    pub globals: usize,
    /// For each scope past the schemas, its algorithm.
    algorithms: Vec<DeclarationId>,
    /// The scope of an algorithm, and the declarations in it.
    locals: FxHashMap<DeclarationId, (usize, Range<DeclarationId>)>,
    /// No mapping needs local declarations to be sound, so their faults are findings in code.
    local_faults: Vec<Problem>,
    /// The redeclarations and inverses whose types have been warned of.
    misfits: FxHashSet<Span>,
    scopes: scopes::Scopes,
    inheritance: inheritance::Inheritance,
    constants: Mutex<FxHashMap<DeclarationId, Folded>>,
    links: OnceLock<links::Links>,
    code: OnceLock<code::Typed>,
    interfaced: OnceLock<Declarations>,
}

impl std::ops::Deref for Model {
    type Target = Loaded;

    fn deref(&self) -> &Loaded {
        &self.loaded
    }
}

impl Model {
    /// Resolves and checks the declarations. Of a model with errors, only an editor asks more.
    pub fn new(loaded: Loaded, sources: Arc<Sources>, problems: &mut Problems) -> Self {
        let places: Vec<_> = (loaded.schemas.iter().enumerate())
            .flat_map(|(scope, it)| {
                (0..it.declarations.len()).map(move |index| Place { scope, index })
            })
            .collect();
        let mut model = Self {
            sources,
            loaded,
            left_out: Vec::new(),
            syntax_errors: Vec::new(),
            globals: places.len(),
            places,
            algorithms: Vec::new(),
            locals: FxHashMap::default(),
            local_faults: Vec::new(),
            misfits: FxHashSet::default(),
            scopes: Default::default(),
            inheritance: Default::default(),
            constants: Mutex::default(),
            links: OnceLock::new(),
            code: OnceLock::new(),
            interfaced: OnceLock::new(),
        };
        model.place_locals();
        let mut local_faults = Problems::uncapped();
        model.build_scopes(problems, &mut local_faults);
        model.build_inheritance(problems, &mut local_faults);
        model.misfits = check::check(&model, problems, &mut local_faults);
        model.local_faults = local_faults.into_iter().map(Problem::into_warning).collect();
        if !problems.has_errors() {
            Tags::new(&model).warn(problems);
        }
        model
    }

    pub fn into_loaded(self) -> Loaded {
        self.loaded
    }

    fn place_locals(&mut self) {
        let mut id = 0;
        while id < self.count() {
            let (count, first) = (self.declaration(id).locals().len(), self.count());
            if count > 0 {
                let scope = self.schemas.len() + self.algorithms.len();
                self.algorithms.push(id);
                self.places.extend((0..count).map(|index| Place { scope, index }));
                self.locals.insert(id, (scope, first..first + count));
            }
            id += 1;
        }
    }

    /// How many declarations there are, with the local ones.
    pub fn count(&self) -> usize {
        self.places.len()
    }

    pub fn ids(&self) -> Range<DeclarationId> {
        0..self.count()
    }

    pub fn declarations_of(&self, schema: usize) -> Range<DeclarationId> {
        let first = self.places[..self.globals].partition_point(|it| it.scope < schema);
        first..first + self.schemas[schema].declarations.len()
    }

    pub fn declaration(&self, id: DeclarationId) -> &Declaration {
        let Place { scope, index } = self.places[id];
        match self.schemas.get(scope) {
            Some(schema) => &schema.declarations[index],
            None => &self.declaration(self.algorithms[scope - self.schemas.len()]).locals()[index],
        }
    }

    pub fn body(&self, id: DeclarationId) -> &Body {
        &self.declaration(id).body
    }

    pub fn text(&self, name: Name) -> &str {
        self.sources.text(name.span)
    }

    pub fn name_of(&self, id: DeclarationId) -> &str {
        self.text(self.declaration(id).name)
    }

    pub fn schema_name(&self, schema: usize) -> &str {
        self.text(self.schemas[schema].name)
    }

    /// The scope that it is declared in.
    pub fn scope_of(&self, id: DeclarationId) -> usize {
        self.places[id].scope
    }

    pub fn schema_of(&self, id: DeclarationId) -> usize {
        self.schema_around(self.scope_of(id))
    }

    /// The scope in which its code looks for other declarations.
    pub fn scope_inside(&self, id: DeclarationId) -> usize {
        self.locals.get(&id).map_or(self.scope_of(id), |&(scope, _)| scope)
    }

    /// `scope` and those round it, ending with a schema.
    fn outwards(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |scope| {
            scope.checked_sub(self.schemas.len()).map(|local| self.scope_of(self.algorithms[local]))
        })
    }

    pub fn schema_around(&self, scope: usize) -> usize {
        self.outwards(scope).last().unwrap_or(scope)
    }

    /// The declaration, and the algorithms round it from the innermost on.
    pub fn with_enclosing(&self, id: DeclarationId) -> impl Iterator<Item = DeclarationId> {
        std::iter::successors(Some(id), |&inner| {
            self.scope_of(inner).checked_sub(self.schemas.len()).map(|it| self.algorithms[it])
        })
    }

    pub fn locals_of(&self, id: DeclarationId) -> Range<DeclarationId> {
        self.locals.get(&id).map_or(0..0, |(_, locals)| locals.clone())
    }

    /// The declaration, and those inside it at any depth.
    pub fn with_locals(&self, id: DeclarationId) -> Vec<DeclarationId> {
        breadth_first([id], |outer| self.locals_of(outer))
    }

    pub fn entity(&self, id: DeclarationId) -> Option<&Entity> {
        if let Body::Entity(entity) = self.body(id) { Some(entity) } else { None }
    }

    /// The select or the enumeration that it is.
    pub fn constructed(&self, id: DeclarationId) -> Option<&Constructed> {
        if let Body::Constructed(constructed) = self.body(id) { Some(constructed) } else { None }
    }

    /// The entity that `name` means in `scope`.
    pub fn find_entity(&self, scope: usize, name: Name) -> Option<DeclarationId> {
        self.find(scope, name).filter(|&id| self.entity(id).is_some())
    }

    /// Those that the entity itself declares or redeclares.
    pub fn attributes(
        &self,
        entity: DeclarationId,
    ) -> impl Iterator<Item = (AttributeId, &Attribute)> + use<'_> {
        let own = self.entity(entity).map_or(&[][..], |entity| &entity.attributes);
        own.iter().enumerate().map(move |(index, it)| (AttributeId { entity, index }, it))
    }

    pub fn attribute(&self, id: AttributeId) -> &Attribute {
        &self.entity(id.entity).map_or(&[][..], |entity| &entity.attributes)[id.index]
    }

    /// The error for a second `name`, where `what` completes "`name` is …".
    pub fn duplicate(&self, name: Name, first: Span, what: &str) -> Problem {
        Problem::error(Code::DuplicateName, name.span, format!("`{}` is {what}", self.text(name)))
            .also(first, "the first is here")
    }
}

/// `start` and all that `next` leads to, nearest first, each once.
pub(crate) fn breadth_first<T: Copy + Eq + std::hash::Hash, I: IntoIterator<Item = T>>(
    start: impl IntoIterator<Item = T>,
    mut next: impl FnMut(T) -> I,
) -> Vec<T> {
    let (mut seen, mut at) = (FxHashSet::default(), 0);
    let mut all: Vec<_> = start.into_iter().filter(|&it| seen.insert(it)).collect();
    while let Some(&one) = all.get(at) {
        all.extend(next(one).into_iter().filter(|&it| seen.insert(it)));
        at += 1;
    }
    all
}
