//! Eclipse OCL reads and runs our OCL, and IfcOpenShell gives a second opinion. No registry has the
//! engine, so `.ci/run` skips this module. `tests/judges/ocl` has the drivers.

use std::{env, path::PathBuf, process::Command};

use super::unpackaged::{folder, java};
use crate::{
    corpus::{files, shared},
    emf::shed,
    parts::YARD,
    support::{Workdir, assert_contains, in_project, schema, workdir::Run},
};

const JARS: &str = "ECLIPSE_OCL_JARS";

/// Disagreements with IfcOpenShell whose cause is known, as `IFC4:IfcWall.WR1`.
const EXCUSED: &[&str] = &[
    // It compares strings in lower case.
    "IFC2X3:IfcBoxAlignment.WR1",
    // It takes `:=:` for value equality.
    "IFC2X3:IfcEdgeLoop.WR1",
    "IFC4:IfcEdgeLoop.IsClosed",
    // It takes a comparison with `?` for FALSE.
    "IFC2X3:IfcRevolvedAreaSolid.WR31",
    "IFC4:IfcRevolvedAreaSolid.AxisStartInXY",
    // In its edition, a priority is an integer up to 100.
    "IFC4:IfcNormalisedRatioMeasure.WR1",
    "IFC4:IfcRelConnectsPathElements.NormalizedRelatedPriorities",
    "IFC4:IfcRelConnectsPathElements.NormalizedRelatingPriorities",
    // The made file exceeds the bound of an inverse, or repeats an element of a set. EMF can hold neither.
    "IFC2X3:IfcDoorPanelProperties.WR31",
    "IFC2X3:IfcShapeModel.WR11",
    "IFC4:IfcShapeModel.WR11",
    "IFC2X3:IfcShapeRepresentation.WR24",
];

/// Writes `NAME.ecore` and `NAME.ocl`. `input` is the file, and any arguments that it needs.
fn translate(workdir: &Workdir, name: &str, input: &[PathBuf]) {
    for dialect in ["ecore", "ocl"] {
        let arguments = format!("convert -m uml2 --set constraints=ocl -o {name}.{dialect}");
        Run::of(workdir.command(&arguments).args(input)).succeeds();
    }
}

fn with_shed() -> Workdir {
    let workdir = Workdir::new();
    workdir.write("model.ecore", shed("ecore")).write("model.ocl", shed("ocl"));
    workdir
}

fn driver(workdir: &Workdir, class: &str) -> Command {
    let sources = in_project("tests/judges/ocl");
    let jars = env::join_paths([folder(JARS).join("*"), workdir.path("classes")]).unwrap();
    let mut javac = workdir.tool("javac");
    javac.arg("-cp").arg(&jars).args(["-d", "classes", "-sourcepath"]).arg(&sources);
    Run::of(javac.arg(sources.join(format!("{class}.java")))).succeeds();
    let mut java = workdir.tool("java");
    java.arg("-cp").arg(jars).args([class, "model.ecore"]);
    java
}

#[track_caller]
fn evaluate(workdir: &Workdir, population: &str) -> String {
    workdir.write("data.stp", population);
    let run = Run::of(driver(workdir, "Evaluate").args(["model.ocl", "data.stp"])).succeeds();
    let (_, lines) = run.stdout.split_once("== data.stp\n").unwrap();
    assert!(!lines.starts_with("unfit"), "{lines}");
    lines.to_owned()
}

/// The value of each invariant on each instance, sorted by name, in lines such as
/// `wall.wr1 #1=true #4=false`. `population` is data lines of Part 21, complex instances too.
#[track_caller]
pub fn verdicts(source: &str, population: &str) -> String {
    let workdir = Workdir::new();
    translate(workdir.write("in.exp", source), "model", &["in.exp".into()]);
    evaluate(&workdir, population)
}

/// What EMF's own validation says of the instances, from the Ecore model alone.
#[track_caller]
pub fn diagnoses(source: &str, population: &str) -> String {
    let workdir = Workdir::new();
    translate(workdir.write("in.exp", source), "model", &["in.exp".into()]);
    workdir.write("data.stp", population);
    Run::of(driver(&workdir, "Diagnose").arg("data.stp")).succeeds().stdout
}

const TOOLS: &str = "
    #1=TOOL(2.,$,SPAN(1.),(3,3),((1.,2.),(1.,2.)),$);
    #2=SAW(6.,.BRASS.,#1,(3),(),#5);
    #3=TOOL(-1.,.IRON.,$,(),(),$);
    #4=RACK((#1,#2));
    #5=MAKER();";

#[test]
#[ignore = "needs Java and ECLIPSE_OCL_JARS"]
fn the_document_gives_each_invariant_a_value() {
    let complex = "#6=(RACK(())TOOL(1.,$,REACH(-1.),(),(),$));";
    assert_eq!(
        evaluate(&with_shed(), &format!("{TOOLS}{complex}")),
        "rack.few_racks #4=false #6=false\n\
         span.positive #1=true #2=true #3=false #6=false\n\
         tool.body #1=true #2=false #3=true #6=true\n\
         tool.plain #1=true #2=false #3=true #6=true\n\
         tool.unnamed_3 #1=true #2=false #3=true #6=true\n"
    );
}

#[test]
#[ignore = "needs Java and ECLIPSE_OCL_JARS"]
fn emf_accepts_the_model_and_reports_broken_instances_through_its_delegates() {
    let workdir = with_shed();
    workdir.write("data.stp", TOOLS);
    let found = Run::of(driver(&workdir, "Diagnose").arg("data.stp")).succeeds().stdout;
    assert_contains(
        &found,
        &[
            "model warning: The default value literal ''",
            "#2 error: The 'body' constraint is violated",
            "#2 error: The 'plain' constraint is violated",
            "#2 error: The 'unnamed_3' constraint is violated",
            "#3 error: The 'span__positive' constraint is violated",
        ],
    );
    for sound in ["model error", "#1 error", "#4 error", "#5 error"] {
        assert!(!found.contains(sound), "{found}");
    }
}

#[test]
#[ignore = "needs Java and ECLIPSE_OCL_JARS"]
fn a_translated_rule_is_broken_only_when_it_is_false() {
    let source = schema("ENTITY rod; span : OPTIONAL REAL; WHERE long : span > 1.0; END_ENTITY;");
    let found = verdicts(&source, "#1=ROD(2.); #2=ROD(0.5); #3=ROD($);");
    assert_eq!(found, "rod.long #1=true #2=false #3=true\n");
}

#[test]
#[ignore = "needs Java and ECLIPSE_OCL_JARS"]
fn a_part_gives_the_verdicts_of_the_whole() {
    let population = "#1=WALL(1.); #2=WALL(4.); #3=WALL(1.); #4=PART();
        #5=FENCE(#1,#2); #6=FENCE(#2,#4); #7=FENCE(#1,#3);";
    let workdir = Workdir::new();
    let input = ["in.exp", "--focus", "fence", "--depth", "0"].map(PathBuf::from);
    translate(workdir.write("in.exp", schema(YARD)), "model", &input);
    assert_eq!(evaluate(&workdir, population), verdicts(&schema(YARD), population));
}

#[test]
#[ignore = "needs the corpus, Java and ECLIPSE_OCL_JARS"]
fn eclipse_ocl_accepts_parts_of_published_schemas() {
    for (name, focus) in [("ifc4", "IfcWall"), ("pdm", "named_unit"), ("ap203", "advanced_face")] {
        let (workdir, input) = (Workdir::new(), shared(&format!("corpus/long-form/{name}.exp")));
        translate(&workdir, "model", &[input, "--focus".into(), focus.into()]);
        Run::of(java(&workdir, JARS, "OclJudge").args(["model.ecore", "model.ocl"])).succeeds();
    }
}

#[test]
#[ignore = "needs the corpus, Java and ECLIPSE_OCL_JARS"]
fn eclipse_ocl_accepts_every_translation() {
    let judge = |workdir: &Workdir| {
        Run::of(java(workdir, JARS, "OclJudge").args(["model.ecore", "model.ocl"]))
    };
    let workdir = with_shed();
    assert_contains(&judge(&workdir).succeeds().stdout, &["ACCEPTED 9"]);
    judge(workdir.edit("model.ocl", "self.stroke", "self.strike")).exits(1, &[]);

    let fixtures = ["canteen", "orchard", "shed", "workshop"];
    let fixtures = fixtures.map(|name| in_project(&format!("tests/fixtures/{name}.exp")));
    let alone = [in_project("examples/bicycle.exp")].into_iter().chain(fixtures);
    let alone = alone.chain(files("corpus/long-form", ".exp")).map(|path| vec![path]);
    let modules = "corpus/ap239-modules";
    let modules = vec![files(modules, "10303-0439-arm-").remove(0), "-I".into(), shared(modules)];
    for input in alone.chain([modules]) {
        translate(&workdir, "model", &input);
        print!("{}: ", input[0].display());
        println!("{}", judge(&workdir).succeeds().stdout.trim());
    }
}

#[test]
#[ignore = "needs the corpus, Java, ifcopenshell, ECLIPSE_OCL_JARS and IFCOPENSHELL_RULE_FIXTURES"]
fn ifcopenshell_gives_the_same_verdicts() {
    let workdir = Workdir::new();
    let mut python = workdir.tool("python3");
    python.arg("-B").arg(in_project("tests/judges/ocl/compare_ifc.py"));
    for name in ["ifc2x3", "ifc4"] {
        translate(&workdir, name, &[shared(&format!("corpus/long-form/{name}.exp"))]);
        python.args([format!("{name}.ecore"), format!("{name}.ocl")]);
    }
    for variable in [JARS, "IFCOPENSHELL_RULE_FIXTURES"] {
        python.env(variable, folder(variable));
    }
    python.args(EXCUSED.iter().map(|rule| format!("--excuse={rule}")));
    python.args(["--made", "2", "--mutations", "1"]);
    python.args(["--both", "100", "--scratch", concat!(env!("CARGO_TARGET_TMPDIR"), "/ifc")]);
    let run = Run::of(&mut python);
    println!("{}", run.stdout);
    run.succeeds();
}
