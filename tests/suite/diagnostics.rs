//! Each kind of mistake in a schema: its code, its place and its words.

use express_xmi::Input;
use serde_json::Value;

use crate::support::{Workdir, assert_contains, schema};

/// `marked` has a `^` just before the place of its one mistake.
#[track_caller]
fn assert_one(heading: &str, marked: &str, words: &[&str]) {
    let shown: Vec<_> = match Input::new().text("s.exp", schema(&marked.replace('^', ""))).read() {
        Ok(model) => model.warnings().iter().map(ToString::to_string).collect(),
        Err(error) => error.diagnostics().iter().map(ToString::to_string).collect(),
    };
    assert_eq!(shown.len(), 1, "{marked}\n{}", shown.join("\n"));
    let place = format!("s.exp:2:{}", marked.find('^').unwrap() + 1);
    assert_contains(&shown[0], &[heading, &place]);
    assert_contains(&shown[0], words);
}

#[test]
fn syntax() {
    let error = |marked, words| assert_one("error[syntax]", marked, words);
    error("ENTITY e; a ^REAL; END_ENTITY;", &["expected", "found `REAL`"]);
    error("ENTITY e; a : REAL^\n b : REAL; END_ENTITY;", &["expected `;`"]);
    error("ENTITY ^select; END_ENTITY;", &["reserved word"]);
    error("ENTITY e; END_ENTITY; ^END_ENTITY;", &["expected a declaration"]);
    error("ENTITY e; WHERE w : 1 + ^; END_ENTITY;", &["expected an expression"]);
    error("FUNCTION f : REAL; IF TRUE THEN RETURN (1); ^END_FUNCTION;", &["END_IF"]);
    error("ENTITY caf^é; END_ENTITY;", &["U+00E9"]);
    error("^(* open", &["never closed"]);
    error("CONSTANT c : STRING := ^'open; END_CONSTANT;", &["never closed"]);
}

#[test]
fn names() {
    assert_one(
        "error[undefined-name]",
        "ENTITY wheel; a : ^whele; END_ENTITY;",
        &["did you mean `wheel`?"],
    );
    assert_one("error[undefined-name]", "ENTITY e; a : REAL; UNIQUE ^b; END_ENTITY;", &["`b`"]);
    assert_one(
        "error[duplicate-name]",
        "ENTITY e; END_ENTITY; TYPE ^E = REAL; END_TYPE;",
        &["the first is here"],
    );
    assert_one(
        "error[duplicate-name]",
        "ENTITY e; a : REAL; ^a : REAL; END_ENTITY;",
        &["the first is here"],
    );
    assert_one(
        "error[duplicate-name]",
        "TYPE t = ENUMERATION OF (a, ^a); END_TYPE;",
        &["the first is here"],
    );
    assert_one(
        "error[wrong-kind]",
        "TYPE t = REAL; END_TYPE; ENTITY e SUBTYPE OF (^t); END_ENTITY;",
        &["an entity is needed"],
    );
    assert_one(
        "error[ambiguous-name]",
        "USE FROM a; USE FROM b; ENTITY e; x : ^t; END_ENTITY; END_SCHEMA;
         SCHEMA a; ENTITY t; END_ENTITY; END_SCHEMA; SCHEMA b; ENTITY t; END_ENTITY;",
        &["one is here", "the other is here"],
    );
}

#[test]
fn cycles() {
    assert_one(
        "error[subtype-cycle]",
        "ENTITY ^a SUBTYPE OF (b); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;",
        &["`a`"],
    );
    assert_one("error[type-cycle]", "TYPE ^a = b; END_TYPE; TYPE b = a; END_TYPE;", &["`a`"]);
}

#[test]
fn attributes_and_types() {
    assert_one(
        "error[bad-inverse]",
        "ENTITY a; parts : a; INVERSE w : a FOR ^part; END_ENTITY;",
        &["no attribute `part`", "`parts`"],
    );
    assert_one(
        "error[bad-redeclaration]",
        r"ENTITY a; x : a; END_ENTITY; ENTITY b SUBTYPE OF (a); SELF\a.^y : b; END_ENTITY;",
        &["`y`"],
    );
    assert_one(
        "error[bad-redeclaration]",
        r"ENTITY a; x : a; END_ENTITY; ENTITY b; SELF\^a.x : b; END_ENTITY;",
        &["supertype"],
    );
    assert_one("error[bad-bounds]", "TYPE t = LIST [^3:2] OF REAL; END_TYPE;", &["3", "2"]);
    assert_one(
        "[bad-extension]",
        "TYPE a = ENUMERATION OF (x); END_TYPE; TYPE b = ENUMERATION BASED_ON ^a WITH (y); END_TYPE;",
        &["EXTENSIBLE"],
    );
    assert_one(
        "[not-a-subtype]",
        "ENTITY a SUPERTYPE OF (^b); END_ENTITY; ENTITY b; END_ENTITY;",
        &["`b`"],
    );
}

#[test]
fn types_that_do_not_fit_are_warnings() {
    for (old, new) in [
        ("INTEGER", "STRING"),
        ("SET OF REAL", "REAL"),
        ("SET OF a", "LIST OF a"),
        ("b", "a"),
        ("a", "OPTIONAL a"),
    ] {
        let marked = format!(
            r"ENTITY a; x : {old}; END_ENTITY; ENTITY b SUBTYPE OF (a); SELF\a.^x : {new}; END_ENTITY;"
        );
        assert_one("warning[bad-redeclaration]", &marked, &["declared here"]);
    }
    assert_one(
        "warning[bad-inverse]",
        "ENTITY a; x : SET OF a; END_ENTITY; ENTITY b; INVERSE ^i : a FOR x; END_ENTITY;",
        &["not to `b`"],
    );
    assert_one(
        "warning[wrong-kind]",
        "ENTITY e; END_ENTITY; TYPE t = ^e; END_TYPE;",
        &["is an entity"],
    );
    assert_one("warning[wrong-kind]", "ENTITY e; x : ^GENERIC; END_ENTITY;", &["abstract"]);
    assert_one(
        "warning[wrong-kind]",
        "TYPE t = ^ARRAY [1:?] OF REAL; END_TYPE;",
        &["both its bounds"],
    );
    let sound = r"TYPE count = INTEGER; END_TYPE; TYPE bs = SET OF b; END_TYPE; ENTITY a; x : NUMBER; y : OPTIONAL BAG OF a; END_ENTITY;
        ENTITY b SUBTYPE OF (a); SELF\a.x : count; SELF\a.y : bs; INVERSE i : a FOR y; END_ENTITY;";
    assert!(crate::support::read(&schema(sound)).warnings().is_empty());
}

#[test]
fn a_doubtful_name_in_code_is_only_a_warning() {
    assert_one(
        "warning[doubtful-name]",
        "ENTITY e; size : REAL; WHERE ^sise > 0; END_ENTITY;",
        &["`size`"],
    );
    assert_one(
        "warning[doubtful-name]",
        "FUNCTION f (x : GENERIC) : REAL; RETURN (x.^y); END_FUNCTION;",
        &["attribute `y`"],
    );
    let workdir = Workdir::new();
    workdir.write("s.exp", schema("ENTITY e; WHERE nothing > 0; END_ENTITY;"));
    workdir.run("convert s.exp -o kept.xmi").exits(0, &["warning[doubtful-name]"]);
    workdir.run("convert s.exp -o denied.xmi --deny-warnings").exits(1, &["denied-warnings"]);
    assert!(workdir.path("kept.xmi").exists() && !workdir.path("denied.xmi").exists());
}

#[test]
fn one_run_shows_many_errors_as_json() {
    let workdir = Workdir::new();
    workdir.write("s.exp", schema("ENTITY a; x REAL;\ny : ; END_ENTITY;\nTYPE t = ; END_TYPE;\nENTITY b; z : gone; w : t; END_ENTITY;"));
    let run = workdir.run("check s.exp --message-format json").exits(1, &[]);
    let summary = |line: &str| {
        let message: Value = serde_json::from_str(line).unwrap();
        format!(
            "{} {} {}:{}",
            message["severity"], message["code"], message["file"], message["line"]
        )
        .replace('"', "")
    };
    assert_eq!(
        run.stderr.lines().map(summary).collect::<Vec<_>>(),
        [
            "error syntax s.exp:2",
            "error syntax s.exp:3",
            "error syntax s.exp:4",
            "error undefined-name s.exp:5"
        ]
    );
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let faulty: String =
        (0..5000).map(|index| format!("ENTITY e{index}; a : gone; END_ENTITY; ")).collect();
    let error = Input::new().text("s.exp", schema(&faulty)).read().unwrap_err();
    assert_eq!(error.diagnostics().len(), 101);
    assert!(error.to_string().len() < 100_000);
}
