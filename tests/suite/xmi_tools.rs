//! The habits of each tool, in small files that are written as the tool would.

use crate::support::{
    Workdir, assert_contains,
    workdir::Run,
    xmi::{attribute, class, document, to_express},
};

#[track_caller]
fn converted(xmi: &str) -> Run {
    to_express(Workdir::new().write("a.xmi", xmi), "a.xmi")
}

#[test]
fn enterprise_architect_in_xmi_2() {
    let run = converted(include_str!("../fixtures/tools/enterprise-architect-2.1.xmi"))
        .exits(0, &["`Keeper`", "`Meadow`"]);
    assert_eq!(run.stderr.matches("warning[").count(), 2, "{}", run.stderr);
    assert_contains(
        &run.stdout,
        &[
            "(* Where a colony lives. *) ENTITY Hive;",
            "(* How many it holds. *) frames : INTEGER;",
            "keeper : Keeper;",
            "castes : SET [0:?] OF Caste;",
            "TYPE Caste = EXTENSIBLE ENUMERATION OF (queen, drone);",
        ],
    );
    // Meadow only refers into the package, so the schema does without it. The model has its end.
    assert!(!run.stdout.contains("Meadow"));
    let xmi = include_str!("../fixtures/tools/enterprise-architect-2.1.xmi");
    let drawn = Workdir::new().pipe(xmi, "convert - -d plantuml").succeeds().stdout;
    assert_contains(&drawn, &["Meadow", "hives", "1..*"]);
}

#[test]
fn enterprise_architect_tells_of_subtypes_and_realising_classes_outside_the_export() {
    let xmi = include_str!("../fixtures/tools/enterprise-architect-2.1.xmi");
    let json = Workdir::new().pipe(xmi, "convert - -d json").succeeds().stdout;
    assert_contains(
        &json,
        &[
            r#""child": "_outside.Skep", "parent": "EAID_01_hive""#,
            r#""client": "_outside.Trunk", "supplier": "EAID_01_hive""#,
            r#""Dependency", "client": "_outside.Trunk", "supplier": "EAID_06_caste""#,
        ],
    );
    let schema = converted(xmi).stdout;
    assert!(!schema.contains("Skep") && !schema.contains("Trunk"), "{schema}");
}

#[test]
fn enterprise_architect_in_xmi_1_1() {
    let run = converted(include_str!("../fixtures/tools/enterprise-architect-1.1.xmi"))
        .exits(0, &["`Box`"]);
    assert_contains(
        &run.stdout,
        &[
            "(* Where a colony lives. *) ENTITY Hive SUBTYPE OF (Box);",
            "(* By day. *) weights : LIST [0:?] OF REAL;",
            "colony : SET [1:?] OF Bee;",
            "TYPE Caste = ENUMERATION OF (queen);",
        ],
    );
    assert!(!run.stdout.contains("EARootClass") && !run.stdout.contains("home"), "{}", run.stdout);
}

#[test]
fn argouml_in_xmi_1_2() {
    let run = converted(include_str!("../fixtures/tools/argouml.xmi"));
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    assert_contains(
        &run.stdout,
        &[
            "(* Where a colony lives. *) ENTITY Hive SUBTYPE OF (Shelter);",
            "label : OPTIONAL STRING; frames : OPTIONAL INTEGER;",
        ],
    );
}

#[test]
fn visual_paradigm() {
    let contents = class(
        "hive",
        &attribute("supers", "box", r#"<lowerValue xmi:type="uml:LiteralString" value="3"/>"#),
    ) + &class(
        "box",
        r#"<xmi:Extension extender="Visual Paradigm"><appliedStereotype xmi:value="s"/></xmi:Extension><ownedAttribute name="deep"/>"#,
    ) + &class("bee", "")
        + r#"<ownedMember xmi:type="uml:Stereotype" xmi:id="s" name="enumeration"/>
        <ownedMember xmi:type="uml:Association" xmi:id="x"><ownedEnd xmi:id="e1" name="queen" type="bee" isNavigable="true"/>
        <ownedEnd xmi:id="e2" name="realm" type="hive" isNavigable="false"/></ownedMember>"#;
    let express = converted(&document(
        "apiary",
        &contents,
        r#"<xmi:Documentation exporter="Visual Paradigm"/>"#,
    ))
    .stdout;
    assert_contains(
        &express,
        &[
            "supers : SET [3:3] OF box; queen : bee;",
            "TYPE box = ENUMERATION OF (deep);",
            "ENTITY bee; END_ENTITY;",
        ],
    );
}

#[test]
fn magicdraw_names_what_is_in_a_project_that_it_uses() {
    let typed = r#"<ownedAttribute name="weight"><type href="units.mdzip#_19_0_3_8740266_1591000000000_1_2"><xmi:Extension>
        <referenceExtension referentPath="Units::Mass::Kilogram" referentType="DataType"/></xmi:Extension></type></ownedAttribute>"#;
    let exporter =
        "<xmi:Documentation><xmi:exporter>MagicDraw UML</xmi:exporter></xmi:Documentation>";
    let run = converted(&document("apiary", &class("hive", typed), exporter))
        .exits(0, &["missing-file", "`Kilogram`"]);
    assert_contains(&run.stdout, &["weight : Kilogram;", "TYPE Kilogram = STRING;"]);
}

#[test]
fn papyrus_keeps_a_package_in_a_file_of_its_own() {
    let whole =
        document("apiary", r#"<packagedElement xmi:type="uml:Package" href="bees.uml#bees"/>"#, "");
    let workdir = Workdir::new();
    workdir
        .write(
            "apiary.uml",
            whole.replace("www.omg.org/spec/UML/20131001", "www.eclipse.org/uml2/5.0.0/UML"),
        )
        .write("bees.uml", document("bees", &class("bee", ""), ""));
    assert_contains(&to_express(&workdir, "apiary.uml").stdout, &["ENTITY bee;"]);
}

#[test]
fn a_class_inside_a_component_is_read() {
    let component = crate::support::xmi::element("Component", "tools", &class("smoker", ""));
    assert_contains(&converted(&document("apiary", &component, "")).stdout, &["ENTITY smoker;"]);
}

#[test]
fn enterprise_architect_in_xmi_1_0() {
    let run = converted(include_str!("../fixtures/tools/enterprise-architect-1.0.xmi"));
    assert_contains(&run.stdout, &["ENTITY Hive; (* By day. *) weights : SET [0:?] OF REAL;"]);
}

#[test]
fn magicdraw_9_gives_a_stereotype_by_href() {
    let xmi = r#"<XMI xmi.version="1.2" xmlns:UML="omg.org/UML/1.4">
      <XMI.header><XMI.documentation><XMI.exporter>MagicDraw UML</XMI.exporter></XMI.documentation></XMI.header>
      <XMI.content><UML:Model xmi.id="m" name="apiary"><UML:Namespace.ownedElement>
        <UML:Class xmi.id="caste" name="Caste">
          <UML:ModelElement.stereotype><UML:Stereotype href="profile.xml.zip|_9_0_1_2222222_33">
            <XMI.extension xmi.extender="MagicDraw UML 9.5"><referentPath xmi.value="ours::CodeList"/></XMI.extension>
          </UML:Stereotype></UML:ModelElement.stereotype>
          <UML:Classifier.feature><UML:Attribute xmi.id="queen" name="queen"/></UML:Classifier.feature>
        </UML:Class>
      </UML:Namespace.ownedElement></UML:Model></XMI.content></XMI>"#;
    assert_contains(&converted(xmi).stdout, &["TYPE Caste = EXTENSIBLE ENUMERATION OF (queen);"]);
}

#[test]
fn staruml_keeps_notes_and_stereotypes_in_its_extension() {
    let extension = r#"<xmi:Extension extender="StarUML"><stereotype value="CodeList"/>
        <documentation value="What%20a%20bee%20is."/></xmi:Extension><ownedAttribute name="old%20queen"/>"#;
    assert_contains(
        &converted(&document("apiary", &class("Caste", extension), "")).stdout,
        &["(* What a bee is. *) TYPE Caste = EXTENSIBLE ENUMERATION OF (old_queen);"],
    );
}

#[test]
fn a_project_of_enterprise_architect_is_told_from_its_export() {
    let workdir = Workdir::new();
    workdir
        .write("apiary.qea", b"SQLite format 3\0\x10\0")
        .write("apiary.eap", b"\0\x01\0\0Standard Jet DB\0");
    for name in ["apiary.qea", "apiary.eap"] {
        workdir
            .run(&format!("convert {name}"))
            .exits(1, &["a project of Enterprise Architect", "export it as XMI 2.1"]);
    }
}

#[test]
fn no_edit_of_a_fixture_goes_unnoticed() {
    let workdir = crate::support::Workdir::new();
    let path = workdir.path("model.uml");
    std::fs::write(&path, include_str!("../fixtures/tools/edited.uml")).unwrap();
    let (count, unnoticed) =
        crate::support::mutations::Trial { path: &path, most: 100, seed: 23 }.run();
    assert!(count > 40, "{count}");
    assert_eq!(unnoticed, [""; 0]);
}
