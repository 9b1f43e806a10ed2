//! What helps the author of an overlay: `eval`, the values in `explain`, warnings, and the naming hooks.

use crate::support::{ORCHARD, Workdir, assert_contains, assert_same_text, in_project};

const CAMEL: &str = r#"Rules(define: {
    "type_name(name)": "name | split('_') | map('capitalize') | join('')",
    "feature_name(name)": Text("the{type_name(name)}"),
    "classifier_name(name)": Text("Ap{name}"),
})"#;

const OCL: &str = "convert bicycle.exp -m uml2 --set constraints=ocl -d ocl";

fn with_overlay(rules: &str) -> Workdir {
    let workdir = Workdir::new();
    workdir.write("house/ours.ron", rules);
    workdir
}

fn commenting(definition: &str) -> String {
    format!(
        r#"Rules(define: {{ "quoted(text)": {definition} }}, rules: [Rule(name: "ours", match: [Node("it", "Entity")],
        emit: [New(kind: "Comment", role: "ours", set: {{ "body": "quoted(it.name)" }}, link: {{ "owner": "image(it)" }})])])"#
    )
}

#[test]
fn eval_prints_values_and_locates_mistakes() {
    let workdir = Workdir::new();
    let eval = |arguments: &str| workdir.output(&format!("eval {arguments}"));
    assert_eq!(eval("type_name(node.name) bicycle.exp --node wheel"), "\"Wheel\"\n");
    assert_eq!(eval("node.supertypes bicycle.exp --node wheel"), "Entity `part`\n");
    assert_eq!(
        eval("[1,[none,true],image('a')] bicycle.exp"),
        "1\n[none, true]\nthe image of \"a\"\n"
    );
    assert_eq!(eval("nodes('GlobalRule') bicycle.exp"), "[]\n");
    assert_eq!(eval("nodes('Expression')|length>3 bicycle.exp"), "true\n");
    assert_eq!(eval("is_respelt(node) bicycle.exp -m uml2 --node wheel"), "false\n");
    workdir
        .run("eval node.nmae bicycle.exp")
        .exits(1, &["<expression>:1:6", "did you mean `name`"]);
    workdir.run("eval 1+'a' bicycle.exp").exits(1, &["cannot add"]);
    workdir.run("eval node bicycle.exp --node weel").exits(1, &["did you mean `wheel`"]);
}

#[test]
fn explain_shows_values_and_the_folders_of_definitions() {
    let workdir = with_overlay(
        r#"Rules(define: { "type_name(name)": "name | upper", "is_large(it)": "it.attributes | length > 9" },
        rules: [Rule(name: "large", match: [Node("it", "Entity")], when: "is_large(it)", covers: ["it"]),
                Rule(name: "named", match: [Node("it", "Entity")], when: "it.name == 'frame'", covers: ["it"])])"#,
    );
    assert_contains(
        &workdir.output("explain bicycle.exp wheel --rules house"),
        &[
            "With definitions from house: type_name\n",
            "With definitions from part25: classifier_name",
            "`type_name` at house/ours.ron:1 replaces the one at part25/5.2-model.ron",
            "        it.name is \"wheel\"\n",
            "in `is_large`, it.attributes | length is 4\n",
        ],
    );
}

#[test]
fn a_helper_does_not_replace_a_definition_unnoticed() {
    let plain = Workdir::new().output(OCL);
    let run = |definition| {
        with_overlay(&commenting(definition)).run(&format!("{OCL} --rules house --deny-warnings"))
    };
    run(r#""text | upper""#).exits(1, &["replaced-definition", "house/ours.ron:1", "uml2/ocl/"]);
    assert_eq!(run(r#"Value(private: Folder, is: "text | upper")"#).succeeds().stdout, plain);
    run(r#"Value(replaces: true, is: "text")"#).succeeds();
    with_overlay(CAMEL).output("convert bicycle.exp --rules house --deny-warnings");
}

#[test]
fn a_definition_can_be_private_to_its_folder() {
    let workdir = with_overlay(
        r#"Rules(define: { "loud(name)": Value(private: Folder, is: "name | upper") })"#,
    );
    let user = r#"Rules(define: { "type_name(name)": "loud(name)" })"#;
    workdir.write("house/more.ron", user).write("guest/more.ron", user);
    assert_contains(&workdir.output("convert bicycle.exp --rules house"), &["name=\"WHEEL\""]);
    workdir
        .run("convert bicycle.exp --rules house --rules guest")
        .exits(1, &["private to the folder of house/ours.ron"]);
}

#[test]
fn a_definition_that_does_nothing_is_warned_of() {
    let guess = with_overlay(r#"Rules(define: { "class_title(name)": "name" })"#);
    guess.run("convert bicycle.exp --rules house").exits(0, &["unused-definition", "class_title"]);
    // It replaces one that only the option for OCL reads.
    let workdir = with_overlay(r#"Rules(define: { "root_name": Text("Top") })"#);
    workdir.output("convert bicycle.exp -m uml2 --rules house --deny-warnings");
}

#[test]
fn a_rename_that_the_ocl_cannot_follow_is_warned_of() {
    let workdir = with_overlay(
        r#"Rules(rules: [Rule(name: "loud", match: [Node("it", "ExplicitAttribute")],
        emit: [Change(of: "image(it)", set: { "name": "it.name | upper" })])])"#,
    );
    let run = workdir
        .run(&format!("{OCL} --rules house"))
        .exits(0, &["wheel.diameter", "the OCL does not follow"]);
    assert!(!run.stderr.contains("spokes"), "no code names that: {}", run.stderr);
    workdir.output("convert bicycle.exp -m uml2 --rules house --deny-warnings");
}

#[test]
fn the_naming_hooks_reach_the_ocl_and_are_undone() {
    let workdir = with_overlay(CAMEL);
    let ocl = workdir.output(&format!("{OCL} --rules house --deny-warnings"));
    assert_contains(&ocl, &["package BicycleShop", "context ApWheel", "self.theDiameter"]);
    let sysml = workdir.output("convert bicycle.exp -m sysml --rules house -d json");
    assert_contains(
        &sysml,
        &["\"ApWheel\"", "\"theDiameter\"", "\"theCarbon\"", "\"BicycleShop\""],
    );
    workdir.write("orchard.exp", ORCHARD);
    for (name, dialect) in [("bicycle", "eclipse"), ("orchard", "xmi-2.5"), ("orchard", "cxmi")] {
        workdir
            .output(&format!("convert {name}.exp -m uml2 --rules house -d {dialect} -o model.xmi"));
        let back = workdir.output("convert model.xmi -m uml2-to-express --deny-warnings");
        workdir.output(&format!("convert {name}.exp -m uml2 -d {dialect} -o plain.xmi"));
        assert_same_text(&workdir.output("convert plain.xmi -m uml2-to-express"), &back);
    }
    workdir.output("convert bicycle.exp -m uml2 --rules house -o model.xmi");
    workdir.edit("model.xmi", "name=\"theDiameter\"", "name=\"across\"");
    assert_contains(
        &workdir.output("convert model.xmi -m uml2-to-express"),
        &["across : REAL", "PI * across"],
    );
}

#[test]
fn check_reads_every_option_and_test_wants_examples() {
    let workdir = with_overlay(CAMEL);
    workdir.run("rules test part25 --rules house").exits(0, &["no-example"]);
    workdir.run("rules test part25 --rules house --deny-warnings").exits(1, &["no example"]);
    workdir.write("house/ocl/loops.ron", "no rules");
    workdir.output("convert bicycle.exp -m uml2 --rules house");
    workdir.run("rules check uml2 --rules house").exits(1, &["loops.ron"]);
}

#[test]
fn none_is_the_empty_text_to_text_filters() {
    let expression = "[none|replace('N','x'),none|trim,none|words,[none]|select('matching','^$')]";
    assert_eq!(
        Workdir::new().output(&format!("eval {expression} bicycle.exp")),
        "\"\"\n\"\"\n[]\n[none]\n"
    );
}

#[test]
fn a_long_list_gives_the_same_answers_however_often_it_is_asked() {
    let workdir = with_overlay(
        r#"Rules(define: {
            "all": Value(hook: true, is: "nodes('Entity')[1:]"),
            "answers(it)": Value(hook: true, is: "[all | sort(attribute='name') | position(it), it in all]"),
        })"#,
    );
    let entities =
        String::from_iter((100..200).rev().map(|it| format!("ENTITY e{it}; END_ENTITY;")));
    workdir.write("many.exp", crate::support::schema(&entities));
    let places = String::from_iter((1..100).rev().map(|it| format!("[{it}, true]\n")));
    let answers = workdir.output("eval nodes('Entity')|map('answers') many.exp --rules house");
    assert_eq!(answers, format!("[none, false]\n{places}"));
}

#[test]
fn a_metamodel_of_ones_own_has_json_and_a_focus() {
    let workdir = Workdir::new();
    let convert =
        format!("convert bicycle.exp -m {}", in_project("examples/json-schema").display());
    assert_contains(&workdir.output(&format!("{convert} -d json")), &["\"kind\": \"Member\""]);
    let defined = |arguments: &str| {
        let schema: serde_json::Value =
            serde_json::from_str(&workdir.output(&format!("{convert} {arguments}"))).unwrap();
        Vec::from_iter(schema["$defs"].as_object().unwrap().keys().cloned()).join(" ")
    };
    assert_eq!(defined("--focus frame --depth 0"), "frame material millimetres part");
    assert_eq!(defined("--focus frame"), "bicycle frame label material millimetres part wheel");
}

#[test]
fn names_that_the_hooks_spell_alike_get_a_warning() {
    let workdir = with_overlay(CAMEL);
    workdir.write(
        "twins.exp",
        "SCHEMA twins; TYPE size = ENUMERATION OF (no_1, no1); END_TYPE;
        ENTITY part_1; side_a1 : REAL; END_ENTITY; ENTITY other; side_a_1 : REAL; END_ENTITY;
        ENTITY part1 SUBTYPE OF (part_1); side_a_1 : REAL; END_ENTITY; END_SCHEMA;",
    );
    let run = workdir.run("convert twins.exp -m uml2 --rules house -o twins.uml");
    assert_contains(
        &run.stderr,
        &["`no_1` and `no1` as `theNo1`", "`part_1` and `part1` as `ApPart1`", "`part1.side_a_1`"],
    );
    assert!(!run.stderr.contains("`other.side_a_1`"), "{}", run.stderr);
}

#[test]
fn a_quote_that_a_hook_puts_in_a_name_is_escaped_in_the_ocl() {
    let workdir =
        with_overlay(r#"Rules(define: { "classifier_name(name)": Text("Jo's {name}") })"#);
    let json = workdir.output(&format!("{} --rules house", OCL.replace("-d ocl", "-d json")));
    let graph: serde_json::Value = serde_json::from_str(&json).unwrap();
    let bodies = graph["nodes"].as_array().unwrap().iter().filter_map(|node| node["body"].as_str());
    assert_contains(&bodies.collect::<String>(), &[r"_'Jo\'s part'.allInstances()"]);
}
