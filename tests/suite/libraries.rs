//! Libraries as they are published: copies of one schema, stale modules, and all of it at once.

use crate::support::{Workdir, assert_contains};

fn depot(attribute: &str) -> String {
    format!("SCHEMA depot_arm; ENTITY tram; {attribute} : REAL; END_ENTITY; END_SCHEMA;\n")
}

const LINE: &str = "SCHEMA line; USE FROM depot_arm; END_SCHEMA;\n";
const YARD: &str = "SCHEMA yard; END_SCHEMA;\n";

/// The attribute of the tram that is taken, and the messages.
#[track_caller]
fn taken(files: &[(&str, String)], arguments: &str) -> (String, String) {
    let workdir = Workdir::new();
    files.iter().for_each(|(name, text)| _ = workdir.write(name, text));
    let run = workdir
        .write("line.exp", LINE)
        .run(&format!("format line.exp --long-form {arguments}"))
        .succeeds();
    let attribute = run.stdout.lines().find_map(|line| line.strip_suffix(" : REAL;"));
    (attribute.unwrap().trim().to_owned(), run.stderr)
}

#[test]
fn folders_are_searched_in_order() {
    let files = [("a/all.exp", depot("first") + YARD), ("b/depot/arm.exp", depot("second"))];
    assert_eq!(taken(&files, "-I a -I b"), ("first".into(), String::new()));
    assert_eq!(taken(&files, "-I b -I a").0, "second");
    assert_eq!(taken(&files, "b -I a").0, "second");
}

#[test]
fn a_file_of_its_own_comes_before_a_concatenation_in_any_folder() {
    let shed = YARD.replace("yard", "shed");
    let files = [
        ("a/all.exp", depot("stale") + YARD + &shed),
        ("a/more.exp", depot("staler") + YARD + &shed),
        ("a/shed.exp", shed.clone()),
        ("a/yard.exp", YARD.into()),
        ("b/own.exp", depot("own")),
    ];
    for arguments in ["-I a -I b", "-I .", "a -I b"] {
        assert_eq!(taken(&files, arguments), ("own".into(), String::new()));
    }
    assert_eq!(taken(&files[..1], "-I a").0, "stale");
    // One shared schema does not make a concatenation.
    let draft = [("a/all.exp", depot("draft") + YARD), files[3].clone(), files[4].clone()];
    assert_eq!(taken(&draft, "-I a -I b").0, "draft");
}

#[test]
fn copies_that_say_the_same_are_one() {
    let copy =
        format!("(* A copy. *)\n{}", depot("mass").replace(' ', "\n").replace("ENTITY", "entity"));
    assert_eq!(taken(&[("a/1.exp", depot("mass")), ("a/2.exp", copy)], "-I a").1, "");
}

#[test]
fn copies_that_differ_are_an_error_unless_the_path_of_one_spells_its_name() {
    let files = [("a/depot/arm.exp", depot("new")), ("a/depot/_before.exp", depot("old"))];
    let (attribute, messages) = taken(&files, "-I a");
    assert_eq!(attribute, "new");
    assert_contains(&messages, &["warning[duplicate-schema]", "_before.exp"]);
    let workdir = Workdir::new();
    workdir.write("line.exp", LINE).write("a/1.exp", depot("x")).write("a/2.exp", depot("y"));
    workdir.run("convert line.exp -I a").exits(1, &["error[duplicate-schema]", "1.exp", "2.exp"]);
}

#[test]
fn a_mistake_in_a_schema_that_is_not_needed_stops_nothing() {
    let broken = depot("mass") + "SCHEMA yard; ENTITY ; END_SCHEMA;";
    assert_eq!(taken(&[("a/all.exp", broken.clone())], "-I a").1, "");
    assert_contains(&taken(&[("all.exp", broken)], "all.exp").1, &["warning[syntax]"]);
}

fn network() -> Workdir {
    let workdir = Workdir::new();
    for (name, body) in [
        ("depot", "ENTITY tram; seats : INTEGER; WHERE seats > 'few'; END_ENTITY;"),
        ("line", "USE FROM depot; ENTITY stop; next : tram; END_ENTITY;"),
        ("line_lf", "ENTITY tram; END_ENTITY;"),
        ("horses", "USE FROM stable;"),
        ("steam", "USE FROM depot; ENTITY boiler; fuel : coal; END_ENTITY;"),
        ("museum", "USE FROM steam; ENTITY hall; WHERE SELF < 1; END_ENTITY;"),
        ("cable", "ENTITY drum"),
    ] {
        workdir.write(&format!("lib/{name}.exp"), format!("SCHEMA {name}; {body} END_SCHEMA;"));
    }
    workdir
}

#[test]
fn an_error_stops_only_the_schemas_that_need_it() {
    let expected = [
        "[missing-schema]",
        "`coal` is not defined",
        "[syntax]",
        "[incomparable]",
        "checked: `museum`",
    ];
    let messages = network().run("check lib").exits(1, &expected).stderr;
    assert_eq!(messages.matches("[incomparable]").count(), 1, "{messages}");
}

#[test]
fn a_library_is_converted_whole_and_ends_with_what_failed() {
    let workdir = network();
    let messages =
        workdir.run("convert lib --library --schema-name trams -o all.xmi").exits(1, &[]).stderr;
    let ending = &messages[messages.find("  `cable`").unwrap()..];
    assert_contains(
        ending,
        &[
            "`horses` is left out: lib/horses.exp:1:25: cannot find the schema `stable`",
            "`museum` is left out: it needs `steam`",
            "`steam` is left out: lib/steam.exp:1:",
            "schemas written: 2; left out: 4",
        ],
    );
    let xmi = workdir.read("all.xmi");
    assert_contains(&xmi, &[r#"name="Trams""#, r#"name="Tram""#, r#"name="Stop""#]);
    assert!(!xmi.contains("Line_lf") && !xmi.contains("Boiler"));
    workdir.run("convert lib/depot.exp lib/line.exp --library -m uml2 --split -o out").succeeds();
    assert_contains(&workdir.read("out/line.xmi"), &[r#"href="depot.xmi#_depot.tram""#]);
    workdir.run("convert lib --library --schema-name depot").exits(2, &["another name"]);
}

#[test]
fn no_error_in_a_folder_goes_unnoticed() {
    for broken in
        ["SCHEMA a; SCHEMA b; END_SCHEMA;", "SCHEM a; END_SCHEMA;", "/* C */ SCHEMA a; END_SCHEMA;"]
    {
        let workdir = Workdir::new();
        workdir.write("lib/yard.exp", YARD).write("lib/a.exp", broken);
        workdir.run("check lib").exits(1, &["[syntax]"]);
        workdir.run("convert lib --library").exits(1, &["is left out: lib/a.exp:1:"]);
        workdir.run("format lib -o lib/a.exp").exits(1, &["[syntax]"]);
    }
}

#[test]
fn format_replaces_no_schema_with_another_copy_of_it() {
    let (workdir, both) = (Workdir::new(), depot("colour") + LINE);
    workdir.write("in/both.exp", &both).write("in/depot.exp", depot("mass"));
    workdir.run("format in -o in/both.exp").exits(2, &["is an input"]);
    workdir.write("in/line.exp", LINE).run("format in -o in/both.exp").exits(2, &["is an input"]);
    assert_eq!(workdir.read("in/both.exp"), both);
}
