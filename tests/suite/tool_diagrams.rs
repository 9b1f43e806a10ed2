//! `--diagrams`, and dialects that write several files.

use std::{collections::BTreeSet, fmt::Write, io::Read};

use crate::support::{
    BICYCLE, MAPPINGS_TO_UML, ORCHARD, Workdir, apply, assert_contains, convert,
    drawings::{Drawings, drawing},
    ok, read, render, schema,
};

/// A wide family with a large branch, entities in no family, and one with too many neighbours.
fn large_schema() -> String {
    let mut text = "ENTITY tool; END_ENTITY; ENTITY saw SUBTYPE OF (tool); END_ENTITY;".to_owned();
    let mut attributes = String::new();
    for n in 10..60 {
        _ = write!(text, "ENTITY tool_{n} SUBTYPE OF (tool); END_ENTITY;");
        _ = write!(text, "ENTITY saw_{n} SUBTYPE OF (saw); kept_in : shelf_{n}; END_ENTITY;");
        _ = write!(text, "ENTITY shelf_{n}; above : OPTIONAL shelf_{n}; END_ENTITY;");
        _ = write!(attributes, "shelf_number_{n} : shelf_{n};");
    }
    schema(&format!("{text} ENTITY workshop; {attributes} END_ENTITY;"))
}

#[test]
fn every_entity_is_shown_in_full_on_a_tidy_diagram() {
    for source in [BICYCLE, ORCHARD, &large_schema()] {
        let model = read(source);
        for mapping in MAPPINGS_TO_UML {
            let conversion = apply(mapping, &model);
            let drawings = Drawings::of(&conversion);
            drawings.assert_tidy(40);
            let (subjects, mapped) =
                (drawings.subjects(), render("json", &conversion).to_lowercase());
            for entity in model.schemas().flat_map(|schema| schema.entities()) {
                let name = entity.name().to_lowercase();
                let is_mapped = mapped.contains(&format!("\"name\": \"{name}\""));
                assert!(!is_mapped || subjects.contains(&name), "{mapping}: {name}");
            }
        }
    }
}

#[test]
fn a_large_family_is_split_and_a_large_branch_is_a_family() {
    let drawings = Drawings::of(&apply("uml2", &read(&large_schema())));
    let contents = drawings.contents();
    // `tool` with 51 subtypes; `saw` with 50, each of which needs a shelf too.
    assert_eq!(["tool (1 of 2)", "tool (2 of 2)"].map(|it| contents[it].len()), [30, 23]);
    assert!(
        contents["tool (1 of 2)"].contains("saw") && !contents["tool (1 of 2)"].contains("saw_10")
    );
    assert!(
        ["tool", "saw", "saw_10", "shelf_10"]
            .iter()
            .all(|it| contents["saw (1 of 4)"].contains(it))
    );
    assert_eq!(contents["shelf_10 to shelf_39"].len(), 30);
    assert_eq!(contents["workshop"].len(), 40);
    assert_eq!(contents["Packages"].len(), 1);
}

#[test]
fn a_focus_is_the_sketch_of_dot() {
    let part = ok(apply("uml2", &read(ORCHARD)).focus(["worker"], 1));
    let dot = render("dot", &part);
    let bold = dot.split("<b>").skip(1).map(|it| it.split("</b>").next().unwrap());
    let in_dot =
        BTreeSet::from_iter(bold.map(|it| it.trim_start_matches("<i>").trim_end_matches("</i>")));
    let drawings = Drawings::of(&part);
    assert!(in_dot.len() > 2);
    assert_eq!(drawings.contents(), [("worker", in_dot)].into());
    drawings.assert_tidy(40);
}

#[test]
fn a_focus_shows_what_dot_lists_in_its_box() {
    let names = Vec::from_iter((0..50).map(|n| format!("tool_{n}")));
    let subtypes = String::from_iter(
        names.iter().map(|it| format!("ENTITY {it} SUBTYPE OF (tool); END_ENTITY;")),
    );
    let select = format!("TYPE any_tool = SELECT ({}); END_TYPE;", names.join(", "));
    let model = read(&schema(&format!("ENTITY tool; END_ENTITY; {subtypes} {select}")));
    for (mapping, hub) in [("part25", "tool"), ("part25", "any_tool"), ("uml2", "any_tool")] {
        let json = ok(drawing("json").render(&ok(apply(mapping, &model).focus([hub], 1))));
        let drawings = Drawings::from_json(&json);
        drawings.assert_tidy(52);
        assert!(names.iter().all(|it| drawings.subjects().contains(it)), "{mapping}: {hub}");
        assert!(json.matches(r#""kind": "DiagramLine""#).count() >= 50, "{mapping}: {hub}");
    }
}

#[test]
fn a_team_changes_what_is_drawn() {
    let workdir = Workdir::new();
    let rules = r#"Rules(define: { "tolerable_boxes": 3 })"#;
    workdir.write("smaller/sizes.ron", rules);
    let json = workdir.output("convert bicycle.exp --diagrams --diagram-rules smaller -d json");
    assert!(Drawings::from_json(&json).contents().keys().any(|name| name.starts_with("Part")));
    let rules = r#"Rules(rules: [Rule(name: "odd", match: [Node("it", "Model")], emit: [New(kind: "Model")])])"#;
    workdir.write("odd/odd.ron", rules);
    workdir
        .run("convert bicycle.exp --diagrams --diagram-rules odd -d json")
        .exits(1, &["may only make a diagram"]);
}

fn members(archive: &[u8]) -> Vec<(String, String)> {
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(archive)).unwrap();
    let member = |index| {
        let (mut file, mut text) = (archive.by_index(index).unwrap(), String::new());
        file.read_to_string(&mut text).unwrap();
        (file.name().unwrap().into_owned(), text)
    };
    (0..4).map(member).collect()
}

#[test]
fn a_project_of_argouml_is_whole_and_the_same_each_time() {
    let workdir = Workdir::new();
    let written = ["-o one.zargo", "-d argouml -o other.zargo"].map(|arguments| {
        workdir.output(&format!("convert bicycle.exp --diagrams {arguments}"));
        std::fs::read(workdir.path(arguments.rsplit(' ').next().unwrap())).unwrap()
    });
    assert!(written[0] == written[1]);
    let [model, project, classes, packages] = &members(&written[0])[..] else { panic!() };
    assert_contains(
        &project.1,
        &[&model.0, &classes.0, &packages.0, "\n    <version>0.34</version>\n"],
    );
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let diagram = roxmltree::Document::parse_with_options(&classes.1, options).unwrap();
    let shown = Vec::from_iter(diagram.descendants().filter_map(|it| it.attribute("href")));
    assert!(shown.contains(&"wheel") && shown.contains(&"wheel-is-part"));
    assert!(shown.iter().all(|id| model.1.contains(&format!("xmi.id=\"{id}\""))));
    assert_contains(&workdir.output("convert one.zargo -m uml2-to-express"), &["ENTITY Wheel"]);
}

#[test]
fn argouml_gets_remarks_as_documentation_and_one_keyword() {
    let workdir = Workdir::new();
    let source =
        "ENTITY pot; -- Holds <soup>.\n END_ENTITY; TYPE metal = ENUMERATION OF (tin); END_TYPE;";
    workdir.write("s.exp", schema(source));
    let marked = r#"<UML:Stereotype xmi.idref="_.enumeration-stereotype"/>"#;
    let documentation = "<UML:TaggedValue.dataValue>Holds &lt;soup&gt;.<";
    for mapping in ["part25", "uml2"] {
        let xmi = workdir.output(&format!("convert s.exp -m {mapping} -d argouml"));
        assert_contains(&xmi, &[r#"name="documentation""#, documentation]);
        assert!(!xmi.contains(marked));
    }
    assert!(!workdir.output("convert s.exp -d argouml --set remarks=false").contains("soup"));
    let standard = workdir.output("convert s.exp");
    assert!(standard.contains(marked) && !standard.contains("soup"));
}

#[test]
fn umbrello_gets_its_own_form_only_for_diagrams() {
    let workdir = Workdir::new();
    assert_eq!(
        workdir.output("convert bicycle.exp -d umbrello"),
        convert(BICYCLE, "part25", "xmi-2.1")
    );
    let drawn = workdir.output("convert bicycle.exp -d umbrello --diagrams");
    assert_contains(
        &drawn,
        &[r#"<classwidget xmi.id="wheel""#, r#"<assocwidget xmi.id="wheel-is-part" type="500""#],
    );
    roxmltree::Document::parse(&drawn).unwrap();
    workdir.run("convert bicycle.exp --diagrams").exits(2, &["`xmi-1.2` has no diagrams", "zargo"]);
}

#[test]
fn names_stay_text_in_diagrams() {
    let xmi = r#"<uml:Package xmi:id="p" name="&lt;a &amp; &quot;b&quot;"><packagedElement xmi:type="uml:Class" xmi:id="c" name="]]&gt;"/></uml:Package>"#;
    let model = ok(express_xmi::Input::new().text("m.xmi", xmi).read());
    let drawn = ok(drawing("umbrello-1.4").render(&(&model).into()));
    let document = roxmltree::Document::parse(&drawn).unwrap();
    let diagram = document.descendants().find(|it| it.has_tag_name("diagram")).unwrap();
    assert_eq!(diagram.attribute("name"), Some("<a & \"b\""));
}

const TWO_SCHEMAS: &str = "
    SCHEMA kitchen; USE FROM cellar; ENTITY cook; taps : cask; END_ENTITY; END_SCHEMA;
    SCHEMA cellar; ENTITY cask; END_ENTITY; END_SCHEMA;";

#[test]
fn argouml_gets_no_room_for_paths_or_imports() {
    let mut archive = Vec::new();
    ok(drawing("zargo").write(&apply("uml2", &read(TWO_SCHEMAS)), &mut archive));
    let [_, _, overview, classes] = &members(&archive)[..] else { panic!() };
    let boxes = |pgml: &str| {
        let figures = pgml.lines().filter_map(|line| line.split_once('[')?.1.split_once(']'));
        Vec::from_iter(figures.map(|(bounds, style)| {
            assert!(style.starts_with("pathVisible=false;"), "{style}");
            bounds.split(", ").nth(1).unwrap().to_owned()
        }))
    };
    assert!(!boxes(&classes.1).is_empty());
    let [one, other] = &boxes(&overview.1)[..] else { panic!("{}", overview.1) };
    assert_eq!(one, other, "a line that is not drawn puts no package above another");
}

#[test]
fn an_entity_with_very_many_associations_shows_the_first() {
    let attributes = String::from_iter((0..700).map(|n| format!("next_{n} : knot;")));
    let source = schema(&format!("ENTITY knot; {attributes} END_ENTITY;"));
    let json = ok(drawing("json").render(&apply("uml2", &read(&source))));
    assert_eq!(json.matches(r#""kind": "DiagramLine""#).count(), 200);
    Drawings::from_json(&json).assert_tidy(1);
}

#[test]
fn enterprise_architect_is_told_to_hide_only_connectors_that_it_has() {
    let class =
        |id| format!(r#"<packagedElement xmi:type="uml:Class" xmi:id="{id}" name="{id}"/>"#);
    let end = |id| format!(r#"<ownedEnd xmi:id="to-{id}" type="{id}"/>"#);
    let [classes, ends] = [["a", "b", "c"].map(class).concat(), ["a", "b", "c"].map(end).concat()];
    let xmi = format!(
        r#"<uml:Package xmi:id="p" name="p">{classes}<packagedElement xmi:type="uml:Association" xmi:id="three" memberEnd="to-a to-b to-c">{ends}</packagedElement></uml:Package>"#
    );
    let model = ok(express_xmi::Input::new().text("m.xmi", xmi).read());
    let drawn = ok(drawing("ea").render(&(&model).into()));
    assert_eq!(drawn.matches("<ownedEnd ").count(), 3);
    assert!(!drawn.contains("<connector ") && !drawn.contains("Hidden=1"));
}

#[test]
fn an_exported_dialect_draws_the_same() {
    let workdir = Workdir::new();
    for dialect in ["zargo", "umbrello-1.4", "eclipse", "ea"] {
        workdir.output(&format!("export {dialect} own/{dialect}"));
        let [built_in, exported] = ["", "own/"].map(|folder| {
            workdir.output(&format!("convert bicycle.exp --diagrams -d {folder}{dialect} -o m"));
            ["m", "m.notation"].map(|it| std::fs::read(workdir.path(it)).ok())
        });
        assert!(built_in == exported, "{dialect}");
    }
}

#[test]
fn an_output_that_cannot_show_diagrams_is_told_of() {
    let workdir = Workdir::new();
    workdir.run("convert bicycle.exp --diagrams -o m.html").exits(2, &["`html` has no diagrams"]);
    workdir
        .run("convert bicycle.exp --diagrams -d argouml -o m.xmi")
        .exits(0, &["a ZIP archive", "extension .zargo"]);
}

fn with_files(workdir: &Workdir, files: &str) {
    let manifest = format!(
        r#"Dialect(format: 1, model: "uml", syntax: Text, entry: "main.txt", files: [{files}])"#
    );
    workdir.write("many/manifest.ron", manifest).write("many/main.txt", "{{ output.stem }}");
    workdir
        .write("many/part.txt", "{{ number }} {{ item.name }}")
        .write("many/bad.txt", "{{ nothing }}");
}

#[test]
fn all_files_of_a_dialect_appear_or_none_does() {
    let workdir = Workdir::new();
    let each = r#"File(name: "output.stem ~ '.' ~ item.id", entry: "part.txt", each: "nodes('Enumeration')")"#;
    with_files(&workdir, each);
    workdir.run("convert bicycle.exp -d many -o out.txt").exits(0, &["out.txt, out.material"]);
    assert_eq!(["out.txt", "out.material"].map(|it| workdir.read(it)), ["out", "1 Material"]);
    workdir.run("convert bicycle.exp -d many").exits(2, &["several files"]);

    std::fs::create_dir(workdir.path("folder")).unwrap();
    for (name, entry, status, message) in [
        ("'late'", "bad.txt", 1, "undefined"),
        ("'folder'", "part.txt", 1, "no regular file"),
        ("'../up'", "part.txt", 1, "no plain name"),
        ("'OUT.txt'", "part.txt", 1, "twice"),
        ("'bicycle.exp'", "part.txt", 2, "is an input"),
    ] {
        with_files(
            &workdir,
            &format!(r#"{each}, File(name: "{name}", entry: "{entry}", each: "[root]")"#),
        );
        workdir.write("out.txt", "earlier");
        _ = std::fs::remove_file(workdir.path("out.material"));
        workdir.run("convert bicycle.exp -d many -o out.txt").exits(status, &[message]);
        assert_eq!(workdir.read("out.txt"), "earlier");
        assert!(!workdir.path("out.material").exists());
    }
}
