//! The constraints of UML 2 that Eclipse's validator warns of, and that a plain load does not check.

use std::collections::{HashMap, HashSet};

use express_xmi::Conversion;
use serde_json::Value;

use super::render;

#[track_caller]
pub fn assert_legal_uml_2(conversion: &Conversion) {
    let graph: Value = serde_json::from_str(&render("json", conversion)).unwrap();
    let nodes = graph["nodes"].as_array().unwrap();
    let by_id: HashMap<_, _> = nodes.iter().map(|node| (&node["id"], node)).collect();
    let mut parents = HashMap::<_, Vec<_>>::new();
    for line in nodes.iter().filter(|node| node["kind"] == "Generalization") {
        let [child, parent] = ["child", "parent"].map(|end| &by_id[&line[end]]["kind"]);
        assert_eq!(child, parent, "{line}");
        parents.entry(&line["child"]).or_default().push(&line["parent"]);
    }
    let conforms = |new: &Value, old: &Value| {
        let (mut pending, mut seen) = (vec![new], HashSet::new());
        while let Some(next) = pending.pop() {
            pending.extend(
                parents.get(next).into_iter().flatten().filter(|&&parent| seen.insert(parent)),
            );
        }
        new == old || seen.contains(old)
    };
    let upper = |property: &Value| property["upper"].as_i64().unwrap_or(i64::MAX);
    for node in nodes {
        for old in node["redefines"].as_array().into_iter().flatten().map(|id| by_id[id]) {
            assert!(
                conforms(&node["type"], &old["type"]) && conforms(&node["owner"], &old["owner"]),
                "{node}"
            );
            assert!(
                node["lower"].as_i64() >= old["lower"].as_i64() && upper(node) <= upper(old),
                "{node}"
            );
        }
        if let Some([one, other]) = node["ends"].as_array().map(Vec::as_slice) {
            for (part, whole) in [(one, other), (other, one)] {
                assert!(
                    by_id[part]["aggregation"] != "composite" || upper(by_id[whole]) <= 1,
                    "{node}"
                );
            }
        }
    }
}
