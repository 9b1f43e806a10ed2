//! The notation that `eclipse` writes for Papyrus. `judges::unpackaged_papyrus` loads it in EMF.

use std::collections::{BTreeSet, HashMap};

use roxmltree::{Document, Node};

use crate::support::{
    Workdir, assert_contains, assert_same_text,
    geometry::{Drawing, Point, child, plain, samples, xmi},
};

fn by_id<'a, 'x>(document: &'a Document<'x>) -> HashMap<&'a str, Node<'a, 'x>> {
    document.descendants().filter_map(|node| Some((xmi(node, "id")?, node))).collect()
}

fn place(view: Node) -> [i64; 4] {
    let layout = child(view, "layoutConstraint");
    ["x", "y", "width", "height"].map(|key| plain(layout, key).parse().unwrap_or(0))
}

fn shown<'a>(view: Node<'a, '_>) -> &'a str {
    plain(child(view, "element"), "href").split_once('#').unwrap().1
}

/// Its points, which must be the same whichever of its anchors they are measured from.
fn route(edge: Node, ends: [Node; 2]) -> Vec<Point> {
    let numbers = |text: &str| -> Vec<f64> {
        text.trim_matches(['(', ')', '[', ']'])
            .split(',')
            .map(|it| it.trim().parse().unwrap())
            .collect()
    };
    let [from_source, from_target] = [0, 1].map(|end| {
        let [x, y, width, height] = place(ends[end]).map(|it| it as f64);
        let anchor = numbers(plain(child(edge, ["sourceAnchor", "targetAnchor"][end]), "id"));
        let (x, y) = (x + anchor[0] * width, y + anchor[1] * height);
        let points = plain(child(edge, "bendpoints"), "points").split('$').map(numbers);
        Vec::from_iter(
            points
                .map(|it| ((x + it[2 * end]).round() as i64, (y + it[2 * end + 1]).round() as i64)),
        )
    });
    assert_eq!(from_source, from_target);
    from_source
}

/// Papyrus turns a label's offset with the part of the line that it is on.
fn middle(label: Node, points: &[Point]) -> Point {
    let (end, [before, after]) = match plain(label, "type").contains("Source") {
        true => (points[0], *points.first_chunk().unwrap()),
        false => (points[points.len() - 1], *points.last_chunk().unwrap()),
    };
    let (cos, sin) = ((after.0 - before.0).signum(), (after.1 - before.1).signum());
    let [x, y, ..] = place(label);
    (end.0 + x * cos - y * sin, end.1 + x * sin + y * cos)
}

#[test]
fn the_notation_is_as_laid_out_and_refers_to_the_model() {
    let ((workdir, samples), mut types) = (samples(), BTreeSet::new());
    for arguments in samples {
        workdir.output(&format!("convert {arguments} --diagrams -o m.uml"));
        let [model, notation] = ["m.uml", "m.notation"].map(|name| workdir.read(name));
        assert_same_text(&workdir.output(&format!("convert {arguments} -d eclipse")), &model);
        let [model, notation] = [&model, &notation].map(|text| Document::parse(text).unwrap());
        let (elements, views, mut drawing) = (by_id(&model), by_id(&notation), Drawing::default());
        for node in notation.descendants() {
            if let Some(id) = plain(node, "href").strip_prefix("m.uml#") {
                assert_eq!(xmi(node, "type"), xmi(elements[id], "type"), "{id}");
            }
            let kind = plain(node, "type");
            types.insert(kind.to_owned());
            if kind.ends_with("_Shape") {
                let [x, y, width, height] = place(node);
                drawing.boxes.push([(x, y), (x + width, y + height)]);
            } else if kind.ends_with("_Edge") {
                let ends = ["source", "target"].map(|end| views[plain(node, end)]);
                let mut points = route(node, ends);
                if kind == "Association_Edge" {
                    let first =
                        plain(elements[shown(node)], "memberEnd").split(' ').next().unwrap();
                    assert_eq!(plain(elements[first], "type"), shown(ends[1]));
                    let labels = node.children().filter(|it| it.has_tag_name("children"));
                    let labels = labels.filter(|it| plain(*it, "visible") != "false");
                    drawing.labels.extend(labels.map(|label| middle(label, &points)));
                    points.reverse();
                }
                drawing.lines.push(points);
            }
        }
        assert_eq!(drawing.sorted(), Drawing::laid_out(&workdir, arguments), "{arguments}");
    }
    let expected = "Class_Shape Interface_Shape Signal_Shape Enumeration_Shape Package_Shape \
        Property_ClassAttributeLabel EnumerationLiteral_LiteralLabel Operation_ClassOperationLabel \
        Generalization_Edge InterfaceRealization_Edge Realization_Edge PackageImport_Edge";
    assert_eq!(Vec::from_iter(expected.split(' ').filter(|it| !types.contains(*it))), [""; 0]);
}

#[test]
fn the_further_files_come_only_with_diagrams_and_name_the_model_by_a_uri() {
    let workdir = Workdir::new();
    workdir.output("convert bicycle.exp -o plain.uml");
    assert!(!workdir.path("plain.di").exists() && !workdir.path("plain.notation").exists());
    let mut command = workdir.command("convert bicycle.exp --diagrams -o");
    assert!(command.arg("my #1.v2.uml").output().unwrap().status.success());
    assert_contains(&workdir.read("my #1.v2.notation"), &[r#"href="my%20%231.v2.uml#wheel""#]);
    Document::parse(&workdir.read("my #1.v2.di")).unwrap();
}
