//! What `SCHEMA.TYPE` or `SCHEMA.ENTITY.ATTRIBUTE` in a string names, or why it names nothing.

use super::{Meaning, Reader};
use crate::{
    diagnostic::did_you_mean,
    express::{
        model::{DeclarationId, Lookup},
        syntax::{ast::AttributeForm, names::Symbol},
    },
};

/// What a constant string is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// It is taken for a name only if it begins with that of a schema.
    Any,
    Type,
    Role,
    /// It is compared with what an instance holds.
    Data,
    /// It is the value of a constant or an attribute. If it is a name, that shows where it is used.
    Value,
    /// A piece of a longer constant.
    Fragment,
    /// It has been found sound, and nothing more is wanted of it.
    Settled,
    /// A pattern, or what is joined to something computed.
    Stem,
    /// The start of a type or a role whose rest is computed.
    StemOfName,
}

/// What TYPEOF gives without a schema's name.
const UNQUALIFIED: [&str; 13] = [
    "AGGREGATE",
    "ARRAY",
    "BAG",
    "BINARY",
    "BOOLEAN",
    "ENUMERATION",
    "INTEGER",
    "LIST",
    "LOGICAL",
    "NUMBER",
    "REAL",
    "SET",
    "STRING",
];

/// Why a string names nothing: how a message goes on, the hint, and where a near name may be.
pub(crate) struct Fault(pub String, pub String, pub Option<(usize, Near)>);

pub(crate) enum Near {
    Types(usize),
    Attributes(DeclarationId),
}

impl Reader<'_, '_> {
    /// Adds to `meanings` what the parts of `text` mean, as far as they mean anything.
    pub(super) fn resolve_string(
        &self,
        text: &str,
        purpose: Purpose,
        meanings: &mut Vec<Meaning>,
    ) -> Result<(), Fault> {
        let model = self.model;
        let own = model.schema_around(model.scope_of(self.id));
        let own_name = || model.text(model.schemas[own].name).to_uppercase();
        let Some((prefix, rest)) = text.split_once('.') else {
            return match purpose {
                Purpose::Type if !UNQUALIFIED.contains(&text) => {
                    let hint = did_you_mean(text, UNQUALIFIED).unwrap_or(format!(
                        "write '{}.{}'",
                        own_name(),
                        text.to_uppercase()
                    ));
                    Err(Fault(
                        "it is no simple type, and has no schema's name before it".into(),
                        hint,
                        None,
                    ))
                }
                Purpose::Role if !text.is_empty() => Err(self.malformed(purpose)),
                _ => Ok(()),
            };
        };
        let (name, attribute) =
            rest.split_once('.').map_or((rest, None), |(name, it)| (name, Some(it)));
        let find = |schema, name| Some(self.types.lookup(schema, model.names.get(name)?));
        let renamed = Some(&self.types.renames.schemas).filter(|all| !all.is_empty());
        let former = renamed.and_then(|all| all.get(&prefix.to_ascii_lowercase()).copied());
        // Other schemas that happen to be read with one that stands alone mean nothing to it.
        let stands_alone = self.is_strict() && self.types.is_closed(own);
        let named = former.or_else(|| match prefix.eq_ignore_ascii_case(model.schema_name(own)) {
            true => Some(own),
            false => model.schema_named(prefix),
        });
        let Some(schema) = named.filter(|&it| it == own || !stands_alone) else {
            // Nothing is known of another schema, unless this is plainly a slip for the present one.
            let is_slip = purpose != Purpose::Any
                && is_slip_for(prefix, &own_name())
                && matches!(find(own, name), Some(Lookup::Found(_)));
            let fault = || {
                Fault(
                    format!("there is no schema `{prefix}`"),
                    format!("did you mean `{}`?", own_name()),
                    None,
                )
            };
            if stands_alone && purpose != Purpose::Any && !is_slip {
                let own_text = model.schema_name(own);
                let hint = match find(own, name) {
                    Some(Lookup::Found(_)) => format!("write '{}.{rest}'", own_name()),
                    _ => {
                        "nothing ever matches it; interface that schema, or remove the test".into()
                    }
                };
                let fault = format!("`{own_text}` has no interfaces, and so nothing of `{prefix}`");
                return Err(Fault(fault, hint, None));
            }
            return if is_slip { Err(fault()) } else { Ok(()) };
        };
        meanings.push(Meaning::Schema(schema));
        if purpose == Purpose::Any && !(is_name(name) && attribute.is_none_or(is_name)) {
            return Ok(());
        }
        let Some(id) = model.names.get(name).and_then(|it| self.type_in_a_long_form(schema, it))
        else {
            let fault = format!(
                "`{}` has no entity or type `{name}`",
                model.text(model.schemas[schema].name)
            );
            return Err(Fault(
                fault,
                "nothing ever matches it; correct it, or remove the test".into(),
                Some((1, Near::Types(schema))),
            ));
        };
        meanings.push(Meaning::Declaration(id));
        match (attribute, purpose) {
            (Some(_), Purpose::Type) | (None, Purpose::Role) => return Err(self.malformed(purpose)),
            (Some(attribute), _) => self.resolve_role(id, attribute, meanings)?,
            _ => {}
        }
        if purpose == Purpose::Type && text.bytes().any(|byte| byte.is_ascii_lowercase()) {
            let hint = format!("write '{}'", text.to_uppercase());
            return Err(Fault("TYPEOF gives names in capitals".into(), hint, None));
        }
        Ok(())
    }

    /// What the parts of `text` mean if its schema is none that the context reaches. Modules name
    /// such schemas for the sake of a long form, where all have one name.
    pub(super) fn resolve_outside(&self, text: &str, purpose: Purpose) -> Option<Vec<Meaning>> {
        let (model, mut parts) = (self.model, text.split('.'));
        let (prefix, name) = (parts.next()?, model.names.get(parts.next()?));
        let declared = model.outside.get(&prefix.to_ascii_lowercase());
        let is_sure = matches!(purpose, Purpose::Type | Purpose::Role | Purpose::StemOfName);
        (model.schemas.len() > 1 && is_name(prefix) && (declared.is_some() || is_sure))
            .then_some(())?;
        let mut meanings = vec![Meaning::OutsideSchema];
        if declared.zip(name).is_some_and(|(declared, name)| declared.contains(&name)) {
            meanings.push(Meaning::OutsideDeclaration);
        } else if let Some(id) =
            name.and_then(|it| self.type_in_a_long_form(model.schema_of(self.id), it))
        {
            meanings.push(Meaning::Declaration(id));
            parts.next().map(|attribute| self.resolve_role(id, attribute, &mut meanings));
        }
        Some(meanings)
    }

    /// The type that `text` would name once code has put a schema's name before it.
    pub(super) fn type_after_a_prefix(&self, text: &str) -> Option<DeclarationId> {
        let name = text
            .split('.')
            .find(|it| !it.is_empty())
            .filter(|_| !text.contains(char::is_lowercase))?;
        self.type_in_a_long_form(self.model.schema_of(self.id), self.model.names.get(name)?)
    }

    /// A short form's strings are written for the long form that will hold it.
    fn type_in_a_long_form(&self, schema: usize, symbol: Symbol) -> Option<DeclarationId> {
        let found = match self.types.lookup(schema, symbol) {
            Lookup::Found(id) | Lookup::Ambiguous(id, _) => Some(id),
            _ if self.model.schemas[schema].interfaces.is_empty() => None,
            // One that stands alone is part of no long form.
            _ => (self.model.declared_anywhere(symbol))
                .find(|&it| !self.types.is_closed(self.model.schema_of(it))),
        };
        found.filter(|&id| self.model.body(id).is_named_type())
    }

    pub(super) fn resolve_role(
        &self,
        entity: DeclarationId,
        name: &str,
        meanings: &mut Vec<Meaning>,
    ) -> Result<(), Fault> {
        let (model, owner) = (self.model, self.model.name_of(entity));
        let Some(found) = model.names.get(name).and_then(|it| self.types.own_attribute(entity, it))
        else {
            let hint = "nothing is ever used in it; name an explicit attribute".into();
            return Err(Fault(
                format!("`{owner}` has no attribute `{name}`"),
                hint,
                Some((2, Near::Attributes(entity))),
            ));
        };
        meanings.push(Meaning::Attributes([found].into()));
        match model.attribute(found).form {
            AttributeForm::Inverse { .. } => {
                let hint = "name the explicit attribute that it is FOR".into();
                Err(Fault(format!("`{name}` is an inverse attribute"), hint, None))
            }
            _ => Ok(()),
        }
    }

    fn malformed(&self, purpose: Purpose) -> Fault {
        let form = if purpose == Purpose::Role { "SCHEMA.ENTITY.ATTRIBUTE" } else { "SCHEMA.TYPE" };
        Fault("it has the wrong number of parts".into(), format!("the form is '{form}'"), None)
    }
}

fn is_name(part: &str) -> bool {
    !part.is_empty() && part.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
}

/// Names that differ in a digit are editions, and short ones are alike by chance.
fn is_slip_for(written: &str, meant: &str) -> bool {
    let digits = |name: &str| name.bytes().filter(u8::is_ascii_digit).collect::<Vec<_>>();
    meant.len() > 3
        && written.len().abs_diff(meant.len()) <= 1
        && digits(written) == digits(meant)
        && strsim::osa_distance(&written.to_uppercase(), meant) == 1
}
