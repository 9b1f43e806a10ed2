//! The diagrams of a conversion as the `json` dialect gives them, and what must hold of all of them.

use std::collections::{BTreeMap, BTreeSet};

use express_xmi::{Conversion, Dialect};
use serde_json::Value;

use super::ok;

pub struct Drawings {
    /// By id.
    nodes: BTreeMap<String, Value>,
    /// By the id of a diagram or a line, and by kind, in their order.
    parts: BTreeMap<(String, String), Vec<Value>>,
}

/// Left, top, right and bottom.
type Bounds = [i64; 4];

pub fn drawing(dialect: &str) -> Dialect {
    ok(ok(Dialect::load(dialect)).with_diagrams([""; 0]))
}

fn text<'v>(node: &'v Value, field: &str) -> &'v str {
    node[field].as_str().unwrap_or_default()
}

fn bounds(node: &Value) -> Bounds {
    let [x, y, width, height] =
        ["x", "y", "width", "height"].map(|it| node[it].as_i64().unwrap_or(0));
    [x, y, x + width, y + height]
}

fn overlap(one: Bounds, other: Bounds) -> bool {
    one[0] < other[2] && other[0] < one[2] && one[1] < other[3] && other[1] < one[3]
}

impl Drawings {
    pub fn of(conversion: &Conversion) -> Self {
        Self::from_json(&ok(drawing("json").render(conversion)))
    }

    pub fn from_json(json: &str) -> Self {
        let document: Value = serde_json::from_str(json).unwrap();
        let (mut nodes, mut parts) = (BTreeMap::new(), BTreeMap::<_, Vec<_>>::new());
        for node in document["nodes"].as_array().unwrap() {
            let whole = [text(node, "diagram"), text(node, "route")].concat();
            parts.entry((whole, text(node, "kind").to_owned())).or_default().push(node.clone());
            assert!(nodes.insert(text(node, "id").to_owned(), node.clone()).is_none(), "{node}");
        }
        Self { nodes, parts }
    }

    fn parts(&self, whole: &Value, kind: &str) -> &[Value] {
        self.parts.get(&(text(whole, "id").to_owned(), kind.to_owned())).map_or(&[], |it| it)
    }

    fn diagrams(&self) -> &[Value] {
        self.parts(&Value::Null, "Diagram")
    }

    fn far(&self, node: &Value, edge: &str) -> &Value {
        &self.nodes[text(node, edge)]
    }

    /// By the name of each diagram, the names in its boxes.
    pub fn contents(&self) -> BTreeMap<&str, BTreeSet<&str>> {
        let names = |diagram| {
            self.parts(diagram, "DiagramBox").iter().map(|it| text(self.far(it, "element"), "name"))
        };
        let all = BTreeMap::from_iter(
            self.diagrams().iter().map(|it| (text(it, "name"), names(it).collect())),
        );
        assert_eq!(all.len(), self.diagrams().len(), "two diagrams have one name");
        all
    }

    /// The names, in lower case, of what some diagram shows in full.
    pub fn subjects(&self) -> BTreeSet<String> {
        let boxes = self.diagrams().iter().flat_map(|it| self.parts(it, "DiagramBox"));
        let full = boxes.filter(|it| text(it, "emphasis") != "neighbour");
        full.map(|it| text(self.far(it, "element"), "name").to_lowercase()).collect()
    }

    #[track_caller]
    pub fn assert_tidy(&self, most_boxes: usize) {
        for diagram in self.diagrams() {
            let name = text(diagram, "name");
            let boxes = Vec::from_iter(self.parts(diagram, "DiagramBox").iter().map(bounds));
            assert!((1..=most_boxes).contains(&boxes.len()), "{name} has {} boxes", boxes.len());
            for (index, &one) in boxes.iter().enumerate() {
                assert!(
                    !boxes[..index].iter().any(|&other| overlap(one, other)),
                    "{name}: {one:?}"
                );
            }
            let is_clear = |area| !boxes.iter().any(|&it| overlap(area, it));
            for line in self.parts(diagram, "DiagramLine") {
                let points = Vec::from_iter(self.parts(line, "DiagramPoint").iter().map(bounds));
                for [[x, y, ..], [to_x, to_y, ..]] in points.array_windows().copied() {
                    assert!(
                        is_clear([x.min(to_x), y.min(to_y), x.max(to_x), y.max(to_y)]),
                        "{line}"
                    );
                }
                let [start, finish] = ["start", "finish"].map(|end| bounds(self.far(line, end)));
                for ([x, y, ..], it) in [(points[0], start), (points[points.len() - 1], finish)] {
                    assert!(overlap([x - 1, y - 1, x + 1, y + 1], it), "{line} misses its box");
                }
                let is_subtype = text(self.far(line, "element"), "kind") == "Generalization";
                assert!(!is_subtype || finish[3] < start[1], "{line} does not lead up");
                let labels = self.parts(line, "DiagramLabel");
                assert!(
                    labels.iter().all(|it| is_clear(bounds(it))),
                    "a text of {line} is on a box"
                );
            }
        }
    }
}
