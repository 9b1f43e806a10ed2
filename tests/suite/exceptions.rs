//! "As the standard, except for these": `instead_of`, `Change` and `TellApart`.

use crate::{
    rule_language::{CLASS, PACKAGE, convert, mapping},
    support::{Workdir, assert_contains, workdir::Run},
};

/// A rule that makes a class called `name` of each entity for which `when` holds.
fn class(name: &str, instead_of: &str, when: &str) -> String {
    format!(
        r#"Rule(name: "{name}", instead_of: [{instead_of}], match: [Node("e", "Entity")], when: "{when}",
            emit: [New(kind: "Class", set: {{ "name": Text("{name}") }}, link: {{ "owner": "image(e.schema)" }})])"#
    )
}

fn on_entities(name: &str, emission: &str) -> String {
    format!(r#"Rule(name: "{name}", match: [Node("e", "Entity")], emit: [{emission}])"#)
}

fn with(rules: &[&str]) -> Run {
    convert(&format!("rules: [{PACKAGE}, {}]", rules.join(", ")))
}

/// `field` of the classes of part, frame, wheel, bicycle and repair.
#[track_caller]
fn of_classes(run: Run, field: &str) -> String {
    let graph: serde_json::Value = serde_json::from_str(&run.succeeds().stdout).unwrap();
    let classes = graph["nodes"].as_array().unwrap().iter().filter(|node| node["kind"] == "Class");
    classes.map(|class| class[field].as_str().unwrap_or("-")).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_rule_gives_way_wherever_its_exception_holds_in_any_order() {
    let sub = class("sub", r#""class""#, "e.supertypes");
    let round = class("round", r#""sub""#, "e.name == 'wheel'");
    for rules in [[CLASS, &sub, &round], [&round, &sub, CLASS]] {
        assert_eq!(of_classes(with(&rules), "name"), "part sub round bicycle repair");
    }
}

#[test]
fn an_exception_that_an_option_turns_off_displaces_nothing() {
    let workdir = mapping(&format!(
        "rules: [{PACKAGE}, {CLASS}, {}]",
        class("long", r#""class""#, "options.mode == 'long'")
    ));
    assert_eq!(
        of_classes(workdir.run("convert bicycle.exp -m mine"), "name"),
        "part frame wheel bicycle repair"
    );
    assert_eq!(
        of_classes(workdir.run("convert bicycle.exp -m mine --set mode=long"), "name"),
        "long long long long long"
    );
}

#[test]
fn instead_of_is_checked_at_load() {
    with(&[&class("a", r#""b""#, "true"), &class("b", r#""a""#, "true")])
        .exits(1, &["bad-rule", "circle: `a`, `b`"]);
    with(&[&class("a", r#""a""#, "true")]).exits(1, &["circle: `a`"]);
    with(&[CLASS, &class("a", r#""clas""#, "true")]).exits(1, &["did you mean `class`"]);
    with(&[&class("a", r#""package""#, "true")])
        .exits(1, &["never matches a node that `package` does"]);
    let rules = format!(
        r#"rules: [{PACKAGE}, {CLASS}, {}], disable: ["class"]"#,
        class("a", r#""class""#, "e.abstract")
    );
    assert_eq!(of_classes(convert(&rules), "name"), "a");
}

#[test]
fn the_line_in_the_message_settles_the_conflict() {
    let line = r#"instead_of: ["class"],"#;
    with(&[CLASS, &class("a", "", "e.abstract")])
        .exits(1, &["rule-conflict", "for `a` to win", line]);
    assert_eq!(
        of_classes(with(&[CLASS, &class("a", r#""class""#, "e.abstract")]), "name"),
        "a frame wheel bicycle repair"
    );
    let add = on_entities("rename", r#"Add(to: "image(e)", set: { "name": "e.name | upper" })"#);
    with(&[CLASS, &add]).exits(1, &["rule-conflict", "for `rename` to win, write `Change(of: "]);
    assert_eq!(
        of_classes(with(&[CLASS, &add.replace("Add(to", "Change(of")]), "name"),
        "PART FRAME WHEEL BICYCLE REPAIR"
    );
}

#[test]
fn a_change_replaces_a_link_or_clears_a_field_and_two_must_agree() {
    let inner = r#"Rule(name: "inner", emit: [New(kind: "Package", from: Text("inner"))])"#;
    let moved = on_entities(
        "move",
        r#"Change(of: "image(e)", when: "e.supertypes", set: { "name": none }, link: { "owner": "image('inner')" })"#,
    );
    assert_eq!(of_classes(with(&[CLASS, inner, &moved]), "name"), "part - - bicycle repair");
    assert_eq!(
        of_classes(with(&[CLASS, inner, &moved]), "owner"),
        "_bicycle_shop _.inner _.inner _bicycle_shop _bicycle_shop"
    );
    let named = |name: &str, value: &str| {
        on_entities(name, &format!(r#"Change(of: "image(e)", set: {{ "name": Text("{value}") }})"#))
    };
    assert_eq!(of_classes(with(&[CLASS, &named("a", "x"), &named("b", "x")]), "name"), "x x x x x");
    with(&[CLASS, &named("a", "x"), &named("b", "y")])
        .exits(1, &["rule-conflict", r#"instead_of: ["a"],"#]);
}

#[test]
fn names_that_clash_take_their_next_together_and_are_numbered_last() {
    let told = |settings: &str| {
        let rule = on_entities("apart", &format!(r#"TellApart(of: "image(e)", {settings})"#));
        let sized = CLASS.replace(
            r#""e.name""#,
            r#"Text("{'N' if e.name == 'wheel' else 'n'}{e.name | length}")"#,
        );
        of_classes(with(&[&sized, &rule]), "name")
    };
    assert_eq!(told(""), "n4 n5 N5 n7 n6");
    assert_eq!(told("ignore_case: true"), "n4 n5 N5_2 n7 n6");
    assert_eq!(told(r#"ignore_case: true, by: ["e.name"]"#), "n4 frame wheel n7 n6");
    assert_eq!(told(r#"ignore_case: true, by: [Text("same"), "e.name"]"#), "n4 frame wheel n7 n6");
    assert_eq!(told(r#"ignore_case: true, within: "e""#), "n4 n5 N5 n7 n6");
}

#[test]
fn rules_test_shows_what_an_overlay_changes_beneath() {
    let workdir = Workdir::new();
    workdir.write("mine/a.ron", r#"Rules(define: { "literal_name(item)": "item.name | upper" })"#);
    let run = workdir
        .run("rules test part25 --rules mine")
        .exits(0, &["beneath: ", " changed, 0 failed"]);
    assert_contains(
        &run.stdout,
        &["changed: ", "part25/examples/5.9.1-enumerations.ron:", "  - Literal ", "  + Literal "],
    );
    assert!(!run.stdout.contains("5.5-entities"), "{}", run.stdout);
    workdir.write("mine/a.ron", r#"Rules(disable: ["entity"])"#);
    workdir.run("rules test part25 --rules mine").exits(1, &["no rule makes the image of Entity"]);
}

#[test]
fn explain_finds_an_inherited_attribute() {
    let text = Workdir::new().output("explain bicycle.exp Wheel.Made_of");
    assert_contains(
        &text,
        &["is inherited from `part`", "made_of : OPTIONAL material", "By rule `simple-attribute`"],
    );
}

#[test]
fn many_warnings_of_one_kind_are_grouped_with_their_count() {
    let workdir = Workdir::new();
    let entities: String =
        (0..300).map(|index| format!("ENTITY e{index}; WHERE TRUE; END_ENTITY;\n")).collect();
    workdir
        .write("many.exp", crate::support::schema(&entities))
        .write("mine/a.ron", r#"Rules(disable: ["rule"])"#);
    let run = workdir
        .run("convert many.exp --rules mine")
        .exits(0, &["300 warnings are `unaccounted`", "many.exp:5:"]);
    assert_eq!(run.stderr.matches("warning[unaccounted]").count(), 3);
    assert!(run.stderr.lines().count() < 50, "{}", run.stderr);
}
