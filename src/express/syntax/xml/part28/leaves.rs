//! The elements that hold text: names, literals, remarks and whole schemas.

use crate::{
    diagnostic::Code,
    express::syntax::{
        lexer::{BUILT_IN, Token, tokens},
        xml::translation::{Translation, Written, checked_name, remark_text},
    },
    source::{
        Problem, Span,
        xml::{self, Element, Piece},
    },
};

/// A name or a literal.
pub(super) fn token(element: &Element) -> Written<String> {
    let (name, text) = (&*element.name, element.text.trim());
    if let Some(child) = element.children.first() {
        let message = format!("<{name}> cannot hold elements");
        return Err(Problem::error(Code::Xml, child.span, message));
    }
    let literal = match name {
        "string_literal" => Some(format!("'{}'", element.text.replace('\'', "''"))),
        "integer_literal" => is_number(text, Token::IntegerLiteral).then(|| text.to_owned()),
        "real_literal" if is_number(text, Token::IntegerLiteral) => Some(format!("{text}.0")),
        "real_literal" => is_number(text, Token::RealLiteral).then(|| text.to_owned()),
        "binary_literal" => bits(element).map(|bits| format!("%{bits}")),
        _ if BUILT_IN.contains(&name) => text.is_empty().then(|| name.to_ascii_uppercase()),
        _ => Some(checked_name(element, text)?.to_owned()),
    };
    literal.ok_or_else(|| {
        Problem::error(Code::Xml, element.span, format!("`{text}` cannot be read as <{name}>"))
    })
}

fn is_number(text: &str, kind: Token) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    tokens(unsigned).eq([(kind, unsigned)])
}

/// Without the `empty_bits` that pad it at its end.
fn bits(literal: &Element) -> Option<String> {
    const BASE64: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let digits = literal.text.chars().filter(|digit| !digit.is_whitespace());
    let mut bits = match literal.attribute("notation") {
        Some("hex") => digits
            .map(|digit| Some(format!("{:04b}", digit.to_digit(16)?)))
            .collect::<Option<_>>()?,
        Some("base64") => {
            let digits = digits.filter(|&digit| digit != '=');
            let all = digits.map(|digit| Some(format!("{:06b}", BASE64.find(digit)?)));
            let mut all = all.collect::<Option<String>>()?;
            all.truncate(all.len() - all.len() % 8);
            all
        }
        Some(_) => return None,
        None => digits.map(|digit| digit.is_digit(2).then_some(digit)).collect::<Option<_>>()?,
    };
    let empty = literal.attribute("empty_bits").unwrap_or("0").trim().parse().ok()?;
    bits.truncate(bits.len().checked_sub(empty).filter(|&length| length > 0)?);
    Some(bits)
}

/// A remark and a line end. `markup` is read again, as the tree has no order between text and children.
pub(super) fn remark(remark: &Element, markup: &str) -> Written<String> {
    let is_one_line = remark.children.is_empty() && !remark.text.contains(['\n', '\r']);
    if remark.name == "tail_remark" && is_one_line {
        return Ok(format!("--{}\n", remark.text));
    }
    let (mut written, mut pending) = (String::new(), String::new());
    xml::scan(markup, remark.span.start, |piece, _| {
        let marker = match piece {
            Piece::Text(text) => {
                pending.push_str(text);
                return Ok(());
            }
            Piece::Open { .. } => "(*",
            Piece::Close => "*)",
        };
        // No text may join up with a marker, but a tag must touch the one before it.
        let text = remark_text(&std::mem::take(&mut pending));
        let before = if text.starts_with([')', '*']) { " " } else { "" };
        let after = if text.ends_with(['(', '*']) { " " } else { "" };
        written.extend([before, &text, after, marker]);
        Ok(())
    })?;
    Ok(written + "\n")
}

/// Word by word, so that a message points to its place in the element.
pub(super) fn schema_text(element: &Element, markup: &str, out: &mut Translation) -> Written {
    const CDATA: &str = "<![CDATA[";
    let base = element.span.start;
    xml::scan(markup, base, |piece, span| {
        let Piece::Text(text) = piece else { return Ok(()) };
        let is_cdata = markup[(span.start - base) as usize..].starts_with(CDATA);
        let mut at = if is_cdata { CDATA.len() } else { 0 };
        for word in text.split_inclusive([' ', '\n']) {
            out.put_from(Span::at(span.start, at..at + word.trim_end().len()), word);
            at += word.len();
        }
        Ok(())
    })?;
    out.put(element, "\n");
    Ok(())
}
