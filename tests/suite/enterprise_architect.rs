//! The extension and the diagrams of the dialect `ea`. `judges` compares them with the tool's exports.

use std::collections::{BTreeSet, HashMap};

use roxmltree::{Document, Node};

use crate::{
    splitting::{JOINERY, split},
    support::{
        ORCHARD, Workdir, assert_contains, assert_same_text, convert,
        geometry::{Drawing, Point, child, plain, samples, xmi},
        schema, without_records,
    },
};

fn all<'a, 'x>(document: &'a Document<'x>, tag: &'a str) -> impl Iterator<Item = Node<'a, 'x>> {
    document.descendants().filter(move |node| node.has_tag_name(tag))
}

/// The ids of what has an entry in the extension, and of what should have one.
fn described_and_defined(text: &str) -> [BTreeSet<String>; 2] {
    let document = Document::parse(text).unwrap();
    let entries = ["element", "connector", "attribute", "operation"];
    let entries = entries.into_iter().flat_map(|tag| all(&document, tag));
    let kinds = "Package Profile Class Interface Signal DataType PrimitiveType Enumeration \
        EnumerationLiteral Property Operation Generalization Association Realization \
        InterfaceRealization PackageImport Constraint";
    let has_entry = |node: &Node| {
        let kind = |node| xmi(node, "type").map_or("", |it| it.trim_start_matches("uml:"));
        let owner = node.parent_element().map_or("", kind);
        kinds.split(' ').any(|it| it == kind(*node))
            && !matches!(owner, "Association" | "Stereotype" | "Extension")
            && (kind(*node) != "Constraint" || owner == "Package")
            && (kind(*node) != "PackageImport" || owner != "Profile")
    };
    let model = all(&document, "Model").next().unwrap();
    let defined = model.descendants().filter(has_entry).filter_map(|node| xmi(node, "id"));
    let described = entries.filter_map(|node| xmi(node, "idref"));
    [described.map(String::from).collect(), defined.map(String::from).collect()]
}

#[test]
fn the_extension_describes_every_element_and_reads_back_as_nothing_more() {
    let (workdir, samples) = samples();
    for arguments in samples {
        let text = workdir.output(&format!("convert {arguments} -d ea"));
        let [described, defined] = described_and_defined(&text);
        assert_eq!(described, defined, "{arguments}");
        let read = |text: &str| workdir.pipe(text, "convert - -d json").succeeds().stdout;
        assert_same_text(&read(&without_records(&text)), &read(&text));
    }
}

#[test]
fn notes_stereotypes_and_constraints_are_where_the_tool_keeps_them() {
    let source = schema(
        r#"ENTITY crate; pears : LIST [2:?] OF INTEGER; lid : OPTIONAL lid;
           WHERE few : SIZEOF(pears) < 9; END_ENTITY; (*"crate" Holds <pears> & more *)
           ENTITY lid; END_ENTITY; TYPE load = SELECT (crate, lid); END_TYPE;"#,
    );
    let text = convert(&source, "uml2", "ea");
    assert_contains(
        &text,
        &[
            r#"documentation="Holds &amp;lt;pears&amp;gt; &amp;amp; more""#,
            r#"<constraint name="few" description="SIZEOF(pears) &amp;lt; 9" type="Invariant""#,
            r#"<properties type="Integer" derived="0" collection="false" static="0" duplicates="1""#,
            r#"<bounds lower="2" upper="*"/>"#,
            r#"direction="Source -&gt; Destination""#,
            r#"rb="0..1" rt="+lid""#,
            "@STEREO;Name=Select;",
        ],
    );
    // As after the tool has exported it again: the note is in the extension alone.
    let comment = regex_lite::Regex::new("<ownedComment.*</ownedComment>").unwrap();
    let exported = comment.replace_all(&text, "").replace("xmlns:restated", "xmlns:other");
    let json = Workdir::new().pipe(&exported, "convert - -d json").succeeds().stdout;
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    let nodes = json["nodes"].as_array().unwrap().iter();
    assert_eq!(nodes.filter(|it| it["body"] == "Holds <pears> & more").count(), 1);
}

#[test]
fn the_diamond_is_on_the_side_of_the_whole() {
    let text =
        convert(&schema("ENTITY a; END_ENTITY; TYPE t = SELECT (a); END_TYPE;"), "part25", "ea");
    let document = Document::parse(&text).unwrap();
    let end = all(&document, "ownedEnd").find(|end| plain(*end, "aggregation") != "none").unwrap();
    let sides = all(&document, "source").chain(all(&document, "target"));
    let marked =
        Vec::from_iter(sides.filter(|it| plain(child(*it, "type"), "aggregation") != "none"));
    assert_eq!(marked.len(), 1);
    assert_ne!(xmi(marked[0], "idref"), xmi(child(end, "type"), "idref"));
}

#[test]
fn each_focus_has_guids_of_its_own() {
    let workdir = Workdir::new();
    let guids = |focus: &str| {
        let text = workdir.output(&format!("convert bicycle.exp -d ea --diagrams {focus}"));
        let guid = regex_lite::Regex::new("[0-9A-F]{4}_[0-9A-F]{12}").unwrap();
        BTreeSet::from_iter(guid.find_iter(&text).map(|it| it.as_str().to_owned()))
    };
    let parts = ["", "--focus wheel", "--focus wheel --depth 2", "--focus wheel frame"].map(guids);
    for (index, part) in parts.iter().enumerate() {
        assert!(part.len() > 5 && parts[..index].iter().all(|other| other.is_disjoint(part)));
    }
    assert_eq!(guids("--focus FRAME Wheel"), parts[3]);
}

#[test]
fn each_file_of_a_split_describes_what_it_holds() {
    let workdir = Workdir::new();
    workdir.write("joinery.exp", JOINERY).write("orchard.exp", ORCHARD);
    for input in ["joinery.exp", "orchard.exp"] {
        for file in workdir.path(&split(&workdir, input, "uml2", "ea")).read_dir().unwrap() {
            let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
            let [described, defined] = described_and_defined(&text);
            assert_eq!(described, defined);
            assert!(!text[without_records(&text).len()..].contains("href="));
        }
    }
}

/// The value of `key` in a list such as `Left=1;Top=2;`.
fn setting<'a>(entry: Node<'a, '_>, key: &str) -> Option<&'a str> {
    let settings = ["geometry", "style"].into_iter().flat_map(|it| plain(entry, it).split(';'));
    { settings }.find_map(|it| it.trim_start_matches('$').strip_prefix(key)?.strip_prefix('='))
}

fn number(entry: Node, key: &str) -> i64 {
    setting(entry, key).unwrap().parse().unwrap()
}

fn corners(entry: Node) -> [Point; 2] {
    [("Left", "Top"), ("Right", "Bottom")].map(|(x, y)| (number(entry, x), number(entry, y)))
}

/// A line heads for a point near the middle of each box, and stops at its edge.
fn route(line: Node, ends: [Node; 2]) -> Vec<Point> {
    let aim = |end: usize| {
        let ([(left, top), (right, bottom)], letter) = (corners(ends[end]), ["S", "E"][end]);
        let [x, y] = ["X", "Y"].map(|axis| number(line, &format!("{letter}{axis}")));
        ((left + right) / 2 + x, (top + bottom) / 2 - y)
    };
    let path = setting(line, "Path").unwrap().split_terminator('$').map(|point| {
        let (x, y) = point.split_once(':').unwrap();
        (x.parse().unwrap(), -y.parse::<i64>().unwrap())
    });
    let mut points = Vec::from_iter([aim(0)].into_iter().chain(path).chain([aim(1)]));
    let last = points.len() - 1;
    for (end, at, next) in [(0, 0, 1), (1, last, last - 1)] {
        let ([(left, top), (right, bottom)], (x, y)) = (corners(ends[end]), points[next]);
        assert!(x == points[at].0 || y == points[at].1, "the line slants");
        points[at] = (x.clamp(left, right), y.clamp(top, bottom));
    }
    let ([(left, top), (right, bottom)], (x, y)) = (corners(ends[0]), points[0]);
    assert!([y == top, x == right, y == bottom, x == left][number(line, "EDGE") as usize - 1]);
    points
}

#[test]
fn diagrams_are_as_laid_out_and_hide_all_other_connectors() {
    let ((workdir, samples), mut hidden) = (samples(), 0);
    for arguments in samples {
        let text = workdir.output(&format!("convert {arguments} -d ea --diagrams"));
        let document = Document::parse(&text).unwrap();
        let sides = |it| ["source", "target"].map(|side| xmi(child(it, side), "idref").unwrap());
        let connectors =
            all(&document, "connector").map(|it| (xmi(it, "idref").unwrap(), sides(it)));
        let (connectors, mut drawing) =
            (HashMap::<_, _>::from_iter(connectors), Drawing::default());
        let mut labels = 0;
        for diagram in all(&document, "diagram") {
            let entries = child(diagram, "elements").children().filter(Node::is_element);
            let (boxes, lines): (Vec<_>, Vec<_>) =
                entries.partition(|it| it.has_attribute("seqno"));
            let showing = |id| boxes.iter().copied().find(|it| plain(*it, "subject") == id);
            let joining =
                connectors.iter().filter(|(_, ends)| ends.iter().all(|id| showing(*id).is_some()));
            let listed = BTreeSet::from_iter(lines.iter().map(|it| plain(*it, "subject")));
            assert_eq!(listed, joining.map(|(id, _)| *id).collect());
            drawing.boxes.extend(boxes.iter().map(|it| corners(*it)));
            for line in lines {
                if number(line, "Hidden") == 1 {
                    hidden += 1;
                    continue;
                }
                let ends = connectors[plain(line, "subject")].map(|id| showing(id).unwrap());
                assert_eq!(
                    ends.map(|it| setting(it, "DUID")),
                    ["SOID", "EOID"].map(|it| setting(line, it))
                );
                drawing.lines.push(route(line, ends));
                if plain(line, "geometry").contains("HDN=1") {
                    let keys = ["LLB", "LLT", "LRT", "LRB"];
                    labels += keys.iter().filter(|key| setting(line, key) == Some("")).count();
                }
            }
        }
        let mut expected = Drawing::laid_out(&workdir, arguments);
        assert_eq!(labels, std::mem::take(&mut expected.labels).len());
        assert_eq!(drawing.sorted(), expected, "{arguments}");
    }
    assert!(hidden > 0);
}
