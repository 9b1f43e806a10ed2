//! Domains, selects and enumerations.

use super::assert_changes;

const TYPES: &str = "
    CONSTANT five : INTEGER := 5; END_CONSTANT;
    ENTITY part ABSTRACT SUPERTYPE OF (ONEOF (nut, bolt)); END_ENTITY;
    ENTITY nut SUBTYPE OF (part); END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); END_ENTITY;
    ENTITY tool; END_ENTITY;
    TYPE distance = REAL; END_TYPE;
    TYPE positive = distance; WHERE SELF > 0; END_TYPE;
    TYPE fastener = SELECT (nut, bolt); END_TYPE;
    TYPE anything = SELECT (fastener, tool, distance); END_TYPE;
    TYPE few = ENUMERATION OF (a, b); END_TYPE;
    TYPE many = ENUMERATION OF (a, b, c); END_TYPE;";

#[track_caller]
fn assert_domain(old: &str, new: &str, mark: &str) {
    let both = format!("{TYPES} ENTITY e; x : «{old}¦{new}»; END_ENTITY;");
    assert_changes(&both, &[&format!("{mark}e attribute x changed")]);
}

#[test]
fn a_wider_domain_is_harmless_and_a_narrower_one_is_breaking() {
    for (narrow, wide) in [
        ("REAL", "OPTIONAL REAL"),
        ("INTEGER", "NUMBER"),
        ("BOOLEAN", "LOGICAL"),
        ("STRING(five)", "STRING(6)"),
        ("STRING(5) FIXED", "STRING(5)"),
        ("BINARY(8)", "BINARY"),
        ("nut", "part"),
        ("nut", "fastener"),
        ("part", "anything"),
        ("positive", "distance"),
        ("few", "many"),
        ("SET [2:?] OF nut", "SET [1:?] OF nut"),
        ("LIST [1:five] OF nut", "LIST [1:6] OF nut"),
        ("SET OF nut", "BAG OF nut"),
        ("LIST OF UNIQUE nut", "LIST OF nut"),
        ("ARRAY [0:2] OF REAL", "LIST [1:3] OF REAL"),
        ("ARRAY [1:2] OF REAL", "ARRAY [1:2] OF OPTIONAL REAL"),
        ("LIST OF LIST OF nut", "LIST OF LIST OF part"),
    ] {
        assert_domain(narrow, wide, "");
        assert_domain(wide, narrow, "! ");
    }
}

#[test]
fn domains_with_the_same_values_are_harmless_both_ways() {
    for (one, other) in [
        ("part", "fastener"),
        ("REAL", "distance"),
        ("REAL(6)", "REAL(9)"),
        ("SET OF nut", "LIST OF UNIQUE nut"),
        ("ARRAY [0:1] OF REAL", "ARRAY [1:2] OF REAL"),
    ] {
        assert_domain(one, other, "");
        assert_domain(other, one, "");
    }
}

#[test]
fn domains_that_are_written_differently_are_breaking_both_ways() {
    for (one, other) in [
        ("INTEGER", "REAL"),
        ("distance", "anything"),
        ("nut", "SET OF nut"),
        ("nut", "tool"),
        ("ARRAY [1:2] OF REAL", "ARRAY [1:3] OF REAL"),
    ] {
        assert_domain(one, other, "! ");
        assert_domain(other, one, "! ");
    }
}

#[test]
fn a_lost_member_is_told_once_with_the_selects_that_lose_it_too() {
    assert_changes(
        "ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY user; x : outer; END_ENTITY;
         TYPE inner = SELECT (a«, b¦»); END_TYPE;
         TYPE outer = SELECT (inner); END_TYPE;
         TYPE safe = SELECT (inner, b); END_TYPE;",
        &["! inner member b removed > outer"],
    );
}

#[test]
fn a_member_that_is_still_admitted_is_no_loss() {
    let both = format!("{TYPES} TYPE t = SELECT («nut, tool¦tool, part»); END_TYPE;");
    assert_changes(&both, &["t member nut removed", "t member part added"]);
}

#[test]
fn only_a_lost_item_is_breaking() {
    assert_changes(
        "TYPE t = ENUMERATION OF («a, b, c¦B, a, d»); END_TYPE;",
        &["! t item c removed", "t item d added", "t item moved"],
    );
    assert_changes(
        "TYPE t = EXTENSIBLE ENUMERATION OF (a«, b¦»); END_TYPE;
         TYPE u = ENUMERATION BASED_ON t WITH (c«¦, b»); END_TYPE;",
        &["t item b removed", "u item b added"],
    );
}

#[test]
fn an_underlying_type_is_told_at_the_type() {
    assert_changes(
        "TYPE t = STRING«¦(9)»; END_TYPE; TYPE u = t; END_TYPE; ENTITY e; x : u; END_ENTITY;",
        &["! t definition changed > u"],
    );
}

#[test]
fn the_name_of_a_type_is_stored_only_in_a_select() {
    let renamed = "TYPE «colour¦hue» = ENUMERATION OF (red, green, blue); END_TYPE;";
    assert_changes(&format!("{renamed} ENTITY e; x : «colour¦hue»; END_ENTITY;"), &["hue renamed"]);
    assert_changes(
        &format!("{renamed} TYPE t = SELECT («colour¦hue»); END_TYPE;"),
        &["! hue renamed"],
    );
}
