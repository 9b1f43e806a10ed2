//! Files, schemas, interfaces and the frame of each declaration. Most recovery happens here.

use rustc_hash::FxHashMap;

use std::mem::take;

use super::{DEEPEST_CODE, Parsed, Parser, ahead::Ahead, ends_declaration, starts_declaration};
use crate::{
    express::syntax::{
        ast::{
            Body, Declaration, Entity, Interface, InterfacedItem, Name, Schema, Tree, WhereRule,
        },
        lexer::Token,
        tag::{head, split_tag},
    },
    source::Span,
};

impl Parser<'_> {
    pub(super) fn file(&mut self, ahead: &Ahead) -> Vec<Schema> {
        let mut schemas: Vec<Schema> = Vec::new();
        self.jump(0);
        while self.token != Token::EndOfFile {
            match self.schema(ahead) {
                Ok(schema) => schemas.push(schema),
                Err(_) => {
                    while !matches!(self.token, Token::Schema | Token::EndOfFile) {
                        self.advance();
                    }
                }
            }
        }
        if let Some(last) = schemas.last_mut() {
            last.remarks.append(&mut self.remarks);
        }
        self.hand_over_remarks(&mut schemas);
        schemas
    }

    /// A remark outside all schemas belongs with the one that its tag begins with.
    fn hand_over_remarks(&self, schemas: &mut [Schema]) {
        let by_name: FxHashMap<_, _> = (schemas.iter().enumerate())
            .map(|(index, schema)| (self.text(schema.name.span).to_ascii_lowercase(), index))
            .collect();
        let mut handed = vec![Vec::new(); schemas.len()];
        for (index, schema) in schemas.iter().enumerate() {
            for &remark in &schema.remarks {
                let tag = split_tag(self.text(remark)).0.filter(|_| !schema.span.contains(remark));
                let named = tag.and_then(|tag| by_name.get(&head(tag).to_ascii_lowercase()));
                handed[named.copied().unwrap_or(index)].push(remark);
            }
        }
        schemas.iter_mut().zip(handed).for_each(|(schema, remarks)| schema.remarks = remarks);
    }

    fn schema(&mut self, ahead: &Ahead) -> Parsed<Schema> {
        let start = self.span;
        self.has_gaps = false;
        self.expect(Token::Schema, "SCHEMA")?;
        let name = self.name("the schema's name")?;
        let version = (self.eat(Token::StringLiteral) || self.eat(Token::EncodedStringLiteral))
            .then_some(self.previous);
        if self.semicolon().is_err() {
            self.skip_until(starts_declaration);
        }
        let (mut interfaces, mut declarations) = (Vec::new(), Vec::new());
        while !matches!(self.token, Token::EndSchema | Token::EndOfFile | Token::Schema) {
            if self.catch_up(ahead, &mut declarations) {
                continue;
            }
            if !matches!(self.token, Token::Use | Token::Reference) {
                self.declarations(&mut declarations);
            } else if let Ok(interface) = self.interface() {
                interfaces.push(interface);
            } else {
                self.has_gaps = true;
                self.skip_until(starts_declaration);
            }
        }
        _ = self.expect(Token::EndSchema, "END_SCHEMA").and_then(|()| self.semicolon());
        let span = self.since(start);
        // Remarks below the last line belong to the next schema.
        let on_later_line = |remark: &Span| {
            remark.start >= span.end
                && self.text(Span { start: span.end, end: remark.start }).contains('\n')
        };
        let own = self.remarks.iter().position(on_later_line).unwrap_or(self.remarks.len());
        let remarks = self.remarks.drain(..own).collect();
        let has_gaps = self.has_gaps;
        Ok(Schema {
            name,
            span,
            version,
            interfaces,
            declarations,
            remarks,
            has_gaps,
            is_included: false,
        })
    }

    fn interface(&mut self) -> Parsed<Interface> {
        let (start, is_use) = (self.span, self.token == Token::Use);
        self.advance();
        self.expect(Token::From, "FROM")?;
        let schema = self.name("a schema's name")?;
        let mut items = Vec::new();
        if self.token == Token::OpenParen {
            items = self.list(|parser| {
                let name = parser.name("a name")?;
                let alias =
                    parser.eat(Token::As).then(|| parser.name("the new name")).transpose()?;
                Ok(InterfacedItem { name, alias })
            })?;
        }
        self.semicolon()?;
        Ok(Interface { is_use, schema, items, span: self.since(start) })
    }

    /// One declaration of a schema, or a block of constants. Always moves on.
    pub(super) fn declarations(&mut self, into: &mut Vec<Declaration>) {
        let keyword = self.token;
        if !starts_declaration(keyword) {
            self.expected("a declaration (ENTITY, TYPE, FUNCTION, RULE, …) or END_SCHEMA");
            self.has_gaps |= !ends_declaration(keyword) && keyword != Token::Semicolon;
            return self.skip_until(starts_declaration);
        }
        if self.declaration(into).is_ok() {
            return;
        }
        if matches!(keyword, Token::Function | Token::Procedure | Token::Rule) {
            self.skip_algorithm();
        }
        self.has_gaps |= keyword == Token::Constant;
        self.skip_until(starts_declaration);
    }

    /// Skips to the END of the algorithm that an error was found in, past any nested ones.
    fn skip_algorithm(&mut self) {
        let mut open = 1;
        while open > 0 {
            self.skip_until(|token| starts_declaration(token) || ends_declaration(token));
            match self.token {
                Token::Function | Token::Procedure => open += 1,
                Token::EndFunction | Token::EndProcedure | Token::EndRule => open -= 1,
                Token::EndSchema | Token::EndOfFile | Token::Schema => break,
                _ => {}
            }
            self.has_gaps |= starts_declaration(self.token);
            self.advance();
        }
    }

    /// Adds a [`Body::Broken`] where it fails after the name.
    pub(super) fn declaration(&mut self, into: &mut Vec<Declaration>) -> Parsed<()> {
        let (start, keyword) = (self.span, self.token);
        self.advance();
        self.last_string = None;
        if keyword != Token::Constant {
            return self.named_declaration(start, keyword, into);
        }
        while !self.eat(Token::EndConstant) {
            self.named_declaration(self.span, keyword, into)?;
        }
        self.semicolon()
    }

    fn named_declaration(
        &mut self,
        start: Span,
        keyword: Token,
        into: &mut Vec<Declaration>,
    ) -> Parsed<()> {
        let name = self.name("a name").inspect_err(|_| self.has_gaps = true)?;
        let mut where_rules = Vec::new();
        let (body, outcome) = match self.body(keyword, &mut where_rules) {
            Ok(body) => (body, Ok(())),
            Err(failed) => (Body::Broken, Err(failed)),
        };
        // Copied out at its exact size, so that the parser's own room is used again.
        let tree = Tree {
            expressions: self.tree.expressions.drain(..).collect(),
            lists: self.tree.lists.drain(..).collect(),
            variables: self.tree.variables.drain(..).collect(),
        };
        into.push(Declaration { name, span: self.since(start), body, where_rules, tree });
        outcome
    }

    fn body(&mut self, keyword: Token, where_rules: &mut Vec<WhereRule>) -> Parsed<Body> {
        let (body, end, shown) = match keyword {
            Token::Entity => (self.entity(where_rules)?, Token::EndEntity, "END_ENTITY"),
            Token::Type => {
                let body = self.underlying_type()?;
                self.where_clause(where_rules)?;
                (body, Token::EndType, "END_TYPE")
            }
            Token::SubtypeConstraint => {
                (self.subtype_constraint()?, Token::EndSubtypeConstraint, "END_SUBTYPE_CONSTRAINT")
            }
            Token::Function => {
                (self.nested(DEEPEST_CODE, Self::function)?, Token::EndFunction, "END_FUNCTION")
            }
            Token::Procedure => {
                (self.nested(DEEPEST_CODE, Self::procedure)?, Token::EndProcedure, "END_PROCEDURE")
            }
            Token::Rule => (self.global_rule(where_rules)?, Token::EndRule, "END_RULE"),
            _ => return self.constant(),
        };
        if let Err(failed) = self.expect(end, shown) {
            // An entity that is still being written keeps the attributes that it has so far.
            let is_cut_short = starts_declaration(self.token) || self.token == Token::EndSchema;
            return match body {
                Body::Entity(entity) if is_cut_short => {
                    Ok(Body::Entity(Entity { has_gaps: true, ..entity }))
                }
                _ => Err(failed),
            };
        }
        // The declaration is whole, so a missing `;` needs no recovery.
        _ = self.semicolon();
        Ok(body)
    }

    fn constant(&mut self) -> Parsed<Body> {
        self.expect(Token::Colon, ":")?;
        let domain = self.domain()?;
        self.expect(Token::Assign, ":=")?;
        let value = self.formula()?;
        self.semicolon()?;
        Ok(Body::Constant(domain, value))
    }

    fn where_clause(&mut self, into: &mut Vec<WhereRule>) -> Parsed<()> {
        if self.token == Token::Where { self.where_rules(into) } else { Ok(()) }
    }

    pub(super) fn where_rules(&mut self, into: &mut Vec<WhereRule>) -> Parsed<()> {
        self.expect(Token::Where, "WHERE")?;
        self.each_member(true, |parser| {
            let start = parser.span;
            let label = parser.label()?;
            let code = parser.formula()?;
            parser.semicolon()?;
            into.push(WhereRule { label, code, span: parser.since(start) });
            Ok(())
        });
        Ok(())
    }

    /// `name :` before a rule, if it is there.
    pub(super) fn label(&mut self) -> Parsed<Option<Name>> {
        if !self.token.is_name() || self.peek() != Token::Colon {
            return Ok(None);
        }
        let label = self.name("a label")?;
        self.advance();
        Ok(Some(label))
    }

    /// Parses the members of one section of a declaration, each through its `;`, and goes on with
    /// the next after a faulty one. Returns whether all were sound.
    pub(super) fn each_member(
        &mut self,
        at_least_one: bool,
        mut member: impl FnMut(&mut Self) -> Parsed<()>,
    ) -> bool {
        let (mut is_sound, mut is_due) = (true, at_least_one);
        while take(&mut is_due) || !self.at_end_of_section() {
            if member(self).is_err() {
                is_sound = false;
                while !self.at_end_of_section() && !self.eat(Token::Semicolon) {
                    self.advance();
                }
            }
        }
        is_sound
    }

    fn at_end_of_section(&self) -> bool {
        use Token::*;
        match self.token {
            EndOfFile | EndSchema => true,
            // In `LIST OF UNIQUE x`, met while skipping a faulty attribute.
            Unique if self.text(self.previous).eq_ignore_ascii_case("of") => false,
            // Before a colon, the keyword was meant as an attribute's name.
            Derive | Inverse | Unique | Where | Schema => self.peek() != Colon,
            token if starts_declaration(token) => !matches!(self.peek(), Colon | Comma | Semicolon),
            token => ends_declaration(token),
        }
    }
}
