//! A skim of the names in code, for jobs that do not read the code itself. It knows neither scopes
//! nor types, so it finds only names that nothing at all declares.

use super::Checker;
use crate::{
    diagnostic::{Code, did_you_mean},
    express::{
        model::{DeclarationId, Lookup, Model},
        syntax::ast::{Body, Declaration, Form, Name, Schema, Type},
    },
    source::{Problem, Problems},
};

/// Calls `visit` with each name that is declared inside `outer`.
fn declared_in(outer: &Declaration, visit: &mut impl FnMut(Name)) {
    outer.tree.variables.iter().for_each(|variable| visit(variable.name));
    for local in outer.locals() {
        visit(local.name);
        match &local.body {
            Body::Entity(entity) => entity.attributes.iter().for_each(|it| visit(it.name)),
            Body::Constructed(it) if !it.is_select => it.items.iter().for_each(|&it| visit(it)),
            _ => declared_in(local, visit),
        }
    }
}

impl Model {
    /// Skims the schemas that `is_wanted` accepts.
    pub fn skim(&self, problems: &mut Problems, is_wanted: impl Fn(&Schema) -> bool) {
        Checker::new(self, problems)
            .doubtful_names(&Vec::from_iter(self.schemas.iter().map(is_wanted)));
    }
}

impl Checker<'_> {
    fn doubtful_names(&mut self, schemas: &[bool]) {
        let model = self.model;
        let mut is_enumeration_item = vec![false; model.names.len()];
        for id in (0..model.globals).filter(|&id| model.is_enumeration(id)) {
            model
                .listed(id)
                .iter()
                .for_each(|item| is_enumeration_item[item.symbol.index()] = true);
        }
        // By symbol, the last declaration in which it was introduced or found sound.
        let mut known_in = vec![DeclarationId::MAX; model.names.len()];
        for &id in
            model.top_down().iter().filter(|&&id| id < model.globals && schemas[model.scope_of(id)])
        {
            let (schema, declaration) = (model.scope_of(id), model.declaration(id));
            if matches!(declaration.body, Body::Broken) || model.may_lack_attributes(id) {
                continue;
            }
            declared_in(declaration, &mut |name| known_in[name.symbol.index()] = id);
            let mut skim = |name: Name, follows_dot: bool| {
                let symbol = name.symbol;
                let is_sound = known_in[symbol.index()] == id
                    || is_enumeration_item[symbol.index()]
                    || match follows_dot {
                        true => model.is_attribute_name(symbol),
                        false => {
                            symbol.built_in().is_some()
                                || model.lookup(schema, symbol) != Lookup::Undefined
                                || model.find_attribute(id, symbol).is_some()
                        }
                    };
                if !is_sound {
                    self.doubtful(id, name, follows_dot);
                }
                if !is_sound || !follows_dot {
                    known_in[symbol.index()] = id;
                }
            };
            declaration.walk(&mut |inner| {
                inner.types_in_code().filter_map(Type::named_base).for_each(|it| skim(it, false));
                for part in &inner.tree.expressions {
                    match part.form {
                        Form::Name(name) | Form::Call(name, _) | Form::Group(_, name) => {
                            skim(name, false)
                        }
                        Form::Dot(_, name) => skim(name, true),
                        _ => {}
                    }
                }
            });
        }
    }

    fn doubtful(&mut self, id: DeclarationId, name: Name, follows_dot: bool) {
        let model = self.model;
        let text = model.text(name);
        let message = match follows_dot {
            true => format!("no entity has an attribute `{text}`"),
            false => format!("`{text}` is not defined in `{}` or its schema", model.name_of(id)),
        };
        self.problems.push_with_help(
            Problem::warning(Code::DoubtfulName, name.span, message),
            || {
                if follows_dot {
                    let attributes = model.ids().flat_map(|entity| model.attributes(entity));
                    return did_you_mean(text, attributes.map(|(_, it)| model.text(it.name)));
                }
                let mut near = model.attribute_names(id);
                declared_in(model.declaration(id), &mut |local| near.push(model.text(local)));
                did_you_mean(text, near)
                    .or_else(|| model.help_for_undefined(model.scope_of(id), name))
            },
        );
    }
}
