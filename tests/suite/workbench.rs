//! `rules test`, `rules coverage`, `explain` and `diff`.

use serde_json::{Value, json};

use crate::support::{ORCHARD, Workdir, assert_contains, in_project};

#[test]
fn every_built_in_rule_has_an_example_and_all_pass() {
    let workdir = Workdir::new();
    let folders = in_project("rules").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mappings: Vec<_> = folders.filter(|folder| folder.join("manifest.ron").exists()).collect();
    assert!(mappings.len() >= 7);
    for folder in mappings {
        let run = workdir
            .run(&format!("rules test {}", folder.file_name().unwrap().display()))
            .exits(0, &[" 0 failed"]);
        assert!(!run.stderr.contains("without an example"), "{}", run.stderr);
    }
}

#[test]
fn every_clause_of_both_standards_has_a_file_of_examples() {
    for mapping in ["rules/part25", "rules/part16"].map(in_project) {
        for name in mapping.read_dir().unwrap().map(|entry| entry.unwrap().file_name()) {
            let is_clause = name.to_string_lossy().starts_with(['4', '5']);
            assert!(!is_clause || mapping.join("examples").join(&name).exists(), "{name:?}");
        }
    }
}

#[test]
fn a_failing_example_shows_a_diff_and_update_rewrites_only_it() {
    let workdir = Workdir::new();
    workdir.output("export part25 mine");
    let before = workdir.read("mine/examples/5.9.2-selects.ron");
    workdir.edit("mine/5.9.2-selects.ron", r#"Text("xor") }"#, r#"Text("or") }"#);
    let run =
        workdir.run("rules test mine").exits(1, &["a select of an entity and a type", "1 failed"]);
    assert_contains(
        &run.stdout,
        &["-Constraint tender-xor: name=\"xor\"", "+Constraint tender-xor: name=\"or\""],
    );
    workdir.run("rules test mine --update").exits(0, &["1 updated"]);
    assert_eq!(
        workdir.read("mine/examples/5.9.2-selects.ron"),
        before.replace("name=\"xor\"", "name=\"or\"")
    );
    workdir.run("rules test mine").succeeds();
}

#[test]
fn coverage_counts_matches_and_finds_gaps() {
    let workdir = Workdir::new();
    workdir
        .write("orchard.exp", ORCHARD)
        .write("gap/gap.ron", r#"Rules(disable: ["algorithm-or-constant"])"#);
    let json =
        workdir.output("rules coverage part25 bicycle.exp orchard.exp --rules gap --format json");
    let coverage: Value = serde_json::from_str(&json).unwrap();
    let entity =
        coverage["rules"].as_array().unwrap().iter().find(|rule| rule["rule"] == "entity").unwrap();
    assert_eq!(entity["matches"], 5 + 11);
    assert!(coverage["never_fired"].as_array().unwrap().contains(&json!("simple-type-as-class")));
    assert_eq!(coverage["unaccounted"].as_array().unwrap().len(), 6);
    assert_contains(
        &workdir.output("rules coverage part25 orchard.exp"),
        &["no rule accounts for: 0"],
    );
}

#[test]
fn explain_shows_source_rule_result_and_near_misses() {
    let workdir = Workdir::new();
    assert_contains(
        &workdir.output("explain bicycle.exp Wheel.Spokes"),
        &[
            "spokes : INTEGER;",
            "`simple-attribute`, clause 5.7.1",
            r#"Attribute wheel.spokes: name="spokes" type=_.Integer lower=1 upper=1"#,
            "named-type-attribute: `is_reference(attribute.domain)` fails",
        ],
    );
    assert_contains(
        &workdir.output("explain bicycle.exp List0-unbounded-of-string"),
        &["`aggregate-class`", "LIST [0:?] OF STRING"],
    );
    assert_contains(
        &workdir.output("explain bicycle.exp repairable-of-wheel"),
        &["`select-member`"],
    );
    assert_contains(
        &workdir.output("explain bicycle.exp part.by_number"),
        &["rules are not mapped"],
    );
    workdir.run("explain bicycle.exp wheel.spoke").exits(1, &["spokes"]);
}

#[test]
fn diff_compares_options_mappings_and_versions() {
    let workdir = Workdir::new();
    assert_contains(
        &workdir.output("diff bicycle.exp --to-set inverse_navigable=false"),
        &["~ End bicycle.wheels-near\n    navigable: true -> false\n0 added, 0 removed, 1 changed"],
    );
    assert_contains(
        &workdir.output("diff bicycle.exp --to-mapping part25-proposal"),
        &[r#"name: "wheels" -> "Set-of-wheel""#],
    );
    workdir.write(
        "new.exp",
        workdir
            .read("bicycle.exp")
            .replace("spokes : INTEGER", "rim : material")
            .replace("OPTIONAL ", ""),
    );
    let diff: Value =
        serde_json::from_str(&workdir.output("diff bicycle.exp new.exp --format json")).unwrap();
    let ids = |list: &str| {
        diff[list]
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| entry["id"].as_str().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [ids("added"), ids("removed")],
        [vec!["wheel.rim"], vec!["wheel.spokes", "_.Integer"]]
    );
    assert_eq!(diff["changed"][0]["changes"], json!([{ "field": "lower", "old": 0, "new": 1 }]));
}
