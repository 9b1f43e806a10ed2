//! Records, supertypes and subtype constraints.

use super::{assert_changes, assert_says};

#[test]
fn an_inherited_change_is_told_once() {
    let heirs =
        "ENTITY b SUBTYPE OF (a); z : REAL; END_ENTITY; ENTITY c SUBTYPE OF (b); END_ENTITY;";
    for (attributes, expected) in [
        ("«x, y¦y, x» : REAL;", "! a exchange order changed > b c"),
        ("x : REAL; «¦y : OPTIONAL REAL;»", "! a attribute y added > b c"),
        ("x : REAL; «y : REAL;¦»", "! a attribute y removed > b c"),
        ("x : REAL; «y : REAL;¦DERIVE y : REAL := x;»", "! a derived attribute y changed > b c"),
        ("x : REAL; «¦DERIVE y : REAL := x;»", "a derived attribute y added > b c"),
        ("«x¦y» : REAL; WHERE wr1 : «x¦y» > 0;", "a attribute y renamed > b c"),
    ] {
        assert_changes(&format!("ENTITY a; {attributes} END_ENTITY; {heirs}"), &[expected]);
    }
}

#[test]
fn the_order_of_supertypes_matters_only_if_both_have_attributes() {
    let both = |second| {
        format!(
            "ENTITY a; x : REAL; END_ENTITY; ENTITY b; {second} END_ENTITY;
             ENTITY c SUBTYPE OF («a, b¦b, a»); END_ENTITY;"
        )
    };
    assert_changes(&both(""), &["c supertypes changed"]);
    assert_changes(&both("x : REAL;"), &["c supertypes changed", "! c exchange order changed"]);
}

#[test]
fn a_supertype_is_breaking_by_what_it_brings_or_takes_away() {
    let both =
        |inside, list| format!("ENTITY a; {inside} END_ENTITY; ENTITY b {list}; END_ENTITY;");
    let (gains, loses) = ("«¦SUBTYPE OF (a)»", "«SUBTYPE OF (a)¦»");
    assert_changes(&both("", gains), &["b supertypes changed"]);
    assert_changes(&both("x : OPTIONAL REAL;", gains), &["! b supertypes changed"]);
    assert_changes(&both("WHERE SIZEOF(TYPEOF(SELF)) = 1;", gains), &["! b supertypes changed"]);
    assert_changes(&both("", loses), &["b supertypes changed"]);
    assert_changes(
        &(both("", loses) + "ENTITY c; x : a; END_ENTITY;"),
        &["! b supertypes changed"],
    );
}

#[test]
fn a_move_to_a_supertype_is_harmless_where_the_record_stays_the_same() {
    let both = |head, new_name, sibling| {
        format!(
            "ENTITY a ABSTRACT SUPERTYPE {head}; «¦{new_name} : REAL;» END_ENTITY;
             ENTITY b SUBTYPE OF (a); «x : REAL;¦» y : STRING; END_ENTITY; {sibling}"
        )
    };
    assert_changes(&both("", "x", ""), &["a attribute x added", "b attribute x moved"]);
    assert_changes(
        &both("", "w", ""),
        &["a attribute w added", "b attribute w moved", "b attribute w renamed"],
    );
    let sibling = "ENTITY c SUBTYPE OF (a); END_ENTITY;";
    assert_changes(
        &both("OF (ONEOF (b, c))", "x", sibling),
        &["! a attribute x added > c", "b attribute x moved"],
    );
    // Without the ONEOF, an instance of both is written part by part.
    assert_changes(
        &both("", "x", sibling),
        &["! a attribute x added > c", "! b attribute x moved"],
    );
}

#[test]
fn a_redeclaration_is_compared_with_what_was_inherited() {
    for (redeclared, expected) in [
        ("«¦SELF\\a.x : INTEGER;»", "! b attribute x changed"),
        ("«SELF\\a.x : INTEGER;¦»", "b attribute x changed"),
        ("«¦DERIVE SELF\\a.x : NUMBER := 1;»", "! b derived attribute x changed"),
        ("«DERIVE SELF\\a.x : NUMBER := 1;¦»", "! b attribute x changed"),
    ] {
        let both = format!(
            "ENTITY a; x : NUMBER; END_ENTITY; ENTITY b SUBTYPE OF (a); {redeclared} END_ENTITY;"
        );
        assert_changes(&both, &[expected]);
    }
}

#[test]
fn an_inverse_is_breaking_by_its_bounds() {
    for (inverse, expected) in [
        ("«¦INVERSE i : SET OF b FOR x;»", "a inverse attribute i added"),
        ("«¦INVERSE i : b FOR x;»", "! a inverse attribute i added"),
        ("«INVERSE i : b FOR x;¦»", "a inverse attribute i removed"),
        ("INVERSE i : SET [0:«?¦1»] OF b FOR x;", "! a inverse attribute i changed"),
        ("INVERSE i : «¦SET [0:1] OF» b FOR x;", "a inverse attribute i changed"),
    ] {
        assert_changes(
            &format!("ENTITY a; {inverse} END_ENTITY; ENTITY b; x : a; END_ENTITY;"),
            &[expected],
        );
    }
}

#[test]
fn subtype_constraints_are_breaking_if_they_allow_less() {
    let both = |head: &str, more: &str| {
        format!(
            "ENTITY a {head}; END_ENTITY; {more}
             ENTITY b SUBTYPE OF (a); END_ENTITY; ENTITY c SUBTYPE OF (a); END_ENTITY;"
        )
    };
    let apart = |body| format!("«¦SUBTYPE_CONSTRAINT k FOR a; {body}; END_SUBTYPE_CONSTRAINT;»");
    let stricter = ["! a subtype constraint changed"];
    assert_changes(&both("«¦ABSTRACT SUPERTYPE»", ""), &["! a abstract added"]);
    assert_changes(&both("«ABSTRACT SUPERTYPE¦»", ""), &["a abstract removed"]);
    assert_changes(&both("«¦SUPERTYPE OF (ONEOF (b, c))»", ""), &stricter);
    assert_changes(&both("«¦SUPERTYPE OF (b AND c)»", ""), &stricter);
    assert_changes(&both("", &apart("TOTAL_OVER (b, c)")), &stricter);
    assert_changes(
        &both("ABSTRACT SUPERTYPE", &apart("TOTAL_OVER (b, c)")),
        &["a subtype constraint changed"],
    );
    assert_changes(&both("«SUPERTYPE OF (ONEOF (b, c))¦»", ""), &["a subtype constraint changed"]);
    assert_changes(&both("«SUPERTYPE OF (ONEOF (b, c))¦»", &apart("ONEOF (c, b)")), &[]);
    assert_changes(
        &both("SUPERTYPE OF (ONEOF (b, c«¦, d»))", "«¦ENTITY d SUBTYPE OF (a); END_ENTITY;»"),
        &["d added"],
    );
}

#[test]
fn an_entity_is_a_likely_rename_by_what_it_holds() {
    assert_changes(
        "ENTITY «wheel¦disc»; size : REAL; spokes : INTEGER; END_ENTITY;
         ENTITY bicycle; front : «wheel¦disc»; WHERE wr1 : '«S.WHEEL¦S.DISC»' IN TYPEOF(front); END_ENTITY;",
        &["! disc renamed"],
    );
    assert_changes(
        "ENTITY «bell; tone¦lamp; watts» : REAL; END_ENTITY;",
        &["! bell removed", "lamp added"],
    );
}

#[test]
fn a_new_supertype_must_be_allowed_beside_the_old() {
    let both = |head| {
        format!(
            "ENTITY a SUPERTYPE OF ({head}); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;
             ENTITY c SUBTYPE OF (a); END_ENTITY; ENTITY d SUBTYPE OF (b«¦, c»); END_ENTITY;"
        )
    };
    assert_says(&both("ONEOF (b, c)"), "a does not allow an instance of d");
    assert_changes(
        "ENTITY a ABSTRACT SUPERTYPE OF (ONEOF («b¦m», c)); END_ENTITY; ENTITY c SUBTYPE OF (a); END_ENTITY;
         «¦ENTITY m ABSTRACT SUPERTYPE SUBTYPE OF (a); END_ENTITY;» ENTITY b SUBTYPE OF («a¦m»); END_ENTITY;",
        &["b supertypes changed", "m added"],
    );
}

#[test]
fn a_new_supertype_can_bring_an_entity_under_an_inverse() {
    let both = |bounds| {
        format!(
            "ENTITY t; INVERSE i : SET {bounds} OF b FOR x; END_ENTITY;
             ENTITY a SUPERTYPE OF (ONEOF (b«, c¦»)); x : t; END_ENTITY;
             ENTITY b SUBTYPE OF (a); END_ENTITY; ENTITY c SUBTYPE OF («a¦b»); END_ENTITY;"
        )
    };
    assert_says(&both("[0:1]"), "the inverse t.i now counts its instances too");
    assert_changes(&both("[1:?]"), &["c supertypes changed"]);
}

#[test]
fn a_wide_oneof_names_the_pair_that_it_now_forbids() {
    let subtypes =
        String::from_iter((0..300).map(|it| format!("ENTITY e{it} SUBTYPE OF (a); END_ENTITY;")));
    let listed = String::from_iter((2..300).map(|it| format!(", e{it}")));
    let both =
        |edit| format!("ENTITY a SUPERTYPE OF (ONEOF (e1{listed}{edit})); END_ENTITY; {subtypes}");
    assert_says(&both("«¦, e0»"), "an instance of e0 and e1 together is no longer allowed");
    assert_changes(&both("«, e0¦»"), &["a subtype constraint changed"]);
}
