//! What two real importers keep.

use crate::{
    corpus::long_form,
    support::{Workdir, apply, assert_same_text, facts::Facts, in_project, render, workdir::Run},
};

/// The sorted names of the XML elements whose tag or `xmi:type` is `metaclass`.
fn names(xmi: &str, metaclass: &str) -> String {
    let document = roxmltree::Document::parse(xmi).unwrap();
    let is_one = |node: &roxmltree::Node| {
        node.attributes().any(|attribute| attribute.name() == "xmi.id")
            && node.has_tag_name(metaclass)
            || node
                .attributes()
                .any(|attribute| attribute.value().strip_prefix("uml:") == Some(metaclass))
    };
    let mut all: Vec<_> = document
        .descendants()
        .filter(is_one)
        .map(|node| node.attribute("name").unwrap_or(""))
        .collect();
    all.sort_unstable();
    all.join("\n")
}

fn through_umbrello(xmi: &str) -> String {
    let workdir = Workdir::new();
    workdir.write("model.xmi", xmi);
    Run::of(
        workdir.tool("bash").arg(in_project("tests/judges/resave-in-umbrello.sh")).arg("model.xmi"),
    )
    .succeeds();
    workdir.read("model.xmi")
}

#[test]
#[ignore = "needs the corpus, Umbrello, Xvfb and D-Bus"]
fn umbrello_keeps_every_class_and_association() {
    let conversion = apply("part25", &long_form("pdm"));
    for dialect in ["xmi-1.2", "xmi-2.1"] {
        let xmi = render(dialect, &conversion);
        let saved = through_umbrello(&xmi);
        for metaclass in ["Class", "Association"] {
            assert!(names(&xmi, metaclass).lines().count() > 200);
            assert_same_text(&names(&xmi, metaclass), &names(&saved, metaclass));
        }
    }
    let broken = render("xmi-2.1", &conversion).replace("ownedEnd", "unknownEnd");
    assert_ne!(names(&through_umbrello(&broken), "Association"), names(&broken, "Association"));
}

/// A line for each box and each line of each diagram, with its place.
fn widgets(xmi: &str) -> String {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(xmi, options).unwrap();
    let widgets = document.descendants().filter(|it| it.tag_name().name().ends_with("widget"));
    let mut all = Vec::from_iter(widgets.map(|widget| {
        let diagram = widget.ancestors().find(|it| it.has_tag_name("diagram")).unwrap();
        let own = ["xmi.id", "x", "y", "width", "height", "type", "widgetaid", "widgetbid"];
        let corners = widget.descendants().filter(|it| it.has_tag_name("point"));
        let corners = corners.flat_map(|it| [it.attribute("x"), it.attribute("y")]);
        let values = own.map(|it| widget.attribute(it)).into_iter().chain(corners).flatten();
        format!("{}: {}", diagram.attribute("name").unwrap(), Vec::from_iter(values).join(" "))
    }));
    all.sort();
    all.join("\n")
}

#[test]
#[ignore = "needs the corpus, Umbrello, Xvfb and D-Bus"]
fn umbrello_keeps_every_diagram_as_it_was_laid_out() {
    for mapping in ["part25", "uml2"] {
        let dialect = crate::support::drawings::drawing("umbrello-1.4");
        let xmi = dialect.render(&apply(mapping, &long_form("pdm"))).unwrap();
        assert!(widgets(&xmi).lines().count() > 500);
        assert_same_text(&widgets(&xmi), &widgets(&through_umbrello(&xmi)));
    }
}

/// How many classes and associations crunch-uml has after importing `xmi`.
fn counts_in_crunch_uml(xmi: &str) -> String {
    let count = |table| format!("(select count(*) from {table})");
    ask_crunch_uml(xmi, "xmi", &["classes", "associations"].map(count).join(", "))
}

/// The values of `columns`, in SQL, once its `parser` has imported `xmi`.
pub fn ask_crunch_uml(xmi: &str, parser: &str, columns: &str) -> String {
    let workdir = Workdir::new();
    workdir.write("model.xmi", xmi);
    let import = format!("-db_url sqlite:///model.db import -f model.xmi -t {parser} -db_create");
    Run::of(
        workdir.tool("crunch_uml").args(import.split(' ')).env("translators_default_region", "EN"),
    )
    .succeeds();
    let ask = "import sqlite3, sys
print(*sqlite3.connect('model.db').execute('select ' + sys.argv[1]).fetchone())";
    Run::of(workdir.tool("python3").args(["-c", ask, columns])).succeeds().stdout
}

#[test]
#[ignore = "needs the corpus and crunch-uml"]
fn crunch_uml_keeps_every_class_and_association() {
    let xmi = render("ea", &apply("part25", &long_form("pdm")));
    let facts = Facts::of(&xmi);
    let expected = format!("{} {}\n", facts.count("class"), facts.count("association"));
    assert_eq!(counts_in_crunch_uml(&xmi), expected);
    assert_ne!(counts_in_crunch_uml(&xmi.replace("uml:Association", "uml:Dependency")), expected);
}
