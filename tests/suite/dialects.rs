//! The built-in dialects.

use express_xmi::Dialect;
use serde_json::{Value, json};

use crate::support::{
    BICYCLE, MAPPINGS_TO_UML, ORCHARD, XMI_DIALECTS, apply, assert_contains, assert_same_text,
    convert, facts::Facts, format, ok, read, render,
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
fn xmi_2_0_has_the_model_of_xmi_1_2_in_the_syntax_of_xmi_2() {
    for mapping in MAPPINGS_TO_UML {
        let [old, new] = ["xmi-1.2", "xmi-2.0"].map(|dialect| convert(ORCHARD, mapping, dialect));
        assert_same_text(&Facts::of(&old).text(&[""]), &Facts::of(&new).text(&[""]));
        let read_back = |xmi: &str| format(&read(&convert(xmi, "uml2-to-express", "express")));
        assert_same_text(&read_back(&old), &read_back(&new));

        let document = roxmltree::Document::parse(&new).unwrap();
        let xmi = "http://www.omg.org/XMI";
        assert!(document.root_element().has_tag_name((xmi, "XMI")));
        assert_eq!(document.root_element().attribute((xmi, "version")), Some("2.0"));
        assert!(!new.contains("xmi.id"));
    }
}

#[test]
fn uml_2_5_1_differs_from_2_5_only_in_its_addresses() {
    for (dialect, newer) in [("xmi-2.5", "xmi-2.5.1"), ("cxmi", "cxmi-2.5.1")] {
        for (mapping, way_back) in [("uml2", "uml2-to-express"), ("sysml", "part16")] {
            let old = convert(ORCHARD, mapping, dialect);
            let new = convert(ORCHARD, mapping, newer);
            assert_contains(&new, &[r#"xmlns:uml="http://www.omg.org/spec/UML/20161101""#]);
            assert_same_text(&old.replace("/UML/20131001", "/UML/20161101"), &new);
            let [old, new] = [old, new].map(|xmi| convert(&xmi, way_back, "express"));
            assert_same_text(&old, &new);
        }
    }
}

#[test]
fn a_tool_names_its_dialect() {
    for (tool, dialect) in [
        ("argouml", "argouml"),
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
