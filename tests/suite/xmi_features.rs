//! Rules read what the metamodel has no field for.

use serde_json::Value;

use crate::support::{
    Workdir,
    xmi::{attribute, class, document},
};

/// What `value` gives for the class `hive`, and the kinds that are then unread.
#[track_caller]
fn read_of_hive(xmi: &str, value: &str) -> (String, Vec<String>) {
    let rules = format!(
        r#"Rules(
            define: {{ "named(part, name)": "part.xmi_features | flatten | selectattr('name', 'eq', name)" }},
            rules: [Rule(
                name: "hive",
                match: [Node("hive", "Class")],
                when: "hive.name == 'hive'",
                emit: [New(kind: "Model", set: {{ "name": Text("{{{value}}}") }})],
            )],
        )"#
    );
    let workdir = Workdir::new();
    workdir.write("a.xmi", xmi).write("mine/rules.ron", rules).write(
        "mine/manifest.ron",
        r#"Mapping(format: 1, doc: "One value.", source: "uml", target: "uml", dialect: "json")"#,
    );
    let run = workdir.run("convert a.xmi -m mine --report report.json").succeeds();
    let [graph, report] = [run.stdout, workdir.read("report.json")]
        .map(|it| serde_json::from_str::<Value>(&it).unwrap());
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let unread = report["unread"].as_array().into_iter().flatten().map(|it| text(&it["kind"]));
    (text(&graph["nodes"][0]["name"]), unread.collect())
}

#[test]
fn a_feature_that_a_rule_reads_is_no_longer_unread() {
    let contents = r#"<motto>busy &amp; kind</motto>
        <xmi:Extension extender="ours"><paint colour="red" coats="2"/><roof pitch="30"/></xmi:Extension>"#;
    let xmi = document("apiary", &class("hive", contents), "");
    let (motto, unread) = read_of_hive(&xmi, "named(hive, 'motto').value");
    assert_eq!(motto, "busy & kind");
    assert_eq!(unread, ["Extension.paint", "Extension.roof"]);
    let path = "(hive | named('xmi:Extension') | named('paint') | named('colour')).value";
    let (colour, unread) = read_of_hive(&xmi, path);
    assert_eq!(colour, "red");
    assert_eq!(unread, ["Class.motto", "Extension.roof", "paint.coats"]);
}

#[test]
fn references_lead_to_elements_and_back() {
    let hive = class("hive", &attribute("queen", "bee", r#"<qualifier xmi:id="q" name="year"/>"#))
        .replacen("name=", r#"rivals="bee wasp" key="q" name="#, 1);
    let extension = r#"<xmi:Extension><shape subject="hive" width="40"/></xmi:Extension>"#;
    let xmi = document("apiary", &(hive + &class("bee", "") + &class("wasp", "")), extension);
    let read = |value| read_of_hive(&xmi, value).0;
    assert_eq!(read("named(hive, 'rivals').elements.name"), "bee-wasp");
    assert_eq!(read("(hive.attributes | named('qualifier') | named('name')).value"), "year");
    assert_eq!(read("(named(hive, 'key').elements | named('name')).value"), "year");
    assert_eq!(read("named(hive.referring_features.owner, 'width').value"), "40");
}

#[test]
fn the_extension_of_a_tool_that_the_reader_knows_is_still_there() {
    let extension = r#"<xmi:Extension extender="Enterprise Architect"><elements>
        <element xmi:idref="hive"><properties documentation="A home."/><project author="Ann"/>
        <tags><tag name="floors" value="3"/></tags></element>
        </elements></xmi:Extension>"#;
    let xmi = document("apiary", &class("hive", ""), extension);
    let read = |path| read_of_hive(&xmi, &format!("(hive.referring_features | {path}).value")).0;
    assert_eq!(read("named('project') | named('author')"), "Ann");
    assert_eq!(read("named('properties') | named('documentation')"), "A home.");
    assert_eq!(read("named('tags') | named('tag') | named('value')"), "3");
}

#[test]
fn uml_1_has_features_too() {
    let xmi = r#"<XMI xmi.version="1.2" xmlns:UML="org.omg.xmi.namespace.UML"><XMI.content>
        <UML:Model xmi.id="m" name="apiary"><UML:Namespace.ownedElement>
        <UML:Class xmi.id="hive" name="hive" isActive="true"><XMI.extension><paint colour="red"/></XMI.extension></UML:Class>
        </UML:Namespace.ownedElement></UML:Model></XMI.content></XMI>"#;
    assert_eq!(read_of_hive(xmi, "named(hive, 'isActive').value").0, "true");
    let path = "(hive | reachable('xmi_features') | selectattr('name', 'eq', 'colour')).value";
    assert_eq!(read_of_hive(xmi, path).0, "red");
}
