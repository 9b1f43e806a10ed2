//! The built-in dialects.

use express_xmi::Dialect;
use serde_json::{Value, json};

use crate::support::{
    BICYCLE, MAPPINGS_TO_UML, ORCHARD, XMI_DIALECTS, apply, assert_contains, assert_same_text,
    convert, facts::Facts, ok, read, render,
};

/// What every dialect must say alike.
pub const COMMON: [&str; 5] = ["class", "attribute", "association", "generalization", "operation"];

#[test]
fn all_xmi_dialects_agree_under_all_mappings() {
    for mapping in MAPPINGS_TO_UML {
        let conversion = apply(mapping, &read(ORCHARD));
        let expected = Facts::of(&render("xmi-1.2", &conversion));
        assert!(expected.count("association") > 5 && expected.count("attribute") > 5);
        for dialect in XMI_DIALECTS {
            println!("{mapping} as {dialect}");
            assert_same_text(
                &expected.text(&COMMON),
                &Facts::of(&render(dialect, &conversion)).text(&COMMON),
            );
        }
    }
}

#[test]
fn uml_1_3_keeps_the_literals_of_an_enumeration() {
    let xmi = convert(BICYCLE, "part25", "xmi-1.0");
    Facts::of(&xmi).include("datatype Bicycle_shop.Material");
    assert_contains(&xmi, &[">aluminium<", ">carbon<", ">steel<", ">enumeration<"]);
    assert!(!xmi.contains("Core.Enumeration"));
}

#[test]
fn uml_2_uses_its_native_forms() {
    let xmi = convert(ORCHARD, "part25", "xmi-2.5");
    assert_contains(
        &xmi,
        &[
            r#"xmi:type="uml:GeneralizationSet" xmi:id="load-subtypes" name="disjoint" isDisjoint="true""#,
            r#"xmi:type="uml:PackageImport""#,
            r#"isOrdered="true" isUnique="false""#,
            "http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#String",
        ],
    );
    assert_contains(
        &convert(ORCHARD, "part25", "papyrus"),
        &["UMLPrimitiveTypes.library.uml#String"],
    );
    assert!(!convert(ORCHARD, "part25", "staruml").contains("href="));
}

#[test]
fn a_tool_names_its_dialect() {
    for (tool, dialect) in [
        ("argouml", "xmi-1.2"),
        ("Papyrus", "eclipse"),
        ("StarUML", "staruml"),
        ("umbrello", "xmi-2.1"),
        ("magicdraw", "xmi-2.5"),
    ] {
        assert_eq!(ok(Dialect::load(tool)).name(), dialect);
    }
}

#[test]
fn json_has_each_node_with_its_trace() {
    let document: Value = serde_json::from_str(&convert(BICYCLE, "part25", "json")).unwrap();
    let spokes =
        document["nodes"].as_array().unwrap().iter().find(|node| node["id"] == "wheel.spokes");
    let expected = json!({
        "id": "wheel.spokes", "kind": "Attribute", "name": "spokes", "owner": "wheel",
        "type": "_.Integer", "lower": 1, "upper": 1,
        "trace": { "rule": "simple-attribute", "clause": "5.7.1", "source": "wheel.spokes" },
    });
    assert_eq!(spokes, Some(&expected));
}

#[test]
fn uuids_last_when_the_schema_grows() {
    let grown = BICYCLE.replace("TYPE label", "ENTITY bell; END_ENTITY; TYPE label");
    let [before, after] = [BICYCLE, &grown].map(|source| convert(source, "sysml", "cxmi"));
    let with_uuid: Vec<_> = before.lines().filter(|line| line.contains("xmi:uuid")).collect();
    assert!(with_uuid.len() > 30);
    assert_contains(&after, &with_uuid);
}

#[test]
fn code_and_remarks_stay_text_in_xml() {
    let conversion = apply("uml2", &read(ORCHARD));
    let motto = r#"'ripe <when> "ready" & ''sweet'' -- always'"#;
    for dialect in XMI_DIALECTS {
        let xmi = render(dialect, &conversion);
        let document = roxmltree::Document::parse(&xmi).unwrap();
        let says_it = |node: roxmltree::Node| {
            node.text() == Some(motto) || node.attribute("body") == Some(motto)
        };
        assert!(document.descendants().any(says_it), "{dialect}");
    }
}
