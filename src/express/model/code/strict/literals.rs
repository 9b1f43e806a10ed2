//! What literals may hold, and the constant arguments of built-in functions: ISO 10303-11,
//! 7.5, 8.1.6 and 15.

use crate::{
    diagnostic::Code,
    express::{
        model::{code::Reader, types::TypeId},
        syntax::{
            ast::{ExpressionId, Form, Name},
            lexer::{Token, string_value, tokens},
        },
    },
    source::Span,
};

/// A hint shows the whole string encoded only up to this many characters.
const LONGEST_ENCODED: usize = 12;

impl Reader<'_, '_> {
    pub(super) fn string_literal(&mut self, span: Span) {
        let written = self.model.sources.text(span);
        let is_plain = |it: char| matches!(it, ' '..='~' | '\t');
        let (message, hint) = if let Some(digits) = written.strip_prefix('"') {
            let Some(fault) = encoding_fault(digits.trim_end_matches('"')) else { return };
            fault
        } else if written.bytes().fold(0, |most, it| it.wrapping_sub(b' ').max(most)) <= b'~' - b' '
        {
            // Unlike a search that can stop early, this looks at many bytes at once.
            return;
        } else if written.contains(['\n', '\r']) {
            let hint = "close it on each line, and join the pieces with `+`";
            ("this string runs over the end of its line".into(), hint.into())
        } else {
            let Some(stray) = written.chars().find(|&it| !is_plain(it)) else { return };
            let encoded = |it: char| format!("{:08X}", u32::from(it));
            let value = string_value(written);
            let hint = match value.chars().count() {
                ..=LONGEST_ENCODED => {
                    format!(
                        "write it encoded: \"{}\"",
                        String::from_iter(value.chars().map(encoded))
                    )
                }
                _ => format!(
                    "write that one as \"{}\", and join the pieces with `+`",
                    encoded(stray)
                ),
            };
            (format!("{stray:?} is not among the characters of EXPRESS"), hint)
        };
        self.warn(Code::BadString, span, message, hint);
    }

    pub(super) fn real_literal(&mut self, span: Span) {
        let written = self.model.sources.text(span);
        if let Some(exponent) = written.find(['e', 'E']).filter(|_| !written.contains('.')) {
            let hint = format!("write {}.{}", &written[..exponent], &written[exponent..]);
            self.warn(Code::BadValue, span, "a real needs a point before its exponent", hint);
        }
    }

    pub(super) fn constant_arguments(
        &mut self,
        id: ExpressionId,
        name: Name,
        arguments: &[ExpressionId],
    ) {
        let is_zero = |it| self.fact(it).constant.number() == Some(0.0);
        let text = |it| match self.tree.at(it).form {
            Form::Literal(Token::StringLiteral, span) => {
                Some(string_value(self.model.sources.text(span)))
            }
            _ => None,
        };
        let (message, hint) = match (name.symbol.built_in(), arguments) {
            (Some("atan"), &[rise, run]) if is_zero(rise) && is_zero(run) => {
                ("ATAN is not defined for two zeros", "one argument must differ from zero")
            }
            (Some("nvl"), &[_, substitute])
                if self.type_of(substitute) == TypeId::INDETERMINATE =>
            {
                ("the substitute of NVL cannot be `?`", "give a value, or leave out the NVL")
            }
            (Some("value"), &[only]) if text(only).is_some_and(|it| !is_number(&it)) => {
                ("VALUE of this string is always `?`", "it takes the text of an integer or a real")
            }
            (Some("format"), &[_, format]) => {
                let Some(hint) = text(format).and_then(|it| format_fault(&it)) else { return };
                ("FORMAT cannot write a number in this format", hint)
            }
            _ => return,
        };
        self.warn(Code::BadValue, self.span(id), message, hint);
    }
}

/// The message and the hint, if the digits of an encoded string stand for no string.
fn encoding_fault(digits: &str) -> Option<(String, String)> {
    if digits.is_empty() {
        return Some(("an encoded string cannot be empty".into(), "write ''".into()));
    }
    let is_character = |group: &&str| {
        let character = u32::from_str_radix(group, 16).ok().and_then(char::from_u32);
        matches!(character, Some('\t' | '\n' | '\r' | ' '..='~' | '\u{a0}'..='\u{10fffe}'))
    };
    let mut groups = (0..digits.len()).step_by(8).filter_map(|at| digits.get(at..at + 8));
    let stray = groups.find(|it| !is_character(it))?;
    let hint = "each eight digits are one code point of Unicode, and no control character";
    Some((format!("{stray} is no character that a string can hold"), hint.into()))
}

fn is_number(text: &str) -> bool {
    let mut tokens = tokens(text.trim().trim_start_matches(['+', '-'])).map(|it| it.0);
    matches!(
        (tokens.next(), tokens.next()),
        (Some(Token::IntegerLiteral | Token::RealLiteral), None)
    )
}

/// What a symbolic format lacks. Any other string is a picture.
fn format_fault(format: &str) -> Option<&'static str> {
    let sizes = format.strip_suffix(['I', 'F', 'E'])?;
    let (width, decimals) = match sizes.split_once('.') {
        Some((width, decimals)) => (width, Some(decimals.parse::<u32>().ok()?)),
        None => (sizes, None),
    };
    let width: u32 = width.trim_start_matches(['+', '-']).parse().ok()?;
    match (format.chars().last()?, width, decimals) {
        ('I', ..2, _) | ('I', _, Some(_)) => Some("I takes a width of 2 or more, and no decimals"),
        ('F', ..4, _) | ('F', _, Some(0)) => {
            Some("F takes a width of 4 or more, and decimals only from 1 up")
        }
        ('E', ..7, _) | ('E', _, None | Some(0)) => {
            Some("E takes a width of 7 or more, and at least one decimal")
        }
        _ => None,
    }
}
