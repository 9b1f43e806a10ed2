//! Part 25 from end to end, in the XMI. Each clause and option has examples in `rules/part25/examples`.

use express_xmi::{Input, Mapping};

use crate::support::{
    BICYCLE, ORCHARD, assert_contains, assert_same_text, convert, facts::Facts, ok, read, render,
};

#[test]
fn the_example_gives_exactly_what_the_clauses_say() {
    let facts = Facts::of(&convert(BICYCLE, "part25", "xmi-1.2"));
    let expected = "\
association chassis: Bicycle reverse-of-chassis [0..*] -- >Frame chassis [1..1]
association name: Bicycle reverse-of-name [0..*] -- >Label name [1..1]
association notes: Repair reverse-of-notes [0..*] -- >List0-unbounded-of-string notes [1..1]
association selection_of: <>Repairable [0..*] -- >Bicycle [0..1]
association selection_of: <>Repairable [0..*] -- >Wheel [0..1]
association subject: Repair reverse-of-subject [0..*] -- >Repairable subject [1..1]
association wheels: >Bicycle fitted_to [0..1] -- >Wheel wheels [2..3]
attribute Frame.tube_lengths : Millimetres [3..*] ordered
attribute List0-unbounded-of-string.elements : String [0..*] ordered
attribute Part.made_of : Material [0..1]
attribute Part.serial_number : String [1..1]
attribute Wheel.diameter : Double [1..1]
attribute Wheel.spokes : Integer [1..1]
class Bicycle_shop.Bicycle
class Bicycle_shop.Frame
class Bicycle_shop.Label
class Bicycle_shop.List0-unbounded-of-string
class Bicycle_shop.Millimetres
class Bicycle_shop.Part abstract
class Bicycle_shop.Repair
class Bicycle_shop.Repairable
class Bicycle_shop.Wheel
constraint disjoint on Frame -> Part, Wheel -> Part
constraint xor on Bicycle, Wheel
datatype Bicycle_shop.Double
datatype Bicycle_shop.Integer
datatype Bicycle_shop.String
enumeration Bicycle_shop.Material (aluminium, carbon, steel)
generalization Frame -> Part
generalization Label -> String
generalization Millimetres -> Double
generalization Wheel -> Part
model Bicycle_shop
operation Wheel.circumference : Double query
package Bicycle_shop.Bicycle_shop
";
    assert_same_text(expected, &facts.text(&[""]));
}

#[test]
fn schemas_are_packages_with_imports() {
    let xmi = convert(ORCHARD, "part25", "xmi-1.2");
    let facts = Facts::of(&xmi);
    facts.include(
        "package Orchard.Nursery
         import Units into Orchard
         import Graft into Orchard as Scion
         import Metres into Nursery
         class Nursery.Tree
         enumeration Nursery.Variety (cooker, eater, russet, pippin)
         constraint redeclared-mentor on Picker
         constraint xor on Crate, Juice",
    );
    assert_eq!(facts.count("class Nursery.Greenhouse"), 0);
    assert_contains(&xmi, &["self.mentor-&gt;forAll(oclIsTypeOf(Picker))"]);
}

#[test]
fn every_option_changes_the_xmi_and_leaves_it_sound() {
    let (model, default) = (read(ORCHARD), convert(ORCHARD, "part25", "xmi-1.2"));
    for (option, value, sign) in [
        ("simple_types", "classes", "class Orchard.Real"),
        ("ocl", "false", "class Orchard.Picker"),
        (
            "inverse_navigable",
            "false",
            "association mentor: Worker pupils [0..3] -- >Worker mentor [0..1]",
        ),
        ("reverse_names", "false", "association stock: Graft [0..*] -- >Tree stock [1..1]"),
        ("aggregate_names", "plain", "class Orchard.List-of-double"),
        (
            "aggregate_ends",
            "clause",
            "association keys: Foreman reverse-of-keys [1..1] -- >Set-of-string keys [0..*]",
        ),
        ("scope", "all", "class Nursery.Greenhouse"),
    ] {
        let mapping = ok(ok(Mapping::load("part25")).with_option(option, value));
        let xmi = render("xmi-1.2", &ok(mapping.apply(&model)));
        Facts::of(&xmi).include(sign);
        assert_ne!(xmi, default, "{option}");
        assert_eq!(xmi.contains("oclIsTypeOf"), option != "ocl");
    }
}

#[test]
fn adding_an_entity_changes_no_other_line() {
    let before = convert(BICYCLE, "part25", "xmi-1.2");
    let bell = "ENTITY bell; tones : LIST OF INTEGER; fits : bicycle; END_ENTITY;\nTYPE label";
    let after = convert(&BICYCLE.replace("TYPE label", bell), "part25", "xmi-1.2");
    let mut rest = after.lines();
    assert!(before.lines().all(|line| rest.any(|other| other == line)));
    assert!(after.len() > before.len());
}

#[test]
fn types_of_one_name_in_two_schemas_get_aggregate_classes_of_two_names() {
    let source = "SCHEMA a; USE FROM b (t AS u); TYPE t = REAL; END_TYPE;
        TYPE ts = SET OF t; END_TYPE; TYPE us = SET OF u; END_TYPE; END_SCHEMA;
        SCHEMA b; TYPE t = STRING; END_TYPE; END_SCHEMA;";
    Facts::of(&convert(source, "part25", "xmi-1.2")).include(
        "generalization Ts -> Set-of-a.t
         generalization Us -> Set-of-b.t",
    );
}

#[test]
fn the_context_decides_what_an_extensible_type_holds() {
    let model = ok(Input::new().text("orchard.exp", ORCHARD).schema("nursery").read());
    let facts = Facts::of(&render("xmi-1.2", &crate::support::apply("part25", &model)));
    facts.include("enumeration Nursery.Variety (cooker, eater)");
    assert_eq!(facts.count("package"), 2);
}
