//! What the tests share.

pub mod client;
pub mod drawings;
pub mod facts;
pub mod geometry;
pub mod legality;
pub mod mutations;
pub mod outline;
pub mod random_rules;
pub mod random_schema;
pub mod workdir;
pub mod xmi;

use std::path::{Path, PathBuf};

use express_xmi::{Conversion, Dialect, Input, Mapping, Model};

pub use workdir::Workdir;

pub const BICYCLE: &str = include_str!("../../../examples/bicycle.exp");
/// Nearly every construct of EXPRESS, over three schemas.
pub const ORCHARD: &str = include_str!("../../fixtures/orchard.exp");

pub const MAPPINGS_TO_UML: [&str; 5] = ["part25", "part25-proposal", "express-g", "uml2", "sysml"];
pub const XMI_DIALECTS: [&str; 9] =
    ["xmi-1.0", "xmi-1.1", "xmi-1.2", "xmi-2.0", "xmi-2.1", "xmi-2.5", "eclipse", "ea", "cxmi"];
pub const OTHER_UML_DIALECTS: [&str; 5] = ["json", "html", "dot", "plantuml", "mermaid"];

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A folder with two modules and an overlay, for an editor to work on.
pub fn workshop() -> Workdir {
    let workdir = Workdir::new();
    for name in ["fleet/fleet.exp", "parts/parts.exp", "team/notes.ron"] {
        workdir
            .write(name, std::fs::read(in_project("tests/fixtures/workshop").join(name)).unwrap());
    }
    workdir
}

/// Like `unwrap`, but shows an error as its user would see it.
#[track_caller]
pub fn ok<T>(result: express_xmi::Result<T>) -> T {
    result.unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
pub fn read(source: &str) -> Model {
    ok(Input::new().text("input", source).read())
}

#[track_caller]
pub fn apply(mapping: &str, model: &Model) -> Conversion {
    ok(ok(Mapping::load(mapping)).apply(model))
}

#[track_caller]
pub fn render(dialect: &str, conversion: &Conversion) -> String {
    ok(ok(Dialect::load(dialect)).render(conversion))
}

#[track_caller]
pub fn convert(source: &str, mapping: &str, dialect: &str) -> String {
    render(dialect, &apply(mapping, &read(source)))
}

#[track_caller]
pub fn format(model: &Model) -> String {
    render("express", &model.into())
}

/// The UML of a document, without the records that `ea` adds for its tool.
pub fn without_records(xmi: &str) -> String {
    match xmi.split_once("<xmi:Extension extender=\"Enterprise Architect\"") {
        Some((uml, _)) => format!("{uml}</xmi:XMI>\n"),
        None => xmi.to_owned(),
    }
}

pub fn schema(declarations: &str) -> String {
    format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;\n")
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

/// Shows the differing lines, where `assert_eq!` would show both texts whole.
#[track_caller]
pub fn assert_same_text(expected: &str, actual: &str) {
    let diff = || similar::TextDiff::from_lines(expected, actual).unified_diff().to_string();
    assert!(expected == actual, "{}", diff().chars().take(4000).collect::<String>());
}
