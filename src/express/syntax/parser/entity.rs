//! Entities, their attributes and their supertype constraints.

use super::{DEEPEST_TYPE, Parsed, Parser};
use crate::express::syntax::{
    ast::{
        Attribute, AttributeForm, AttributeReference, Body, Entity, Name, SubtypeConstraint,
        SupertypeTerm, Type, UniqueRule, WhereRule,
    },
    lexer::Token,
};

impl Parser<'_> {
    pub(super) fn entity(&mut self, where_rules: &mut Vec<WhereRule>) -> Parsed<Body> {
        let head = self.entity_head()?;
        self.semicolon()?;
        self.entity_body(head, where_rules).map(Body::Entity)
    }

    pub(super) fn entity_body(
        &mut self,
        mut entity: Entity,
        where_rules: &mut Vec<WhereRule>,
    ) -> Parsed<Entity> {
        let attributes = &mut entity.attributes;
        let mut is_sound =
            self.each_member(false, |parser| parser.attributes(attributes, Self::explicit));
        if self.eat(Token::Derive) {
            is_sound &=
                self.each_member(true, |parser| parser.attributes(attributes, Self::derived));
        }
        if self.eat(Token::Inverse) {
            is_sound &=
                self.each_member(true, |parser| parser.attributes(attributes, Self::inverse));
        }
        if self.eat(Token::Unique) {
            self.each_member(true, |parser| {
                parser.unique_rule().map(|rule| entity.unique_rules.push(rule))
            });
        }
        if self.token == Token::Where {
            self.where_rules(where_rules)?;
        }
        entity.has_gaps = !is_sound;
        Ok(entity)
    }

    pub(super) fn entity_head(&mut self) -> Parsed<Entity> {
        let mut entity = Entity::default();
        let is_abstract = self.eat(Token::Abstract);
        let is_supertype = self.eat(Token::Supertype);
        entity.abstractness =
            is_abstract.then_some(if is_supertype { "supertype" } else { "entity" });
        if is_supertype && (!is_abstract || self.token == Token::Of) {
            self.expect(Token::Of, "OF")?;
            self.expect(Token::OpenParen, "(")?;
            entity.supertype_expression = Some(self.supertype_expression()?);
            self.expect(Token::CloseParen, ")")?;
        }
        if self.eat(Token::Subtype) {
            self.expect(Token::Of, "OF")?;
            entity.supertypes = self.names("a supertype's name")?;
        }
        Ok(entity)
    }

    /// AND binds tighter than ANDOR.
    fn supertype_expression(&mut self) -> Parsed<SupertypeTerm> {
        self.nested(DEEPEST_TYPE, |parser| {
            parser.joined(Token::AndOr, "andor", |parser| {
                parser.joined(Token::And, "and", Self::supertype_term)
            })
        })
    }

    fn joined(
        &mut self,
        by: Token,
        operator: &'static str,
        operand: fn(&mut Self) -> Parsed<SupertypeTerm>,
    ) -> Parsed<SupertypeTerm> {
        let start = self.span;
        let mut operands = self.separated(by, operand)?;
        Ok(match operands.len() {
            1 => operands.remove(0),
            _ => SupertypeTerm::Operation { operator, operands, span: self.since(start) },
        })
    }

    fn supertype_term(&mut self) -> Parsed<SupertypeTerm> {
        let start = self.span;
        if self.eat(Token::OneOf) {
            let operands = self.list(Self::supertype_expression)?;
            return Ok(SupertypeTerm::Operation {
                operator: "oneof",
                operands,
                span: self.since(start),
            });
        }
        if self.eat(Token::OpenParen) {
            let inner = self.supertype_expression()?;
            self.expect(Token::CloseParen, ")")?;
            return Ok(inner);
        }
        self.name("a subtype's name or ONEOF").map(SupertypeTerm::Entity)
    }

    pub(super) fn subtype_constraint(&mut self) -> Parsed<Body> {
        self.expect(Token::For, "FOR")?;
        let entity = self.name("an entity's name")?;
        self.semicolon()?;
        let is_abstract = self.eat(Token::Abstract);
        if is_abstract {
            self.expect(Token::Supertype, "SUPERTYPE")?;
            self.semicolon()?;
        }
        let mut constraint =
            SubtypeConstraint { entity, is_abstract, total_over: Vec::new(), expression: None };
        if self.eat(Token::TotalOver) {
            constraint.total_over = self.names("a subtype's name")?;
            self.semicolon()?;
        }
        if self.token != Token::EndSubtypeConstraint {
            constraint.expression = Some(self.supertype_expression()?);
            self.semicolon()?;
        }
        Ok(Body::SubtypeConstraint(constraint))
    }

    /// `a, b : …;` where `rest` parses what follows the colon.
    fn attributes(
        &mut self,
        into: &mut Vec<Attribute>,
        rest: fn(&mut Self) -> Parsed<(Type, AttributeForm)>,
    ) -> Parsed<()> {
        let heads =
            self.separated(Token::Comma, |parser| Ok((parser.span, parser.attribute_head()?)))?;
        self.expect(Token::Colon, ":")?;
        let (domain, form) = rest(self)?;
        self.semicolon()?;
        let domains = std::iter::repeat_n(domain, heads.len());
        into.extend(heads.into_iter().zip(domains).map(|((start, (name, redeclares)), domain)| {
            Attribute { name, span: self.since(start), redeclares, domain, form }
        }));
        Ok(())
    }

    fn attribute_head(&mut self) -> Parsed<(Name, Option<AttributeReference>)> {
        let reference = self.attribute_reference()?;
        let redeclares = reference.entity.map(|_| reference);
        let name = match redeclares.is_some() && self.eat(Token::Renamed) {
            true => self.name("the new name")?,
            false => reference.attribute,
        };
        Ok((name, redeclares))
    }

    /// `attribute` or `SELF\entity.attribute`
    fn attribute_reference(&mut self) -> Parsed<AttributeReference> {
        let mut entity = None;
        if self.eat(Token::SelfKeyword) {
            self.expect(Token::Backslash, "\\")?;
            entity = Some(self.name("a supertype's name")?);
            self.expect(Token::Dot, ".")?;
        }
        Ok(AttributeReference { entity, attribute: self.name("an attribute's name")? })
    }

    fn explicit(&mut self) -> Parsed<(Type, AttributeForm)> {
        let optional = self.eat(Token::Optional);
        Ok((self.domain()?, AttributeForm::Explicit { optional }))
    }

    fn derived(&mut self) -> Parsed<(Type, AttributeForm)> {
        let domain = self.domain()?;
        self.expect(Token::Assign, ":=")?;
        Ok((domain, AttributeForm::Derived { code: self.formula()? }))
    }

    fn inverse(&mut self) -> Parsed<(Type, AttributeForm)> {
        let domain = self.domain()?;
        self.expect(Token::For, "FOR")?;
        let first = self.name("an attribute's name")?;
        let inverts = match self.eat(Token::Dot) {
            true => AttributeReference {
                entity: Some(first),
                attribute: self.name("an attribute's name")?,
            },
            false => AttributeReference { entity: None, attribute: first },
        };
        Ok((domain, AttributeForm::Inverse { inverts }))
    }

    fn unique_rule(&mut self) -> Parsed<UniqueRule> {
        let start = self.span;
        let label = self.label()?;
        let members = self.separated(Token::Comma, Self::attribute_reference)?;
        self.semicolon()?;
        Ok(UniqueRule { label, members, span: self.since(start) })
    }
}
