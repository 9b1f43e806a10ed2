//! Domains, selects and enumerations.

use super::{assert_changes, assert_says};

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

/// A value of `pl` is one of `l`, and ISO 10303-21 writes it in the select as `PL(1.0)`.
#[test]
fn a_select_admits_the_types_that_are_defined_on_its_members() {
    let both = |types: &str, members: &str| {
        format!(
            "TYPE l = REAL; END_TYPE; TYPE m = l; END_TYPE; TYPE n = STRING; END_TYPE; {types}
             TYPE x = SELECT ({members}); END_TYPE; ENTITY e; v : x; END_ENTITY;"
        )
    };
    let (detached, removed) = ("TYPE pl = «l¦REAL»; END_TYPE;", "«TYPE pl = l; END_TYPE;¦»");
    for (types, members, expected) in [
        (detached, "l", &["! pl definition changed"][..]),
        (detached, "n", &["pl definition changed"]),
        (detached, "l«¦, pl»", &["pl definition changed", "x member pl added"]),
        ("TYPE pl = «m¦REAL»; END_TYPE;", "l", &["! pl definition changed"]),
        ("TYPE pl = «m¦l»; END_TYPE;", "l", &["pl definition changed"]),
        ("TYPE pl = «m¦l»; END_TYPE;", "m", &["! pl definition changed"]),
        (removed, "l", &["! pl removed"]),
        (removed, "n", &["pl removed"]),
        ("TYPE «pl¦ql» = l; END_TYPE;", "l", &["! pl removed", "ql added"]),
        ("TYPE «pl¦ql» = l; WHERE SELF > 0; END_TYPE;", "l", &["! ql renamed"]),
    ] {
        assert_changes(&both(types, members), expected);
    }
}

/// `(1., 2.)` and `(2., 1.)` are two lists, but one bag.
#[test]
fn a_lost_order_is_breaking_where_values_may_not_repeat() {
    for (old, new, mark) in [
        ("SET OF LIST OF REAL", "SET OF BAG OF REAL", "! "),
        ("LIST OF UNIQUE ARRAY [1:2] OF REAL", "LIST OF UNIQUE BAG OF REAL", "! "),
        ("SET OF LIST OF LIST OF UNIQUE nut", "SET OF LIST OF SET OF nut", "! "),
        ("SET OF BAG OF REAL", "SET OF LIST OF REAL", ""),
        ("SET OF LIST OF REAL", "BAG OF BAG OF REAL", ""),
        ("SET [0:1] OF LIST OF REAL", "SET [0:1] OF BAG OF REAL", ""),
        ("SET OF LIST [0:1] OF REAL", "SET OF BAG OF REAL", ""),
        ("LIST OF UNIQUE nut", "SET OF nut", ""),
    ] {
        assert_domain(old, new, mark);
    }
    for (attribute, mark) in [
        ("x : SET OF t;", "! "),
        ("x : SET OF choice;", "! "),
        ("x : t; UNIQUE x;", "! "),
        ("x : LIST OF t;", ""),
    ] {
        let both = format!(
            "TYPE t = «LIST¦BAG» OF REAL; END_TYPE; TYPE choice = SELECT (t); END_TYPE;
             ENTITY e; {attribute} END_ENTITY;"
        );
        assert_changes(&both, &[&format!("{mark}t definition changed")]);
    }
    assert_changes(
        "ENTITY e; x : «LIST¦BAG» OF REAL; UNIQUE x; END_ENTITY;",
        &["! e attribute x changed"],
    );
}

/// ISO 10303-21 writes every element of an array, a missing one as `$`.
#[test]
fn bounds_are_called_narrower_only_if_they_are() {
    for (domain, reason) in [
        ("ARRAY [1:«2¦3»] OF OPTIONAL", "more elements are required"),
        ("ARRAY [1:«3¦2»] OF OPTIONAL", "fewer elements are allowed"),
        ("LIST [«1:2¦2:5»] OF", "more elements are required"),
        ("LIST [1:«3¦2»] OF", "the bounds are narrower"),
    ] {
        assert_says(&format!("ENTITY e; x : {domain} REAL; END_ENTITY;"), reason);
    }
}

#[test]
fn a_value_that_came_through_an_extension_is_missed_where_it_is_lost() {
    let entities = "ENTITY a; END_ENTITY; ENTITY b; END_ENTITY;";
    assert_changes(
        &format!(
            "{entities} TYPE t = EXTENSIBLE SELECT (a); END_TYPE; TYPE outer = SELECT (t); END_TYPE;
             «TYPE u = SELECT BASED_ON t WITH (b); END_TYPE;¦»"
        ),
        &["! t member b removed > outer", "u removed"],
    );
    assert_changes(
        "TYPE t = EXTENSIBLE ENUMERATION OF (a«, b¦»); END_TYPE;
         TYPE u = ENUMERATION BASED_ON t WITH (c«¦, b»); END_TYPE;
         TYPE v = ENUMERATION BASED_ON t WITH (d); END_TYPE; ENTITY e; x : v; END_ENTITY;",
        &["t item b removed", "u item b added", "! v item b removed"],
    );
}

#[test]
fn the_rules_on_each_way_to_a_value_count() {
    let both = |rule: &str| {
        format!(
            "ENTITY a; n : REAL; END_ENTITY; ENTITY b; n : REAL; END_ENTITY;
             TYPE inner = SELECT (a«¦, b»); WHERE {rule}; END_TYPE;
             TYPE outer = SELECT (inner«, b¦»); END_TYPE;"
        )
    };
    assert_says(&both("SELF.n > 0"), "b must now meet the rules of inner");
    assert_says(&both("NOT ('S.B' IN TYPEOF(SELF))"), "b is no longer admitted");
    assert_changes(
        &both("SIZEOF(['S.A', 'S.B'] * TYPEOF(SELF)) = 1"),
        &["inner member b added > outer", "outer member b removed"],
    );
}

#[test]
fn a_rule_that_lists_items_is_compared_by_them() {
    let both = |items| {
        format!(
            "TYPE t = ENUMERATION OF (a, b, c); END_TYPE; TYPE u = t; WHERE w : SELF IN [{items}]; END_TYPE;"
        )
    };
    assert_changes(&both("a«¦, b»"), &["u where rule w changed"]);
    assert_changes(&both("a«, b¦»"), &["! u where rule w changed"]);
}

#[test]
fn too_many_ways_are_breaking_and_say_so() {
    let level = |at: usize| {
        let side = |it| {
            format!("TYPE {it}{at} = SELECT (l{0}, r{0}); WHERE EXISTS(SELF.n); END_TYPE;", at + 1)
        };
        side("l") + &side("r")
    };
    let both = format!(
        "{} ENTITY l20; n : REAL; END_ENTITY; ENTITY r20; END_ENTITY; ENTITY e; x : «l0¦r0»; END_ENTITY;",
        String::from_iter((0..20).map(level))
    );
    assert_says(
        &both,
        "it cannot be decided whether its many nested selects with rules admit all that they did",
    );
}

#[test]
fn types_are_written_as_in_the_schema() {
    let both = "CONSTANT most : INTEGER := 3; END_CONSTANT; ENTITY e; x : «SET¦SET [1:most]» OF REAL; END_ENTITY;";
    assert_says(both, "SET OF REAL");
    assert_says(both, "SET [1:most] OF REAL");
}

/// A long form has such a rule in place of an extension (ISO 10303-11, G.5.3).
#[test]
fn a_rule_that_lists_many_members_is_still_decided() {
    let list = |each: fn(usize) -> String| String::from_iter((0..1500).map(each));
    let entities = list(|it| format!("ENTITY e{it}; END_ENTITY;"));
    let (members, names) = (list(|it| format!(", e{it}")), list(|it| format!(", 'S.E{it}'")));
    assert_changes(
        &format!(
            "{entities} ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;
             ENTITY c SUBTYPE OF (b); END_ENTITY; TYPE t = SELECT (a«, b¦»{members}); END_TYPE;
             TYPE u = t; WHERE SIZEOF(['S.C'{names}] * TYPEOF(SELF)) > 0; END_TYPE;"
        ),
        &["t member b removed"],
    );
}
