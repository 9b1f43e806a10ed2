//! The short pieces of EXPRESS that show what a part of a schema says. Types are in `domains`.

use super::{DeclarationId, Model, Part};
use crate::express::syntax::{
    ast::{AttributeForm, Body, Name, SupertypeTerm},
    tidy,
};

impl Model {
    pub fn spell_names(&self, parts: impl IntoIterator<Item = impl Into<Part>>) -> String {
        Vec::from_iter(parts.into_iter().filter_map(|it| self.label(it.into()))).join(", ")
    }

    /// What follows its name or its label. A select or an enumeration is without its list.
    pub fn spell(&self, part: Part) -> String {
        let (id, word) = (part.owner(), |is_there, word| if is_there { word } else { "" });
        let domain = self.domain_of(part).map(|it| it.as_written()).unwrap_or_default();
        let code = self.formula_of(part).map(|it| tidy::expression(self.sources.text(it.span)));
        match (part, self.body(id), code) {
            (Part::WhereRule(..), _, Some(code)) => code,
            (.., Some(code)) => format!("{domain} := {code}"),
            (Part::UniqueRule(..), ..) => {
                let members = self.unique_rule(part).into_iter().flat_map(|it| &it.members);
                let spelt = members.zip(self.unique_attributes(part)).map(|(member, it)| {
                    let name = self.spell_qualified(id, member.entity, it.into());
                    format!("{}{name}", word(member.entity.is_some(), "SELF\\"))
                });
                Vec::from_iter(spelt).join(", ")
            }
            (Part::Attribute(it), ..) => match (self.attribute(it).form, self.inverted(it)) {
                (AttributeForm::Explicit { optional: true }, _) => format!("OPTIONAL {domain}"),
                (AttributeForm::Inverse { inverts }, Some(it)) => {
                    format!("{domain} FOR {}", self.spell_qualified(id, inverts.entity, it.into()))
                }
                _ => domain,
            },
            (_, Body::Constructed(it), _) => format!(
                "{}{}{}{}{}",
                word(it.extensible, "EXTENSIBLE "),
                word(it.generic_entity, "GENERIC_ENTITY "),
                if it.is_select { "SELECT" } else { "ENUMERATION" },
                word(it.based_on.is_some(), " BASED_ON "),
                self.spell_names(self.based_on(id))
            ),
            (_, Body::Algorithm { code, .. }, _) => {
                tidy::algorithm(self.sources.text(*code)).trim().to_owned()
            }
            (_, Body::GlobalRule { code, .. }, _) => {
                let entities = self.spell_names(self.constrained_entities(id));
                let statements = tidy::statements(self.sources.text(*code));
                format!("FOR ({entities});\n{statements}").trim_end().to_owned()
            }
            _ => domain,
        }
    }

    fn spell_qualified(&self, within: DeclarationId, entity: Option<Name>, part: Part) -> String {
        let entity = self.find_all(within, entity.as_slice()).pop().map(|it| self.name_of(it));
        Vec::from_iter(entity.into_iter().chain(self.label(part))).join(".")
    }

    /// The supertype expressions of an entity and of its subtype constraints, then each TOTAL_OVER.
    pub fn spell_constraints(&self, entity: DeclarationId) -> Vec<String> {
        let expressions = self.supertype_expressions(entity).map(|(id, term)| match term {
            SupertypeTerm::Entity(_) => format!("({})", self.spell_term(id, term)),
            _ => self.spell_term(id, term),
        });
        let totals = self.totals(entity).map(|it| format!("TOTAL_OVER ({})", self.spell_names(it)));
        expressions.chain(totals).collect()
    }

    fn spell_term(&self, within: DeclarationId, term: &SupertypeTerm) -> String {
        let SupertypeTerm::Operation { operator, operands, .. } = term else {
            return self.spell_names(self.find_all(within, &term.entities()));
        };
        let operands = Vec::from_iter(operands.iter().map(|it| self.spell_term(within, it)));
        match *operator {
            "oneof" => format!("ONEOF ({})", operands.join(", ")),
            _ => format!("({})", operands.join(&format!(" {} ", operator.to_ascii_uppercase()))),
        }
    }
}
