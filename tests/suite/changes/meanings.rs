//! Rules whose text stays the same, while what they read does not.

use super::{assert_changes, assert_says};

#[test]
fn a_rule_is_harmed_only_by_what_it_can_tell() {
    for (domain, telling, other) in [
        ("ARRAY [«1:3¦0:2»] OF REAL", "x[1] > 0", "SIZEOF(x) = 3"),
        ("«ARRAY [0:2]¦LIST» OF REAL", "second(x) > 0", "1 IN x"),
        ("«LIST¦BAG» OF REAL", "x[1] > 0", "SIZEOF(QUERY(it <* x | it > 0)) = 1"),
        ("LIST [1:«3¦4»] OF REAL", "SIZEOF(x) = HIBOUND(x)", "x[1] > 0"),
        ("«SET¦BAG» OF REAL", "SIZEOF(x + 1) = 1", "SIZEOF(x) + 1 = 2"),
        ("«distance¦REAL»", "'S.DISTANCE' IN TYPEOF(x)", "x > 0"),
    ] {
        let both = |rule| {
            format!(
                "TYPE distance = REAL; END_TYPE; ENTITY e; x : {domain}; WHERE {rule}; END_ENTITY;
                 FUNCTION second(all : AGGREGATE OF REAL) : REAL; RETURN (all[2]); END_FUNCTION;"
            )
        };
        assert_changes(&both(telling), &["! e attribute x changed"]);
        assert_changes(&both(other), &["e attribute x changed"]);
    }
}

#[test]
fn a_type_is_followed_to_the_rules_that_read_it() {
    let both = |definition, rule| {
        format!(
            "TYPE t = {definition}; END_TYPE; TYPE u = t; END_TYPE; ENTITY e; x, y : u; WHERE {rule}; END_ENTITY;"
        )
    };
    assert_changes(&both("ARRAY [«1:2¦0:1»] OF REAL", "x[1] > 0"), &["! t definition changed > u"]);
    assert_changes(&both("ENUMERATION OF («a, b¦b, a»)", "x < y"), &["! t item moved > u"]);
    assert_changes(&both("ENUMERATION OF («a, b¦b, a»)", "x <> y"), &["t item moved > u"]);
}

#[test]
fn a_name_may_come_to_mean_an_attribute_of_another_member() {
    let both = |inside| {
        format!(
            "ENTITY a; n : REAL; END_ENTITY; ENTITY b; {inside} END_ENTITY; TYPE t = SELECT (a, b); END_TYPE;
             ENTITY e; x : t; WHERE w : x.n > 0; END_ENTITY;"
        )
    };
    for inside in ["«¦DERIVE n : REAL := 0;»", "«m¦n» : REAL;", "«n¦m» : REAL;"] {
        assert_says(&both(inside), "n no longer means the same for an instance of b");
    }
}

#[test]
fn a_name_may_come_to_mean_the_function_of_another_schema() {
    let module = |name, result| {
        format!(
            "SCHEMA {name}; FUNCTION f : BOOLEAN; RETURN ({result}); END_FUNCTION;
             ENTITY {name}_part; WHERE f; END_ENTITY; END_SCHEMA;"
        )
    };
    let root = "SCHEMA root; USE FROM p; USE FROM q; REFERENCE FROM «p¦q» (f); ENTITY e; WHERE f; END_ENTITY; END_SCHEMA;";
    let both = format!("{root} {} {}", module("p", "TRUE"), module("q", "FALSE"));
    assert_says(&both, "a name that meant p.f now means q.f");
}

#[test]
fn typeof_shows_a_new_supertype_and_a_new_select() {
    let both = |edits: [&str; 2], rule: &str| {
        format!(
            "ENTITY a; END_ENTITY; ENTITY b {}; END_ENTITY; TYPE t = SELECT (a{}); END_TYPE;
             ENTITY e; x : b; y : e; WHERE EXISTS(y) AND ({rule}); END_ENTITY;",
            edits[0], edits[1]
        )
    };
    let (supertype, member) = (["«¦SUBTYPE OF (a)»", ""], ["", "«¦, b»"]);
    for rule in ["NOT ('S.A' IN TYPEOF(x))", "NOT ('S.T' IN TYPEOF(x))", "SIZEOF(TYPEOF(x)) = 1"] {
        assert_changes(&both(supertype, rule), &["! b supertypes changed"]);
    }
    assert_changes(&both(supertype, "SIZEOF(TYPEOF(y)) = 1"), &["b supertypes changed"]);
    assert_changes(&both(member, "SIZEOF(TYPEOF(x)) = 1"), &["! t member b added"]);
    assert_changes(
        &both(member, "NOT ('S.T' IN TYPEOF(x))"),
        &["t member b added", "! t member changed"],
    );
    assert_changes(&both(member, "NOT ('S.A' IN TYPEOF(x))"), &["t member b added"]);
}

#[test]
fn letter_case_counts_in_a_string_but_for_the_role_of_usedin() {
    let both = |rule| format!("ENTITY e; x : STRING; y : e; WHERE w : {rule}; END_ENTITY;");
    for rule in [
        "x = 's.«main¦MAIN»'",
        "x = 'S.«E¦e»'",
        "'S.«E¦e»' IN TYPEOF(y)",
        "'S.E.«Y¦y»' IN ROLESOF(y)",
    ] {
        assert_changes(&both(rule), &["! e where rule w changed"]);
    }
    assert_changes(&both("SIZEOF(USEDIN(y, '«S.E.Y¦s.e.y»')) = 1"), &[]);
}

#[test]
fn a_derivation_must_meet_the_rules_of_its_type() {
    let both = |domain| {
        format!(
            "TYPE positive = REAL; WHERE SELF > 0; END_TYPE;
             ENTITY e; x : REAL; DERIVE d : {domain} := x «+¦-» 1; END_ENTITY;"
        )
    };
    assert_changes(&both("positive"), &["! e derived attribute d changed"]);
    assert_changes(&both("REAL"), &["e derived attribute d changed"]);
}
