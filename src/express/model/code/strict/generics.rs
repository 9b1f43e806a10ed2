//! Where a type may be left open, and type labels: ISO 10303-11, 8.6.1, 9.2.4 and 9.5.3.

use rustc_hash::FxHashMap;

use crate::{
    diagnostic::Code,
    express::{
        model::{
            AttributeId,
            code::{Reader, finding},
        },
        syntax::ast::{Block, Body, Entity, Name, Role, Type},
    },
};

/// The label of a GENERIC, a GENERIC_ENTITY or an AGGREGATE, if `level` is one of those.
fn label_of(level: &Type) -> Option<Option<Name>> {
    matches!(level.keyword(), "generic" | "generic_entity" | "aggregate").then(|| level.label())
}

impl Reader<'_, '_> {
    pub(super) fn generic_attributes(&mut self, entity: &Entity) {
        for attribute in &entity.attributes {
            let Some(level) = attribute.domain.levels().find(|it| label_of(it).is_some()) else {
                continue;
            };
            let is_any = |it: &&Type| it.keyword() == "generic";
            let (level, message, hint) = match (entity.abstractness, level.levels().find(is_any)) {
                (Some(_), Some(any)) => (
                    any,
                    "an attribute cannot be GENERIC, even in an abstract entity",
                    "write GENERIC_ENTITY, or a select of the types that it may have",
                ),
                (Some("supertype"), _) => (
                    level,
                    "an ABSTRACT SUPERTYPE cannot leave the type of an attribute open",
                    "write ABSTRACT alone, and put any ONEOF in a SUBTYPE_CONSTRAINT",
                ),
                (None, _) => {
                    self.has_kind(level);
                    continue;
                }
                _ => continue,
            };
            self.warn(Code::WrongKind, level.span(), message, hint);
        }
        self.inherited_generics();
    }

    /// For a type that may leave nothing open. One that ends in a generic type has been reported
    /// with the declarations.
    pub(super) fn has_kind(&mut self, written: &Type) {
        if let Some(level) = written.levels().find(|it| it.keyword() == "aggregate")
            && !level.levels().any(|it| matches!(it, Type::Generic { .. }))
        {
            let message = "AGGREGATE belongs only in an abstract entity or an algorithm";
            self.warn(Code::WrongKind, level.span(), message, "write ARRAY, BAG, LIST or SET");
        }
    }

    /// An entity that can have instances gives a type to all that its supertypes leave open, and
    /// the same one where they share a label.
    fn inherited_generics(&mut self) {
        let (model, id) = (self.model, self.id);
        if self.index.generic.is_empty()
            || model.is_abstract(id)
            || !model.supertypes(id).iter().any(|&it| model.is_abstract(it))
        {
            return;
        }
        let Some(ancestors) = self.types.all_supertypes(id) else { return };
        for owner in ancestors.into_iter().filter(|&it| model.is_abstract(it)) {
            let mut labelled = FxHashMap::default();
            for open in self.index.generic.get(&owner).cloned().unwrap_or_default() {
                let own = self.index.redeclarations.get(&(id, open)).copied();
                let current = own.map_or_else(|| self.inherited_forms(id, open), |it| vec![it]);
                let Some(&settled) = current.iter().find(|&&it| !model.domain(it).is_generic())
                else {
                    // A generic type of its own has been reported where it is written.
                    if own.is_none() {
                        return self.left_open(open);
                    }
                    continue;
                };
                for (general, given) in
                    model.domain(open).levels().zip(model.domain(settled).levels())
                {
                    let Some(Some(label)) = label_of(general.written) else { continue };
                    let chosen = match general.aggregate() {
                        Some(_) if given.aggregate().is_none() => continue,
                        Some(_) => given.written.keyword().to_uppercase(),
                        None => given.spelling(),
                    };
                    let first = labelled.entry(label.symbol).or_insert_with(|| chosen.clone());
                    if *first != chosen {
                        let message = format!(
                            "in `{}`, the type label `{}` stands for both `{first}` and `{chosen}`",
                            model.name_of(id),
                            model.text(label)
                        );
                        let hint = "attributes that share a label are redeclared with one type";
                        self.warn(Code::TypeLabel, given.written.span(), message, hint);
                    }
                }
            }
        }
    }

    fn left_open(&mut self, open: AttributeId) {
        let (model, name) = (self.model, self.model.attribute(open).name);
        let message = format!(
            "`{}` can have instances, but leaves `{}` as `{}`",
            model.name_of(self.id),
            model.text(name),
            model.domain(open).spelling()
        );
        let hint = format!(
            "redeclare SELF\\{}.{} with a type, or make the entity ABSTRACT",
            model.name_of(open.entity),
            model.text(name)
        );
        let problem = finding(Code::WrongKind, model.declaration(self.id).name.span, message, hint);
        self.problems.push(problem.also(name.span, "declared here"));
    }

    pub(super) fn instantiable_constant(&mut self, written: &Type) {
        let model = self.model;
        if let Some(named) = model.written(self.id, written).named()
            && model.entity(named).is_some_and(|it| it.abstractness == Some("entity"))
        {
            let message = format!(
                "`{}` is an abstract entity, and no type for a constant",
                model.name_of(named)
            );
            self.warn(
                Code::WrongKind,
                written.span(),
                message,
                "name the subtype that the value has",
            );
        }
    }

    /// A generic result or local variable takes its type from a parameter, by a label.
    pub(super) fn generic_variables(&mut self, block: &Block) {
        let model = self.model;
        let is_rule = matches!(model.body(self.id), Body::GlobalRule { .. });
        let locals = self.tree.variables.iter().filter(|it| it.role == Role::Local);
        let mut declared = None;
        for level in locals.flat_map(|it| &it.domain).chain(&block.result).flat_map(Type::levels) {
            let Some(label) = label_of(level) else { continue };
            let keyword = level.keyword().to_uppercase();
            let declared = declared.get_or_insert_with(|| {
                let algorithms = model.with_enclosing(self.id);
                let parameters = algorithms.flat_map(|it| model.declaration(it).tree.parameters());
                let levels = parameters.flat_map(|it| &it.domain).flat_map(Type::levels);
                Vec::from_iter(levels.filter_map(|it| Some((label_of(it)??.symbol, it.keyword()))))
                    .into_iter()
                    .rev()
                    .collect::<FxHashMap<_, _>>()
            });
            let (message, hint) = match label.map(|it| (model.text(it), declared.get(&it.symbol))) {
                // A rule has no parameters, and annex G itself writes one with such variables.
                None if is_rule => continue,
                None => (
                    format!("this {keyword} has no type label, so nothing says which type it is"),
                    format!("write {keyword} : t here, and the same label on a parameter"),
                ),
                // That of a schema's own algorithm has been reported.
                Some((text, None)) if self.id >= model.globals => (
                    format!("no parameter has the type label `{text}`"),
                    "a label ties this type to that of a parameter; put it on one".into(),
                ),
                Some((text, Some(&first)))
                    if (first == "aggregate") != (keyword == "AGGREGATE") =>
                {
                    (
                        format!("the type label `{text}` is that of a {}", first.to_uppercase()),
                        "use one label for the kind of an aggregate, and another for a type".into(),
                    )
                }
                _ => continue,
            };
            self.warn(Code::TypeLabel, level.span(), message, hint);
        }
    }
}
