//! Models that are in several files, or that refer to what is in none.

use crate::support::{
    Workdir, assert_contains,
    xmi::{archive, attribute, class, document, element, to_express},
};

fn import(href: &str) -> String {
    format!(r#"<packageImport><importedPackage href="{href}"/></packageImport>"#)
}

#[test]
fn each_missing_thing_gets_one_stand_in_and_one_warning() {
    let typed = r#"<ownedAttribute xmi:id="w" name="wax"><type xmi:type="uml:DataType" href="units.uml#//Mass/Grams"/></ownedAttribute>"#;
    let contents = [
        attribute("queen", "bees.xmi#Bee", ""),
        attribute("drone", "../bees.xmi#Bee", ""),
        attribute("site", "meadow", ""),
        attribute("lid", "parts.xmi#_kT3xbHvPEfXnA7ibRSwQeQ", ""),
        typed.into(),
        r#"<generalization general="meadow"/>"#.into(),
    ];
    let workdir = Workdir::new();
    workdir.write(
        "apiary.xmi",
        document("apiary", &(import("gone.xmi#m") + &class("hive", &contents.concat())), ""),
    );
    let run = to_express(&workdir, "apiary.xmi")
        .exits(0, &["apiary.xmi:2:", "`Bee`", "`meadow`", "gone.xmi"]);
    assert_eq!(
        ["warning[missing-file]", "warning[dangling-reference]"]
            .map(|code| run.stderr.matches(code).count()),
        [4, 1]
    );
    assert_contains(
        &run.stdout,
        &[
            "ENTITY hive SUBTYPE OF (meadow); queen : Bee; drone : Bee; site : meadow; lid : parts_RSwQeQ;",
            "wax : Grams;",
            "ENTITY Bee;",
            "TYPE Grams = STRING;",
        ],
    );
    workdir.run("convert apiary.xmi -o denied.exp --deny-warnings").exits(1, &["denied-warnings"]);
}

#[test]
fn a_root_file_of_imports_or_its_folder_gives_the_whole_model() {
    let workdir = Workdir::new();
    let unused = class("smoker", "");
    workdir
        .write(
            "model/parts/bees.xmi",
            document("bees", &(import("hives.xmi#hives") + &class("bee", "")), ""),
        )
        .write("model/parts/hives.xmi", document("hives", &(import("bees.xmi#bees") + &unused), ""))
        .write("model/whole.xmi", document("apiary", &import("parts/bees.xmi#bees"), ""))
        .write("model/whole.notation", "<notation:Diagram/>");
    for input in ["model/whole.xmi", "model"] {
        assert_contains(
            &to_express(&workdir, input).stdout,
            &["SCHEMA apiary;", "ENTITY bee;", "ENTITY smoker;"],
        );
    }
}

#[test]
fn an_end_whose_class_is_in_another_file_brings_that_class_along() {
    let association = r#"<packagedElement xmi:type="uml:Association" xmi:id="x" memberEnd="e1 e2" navigableOwnedEnd="e2">
        <ownedEnd xmi:id="e1" type="hive"/><ownedEnd xmi:id="e2" name="queen" type="bees.xmi#bee"/></packagedElement>"#;
    let workdir = Workdir::new();
    workdir
        .write("apiary.xmi", document("apiary", &(class("hive", "") + association), ""))
        .write("bees.xmi", document("bees", &(class("bee", "") + &class("wasp", "")), ""));
    let express = to_express(&workdir, "apiary.xmi").stdout;
    assert!(express.contains("queen : bee;") && !express.contains("wasp"), "{express}");
}

#[test]
fn an_archive_is_an_input_and_the_target_of_an_href() {
    let shared =
        document("bees", &element("Enumeration", "caste", r#"<ownedLiteral name="drone"/>"#), "");
    let own =
        document("apiary", &class("bee", &attribute("caste", "C:/work/bees.mdzip#caste", "")), "");
    let workdir = Workdir::new();
    workdir
        .write(
            "bees.mdzip",
            archive(&[
                ("com.nomagic.magicdraw.uml_model.shared_model", shared.as_bytes()),
                ("BINARY-1", b"\0\0"),
            ]),
        )
        .write(
            "apiary.zargo",
            archive(&[("apiary.pgml", b"<pgml/>"), ("apiary.xmi", own.as_bytes())]),
        );
    let run = to_express(&workdir, "apiary.zargo");
    assert_contains(&run.stdout, &["TYPE caste = ENUMERATION OF (drone);"]);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    workdir.run("convert apiary.zargo -o bees.mdzip").exits(2, &["is an input"]);
}

#[test]
fn an_archive_that_is_too_large_or_holds_no_model_is_refused() {
    let mut bomb = archive(&[("a.xmi", &[b' '; 4096])]);
    let directory = bomb.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    bomb[directory + 24..directory + 28].copy_from_slice(&(300u32 << 20).to_le_bytes());
    let workdir = Workdir::new();
    workdir
        .write("large.mdzip", bomb)
        .run("convert large.mdzip")
        .exits(1, &["error[limit]", "256 MiB"]);
    workdir
        .write("letter.zip", archive(&[("a.xml", b"<letter/>")]))
        .run("convert letter.zip")
        .exits(1, &["holds no UML model"]);
}

#[test]
fn bounds_are_read_however_they_are_spelt() {
    let bound = |feature, value| {
        format!(r#"<{feature}Value xmi:type="uml:LiteralString" value="{value}"/>"#)
    };
    let workdir = Workdir::new();
    for (bounds, expected) in [
        (bound("lower", "*"), "SET [0:?] OF bee"),
        (bound("lower", "-1") + &bound("upper", "-1"), "SET [0:?] OF bee"),
        (bound("upper", "*"), "SET [1:?] OF bee"),
        (bound("upper", "2..5"), "SET [2:5] OF bee"),
        (bound("lower", "0") + r#"<upperValue xsi:nil="true"/>"#, "OPTIONAL bee"),
    ] {
        workdir.write(
            "a.xmi",
            document("apiary", &class("bee", &attribute("mates", "bee", &bounds)), ""),
        );
        let run = to_express(&workdir, "a.xmi");
        assert!(
            run.stdout.contains(&format!("mates : {expected};")) && !run.stderr.contains("warning"),
            "{bounds}: {}{}",
            run.stdout,
            run.stderr
        );
    }
}

#[test]
fn a_missing_file_has_one_warning_and_its_stand_ins_are_in_the_report() {
    let names = ["ant", "bee", "fly", "gnat", "moth", "tick", "wasp"];
    let guests = names.map(|name| attribute(name, &format!("insects.xmi#{name}"), "")).concat();
    let workdir = Workdir::new();
    workdir.write("a.xmi", document("apiary", &class("hive", &guests), ""));
    let run = to_express(&workdir, "a.xmi").exits(0, &["`insects.xmi`", "`moth` and 2 more"]);
    assert_eq!(run.stderr.matches("warning[").count(), 1, "{}", run.stderr);
    assert_eq!(workdir.read("report.json").matches("only a stand-in").count(), names.len());
}

#[test]
fn classes_that_give_no_declaration_are_an_error() {
    let workdir = Workdir::new();
    let marks = r#"<ours:ConstraintBlock base_Class="ohm"/>"#;
    workdir.write("a.xmi", document("laws", &class("ohm", ""), marks));
    workdir
        .run("convert a.xmi -o a.exp")
        .exits(1, &["the schema would be empty", "constraint block"]);
    assert!(!workdir.path("a.exp").exists());
}
