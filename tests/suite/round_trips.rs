//! `format`, and the ways there and back through UML 2 and SysML.

use express_xmi::Model;

use crate::support::{
    BICYCLE, ORCHARD, Workdir, apply, assert_contains, assert_same_text, convert, format,
    legality::assert_legal_uml_2,
    outline::{declarations, structure},
    read, render, schema,
};

/// The formatted schemas after a trip through XMI.
pub fn trip(model: &Model, there: &str, dialect: &str, back: &str) -> String {
    let xmi = render(dialect, &apply(there, model));
    format(&read(&render("express", &apply(back, &read(&xmi)))))
}

/// And that the model on the way is legal UML.
#[track_caller]
pub fn assert_uml2_loses_nothing(model: &Model, dialect: &str) {
    assert_legal_uml_2(&apply("uml2", model));
    let returned = trip(model, "uml2", dialect, "uml2-to-express");
    assert_same_text(&declarations(&format(model)), &declarations(&returned));
}

#[test]
fn format_keeps_tidy_source_as_it_is() {
    assert_same_text(BICYCLE, &format(&read(BICYCLE)));
}

#[test]
fn format_keeps_every_token_and_is_idempotent() {
    let formatted = format(&read(ORCHARD));
    // Default bounds are written out, and the tag of a remark is qualified.
    let characters = |text: &str| {
        let mut all: Vec<_> = text
            .replace("[0:?]", "")
            .replace("\"orchard.", "\"")
            .chars()
            .filter(|one| !one.is_whitespace())
            .collect();
        all.sort_unstable();
        String::from_iter(all)
    };
    assert_eq!(characters(&formatted), characters(ORCHARD), "{formatted}");
    assert_same_text(&formatted, &format(&read(&formatted)));
}

#[test]
fn format_tidies() {
    let messy =
        "schema s;entity e;a,b:optional set[1:?]of e;where w:sizeof(a)>0;end_entity;end_schema;";
    let tidy = "SCHEMA s;\n\nENTITY e;\n  a : OPTIONAL SET [1:?] OF e;\n  b : OPTIONAL SET [1:?] OF e;\nWHERE\n  w : SIZEOF(a) > 0;\nEND_ENTITY;\n\nEND_SCHEMA;\n";
    assert_same_text(tidy, &format(&read(messy)));
}

#[test]
fn uml2_loses_nothing_in_any_uml_2_5_dialect() {
    for dialect in ["xmi-2.5", "eclipse", "cxmi"] {
        assert_uml2_loses_nothing(&read(ORCHARD), dialect);
    }
}

#[test]
fn edits_to_the_uml_reach_the_express() {
    let colour = r#"<ownedAttribute xmi:type="uml:Property" xmi:id="new" name="rim" type="material"/>
        <ownedAttribute xmi:type="uml:Property" xmi:id="wheel.spokes""#;
    let edited = convert(BICYCLE, "uml2", "xmi-2.5")
        .replace(r#"name="frame""#, r#"name="skeleton""#)
        .replace(r#""bicycle.wheels--upper" value="3""#, r#""bicycle.wheels--upper" value="4""#)
        .replace(r#"<ownedAttribute xmi:type="uml:Property" xmi:id="wheel.spokes""#, colour);
    assert_contains(
        &convert(&edited, "uml2-to-express", "express"),
        &[
            "ENTITY skeleton",
            "ONEOF (skeleton, wheel)",
            "chassis : skeleton;",
            "wheels : SET [2:4] OF wheel;",
            "diameter : REAL;\n  rim : material;\n  spokes : INTEGER;",
        ],
    );
}

#[test]
fn sysml_keeps_the_structure() {
    let model = read(BICYCLE);
    let returned = trip(&model, "sysml", "cxmi", "part16");
    assert_eq!(structure(&returned), structure(&format(&model)));
    assert_eq!(structure(&returned).len(), 7);
    assert_contains(
        &returned,
        &[
            "made_of : OPTIONAL material;",
            "tube_lengths : LIST [3:?] OF millimetres;",
            "fitted_to : SET [0:1] OF bicycle FOR wheels;",
        ],
    );
}

#[test]
fn sysml_keeps_nested_aggregates_and_values_in_selects() {
    let source = schema(
        "TYPE cash = REAL; END_TYPE; TYPE tender = SELECT (cash, till); END_TYPE;
         ENTITY till; trays : LIST [1:?] OF SET [2:5] OF tender; END_ENTITY;",
    );
    assert_contains(
        &trip(&read(&source), "sysml", "cxmi", "part16"),
        &["TYPE tender = SELECT (cash, till);", "trays : LIST [1:?] OF SET [2:5] OF tender;"],
    );
}

#[test]
fn edits_that_spoil_the_schema_are_warned_of() {
    let (workdir, xmi) = (Workdir::new(), convert(BICYCLE, "uml2", "xmi-2.5"));
    let back = |old: &str, new: &str, flags: &str| {
        assert_contains(&xmi, &[old]);
        workdir
            .write("model.xmi", xmi.replace(old, new))
            .run(&format!("convert model.xmi -m uml2-to-express {flags}"))
    };
    let remarked = back("SELF &gt; 0.0", "SELF &gt; 0.0 -- never flat", "--deny-warnings")
        .exits(0, &[" 0 set aside"]);
    assert_contains(&remarked.stdout, &["SELF > 0.0 -- never flat\n;"]);
    back("SELF &gt; 0.0", "SELF != 0.0", "-o bad.exp").exits(1, &["error[syntax]", "bad.exp:8:"]);
    assert!(!workdir.path("bad.exp").exists());
    back("SELF &gt; 0.0", "girth &gt; 0.0", "").exits(0, &["warning[doubtful-name]", "`girth`"]);
    // The end still names its association, so nothing is spoilt.
    let unlisted = back(r#"<memberEnd xmi:idref="bicycle.wheels"/>"#, "", "--deny-warnings");
    assert_contains(&unlisted.succeeds().stdout, &["OF bicycle FOR wheels"]);
    back("<body>serial_number</body>", "<body>serial_number, made_of</body>", "")
        .exits(0, &["warning[note]", "by_number"]);
    back(r#"wheels--upper" value="3""#, r#"wheels--upper" value="1""#, "")
        .exits(0, &["warning[bad-bounds]", "2..1 is taken to be 2..*"]);
    workdir
        .write("model.xmi", &xmi)
        .run("convert model.xmi")
        .exits(0, &["--mapping uml2-to-express"]);
}
