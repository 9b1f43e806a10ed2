//! The edits in `fixtures/changes/verdicts.txt`, whose first paragraph explains its form.

use serde_json::Value;

use super::editions_in;
use crate::support::in_project;

fn breaking_keys(json: &str) -> Vec<String> {
    let report: Value = serde_json::from_str(json).unwrap();
    let declarations = report["declarations"].as_array().unwrap().iter();
    let changes = declarations.flat_map(|it| it["changes"].as_array().unwrap());
    let breaking = changes.filter(|it| it["breaking"] == true);
    breaking.map(|it| it["key"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn an_edit_is_breaking_where_it_loses_data() {
    let all = std::fs::read_to_string(in_project("tests/fixtures/changes/verdicts.txt")).unwrap();
    for case in all.split("\n\n").skip(1) {
        let (mut expected, mut renames, mut text) = (Vec::new(), "", Vec::new());
        for line in case.lines().filter(|it| !it.starts_with("--")) {
            match line.strip_prefix("! ") {
                Some(key) => expected.push(key),
                None if line.starts_with("renames") => renames = line,
                None => text.push(line),
            }
        }
        let workdir = editions_in(&text.join("\n"));
        workdir.write("d.ron", format!("Decisions({renames})"));
        let report = workdir.output("changes old.exp new.exp --decisions d.ron --format json");
        assert_eq!(breaking_keys(&report), expected, "{case}");
    }
}
