//! The text of a hover. What users have written stays text.

use serde_json::{Value, json};

use super::protocol::Range;
use crate::diagnostic::abridged;

const MOST_LINES: usize = 60;
const LONGEST_LINE: usize = 300;

pub(super) fn hover(paragraphs: impl IntoIterator<Item = String>, range: Range) -> Value {
    let text = Vec::from_iter(paragraphs.into_iter().filter(|it| !it.is_empty())).join("\n\n");
    json!({ "contents": { "kind": "markdown", "value": text }, "range": range })
}

pub(super) fn code(language: &str, text: &str) -> String {
    let longest_run = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let (fence, mut lines) = ("`".repeat(longest_run.max(2) + 1), text.lines());
    let mut shown =
        Vec::from_iter(lines.by_ref().take(MOST_LINES).map(|it| abridged(it, LONGEST_LINE)));
    shown.extend(
        Some(lines.count()).filter(|&it| it > 0).map(|it| format!("… and {it} more lines").into()),
    );
    format!("{fence}{language}\n{}\n{fence}", shown.join("\n"))
}

pub(super) fn prose(text: &str) -> String {
    let lines = Vec::from_iter(text.lines().map(str::trim_start)).join("\n");
    let (mut escaped, mut before) = (String::new(), '\n');
    for one in lines.chars() {
        // An underscore after a letter cannot open an emphasis.
        let is_markup = "\\`*[]<>|~&".contains(one)
            || (one == '_' && !before.is_alphanumeric())
            || (before == '\n' && "#=".contains(one));
        escaped.extend(is_markup.then_some('\\').into_iter().chain([one]));
        before = one;
    }
    escaped
}
