//! The readers of Papyrus, ArgoUML and StarUML. No registry has them, so each test takes its
//! reader's folder from a variable, and `.ci/run` skips this module. See `docs/verification.md`.

use std::{path::PathBuf, process::Command};

use crate::{
    corpus::{files, long_form, shared},
    emf::shed,
    support::{
        BICYCLE, MAPPINGS_TO_UML, ORCHARD, Workdir, apply, assert_contains, assert_same_text,
        convert, facts::Facts, format, in_project, outline::declarations, read, render,
        without_records, workdir::Run,
    },
    tools::{WORKSHOP, overlaid},
};

#[track_caller]
pub fn folder(variable: &str) -> PathBuf {
    let path = std::env::var_os(variable)
        .unwrap_or_else(|| panic!("{variable} must name the folder of the reader"));
    PathBuf::from(path).canonicalize().unwrap_or_else(|cause| panic!("{variable}: {cause}"))
}

pub fn java(workdir: &Workdir, variable: &str, judge: &str) -> Command {
    let mut java = workdir.tool("java");
    java.arg("-cp").arg(folder(variable).join("*")).arg(shared(&format!("judges/{judge}.java")));
    java
}

/// Eclipse picks its loader by the extension. It cannot read the records of Enterprise Architect.
fn save(workdir: &Workdir, name: &str, dialect: &str, xmi: &str) -> String {
    let file = format!("{name}.{dialect}.{}", if dialect == "eclipse" { "uml" } else { "xmi" });
    workdir.write(&file, without_records(xmi));
    file
}

fn eclipse(workdir: &Workdir) -> Command {
    java(workdir, "ECLIPSE_UML2_JARS", "Uml2Judge")
}

/// Eclipse finds no fault but those whose lines have one of `excused`.
#[track_caller]
fn assert_no_fault_but(run: &Run, files: usize, excused: &[&str]) {
    assert_eq!(run.stdout.matches("  => ").count(), files, "{}", run.stderr);
    for fault in run.stdout.lines().filter(|line| line.starts_with("  ") && !line.contains("=> ")) {
        assert!(excused.iter().any(|part| fault.contains(part)), "{fault}");
    }
}

#[test]
#[ignore = "needs the corpus, Java and ECLIPSE_UML2_JARS"]
fn every_long_form_comes_back_the_same_after_eclipse_saves_it() {
    let long_forms = files("corpus/long-form", ".exp").into_iter().map(|path| {
        println!("{}", path.display());
        long_form(path.file_stem().unwrap().to_str().unwrap())
    });
    for model in [read(WORKSHOP), read(ORCHARD)].into_iter().chain(long_forms) {
        let workdir = Workdir::new();
        workdir.write("model.uml", render("eclipse", &apply("uml2", &model)));
        Run::of(eclipse(&workdir).arg("model.uml").env("RESAVE", "saved.uml")).succeeds();
        let back = workdir.run("convert saved.uml -m uml2-to-express").succeeds();
        assert!(!back.stderr.contains("warning[note]"), "{}", back.stderr);
        assert_same_text(
            &declarations(&format(&model)),
            &declarations(&format(&read(&back.stdout))),
        );
    }
}

#[test]
#[ignore = "needs the corpus, Java and ECLIPSE_UML2_JARS"]
fn eclipse_finds_no_fault_in_any_uml_2_dialect() {
    let workdir = Workdir::new();
    let pdm = apply("uml2", &long_form("pdm"));
    let documents = |dialect: &str| {
        [
            save(&workdir, "pdm", dialect, &render(dialect, &pdm)),
            save(&workdir, "orchard", dialect, &convert(ORCHARD, "uml2", dialect)),
            save(&workdir, "tags", dialect, &overlaid(&["interfaces", "tags"], dialect)),
            save(&workdir, "shed", dialect, &shed(dialect)),
        ]
    };
    let defined = ["eclipse", "xmi-2.5", "cxmi"].map(documents).concat();
    let run = Run::of(eclipse(&workdir).args(defined)).succeeds();
    assert!(!run.stdout.contains("stereotypes=0"), "{}", run.stdout);
    // These do not define the profile, so its stereotypes are foreign.
    let portable = ["xmi-2.1", "ea"].map(documents).concat();
    assert_no_fault_but(&Run::of(eclipse(&workdir).args(portable)), 8, &["FOREIGN"]);

    let broken = convert(BICYCLE, "uml2", "eclipse").replace("general=\"part\"", "general=\"x\"");
    workdir.write("broken.uml", broken);
    Run::of(eclipse(&workdir).arg("broken.uml")).exits(1, &[]);
}

/// SysML's own profile is a part of Papyrus, not of Eclipse UML2.
#[test]
#[ignore = "needs the corpus, Java and ECLIPSE_UML2_JARS"]
fn eclipse_sees_the_standard_stereotypes_of_sysml_and_no_bad_redefinition() {
    let workdir = Workdir::new();
    let mut convert =
        workdir.command("convert -m sysml --set redefinitions=conforming -o model.uml");
    Run::of(convert.arg(shared("corpus/long-form/ap242.exp"))).succeeds();
    let run = Run::of(eclipse(&workdir).arg("model.uml"));
    assert_no_fault_but(&run, 1, &["FOREIGN", "SysML", "--applies-outside1.", "'EPackage null'"]);
    let standard = workdir.read("model.uml").matches("<StandardProfile:").count();
    assert!(standard > 100);
    assert_contains(&run.stdout, &[&format!("stereotypes={standard} ")]);
}

#[test]
#[ignore = "needs the corpus, Java and MDR_JARS"]
fn mdr_finds_no_fault() {
    let workdir = Workdir::new();
    let mdr = |names: &[String]| {
        let metamodel = folder("MDR_JARS").join("01-02-15_Diff.xml");
        Run::of(java(&workdir, "MDR_JARS", "MdrJudge").arg(metamodel).args(names))
    };
    let mut names = Vec::new();
    let mut add = |name: &str, xmi: String| names.push(save(&workdir, name, "xmi-1.2", &xmi));
    add("tags", overlaid(&["interfaces", "tags"], "xmi-1.2"));
    for mapping in MAPPINGS_TO_UML {
        add(&format!("orchard.{mapping}"), convert(ORCHARD, mapping, "xmi-1.2"));
        add(&format!("pdm.{mapping}"), render("xmi-1.2", &apply(mapping, &long_form("pdm"))));
    }
    assert_contains(&mdr(&names).succeeds().stdout, &["Abstraction=4", "Interface=1", "Signal=1"]);
    // UML 1.4 has no enumeration without literals, and no parameter without a type.
    let gaps = mdr(&[save(&workdir, "shed", "xmi-1.2", &shed("xmi-1.2"))]);
    let excused = ["Enumeration WrongSizeException literal", "Parameter WrongSizeException type"];
    assert_no_fault_but(&gaps, 1, &excused);
    let broken = convert(BICYCLE, "part25", "xmi-1.2").replace("upper=\"-1\"", "upper=\"*\"");
    mdr(&[save(&workdir, "broken", "xmi-1.2", &broken)]).exits(1, &[]);
}

fn through_staruml(xmi: &str) -> String {
    let workdir = Workdir::new();
    let mut node = workdir.write("model.xmi", xmi).tool("node");
    node.arg(in_project("tests/judges/import-in-staruml.js")).arg(folder("STARUML_XMI"));
    Run::of(node.arg("model.xmi")).succeeds().stdout
}

#[test]
#[ignore = "needs the corpus, Node.js, @xmldom/xmldom and STARUML_XMI"]
fn staruml_keeps_classes_lines_and_navigability() {
    let conversion = apply("part25", &long_form("pdm"));
    let facts = Facts::of(&render("xmi-1.2", &conversion));
    let imported = through_staruml(&render("staruml", &conversion));
    for kind in ["Class", "Association", "Generalization"] {
        let count = imported.matches(&format!("UML{kind} ")).count();
        assert_eq!(count, facts.count(&kind.to_lowercase()), "{kind}");
    }
    let ends = facts.text(&["association"]);
    let navigable = ends.matches(": >").count() + ends.matches("-- >").count();
    assert_eq!(imported.matches(" >").count(), navigable);
    assert!(!through_staruml(&render("xmi-2.1", &conversion)).contains('>'));
    assert_contains(
        &through_staruml(&overlaid(&["interfaces"], "staruml")),
        &["UMLInterface cutter", "UMLInterfaceRealization saw cutter"],
    );
}
