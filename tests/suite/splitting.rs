//! `convert --split`: a file for each schema, with references between them.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::{Document, Node};

use crate::support::{
    MAPPINGS_TO_UML, ORCHARD, Workdir, XMI_DIALECTS, assert_contains, assert_same_text,
    without_records,
};

/// Three schemas that refer to each other in most of the ways that there are.
pub const JOINERY: &str = include_str!("../fixtures/joinery.exp");

/// Gives the name of the folder. The same name with `.whole` has the output in one file.
pub fn split(workdir: &Workdir, input: &str, mapping: &str, dialect: &str) -> String {
    let folder = format!("{input}.{mapping}.{dialect}");
    workdir.output(&format!("convert {input} -m {mapping} -d {dialect} -o {folder}.whole"));
    workdir.output(&format!("convert {input} -m {mapping} -d {dialect} -o {folder} --split"));
    folder
}

fn joinery() -> Workdir {
    let workdir = Workdir::new();
    workdir.write("joinery.exp", JOINERY);
    workdir
}

/// The text of each, by its name.
fn files(workdir: &Workdir, folder: &str) -> BTreeMap<String, String> {
    let entries = std::fs::read_dir(workdir.path(folder)).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.map(|name| (name.clone(), workdir.read(&format!("{folder}/{name}")))).collect()
}

/// The attribute `xmi.NAME` or `xmi:NAME`.
fn xmi<'a>(element: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let mut attributes = element.attributes();
    let found = attributes.find(|one| match one.namespace() {
        Some(_) => one.name() == name,
        None => one.name().strip_prefix("xmi.") == Some(name),
    });
    found.map(|one| one.value())
}

/// By id: the values of each feature of that element in order, however they are spelt, but for the
/// elements with ids inside it. Each id is in one file, and each reference names the right one.
fn elements(files: &BTreeMap<String, String>) -> BTreeMap<String, BTreeMap<String, Vec<String>>> {
    let files = Vec::from_iter(files.iter().map(|(name, text)| (name, without_records(text))));
    let documents = Vec::from_iter(
        files.iter().map(|(name, text)| (name.as_str(), Document::parse(text).unwrap())),
    );
    let all = || {
        documents.iter().flat_map(|(name, one)| one.descendants().map(move |node| (*name, node)))
    };
    let mut homes = BTreeMap::new();
    for (file, id) in all().filter_map(|(file, node)| Some((file, xmi(node, "id")?))) {
        assert_eq!(homes.insert(id, file), None, "{id} is written twice");
    }
    let mut elements = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
    for (file, node) in all().filter(|(_, node)| node.is_element()) {
        let Some(owner) = node.ancestors().find_map(|outer| xmi(outer, "id")) else { continue };
        let features = elements.entry(owner.to_owned()).or_default();
        let mut add =
            |name: &str, value: &str| features.entry(name.into()).or_default().push(value.into());
        let href = node.attribute("href").and_then(|href| href.split_once('#'));
        let target = href.filter(|(place, _)| !place.contains(':'));
        if let Some((place, id)) = target.or(xmi(node, "idref").map(|id| ("", id))) {
            assert_eq!(homes.get(id), Some(&if place.is_empty() { file } else { place }), "{id}");
            let [tag, parent] = [node, node.parent().unwrap()].map(|one| one.tag_name().name());
            let is_content = matches!(tag, "packagedElement" | "ownedElement")
                || parent.ends_with(".ownedElement");
            if !is_content {
                add(tag, id);
            }
            continue;
        }
        for attribute in node.attributes() {
            let is_text = ["name", "alias", "body", "value"].contains(&attribute.name());
            for word in attribute.value().split(' ') {
                let is_here = homes.get(word).is_none_or(|&home| home == file);
                assert!(is_text || is_here, "{file} has {attribute:?} without an href");
                add(attribute.name(), word);
            }
        }
        let text = node.text().filter(|text| !text.trim().is_empty());
        text.into_iter().for_each(|text| add(node.tag_name().name(), text));
    }
    elements
}

#[test]
fn the_files_together_are_the_whole_and_every_reference_resolves() {
    let workdir = joinery();
    workdir.write("orchard.exp", ORCHARD);
    let cases = MAPPINGS_TO_UML.map(|mapping| ("joinery.exp", mapping));
    for (input, mapping) in cases.into_iter().chain([("orchard.exp", "uml2")]) {
        for dialect in XMI_DIALECTS.into_iter().chain(["xmi-2.5.1", "cxmi-2.5.1", "staruml"]) {
            let folder = split(&workdir, input, mapping, dialect);
            let whole = [(String::new(), workdir.read(&format!("{folder}.whole")))].into();
            let parts = files(&workdir, &folder);
            assert!(parts.len() >= 3, "{folder}");
            let [whole, parts] = [whole, parts].map(|files| format!("{:#?}", elements(&files)));
            assert_same_text(&whole, &parts);
        }
    }
}

#[test]
fn each_schema_has_a_file_with_its_remarks_and_stereotypes() {
    let workdir = joinery();
    for (dialect, extension) in [("eclipse", "uml"), ("xmi-1.0", "xmi"), ("xmi-2.0", "xmi")] {
        let files = files(&workdir, &split(&workdir, "joinery.exp", "uml2", dialect));
        let names =
            ["_model", "joinery", "stock", "tools"].map(|stem| format!("{stem}.{extension}"));
        assert!(files.keys().eq(&names), "{:?}", files.keys());
        let holders =
            |text| Vec::from_iter(files.keys().filter(|&name| files[name].contains(text)));
        assert_eq!(holders("Anything with a handle"), [&names[3]], "{dialect}");
        assert_eq!(holders(r#"id="_.Logical""#), [&names[0]], "{dialect}");
    }
    let eclipse = files(&workdir, "joinery.exp.uml2.eclipse");
    assert_contains(
        &eclipse["joinery.uml"],
        &[
            r#"<uml:Package xmi:type="uml:Package" xmi:id="_joinery""#,
            r#"<general xmi:type="uml:Class" href="tools.uml#_tools.tool"/>"#,
            r#"base_Package="_joinery""#,
            "urn:express-xmi:profile:1 _model.uml#",
        ],
    );
    let proxy = r#"<packagedElement xmi:type="uml:Package" href="stock.uml#_stock"/>"#;
    assert_contains(&eclipse["_model.uml"], &[proxy]);
}

#[test]
fn the_files_read_back_as_the_whole_does() {
    let workdir = joinery();
    for dialect in ["xmi-2.5", "eclipse", "cxmi"] {
        let folder = split(&workdir, "joinery.exp", "uml2", dialect);
        // The files come in the order of their names, and so do their schemas.
        let schemas = |input: &str| {
            let text =
                workdir.output(&format!("convert {input} -m uml2-to-express --deny-warnings"));
            let schemas = BTreeSet::from_iter(text.split("END_SCHEMA;").map(str::trim));
            Vec::from_iter(schemas).join("\n")
        };
        assert_same_text(&schemas(&format!("{folder}.whole")), &schemas(&folder));
    }
}

#[test]
fn a_dialect_inherits_how_to_split_and_an_export_keeps_it() {
    let workdir = joinery();
    workdir.output("export eclipse exported");
    let manifest =
        r#"Dialect(format: 1, extends: "../exported", split: Split(files: "nodes('Profile')"))"#;
    workdir.write("own/manifest.ron", manifest);
    let [built_in, exported, own] = ["eclipse", "exported", "own"]
        .map(|dialect| files(&workdir, &split(&workdir, "joinery.exp", "uml2", dialect)));
    assert!(built_in == exported);
    assert!(own.keys().eq(["_model.uml", "express.uml"]), "{:?}", own.keys());
    assert!(elements(&own) == elements(&built_in));

    let command = "convert joinery.exp -d own --split -o out";
    workdir.edit("own/manifest.ron", "nodes('Profile')", "nodes('Profil')");
    workdir.run(command).exits(1, &["the `split` in the manifest of `own`", "`Profile`"]);
    workdir.edit("own/manifest.ron", "nodes('Profil')", "[root.trace.source]");
    workdir.run(command).exits(1, &["nodes of the source"]);
    workdir.edit("own/manifest.ron", "[root.trace.source]", "root.packages");
    workdir.write("own/eclipse.uml", r#"<model id="{{ root }}"/>"#);
    workdir.run(command).exits(1, &["its root element has an id"]);
    assert!(!workdir.path("out").exists());
}

#[test]
fn what_cannot_be_split_is_wrong_usage() {
    let workdir = joinery();
    for dialect in ["html", "json", "dot", "express", "ecore"] {
        let run = workdir.run(&format!("convert joinery.exp -d {dialect} --split -o out"));
        run.exits(2, &[&format!("the dialect `{dialect}` cannot be split")]);
    }
    workdir.run("convert joinery.exp --split").exits(2, &["--output"]);
    workdir.run("convert joinery.exp --split -o -").exits(2, &["must name a folder"]);
    workdir.run("convert joinery.exp --split -o bicycle.exp").exits(2, &["bicycle.exp is none"]);
    assert!(!workdir.path("out").exists());
}

#[test]
fn nothing_is_written_if_one_file_may_not_be() {
    let workdir = joinery();
    workdir.write("out/tools.xmi", workdir.output("convert joinery.exp -m uml2 -d xmi-2.5"));
    let before = files(&workdir, "out");
    let run = workdir.run("convert out/tools.xmi -d xmi-2.5 --split -o out");
    run.exits(2, &["tools.xmi is an input, and would be overwritten"]);
    let run = workdir.run("convert joinery.exp --split -o out --report out/stock.xmi");
    run.exits(2, &["name the same file"]);
    assert!(files(&workdir, "out") == before);

    workdir.run("convert joinery.exp --split -o out").exits(0, &["written to 4 files in out"]);
    assert_contains(&workdir.read("out/tools.xmi"), &[r#"<XMI xmi.version="1.2""#]);
}
