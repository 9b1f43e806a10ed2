//! Whether one type is a special case of another: ISO 10303-11, 9.2.7.

use super::{Shape, Sorts, TypeId, Types};
use crate::express::{
    model::{DeclarationId, Essence, Folded},
    syntax::ast::Type,
};

impl Types<'_> {
    /// An entity or an enumeration that `narrow` allows and `wide` does not; or `narrow` itself, if
    /// the two have nothing in common.
    pub fn stray_member(&mut self, narrow: TypeId, wide: TypeId) -> Option<TypeId> {
        if !self.overlap(narrow, wide) {
            return Some(narrow);
        }
        let (new, old) = (self.values(narrow), self.values(wide));
        // A sibling, or a supertype, is left alone: it stands for the instances that are both.
        let entities = new.entities.iter().filter(|_| !old.open.meets(Sorts::ENTITY));
        let enumerations = new.enumerations.iter();
        let stray = entities.chain(enumerations).map(|&id| TypeId::named(id));
        let simple = new.simple.iter().copied();
        stray.chain(simple).find(|&member| !self.overlap(member, wide))
    }

    /// What the second of two types, written in those declarations, demands and the first does not.
    pub fn loosening(
        &self,
        [new, old]: [&Type; 2],
        within: [DeclarationId; 2],
    ) -> Option<&'static str> {
        let model = self.model;
        new.levels().zip(old.levels()).find_map(|levels| match levels {
            (Type::Aggregate(new), Type::Aggregate(old)) if new.keyword == old.keyword => {
                let upper = |bounds: Option<[_; 2]>, within| {
                    bounds.map_or(Folded::Indeterminate, |it| model.fold(within, it[1]))
                };
                let uppers = [upper(new.bounds, within[0]), upper(old.bounds, within[1])];
                match uppers {
                    _ if old.unique && !new.unique => Some("drops UNIQUE"),
                    _ if new.optional && !old.optional => Some("makes its elements OPTIONAL"),
                    [Folded::Indeterminate, Folded::Integer(_)] => Some("drops the upper bound"),
                    _ => None,
                }
            }
            (
                Type::Simple { keyword: "string" | "binary", width: new, .. },
                Type::Simple { width: Some(old), .. },
            ) => {
                let old = model.fold(within[1], *old).integer()?;
                let new = new.map_or(Some(i64::MAX), |new| model.fold(within[0], new).integer())?;
                (new > old).then_some("has a greater width")
            }
            _ => None,
        })
    }

    pub fn written_width(&self, within: DeclarationId, written: &Type) -> Option<(i64, bool)> {
        let domain = self.model.written(within, written);
        let [_, width] =
            matches!(written.keyword(), "string" | "binary").then(|| domain.limits())?;
        Some((width.value.integer()?, domain.is_fixed()))
    }

    /// The width of a defined type on STRING, and whether that is FIXED.
    pub fn width(&self, id: TypeId) -> Option<(i64, bool)> {
        let Shape::Named(named) = self.shape(id) else { return None };
        let Essence::Unnamed(domain) = self.model.essence(named) else { return None };
        self.written_width(domain.within, domain.written)
    }
}
