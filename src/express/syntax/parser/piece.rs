//! Code that stands alone, as it does in the fields of a graph.

use std::sync::Mutex;

use super::{Parsed, Parser};
use crate::express::syntax::{
    ast::{Body, Formula, Name, Tree},
    lexer::Token,
    names::Names,
};

/// A text that begins at offset `base`, and the tree that its expressions are added to.
pub(crate) struct Piece<'a> {
    pub text: &'a str,
    pub base: u32,
    pub names: &'a Mutex<Names>,
    pub tree: &'a mut Tree,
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

    /// After a syntax error the tree is as it was.
    fn parse<T>(self, production: impl FnOnce(&mut Parser<'a>) -> Parsed<T>) -> Option<T> {
        let mut parser = Parser::new(self.text, self.base, self.names);
        let (expressions, variables) = (self.tree.expressions.len(), self.tree.variables.len());
        parser.tree = std::mem::take(self.tree);
        parser.jump(0);
        let parsed = production(&mut parser).ok();
        *self.tree = parser.tree;
        if parsed.is_some() && parser.token == Token::EndOfFile && !parser.problems.has_errors() {
            return parsed;
        }
        self.tree.expressions.truncate(expressions);
        self.tree.variables.truncate(variables);
        None
    }
}
