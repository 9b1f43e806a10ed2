//! Attributes for the first edition, which has neither RENAMED nor generic types in an entity.

use rustc_hash::FxHashMap;

use super::Writer;
use crate::graph::NodeId;

impl Writer<'_> {
    /// Whatever names a redeclaration that is dropped will name the attribute above it.
    pub(super) fn bypass_renamings(&mut self, entity: NodeId) {
        let source = self.source;
        for &attribute in source.many(entity, "attributes") {
            let mut upwards =
                std::iter::successors(Some(attribute), |&it| source.one(it, "redeclares"));
            if let Some(copy) = upwards.find_map(|it| self.copies.get(&it)).copied()
                && source.only_renames(attribute)
            {
                self.copies.insert(attribute, copy);
            }
        }
    }

    /// The new name goes to a derived attribute.
    pub(super) fn undo_renaming(&mut self, attribute: NodeId, entity: NodeId) -> Option<()> {
        let source = self.source;
        let (original, name) = (source.before_renaming(attribute)?, source.name(attribute));
        self.builder.set(*self.copies.get(&attribute)?, "name", source.name(original));
        if !source.name(source.one(attribute, "redeclares")?).eq_ignore_ascii_case(name) {
            let owner = self.naming.of(source.one(original, "entity")?);
            let derived = self.add_new("DerivedAttribute");
            self.builder.set(derived, "name", name);
            self.builder.set(derived, "entity", entity);
            self.builder.set(derived, "code", &*format!("SELF\\{owner}.{}", source.name(original)));
            self.builder.set(derived, "domain", self.domain_of(attribute));
            self.successors.insert(attribute, derived);
        }
        Some(())
    }

    /// A UNIQUE rule names a renamed attribute as it was at first, which another one may be called too.
    pub(super) fn qualifier_after_renaming(&self, member: NodeId) -> Option<NodeId> {
        let source = self.source;
        source.is(member, "UniqueMember").then_some(())?;
        let original = source.before_renaming(source.one(member, "attribute")?)?;
        let is_namesake = |&other: &NodeId| {
            let other = source.one(other, "original").unwrap_or(other);
            other != original && source.name(other).eq_ignore_ascii_case(source.name(original))
        };
        let is_unclear = source.attributes_of(source.owner(member)?).iter().any(is_namesake);
        source.one(original, "entity").filter(|_| is_unclear)
    }

    /// Its type in the new schema.
    pub(super) fn domain_of(&self, attribute: NodeId) -> Option<NodeId> {
        let written = || self.copies.get(&self.source.one(attribute, "domain")?);
        self.domains.get(&attribute).or_else(written).copied()
    }

    /// Gives a generic attribute the type that its subtypes redeclare it with, or a select of those.
    pub(super) fn specialise(&mut self, attribute: NodeId) -> Option<()> {
        let source = self.source;
        (source.one(attribute, "redeclares").is_none() && source.is_generic(attribute))
            .then_some(())?;
        let (mut generic, mut specific, mut next) = (vec![attribute], Vec::new(), 0);
        while let Some(&above) = generic.get(next) {
            for &below in source.many(above, "redeclarations") {
                if self.copies.contains_key(&below) {
                    if source.is_generic(below) { &mut generic } else { &mut specific }.push(below);
                }
            }
            next += 1;
        }
        let types: Vec<_> = specific.iter().filter_map(|&it| source.one(it, "domain")).collect();
        // Such a bound may read an attribute of the subtype.
        let is_computed =
            |&it: &NodeId| source.levels(it).any(|level| source.flag(level, "computed"));
        let first = *types.first().filter(|_| !types.iter().any(is_computed))?;
        let spelling = source.spelling(first);
        let domain = match types.iter().all(|&it| source.spelling(it) == spelling) {
            true => *self.copies.get(&first)?,
            false => self.add_select(attribute, &specific)?,
        };
        self.domains.extend(generic.into_iter().map(|it| (it, domain)));
        Some(())
    }

    /// A select lists only named types, so each other gets a name, by which its attributes go.
    fn add_select(&mut self, attribute: NodeId, redeclarations: &[NodeId]) -> Option<NodeId> {
        let (source, naming) = (self.source, self.naming);
        let owner = naming.of(source.one(attribute, "entity")?);
        let select =
            self.add_named("Select", &format!("{owner}_{}_select", source.name(attribute)));
        let mut members = FxHashMap::default();
        for &redeclaration in redeclarations {
            let written = source.one(redeclaration, "domain")?;
            let spelling = source.spelling(written);
            if !members.contains_key(&spelling) {
                let member = self.named_type(written)?;
                self.builder.set(select, "members", member);
                members.insert(spelling.clone(), member);
            }
            self.domains.insert(redeclaration, members[&spelling]);
        }
        Some(select)
    }

    fn named_type(&mut self, written: NodeId) -> Option<NodeId> {
        let (source, naming, copy) = (self.source, self.naming, *self.copies.get(&written)?);
        if source.is(written, "NamedType") {
            return Some(copy);
        }
        let word = |level| source.text(level, "keyword").unwrap_or_else(|| naming.of(level));
        let name = Vec::from_iter(source.levels(written).map(word)).join("_of_");
        let suffix = if source.is(written, "SimpleType") { "_value" } else { "" };
        let alias = self.add_named("Alias", &(name + suffix));
        self.builder.set(alias, "underlying", copy);
        Some(alias)
    }
}
