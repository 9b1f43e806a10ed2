//! The forms that a value can take in a rule, and private definitions.

use crate::{rule_language::mapping, support::workdir::Run};

fn run(definitions: &str, value: &str) -> Run {
    let probe = format!(
        r#"Rule(name: "probe", match: [Node("e", "Entity")], emit: [Note(message: {value})])"#
    );
    mapping(&format!("define: {{ {definitions} }},\nrules: [{probe}]"))
        .run("convert bicycle.exp -m mine -o out.json --report -")
}

/// For part, frame, wheel, bicycle and repair.
#[track_caller]
fn values(definitions: &str, value: &str) -> String {
    let report: serde_json::Value =
        serde_json::from_str(&run(definitions, value).succeeds().stdout).unwrap();
    let notes = report["notes"].as_array().unwrap().iter();
    notes.map(|note| note["reason"].as_str().unwrap()).collect::<Vec<_>>().join(",")
}

#[test]
fn the_first_case_that_holds_gives_the_value() {
    let cases = r#"cases: [("e.abstract", 1), ("e.supertypes", true), ("e.name == 'wheel'", Text("never"))]"#;
    assert_eq!(values("", &format!("Cases({cases})")), "1,true,true,,");
    assert_eq!(values("", &format!("Cases({cases}, otherwise: -7)")), "1,true,true,-7,-7");
}

#[test]
fn a_text_has_holes_and_doubled_braces() {
    assert_eq!(values("", r#"Text("{{{e.name[0]}}}{'}' if e.abstract}")"#), "{p}},{f},{w},{b},{r}");
    assert_eq!(
        values("", r#"Text("{e.file}:{e.line}")"#).split(',').next(),
        Some("bicycle.exp:18")
    );
}

#[test]
fn a_local_name_is_worked_out_when_read_and_afresh_in_each_call() {
    let depth = r#""depth(e: Entity)": Cases(
        let: { "above": "e.supertypes | first", "next": "depth(above) + 1", "size": "(above.name | length) - 1" },
        cases: [("above", "next * 10 + size")], otherwise: 0)"#;
    assert_eq!(values(depth, r#""depth(e)""#), "0,13,13,0,0");
    assert_eq!(
        values("", r#"Value(let: { "e": "e.name", "twice": "e[0] ~ e[0]" }, is: "twice")"#),
        "pp,ff,ww,bb,rr"
    );
}

#[test]
fn a_mistake_inside_a_form_has_its_own_place() {
    run("", "Cases(cases: [\n(\"e.abstract\", Text(\"a {e.nmae}\"))])")
        .exits(1, &["rules.ron:4:27", "`name`"]);
    run("", "Cases(\ncasse: [])")
        .exits(1, &["rule-syntax", "rules.ron:4:1", "did you mean `cases`"]);
    run("", r#"Text("a { b")"#).exits(1, &["this brace has no partner"]);
    run("", "Cases(cases: [\n(true, \"e.name - 1\")])").exits(1, &["rule-failed", "rules.ron:4:9"]);
    run("", r#"Value(private: true, is: 1)"#).exits(1, &["only a definition can be private"]);
    run("", r#""two words""#).exits(1, &[r#"write Text("two words")"#]);
}

#[test]
fn habits_from_express_get_their_hint() {
    for (expression, hint) in [
        ("e.abstract AND e.subtypes", "write `and`"),
        ("NOT e.abstract", "write `not`"),
        ("e.name = 'a OR b'", "write `==`"),
        ("e.name <> 'x'", "write `!=`"),
        ("e :=: e", "`:=:` is EXPRESS"),
        ("SIZEOF(e.subtypes) > 0", "write `x | length`"),
        ("e.abstract == TRUE", "write `true`"),
    ] {
        run("", &format!("\"{expression}\"")).exits(1, &[hint]);
    }
}

#[test]
fn a_private_definition_belongs_to_its_file() {
    let private = |text: &str| format!(r#""word": Value(private: true, is: Text("{text}"))"#);
    let workdir = mapping(&format!(
        r#"define: {{ {} }}, rules: [Rule(name: "top", match: [Node("s", "Schema")],
            emit: [New(kind: "Package", set: {{ "name": "word ~ shared" }})])]"#,
        private("own")
    ));
    workdir.write(
        "mine/other.ron",
        format!(r#"Rules(define: {{ {}, "shared": "word" }})"#, private("Other")),
    );
    workdir.write("over/a.ron", r#"Rules(define: { "word": Text("replaced") })"#);
    let run = workdir
        .run("convert bicycle.exp -m mine --rules over")
        .exits(0, &["warning[bad-rule]", "is private"]);
    assert!(run.stdout.contains(r#""name": "ownOther""#), "{}", run.stdout);
    workdir.write("over/a.ron", r#"Rules(define: { "shared": "word" })"#);
    workdir.run("rules check mine --rules over").exits(1, &["`word` is private to mine/"]);
}
