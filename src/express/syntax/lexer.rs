//! The tokens of ISO 10303-11, editions 1 and 2.

use logos::{Lexer, Logos};

/// The names of built-in functions, procedures and constants are lexed as [`Token::Name`]:
/// published schemas use some of them, such as `value`, for their own attributes.
#[derive(Logos, Debug, Clone, Copy, PartialEq, Eq, PartialOrd)]
#[logos(skip r"[ \t\n\r\x0b\x0c\u{a0}\u{2000}-\u{200b}\u{202f}\u{3000}\u{feff}]+")]
#[rustfmt::skip]
pub(crate) enum Token {
    #[regex("[a-zA-Z][a-zA-Z0-9_]*", priority = 1)] Name,
    #[regex("[0-9]+")] IntegerLiteral,
    // The standard wants the point; `1E6` is accepted as well.
    #[regex(r"[0-9]+(\.[0-9]*([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")] RealLiteral,
    #[regex("%[01]+")] BinaryLiteral,
    #[token("'", string)] StringLiteral,
    #[regex(r#""([0-9a-fA-F]{8})*""#)] EncodedStringLiteral,
    #[token("(*", embedded_remark)] EmbeddedRemark,
    #[token("--", tail_remark)] TailRemark,
    /// Text that is no token.
    Invalid,
    EndOfFile,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(".")] Dot,
    #[token("\\")] Backslash,
    #[token("?")] Question,
    #[token("|")] Bar,
    #[token("||")] Join,
    #[token(":=")] Assign,
    #[token("<*")] DrawnFrom,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("**")] Power,
    #[token("=")] Equal,
    #[token("<>")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] LessOrEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterOrEqual,
    #[token(":=:")] Same,
    #[token(":<>:")] NotSame,

    // Keywords come last: see `is_keyword`.
    #[token("abstract", ignore(case))] Abstract,
    #[token("aggregate", ignore(case))] Aggregate,
    #[token("alias", ignore(case))] Alias,
    #[token("and", ignore(case))] And,
    #[token("andor", ignore(case))] AndOr,
    #[token("array", ignore(case))] Array,
    #[token("as", ignore(case))] As,
    #[token("bag", ignore(case))] Bag,
    #[token("based_on", ignore(case))] BasedOn,
    #[token("begin", ignore(case))] Begin,
    #[token("binary", ignore(case))] Binary,
    #[token("boolean", ignore(case))] Boolean,
    #[token("by", ignore(case))] By,
    #[token("case", ignore(case))] Case,
    #[token("constant", ignore(case))] Constant,
    #[token("derive", ignore(case))] Derive,
    #[token("div", ignore(case))] Div,
    #[token("else", ignore(case))] Else,
    #[token("end", ignore(case))] End,
    #[token("end_alias", ignore(case))] EndAlias,
    #[token("end_case", ignore(case))] EndCase,
    #[token("end_constant", ignore(case))] EndConstant,
    #[token("end_entity", ignore(case))] EndEntity,
    #[token("end_function", ignore(case))] EndFunction,
    #[token("end_if", ignore(case))] EndIf,
    #[token("end_local", ignore(case))] EndLocal,
    #[token("end_procedure", ignore(case))] EndProcedure,
    #[token("end_repeat", ignore(case))] EndRepeat,
    #[token("end_rule", ignore(case))] EndRule,
    #[token("end_schema", ignore(case))] EndSchema,
    #[token("end_subtype_constraint", ignore(case))] EndSubtypeConstraint,
    #[token("end_type", ignore(case))] EndType,
    #[token("entity", ignore(case))] Entity,
    #[token("enumeration", ignore(case))] Enumeration,
    #[token("escape", ignore(case))] Escape,
    #[token("extensible", ignore(case))] Extensible,
    #[token("false", ignore(case))] False,
    #[token("fixed", ignore(case))] Fixed,
    #[token("for", ignore(case))] For,
    #[token("from", ignore(case))] From,
    #[token("function", ignore(case))] Function,
    #[token("generic", ignore(case))] Generic,
    #[token("generic_entity", ignore(case))] GenericEntity,
    #[token("if", ignore(case))] If,
    #[token("in", ignore(case))] In,
    #[token("integer", ignore(case))] Integer,
    #[token("inverse", ignore(case))] Inverse,
    #[token("like", ignore(case))] Like,
    #[token("list", ignore(case))] List,
    #[token("local", ignore(case))] Local,
    #[token("logical", ignore(case))] Logical,
    #[token("mod", ignore(case))] Mod,
    #[token("not", ignore(case))] Not,
    #[token("number", ignore(case))] Number,
    #[token("of", ignore(case))] Of,
    #[token("oneof", ignore(case))] OneOf,
    #[token("optional", ignore(case))] Optional,
    #[token("or", ignore(case))] Or,
    #[token("otherwise", ignore(case))] Otherwise,
    #[token("procedure", ignore(case))] Procedure,
    #[token("query", ignore(case))] Query,
    #[token("real", ignore(case))] Real,
    #[token("reference", ignore(case))] Reference,
    #[token("renamed", ignore(case))] Renamed,
    #[token("repeat", ignore(case))] Repeat,
    #[token("return", ignore(case))] Return,
    #[token("rule", ignore(case))] Rule,
    #[token("schema", ignore(case))] Schema,
    #[token("select", ignore(case))] Select,
    #[token("self", ignore(case))] SelfKeyword,
    #[token("set", ignore(case))] Set,
    #[token("skip", ignore(case))] Skip,
    #[token("string", ignore(case))] String,
    #[token("subtype", ignore(case))] Subtype,
    #[token("subtype_constraint", ignore(case))] SubtypeConstraint,
    #[token("supertype", ignore(case))] Supertype,
    #[token("then", ignore(case))] Then,
    #[token("to", ignore(case))] To,
    #[token("total_over", ignore(case))] TotalOver,
    #[token("true", ignore(case))] True,
    #[token("type", ignore(case))] Type,
    #[token("unique", ignore(case))] Unique,
    #[token("unknown", ignore(case))] Unknown,
    #[token("until", ignore(case))] Until,
    #[token("use", ignore(case))] Use,
    #[token("var", ignore(case))] Var,
    #[token("where", ignore(case))] Where,
    #[token("while", ignore(case))] While,
    #[token("with", ignore(case))] With,
    #[token("xor", ignore(case))] Xor,
}

impl Token {
    pub fn is_keyword(self) -> bool {
        self >= Token::Abstract
    }

    pub fn is_remark(self) -> bool {
        matches!(self, Token::EmbeddedRemark | Token::TailRemark)
    }

    /// Whether this can be a name. The words that edition 2 reserved are names in edition 1.
    pub fn is_name(self) -> bool {
        use Token::*;
        matches!(self, Name | BasedOn | Extensible | Renamed | TotalOver | With)
    }
}

/// How an operator is written.
#[rustfmt::skip]
pub(crate) fn spelling(operator: Token) -> &'static str {
    use Token::*;
    match operator {
        Plus => "+", Minus => "-", Star => "*", Slash => "/", Power => "**", Join => "||",
        Equal => "=", NotEqual => "<>", Same => ":=:", NotSame => ":<>:",
        Less => "<", LessOrEqual => "<=", Greater => ">", GreaterOrEqual => ">=",
        Div => "DIV", Mod => "MOD", In => "IN", Like => "LIKE",
        And => "AND", Or => "OR", Xor => "XOR", Not => "NOT",
        _ => "",
    }
}

/// The built-in constants, functions and procedures, sorted.
#[rustfmt::skip]
pub(crate) const BUILT_IN: [&str; 33] = [
    "abs", "acos", "asin", "atan", "blength", "const_e", "cos", "exists", "exp", "format", "hibound",
    "hiindex", "insert", "length", "lobound", "log", "log10", "log2", "loindex", "nvl", "odd", "pi",
    "remove", "rolesof", "sin", "sizeof", "sqrt", "tan", "typeof", "usedin", "value", "value_in",
    "value_unique",
];

/// Whether something can be called so in any edition.
pub(crate) fn is_free_name(name: &str) -> bool {
    tokens(name).eq([(Token::Name, name)])
        && !BUILT_IN.iter().any(|it| it.eq_ignore_ascii_case(name))
}

/// The tokens of `text` with their text, remarks included.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = (Token, &str)> {
    tokens_with_gaps(text).map(|(token, text, _)| (token, text))
}

/// The same, each with the white space before it.
pub(crate) fn tokens_with_gaps(text: &str) -> impl Iterator<Item = (Token, &str, &str)> {
    let mut end = 0;
    Token::lexer(text).spanned().map(move |(token, range)| {
        let gap = &text[std::mem::replace(&mut end, range.end)..range.start];
        (token.unwrap_or(Token::Invalid), &text[range], gap)
    })
}

/// The text that a string literal, simple or encoded, stands for.
pub(crate) fn string_value(literal: &str) -> String {
    let inner = &literal[1..literal.len() - 1];
    if literal.starts_with('\'') {
        return if inner.contains('\'') { inner.replace("''", "'") } else { inner.to_owned() };
    }
    let character = |at| u32::from_str_radix(&inner[at..at + 8], 16).ok().and_then(char::from_u32);
    (0..inner.len())
        .step_by(8)
        .map(|at| character(at).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// Consumes `length` bytes, or everything if the token never ends.
fn close(lexer: &mut Lexer<Token>, length: Option<usize>) -> bool {
    lexer.bump(length.unwrap_or(lexer.remainder().len()));
    length.is_some()
}

fn string(lexer: &mut Lexer<Token>) -> bool {
    let rest = lexer.remainder().as_bytes();
    let mut quotes = memchr::memchr_iter(b'\'', rest);
    while let Some(at) = quotes.next() {
        if rest.get(at + 1) != Some(&b'\'') {
            return close(lexer, Some(at + 1));
        }
        quotes.next();
    }
    close(lexer, None)
}

fn embedded_remark(lexer: &mut Lexer<Token>) -> bool {
    close(lexer, remark_length(lexer.remainder()))
}

/// How far it is from just inside an embedded remark to just past its end. Remarks nest.
pub(crate) fn remark_length(inside: &str) -> Option<usize> {
    let (bytes, mut depth) = (inside.as_bytes(), 1_usize);
    for star in memchr::memchr_iter(b'*', bytes) {
        if star > 0 && bytes[star - 1] == b'(' {
            depth += 1;
        } else if bytes.get(star + 1) == Some(&b')') {
            depth -= 1;
            if depth == 0 {
                return Some(star + 2);
            }
        }
    }
    None
}

fn tail_remark(lexer: &mut Lexer<Token>) {
    close(lexer, memchr::memchr(b'\n', lexer.remainder().as_bytes()));
}

#[cfg(test)]
mod tests {
    use super::{Token::*, *};

    fn kinds(text: &str) -> Vec<Token> {
        tokens(text).map(|(token, _)| token).collect()
    }

    #[test]
    fn keywords_ignore_case_and_yield_to_longer_names() {
        assert_eq!(kinds("End_If end_iff SETTLE set"), [EndIf, Name, Name, Set]);
    }

    #[test]
    fn remarks_nest_and_strings_hide_their_markers() {
        assert_eq!(kinds("(* a (* b *) c *) x"), [EmbeddedRemark, Name]);
        assert_eq!(kinds("'it''s -- (*' -- ' \n;"), [StringLiteral, TailRemark, Semicolon]);
        assert_eq!(kinds("(* a (* b *) c"), [Invalid]);
    }

    #[test]
    fn strings_are_decoded() {
        assert_eq!([r"'it''s'", r#""000000410000263A""#].map(string_value), ["it's", "A\u{263a}"]);
    }

    #[test]
    fn numbers() {
        assert_eq!(
            kinds("7 7. 7.5E-3 %101"),
            [IntegerLiteral, RealLiteral, RealLiteral, BinaryLiteral]
        );
    }

    #[test]
    fn built_in_names_are_sorted() {
        assert!(BUILT_IN.is_sorted());
    }
}
