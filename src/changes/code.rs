//! Code as a list of words in which layout, remarks, letter case, spare brackets, the names of
//! query variables and the schema's own name in strings leave no trace.

// `express` keeps its lexer private, and this needs only a part of it.
#[allow(dead_code, clippy::duplicate_mod)]
#[path = "../express/lexer.rs"]
mod lexer;

use compact_str::{CompactString, ToCompactString, format_compact};

use self::lexer::{Token, string_value, tokens};
use super::{
    edition::Edition,
    pairing::{Editions, Pair},
};
use crate::graph::NodeId;

const RELATIONAL: u8 = 1;
const ADDITIVE: u8 = 2;
const POWER: u8 = 4;
const UNARY: u8 = 5;
const PRIMARY: u8 = 6;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Word {
    /// In lower case.
    Name(CompactString),
    /// A part of a string such as `'SCHEMA.ENTITY.ATTRIBUTE'`, in lower case.
    Quoted(CompactString),
    Other(CompactString),
}

impl Word {
    pub fn text(&self) -> &str {
        let (Word::Name(text) | Word::Quoted(text) | Word::Other(text)) = self;
        text
    }
}

type Lexeme<'t> = (Token, &'t str);

/// How tightly the operator at `at` binds; 0 if there is none.
fn binding(code: &[Lexeme], at: usize) -> u8 {
    use Token::*;
    let follows_operand = || {
        let last = at.checked_sub(1).map(|last| code[last].0);
        last.is_some_and(|last| {
            last.is_name()
                || last <= EncodedStringLiteral
                || matches!(last, CloseParen | CloseBracket | CloseBrace | Question)
                || matches!(last, SelfKeyword | True | False | Unknown)
        })
    };
    match code.get(at).map_or(EndOfFile, |lexeme| lexeme.0) {
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | Same | NotSame | In
        | Like => RELATIONAL,
        Plus | Minus if !follows_operand() => UNARY,
        Plus | Minus | Or | Xor => ADDITIVE,
        Star | Slash | Div | Mod | And | Join => 3,
        Power => POWER,
        Not => UNARY,
        Dot | Backslash | OpenBracket if follows_operand() => PRIMARY,
        _ => 0,
    }
}

/// An open bracket, with the loosest binding directly inside it.
struct Group {
    open: usize,
    loosest: u8,
    /// The operator that binds so, if there is only one sort.
    operator: Option<Token>,
}

impl Group {
    fn meet(&mut self, binding: u8, operator: Option<Token>) {
        if binding < self.loosest {
            (self.loosest, self.operator) = (binding, operator);
        } else if binding == self.loosest && operator != self.operator {
            self.operator = None;
        }
    }

    fn is_spare(&self, code: &[Lexeme], close: usize) -> bool {
        let before = self.open.checked_sub(1).map(|at| (code[at].0, binding(code, at)));
        let (token, left) = before.unwrap_or((Token::EndOfFile, 0));
        let right = binding(code, close + 1);
        let is_call = token.is_name() || token == Token::Query;
        let is_associative = matches!(token, Token::And | Token::Or | Token::Xor);
        let chains = !matches!(right, RELATIONAL | POWER);
        code[close].0 == Token::CloseParen
            && !is_call
            && (self.loosest > left || (is_associative && self.operator == Some(token)))
            && (self.loosest > right || (self.loosest == right && chains))
    }
}

fn without_spare_brackets<'t>(code: &[Lexeme<'t>]) -> Vec<Lexeme<'t>> {
    let (mut is_spare, mut groups) = (vec![false; code.len()], Vec::<Group>::new());
    for (at, &(token, _)) in code.iter().enumerate() {
        match token {
            Token::OpenParen | Token::OpenBracket | Token::OpenBrace => {
                groups.push(Group { open: at, loosest: PRIMARY, operator: None })
            }
            Token::CloseParen | Token::CloseBracket | Token::CloseBrace => {
                let Some(group) = groups.pop().filter(|it| it.is_spare(code, at)) else { continue };
                (is_spare[group.open], is_spare[at]) = (true, true);
                if let Some(outer) = groups.last_mut() {
                    outer.meet(group.loosest, group.operator);
                }
            }
            _ => {
                if let (Some(group), binding @ 1..) = (groups.last_mut(), binding(code, at)) {
                    group.meet(binding, Some(token));
                }
            }
        }
    }
    code.iter().zip(is_spare).filter(|(_, is_spare)| !is_spare).map(|(&it, _)| it).collect()
}

/// The string at `at`, with those that are added to it, and the place of the last.
fn joined_string(code: &[Lexeme], mut at: usize) -> (String, usize) {
    let mut text = string_value(code[at].1);
    // In `names + 'a' + 'b'`, each may be an element.
    let is_first = at == 0 || binding(code, at - 1) < ADDITIVE;
    while is_first
        && let Some([(Token::Plus, _), (Token::StringLiteral, next)]) = code.get(at + 1..at + 3)
        && binding(code, at + 3) <= ADDITIVE
    {
        text += &string_value(next);
        at += 2;
    }
    (text, at)
}

impl Edition<'_> {
    /// Empty if the field is not set.
    pub fn code_of(&self, node: NodeId, field: &str) -> Vec<Word> {
        let Some(text) = self.text(node, field) else { return Vec::new() };
        let code: Vec<_> = tokens(text).filter(|(token, _)| !token.is_remark()).collect();
        let code = without_spare_brackets(&code);
        // For each open bracket, the variable of its query and whether that is in scope yet.
        let mut scopes = Vec::<Option<(&str, bool)>>::new();
        let (mut words, mut at) = (Vec::with_capacity(code.len()), 0);
        while let Some(&(token, text)) = code.get(at) {
            let next = code.get(at + 1).map(|lexeme| lexeme.0);
            match (token, scopes.last_mut()) {
                (Token::OpenParen, _) => scopes.push(None),
                (Token::CloseParen, _) => _ = scopes.pop(),
                (Token::Bar, Some(Some((_, is_in_scope)))) => *is_in_scope = true,
                _ => {}
            }
            match token {
                _ if next == Some(Token::DrawnFrom) => {
                    scopes.last_mut().into_iter().for_each(|it| *it = Some((text, false)))
                }
                Token::StringLiteral | Token::EncodedStringLiteral => {
                    let text;
                    (text, at) = joined_string(&code, at);
                    self.push_string(&text, &mut words);
                }
                Token::RealLiteral => {
                    let value = text.parse::<f64>().unwrap_or_default();
                    words.push(Word::Other(format_compact!("{value:?}")));
                }
                _ if token.is_name() => {
                    let is_qualifier =
                        at > 0 && matches!(code[at - 1].0, Token::Dot | Token::Backslash);
                    let binds = |it: &(&str, bool)| {
                        !is_qualifier && it.1 && it.0.eq_ignore_ascii_case(text)
                    };
                    words.push(match scopes.iter().flatten().rev().position(binds) {
                        Some(depth) => Word::Other(format_compact!("#{depth}")),
                        None => Word::Name(CompactString::new(text).to_ascii_lowercase()),
                    });
                }
                _ => words.push(Word::Other(CompactString::new(text).to_ascii_lowercase())),
            }
            at += 1;
        }
        words
    }

    fn push_string(&self, text: &str, words: &mut Vec<Word>) {
        let lowered = text.to_ascii_lowercase();
        let mut parts = lowered.split('.');
        if text.contains('.') && parts.next().is_some_and(|it| self.schema_names.contains(it)) {
            words.extend(parts.map(|part| Word::Quoted(part.to_compact_string())));
        } else {
            words.push(Word::Other(format_compact!("'{text}'")));
        }
    }
}

impl Editions<'_> {
    pub fn is_same_code(&self, (old, new): Pair, field: &str) -> bool {
        let (old, new) = (self.old.code_of(old, field), self.new.code_of(new, field));
        old.len() == new.len()
            && old.iter().zip(&new).all(|words| match words {
                (Word::Name(old), Word::Name(new)) | (Word::Quoted(old), Word::Quoted(new)) => {
                    self.is_same_name(old, new)
                }
                (old, new) => old == new,
            })
    }
}
