//! Names inside rules, expressions and algorithms. No mapping depends on them, and published
//! schemas get some wrong, so a doubtful one is only a warning.

use super::Checker;
use crate::{
    diagnostic::{Code, did_you_mean},
    express::{
        ast::{Body, Mention, Role},
        resolve::{DeclarationId, Lookup},
    },
    source::Problem,
};

impl Checker<'_> {
    pub(super) fn code(&mut self) {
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
            let mentions = &resolved.schemas[schema].mentions[declaration.mentions.clone()];
            for mention in mentions.iter().filter(|mention| mention.role == Role::Declares) {
                known_in[mention.name.symbol.index()] = id;
            }
            for mention in mentions {
                let symbol = mention.name.symbol;
                let is_sound = known_in[symbol.index()] == id
                    || is_enumeration_item[symbol.index()]
                    || match mention.role {
                        // Types of expressions are not inferred, so any entity's attribute will do.
                        Role::Selects => resolved.is_attribute_name(symbol),
                        _ => {
                            symbol.is_built_in()
                                || resolved.lookup(schema, symbol) != Lookup::Undefined
                                || resolved.find_attribute(id, symbol).is_some()
                        }
                    };
                if !is_sound {
                    self.doubtful(id, mention, mentions);
                }
                if !is_sound || mention.role == Role::Refers {
                    known_in[symbol.index()] = id;
                }
            }
        }
    }

    fn doubtful(&mut self, id: DeclarationId, mention: &Mention, all: &[Mention]) {
        let resolved = self.resolved;
        let text = resolved.text(mention.name);
        let message = match mention.role {
            Role::Selects => format!("no entity has an attribute `{text}`"),
            _ => format!("`{text}` is not defined in `{}` or its schema", resolved.name_of(id)),
        };
        self.problems.push_with_help(
            Problem::warning(Code::DoubtfulName, mention.name.span, message),
            || {
                if mention.role == Role::Selects {
                    let attributes = (0..resolved.declarations.len())
                        .flat_map(|entity| resolved.attributes(entity));
                    return did_you_mean(
                        text,
                        attributes.map(|(_, attribute)| resolved.text(attribute.name)),
                    );
                }
                let locals = all
                    .iter()
                    .filter(|other| other.role == Role::Declares)
                    .map(|other| resolved.text(other.name));
                did_you_mean(text, locals.chain(resolved.attribute_names(id)))
                    .or_else(|| resolved.help_for_undefined(resolved.schema_of(id), mention.name))
            },
        );
    }
}
