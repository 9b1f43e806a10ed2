//! How much room a text needs. No font is at hand, so this errs on the wide side of 12-pixel
//! Helvetica, and dialects ask their tools for a font that is no larger.

use crate::layout::Size;

const LINE_HEIGHT: i64 = 17;
/// Tools add a border, and some an icon or a sign of visibility.
const BOX_PADDING: Size = Size { width: 26, height: 14 };
const NARROWEST_BOX: i64 = 70;
/// What a compartment takes besides its rows.
const COMPARTMENT: i64 = 12;

fn width(line: &str) -> i64 {
    let tenths = |character| match character {
        'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '\'' | '|' | '!' | ' ' => 35,
        'f' | 't' | 'r' | '-' | '(' | ')' | '[' | ']' | '/' => 46,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 112,
        'A'..='Z' => 88,
        ..'\u{2e80}' => 72,
        _ => 130,
    };
    line.chars().map(tenths).sum::<i64>() / 10 + 1
}

fn size(text: &str) -> Size {
    let widest = text.lines().map(width).max().unwrap_or(0);
    Size { width: widest, height: LINE_HEIGHT * text.lines().count() as i64 }
}

pub(super) fn label_size(text: &str, is_role: bool) -> Size {
    let own = size(text);
    Size { width: own.width + if is_role { width("+") } else { 0 }, ..own }
}

pub(super) fn box_size(heading: &str, rows: &str) -> Size {
    let (heading, rows) = (size(heading), size(rows));
    let bold = heading.width * 12 / 10;
    let compartment = if rows.height > 0 { COMPARTMENT + rows.height } else { 0 };
    Size {
        width: (bold.max(rows.width) + BOX_PADDING.width).max(NARROWEST_BOX),
        height: heading.height.max(LINE_HEIGHT) + compartment + BOX_PADDING.height,
    }
}
