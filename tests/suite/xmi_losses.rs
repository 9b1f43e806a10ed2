//! Whatever a file has is in the graph, or is told of.

use serde_json::Value;

use crate::support::{
    BICYCLE, ORCHARD, Workdir, XMI_DIALECTS, apply, assert_contains, convert, read, render,
    xmi::{attribute, class, document, element, to_express},
};

/// Each kind that was not read, with its count.
fn unread(xmi: &str) -> Vec<String> {
    let report = express_xmi::Conversion::from(&read(xmi)).report();
    report.unread.iter().map(|one| format!("{} {}", one.kind, one.count)).collect()
}

fn nodes(xmi: &str, kind: &str) -> Vec<Value> {
    let graph: Value = serde_json::from_str(&render("json", &(&read(xmi)).into())).unwrap();
    graph["nodes"].as_array().unwrap().iter().filter(|node| node["kind"] == kind).cloned().collect()
}

#[test]
fn what_the_graph_has_no_place_for_is_counted_by_kind() {
    let contents = r#"<ownedAttribute name="a" visibility="private" isLeaf="false" inventedTomorrow="1"><upperValue xsi:nil="true"/></ownedAttribute>
        <ownedAttribute name="b" visibility="protected"><qualifier xmi:id="q"/></ownedAttribute><ownedAttribute name="c" visibility="public"/>
        <ownedRule><specification><language>OCL</language><language>English</language><body>true</body><body>yes</body></specification></ownedRule>
        <xmi:Extension><colour value="red"/></xmi:Extension>"#;
    let xmi =
        document("apiary", &class("hive", contents), r#"<ours:Painted base_Class="nowhere"/>"#);
    let expected = [
        "Extension.colour 1",
        "Property.inventedTomorrow 1",
        "Property.qualifier 1",
        "Property.upperValue 1",
        "XMI.ours:Painted 1",
        "specification.body 1",
        "specification.language 1",
    ];
    assert_eq!(unread(&xmi), expected);
    let workdir = Workdir::new();
    to_express(workdir.write("a.xmi", &xmi), "a.xmi").exits(0, &["7 XMI features not read"]);
    assert_contains(&workdir.read("report.json"), &[r#""kind": "Property.qualifier""#]);
}

#[test]
fn our_own_output_is_read_whole() {
    for dialect in XMI_DIALECTS {
        for mapping in ["part25", "uml2"] {
            assert_eq!(
                unread(&convert(ORCHARD, mapping, dialect)),
                [""; 0],
                "{mapping} as {dialect}"
            );
        }
    }
}

#[test]
fn uml_1_says_what_uml_2_says() {
    use crate::{dialects::COMMON, support::facts::Facts};
    let conversion = apply("part25", &read(ORCHARD));
    let expected = Facts::of(&render("xmi-1.2", &conversion)).text(&COMMON);
    for dialect in ["xmi-1.1", "xmi-1.2", "xmi-2.0"] {
        let again = render("xmi-2.5", &(&read(&render(dialect, &conversion))).into());
        crate::support::assert_same_text(&expected, &Facts::of(&again).text(&COMMON));
    }
    let workdir = Workdir::new();
    for dialect in ["xmi-1.0", "xmi-1.2", "xmi-2.0"] {
        assert_contains(
            &to_express(workdir.write("a.xmi", convert(BICYCLE, "part25", dialect)), "a.xmi")
                .stdout,
            &[
                "TYPE Material = ENUMERATION OF (aluminium, carbon, steel);",
                "TYPE Repairable = SELECT (Bicycle, Wheel);",
                "ENTITY Part ABSTRACT SUPERTYPE OF (ONEOF (Frame, Wheel));",
                "tube_lengths : LIST [3:?] OF",
                "wheels : SET [2:3] OF Wheel;",
                "fitted_to : SET [0:1] OF Bicycle FOR wheels;",
            ],
        );
    }
}

#[test]
fn every_value_of_a_tag_or_a_body_and_every_default_is_kept() {
    let default = |name, value: &str| attribute(name, "caste", &format!("<defaultValue {value}/>"));
    let contents = r#"<ownedComment><body>one</body><body>two</body></ownedComment>"#.to_owned()
        + &default("a", r#"xmi:type="uml:LiteralBoolean""#)
        + &default("b", r#"xmi:type="uml:LiteralInteger" value="7""#)
        + &default("c", r#"xmi:type="uml:InstanceValue" instance="drone""#);
    let caste = element("Enumeration", "caste", r#"<ownedLiteral xmi:id="drone" name="drone"/>"#);
    let tags = r#"<ours:Painted base_Class="hive"><colour>red</colour><by>Ann</by><colour>blue</colour></ours:Painted>"#;
    let xmi = document("apiary", &(class("hive", &contents) + &caste), tags);
    let all = |kind, field: &str| {
        Value::from_iter(nodes(&xmi, kind).iter().map(|node| node[field].clone()))
    };
    assert_eq!(all("Comment", "body"), serde_json::json!(["one\ntwo"]));
    assert_eq!(all("Tag", "value"), serde_json::json!(["red\nblue", "Ann"]));
    assert_eq!(all("Attribute", "default"), serde_json::json!(["false", "7", "drone"]));
    assert_eq!(unread(&xmi), [""; 0]);
}

#[test]
fn a_repeated_id_is_warned_of_and_means_the_first() {
    let twin = class("bee", "").replace(r#"name="bee""#, r#"name="wasp""#);
    let workdir = Workdir::new();
    workdir.write(
        "a.xmi",
        document("apiary", &[class("bee", &attribute("mate", "bee", "")), twin].join("\n"), ""),
    );
    let run =
        to_express(&workdir, "a.xmi").exits(0, &["warning[duplicate-id]", "`bee`", "a.xmi:3:"]);
    assert_contains(&run.stdout, &["mate : bee;", "ENTITY wasp;"]);
}

#[test]
fn only_the_namespace_of_xmi_gives_ids_and_types() {
    let decoy = r#"<packagedElement ours:type="uml:Enumeration" ours:id="other" xmi:type="uml:Class" xmi:id="bee" name="bee"/>
        <packagedElement xmi:type="ours:Class" xmi:id="sketch" name="sketch"/>"#;
    let plain = document("apiary", &(class("hive", &attribute("queen", "bee", "")) + decoy), "");
    let swapped = plain
        .replace("xmi:", "x:")
        .replace(":xmi=", ":x=")
        .replace("ours:", "xmi:")
        .replace(":ours=", ":xmi=");
    for xmi in [plain, swapped] {
        let express = convert(&xmi, "uml2-to-express", "express");
        assert!(
            express.contains("queen : bee;")
                && express.contains("ENTITY bee;")
                && !express.contains("sketch"),
            "{express}"
        );
    }
}

#[test]
fn a_stray_byte_spoils_no_other_letter_and_is_located() {
    let workdir = Workdir::new();
    let text = "SCHEMA s;\r\n-- Größe\r\n-- the bee?s\r\nENTITY e; END_ENTITY;\r\nEND_SCHEMA;";
    for mark in ["", "\u{feff}"] {
        workdir.write(
            "a.exp",
            Vec::from_iter(
                format!("{mark}{text}").bytes().map(|byte| if byte == b'?' { 0x92 } else { byte }),
            ),
        );
        let run = workdir.run("format a.exp").exits(0, &["warning[encoding]", "a.exp:3:11"]);
        assert_contains(&run.stdout, &["Größe", "the bee’s"]);
    }
}

#[test]
fn no_line_end_turns_a_remark_into_code() {
    for end in ["&#13;", "&#13;&#10;", "&#x2028;", "&#12;"] {
        let comment =
            format!(r#"<ownedComment xmi:id="c" body="note{end}ENTITY intruder; END_ENTITY;"/>"#);
        let xmi = document(
            "apiary",
            &class("hive", &comment),
            r#"<ours:Remark base_Comment="c" tail="true"/>"#,
        );
        let express = convert(&xmi, "uml2-to-express", "express");
        assert_contains(&express, &["(* note\nENTITY intruder; END_ENTITY; *)"]);
    }
}
