//! Subsets, diagrams and the page. `judges` has them drawn.

use crate::support::{
    BICYCLE, MAPPINGS_TO_UML, ORCHARD, OTHER_UML_DIALECTS, Workdir, XMI_DIALECTS, apply,
    assert_contains, convert, facts::Facts, ok, read, render, schema, workdir::Run,
};

pub const LIBRARY: &str = include_str!("../fixtures/library.exp");
pub const MARKUP: &str = include_str!("../fixtures/markup.xmi");

/// A select with `count` members.
pub fn crowded(count: usize) -> String {
    let members: Vec<_> = (0..count).map(|index| format!("member_{index}")).collect();
    let entities: String =
        members.iter().map(|name| format!("ENTITY {name}; END_ENTITY;")).collect();
    schema(&format!("TYPE crowd = SELECT ({}); END_TYPE; {entities}", members.join(", ")))
}

#[test]
fn focus_keeps_neighbours_to_its_depth_and_all_their_supertypes() {
    let workdir = Workdir::new();
    let classes = |arguments: &str| {
        let facts = Facts::of(&workdir.output(&format!("convert bicycle.exp --focus {arguments}")));
        facts
            .text(&["class"])
            .replace("class Bicycle_shop.", "")
            .replace(" abstract", "")
            .replace('\n', " ")
    };
    // The type of an attribute comes along, or the subset would not be whole.
    assert_eq!(classes("frame --depth 0"), "Frame Millimetres Part ");
    // So do the members of a select, or it would be another type.
    assert_eq!(
        classes("repair"),
        "Bicycle List0-unbounded-of-string Part Repair Repairable Wheel "
    );
    assert_eq!(
        classes("REPAIR --depth 2"),
        "Bicycle List0-unbounded-of-string Part Repair Repairable Wheel "
    );
    assert_eq!(classes("label repair --depth 0"), "Label Repair ");
    workdir.run("convert bicycle.exp --focus whel").exits(1, &["did you mean `Wheel`"]);
}

#[test]
fn a_subset_is_self_contained_in_every_dialect() {
    let model = read(ORCHARD);
    for mapping in MAPPINGS_TO_UML {
        let whole = apply(mapping, &model);
        for (name, depth) in [("picker", 0), ("row", 1), ("crate", 1), ("site", 2)] {
            let subset = ok(whole.focus([name], depth));
            for dialect in XMI_DIALECTS {
                assert!(Facts::of(&render(dialect, &subset)).count("class") > 0);
            }
            for dialect in OTHER_UML_DIALECTS {
                assert!(render(dialect, &subset).to_lowercase().contains(name));
            }
        }
    }
}

#[test]
fn diagrams_use_the_notation_of_uml() {
    assert_contains(
        &convert(BICYCLE, "part25", "dot"),
        &[
            "<b><i>Part</i></b>",
            "made_of : Material [0..1]",
            r#""part" -> "wheel" [arrowtail=empty"#,
            r#""repairable" -> "wheel" [arrowtail=odiamond"#,
            "wheels 2..3",
        ],
    );
    assert_contains(
        &convert(BICYCLE, "part25", "plantuml"),
        &[
            r#"abstract class "Part""#,
            "c_part <|-- c_wheel",
            r#"c_repairable "0..*" o-->"#,
            "wheels 2..3",
        ],
    );
    assert_contains(
        &convert(BICYCLE, "part25", "mermaid"),
        &["*Part*", "c_part <|-- c_wheel", "c_repairable o-->", "wheels 2..3"],
    );
}

#[test]
fn a_crowded_select_lists_its_members_in_place_of_lines() {
    let subset = ok(apply("part25", &read(&crowded(200))).focus(["crowd"], 1));
    let dot = render("dot", &subset);
    assert_contains(&dot, &["200 members", "Member_199<br/>"]);
    assert!(!dot.contains(" -> "));
}

#[test]
fn many_selects_that_merely_list_the_focus_are_counted() {
    let selects: String =
        (0..5).map(|index| format!("TYPE pick_{index} = SELECT (hub, rim); END_TYPE;")).collect();
    let entities = "ENTITY hub; own : pick_0; END_ENTITY; ENTITY rim; END_ENTITY;";
    let model = read(&schema(&format!("{selects} {entities}")));
    for mapping in MAPPINGS_TO_UML {
        let subset = ok(apply(mapping, &model).focus(["hub"], 1));
        for dialect in ["dot", "plantuml", "mermaid"] {
            let text = render(dialect, &subset).to_lowercase();
            assert_contains(&text, &["listed in 4 selects", "pick_0"]);
            assert!(!text.contains("pick_1"), "{mapping}: {text}");
        }
    }
}

#[test]
fn each_select_says_xor_once_whichever_of_its_members_are_drawn() {
    let whole = apply("part25", &read(BICYCLE));
    for name in ["wheel", "bicycle", "repair", "repairable"] {
        let dot = render("dot", &ok(whole.focus([name], 1)));
        assert_contains(&dot, &["<b>Repairable</b><br/>{xor}"]);
        assert_eq!(dot.matches("{xor}").count(), 1);
    }
}

#[test]
fn with_a_focus_values_are_rows_and_lines_run_through_their_labels() {
    let dot = render("dot", &ok(apply("part25", &read(BICYCLE)).focus(["bicycle"], 1)));
    assert_contains(
        &dot,
        &["name : Label", r#""bicycle" -> "bicycle.chassis label""#, r#" label" -> "frame""#],
    );
    assert!(!dot.contains("<b>Label</b>"));
}

#[test]
fn the_page_of_a_subset_has_the_functions_that_it_calls_and_what_each_name_means() {
    let page = render("html", &ok(apply("part25", &read(LIBRARY)).focus(["course"], 0)));
    assert_contains(&page, &["FUNCTION is_named", r#""person.title":[126,]"#]);
    assert!(!page.contains("ENTITY course_with"));
}

#[test]
fn markup_in_names_and_comments_stays_text() {
    let model = (&read(MARKUP)).into();
    for dialect in XMI_DIALECTS {
        assert_eq!(
            Facts::of(&render(dialect, &model))
                .count(r#"class </title><img src=x>.<b>bold</b> & "x""#),
            1
        );
    }
    for dialect in ["html", "dot", "plantuml", "mermaid"] {
        let text = render(dialect, &model);
        assert!(
            !text.contains("<img") && !text.contains("<b>bold") && !text.contains("\n!include"),
            "{text}"
        );
    }
    let json: serde_json::Value = serde_json::from_str(&render("json", &model)).unwrap();
    assert_eq!(json["nodes"][0]["name"], "</title><img src=x>");
}

#[test]
fn a_picture_without_graphviz_says_how_to_install_it() {
    let workdir = Workdir::new();
    Run::of(workdir.command("convert bicycle.exp -o out.svg").env("PATH", workdir.path("")))
        .exits(1, &["error[graphviz]", "install"]);
    assert!(!workdir.path("out.svg").exists());
}
