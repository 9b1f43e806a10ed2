//! `check` on rules and functions. In `fixtures/checker`, each faulty line ends with the code that
//! it must get, and the messages are beside each schema. `UPDATE_GOLDEN=1` writes those anew.

use std::fs;

use express_xmi::{Diagnostic, Input};

use crate::support::{Workdir, assert_same_text, in_project, ok, read, schema};

pub fn fixture(name: &str) -> String {
    fs::read_to_string(in_project(&format!("tests/fixtures/checker/{name}.exp"))).unwrap()
}

/// Those whose findings only `check` makes.
const STRICT: [&str; 7] =
    ["alone", "constructed", "generics", "hidden", "inheritance", "paths", "values"];

pub const FAULTY: [&str; 8] = [
    "calls",
    "constants",
    "names",
    "operators",
    "qualifiers",
    "restrictions",
    "statements",
    "strings",
];

fn findings(name: &str) -> Vec<Diagnostic> {
    ok(Input::new()
        .text(format!("{name}.exp"), fixture(name))
        .text("shop.exp", fixture("shop"))
        .check())
}

#[test]
fn each_marked_line_gets_its_code_and_no_other_line_gets_any() {
    for name in FAULTY.into_iter().chain(STRICT).chain(["sound", "joinable", "notes"]) {
        let marked: String = (fixture(name).lines().zip(1..))
            .filter_map(|(line, number)| {
                Some(format!("{name}.exp:{number} {}\n", line.split_once("; -- ")?.1))
            })
            .collect();
        let found: String = (findings(name).iter())
            .map(|it| (it.location().unwrap(), it.code()))
            .map(|(place, code)| format!("{}:{} {code}\n", place.file, place.line))
            .collect();
        assert_same_text(&marked, &found);
    }
}

#[test]
fn the_messages_are_the_golden_ones_and_each_has_a_hint() {
    for name in FAULTY.into_iter().chain(STRICT) {
        let (found, path) =
            (findings(name), in_project(&format!("tests/fixtures/checker/{name}.txt")));
        assert!(
            found.iter().all(|it| it.help().is_some() || it.code() == "undefined-name"),
            "{name}"
        );
        let text: String = found.iter().map(|finding| format!("{finding}\n\n")).collect();
        if std::env::var_os("UPDATE_GOLDEN").is_some() {
            fs::write(&path, &text).unwrap();
        }
        assert_same_text(&fs::read_to_string(path).unwrap(), &text);
    }
}

#[test]
fn reading_for_a_conversion_says_nothing_of_types_in_code() {
    for name in FAULTY {
        let model = read(&(fixture(name) + &fixture("shop")));
        assert!(model.warnings().iter().all(|warning| warning.code() == "doubtful-name"), "{name}");
    }
}

#[test]
fn a_conversion_that_reads_code_has_none_of_the_strict_findings() {
    let workdir = Workdir::new();
    let messages = |name: &str| {
        workdir.write("s.exp", fixture(name) + &fixture("shop"));
        let run = format!("convert s.exp --schema {name} -m uml2 --set constraints=ocl -o s.uml");
        workdir.run(&run).stderr
    };
    assert!(messages("operators").contains("warning[incomparable]"));
    for name in STRICT {
        let text = messages(name);
        let mut codes = fixture(name)
            .lines()
            .filter_map(|it| Some(it.split_once("; -- ")?.1.to_owned()))
            .collect::<Vec<_>>();
        codes.retain(|code| text.contains(&format!("[{code}]")));
        assert!(codes.is_empty() && !text.contains("error"), "{name}: {text}");
    }
}

#[test]
fn a_string_ends_on_its_line() {
    let source = schema("CONSTANT c : STRING := 'one\ntwo'; END_CONSTANT;");
    let found = ok(Input::new().text("s.exp", source).check());
    assert_eq!(found.iter().map(Diagnostic::code).collect::<Vec<_>>(), ["bad-string"]);
}

#[test]
fn a_schema_is_open_to_joins_once_another_interfaces_it() {
    let base = "SCHEMA base; ENTITY a; END_ENTITY; ENTITY b; other : a;
        WHERE 'BASE.A' IN TYPEOF(SELF); other :<>: SELF; END_ENTITY; END_SCHEMA;";
    let codes = |more: &str| {
        let found = ok(Input::new().text("s.exp", format!("{base} {more}")).check());
        found.iter().map(|it| it.code().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(codes("SCHEMA apart; END_SCHEMA;"), ["impossible-type", "incomparable"]);
    assert_eq!(codes("SCHEMA user; USE FROM base; END_SCHEMA;"), [""; 0]);
}

#[test]
fn allow_and_deny_choose_among_all_findings_and_json_lists_them_all() {
    let (workdir, flood) = (Workdir::new(), "a > 'x';\n".repeat(150));
    workdir.write("s.exp", schema(&format!("ENTITY e; a : REAL; WHERE {flood} a; END_ENTITY;")));
    let lines = |flags: &str| {
        workdir.run(&format!("check s.exp --message-format json {flags}")).stderr.lines().count()
    };
    assert_eq!([lines(""), lines("--allow incomparable")], [151, 1]);
    workdir
        .run("check s.exp")
        .exits(0, &["150 warnings are `incomparable`", "warning[not-logical]"]);
    workdir.run("check s.exp --deny not-logical").exits(1, &["error[not-logical]"]);
    workdir.run("check s.exp --deny type-string").exits(0, &[]);
    workdir
        .run("check s.exp --allow incomparable,not-logical --deny-warnings")
        .exits(0, &["warnings: 0"]);
    workdir.run("check s.exp --allow not-logicl").exits(2, &["did you mean `not-logical`?"]);
    workdir.run("convert s.exp -m uml2 -o s.uml --deny-warnings").exits(0, &[]);
    workdir.run("convert s.uml -m uml2-to-express --deny-warnings").exits(0, &[]);
    workdir.write("bad.exp", schema("ENTITY e; a : gone; END_ENTITY;"));
    workdir.run("check bad.exp --allow undefined-name").exits(1, &["error[undefined-name]"]);
}

#[test]
fn long_chains_need_no_deep_stack() {
    let [sum, path] = [" + a", ".next"].map(|step| step.repeat(50_000));
    let source =
        schema(&format!("ENTITY e; a : REAL; next : e; WHERE a{sum} > SELF{path}; END_ENTITY;"));
    let found = ok(Input::new().text("s.exp", source).check());
    assert_eq!(found.iter().map(Diagnostic::code).collect::<Vec<_>>(), ["incomparable"]);
}

#[test]
fn explain_lists_the_rules_and_functions_that_use_a_declaration() {
    let workdir = Workdir::new();
    workdir.write("s.exp", fixture("sound") + &fixture("shop"));
    let users = |name: &str| {
        let text = workdir.output(&format!("explain s.exp {name}"));
        let list = text.split_once("Used by\n").unwrap().1.lines().take_while(|it| !it.is_empty());
        list.map(|line| line.split('`').nth(1).unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(users("bump"), ["outer"]);
    assert_eq!(users("rim.holes"), ["tested.where.of_a_subtype", "tested.where.open_select"]);
    assert_eq!(users("shop.size"), ["tested.where.simple"]);
}
