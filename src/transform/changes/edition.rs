//! One edition: its model as the context sees it, and a bound on the work that is asked of it.

use std::{
    cell::{Cell, RefCell},
    ops::Deref,
    rc::Rc,
};

use rustc_hash::{FxHashMap, FxHashSet};

use super::values::Offer;
use crate::express::{
    model::{
        AttributeId, Combinations, DeclarationId, Instance, Model, Part, Wanted, breadth_first,
    },
    syntax::ast::Body,
};

pub(super) type Ids = FxHashSet<DeclarationId>;

/// Answers that are worked out once for each declaration.
pub(super) struct Memo<T>(RefCell<FxHashMap<DeclarationId, Rc<T>>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<T> Memo<T> {
    pub fn of(&self, id: DeclarationId, work_out: impl FnOnce() -> T) -> Rc<T> {
        let known = self.0.borrow().get(&id).cloned();
        known.unwrap_or_else(|| {
            let answer = Rc::new(work_out());
            self.0.borrow_mut().insert(id, answer.clone());
            answer
        })
    }
}

pub(super) struct Edition<'m> {
    pub model: &'m Model,
    pub combinations: Combinations<'m>,
    /// What may still be spent on walks. It keeps the work linear, however deep the hierarchies.
    /// Once it is gone, answers are incomplete, and the comparison ends in an error.
    steps: Cell<usize>,
    /// The same for searches among instances. Once it is gone, each of them is undecided.
    search_steps: Cell<usize>,
    records: Memo<Vec<AttributeId>>,
    attributes: Memo<FxHashMap<String, Vec<AttributeId>>>,
    pub offers: Memo<Option<Offer>>,
}

impl Deref for Edition<'_> {
    type Target = Model;

    fn deref(&self) -> &Model {
        self.model
    }
}

impl<'m> Edition<'m> {
    pub fn new(model: &'m Model) -> Self {
        let size = |id| {
            let code = model.declaration(id).tree.expressions.len();
            1 + 2 * (model.parts(id).count() + code) + model.listed(id).len()
        };
        let steps = 5_000_000 + 200 * model.ids().map(size).sum::<usize>();
        let (search_steps, steps) = (Cell::new(10 * steps), Cell::new(steps));
        let (combinations, (records, attributes, offers)) =
            (Combinations::new(model), Default::default());
        Self { model, combinations, steps, search_steps, records, attributes, offers }
    }

    pub fn find_instance(&self, wanted: &Wanted) -> Instance {
        let left = self.search_steps.get();
        let (found, steps) =
            if left > 0 { self.combinations.find(wanted) } else { (Instance::Undecided, 0) };
        self.search_steps.set(left.saturating_sub(steps));
        found
    }

    /// Whether there was that much left.
    pub fn spend(&self, steps: usize) -> bool {
        self.steps.set(self.steps.get().saturating_sub(steps));
        !self.is_exhausted()
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps.get() == 0
    }

    /// An answer of the model, paid for by its length.
    pub fn paid<T>(&self, ask: impl FnOnce() -> Vec<T>) -> Vec<T> {
        let answer = if self.is_exhausted() { Vec::new() } else { ask() };
        self.spend(answer.len());
        answer
    }

    /// `start` and all that `next` leads to, nearest first.
    pub fn walk<I: IntoIterator<Item = DeclarationId>>(
        &self,
        start: impl IntoIterator<Item = DeclarationId>,
        next: impl Fn(DeclarationId) -> I,
    ) -> Vec<DeclarationId> {
        breadth_first(start, |id| next(id).into_iter().take_while(|_| self.spend(2)))
    }

    pub fn called(&self, part: impl Into<Part>) -> &'m str {
        self.model.label(part.into()).unwrap_or_default()
    }

    pub fn key(&self, part: impl Into<Part>) -> String {
        self.called(part).to_ascii_lowercase()
    }

    /// A declaration's name, after that of its schema if that is not the context.
    pub fn title(&self, id: DeclarationId) -> String {
        if self.schema_of(id) == 0 { self.name_of(id).to_owned() } else { self.qualified_name(id) }
    }

    /// `declaration.part`, or only the first if the part is that, or has no name.
    pub fn name_in(&self, declaration: DeclarationId, part: Part) -> String {
        match self.label(part).filter(|_| part != declaration.into()) {
            Some(name) => format!("{}.{name}", self.name_of(declaration)),
            None => self.name_of(declaration).to_owned(),
        }
    }

    /// What tells a declaration or an attribute from all others.
    pub fn path(&self, part: impl Into<Part>) -> (String, String) {
        let part = part.into();
        (self.title(part.owner()).to_ascii_lowercase(), self.key(part))
    }

    /// None for a subtype constraint, which is compared as a part of its entity.
    pub fn category(&self, id: DeclarationId) -> Option<&'static str> {
        match self.body(id) {
            Body::Entity(_) => Some("entity"),
            Body::Alias(_) | Body::Constructed(_) => Some("type"),
            Body::GlobalRule { .. } => Some("rule"),
            Body::Constant(..) => Some("constant"),
            Body::Algorithm { keyword, .. } => Some(keyword),
            Body::SubtypeConstraint(_) | Body::Broken => None,
        }
    }

    pub fn declarations(&self) -> impl Iterator<Item = DeclarationId> {
        self.interfaced().ones().filter(|&id| self.category(id).is_some())
    }

    /// Those that the context can see.
    pub fn seen(&self, all: &[DeclarationId]) -> impl Iterator<Item = DeclarationId> {
        all.iter().copied().filter(|&it| self.interfaced()[it])
    }

    pub fn subtypes(&self, entity: DeclarationId) -> impl Iterator<Item = DeclarationId> {
        self.seen(&self.backlinks(entity).subtypes)
    }

    /// An entity and its supertypes, or a type and those that it is defined on, nearest first.
    pub fn ancestry(&self, id: DeclarationId) -> Vec<DeclarationId> {
        self.walk([id], |it| self.supertypes(it).iter().copied().chain(self.renamed_type(it)))
    }

    /// The entity and its subtypes.
    pub fn family(&self, entity: DeclarationId) -> Vec<DeclarationId> {
        self.walk([entity], |it| self.subtypes(it))
    }

    pub fn own_attributes(&self, entity: DeclarationId) -> impl Iterator<Item = AttributeId> {
        self.model.attributes(entity).map(|(id, _)| id)
    }

    /// An answer for which the model walks a lineage, paid for by the length of that.
    fn of_lineage<T>(&self, entity: DeclarationId, ask: impl FnOnce() -> Vec<T>) -> Vec<T> {
        let cost = self.ancestry(entity).into_iter().map(|it| self.model.attributes(it).count());
        if self.spend(cost.sum()) { ask() } else { Vec::new() }
    }

    /// The attributes of its record, as first declared.
    pub fn places(&self, entity: DeclarationId) -> Rc<Vec<AttributeId>> {
        let record = || self.of_lineage(entity, || self.record(entity));
        self.records.of(entity, || record().iter().map(|it| it.first).collect())
    }

    /// Its own and inherited attributes as last redeclared, by their first names in lower case.
    pub fn attributes_of(&self, entity: DeclarationId) -> Rc<FxHashMap<String, Vec<AttributeId>>> {
        self.attributes.of(entity, || {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for slot in self.of_lineage(entity, || self.slots(entity)) {
                by_name.entry(self.key(slot.first)).or_default().push(slot.current);
            }
            by_name
        })
    }

    /// The entity that first declares an attribute.
    pub fn owner(&self, attribute: AttributeId) -> DeclarationId {
        self.original(attribute).entity
    }

    /// What the entity has under the name of an attribute of `edition`, which may be this one.
    pub fn attribute_like(
        &self,
        entity: DeclarationId,
        edition: &Edition,
        attribute: AttributeId,
    ) -> Option<AttributeId> {
        let (all, first) = (self.attributes_of(entity), edition.original(attribute));
        let namesakes = all.get(&edition.key(first)).filter(|all| self.spend(all.len()))?;
        let owner = edition.called(first.entity);
        let is_its = |&&it: &&AttributeId| self.called(self.owner(it)).eq_ignore_ascii_case(owner);
        namesakes.iter().find(is_its).or(namesakes.first()).copied()
    }
}
