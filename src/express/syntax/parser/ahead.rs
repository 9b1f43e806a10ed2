//! Parses parts of a large file on other cores, from the end backwards, until they meet the main
//! parser.
//!
//! A part starts at a line that looks like the start of a declaration. It is used only if the main
//! parser arrives at that very place between two declarations, and only if it had no fault. So the
//! outcome is always that of parsing the file from start to end.

use std::{mem::take, ops::Range, sync::Mutex};

use super::{Parser, starts_declaration};
use crate::{
    express::syntax::{
        ast::Declaration,
        lexer::{Token, tokens},
    },
    source::Span,
    system::threads::lock,
};

const PART_BYTES: usize = 1 << 16;

/// Who holds the lock of a part is parsing it.
pub(crate) struct Ahead(Vec<(Range<usize>, Mutex<State>)>);

#[derive(Default)]
enum State {
    Free,
    Parsed(Part),
    #[default]
    LeftToMain,
}

struct Part {
    declarations: Vec<Declaration>,
    remarks: Vec<Span>,
    /// Its last token.
    end: Span,
}

impl Ahead {
    pub fn new(text: &str) -> Self {
        let cuts: Vec<_> = (1..text.len() / PART_BYTES)
            .filter_map(|part| cut_after(text, part * PART_BYTES))
            .collect();
        let ends = cuts.iter().skip(1).copied().chain([text.len()]);
        Self(
            cuts.iter()
                .zip(ends)
                .map(|(&start, end)| (start..end, Mutex::new(State::Free)))
                .collect(),
        )
    }

    /// How many more threads the parts would repay.
    pub fn helpers(&self) -> usize {
        self.0.len() / 3
    }
}

fn begins_part(token: Token) -> bool {
    starts_declaration(token) && !matches!(token, Token::Use | Token::Reference)
}

/// The start of the first declaration that begins a line soon after `offset`.
fn cut_after(text: &str, offset: usize) -> Option<usize> {
    let breaks = memchr::memchr_iter(b'\n', &text.as_bytes()[offset..offset + PART_BYTES / 2]);
    breaks.map(|at| offset + at + 1).find_map(|line| {
        let whole = &text[line..text.floor_char_boundary(line + 80)];
        let words = whole.trim_start_matches([' ', '\t']);
        let (token, _) = tokens(words).next().filter(|_| words.starts_with(char::is_alphabetic))?;
        begins_part(token).then_some(line + whole.len() - words.len())
    })
}

impl Parser<'_> {
    pub(super) fn work_ahead(&mut self, ahead: &Ahead) {
        for (range, state) in ahead.0.iter().rev() {
            if let Ok(mut state) = state.try_lock()
                && matches!(*state, State::Free)
            {
                *state = self.part(range).map_or(State::LeftToMain, State::Parsed);
            }
        }
    }

    fn part(&mut self, range: &Range<usize>) -> Option<Part> {
        (self.problems, self.has_gaps, self.remarks) = Default::default();
        self.jump(range.start);
        let (mut declarations, end) = (Vec::new(), Span::at(self.base, range.clone()).end);
        while begins_part(self.token) && self.span.start < end && !self.problems.has_errors() {
            self.declarations(&mut declarations);
        }
        // The main parser goes on from the last token, and so finds later remarks itself.
        self.remarks.retain(|remark| remark.start < self.previous.end);
        let part = Part { declarations, remarks: take(&mut self.remarks), end: self.previous };
        (!self.problems.has_errors() && !self.has_gaps && !part.declarations.is_empty())
            .then_some(part)
    }

    /// Takes over the part that starts at the current token, if another thread has parsed one.
    pub(super) fn catch_up(&mut self, ahead: &Ahead, into: &mut Vec<Declaration>) -> bool {
        let here = (self.span.start - self.base) as usize;
        while let Some((range, state)) =
            ahead.0.get(self.parts_passed).filter(|(range, _)| range.start <= here)
        {
            self.parts_passed += 1;
            if let State::Parsed(mut part) = take(&mut *lock(state))
                && range.start == here
            {
                into.append(&mut part.declarations);
                self.remarks.append(&mut part.remarks);
                self.jump((part.end.end - self.base) as usize);
                self.previous = part.end;
                return true;
            }
        }
        false
    }
}
