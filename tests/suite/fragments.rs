//! EXPRESS text that rules give is parsed into nodes.

use crate::support::{
    ORCHARD, Workdir, assert_contains, assert_same_text, convert, format, read,
    workdir::Run,
    xmi::{class, document},
};

/// A mapping whose result has the entities `hive` and `skep` and the type `grams`, and whatever
/// `emissions` makes of the class `hive`. That is on line 2 of `a.xmi`.
fn mapping(emissions: &str) -> Workdir {
    let rules = format!(
        r#"Rules(rules: [
            Rule(name: "schema", match: [Node("it", "Package")], covers: ["it"], emit: [
                New(kind: "Schema", from: "'schema'", set: {{ "name": "it.name" }}),
                New(kind: "Alias", from: "'grams'", set: {{ "name": "'grams'" }},
                    link: {{ "schema": "image('schema')", "underlying": "image('real')" }}),
                New(kind: "SimpleType", from: "'real'", set: {{ "keyword": "'real'" }}),
            ]),
            Rule(name: "entity", match: [Node("it", "Class")], emit: [
                New(kind: "Entity", from: "it.name", set: {{ "name": "it.name" }}, link: {{ "schema": "image('schema')" }}),
            ], covers: ["it"]),
            Rule(name: "text", match: [Node("it", "Class")], when: "it.name == 'hive'", emit: [{emissions}]),
        ])"#
    );
    let workdir = Workdir::new();
    workdir
        .write("a.xmi", document("apiary", &(class("hive", "") + &class("skep", "")), ""))
        .write("m/rules.ron", rules)
        .write(
            "m/manifest.ron",
            r#"Mapping(format: 1, doc: "Text.", source: "uml", target: "express", dialect: "express")"#,
        );
    workdir
}

fn part(role: &str, owner: &str, text: &str) -> String {
    format!(
        r#"New(kind: "Fragment", role: "{role}", set: {{ "text": Text({text:?}) }}, link: {{ "owner": "image('{owner}')" }}),"#
    )
}

/// An attribute of `hive` whose type is given as text.
fn attribute(name: &str, text: &str) -> String {
    format!(
        r#"New(kind: "ExplicitAttribute", role: "{name}", set: {{ "name": "'{name}'" }},
            link: {{ "entity": "image('hive')", "domain": "image(it, '{name}-type')" }}),
        New(kind: "Fragment", role: "{name}-type", set: {{ "text": Text({text:?}) }}),"#
    )
}

fn run(emissions: &str) -> Run {
    mapping(emissions).run("convert a.xmi -m m")
}

#[track_caller]
fn assert_gives(emissions: &[String], declarations: &str) {
    let expected = format(&read(&format!("SCHEMA apiary; {declarations} END_SCHEMA;")));
    let run = mapping(&emissions.concat()).run("convert a.xmi -m m --deny-warnings").succeeds();
    assert_same_text(&expected, &run.stdout);
}

#[test]
fn a_type_and_its_bounds_become_nodes() {
    let emissions = attribute("combs", "list [2 * 3 : ?] of unique set [1:4] of SKEP")
        + &attribute("weight", "grams");
    let workdir = mapping(&emissions);
    let example = format!(
        r##"[Example(name: "nodes", rules: ["text"], source: r#"{}"#, expect: r#"
            ExplicitAttribute hive-combs: name="combs" entity=_.hive domain={list}
            Aggregate {list}: user=hive-combs schema=_.schema keyword="list" base={list}.type lower=6 lower_code="2 * 3" unique
            Aggregate {list}.type: user=hive-combs schema=_.schema keyword="set" base=_.skep lower=1 upper=4
            ExplicitAttribute hive-weight: name="weight" entity=_.hive domain=_.grams
        "#)]"##,
        workdir.read("a.xmi"),
        list = "hive-combs-type-hive.combs.type",
    );
    workdir.write("m/examples/e.ron", example).run("rules test m").exits(0, &["1 passed"]);
}

#[test]
fn parts_join_those_that_the_rules_made() {
    assert_gives(
        &[
            attribute("tag", "STRING(8) FIXED"),
            part("a", "hive", "WHERE light : weight < 9.0;"),
            part("b", "hive", "DERIVE weight : grams := 1.0 + LENGTH(tag); UNIQUE once : tag;"),
            part("c", "hive", "ABSTRACT SUPERTYPE OF (ONEOF (skep))"),
            part("d", "skep", "SUBTYPE OF (hive); near : hive;"),
            part("e", "hive", "INVERSE skeps : SET OF skep FOR near;"),
            part("f", "skep", r"DERIVE SELF\hive.tag : STRING(8) FIXED := 'abcdefgh';"),
            part("g", "grams", "WHERE SELF > 0;"),
        ],
        r"TYPE grams = REAL; WHERE SELF > 0; END_TYPE;
        ENTITY hive ABSTRACT SUPERTYPE OF (ONEOF (skep)); tag : STRING(8) FIXED;
          DERIVE weight : grams := 1.0 + LENGTH(tag); INVERSE skeps : SET OF skep FOR near;
          UNIQUE once : tag; WHERE light : weight < 9.0; END_ENTITY;
        ENTITY skep SUBTYPE OF (hive); near : hive;
          DERIVE SELF\hive.tag : STRING(8) FIXED := 'abcdefgh'; END_ENTITY;",
    );
}

#[test]
fn whole_declarations_keep_their_remarks_and_can_be_named_by_other_text() {
    let constant = "CONSTANT most : INTEGER := 10; END_CONSTANT;";
    let others = "(* Holds a comb. *)\nENTITY frame; full : BOOLEAN; -- Of honey.\nEND_ENTITY;
        TYPE home = SELECT (hive, skep); END_TYPE; TYPE caste = ENUMERATION OF (queen, drone); END_TYPE;
        FUNCTION twice(n : INTEGER) : INTEGER; RETURN (2 * n); END_FUNCTION;
        RULE few FOR (hive); WHERE SIZEOF(hive) < twice(most); END_RULE;";
    assert_gives(
        &[
            attribute("frames", "SET [1:most] OF frame"),
            part("a", "schema", constant),
            part("b", "schema", others),
        ],
        &format!(
            "{constant}\n{others} TYPE grams = REAL; END_TYPE;
            ENTITY hive; frames : SET [1:most] OF frame; END_ENTITY; ENTITY skep; END_ENTITY;"
        ),
    );
}

#[test]
fn bad_text_is_shown_with_its_source_and_its_rule() {
    for (emission, code, shown) in [
        (attribute("a", "LIST [1:] OF grams"), "syntax", "LIST [1:] OF grams"),
        (attribute("a", "grams grams"), "syntax", "the end of the text"),
        (attribute("a", ""), "syntax", "type"),
        (attribute("a", "SET OF gram"), "undefined-name", "`grams`"),
        (attribute("a", "LIST [3:1] OF grams"), "bad-bounds", "LIST [3:1]"),
        (part("a", "hive", "WHERE full : 1 + ;"), "syntax", "full : 1 + ;"),
        (part("a", "hive", "WHERE full : 'open;"), "syntax", "'open"),
        (part("a", "hive", "a : REAL; END_ENTITY; ENTITY b;"), "syntax", "END_ENTITY"),
        (part("a", "hive", "INVERSE a : skep FOR gone;"), "bad-inverse", "gone"),
        (part("a", "grams", "a : REAL;"), "syntax", "WHERE"),
        (part("a", "schema", "FUNCTION f : REAL; RETURN (1);"), "syntax", "END_FUNCTION"),
        (part("a", "schema", "USE FROM other;"), "syntax", "a declaration"),
        (part("a", "schema", "ENTITY skep; END_ENTITY;"), "duplicate-name", "skep"),
        (r#"New(kind: "Fragment", set: { "text": "'REAL'" })"#.into(), "bad-rule", "`owner`"),
    ] {
        let run = run(&emission).exits(1, &[&format!("error[{code}]"), shown]);
        assert_contains(&run.stderr, &["a.xmi:2", "made from this", "rules.ron", "by this rule"]);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn a_doubtful_name_in_code_is_one_warning() {
    let run = run(&part("a", "hive", "WHERE full : frames > 0;")).exits(0, &["made from this"]);
    assert_eq!(run.stderr.matches("warning[doubtful-name]").count(), 1, "{}", run.stderr);
}

#[test]
fn the_rest_of_a_result_stays_as_it_is() {
    let workdir = Workdir::new();
    workdir.write("a.uml", convert(ORCHARD, "uml2", "eclipse")).write(
        "mine/rules.ron",
        r#"Rules(rules: [Rule(name: "stamp", match: [Node("it", "Class")], emit: [New(
            when: "it.name == 'picker'",
            kind: "Fragment",
            role: "stamp",
            set: { "text": "'WHERE stamp : EXISTS(SELF);'" },
            link: { "owner": "image(it)" },
        )])])"#,
    );
    let [plain, stamped] = ["", " --rules mine"]
        .map(|more| workdir.run(&format!("convert a.uml -m uml2-to-express{more}")).succeeds());
    let diff = similar::TextDiff::from_lines(&plain.stdout, &stamped.stdout);
    let changed = diff.iter_all_changes().filter(|it| it.tag() != similar::ChangeTag::Equal);
    let changed = Vec::from_iter(changed.map(|it| it.value().trim()).filter(|&it| it != "WHERE"));
    assert_eq!(changed, ["stamp : EXISTS(SELF);"]);
}
