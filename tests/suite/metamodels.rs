//! Metamodels that a mapping brings, or adds to.

use serde_json::{Value, json};

use crate::support::{ORCHARD, Workdir, assert_contains, in_project, workdir::Run};

fn json_schema_of(schema: &std::path::Path) -> Workdir {
    let workdir = Workdir::new();
    let mut command = workdir.command("convert --deny-warnings -o schema.json -m");
    Run::of(command.arg(in_project("examples/json-schema")).arg(schema)).succeeds();
    workdir
}

#[test]
fn the_json_schema_example_converts_and_passes_its_examples() {
    let schema: Value = serde_json::from_str(
        &json_schema_of(&in_project("examples/bicycle.exp")).read("schema.json"),
    )
    .unwrap();
    let wheels = json!({ "type": "array", "items": { "$ref": "#/$defs/wheel" }, "minItems": 2, "maxItems": 3, "uniqueItems": true });
    assert_eq!(schema["$defs"]["bicycle"]["properties"]["wheels"], wheels);
    assert_eq!(schema["$defs"]["part"]["required"], json!(["serial_number"]));
    let workdir = Workdir::new();
    json_schema_of(&workdir.write("orchard.exp", ORCHARD).path("orchard.exp"));
    let run = Run::of(workdir.command("rules test").arg(in_project("examples/json-schema")))
        .exits(0, &["1 passed"]);
    assert!(!run.stderr.contains("without an example"));
}

#[test]
#[ignore = "needs the corpus and Python's jsonschema"]
fn a_validator_takes_the_json_schema_of_pdm_and_refuses_wrong_instances() {
    let workdir = json_schema_of(&crate::corpus::shared("corpus/long-form/pdm.exp"));
    let context = json!({ "name": "", "discipline_type": "mechanical", "frame_of_reference": { "application": "design" } });
    let product = json!({ "id": "A-1", "name": "bolt", "frame_of_reference": [context] });
    let changed = |field: &str, value: Value| {
        let mut product = product.clone();
        product[field] = value;
        product
    };
    for (instance, verdict) in [
        (product.clone(), "valid"),
        (changed("id", json!(1)), "is not of type 'string'"),
        (changed("frame_of_reference", json!([])), "minItems"),
        (changed("frame_of_reference", json!([{ "name": "" }])), "is a required property"),
    ] {
        workdir.write("instance.json", json!({ "product": [instance] }).to_string());
        let judge = "import json, jsonschema
schema, instance = (json.load(open(name)) for name in ['schema.json', 'instance.json'])
jsonschema.Draft202012Validator.check_schema(schema)
print([(fault.validator, fault.message) for fault in jsonschema.Draft202012Validator(schema).iter_errors(instance)] or 'valid')";
        assert_contains(
            &Run::of(workdir.tool("python3").args(["-c", judge])).succeeds().stdout,
            &[verdict],
        );
    }
}

fn extended(kinds: &str) -> Workdir {
    let workdir = Workdir::new();
    workdir
        .write("mine/metamodels/uml.ron", format!("Metamodel(kinds: {{\n{kinds}\n}})"))
        .write("mine/a.ron", "Rules()");
    workdir
}

#[test]
fn an_overlay_adds_a_kind_that_rules_make_and_templates_read() {
    let workdir = extended(
        r#""Badge": Kind(doc: "Ours.", within: "bearer", fields: { "bearer": One(to: "Class", reverse: "badges", doc: "") })"#,
    );
    workdir
        .write("mine/a.ron", r#"Rules(rules: [Rule(name: "badge", match: [Node("e", "Entity")], when: "e.abstract",
            emit: [New(kind: "Badge", role: "badge", link: { "bearer": "image(e)" })])])"#)
        .write("d/manifest.ron", r#"Dialect(format: 1, model: "uml", syntax: Text, entry: "a")"#)
        .write("d/a", r#"{% for class in nodes("Class", where="badges") %}{{ class.name }} {{ class.badges[0] is Badge }}{% endfor %}"#);
    assert_eq!(workdir.output("convert bicycle.exp --rules mine -d d"), "Part true");
    assert_eq!(
        workdir.output("convert bicycle.exp --rules mine"),
        workdir.output("convert bicycle.exp")
    );
}

#[test]
fn mistakes_in_a_metamodel_are_located() {
    for (kinds, words) in [
        (r#""A": Kind(is: ["Clas"])"#, "did you mean `Class`"),
        (r#""A": Kind(is: ["A"])"#, "no kind before it"),
        (r#""A": Kind(fields: { "b": One(to: "B", doc: "") })"#, "there is no kind `B`"),
        (r#""Class": Kind(fields: { "name": Text(doc: "") })"#, "two fields `name`"),
        (
            r#""A": Kind(fields: { "b": One(to: "Class", reverse: "owner", doc: "") })"#,
            "two fields `owner`",
        ),
        (r#""Class": Kind(abstract: true)"#, "give only its `fields`"),
        (r#""A": Kind(within: "name")"#, "no edge from `A`"),
        (r#""A": Kind(fields: { "id": Text(doc: "") })"#, "every node has `id`"),
        (
            r#""A": Kind(fields: { "b": Text(values: ["x"], default: "y", doc: "") })"#,
            "none of its values",
        ),
        (
            &(0..128).map(|index| format!("\"K{index}\": Kind(),")).collect::<String>(),
            "at most 128 kinds",
        ),
    ] {
        extended(kinds)
            .run("convert bicycle.exp --rules mine")
            .exits(1, &["bad-manifest", "uml.ron:2:", words]);
    }
}
