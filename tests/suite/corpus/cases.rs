//! The small schemas in `cases`, each of which says what is right for it.

use std::collections::HashMap;

use express_xmi::{Input, Model};
use serde_json::{Value, json};

use super::files;
use crate::{
    round_trips::assert_uml2_loses_nothing,
    support::{apply, assert_contains, facts::Facts, format, ok, render},
};

fn input(number: &str) -> Input {
    Input::new().path(&files("cases", &format!("{number}-"))[0])
}

fn case(number: &str) -> Model {
    ok(input(number).read())
}

fn facts(model: &Model) -> Facts {
    Facts::of(&render("xmi-2.5", &apply("uml2", model)))
}

/// The nodes that `uml2` makes, in order.
fn nodes(number: &str) -> Vec<Value> {
    let mut graph: HashMap<String, Value> =
        serde_json::from_str(&render("json", &apply("uml2", &case(number)))).unwrap();
    serde_json::from_value(graph.remove("nodes").unwrap()).unwrap()
}

/// The field `field` of each node of `kind` in a case.
fn all(number: &str, kind: &str, field: &str) -> Value {
    nodes(number)
        .iter()
        .filter(|node| node["kind"] == kind)
        .map(|node| node[field].clone())
        .collect()
}

#[test]
#[ignore = "needs the corpus"]
fn lexical_cases() {
    assert_eq!(
        all("01", "Instance", "body"),
        json!(["'run --fast'", "'left (* only'", "'the cook''s -- knife'"])
    );
    assert_eq!(all("01", "Class", "name"), json!(["pan"]));
    assert_eq!(all("03", "Literal", "name"), json!(["soft", "crisp"]));
    assert_eq!(all("03", "Attribute", "name"), json!(["finish"]));
    assert_eq!(all("04", "Class", "name"), json!(["lamp"]));
    assert!(!format(&case("04")).contains('\r'));
    assert_eq!(
        all("05", "Attribute", "name"),
        json!(["TRUENORTH", "FALSE_EASTING", "UNKNOWN2", "settings"])
    );
    assert_eq!(all("05", "Constraint", "name"), json!(["wr1", "wr2"]));
    assert_eq!(all("25", "Attribute", "name"), json!(["depth", "name"]));
}

#[test]
#[ignore = "needs the corpus"]
fn code_and_constraints() {
    facts(&case("06")).include(
        "class standalone_constraint.boat abstract\nconstraint  on canoe -> boat, ferry -> boat",
    );
    assert_eq!(
        [all("06", "GeneralizationSet", "disjoint"), all("06", "GeneralizationSet", "covering")],
        [json!([true]), json!([true])]
    );
    assert_eq!(
        all("08", "Attribute", "default"),
        json!([null, r"SELF\box.eggs DIV 12", "3.E9", "[0 : 4]"])
    );
    assert_eq!(
        all("08", "Constraint", "body"),
        json!(["NOT ({1 <= dozens < 3})", r"SELF\box.eggs MOD 6 = 0"])
    );
    facts(&case("21")).include("constraint ur1 on aisle, place\nconstraint ur2 on barcode");
}

#[test]
#[ignore = "needs the corpus"]
fn attributes() {
    let diamond = facts(&case("09"));
    assert_eq!(
        diamond.starting("generalization copier"),
        ["generalization copier -> printer", "generalization copier -> scanner"]
    );
    assert_eq!(all("09", "Attribute", "name"), json!(["serial", "ink", "dpi", "trays"]));
    assert_eq!(all("11", "Attribute", "redefines"), json!([null, ["shelter.guest"]]));
    assert_eq!(all("11", "Attribute", "derived"), json!([null, null]));
    let error = input("13").read().unwrap_err();
    assert_eq!(error.diagnostics().len(), 1);
    assert_contains(
        &error.to_string(),
        &[":7:28", "`lease` has no attribute `tenant`", "`tenants`"],
    );
    for (field, expected) in [
        ("ordered", json!([true, true, true])),
        ("unique", json!([false, null, null])),
        ("lower", json!([0, 0, 3])),
        ("upper", json!([null, null, 3])),
    ] {
        assert_eq!(all("15", "Attribute", field), expected, "{field}");
    }
    facts(&case("16")).include(
        "attribute route.stops : LIST [2:2] OF REAL [1..*] ordered
         attribute LIST [2:2] OF REAL.elements : Real [2..2] ordered",
    );
    assert_eq!(all("22", "Attribute", "name"), json!(["weight", "sender", "barcode", "receiver"]));
}

#[test]
#[ignore = "needs the corpus"]
fn selects_and_extensions() {
    let mixed = facts(&case("19"));
    mixed.include("constraint xor on voucher, waiver, cash, wallet");
    assert_eq!(mixed.starting("generalization"), ["generalization cash -> Real"]);
    facts(&case("24")).include("enumeration dock.tide (low, high, spring)\ngeneralization crate -> cargo\ngeneralization barrel -> cargo");
    let dock = facts(&ok(input("24").schema("dock").read()));
    dock.include("enumeration dock.tide (low, high)");
    assert_eq!(dock.starting("generalization"), ["generalization crate -> cargo"]);
}

#[test]
#[ignore = "needs the corpus"]
fn every_sound_case_comes_back_from_uml2() {
    let sound = files("cases", ".exp")
        .into_iter()
        .filter(|path| !path.to_string_lossy().contains("missing"));
    sound
        .for_each(|path| assert_uml2_loses_nothing(&ok(Input::new().path(path).read()), "xmi-2.5"));
}
