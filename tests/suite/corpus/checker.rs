//! The checker, the graph of code and renames, on published schemas.

use std::fs;

use express_xmi::Input;

use super::{files, shared};
use crate::{fuzzing::bodies, support::ok};

fn text(path: &std::path::Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned()
}

#[test]
#[ignore = "needs the corpus"]
fn each_invalid_case_has_one_finding_on_its_marked_line() {
    for path in files("cases/invalid", ".exp") {
        let marked = text(&path).lines().position(|line| line.ends_with("-- here")).unwrap() + 1;
        let found = ok(Input::new().path(&path).check());
        let lines: Vec<_> = found.iter().map(|it| it.location().unwrap().line).collect();
        assert_eq!(lines, [marked], "{}", path.display());
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_findings_on_long_forms_are_those_that_the_manual_counts() {
    let manual = fs::read_to_string(crate::support::in_project("docs/verification.md")).unwrap();
    for path in files("corpus/long-form", ".exp") {
        let count = ok(Input::new().path(&path).check()).len();
        let row = format!("| {} | {count} |", path.file_stem().unwrap().display());
        assert!(manual.contains(&row), "{row}");
    }
    assert_eq!(ok(Input::new().path(shared("corpus/ap239-modules")).check()), []);
}

#[test]
#[ignore = "needs the corpus"]
fn published_code_has_a_whole_graph_and_follows_renames() {
    for name in ["ap203", "ifc4"] {
        bodies::check(&text(&shared(&format!("corpus/long-form/{name}.exp"))));
    }
    for name in ["ap239", "pdm"] {
        bodies::rename(&text(&shared(&format!("corpus/long-form/{name}.exp"))));
    }
}
