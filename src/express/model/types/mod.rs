//! Static types. Each is kept once, so that a type is a small number.
//!
//! A value may be of a subtype of its declared type, or of any member of a select. So the question
//! that matters is whether two types can have a value in common, which `values` answers.

mod attributes;
mod families;
mod narrowing;
mod renames;
mod specialization;
mod values;
mod witnesses;

use std::{rc::Rc, sync::Arc};

use rustc_hash::FxHashMap;

use super::{AttributeId, DeclarationId, Declarations, Folded, Lookup, Model};
use crate::express::syntax::{
    ast::{Body, Type},
    names::Symbol,
};

pub(crate) use renames::Renames;
pub(crate) use values::{Sorts, Values};
pub(crate) use witnesses::Witnesses;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TypeId(pub u32);

/// The types that need no declaration, in the order of their ids.
const BUILT_IN: [&str; 12] = [
    "generic",
    "indeterminate",
    "generic_entity",
    "binary",
    "boolean",
    "integer",
    "logical",
    "number",
    "real",
    "string",
    "string",
    "string",
];

impl TypeId {
    /// GENERIC, and the type of whatever is in error, so that one fault gives one message.
    pub const ANY: Self = Self(0);
    pub const INDETERMINATE: Self = Self(1);
    pub const ANY_ENTITY: Self = Self(2);
    pub const BINARY: Self = Self(3);
    pub const BOOLEAN: Self = Self(4);
    pub const INTEGER: Self = Self(5);
    pub const LOGICAL: Self = Self(6);
    pub const NUMBER: Self = Self(7);
    pub const REAL: Self = Self(8);
    pub const STRING: Self = Self(9);
    /// A string from TYPEOF.
    pub const TYPE_NAME: Self = Self(10);
    /// A string from ROLESOF.
    pub const ROLE_NAME: Self = Self(11);

    pub fn named(declaration: DeclarationId) -> Self {
        Self((BUILT_IN.len() + declaration) as u32)
    }

    fn built_in(keyword: &str) -> Self {
        Self(BUILT_IN.iter().position(|known| *known == keyword).unwrap_or(0) as u32)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    BuiltIn(&'static str),
    Named(DeclarationId),
    /// GENERIC or GENERIC_ENTITY with a type label.
    Labelled(TypeId, Symbol),
    Collection(Collection),
    /// Any one of these.
    Union(Arc<[TypeId]>),
    /// An instance of all these entities, made with `||`.
    Complex(Arc<[TypeId]>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Collection {
    /// `aggregate` if it may be any of the four, as an initializer may.
    pub keyword: &'static str,
    pub base: TypeId,
    pub lower: Option<i64>,
    pub upper: Option<i64>,
}

/// What each [`TypeId`] stands for: the built-in types, the named ones, and then those made.
pub(crate) struct Shapes {
    named: usize,
    made: Vec<Shape>,
}

impl Shapes {
    pub fn get(&self, id: TypeId) -> Shape {
        let Some(named) = (id.0 as usize).checked_sub(BUILT_IN.len()) else {
            return Shape::BuiltIn(BUILT_IN[id.0 as usize]);
        };
        named.checked_sub(self.named).map_or(Shape::Named(named), |made| self.made[made].clone())
    }
}

/// Past this many members, a union says too little to be worth its time.
const WIDEST_UNION: usize = 32;

pub(crate) struct Types<'a> {
    pub model: &'a Model,
    pub renames: &'a Renames,
    /// Every declaration, so that each extension counts.
    all: Declarations,
    shapes: Shapes,
    ids: FxHashMap<Shape, TypeId>,
    values: Vec<Option<Rc<Values>>>,
    overlaps: FxHashMap<(TypeId, TypeId, bool), bool>,
    /// If they are asked for: the pairs that have been found to overlap.
    pub meetings: Option<Vec<(TypeId, TypeId)>>,
    domains: FxHashMap<AttributeId, TypeId>,
    families: families::Families,
    attributes: attributes::Attributes,
}

impl<'a> Types<'a> {
    pub fn new(model: &'a Model, renames: &'a Renames) -> Self {
        let mut all = Declarations::with_capacity(model.count());
        all.insert_range(..);
        Self {
            model,
            renames,
            all,
            shapes: Shapes { named: model.count(), made: Vec::new() },
            ids: FxHashMap::default(),
            values: Vec::new(),
            overlaps: FxHashMap::default(),
            meetings: None,
            domains: FxHashMap::default(),
            families: families::Families::new(model),
            attributes: attributes::Attributes::new(model, renames),
        }
    }

    /// With the types that reading the code has made, under the same numbers.
    pub fn of_code(model: &'a Model, renames: &'a Renames) -> Self {
        let mut types = Self::new(model, renames);
        model.code().shapes.made.iter().for_each(|shape| _ = types.intern(shape.clone()));
        types
    }

    pub fn shape(&self, id: TypeId) -> Shape {
        self.shapes.get(id)
    }

    /// What outlasts the reading of code.
    pub fn into_shapes(self) -> Shapes {
        self.shapes
    }

    pub fn intern(&mut self, shape: Shape) -> TypeId {
        *self.ids.entry(shape).or_insert_with_key(|shape| {
            self.shapes.made.push(shape.clone());
            TypeId::named(self.shapes.named + self.shapes.made.len() - 1)
        })
    }

    /// An aggregate of any size.
    pub fn collection(&mut self, keyword: &'static str, base: TypeId) -> TypeId {
        self.intern(Shape::Collection(Collection { keyword, base, lower: None, upper: None }))
    }

    /// The type of what may have any of `types`.
    pub fn union(&mut self, types: impl IntoIterator<Item = TypeId>) -> TypeId {
        let mut types = types.into_iter().filter(|&it| it != TypeId::INDETERMINATE).peekable();
        let Some(first) = types.next() else { return TypeId::INDETERMINATE };
        while types.next_if_eq(&first).is_some() {}
        if types.peek().is_none() {
            return first;
        }
        let mut members = Vec::new();
        for one in types.chain([first]) {
            match self.shape(one) {
                Shape::Union(inner) => members.extend_from_slice(&inner),
                _ => members.push(one),
            }
        }
        members.sort_unstable();
        members.dedup();
        if members[0] == TypeId::ANY || members.len() > WIDEST_UNION {
            return TypeId::ANY;
        }
        self.intern(Shape::Union(members.into()))
    }

    /// The type of `left || right`.
    pub fn join(&mut self, left: TypeId, right: TypeId) -> TypeId {
        let mut members = Vec::new();
        for one in [left, right] {
            match self.shape(one) {
                Shape::Complex(inner) if inner.len() < WIDEST_UNION => members.extend(&*inner),
                Shape::Named(id) if self.model.entity(id).is_some() => members.push(one),
                _ => return TypeId::ANY_ENTITY,
            }
        }
        self.intern(Shape::Complex(members.into()))
    }

    /// What `written`, in the declaration `within`, stands for.
    pub fn written(&mut self, within: DeclarationId, written: &Type) -> TypeId {
        let model = self.model;
        let is_code = within >= model.globals || model.declaration(within).block().is_some();
        match written {
            Type::Simple { keyword, .. } | Type::Generic { keyword, label: None, .. } => {
                TypeId::built_in(keyword)
            }
            Type::Generic { keyword, label: Some(label), .. } => {
                self.intern(Shape::Labelled(TypeId::built_in(keyword), label.symbol))
            }
            Type::Named(name) => {
                let found = match is_code {
                    true => self.lookup(model.scope_inside(within), name.symbol),
                    false => model.lookup(model.scope_of(within), name.symbol),
                };
                match found {
                    Lookup::Found(id) if model.declaration(id).body.is_named_type() => {
                        TypeId::named(id)
                    }
                    _ => TypeId::ANY,
                }
            }
            Type::Aggregate(aggregate) => {
                // In an algorithm, a variable may hide a constant.
                let fold = |bound| match is_code {
                    true => model.plain(within, bound).and_then(Folded::integer),
                    false => model.fold(within, bound).integer(),
                };
                let [lower, upper] = aggregate.bounds.map_or([None; 2], |bounds| bounds.map(fold));
                let (keyword, base) = (aggregate.keyword, self.written(within, &aggregate.base));
                self.intern(Shape::Collection(Collection { keyword, base, lower, upper }))
            }
        }
    }

    pub fn domain(&mut self, attribute: AttributeId) -> TypeId {
        if let Some(&known) = self.domains.get(&attribute) {
            return known;
        }
        let domain = self.written(attribute.entity, &self.model.attribute(attribute).domain);
        self.domains.insert(attribute, domain);
        domain
    }

    /// The type after the `=` of a TYPE that is neither a select nor an enumeration.
    pub fn underlying(&mut self, id: DeclarationId) -> Option<TypeId> {
        match &self.model.declaration(id).body {
            Body::Alias(underlying) => Some(self.written(id, underlying)),
            _ => None,
        }
    }

    /// How a message spells it.
    pub fn describe(&self, id: TypeId) -> String {
        self.describe_within(id, 3)
    }

    fn describe_within(&self, id: TypeId, levels: usize) -> String {
        let Some(levels) = levels.checked_sub(1) else { return "…".into() };
        let joined = |members: &[TypeId], by| {
            let shown = members.iter().take(4).map(|&it| self.describe_within(it, levels + 1));
            shown.chain((members.len() > 4).then(|| "…".into())).collect::<Vec<_>>().join(by)
        };
        match self.shape(id) {
            _ if id == TypeId::INDETERMINATE => "?".into(),
            Shape::BuiltIn(keyword) => keyword.to_uppercase(),
            Shape::Named(id) => self.model.name_of(id).into(),
            Shape::Labelled(general, _) => self.describe(general),
            Shape::Collection(Collection { keyword, base, .. }) => {
                format!("{} OF {}", keyword.to_uppercase(), self.describe_within(base, levels))
            }
            Shape::Union(members) => joined(&members, " or "),
            Shape::Complex(members) => joined(&members, " || "),
        }
    }
}
