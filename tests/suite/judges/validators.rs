//! The DTDs of UML 1, and EMF for UML 2.

use std::process::Command;

use express_xmi::Model;

use crate::{
    corpus::{all_schemas, ap239_modules, long_form, shared},
    splitting::{JOINERY, split},
    support::{
        BICYCLE, MAPPINGS_TO_UML, ORCHARD, Workdir, apply, convert, in_project, read, render,
        without_records, workdir::Run,
    },
    tools::{UML_2, overlaid},
};

fn validate(xmi: &str, dtd: &str) -> Run {
    let workdir = Workdir::new();
    // The DTD fixes the version, though XMI 1.2 differs in nothing that it checks.
    workdir.write("model.xmi", xmi.replacen(r#"xmi.version="1.2""#, r#"xmi.version="1.1""#, 1));
    let dtd = shared(&format!("standards/{dtd}.dtd"));
    Run::of(
        workdir
            .tool("xmllint")
            .args(["--nonet", "--noout", "--huge", "--dtdvalid"])
            .arg(dtd)
            .arg("model.xmi"),
    )
}

pub fn java_with_emf(workdir: &Workdir, judge: &str) -> Command {
    let jars = ["common", "ecore", "ecore-xmi"]
        .map(|part| format!("/usr/share/java/eclipse-emf-{part}.jar"));
    let mut java = workdir.tool("java");
    java.args(["-cp", &jars.join(":")]).arg(in_project(&format!("tests/judges/{judge}.java")));
    java
}

fn load_in_emf(documents: impl IntoIterator<Item = (String, String)>) -> Run {
    let workdir = Workdir::new();
    let mut java = java_with_emf(&workdir, "LoadInEmf");
    java.arg(shared("standards"));
    for (name, xmi) in documents {
        // EMF has no metamodel for the records of Enterprise Architect.
        workdir.write(&name, without_records(&xmi));
        java.arg(name);
    }
    Run::of(&mut java)
}

fn large_schemas() -> [(&'static str, Model); 3] {
    [("ap242", long_form("ap242")), ("ifc4", long_form("ifc4")), ("modules", ap239_modules())]
}

#[test]
#[ignore = "needs the corpus and xmllint"]
fn the_whole_corpus_is_valid_under_the_uml_1_mappings() {
    for model in all_schemas() {
        for mapping in ["part25", "part25-proposal", "express-g"] {
            validate(&render("xmi-1.2", &apply(mapping, &model)), "uml14").succeeds();
        }
    }
}

#[test]
#[ignore = "needs the corpus and xmllint"]
fn the_older_dialects_are_valid() {
    let large = large_schemas().map(|(_, model)| apply("part25", &model));
    for conversion in
        large.into_iter().chain(MAPPINGS_TO_UML.map(|mapping| apply(mapping, &read(ORCHARD))))
    {
        validate(&render("xmi-1.0", &conversion), "uml13").succeeds();
        validate(&render("xmi-1.1", &conversion), "uml14").succeeds();
    }
}

#[test]
#[ignore = "needs the corpus, xmllint, Java and EMF"]
fn tags_and_interfaces_are_valid() {
    let xmi = |dialect| overlaid(&["interfaces", "tags"], dialect);
    validate(&xmi("xmi-1.0"), "uml13").succeeds();
    validate(&xmi("xmi-1.1"), "uml14").succeeds();
    load_in_emf(UML_2.map(|dialect| (dialect.to_owned(), xmi(dialect)))).succeeds();
}

#[test]
#[ignore = "needs the corpus and xmllint"]
fn the_dtds_reject_broken_files() {
    let broken = convert(BICYCLE, "part25", "xmi-1.2").replace(".participant", ".type");
    assert_ne!(validate(&broken, "uml14").status, Some(0));
    let broken = convert(BICYCLE, "part25", "xmi-1.0").replace("Core.DataType", "Core.Enumeration");
    assert_ne!(validate(&broken, "uml13").status, Some(0));
}

#[test]
#[ignore = "needs the corpus, Java and EMF"]
fn uml_2_loads_in_emf() {
    let dialects = ["xmi-2.1", "xmi-2.5", "eclipse", "ea", "cxmi"];
    let mut documents = Vec::new();
    for (name, model) in large_schemas().into_iter().chain([("orchard", read(ORCHARD))]) {
        for (mapping, dialects) in
            [("part25", &dialects[..4]), ("uml2", &dialects[1..3]), ("sysml", &dialects[4..])]
        {
            let conversion = apply(mapping, &model);
            documents.extend(dialects.iter().map(|dialect| {
                (format!("{name}.{mapping}.{dialect}"), render(dialect, &conversion))
            }));
        }
    }
    for mapping in MAPPINGS_TO_UML {
        documents.extend(dialects.into_iter().chain(["xmi-2.5.1", "cxmi-2.5.1"]).map(|dialect| {
            (format!("all.{mapping}.{dialect}"), convert(ORCHARD, mapping, dialect))
        }));
    }
    load_in_emf(documents).succeeds();
}

#[test]
#[ignore = "needs the corpus, Java and EMF"]
fn emf_rejects_broken_files() {
    let sound = convert(BICYCLE, "uml2", "xmi-2.5");
    let breaks = [
        ("feature", "isAbstract=", "isAbstrakt="),
        ("dangling", r#"general="part""#, r#"general="gone""#),
        ("missing", r#" general="part""#, ""),
        ("library", "#Real", "#Double"),
        ("tag", "trailing=\"true\"", "leading=\"true\""),
    ];
    let documents = breaks.map(|(name, old, new)| (name.to_owned(), sound.replace(old, new)));
    load_in_emf(documents)
        .exits(1, &["feature: ", "dangling: ", "missing: ", "library: ", "tag: "]);
}

#[test]
#[ignore = "needs the corpus, Java and EMF"]
fn emf_makes_the_same_model_of_split_files() {
    let workdir = Workdir::new();
    workdir.write("joinery.exp", JOINERY).write("orchard.exp", ORCHARD);
    let judge = |folders: &[String]| {
        Run::of(java_with_emf(&workdir, "LoadInEmf").arg(shared("standards")).args(folders))
    };
    let mut folders = Vec::new();
    for input in ["joinery.exp", "orchard.exp"] {
        for mapping in ["part25", "uml2", "sysml"] {
            let dialects = ["xmi-2.1", "xmi-2.5", "eclipse", "cxmi"];
            folders.extend(dialects.map(|dialect| split(&workdir, input, mapping, dialect)));
        }
    }
    judge(&folders).succeeds();

    let broken = split(&workdir, "joinery.exp", "uml2", "eclipse");
    workdir.edit(&format!("{broken}/joinery.uml"), "tools.uml#", "stock.uml#");
    judge(&[broken]).exits(1, &["unresolved"]);
}

#[test]
#[ignore = "needs the corpus and xmllint"]
fn each_split_file_of_uml_1_is_valid() {
    let workdir = Workdir::new();
    workdir.write("joinery.exp", JOINERY);
    for (dialect, dtd) in [("xmi-1.0", "uml13"), ("xmi-1.2", "uml14")] {
        for mapping in MAPPINGS_TO_UML {
            let folder = split(&workdir, "joinery.exp", mapping, dialect);
            for file in std::fs::read_dir(workdir.path(&folder)).unwrap() {
                validate(&std::fs::read_to_string(file.unwrap().path()).unwrap(), dtd).succeeds();
            }
        }
    }
}
