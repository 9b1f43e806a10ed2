//! Graphviz, PlantUML and Mermaid draw the diagrams, and Chromium shows the page.

use crate::{
    corpus::{long_form, shared},
    diagrams::{LIBRARY, MARKUP, crowded},
    support::{
        MAPPINGS_TO_UML, ORCHARD, Workdir, apply, assert_contains, in_project, ok, read, render,
        workdir::Run,
    },
};

fn browse(workdir: &Workdir, scenario: &str, file: &str) -> String {
    let script = in_project("tests/judges/browse.py");
    Run::of(workdir.tool("python3").arg(script).args([scenario, file])).succeeds().stdout
}

/// The words in the picture that the tool of `dialect` draws from `source`, a line a label.
fn draw(dialect: &str, source: &str) -> String {
    let workdir = Workdir::new();
    workdir.write("picture.txt", source);
    let (program, arguments) = match dialect {
        "mermaid" => return browse(&workdir, "mermaid", "picture.txt"),
        "dot" => ("dot", "-Tsvg -o picture.svg picture.txt"),
        _ => ("plantuml", "-tsvg -charset UTF-8 -nometadata -failfast2 picture.txt"),
    };
    Run::of(workdir.tool(program).args(arguments.split(' '))).succeeds();
    let svg = workdir.read("picture.svg");
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(&svg, options).unwrap();
    let labels = document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text());
    labels.collect::<Vec<_>>().join("\n").replace('\u{200b}', "").replace('\u{a0}', " ")
}

#[test]
#[ignore = "needs the corpus, Graphviz, PlantUML and Mermaid"]
fn diagrams_are_drawn() {
    let product = ok(apply("part25", &long_form("ap242")).focus(["product_definition"], 1));
    let crowd = ok(apply("part25", &read(&crowded(200))).focus(["crowd"], 1));
    for dialect in ["dot", "plantuml", "mermaid"] {
        assert_contains(
            &draw(dialect, &render(dialect, &product)),
            &["Product_definition_formation", "frame_of_reference"],
        );
        assert_contains(&draw(dialect, &render(dialect, &crowd)), &["Member_0", "Member_199"]);
        for mapping in MAPPINGS_TO_UML {
            assert_contains(
                &draw(dialect, &render(dialect, &apply(mapping, &read(ORCHARD)))),
                &["irrigated : Boolean", "posted_at"],
            );
        }
    }
}

#[test]
#[ignore = "needs Graphviz, PlantUML and Mermaid"]
fn markup_is_drawn_as_text() {
    for dialect in ["dot", "plantuml", "mermaid"] {
        assert_contains(
            &draw(dialect, &render(dialect, &(&read(MARKUP)).into())),
            &[
                r#"<b>bold</b> & "x""#,
                r"\N **two** {static} %date() : `tick` ~gen~ #35;",
                "[[link]] --dash-- __low__",
                "<img src=x>",
                "!include x",
                r#""]; a -> b"#,
            ],
        );
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn an_svg_file_is_drawn_through_graphviz() {
    let workdir = Workdir::new();
    workdir.output("convert bicycle.exp -o bicycle.svg");
    assert_contains(&workdir.read("bicycle.svg"), &["<svg", ">Wheel<", "font-style=\"italic\""]);
}

#[test]
#[ignore = "needs the corpus, Chromium and Playwright"]
fn the_page_works_in_chromium() {
    let workdir = Workdir::new();
    for (scenario, conversion) in
        [("ap242", apply("part25", &long_form("ap242"))), ("markup", (&read(MARKUP)).into())]
    {
        workdir.write("page.html", render("html", &conversion));
        print!("{}", browse(&workdir, scenario, "page.html"));
    }
}

#[test]
#[ignore = "needs Chromium and Playwright"]
fn the_page_has_attributes_in_exchange_order_and_links_each_name() {
    let workdir = Workdir::new();
    for mapping in ["part25", "uml2"] {
        workdir.write("page.html", render("html", &apply(mapping, &read(LIBRARY))));
        browse(&workdir, "library", "page.html");
        browse(&workdir, "fits", "page.html");
    }
}

#[test]
#[ignore = "needs Chromium and Playwright"]
fn the_page_of_a_library_shows_what_its_schemas_take_from_each_other() {
    let workdir = Workdir::new();
    workdir.write("modules.exp", include_str!("../../fixtures/modules.exp"));
    workdir.run("convert modules.exp --library -o page.html").exits(1, &["`stale` is left out"]);
    browse(&workdir, "modules", "page.html");
    browse(&workdir, "fits", "page.html");
}

#[test]
#[ignore = "needs the corpus, Chromium and Playwright"]
fn nothing_on_the_page_of_changes_is_clipped() {
    let workdir = Workdir::new();
    for editions in [["ifc2x3", "ifc4"], ["ap203", "ap203e2"]] {
        let inputs = editions.map(|name| shared(&format!("corpus/long-form/{name}.exp")));
        Run::of(workdir.command("changes -o page.html").args(inputs)).succeeds();
        browse(&workdir, "changes", "page.html");
    }
}

#[test]
#[ignore = "needs the corpus, Chromium and Playwright"]
fn nothing_on_the_page_is_clipped() {
    let workdir = Workdir::new();
    for name in ["ifc4", "ap242"] {
        workdir.write("page.html", render("html", &apply("part25", &long_form(name))));
        browse(&workdir, "fits", "page.html");
    }
}
