//! What a declaration, an attribute and a rule have in common: a name, a type, and code.

use super::{AttributeId, DeclarationId, Domain, Model, Part, code::Meaning};
use crate::{
    express::syntax::ast::{AttributeForm, Body, Formula, UniqueRule},
    source::Span,
};

impl From<DeclarationId> for Part {
    fn from(id: DeclarationId) -> Self {
        Part::Declaration(id)
    }
}

impl From<AttributeId> for Part {
    fn from(id: AttributeId) -> Self {
        Part::Attribute(id)
    }
}

impl Meaning {
    /// The declaration, or the attributes from the likeliest on.
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        let (declaration, attributes) = match self {
            Meaning::Declaration(id) => (Some(Part::Declaration(*id)), &[][..]),
            Meaning::Attributes(all) => (None, &all[..]),
            _ => (None, &[][..]),
        };
        declaration.into_iter().chain(attributes.iter().copied().map(Part::Attribute))
    }
}

impl Model {
    /// Only a rule may have none.
    pub fn label(&self, part: Part) -> Option<&str> {
        Some(self.text(match part {
            Part::Declaration(id) => self.declaration(id).name,
            Part::Attribute(id) => self.attribute(id).name,
            Part::WhereRule(id, index) => self.declaration(id).where_rules[index].label?,
            Part::UniqueRule(..) => self.unique_rule(part)?.label?,
        }))
    }

    /// The type of an attribute or a constant, or the one that a TYPE is on.
    pub fn domain_of(&self, part: Part) -> Option<Domain<'_>> {
        match part {
            Part::Declaration(id) => self.underlying(id),
            Part::Attribute(id) => Some(self.domain(id)),
            _ => None,
        }
    }

    /// The expression of a constant, a derived attribute or a WHERE rule.
    pub fn formula_of(&self, part: Part) -> Option<Formula> {
        match (part, self.body(part.owner())) {
            (Part::Declaration(_), Body::Constant(_, value)) => Some(*value),
            (Part::WhereRule(id, index), _) => Some(self.declaration(id).where_rules[index].code),
            (Part::Attribute(id), _) => match self.attribute(id).form {
                AttributeForm::Derived { code } => Some(code),
                _ => None,
            },
            _ => None,
        }
    }

    /// Where its own code is, without that of its attributes and rules.
    pub fn span_of_code(&self, part: Part) -> Span {
        let declaration = self.declaration(part.owner());
        match part {
            Part::Attribute(id) => self.attribute(id).span,
            Part::WhereRule(_, index) => declaration.where_rules[index].span,
            Part::Declaration(id) if self.entity(id).is_none() => {
                let first_rule = declaration.where_rules.first().map(|it| it.span.start);
                Span { end: first_rule.unwrap_or(declaration.span.end), ..declaration.span }
            }
            _ => Span::default(),
        }
    }

    pub fn unique_rule(&self, part: Part) -> Option<&UniqueRule> {
        let Part::UniqueRule(id, index) = part else { return None };
        self.entity(id)?.unique_rules.get(index)
    }

    /// Those of a UNIQUE rule.
    pub fn unique_attributes(&self, rule: Part) -> impl Iterator<Item = AttributeId> {
        let members = self.unique_rule(rule).into_iter().flat_map(|it| &it.members);
        members.filter_map(move |&it| self.referenced(rule.owner(), Some(rule.owner()), it))
    }
}
