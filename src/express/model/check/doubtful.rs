//! A skim of the names in code, for jobs that do not read the code itself. It knows neither scopes
//! nor types, so it finds only names that nothing at all declares.

use super::Checker;
use crate::{
    diagnostic::{Code, did_you_mean},
    express::{
        model::{DeclarationId, Lookup},
        syntax::ast::{Body, Declaration, Form, Name, Type},
    },
    source::Problem,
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

impl Checker<'_> {
    pub(super) fn doubtful_names(&mut self) {
        let resolved = self.resolved;
        let mut is_enumeration_item = vec![false; resolved.names.len()];
        for (_, declaration) in &resolved.declarations {
            if let Body::Constructed(constructed) = &declaration.body {
                let items = constructed.items.iter().filter(|_| !constructed.is_select);
                items.for_each(|item| is_enumeration_item[item.symbol.index()] = true);
            }
        }
        // By symbol, the last declaration in which it was introduced or found sound.
        let mut known_in = vec![DeclarationId::MAX; resolved.names.len()];
        for &id in resolved.top_down() {
            let (schema, declaration) = resolved.declarations[id];
            if matches!(declaration.body, Body::Broken) || resolved.may_lack_attributes(id) {
                continue;
            }
            declared_in(declaration, &mut |name| known_in[name.symbol.index()] = id);
            let mut skim = |name: Name, follows_dot: bool| {
                let symbol = name.symbol;
                let is_sound = known_in[symbol.index()] == id
                    || is_enumeration_item[symbol.index()]
                    || match follows_dot {
                        true => resolved.is_attribute_name(symbol),
                        false => {
                            symbol.built_in().is_some()
                                || resolved.lookup(schema, symbol) != Lookup::Undefined
                                || resolved.find_attribute(id, symbol).is_some()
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
        let resolved = self.resolved;
        let text = resolved.text(name);
        let message = match follows_dot {
            true => format!("no entity has an attribute `{text}`"),
            false => format!("`{text}` is not defined in `{}` or its schema", resolved.name_of(id)),
        };
        self.problems.push_with_help(
            Problem::warning(Code::DoubtfulName, name.span, message),
            || {
                if follows_dot {
                    let attributes = (0..resolved.declarations.len())
                        .flat_map(|entity| resolved.attributes(entity));
                    return did_you_mean(text, attributes.map(|(_, it)| resolved.text(it.name)));
                }
                let mut near = resolved.attribute_names(id);
                declared_in(resolved.declaration(id), &mut |local| near.push(resolved.text(local)));
                did_you_mean(text, near)
                    .or_else(|| resolved.help_for_undefined(resolved.schema_of(id), name))
            },
        );
    }
}
