//! Types: simple, aggregate, generic, named and constructed.

use super::{DEEPEST_TYPE, Parsed, Parser};
use crate::express::syntax::{
    ast::{Aggregate, Body, Constructed, Formula, Name, Type},
    lexer::Token,
};

impl Parser<'_> {
    /// `= …;` after a TYPE's name.
    pub(super) fn underlying_type(&mut self) -> Parsed<Body> {
        self.expect(Token::Equal, "=")?;
        let body = match self.token {
            Token::Extensible if self.peek() == Token::Semicolon => Body::Alias(self.domain()?),
            Token::Extensible | Token::Select | Token::Enumeration => {
                Body::Constructed(self.constructed()?)
            }
            _ => Body::Alias(self.domain()?),
        };
        self.semicolon()?;
        Ok(body)
    }

    fn constructed(&mut self) -> Parsed<Constructed> {
        let extensible = self.eat(Token::Extensible);
        let generic_entity = self.eat(Token::GenericEntity);
        let is_select = generic_entity || !self.eat(Token::Enumeration);
        if is_select {
            self.expect(Token::Select, "SELECT")?;
        }
        let based_on = self.eat(Token::BasedOn).then(|| self.name("a type's name")).transpose()?;
        let has_list = match based_on {
            Some(_) => self.eat(Token::With),
            None if extensible && self.token == Token::Semicolon => false,
            None if is_select => true,
            None => self.expect(Token::Of, "OF").map(|()| true)?,
        };
        let items = if has_list { self.names("a name")? } else { Vec::new() };
        Ok(Constructed { is_select, extensible, generic_entity, based_on, items })
    }

    pub(super) fn domain(&mut self) -> Parsed<Type> {
        let (keyword, rest): (_, fn(&mut Self, &'static str) -> Parsed<Type>) = match self.token {
            Token::Binary => ("binary", Self::simple),
            Token::Boolean => ("boolean", Self::simple),
            Token::Integer => ("integer", Self::simple),
            Token::Logical => ("logical", Self::simple),
            Token::Number => ("number", Self::simple),
            Token::Real => ("real", Self::simple),
            Token::String => ("string", Self::simple),
            Token::Generic => ("generic", Self::generic),
            Token::GenericEntity => ("generic_entity", Self::generic),
            Token::Aggregate => ("aggregate", Self::aggregate),
            Token::Array => ("array", Self::aggregate),
            Token::Bag => ("bag", Self::aggregate),
            Token::List => ("list", Self::aggregate),
            Token::Set => ("set", Self::aggregate),
            _ => return self.name("a type").map(Type::Named),
        };
        self.advance();
        rest(self, keyword)
    }

    fn simple(&mut self, keyword: &'static str) -> Parsed<Type> {
        let (start, mut width, mut fixed) = (self.previous, None, false);
        if matches!(keyword, "binary" | "real" | "string") && self.eat(Token::OpenParen) {
            width = Some(self.formula()?);
            self.expect(Token::CloseParen, ")")?;
            fixed = keyword != "real" && self.eat(Token::Fixed);
        }
        Ok(Type::Simple { keyword, width, fixed, span: self.since(start) })
    }

    fn generic(&mut self, keyword: &'static str) -> Parsed<Type> {
        let start = self.previous;
        Ok(Type::Generic { keyword, label: self.type_label()?, span: self.since(start) })
    }

    fn type_label(&mut self) -> Parsed<Option<Name>> {
        self.eat(Token::Colon).then(|| self.name("a type label")).transpose()
    }

    fn aggregate(&mut self, keyword: &'static str) -> Parsed<Type> {
        let (start, mut label, mut bounds) = (self.previous, None, None);
        if keyword == "aggregate" {
            label = self.type_label()?;
        } else if self.eat(Token::OpenBracket) {
            bounds = Some(self.bounds()?);
        }
        self.expect(Token::Of, "OF")?;
        let optional = keyword == "array" && self.eat(Token::Optional);
        let unique = matches!(keyword, "array" | "list") && self.eat(Token::Unique);
        let base = self.nested(DEEPEST_TYPE, Self::domain)?;
        let span = self.since(start);
        Ok(Type::Aggregate(Box::new(Aggregate {
            keyword,
            bounds,
            optional,
            unique,
            label,
            base,
            span,
        })))
    }

    fn bounds(&mut self) -> Parsed<[Formula; 2]> {
        let lower = self.formula()?;
        self.expect(Token::Colon, ":")?;
        let upper = self.formula()?;
        self.expect(Token::CloseBracket, "]")?;
        Ok([lower, upper])
    }
}
