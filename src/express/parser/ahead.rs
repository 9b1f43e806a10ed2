//! Parses the later parts of a large file on other cores.
//!
//! Each starts at a line that looks like the start of a declaration. Its work is used only if the
//! main parser arrives at that very place between two declarations, and only if it met no fault.
//! So the outcome is always that of parsing the file from start to end.

use std::{collections::VecDeque, sync::Mutex, thread::Scope};

use super::{Parser, starts_declaration};
use crate::{
    diagnostic::Result,
    express::{
        ast::Declaration,
        lexer::{Token, tokens},
        names::Names,
    },
    threads,
};

/// Less than this does not repay a thread.
const SMALLEST_PART: usize = 100_000;

type Part<'a> = (Vec<Declaration>, Parser<'a>);

/// For each part, its offset and what waits for it.
pub(super) type Ahead<'scope, 'a> = VecDeque<(u32, Box<dyn FnOnce() -> Result<Part<'a>> + 'scope>)>;

pub(super) fn start<'scope, 'a: 'scope>(
    scope: &'scope Scope<'scope, '_>,
    text: &'a str,
    base: u32,
    names: &'a Mutex<Names>,
) -> Ahead<'scope, 'a> {
    let parts = match text.len() / SMALLEST_PART {
        0 | 1 => 1,
        most => most.min(threads::cores()),
    };
    let size = text.len() / parts;
    let cuts: Vec<_> =
        (1..parts).filter_map(|part| cut_after(text, part * size, SMALLEST_PART / 2)).collect();
    let ends = cuts.iter().skip(1).copied().chain([text.len()]);
    let begin = |(start, end): (usize, usize)| {
        let wait = threads::spawn(scope, move || {
            let (mut declarations, mut parser) =
                (Vec::new(), Parser::new(text, base, start..end, names));
            while begins_part(parser.token)
                && parser.span.start < base + end as u32
                && !parser.problems.has_errors()
            {
                parser.declarations(&mut declarations);
            }
            Ok((declarations, parser))
        });
        (base + start as u32, Box::new(wait) as Box<dyn FnOnce() -> _>)
    };
    cuts.iter().copied().zip(ends).map(begin).collect()
}

fn begins_part(token: Token) -> bool {
    starts_declaration(token) && !matches!(token, Token::Use | Token::Reference)
}

/// The first word of the first line within `reach` of `offset` that begins a declaration.
fn cut_after(text: &str, offset: usize, reach: usize) -> Option<usize> {
    let breaks = memchr::memchr_iter(b'\n', &text.as_bytes()[offset..offset + reach]);
    breaks.map(|at| offset + at + 1).find_map(|line| {
        let whole = &text[line..text.floor_char_boundary(line + 80)];
        let words = whole.trim_start_matches([' ', '\t']);
        let (token, _) = tokens(words).next().filter(|_| words.starts_with(char::is_alphabetic))?;
        begins_part(token).then_some(line + whole.len() - words.len())
    })
}

impl<'a> Parser<'a> {
    /// Takes over the part that starts at the current token, if there is one and it is sound.
    pub(super) fn catch_up(
        &mut self,
        ahead: &mut Ahead<'_, 'a>,
        into: &mut Vec<Declaration>,
    ) -> bool {
        while let Some((start, wait)) = ahead.pop_front_if(|(start, _)| *start <= self.span.start) {
            let is_here = start == self.span.start;
            let Some((declarations, mut other)) = is_here.then(wait).and_then(Result::ok) else {
                continue;
            };
            if other.problems.has_errors() || other.has_gaps || declarations.is_empty() {
                continue;
            }
            let shift = self.mentions.len();
            into.extend(declarations.into_iter().map(|declaration| Declaration {
                mentions: declaration.mentions.start + shift..declaration.mentions.end + shift,
                ..declaration
            }));
            self.mentions.append(&mut other.mentions);
            self.remarks.append(&mut other.remarks);
            (self.token, self.span, self.previous) = (other.token, other.span, other.previous);
            (self.lexer, self.last_string) = (other.lexer, other.last_string);
            return true;
        }
        false
    }
}
