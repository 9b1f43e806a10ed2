//! The values that a type can have, with defined types and selects looked through.

use std::{ops::BitOr, rc::Rc};

use rustc_hash::FxHashSet;

use super::{Collection, Shape, TypeId, Types};
use crate::express::{model::DeclarationId, syntax::ast::Body};

/// A set of the broad sorts of value.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Sorts(u8);

impl Sorts {
    pub const NUMBER: Self = Self(1);
    pub const LOGICAL: Self = Self(2);
    pub const STRING: Self = Self(4);
    pub const BINARY: Self = Self(8);
    pub const ITEM: Self = Self(16);
    pub const ENTITY: Self = Self(32);
    pub const AGGREGATE: Self = Self(64);
    pub const SIMPLE: Self = Self(15);
    pub const ORDERED: Self = Self(31);
    pub const ALL: Self = Self(127);

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Sorts {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Default)]
pub(crate) struct Values {
    pub sorts: Sorts,
    /// The sorts of which it may have values beyond those listed here.
    pub open: Sorts,
    /// Sorted.
    pub entities: Vec<DeclarationId>,
    pub enumerations: Vec<DeclarationId>,
    pub collections: Vec<Collection>,
    /// The simple types.
    pub simple: Vec<TypeId>,
}

impl Values {
    pub fn lists_more_than_entities(&self) -> bool {
        !(self.simple.is_empty() && self.enumerations.is_empty() && self.collections.is_empty())
    }
}

/// A type that leads to more types than this is taken to have any value.
const MOST_STEPS: usize = 4096;
/// Aggregates may contain themselves.
const DEEPEST: usize = 8;
/// Two types with more pairs of members than this are taken to overlap.
const MOST_PAIRS: usize = 1 << 14;

impl Types<'_> {
    pub fn values(&mut self, id: TypeId) -> Rc<Values> {
        let index = id.0 as usize;
        if let Some(Some(known)) = self.values.get(index) {
            return known.clone();
        }
        let values = Rc::new(self.gather(id));
        self.values.resize(self.values.len().max(index + 1), None);
        self.values[index] = Some(values.clone());
        values
    }

    pub fn can_be(&mut self, id: TypeId, sorts: Sorts) -> bool {
        self.values(id).sorts.meets(sorts)
    }

    fn gather(&mut self, id: TypeId) -> Values {
        let (model, mut values) = (self.model, Values::default());
        // The flag is off for the base of an extension, whose other extensions do not count.
        let (mut pending, mut seen, mut steps) = (vec![(id, true)], FxHashSet::default(), 0);
        while let Some((next, may_grow)) = pending.pop() {
            steps += 1;
            if steps + pending.len() > MOST_STEPS {
                values.open = Sorts::ALL;
                break;
            }
            if steps > 1 && !seen.insert((next, may_grow)) {
                continue;
            }
            let mut sort = Sorts::default();
            match self.shape(next) {
                Shape::BuiltIn("generic" | "indeterminate") => values.open = Sorts::ALL,
                Shape::BuiltIn("generic_entity") => values.open = values.open | Sorts::ENTITY,
                Shape::BuiltIn(keyword) => {
                    values.simple.push(next);
                    sort = match keyword {
                        "binary" => Sorts::BINARY,
                        "string" => Sorts::STRING,
                        "boolean" | "logical" => Sorts::LOGICAL,
                        _ => Sorts::NUMBER,
                    }
                }
                Shape::Labelled(general, _) => pending.push((general, true)),
                Shape::Union(all) | Shape::Complex(all) => {
                    pending.extend(all.iter().map(|&member| (member, true)))
                }
                Shape::Collection(collection) => {
                    values.collections.push(collection);
                    sort = Sorts::AGGREGATE;
                }
                Shape::Named(id) => match &model.declaration(id).body {
                    Body::Entity(_) => {
                        values.entities.push(id);
                        sort = Sorts::ENTITY;
                    }
                    Body::Constructed(select) if select.is_select => {
                        let find = |name| model.find(model.scope_of(id), name);
                        let member = |&name| (find(name).map_or(TypeId::ANY, TypeId::named), true);
                        pending.extend(select.items.iter().take(MOST_STEPS).map(member));
                        pending.extend(model.based_on(id).map(|base| (TypeId::named(base), false)));
                        // A schema that is not here may extend it.
                        if select.extensible && may_grow {
                            let added =
                                if select.generic_entity { Sorts::ENTITY } else { Sorts::ALL };
                            values.open = values.open | added;
                        }
                    }
                    Body::Constructed(_) => {
                        values.enumerations.push(id);
                        sort = Sorts::ITEM;
                    }
                    _ => pending.push((self.underlying(id).unwrap_or(TypeId::ANY), true)),
                },
            }
            values.sorts = values.sorts | sort;
        }
        if values.sorts == Sorts::default() && values.open == Sorts::default() {
            values.open = Sorts::ALL;
        }
        values.sorts = values.sorts | values.open;
        values.entities.sort_unstable();
        values
    }

    /// The type of the elements, if it can be an aggregate.
    pub fn element(&mut self, id: TypeId) -> Option<TypeId> {
        let values = self.values(id);
        match values.open.meets(Sorts::AGGREGATE) {
            true => Some(TypeId::ANY),
            false if values.collections.is_empty() => None,
            false => Some(self.union(values.collections.iter().map(|it| it.base))),
        }
    }

    /// The aggregate that it is, if it can be nothing else.
    pub fn only_collection(&mut self, id: TypeId) -> Option<Collection> {
        let values = self.values(id);
        match values.collections[..] {
            [only] if values.sorts == Sorts::AGGREGATE => Some(only),
            _ => None,
        }
    }

    /// Whether one value can be of both types, if any kind of aggregate may stand for any other.
    pub fn overlap(&mut self, one: TypeId, other: TypeId) -> bool {
        let overlap = self.overlap_within(one, other, false, 0);
        if let Some(meetings) = self.meetings.as_mut().filter(|_| overlap && one != other) {
            meetings.push((one, other));
        }
        overlap
    }

    /// Whether one value can be of both types, here or in a schema that uses these.
    pub fn may_meet(&mut self, one: TypeId, other: TypeId) -> bool {
        self.overlap(one, other) || self.may_be_joined(one, other)
    }

    /// Whether `held` can be a value of `holder`, or an element of it at any depth.
    pub fn can_hold(&mut self, holder: TypeId, held: TypeId) -> bool {
        let mut level = Some(holder);
        for _ in 0..DEEPEST {
            match level {
                Some(it) if !self.overlap(it, held) => level = self.element(it),
                _ => break,
            }
        }
        level.is_some()
    }

    /// Whether a schema that uses these may yet give the types a value in common, with a subtype of
    /// two entities that nothing connects here.
    pub fn may_be_joined(&mut self, one: TypeId, other: TypeId) -> bool {
        let mut levels = Some((one, other));
        for _ in 0..DEEPEST {
            let Some((one, other)) = levels else { break };
            let (left, right) = (self.values(one), self.values(other));
            if any_pair(&left.entities, &right.entities, |&a, &b| self.can_be_joined(a, b)) {
                return true;
            }
            levels = self.element(one).zip(self.element(other));
        }
        false
    }

    /// The same for `held`, and `holder` or its elements at any depth.
    pub fn may_come_to_hold(&mut self, holder: TypeId, held: TypeId) -> bool {
        let levels: Vec<_> =
            std::iter::successors(Some(holder), |&it| self.element(it)).take(DEEPEST).collect();
        levels.into_iter().any(|it| self.may_be_joined(it, held))
    }

    /// As `overlap`, but a LIST or an ARRAY is never a SET or a BAG, nor the one the other.
    pub fn overlap_in_kind(&mut self, one: TypeId, other: TypeId) -> bool {
        self.overlap_within(one, other, true, 0)
    }

    fn overlap_within(&mut self, one: TypeId, other: TypeId, by_kind: bool, depth: usize) -> bool {
        if one == other || depth > DEEPEST {
            return true;
        }
        let (left, right) = (self.values(one), self.values(other));
        let shared = left.sorts.and(right.sorts);
        if shared.meets(Sorts::SIMPLE | left.open | right.open) {
            return true;
        }
        let key = (one.min(other), one.max(other), by_kind);
        if let Some(&known) = self.overlaps.get(&key) {
            return known;
        }
        let overlap = any_pair(&left.entities, &right.entities, |&a, &b| self.can_coexist(a, b))
            || any_pair(&left.enumerations, &right.enumerations, |&a, &b| self.are_related(a, b))
            || any_pair(&left.collections, &right.collections, |a, b| {
                let is_alike = a.keyword == b.keyword
                    || matches!(
                        (a.keyword, b.keyword),
                        ("aggregate", _) | (_, "aggregate") | ("set", "bag") | ("bag", "set")
                    );
                (is_alike || !by_kind) && self.overlap_within(a.base, b.base, by_kind, depth + 1)
            });
        self.overlaps.insert(key, overlap);
        overlap
    }
}

pub(super) fn any_pair<T>(left: &[T], right: &[T], mut test: impl FnMut(&T, &T) -> bool) -> bool {
    left.len() * right.len() > MOST_PAIRS || left.iter().any(|a| right.iter().any(|b| test(a, b)))
}
