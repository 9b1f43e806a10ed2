//! Text that stands alone, as it does in the fields of a graph.

use std::sync::Mutex;

use super::{Parsed, Parser, starts_declaration};
use crate::{
    express::syntax::{
        ast::{Body, Declaration, Entity, Formula, Name, Tree, Type, WhereRule},
        lexer::Token,
        names::Names,
    },
    source::{Problems, Span},
};

/// A text that begins at offset `base`, and the tree that its expressions are added to.
pub(crate) struct Piece<'a> {
    pub text: &'a str,
    pub base: u32,
    pub names: &'a Mutex<Names>,
    pub tree: &'a mut Tree,
    pub findings: Option<&'a mut Findings>,
}

/// What pieces hold besides their results.
#[derive(Default)]
pub(crate) struct Findings {
    pub problems: Problems,
    pub remarks: Vec<Span>,
}

impl<'a> Piece<'a> {
    pub fn formula(self) -> Option<Formula> {
        self.parse(Parser::formula)
    }

    /// All between the name of a function or a procedure and its END.
    pub fn algorithm(self, is_function: bool) -> Option<Body> {
        self.parse(if is_function { Parser::function } else { Parser::procedure })
    }

    /// What a global rule has before its WHERE.
    pub fn global_rule(self, entities: Vec<Name>) -> Option<Body> {
        let (code, block) = self.parse(|parser| parser.algorithm_after(parser.previous, None))?;
        Some(Body::GlobalRule { entities, code, block })
    }

    pub fn domain(self) -> Option<Type> {
        self.parse(Parser::domain)
    }

    /// Any of what stands between the name of an entity and its END, in that order.
    pub fn entity_parts(self) -> Option<(Entity, Vec<WhereRule>)> {
        self.parse(|parser| {
            let (head, mut where_rules) = (parser.entity_head()?, Vec::new());
            parser.eat(Token::Semicolon);
            Ok((parser.entity_body(head, &mut where_rules)?, where_rules))
        })
    }

    pub fn where_rules(self) -> Option<Vec<WhereRule>> {
        let mut all = Vec::new();
        self.parse(|parser| parser.where_rules(&mut all)).map(|()| all)
    }

    pub fn declarations(self) -> Option<Vec<Declaration>> {
        self.parse(|parser| {
            let mut all = Vec::new();
            while parser.token != Token::EndOfFile {
                if !starts_declaration(parser.token)
                    || matches!(parser.token, Token::Use | Token::Reference)
                {
                    return Err(parser.expected("a declaration (ENTITY, TYPE, FUNCTION, RULE, …)"));
                }
                parser.declarations(&mut all);
            }
            Ok(all)
        })
    }

    /// After a syntax error the tree is as it was.
    fn parse<T>(self, production: impl FnOnce(&mut Parser<'a>) -> Parsed<T>) -> Option<T> {
        let mut parser = Parser::new(self.text, self.base, self.names);
        let (expressions, variables) = (self.tree.expressions.len(), self.tree.variables.len());
        parser.tree = std::mem::take(self.tree);
        parser.jump(0);
        let parsed = production(&mut parser).ok();
        if parser.token != Token::EndOfFile && !parser.problems.has_errors() {
            parser.expected("the end of the text");
        }
        let is_sound = parsed.is_some() && !parser.problems.has_errors();
        *self.tree = parser.tree;
        if let Some(findings) = self.findings {
            findings.problems.append(parser.problems);
            findings.remarks.append(&mut parser.remarks);
        }
        if is_sound {
            return parsed;
        }
        self.tree.expressions.truncate(expressions);
        self.tree.variables.truncate(variables);
        None
    }
}
