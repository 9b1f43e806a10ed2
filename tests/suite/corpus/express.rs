//! From published EXPRESS.

use std::{collections::BTreeSet, fs};

use express_xmi::Input;

use super::{all_schemas, ap239_modules, load, long_form, shared};
use crate::{
    dialects::COMMON,
    round_trips::{assert_uml2_loses_nothing, trip},
    support::{
        MAPPINGS_TO_UML, XMI_DIALECTS, apply, assert_contains, assert_same_text,
        facts::Facts,
        format,
        outline::{is_select_of_one, structure},
        read, render,
    },
};

#[test]
#[ignore = "needs the corpus"]
fn the_long_forms_agree_with_an_independent_count() {
    let table = fs::read_to_string(shared("corpus/long-form/counts.tsv")).unwrap();
    let rows: Vec<Vec<_>> = table.lines().map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len(), 1 + 11);
    for row in &rows[1..] {
        let column = |name| {
            row[rows[0].iter().position(|known| *known == name).unwrap()].parse::<usize>().unwrap()
        };
        let facts = Facts::of(&render(
            "xmi-1.2",
            &apply("part25", &load(&format!("corpus/long-form/{}", row[0]))),
        ));
        // The table leaves out what 5.10 makes, whose names alone have a dash, and LOGICAL.
        let own = |start| {
            facts
                .starting(start)
                .iter()
                .filter(|fact| !fact.split(" : ").next().unwrap().contains('-'))
                .count()
        };
        let counted = [
            (own("class"), column("entities") + column("selects") + column("other_types")),
            (
                facts.count("enumeration")
                    - facts
                        .starting("enumeration")
                        .iter()
                        .filter(|fact| fact.contains(".Logical ("))
                        .count(),
                column("enumerations"),
            ),
            (facts.count("generalization"), column("generalizations")),
            (own("attribute"), column("attributes")),
            (
                facts.count("association") - facts.count("association aggregation_of:"),
                column("associations") + column("selection_of"),
            ),
            (facts.count("association selection_of:"), column("selection_of")),
            (facts.count("constraint xor"), column("xor")),
            (facts.count("operation"), column("operations")),
            (facts.count("constraint overlapping"), column("overlapping")),
            (facts.count("constraint disjoint"), column("disjoint")),
        ];
        assert!(
            counted.iter().all(|(found, expected)| found == expected),
            "{}: {counted:?}",
            row[0]
        );
    }
}

/// In the order of the table's rows, with the bounds of `ia1` and the names of 5.10.2 as the clauses have them.
#[test]
#[ignore = "needs the corpus"]
fn every_row_of_table_e1_holds() {
    let facts =
        Facts::of(&render("xmi-1.2", &apply("part25", &load("corpus/annex/b2-three-schemas.exp"))));
    facts.include(
        "model Context_schema
         package Context_schema.Context_schema
         package Context_schema.S2_schema
         import S2_schema into Context_schema
         package Context_schema.S3_schema
         class S3_schema.Entity1
         import Entity1 into Context_schema as Renentity1
         class Context_schema.Entity1
         generalization Entity1 -> Entity2
         constraint overlapping on Entity1 -> Entity2
         class Context_schema.Entity2 abstract
         constraint disjoint on Entity4 -> Entity1, Entity5 -> Entity1
         class Context_schema.Type1
         association selection_of: <>Type1 [0..*] -- >Entity1 [0..1]
         association selection_of: <>Type1 [0..*] -- >Type2 [0..1]
         constraint xor on Entity1, Type2
         enumeration Context_schema.Type2 (red, white)
         class Context_schema.Type3
         generalization Type3 -> String
         attribute Entity10.a1 : Integer [1..1]
         association a2: >Entity4 ia1 [1..*] -- >Entity5 a2 [1..1]
         attribute Entity2.a5 : Type1 [0..*] ordered
         association a6: Entity2 reverse-of-a6 [0..*] -- >Entity4 a6 [0..*] ordered
         association a11: Entity1 reverse-of-a11 [0..*] -- >Entity10 a11 [0..*]
         class S3_schema.Set-of-string
         association a7: Entity1 reverse-of-a7 [0..*] -- >Set-of-string a7 [1..1]
         association aggregation_of: <>Set-of-string [0..*] -- >String [0..*]
         association a8: Entity4 reverse-of-a8 [0..*] -- >List0-unbounded-of-string a8 [1..1]
         attribute List0-unbounded-of-string.elements : String [0..*] ordered
         generalization Type4 -> List0-unbounded-of-string
         operation Entity2.da1 : Double query",
    );
    assert_eq!(facts.count("class S3_schema.E99"), 0);
}

#[test]
#[ignore = "needs the corpus"]
fn the_ap239_modules_give_every_entity_of_the_long_form() {
    let facts = Facts::of(&render("xmi-1.2", &apply("part25", &ap239_modules())));
    assert_eq!(facts.count("package"), 135);
    let classes: BTreeSet<_> = facts
        .starting("class")
        .iter()
        .map(|fact| fact.split(['.', ' ']).nth(2).unwrap().to_lowercase())
        .collect();
    let long_form = structure(&format(&long_form("ap239")));
    let entities: Vec<_> = long_form
        .iter()
        .filter_map(|line| line.strip_prefix("entity ")?.split(' ').next())
        .collect();
    assert_eq!(entities.len(), 459);
    assert_eq!(entities.iter().find(|name| !classes.contains(**name)), None);
}

#[test]
#[ignore = "needs the corpus"]
fn no_mapping_leaves_anything_unaccounted_and_two_runs_are_the_same() {
    for model in all_schemas() {
        for mapping in MAPPINGS_TO_UML {
            let [first, second] = [(); 2].map(|()| apply(mapping, &model));
            assert_eq!(first.summary().unaccounted, 0, "{mapping}");
            let xmi = render("xmi-2.5", &first);
            assert!(Facts::of(&xmi).count("class") > 0);
            assert_same_text(&xmi, &render("xmi-2.5", &second));
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn all_dialects_agree() {
    for model in [long_form("ap242"), long_form("ifc4"), ap239_modules()] {
        let conversion = apply("part25", &model);
        let facts = |dialect| Facts::of(&render(dialect, &conversion)).text(&COMMON);
        let expected = facts("xmi-1.2");
        XMI_DIALECTS.into_iter().for_each(|dialect| assert_same_text(&expected, &facts(dialect)));
    }
}

#[test]
#[ignore = "needs the corpus"]
fn flawed_schemas_behave_as_described() {
    let outcome =
        |name: &str| Input::new().path(shared(&format!("corpus/flawed/{name}.exp"))).read();
    let doubtful = outcome("10303-203-aim-long").unwrap();
    assert!(apply("part25", &doubtful).summary().mapped > 0);
    assert!(apply("part25", &outcome("dictionary_long_form").unwrap()).summary().mapped > 0);
    assert_contains(
        &outcome("10303-204-aim-long").unwrap_err().to_string(),
        &["error[syntax]", ".exp:2355:", "END_ENTITY"],
    );
    assert_contains(
        &outcome("10303-209-arm").unwrap_err().to_string(),
        &["error[undefined-name]", ".exp:410:"],
    );
}

#[test]
#[ignore = "needs the corpus"]
fn the_xml_and_the_text_of_a_schema_give_the_same_uml() {
    for name in ["ap239e1", "employment_schema"] {
        let [xml, text] = ["xml", "exp"].map(|form| {
            let model = load(&format!("corpus/express-xml/{name}.{form}"));
            Facts::of(&render("xmi-1.2", &apply("part25", &model))).text(&[""])
        });
        assert_same_text(&text, &xml);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn format_is_idempotent_and_uml2_loses_nothing() {
    for model in all_schemas() {
        let formatted = format(&model);
        assert_same_text(&formatted, &format(&read(&formatted)));
        assert_uml2_loses_nothing(&model, "xmi-2.5");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn sysml_keeps_the_structure_of_ap239_and_ifc4() {
    for model in ["ap239", "ifc4"].map(long_form) {
        let [before, mut after] =
            [format(&model), trip(&model, "sysml", "cxmi", "part16")].map(|text| structure(&text));
        // A type that renames a select comes back as a select of that one.
        after.retain(|line| before.contains(line) || !is_select_of_one(line));
        assert_same_text(&before.join("\n"), &after.join("\n"));
    }
}
