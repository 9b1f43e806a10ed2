//! What `SCHEMA.TYPE` or `SCHEMA.ENTITY.ATTRIBUTE` in a string names, or why it names nothing.

use super::{Meaning, Reader};
use crate::{
    diagnostic::did_you_mean,
    express::{
        model::{DeclarationId, Lookup},
        syntax::ast::AttributeForm,
    },
};

/// What a constant string is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// It is taken for a name only if it begins with that of a schema.
    Any,
    Type,
    Role,
    /// An operand of `+`, or a pattern.
    Fragment,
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
pub(super) struct Fault(pub String, pub String, pub Option<(usize, Near)>);

pub(super) enum Near {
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
        let resolved = self.resolved;
        let own = resolved.schema_around(resolved.schema_of(self.id));
        let own_name = || resolved.text(resolved.schemas[own].name).to_uppercase();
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
        let find = |schema, name| Some(self.types.lookup(schema, resolved.names.get(name)?));
        let renamed = Some(&self.types.renames.schemas).filter(|all| !all.is_empty());
        let former = renamed.and_then(|all| all.get(&prefix.to_ascii_lowercase()).copied());
        let Some(schema) = former.or_else(|| resolved.schema_named(prefix)) else {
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
            return if is_slip { Err(fault()) } else { Ok(()) };
        };
        meanings.push(Meaning::Schema(schema));
        let is_name = |part: &str| {
            !part.is_empty() && part.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
        };
        if purpose == Purpose::Any && !(is_name(name) && attribute.is_none_or(is_name)) {
            return Ok(());
        }
        let found = match find(schema, name) {
            Some(Lookup::Found(id) | Lookup::Ambiguous(id, _)) => Some(id),
            // A short form's strings are written for the long form that will hold it.
            _ if resolved.schemas[schema].interfaces.is_empty() => None,
            _ => resolved.names.get(name).and_then(|symbol| resolved.declared_anywhere(symbol)),
        };
        let Some(id) = found.filter(|&id| resolved.declaration(id).body.is_named_type()) else {
            let fault = format!(
                "`{}` has no entity or type `{name}`",
                resolved.text(resolved.schemas[schema].name)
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

    fn resolve_role(
        &self,
        entity: DeclarationId,
        name: &str,
        meanings: &mut Vec<Meaning>,
    ) -> Result<(), Fault> {
        let (resolved, owner) = (self.resolved, self.resolved.name_of(entity));
        let Some(found) =
            resolved.names.get(name).and_then(|it| self.types.own_attribute(entity, it))
        else {
            let hint = "nothing is ever used in it; name an explicit attribute".into();
            return Err(Fault(
                format!("`{owner}` has no attribute `{name}`"),
                hint,
                Some((2, Near::Attributes(entity))),
            ));
        };
        meanings.push(Meaning::Attributes([found].into()));
        match resolved.attribute(found).form {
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

/// Names that differ in a digit are editions, and short ones are alike by chance.
fn is_slip_for(written: &str, meant: &str) -> bool {
    let digits = |name: &str| name.bytes().filter(u8::is_ascii_digit).collect::<Vec<_>>();
    meant.len() > 3
        && written.len().abs_diff(meant.len()) <= 1
        && digits(written) == digits(meant)
        && strsim::osa_distance(&written.to_uppercase(), meant) == 1
}
