//! A module of `src` imports only from those before it.

use regex_lite::Regex;

use crate::support::in_project;

const LAYERS: &str = "diagnostic system source data graph express xmi engine transform layout drawing render api workbench cli";
/// What the root exports of `api`.
const API: &str =
    "Comparison Conversion Dialect Input Mapping Model Report ReportEntry Subset Summary Unread";

#[test]
fn no_module_imports_from_a_later_layer() {
    let layers = Vec::from_iter(LAYERS.split(' '));
    let imports = Regex::new(r"\bcrate::(\{[^;]*|\w+)").unwrap();
    // Whatever follows the first name of a path.
    let tails = Regex::new(r"::(\w+|\{[^{}]*\})").unwrap();
    for (rank, layer) in layers.iter().enumerate() {
        for file in walkdir::WalkDir::new(in_project("src").join(layer)) {
            let path = file.unwrap().into_path();
            let text = std::fs::read_to_string(&path).unwrap_or_default();
            let code = text.split("#[cfg(test)]\nmod").next().unwrap();
            for found in imports.captures_iter(code) {
                let mut heads = found[1].to_owned();
                while tails.is_match(&heads) {
                    heads = tails.replace_all(&heads, "").into_owned();
                }
                for head in heads.split(['{', '}', ',']).map(str::trim) {
                    let used = if API.split(' ').any(|name| name == head) { "api" } else { head };
                    assert!(!layers[rank + 1..].contains(&used), "{path:?} imports `{head}`");
                }
            }
        }
    }
}
