//! Diagrams as the layout gives them, to compare with what a tool's file says.

use roxmltree::Node;
use serde_json::Value;

use super::{ORCHARD, Workdir, in_project};
use crate::tools::WORKSHOP;

pub type Point = (i64, i64);

/// Arguments of `convert` that between them draw every kind of box and line, with their folder.
pub fn samples() -> (Workdir, [&'static str; 5]) {
    let workdir = Workdir::new();
    workdir.write("orchard.exp", ORCHARD).write("workshop.exp", WORKSHOP);
    for overlay in ["interfaces", "tags"] {
        for file in in_project("tests/fixtures").join(overlay).read_dir().unwrap() {
            let file = file.unwrap();
            let name = format!("{overlay}/{}", file.file_name().display());
            workdir.write(&name, std::fs::read(file.path()).unwrap());
        }
    }
    let arguments = [
        "orchard.exp -m part25",
        "orchard.exp -m uml2",
        "orchard.exp -m sysml",
        "bicycle.exp -m uml2 --focus wheel",
        "workshop.exp -m uml2 --rules interfaces --rules tags",
    ];
    (workdir, arguments)
}

/// Each list is sorted.
#[derive(Debug, Default, PartialEq)]
pub struct Drawing {
    /// Two opposite corners of each.
    pub boxes: Vec<[Point; 2]>,
    pub lines: Vec<Vec<Point>>,
    /// The middle of each.
    pub labels: Vec<Point>,
}

impl Drawing {
    /// All the diagrams of a conversion, on top of each other.
    pub fn laid_out(workdir: &Workdir, arguments: &str) -> Self {
        let json = workdir.output(&format!("convert {arguments} --diagrams -d json"));
        let json: Value = serde_json::from_str(&json).unwrap();
        let all =
            |kind| json["nodes"].as_array().unwrap().iter().filter(move |it| it["kind"] == kind);
        let at = |node: &Value, halves| {
            let [x, y, width, height] =
                ["x", "y", "width", "height"].map(|key| node[key].as_i64().unwrap_or(0));
            (x + width * halves / 2, y + height * halves / 2)
        };
        let route = |line: &Value| {
            all("DiagramPoint").filter(|it| it["route"] == line["id"]).map(|it| at(it, 0)).collect()
        };
        let drawing = Self {
            boxes: all("DiagramBox").map(|it| [at(it, 0), at(it, 2)]).collect(),
            lines: all("DiagramLine").map(route).collect(),
            labels: all("DiagramLabel").map(|it| at(it, 1)).collect(),
        };
        assert!(!drawing.lines.is_empty());
        drawing.sorted()
    }

    pub fn sorted(mut self) -> Self {
        self.boxes.sort_unstable();
        self.lines.sort_unstable();
        self.labels.sort_unstable();
        self
    }
}

/// The attribute `xmi:NAME`.
pub fn xmi<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let mut all = node.attributes();
    all.find(|one| one.namespace().is_some() && one.name() == name).map(|one| one.value())
}

/// The attribute of that name that has no prefix, or an empty text.
pub fn plain<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    let mut all = node.attributes();
    all.find(|one| one.namespace().is_none() && one.name() == name).map_or("", |one| one.value())
}

#[track_caller]
pub fn child<'a, 'x>(node: Node<'a, 'x>, tag: &str) -> Node<'a, 'x> {
    node.children().find(|child| child.has_tag_name(tag)).unwrap()
}
