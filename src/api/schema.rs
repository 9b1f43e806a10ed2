//! The schemas of a [`Model`](crate::Model), with every name resolved.
//!
//! Each type here is a cheap handle that borrows the model. What a select can hold, and which
//! subtypes an entity has, are as the context schema sees them (ISO 10303-11, clause 11).
//!
//! ```
//! let model = express_xmi::Input::new()
//!     .text(
//!         "shop.exp",
//!         "SCHEMA shop;
//!          TYPE stock = SELECT (bell, wheel); END_TYPE;
//!          ENTITY part; mass : OPTIONAL REAL; END_ENTITY;
//!          ENTITY bell SUBTYPE OF (part); END_ENTITY;
//!          ENTITY wheel SUBTYPE OF (part); bells : SET OF bell; END_ENTITY;
//!          END_SCHEMA;",
//!     )
//!     .read()?;
//! let shop = model.schemas().next().unwrap();
//!
//! let wheel = shop.find("WHEEL").and_then(|it| it.as_entity()).unwrap();
//! let record: Vec<_> = wheel.attributes().map(|it| format!("{} : {}", it.name(), it.domain())).collect();
//! assert_eq!(record, ["mass : REAL", "bells : SET [0:?] OF bell"]);
//!
//! let members: Vec<_> = shop.find("stock").unwrap().members().map(|it| it.name()).collect();
//! assert_eq!(members, ["bell", "wheel"]);
//! # Ok::<(), express_xmi::Error>(())
//! ```

use std::{fmt, ops::Deref};

use crate::{
    diagnostic::Location,
    express::{
        model::{DeclarationId, Lookup, Model, Slot},
        syntax::ast::{AttributeForm, Body},
    },
};

/// A SCHEMA.
#[derive(Clone, Copy)]
pub struct Schema<'m> {
    pub(super) model: &'m Model,
    pub(super) index: usize,
}

/// Something that a schema declares. Two are equal if they are the same one of the same model.
#[derive(Clone, Copy)]
pub struct Declaration<'m> {
    model: &'m Model,
    id: DeclarationId,
}

/// What a [`Declaration`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// An ENTITY.
    Entity,
    /// A SELECT type.
    Select,
    /// An ENUMERATION type.
    Enumeration,
    /// Any other TYPE.
    Alias,
    /// One CONSTANT.
    Constant,
    /// A FUNCTION or a PROCEDURE.
    Algorithm,
    /// A RULE.
    GlobalRule,
    /// A SUBTYPE_CONSTRAINT.
    SubtypeConstraint,
}

/// A [`Declaration`] that is an entity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Entity<'m>(Declaration<'m>);

/// An attribute as one entity has it: with the name and the type of its last redeclaration.
#[derive(Clone, Copy)]
pub struct Attribute<'m> {
    model: &'m Model,
    slot: Slot,
}

impl<'m> Schema<'m> {
    /// Its name, as it is declared.
    pub fn name(&self) -> &'m str {
        self.model.schema_name(self.index)
    }

    /// What it declares itself, in order.
    pub fn declarations(&self) -> impl Iterator<Item = Declaration<'m>> + use<'m> {
        handles(self.model, self.model.declarations_of(self.index))
    }

    /// The entities among those.
    pub fn entities(&self) -> impl Iterator<Item = Entity<'m>> + use<'m> {
        self.declarations().filter_map(|it| it.as_entity())
    }

    /// What `name` means here, in any letter case: also through USE, REFERENCE and AS.
    pub fn find(&self, name: &str) -> Option<Declaration<'m>> {
        let Lookup::Found(id) = self.model.lookup_text(self.index, name) else { return None };
        Some(Declaration { model: self.model, id })
    }
}

fn handles<I: IntoIterator<Item = DeclarationId>>(
    model: &Model,
    ids: I,
) -> impl Iterator<Item = Declaration<'_>> + use<'_, I> {
    ids.into_iter().map(move |id| Declaration { model, id })
}

impl<'m> Declaration<'m> {
    /// Its name, as it is declared.
    pub fn name(&self) -> &'m str {
        self.model.name_of(self.id)
    }

    /// The schema that declares it.
    pub fn schema(&self) -> Schema<'m> {
        Schema { model: self.model, index: self.model.schema_of(self.id) }
    }

    /// Where its name is written.
    pub fn location(&self) -> Option<Location> {
        self.model.sources.location(self.model.declaration(self.id).name.span)
    }

    /// What it is.
    pub fn kind(&self) -> Kind {
        match self.model.body(self.id) {
            Body::Entity(_) | Body::Broken => Kind::Entity,
            Body::Constructed(it) if it.is_select => Kind::Select,
            Body::Constructed(_) => Kind::Enumeration,
            Body::Alias(_) => Kind::Alias,
            Body::Constant(..) => Kind::Constant,
            Body::Algorithm { .. } => Kind::Algorithm,
            Body::GlobalRule { .. } => Kind::GlobalRule,
            Body::SubtypeConstraint(_) => Kind::SubtypeConstraint,
        }
    }

    /// Whether the context schema declares it or interfaces it, explicitly or implicitly.
    pub fn is_in_context(&self) -> bool {
        self.model.interfaced()[self.id]
    }

    /// The same as an entity, if it is one.
    pub fn as_entity(&self) -> Option<Entity<'m>> {
        self.model.entity(self.id).map(|_| Entity(*self))
    }

    /// For a select, or another name for one: the types that it, its bases and its extensions list.
    pub fn members(&self) -> impl Iterator<Item = Declaration<'m>> + use<'m> {
        let (model, select) = (self.model, self.model.select_under(self.id));
        handles(model, select.map(|it| model.members(it, model.interfaced())).unwrap_or_default())
    }

    /// The same, with each select among them replaced by its members, at any depth.
    pub fn choices(&self) -> impl Iterator<Item = Declaration<'m>> + use<'m> {
        let (model, select) = (self.model, self.model.select_under(self.id));
        handles(model, select.map(|it| model.choices(it, model.interfaced())).unwrap_or_default())
    }

    /// For an enumeration, or another name for one: its items, with those of its bases and extensions.
    pub fn items(&self) -> impl Iterator<Item = &'m str> + use<'m> {
        let (model, id) = (self.model, self.model.fundamental(self.id));
        let items = model.is_enumeration(id).then(|| model.items(id, model.interfaced()));
        items.into_iter().flatten().map(|item| model.text(model.item(item)))
    }
}

impl<'m> Entity<'m> {
    /// Whether its head or a subtype constraint says ABSTRACT.
    pub fn is_abstract(&self) -> bool {
        self.model.is_abstract(self.id)
    }

    /// Its SUBTYPE OF list.
    pub fn supertypes(&self) -> impl Iterator<Item = Entity<'m>> + use<'m> {
        handles(self.model, self.model.supertypes(self.id).iter().copied()).map(Entity)
    }

    /// Its direct subtypes in the context.
    pub fn subtypes(&self) -> impl Iterator<Item = Entity<'m>> + use<'m> {
        let all = handles(self.model, self.model.backlinks(self.id).subtypes.iter().copied());
        all.filter(Declaration::is_in_context).map(Entity)
    }

    /// The attributes of its record in an exchange file (ISO 10303-21), in that order: the explicit
    /// ones of its supertypes, and then its own.
    pub fn attributes(&self) -> impl Iterator<Item = Attribute<'m>> + use<'m> {
        let model = self.model;
        model.record(self.id).into_iter().map(move |slot| Attribute { model, slot })
    }
}

impl<'m> Attribute<'m> {
    /// Its name; the new one after RENAMED.
    pub fn name(&self) -> &'m str {
        self.model.text(self.model.attribute(self.slot.current).name)
    }

    /// The entity that first declares it.
    pub fn owner(&self) -> Entity<'m> {
        Entity(Declaration { model: self.model, id: self.slot.first.entity })
    }

    /// Its type as EXPRESS writes it, with constants folded.
    pub fn domain(&self) -> String {
        self.model.domain(self.slot.current).spelling()
    }

    /// The entity or the defined type in that type, inside any aggregates.
    pub fn named_type(&self) -> Option<Declaration<'m>> {
        handles(self.model, self.model.domain(self.slot.current).named_base()).next()
    }

    /// Whether it is OPTIONAL.
    pub fn is_optional(&self) -> bool {
        matches!(
            self.model.attribute(self.slot.current).form,
            AttributeForm::Explicit { optional: true }
        )
    }

    /// Whether it has been redeclared as derived, so that a record has `*` in its place.
    pub fn is_derived(&self) -> bool {
        matches!(self.model.attribute(self.slot.current).form, AttributeForm::Derived { .. })
    }
}

impl<'m> Deref for Entity<'m> {
    type Target = Declaration<'m>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl PartialEq for Declaration<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.model, other.model) && self.id == other.id
    }
}

impl Eq for Declaration<'_> {}

impl fmt::Debug for Schema<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Declaration<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.model.qualified_name(self.id))
    }
}

impl fmt::Debug for Attribute<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}.{}", self.owner().0, self.name())
    }
}
