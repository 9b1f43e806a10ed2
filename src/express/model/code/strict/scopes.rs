//! Which names may be declared, listed and seen where: ISO 10303-11, 7.2, 9.2.3.2, 9.7 and 10.

use rustc_hash::FxHashMap;

use crate::{
    diagnostic::Code,
    express::{
        model::{
            ItemId, Lookup,
            code::{Meaning, Reader, finding},
        },
        syntax::ast::{Body, ExpressionId, Name, SupertypeTerm, Type},
    },
};

impl Reader<'_, '_> {
    pub(in super::super) fn strict_schemas(&mut self) {
        for schema in &self.model.schemas {
            let items = schema.interfaces.iter().flat_map(|it| &it.items);
            items
                .filter_map(|it| it.alias)
                .chain([schema.name])
                .for_each(|it| self.not_reserved(it));
            schema.version.into_iter().for_each(|it| self.string_literal(it));
        }
    }

    /// The labels of rules and of types, and the names after RENAMED.
    pub(super) fn reserved_labels(&mut self) {
        let (model, declaration) = (self.model, self.model.declaration(self.id));
        let unique_rules = model.entity(self.id).into_iter().flat_map(|it| &it.unique_rules);
        let labels = declaration.where_rules.iter().map(|it| it.label);
        let renamed = model.attributes(self.id).map(|(_, it)| {
            it.redeclares.filter(|old| old.attribute.symbol != it.name.symbol).map(|_| it.name)
        });
        let levels = self.tree.parameters().flat_map(|it| &it.domain).flat_map(Type::levels);
        let names = labels.chain(unique_rules.map(|it| it.label)).chain(renamed);
        names.chain(levels.map(Type::label)).flatten().for_each(|it| self.not_reserved(it));
    }

    pub(super) fn hides_interfaced(&mut self) {
        let (model, name) = (self.model, self.model.declaration(self.id).name);
        let Some(hidden) = model.hidden_by(self.id) else { return };
        let foreign = model.schema_name(model.schema_of(hidden));
        let message =
            format!("`{}` is declared here, and interfaced from `{foreign}` too", model.text(name));
        let hint = "rename this one, or list what the interface is to bring";
        let problem = finding(Code::DuplicateName, name.span, message, hint);
        self.problems.push(problem.also(model.declaration(hidden).name.span, "the other is here"));
    }

    /// The labels in an algorithm, and the entities that a rule is FOR, share the scope of its variables.
    pub(super) fn algorithm_scope(&mut self) {
        let (model, declaration) = (self.model, self.model.declaration(self.id));
        let entities = match &declaration.body {
            Body::GlobalRule { entities, .. } => &entities[..],
            _ => &[],
        };
        let levels = self.tree.parameters().flat_map(|it| &it.domain).flat_map(Type::levels);
        let labels = declaration
            .where_rules
            .iter()
            .filter_map(|it| it.label)
            .chain(levels.filter_map(Type::label));
        let mut names = entities.iter().copied().chain(labels).peekable();
        if names.peek().is_none() {
            return;
        }
        let locals = self.tree.variables.iter().filter(|it| it.domain.is_some()).map(|it| it.name);
        let locals = locals.chain(declaration.locals().iter().map(|it| it.name));
        let mut declared: FxHashMap<_, _> = locals.map(|it| (it.symbol, it.span)).collect();
        for name in names {
            let Some(other) = declared.remove(&name.symbol) else { continue };
            let message =
                format!("`{}` is declared twice in `{}`", model.text(name), model.name_of(self.id));
            let hint = "variables, labels and the entities of a rule share one scope";
            let problem = finding(Code::DuplicateVariable, other.max(name.span), message, hint);
            self.problems.push(problem.also(other.min(name.span), "the first is here"));
        }
    }

    /// An item is seen where its type is, unless another declaration has its name.
    pub(super) fn item_is_visible(&mut self, id: ExpressionId, name: Name) {
        let Meaning::Item(item) = self.fact(id).meaning else { return };
        let (model, text) = (self.model, self.model.text(name));
        let owner = model.name_of(item.enumeration);
        if let Lookup::Found(other) = self.lookup(name.symbol) {
            let message =
                format!("`{text}` is {} here, which hides the item", model.body(other).noun());
            let hint = format!("name its type, as in {owner}.{text}");
            return self.warn(Code::AmbiguousItem, name.span, message, hint);
        }
        let scope = model.scope_inside(self.id);
        // A base, an extension or another name for the type may be what brings the item here.
        let is_seen = |it: &ItemId| {
            let links =
                |id| model.backlinks(id).extensions.iter().chain(&model.backlinks(id).aliases);
            model.name_in(scope, it.enumeration).is_some()
                || links(it.enumeration).next().is_some()
                || model.based_on(it.enumeration).is_some()
        };
        if !is_seen(&item) && !self.types.items(name.symbol).iter().any(is_seen) {
            let message = format!("`{text}` is an item of `{owner}`, which is not in scope here");
            let hint = format!("interface `{owner}`, or declare it where this code can see it");
            self.warn(Code::DoubtfulName, name.span, message, hint);
        }
    }

    pub(super) fn direct_subtypes(&mut self) {
        let (model, id) = (self.model, self.id);
        let constraint = model.subtype_constraint(id);
        let scope = model.scope_of(id);
        let Some(entity) = constraint.map_or(Some(id), |it| model.find(scope, it.entity)) else {
            return;
        };
        let named = model.supertype_expression(id).into_iter().flat_map(SupertypeTerm::entities);
        for name in named.chain(constraint.into_iter().flat_map(|it| it.total_over.iter().copied()))
        {
            if let Some(listed) = model.find(scope, name)
                && !model.supertypes(listed).contains(&entity)
                && model.is_subtype(listed, entity)
            {
                let (text, own) = (model.text(name), model.name_of(entity));
                let message = format!("`{text}` is a subtype of `{own}` only through another");
                let hint =
                    "list direct subtypes here, and constrain the others in their own supertype";
                self.warn(Code::NotASubtype, name.span, message, hint);
            }
        }
    }
}
