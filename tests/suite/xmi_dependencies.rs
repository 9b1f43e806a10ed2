//! Dependencies, realizations and contents, in one file and across several.

use crate::support::{
    Workdir, assert_contains,
    xmi::{NAMESPACES, class, document, element, to_express},
};

/// A class for each dependency and realization, which has the names of its ends.
fn pairs(workdir: &Workdir) -> Vec<String> {
    workdir.write(
        "pairs/manifest.ron",
        r#"Mapping(format: 1, doc: "Pairs.", source: "uml", target: "uml", dialect: "json")"#,
    );
    workdir.write(
        "pairs/rules.ron",
        r#"Rules(rules: [
            Rule(name: "model", match: [Node("it", "Model")], when: "it.context", emit: [New(kind: "Model", from: "'all'")]),
            Rule(name: "pair", match: [Node("it", "Dependency | Realization")], emit: [New(
                kind: "Class",
                set: { "name": Text("{it.metaclass} {it.client.name}>{it.supplier.name}") },
                link: { "owner": "image('all')" },
            )]),
        ])"#,
    );
    let run = workdir.run("convert a.xmi -m pairs --report report.json").succeeds();
    let graph: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    let names = graph["nodes"].as_array().unwrap().iter().filter_map(|it| it["name"].as_str());
    let mut names = Vec::from_iter(names.map(str::to_owned));
    names.sort();
    names
}

fn link(metaclass: &str, id: &str, client: &str, supplier: &str) -> String {
    let ends = format!(r#"<client href="{client}"/><supplier href="{supplier}"/>"#);
    element(metaclass, id, &ends)
}

#[test]
fn there_is_a_dependency_for_each_client_and_supplier() {
    let classes = ["hive", "nest", "bee", "wasp"].map(|it| class(it, "")).concat();
    let links = r#"<packagedElement xmi:type="uml:Dependency" xmi:id="d" client="hive nest" supplier="bee wasp"/>
        <packagedElement xmi:type="uml:Usage" xmi:id="u"><client xmi:idref="apiary"/><supplier xmi:idref="bee"/></packagedElement>"#;
    let workdir = Workdir::new();
    workdir.write("a.xmi", document("apiary", &(classes + links), ""));
    let expected = [
        "Dependency hive>bee",
        "Dependency hive>wasp",
        "Dependency nest>bee",
        "Dependency nest>wasp",
        "Usage apiary>bee",
    ];
    assert_eq!(pairs(&workdir), expected);
}

#[test]
fn either_end_may_be_in_another_file() {
    let links = link("Dependency", "d", "#hive", "b.xmi#bee")
        + &link("Realization", "r", "b.xmi#bee", "c.xmi#flier")
        // Its owner is not its client.
        + &class("hive", &link("Realization", "s", "b.xmi#bee", "#hive").replace("packagedElement", "ownedElement"));
    let workdir = Workdir::new();
    workdir
        .write("a.xmi", document("apiary", &links, ""))
        .write(
            "b.xmi",
            document(
                "insects",
                &(class("bee", "") + &class("hive", "").replace("name=\"hive", "name=\"twin")),
                "",
            ),
        )
        .write("c.xmi", document("habits", &element("Interface", "flier", ""), ""));
    let expected = ["Dependency hive>bee", "Realization bee>flier", "Realization bee>hive"];
    assert_eq!(pairs(&workdir), expected);
}

#[test]
fn a_dependency_that_is_left_out_and_an_end_that_is_missing_are_reported() {
    let contents = class("hive", "") + &link("Dependency", "needs", "#hive", "gone.xmi#bee");
    let workdir = Workdir::new();
    workdir.write("a.xmi", document("apiary", &contents, ""));
    assert_eq!(pairs(&workdir), ["Dependency hive>"]);
    to_express(&workdir, "a.xmi");
    let report: serde_json::Value = serde_json::from_str(&workdir.read("report.json")).unwrap();
    assert_contains(&report["unread"].to_string(), &["Dependency.supplier"]);
    assert_contains(&report["set_aside"].to_string(), &[r#""Dependency""#, "needs"]);
}

#[test]
fn what_is_contained_by_href_belongs_to_the_model() {
    let elsewhere = |href| format!(r#"<packagedElement href="{href}"/>"#);
    let workdir = Workdir::new();
    workdir
        .write(
            "a.xmi",
            document("apiary", &(elsewhere("parts/b.uml#tools") + &elsewhere("gone.uml#lost")), ""),
        )
        .write(
            "parts/b.uml",
            format!(
                r#"<uml:Package {NAMESPACES} xmi:id="tools" name="tools">{}{}{}</uml:Package>"#,
                class("smoker", ""),
                elsewhere("c.uml#veil"),
                elsewhere("../a.xmi#apiary"),
            ),
        )
        .write("parts/c.uml", format!(r#"<uml:Class {NAMESPACES} xmi:id="veil" name="veil"/>"#));
    let run = to_express(&workdir, "a.xmi").exits(0, &["warning[", "gone.uml"]);
    assert_contains(&run.stdout, &["ENTITY smoker;", "ENTITY veil;"]);
}

#[test]
fn a_class_may_hold_a_nested_one_by_href() {
    let hive = class("hive", r#"<nestedClassifier href="b.uml#frame"/>"#);
    let workdir = Workdir::new();
    workdir
        .write("a.xmi", document("apiary", &hive, ""))
        .write("b.uml", format!(r#"<uml:Class {NAMESPACES} xmi:id="frame" name="frame"/>"#));
    assert_contains(&to_express(&workdir, "a.xmi").succeeds().stdout, &["ENTITY frame;"]);
}

#[test]
fn a_missing_interface_is_warned_of_though_no_contract_names_it() {
    let contents = class("bee", "") + &link("InterfaceRealization", "r", "#bee", "gone.xmi#flier");
    let workdir = Workdir::new();
    workdir.write("a.xmi", document("apiary", &contents, ""));
    to_express(&workdir, "a.xmi").exits(0, &["warning[missing-file]", "`flier`"]);
    assert_eq!(pairs(&workdir), ["InterfaceRealization bee>flier"]);
}
