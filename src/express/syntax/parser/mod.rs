//! A recursive-descent parser that recovers from errors. This file holds what every production
//! uses; the productions are in the files beside it.

mod ahead;
mod algorithm;
mod entity;
mod expression;
mod piece;
mod schema;
mod types;

use std::sync::Mutex;

use logos::{Lexer, Logos};

use self::ahead::Ahead;
use super::{
    ast::{ExpressionId, Name, Schema, Tree},
    lexer::Token,
    names::{Names, Spellings},
};
use crate::{
    diagnostic::{Code, abridged},
    source::{Problem, Problems, Span},
    system::threads,
};

pub(crate) use piece::{Findings, Piece};

/// How deep expressions, statements and declarations may nest. Published schemas stay under 30.
const DEEPEST_CODE: usize = 256;
/// How deep aggregates and supertype expressions may nest. Rules walk these recursively.
pub(crate) const DEEPEST_TYPE: usize = 64;

/// The schemas of `text`, which begins at offset `base`, as far as they can be parsed.
pub(crate) fn parse(
    text: &str,
    base: u32,
    names: &Mutex<Names>,
    cores: usize,
    problems: &mut Problems,
) -> Vec<Schema> {
    let ahead = Ahead::new(text);
    std::thread::scope(|scope| {
        for _ in (0..ahead.helpers()).take_while(|helper| helper + 1 < cores) {
            // If a thread cannot start, this one does its share.
            _ = threads::spawn(scope, || {
                Parser::new(text, base, names).work_ahead(&ahead);
            });
        }
        let mut parser = Parser::new(text, base, names);
        let schemas = parser.file(&ahead);
        problems.append(parser.problems);
        schemas
    })
}

/// The error has been reported; the caller recovers or gives up.
struct Failed;

type Parsed<T> = Result<T, Failed>;

struct Parser<'a> {
    lexer: Lexer<'a, Token>,
    base: u32,
    token: Token,
    span: Span,
    previous: Span,
    spellings: Spellings<'a>,
    problems: Problems,
    parts_passed: usize,
    depth: usize,
    remarks: Vec<Span>,
    /// The code of the current declaration.
    tree: Tree,
    /// The members so far of the lists that are open.
    listed: Vec<ExpressionId>,
    last_string: Option<Span>,
    has_gaps: bool,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, base: u32, names: &'a Mutex<Names>) -> Self {
        let start = Span::at(base, 0..0);
        Parser {
            lexer: Token::lexer(text),
            base,
            token: Token::EndOfFile,
            span: start,
            previous: start,
            spellings: Spellings::new(names, (text.len() / 256).min(7000)),
            problems: Problems::default(),
            parts_passed: 0,
            depth: 0,
            remarks: Vec::new(),
            tree: Tree::default(),
            listed: Vec::new(),
            last_string: None,
            has_gaps: false,
        }
    }

    /// Makes the first token from `offset` on the current one.
    fn jump(&mut self, offset: usize) {
        self.lexer = Token::lexer(self.lexer.source());
        self.lexer.bump(offset);
        self.span = Span::at(self.base, offset..offset);
        self.advance();
    }

    fn advance(&mut self) {
        self.previous = self.span;
        loop {
            let token = self.lexer.next();
            self.span = Span::at(self.base, self.lexer.span());
            self.token = match token {
                Some(Ok(token)) if token.is_remark() => {
                    self.remarks.push(self.span);
                    continue;
                }
                Some(Ok(token)) => token,
                Some(Err(())) => Token::Invalid,
                None => {
                    self.span = Span { start: self.previous.end, ..self.previous };
                    Token::EndOfFile
                }
            };
            return;
        }
    }

    /// The token after the current one.
    fn peek(&self) -> Token {
        let mut ahead = self.lexer.clone().map(|token| token.unwrap_or(Token::Invalid));
        ahead.find(|token| !token.is_remark()).unwrap_or(Token::EndOfFile)
    }

    fn text(&self, span: Span) -> &'a str {
        &self.lexer.source()[(span.start - self.base) as usize..(span.end - self.base) as usize]
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    /// `shown` is how the message spells the token.
    fn expect(&mut self, token: Token, shown: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{shown}`"))) }
    }

    fn semicolon(&mut self) -> Parsed<()> {
        self.expect(Token::Semicolon, ";")
    }

    /// The span from `start` through the last token consumed.
    fn since(&self, start: Span) -> Span {
        Span { start: start.start, end: self.previous.end.max(start.start) }
    }

    /// `what` completes "expected …".
    fn name(&mut self, what: &str) -> Parsed<Name> {
        if !self.token.is_name() {
            return Err(self.expected(what));
        }
        let name = Name { symbol: self.spellings.symbol(self.lexer.slice()), span: self.span };
        self.advance();
        Ok(name)
    }

    fn separated<T>(
        &mut self,
        by: Token,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(by) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `( item, item, … )`
    fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect(Token::OpenParen, "(")?;
        let items = self.separated(Token::Comma, item)?;
        self.expect(Token::CloseParen, ",` or `)")?;
        Ok(items)
    }

    fn names(&mut self, what: &str) -> Parsed<Vec<Name>> {
        self.list(|parser| parser.name(what))
    }

    /// Runs a production that can contain itself, within `limit`.
    fn nested<T>(
        &mut self,
        limit: usize,
        production: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.depth >= limit {
            let message = format!("this is nested deeper than the limit of {limit} levels");
            self.problems.push(Problem::error(Code::Limit, self.span, message));
            return Err(self.give_up());
        }
        self.depth += 1;
        let parsed = production(self);
        self.depth -= 1;
        parsed
    }

    /// Jumps to the end of the file, where no further error is reported.
    fn give_up(&mut self) -> Failed {
        self.lexer.bump(self.lexer.remainder().len());
        self.advance();
        self.has_gaps = true;
        Failed
    }

    /// Reports that the current token is not `what`.
    #[cold]
    fn expected(&mut self, what: &str) -> Failed {
        if self.token == Token::EndOfFile && self.has_gaps {
            return Failed;
        }
        let mut problem = self.unexpected(what);
        if let Some(string) =
            self.last_string.take().filter(|&string| self.text(string).contains('\n'))
        {
            problem = problem.also(string, "this string runs over its line; is a quote missing?");
        }
        self.problems.push(problem);
        let took_the_rest = self.token == Token::Invalid && self.lexer.remainder().is_empty();
        if took_the_rest || self.token == Token::EndOfFile || self.problems.is_full() {
            return self.give_up();
        }
        Failed
    }

    fn unexpected(&self, what: &str) -> Problem {
        let error = |message: String| Problem::error(Code::Syntax, self.span, message);
        let found = abridged(self.text(self.span), 40);
        match (self.token, found.chars().next().unwrap_or(' ')) {
            (Token::EndOfFile, _) => error(format!("expected {what}, found the end of the file")),
            (Token::Invalid, '(') => error("this remark is never closed".into())
                .help("remarks nest: each `(*` needs its own `*)`".to_owned()),
            (Token::Invalid, '\'') => error("this string is never closed".into()),
            (Token::Invalid, '"') => error("this is not an encoded string".into()).help(
                "write strings in 'single quotes'; double quotes hold eight hex digits a character"
                    .to_owned(),
            ),
            (Token::Invalid, other) => {
                error(format!("unexpected character {other:?} (U+{:04X})", u32::from(other))).help(
                    "a name starts with a letter and has only A to Z, digits and `_`".to_owned(),
                )
            }
            _ if what == "`;`"
                && self
                    .text(Span { start: self.previous.end, end: self.span.start })
                    .contains('\n') =>
            {
                let gap = Span { start: self.previous.end, ..self.previous };
                Problem::error(Code::Syntax, gap, format!("expected `;`, found `{found}`"))
                    .also(self.span, "the `;` belongs before this")
            }
            (token, _) => {
                let is_reserved = token.is_keyword() && what.contains("name");
                let help = is_reserved.then(|| format!("`{found}` is a reserved word"));
                error(format!("expected {what}, found `{}`", found.replace('\n', " "))).help(help)
            }
        }
    }

    /// Skips tokens until `stop` accepts one, or the schema ends.
    fn skip_until(&mut self, mut stop: impl FnMut(Token) -> bool) {
        while !matches!(self.token, Token::EndOfFile | Token::EndSchema | Token::Schema)
            && !stop(self.token)
        {
            self.advance();
        }
        self.has_gaps |= self.token != Token::EndSchema && !stop(self.token);
    }
}

fn starts_declaration(token: Token) -> bool {
    use Token::*;
    matches!(
        token,
        Entity
            | Type
            | Function
            | Procedure
            | Rule
            | SubtypeConstraint
            | Constant
            | Use
            | Reference
    )
}

fn ends_declaration(token: Token) -> bool {
    use Token::*;
    matches!(
        token,
        EndEntity
            | EndType
            | EndFunction
            | EndProcedure
            | EndRule
            | EndSubtypeConstraint
            | EndConstant
    )
}
