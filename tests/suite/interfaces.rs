//! What a schema interfaces, by clause 11 of ISO 10303-11, and what its long form has, by annexes C and G.

use std::collections::BTreeSet;

use express_xmi::{Input, Subset, schema::Declaration};

use crate::{
    subsets::cut,
    support::{Workdir, assert_contains, ok, read},
};

const MILL: &str = "SCHEMA mill;
CONSTANT most : INTEGER := 9; END_CONSTANT;
TYPE grade = ENUMERATION OF (fine, coarse); END_TYPE;
TYPE weight = REAL; WHERE SELF < most; END_TYPE;
TYPE load = SELECT (sack, cart); END_TYPE;
TYPE reading = SELECT (weight, grade); END_TYPE;
TYPE cargo = SELECT (load, stone); END_TYPE;
ENTITY thing SUPERTYPE OF (ONEOF (sack, cart, stone)); END_ENTITY;
ENTITY sack SUBTYPE OF (thing); WHERE NOT ('MILL.STONE' IN TYPEOF(SELF)); END_ENTITY;
ENTITY cart SUBTYPE OF (thing); END_ENTITY;
ENTITY stone SUBTYPE OF (thing); WHERE is_even(SELF); END_ENTITY;
ENTITY gauge; END_ENTITY;
ENTITY sieve; END_ENTITY;
ENTITY hoist; lifts : load; END_ENTITY;
FUNCTION is_even(it : GENERIC) : BOOLEAN;
  TYPE tried = LIST OF sieve; END_TYPE;
  LOCAL by_hand : gauge; END_LOCAL;
  RETURN (TRUE);
END_FUNCTION;
RULE paired FOR (sack, cart); WHERE SIZEOF(QUERY(it <* sack | fine = coarse)) < SIZEOF(cart); END_RULE;
END_SCHEMA;";

fn over_mill(interfaces: &str) -> String {
    format!("SCHEMA farm; {interfaces} END_SCHEMA; {MILL}")
}

fn names<'m>(all: impl Iterator<Item = Declaration<'m>>) -> String {
    Vec::from_iter(BTreeSet::from_iter(all.map(|it| it.name()))).join(" ")
}

#[test]
fn each_kind_of_declaration_brings_along_what_clause_11_4_lists() {
    for (named, expected) in [
        // Its supertype and the selects that list it; no subtype, no other member, and nothing for a string.
        ("sack", "cargo load sack thing"),
        ("thing", "thing"),
        ("load", "cargo load"),
        ("weight", "most reading weight"),
        ("stone", "cargo gauge is_even sieve stone thing"),
        // A rule comes with all its entities, and brings what it names.
        ("sack, cart", "cargo cart grade load paired reading sack thing"),
    ] {
        let model = read(&over_mill(&format!("REFERENCE FROM mill ({named});")));
        let all = model.schemas().flat_map(|schema| schema.declarations());
        assert_eq!(names(all.filter(Declaration::is_in_context)), expected, "{named}");
    }
}

#[test]
fn use_can_be_chained_and_reference_cannot() {
    let model = read(&format!(
        "SCHEMA town; REFERENCE FROM farm; END_SCHEMA; {}",
        over_mill("USE FROM mill (sack AS bundle); REFERENCE FROM mill (cart);")
    ));
    let town = model.schemas().next().unwrap();
    assert_eq!(
        town.find("Bundle").map(|it| (it.schema().name(), it.name())),
        Some(("mill", "sack"))
    );
    assert_eq!(["sack", "cart", "thing"].map(|name| town.find(name)), [None; 3]);
}

#[test]
fn a_long_form_has_what_is_referenced_only_if_something_leads_to_it() {
    for (interfaces, expected) in [
        ("USE FROM mill (gauge); REFERENCE FROM mill;", "gauge"),
        // The supertype expression leads to the cart, and the string to the stone.
        ("USE FROM mill (sack);", "sack thing"),
        (
            "USE FROM mill (sack); REFERENCE FROM mill (stone, weight);",
            "gauge is_even sack sieve stone thing",
        ),
        ("USE FROM mill (hoist); REFERENCE FROM mill (cart);", "cart hoist load thing"),
    ] {
        let long_form = ok(Subset::long_form().cut(&read(&over_mill(interfaces))));
        let all = long_form.schemas().flat_map(|schema| schema.declarations());
        assert_eq!(
            names(all.filter(|it| !it.name().starts_with("validate_"))),
            expected,
            "{interfaces}"
        );
    }
}

#[test]
fn a_select_that_is_pruned_to_nothing_has_no_value_and_says_so() {
    let workdir = Workdir::new();
    workdir.write("in.exp", over_mill("USE FROM mill (hoist);"));
    let run = workdir.run("format in.exp --long-form").exits(0, &["[empty-select]: `load`"]);
    assert_contains(
        &run.stdout,
        &["load = SELECT (no_value);\nWHERE\n  has_no_value : NOT EXISTS(SELF);"],
    );
    assert!(!run.stdout.contains("sack"));
    workdir.run("format in.exp --long-form --deny empty-select").exits(1, &[]);
}

#[test]
fn an_instance_stands_alone_if_any_of_its_entities_is_used() {
    // A cart is a thing, and so needs no rule.
    assert!(
        !cut(&over_mill("USE FROM mill (thing); REFERENCE FROM mill (cart);"), "--long-form")
            .contains("RULE")
    );
    let source = "SCHEMA a; USE FROM b (left); REFERENCE FROM b (right); END_SCHEMA;
        SCHEMA b; ENTITY top ABSTRACT SUPERTYPE OF (left ANDOR right); END_ENTITY;
        ENTITY left SUBTYPE OF (top); END_ENTITY; ENTITY right SUBTYPE OF (top); END_ENTITY; END_SCHEMA;";
    assert_contains(
        &cut(source, "--long-form"),
        &["remaining + right; remaining := remaining - left;"],
    );
}

#[test]
fn a_constraint_is_pruned_by_annex_c() {
    let source = "SCHEMA a; USE FROM b (top, x); END_SCHEMA;
        SCHEMA b; ENTITY top SUPERTYPE OF (ONEOF (x, y) ANDOR ONEOF (x, z)); END_ENTITY;
        ENTITY x SUBTYPE OF (top); END_ENTITY; ENTITY y SUBTYPE OF (top); END_ENTITY;
        ENTITY z SUBTYPE OF (top); END_ENTITY;
        SUBTYPE_CONSTRAINT all FOR top; TOTAL_OVER (y, z); END_SUBTYPE_CONSTRAINT; END_SCHEMA;";
    let long_form = cut(source, "--long-form");
    assert!(
        long_form.contains("ENTITY top; END_ENTITY") && !long_form.contains("RULE"),
        "{long_form}"
    );
}

/// The long form of a rule of `barn.bale`, with two more modules in the library.
fn long_form_of_rule(rule: &str) -> String {
    let workdir = Workdir::new();
    let barn = format!(
        "SCHEMA barn; USE FROM field (post); CONSTANT here : STRING := 'BARN'; owner : STRING := 'BARN'; END_CONSTANT;
        ENTITY bale; label : STRING; stack : OPTIONAL bale; WHERE tested : {rule}; END_ENTITY;
        FUNCTION is_a(it : GENERIC; name : STRING) : BOOLEAN; RETURN (name IN TYPEOF(it)); END_FUNCTION;
        END_SCHEMA;"
    );
    workdir
        .write("farm.exp", "SCHEMA farm; USE FROM barn; END_SCHEMA;")
        .write("barn.exp", barn)
        .write(
            "field.exp",
            "SCHEMA field; ENTITY post; END_ENTITY; ENTITY bale; END_ENTITY; END_SCHEMA;",
        )
        .write("loft.exp", "SCHEMA loft; USE FROM barn; END_SCHEMA;")
        .write("shed.exp", "SCHEMA shed; ENTITY bale; END_ENTITY; END_SCHEMA;");
    let text = workdir.output("format farm.exp -I . --long-form --schema-name x");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn only_a_string_that_is_a_name_follows_the_new_schema() {
    for (rule, expected) in [
        ("label = 'barn.example.org'", "'barn.example.org'"),
        ("label IN ['BARN.EXAMPLE.ORG', 'barn.bale']", "['BARN.EXAMPLE.ORG', 'barn.bale']"),
        ("label = 'barn.' + label", "'barn.' + label"),
        ("label LIKE 'BARN.@@@'", "'BARN.@@@'"),
        ("label[1:9] = 'BARN.' + label", "'BARN.' + label"),
        ("is_a(SELF, 'BARN.TXT')", "'BARN.TXT'"),
        ("label = owner", "owner : STRING := 'BARN'"),
        ("is_a(SELF, 'BARN.BALE')", "'X.BALE'"),
        ("('BARN.' + label) IN TYPEOF(SELF)", "'X.' + label"),
        ("(here + '.BALE') IN TYPEOF(SELF)", "here : STRING := 'X'"),
        ("SIZEOF(USEDIN(SELF, 'barn.bale.' + label)) = 0", "'X.bale.' + label"),
        // Modules that the root does not reach, in the library or not.
        ("is_a(SELF, 'LOFT.BALE')", "'X.BALE'"),
        ("'GONE.BALE' IN TYPEOF(SELF)", "'X.BALE'"),
        ("is_a(SELF, 'GONE.BALE')", "'GONE.BALE'"),
        // A namesake that is left out stays something else.
        ("'SHED.BALE' IN TYPEOF(SELF)", "'X.BALE_ELSEWHERE'"),
        ("'FIELD.BALE' IN TYPEOF(SELF)", "'X.FIELD_DOT_BALE'"),
    ] {
        assert_contains(&long_form_of_rule(rule), &[expected]);
    }
}

#[test]
fn an_indexed_attribute_of_several_subtypes_says_which_it_means() {
    let source = "SCHEMA a; USE FROM b; END_SCHEMA; SCHEMA b; ENTITY rig; END_ENTITY;
        ENTITY single SUBTYPE OF (rig); ox : rig; END_ENTITY;
        ENTITY pair SUBTYPE OF (rig); ox : LIST OF rig; END_ENTITY;
        ENTITY team SUBTYPE OF (rig); ox : LIST OF rig; END_ENTITY;
        ENTITY plough; by_rig : rig; WHERE EXISTS(by_rig.ox[1]); END_ENTITY; END_SCHEMA;";
    assert_contains(&cut(source, "--long-form"), &["NVL(by_rig\\pair.ox, by_rig\\team.ox)[1]"]);
}

#[test]
fn a_program_walks_attributes_in_exchange_order_and_members_in_context() {
    let source = "SCHEMA s; USE FROM t (base, more, d);
        TYPE outer = SELECT (base, a); END_TYPE; END_SCHEMA;
        SCHEMA t; USE FROM u; TYPE base = EXTENSIBLE SELECT (b); END_TYPE;
        TYPE more = SELECT BASED_ON base WITH (d); END_TYPE;
        ENTITY b SUBTYPE OF (a); y : OPTIONAL NUMBER; DERIVE SELF\\a.x : REAL := 1.0; END_ENTITY;
        ENTITY c SUBTYPE OF (a); z : LIST OF a; SELF\\a.x : INTEGER; END_ENTITY;
        ENTITY d SUBTYPE OF (b, c); w : STRING; SELF\\b.y RENAMED v : INTEGER; END_ENTITY; END_SCHEMA;
        SCHEMA u; ENTITY a ABSTRACT SUPERTYPE; x : REAL; END_ENTITY; END_SCHEMA;";
    let model = ok(Input::new().text("s.exp", source.replace("more, d)", "more, d, a)")).read());
    let find = |name| model.schemas().next().unwrap().find(name).unwrap();
    let record: Vec<_> = (find("d").as_entity().unwrap().attributes())
        .map(|it| (it.name(), it.owner().name(), it.domain(), it.is_derived(), it.is_optional()))
        .collect();
    let expected = [
        ("x", "a", "REAL", true),
        ("v", "b", "INTEGER", false),
        ("z", "c", "LIST [0:?] OF a", false),
        ("w", "d", "STRING", false),
    ];
    assert_eq!(
        record,
        expected.map(|(name, owner, domain, derived)| (name, owner, domain.into(), derived, false))
    );
    assert_eq!(
        [names(find("outer").members()), names(find("outer").choices())],
        ["a base", "a b d"]
    );
    let a = find("a").as_entity().unwrap();
    assert!(a.is_abstract() && a.subtypes().all(|it| it.supertypes().eq([a])));
}

fn using(items: &str, declarations: &str) -> String {
    format!("SCHEMA root; USE FROM s {items}; END_SCHEMA; SCHEMA s; {declarations} END_SCHEMA;")
}

#[test]
fn a_select_that_a_computed_string_may_test_is_kept() {
    let declarations = "TYPE crop = SELECT (oat); END_TYPE; TYPE feed = SELECT (oat); END_TYPE;
        ENTITY oat; WHERE is_a(SELF, 'CROP'); END_ENTITY;
        FUNCTION is_a(it : GENERIC; name : STRING) : BOOLEAN; RETURN (('S.' + name) IN TYPEOF(it)); END_FUNCTION;";
    let long_form = cut(&using("(oat)", declarations), "--long-form");
    assert!(long_form.contains("TYPE crop") && !long_form.contains("feed"), "{long_form}");
}

#[test]
fn an_entity_that_only_an_attribute_brings_in_has_no_instances() {
    let declarations = "ENTITY pen; holds : stock; WHERE holds.legs > 2; END_ENTITY;
        TYPE stock = SELECT (goat); END_TYPE; ENTITY goat; legs : INTEGER; END_ENTITY;";
    let workdir = Workdir::new();
    let run =
        workdir.write("in.exp", using("(pen)", declarations)).run("format in.exp --long-form");
    assert_contains(
        &run.exits(0, &["[not-interfaced]: code needs `goat`"]).stdout,
        &["not_interfaced : NOT EXISTS(SELF)"],
    );
}

#[test]
fn no_name_that_code_gains_is_hidden_where_it_stands() {
    let local = "SCHEMA root; USE FROM s (oat AS grain);
        FUNCTION f(x : grain) : BOOLEAN; TYPE oat = STRING; END_TYPE; RETURN (EXISTS(x)); END_FUNCTION;
        END_SCHEMA; SCHEMA s; ENTITY oat; END_ENTITY; END_SCHEMA;";
    assert_contains(&cut(local, "--long-form"), &["f(x : s_dot_oat)"]);
    let item = "TYPE coat = ENUMERATION OF (dun); END_TYPE;
        ENTITY pony; coat : pony; shade : coat; WHERE shade = dun; END_ENTITY;";
    let source = using("; USE FROM t", item)
        + "SCHEMA t; TYPE hue = ENUMERATION OF (dun); END_TYPE; END_SCHEMA;";
    assert_contains(&cut(&source, "--long-form"), &["shade = s_dot_coat.dun"]);
}

#[test]
fn a_name_in_the_list_of_an_interface_must_mean_one_thing() {
    let twins = "SCHEMA a; ENTITY oat; END_ENTITY; END_SCHEMA; SCHEMA b; ENTITY oat; END_ENTITY; END_SCHEMA;";
    let error = Input::new()
        .text("in.exp", using("(oat)", "USE FROM a; USE FROM b;") + twins)
        .read()
        .unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "ambiguous-name");
}
