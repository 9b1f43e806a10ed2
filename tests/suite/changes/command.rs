//! Flags, formats, and inputs of an awkward shape.

use super::{changes, editions, lines_of};
use crate::support::{BICYCLE, Workdir, assert_contains, format, read, schema};

fn with_new_rule() -> Workdir {
    let edition = |rule| schema(&format!("ENTITY my_part; s : STRING; {rule} END_ENTITY;"));
    editions(&edition(""), &edition("WHERE wr1 : s <> '</pre><script>\n```';"))
}

#[test]
fn formatting_is_no_change() {
    assert_eq!(changes(BICYCLE, &format(&read(BICYCLE))), [""; 0]);
}

#[test]
fn deny_breaking_fails_after_the_report_is_written() {
    let workdir = with_new_rule();
    workdir
        .run("changes old.exp new.exp --deny-breaking -o out.txt")
        .exits(1, &["denied-breaking"]);
    assert_contains(&workdir.read("out.txt"), &["1 change, 1 breaking.", "! where rule wr1 added"]);
    assert_contains(&workdir.output("changes new.exp old.exp --deny-breaking"), &["none breaking"]);
}

#[test]
fn the_extension_picks_the_format_and_text_stays_text() {
    let workdir = with_new_rule();
    for file in ["out.md", "out.html", "out.json"] {
        workdir.output(&format!("changes old.exp new.exp -o {file}"));
    }
    assert_contains(&workdir.read("out.md"), &["### my\\_part", "\n          ```"]);
    assert_contains(&workdir.read("out.html"), &["&lt;/pre&gt;&lt;script&gt;"]);
    assert_eq!(lines_of(&workdir.read("out.json")), ["! my_part where rule wr1 added"]);
    workdir.run("changes old.exp new.exp -o out.pdf").exits(0, &["unknown-extension"]);
}

#[test]
fn exported_templates_can_be_edited() {
    let workdir = with_new_rule();
    workdir.output("export changes-markdown mine");
    workdir.edit("mine/changes.md", "# Changes from", "# Ballot on");
    assert_contains(&workdir.output("changes old.exp new.exp -d mine"), &["# Ballot on s to s"]);
    workdir.run("changes old.exp new.exp -d mine -o mine/changes.md").exits(2, &["a template"]);
}

#[test]
fn wrong_inputs_and_outputs_are_refused() {
    let workdir = with_new_rule();
    workdir.output("convert old.exp -o old.xmi");
    workdir.run("changes old.xmi new.exp").exits(1, &["is XMI", "old.xmi cannot be compared"]);
    workdir.run("changes old.exp new.exp --format text -o old.exp").exits(2, &["is an input"]);
    workdir.run("changes old.exp new.exp -d xmi-1.2").exits(2, &["writes UML"]);
}

#[test]
fn each_edition_can_have_a_library_of_its_own() {
    let root = |mode| format!("SCHEMA root; {mode} FROM parts (nut); END_SCHEMA;");
    let parts = |domain| {
        format!(
            "SCHEMA parts; ENTITY nut; x : {domain}; END_ENTITY; ENTITY unseen; x : {domain}; END_ENTITY; END_SCHEMA;"
        )
    };
    let workdir = editions(&root("USE"), &root("REFERENCE"));
    workdir.write("1/parts.exp", parts("INTEGER")).write("2/parts.exp", parts("NUMBER"));
    assert_eq!(
        lines_of(&workdir.output("changes old.exp new.exp --old-include 1 -I 2 --format json")),
        ["! parts.nut interface changed", "parts.nut attribute x changed"]
    );
}

/// ISO 10303-11, 11.4: the members of a select and the subtypes of an entity stay behind.
#[test]
fn what_the_context_does_not_interface_is_no_change() {
    let modules = "SCHEMA root; USE FROM parts (stock, nut); END_SCHEMA;
        SCHEMA parts; TYPE stock = SELECT (nut, bolt); END_TYPE;
        ENTITY nut; END_ENTITY; ENTITY bolt; END_ENTITY; END_SCHEMA;";
    assert_eq!(changes(modules, modules), [""; 0]);
    let with_bolt = modules.replace("(stock, nut)", "(stock, nut, bolt)");
    assert_eq!(
        changes(&with_bolt, modules),
        ["! parts.bolt removed", "! parts.stock member bolt removed"]
    );
}

#[test]
fn a_long_chain_of_operators_needs_no_stack() {
    let edition = |last| {
        schema(&format!(
            "ENTITY e; x : REAL; WHERE wr1 : {}{last} > 0; END_ENTITY;",
            "x - ".repeat(5000)
        ))
    };
    assert_eq!(changes(&edition(1), &edition(2)), ["! e where rule wr1 changed"]);
}
