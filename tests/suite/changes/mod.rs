//! `express-xmi changes`

mod command;
mod decisions;
mod entities;
mod meanings;
mod oracles;
mod rules;
mod types;
mod verdicts;
mod worlds;

use serde_json::Value;

use crate::support::{Workdir, schema};

/// A line for each change, with `!` before a breaking one and `>` before what it reaches.
pub fn lines_of(json: &str) -> Vec<String> {
    let report: Value = serde_json::from_str(json).unwrap();
    let mut lines = Vec::new();
    for declaration in report["declarations"].as_array().unwrap() {
        for change in declaration["changes"].as_array().unwrap() {
            let reaches = change["reaches"].as_array().unwrap();
            let told =
                [&declaration["name"], &change["aspect"], &change["name"], &change["action"]];
            let mut words = Vec::from_iter((change["breaking"] == true).then_some("!"));
            words.extend(
                told.into_iter().filter_map(Value::as_str).filter(|&it| it != "declaration"),
            );
            words.extend((!reaches.is_empty()).then_some(">"));
            words.extend(reaches.iter().filter_map(Value::as_str));
            lines.push(words.join(" "));
        }
    }
    lines
}

fn editions(old: &str, new: &str) -> Workdir {
    let workdir = Workdir::new();
    workdir.write("old.exp", old).write("new.exp", new);
    workdir
}

fn changes(old: &str, new: &str) -> Vec<String> {
    lines_of(&editions(old, new).output("changes old.exp new.exp --format json"))
}

/// In `both`, `«a¦b»` is `a` in the old edition and `b` in the new.
fn editions_in(both: &str) -> Workdir {
    let edition = |side: usize| {
        let pieces = both.split(['«', '»']).enumerate();
        let chosen =
            pieces.map(|(at, it)| if at % 2 == 0 { it } else { it.split('¦').nth(side).unwrap() });
        let text: String = chosen.collect();
        if text.starts_with("SCHEMA") { text } else { schema(&text) }
    };
    editions(&edition(0), &edition(1))
}

fn report(both: &str) -> String {
    editions_in(both).output("changes old.exp new.exp --format json")
}

#[track_caller]
fn assert_changes(both: &str, expected: &[&str]) {
    assert_eq!(lines_of(&report(both)), expected, "{both}");
}

#[track_caller]
fn assert_says(both: &str, text: &str) {
    let report = report(both);
    assert!(report.contains(&Value::from(text).to_string()), "{report}");
}
