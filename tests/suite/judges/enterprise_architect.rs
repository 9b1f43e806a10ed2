//! The extension of `ea` beside three exports of Enterprise Architect, and in crunch-uml.

use std::collections::{BTreeMap, BTreeSet};

use regex_lite::Regex;
use roxmltree::{Document, Node};

use super::importers::ask_crunch_uml;
use crate::{
    corpus::shared,
    support::geometry::{plain, samples, xmi},
};

const EXPORTS: [&str; 3] =
    ["tool-files/ea21_iso19103.xmi", "tool-files/ea21_iso19111.xmi", "uml-exports/ea_xmi21.xmi"];

/// The attributes whose values come from the model.
const FREE: &str = "@name @package_name @documentation @description @stereotype @body @lt @rt @mt \
    documentation@value tag@value code@value properties@type type@type";

/// Where we differ, since the three models do not have the case.
const UNSEEN: [&str; 4] = [
    // None has a line to a primitive type, or an end that is read-only.
    "/Extension/connectors/connector/side/model@type has PrimitiveType",
    "/Extension/connectors/connector/side/modifiers@changeable has frozen",
    // Each has some type that was typed in, and some profile of the tool's own.
    "/Extension/profiles lacks /Profile",
    "/Extension/primitivetypes/packagedElement lacks /packagedElement",
];

/// By the path of each element of the extension, its parts: `/child` and `@attribute`.
#[derive(Default)]
struct Shapes {
    always: BTreeMap<String, BTreeSet<String>>,
    /// By the path of a part: the forms of its values.
    forms: BTreeMap<String, BTreeSet<String>>,
}

impl Shapes {
    fn add_document(&mut self, text: &str) {
        let document = Document::parse(text).unwrap();
        let mut parts = document.root_element().children();
        let patterns = [
            ("[0-9A-Fa-f]{4}([-_][0-9A-Fa-f]{4}){2}[-_][0-9A-Fa-f]{12}", "G"),
            ("[0-9A-F]{8}([-_]G|$)", "G"),
            ("Name=[^;]*", "Name"),
            (r"^\$DES=@", "@"),
            (r"^\$TYP=\w+", "$$TYP="),
            ("-?[0-9]+", "9"),
            (r"(9:9\$)+", "9:9$$"),
        ];
        let patterns = patterns.map(|(pattern, form)| (Regex::new(pattern).unwrap(), form));
        self.add(parts.find(|it| it.has_tag_name("Extension")).unwrap(), "", &patterns);
    }

    fn add(&mut self, node: Node, outer: &str, patterns: &[(Regex, &str)]) {
        // Both sides of a connector are alike, and so are tags and cross references anywhere.
        let path = match node.tag_name().name() {
            "source" | "target" => format!("{outer}/side"),
            tag @ ("tags" | "xrefs") => tag.to_owned(),
            tag => format!("{outer}/{tag}"),
        };
        // The root of a repository has a stub of an entry.
        if path.ends_with("/element")
            && xmi(node, "idref").is_some()
            && plain(node, "scope").is_empty()
        {
            return;
        }
        let mut parts = BTreeSet::new();
        for attribute in node.attributes() {
            let part = format!("@{}", attribute.name());
            let forms = self.forms.entry(format!("{path}{part}")).or_default();
            // Lists of settings are compared one setting at a time.
            forms.extend(attribute.value().split(';').map(|setting| {
                let reduce = |text: String, (pattern, form): &(Regex, &str)| {
                    pattern.replace_all(&text, *form).into_owned()
                };
                patterns.iter().fold(setting.trim().to_owned(), reduce)
            }));
            parts.insert(part);
        }
        self.forms.entry(path.clone()).or_default();
        for child in node.children().filter(Node::is_element) {
            parts.insert(format!("/{}", child.tag_name().name()));
            self.add(child, &path, patterns);
        }
        self.always
            .entry(path)
            .and_modify(|all| all.retain(|it| parts.contains(it)))
            .or_insert(parts);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_extension_has_the_shape_of_the_tools_own() {
    let (mut ours, mut theirs) = (Shapes::default(), Shapes::default());
    for name in EXPORTS {
        // They are in windows-1252, and only their ASCII matters here.
        let bytes = std::fs::read(shared(&format!("corpus/{name}"))).unwrap();
        theirs.add_document(&String::from_utf8_lossy(&bytes));
    }
    let (workdir, samples) = samples();
    for arguments in samples {
        ours.add_document(&workdir.output(&format!("convert {arguments} -d ea --diagrams")));
    }
    assert!(ours.forms.len() > 200, "{}", ours.forms.len());
    let mut faults = BTreeSet::new();
    for (path, forms) in &ours.forms {
        match theirs.forms.get(path) {
            None => _ = faults.insert(format!("{path} is unknown")),
            Some(_)
                if FREE.split(' ').any(|it| path.ends_with(it)) && !path.contains("diagram/") => {}
            Some(_) if path.ends_with("@name") => {}
            Some(known) => {
                faults.extend(forms.difference(known).map(|it| format!("{path} has {it}")))
            }
        }
    }
    for (path, parts) in &ours.always {
        let missing = theirs.always.get(path).into_iter().flat_map(|all| all.difference(parts));
        faults.extend(missing.map(|part| format!("{path} lacks {part}")));
    }
    assert_eq!(faults, BTreeSet::from(UNSEEN.map(String::from)));
}

#[test]
#[ignore = "needs the corpus and crunch-uml"]
fn crunch_uml_finds_notes_and_diagrams_in_the_extension() {
    let (workdir, _) = samples();
    workdir.write("pdm.exp", std::fs::read(shared("corpus/long-form/pdm.exp")).unwrap());
    let remark = "(*\"product\" A thing that is made. *) END_SCHEMA;";
    workdir.edit("pdm.exp", "END_SCHEMA;", remark);
    let text = workdir.output("convert pdm.exp -d ea --diagrams -m uml2");
    let columns = "(select definitie from classes where name = 'product'), \
        (select count(*) from classes where not is_datatype), (select count(*) from associations), \
        (select count(*) from diagrams)";
    let facts = crate::support::facts::Facts::of(&text);
    let (classes, associations) = (facts.count("class"), facts.count("association"));
    let diagrams = text.matches("<diagram ").count();
    assert_eq!(
        ask_crunch_uml(&text, "eaxmi", columns),
        format!("A thing that is made. {classes} {associations} {diagrams}\n")
    );
}
