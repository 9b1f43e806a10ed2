//! Rules, and the code that they reach.

use super::{assert_changes, assert_says};

fn with_rule(rule: &str) -> String {
    format!(
        "SCHEMA «one¦two»; ENTITY e; x, y : INTEGER; p, q : BOOLEAN; s : STRING; all : SET OF e;
         WHERE wr1 : {rule}; END_ENTITY; END_SCHEMA;"
    )
}

#[test]
fn spelling_is_no_change() {
    for rule in [
        "«x>2¦((X) (* at least *) > 2)»",
        "«x + y * 2 > 0¦(x + (y * 2)) > 0»",
        "«p AND q AND p¦p AND (q AND p)»",
        "«x¦SELF.x» > «y¦SELF\\e.y»",
        "x > «1.0¦1»",
        "«'ONE.E'¦'TWO.' + 'E'» IN TYPEOF(SELF)",
        "SIZEOF(USEDIN(SELF, '«ONE¦TWO».E.ALL')) = 0",
        "SIZEOF(QUERY(«a <* all | a¦b <* all | b».p)) = 0",
    ] {
        assert_changes(&with_rule(rule), &[]);
    }
}

#[test]
fn meaning_is_a_change() {
    for rule in [
        "«x + y * 2¦(x + y) * 2» > 0",
        "«x - y - 2¦x - (y - 2)» > 0",
        "«NOT p AND q¦NOT (p AND q)»",
        "s = «'a'¦'A'»",
        "{1 «<¦<=» x < 3}",
        "'ONE.E' IN TYPEOF(SELF)",
        "SIZEOF(QUERY(a <* all | SIZEOF(QUERY(b <* all | «a¦b».p)) = 0)) = 0",
    ] {
        assert_changes(&with_rule(rule), &["! e where rule wr1 changed"]);
    }
}

#[test]
fn rules_are_paired_by_what_they_say() {
    for (rules, expected) in [
        ("WHERE «wr1¦positive» : x > 0;", &["e where rule positive renamed"][..]),
        ("WHERE «x > 0; y > 0;¦y > 0; x > 0;»", &[]),
        ("«¦WHERE wr1 : x > 0;»", &["! e where rule wr1 added"]),
        ("«WHERE wr1 : x > 0;¦»", &["e where rule wr1 removed"]),
        ("«¦UNIQUE ur1 : x;»", &["! e unique rule ur1 added"]),
        ("UNIQUE ur1 : «x, y¦y, x»;", &[]),
        ("UNIQUE ur1 : «x¦x, y»;", &["e unique rule ur1 changed"]),
        ("UNIQUE ur1 : «x, y¦x»;", &["! e unique rule ur1 changed"]),
    ] {
        assert_changes(&format!("ENTITY e; x, y : REAL; {rules} END_ENTITY;"), expected);
    }
}

#[test]
fn code_is_breaking_if_a_rule_reaches_it() {
    let both = |rule| {
        format!(
            "CONSTANT most : INTEGER := «5¦4»; END_CONSTANT;
             FUNCTION outer(«a¦b» : INTEGER) : INTEGER; RETURN (inner(«a¦b»)); END_FUNCTION;
             FUNCTION inner(a : INTEGER) : INTEGER; RETURN (a «+¦-» most); END_FUNCTION;
             ENTITY e; x : INTEGER; DERIVE d : INTEGER := outer(x); WHERE {rule}; END_ENTITY;"
        )
    };
    assert_changes(&both("d > 0"), &["! inner definition changed", "! most definition changed"]);
    assert_changes(&both("x > 0"), &["inner definition changed", "most definition changed"]);
}

#[test]
fn an_algorithm_changes_by_its_structure_and_not_by_its_spelling() {
    for (inside, is_changed) in [
        ("LOCAL «a¦b» : REAL; END_LOCAL; «a := 1;¦BEGIN b := 1; ; END;»", false),
        ("LOCAL a : «SET [1:2] OF LIST¦SET OF LIST [1:2]» OF REAL; END_LOCAL;", true),
        ("IF n > 0 THEN n := 1; «ELSE¦» n := 2; END_IF;", true),
        ("IF n > 0 THEN n := 1; «END_IF; n := 2;¦n := 2; END_IF;»", true),
        ("REPEAT «WHILE¦UNTIL» n > 0; n := 1; END_REPEAT;", true),
        ("REPEAT «i¦j» := 1 TO 3; n := «i¦j»; END_REPEAT;", false),
        ("REPEAT i := 1 TO 3; n := «i¦n»; END_REPEAT;", true),
    ] {
        let both = format!("FUNCTION f(n : REAL) : REAL; {inside} RETURN (n); END_FUNCTION;");
        assert_changes(&both, if is_changed { &["f definition changed"] } else { &[] });
    }
}

#[test]
fn a_global_rule_is_breaking_unless_it_goes() {
    let rule = |limit| format!("RULE r FOR (e); WHERE wr1 : SIZEOF(e) < {limit}; END_RULE;");
    let both = |old: &str, new: &str| format!("ENTITY e; END_ENTITY; «{old}¦{new}»");
    assert_changes(&both("", &rule(2)), &["! r added"]);
    assert_changes(&both(&rule(2), ""), &["r removed"]);
    assert_changes(&both(&rule(3), &rule(2)), &["! r where rule wr1 changed"]);
}

/// ISO 10303-11, 9.2.3.3: attributes of one name from two supertypes are two attributes.
#[test]
fn attributes_of_one_name_are_told_apart() {
    let both = |inside: &str, inverse: &str| {
        format!(
            "ENTITY t; {inverse} END_ENTITY; ENTITY u SUBTYPE OF (t); END_ENTITY;
             ENTITY a; x : t; END_ENTITY; ENTITY b; x : t; END_ENTITY;
             ENTITY c SUBTYPE OF (a, b); {inside} END_ENTITY;"
        )
    };
    for (inside, expected) in [
        ("UNIQUE w : SELF\\«a¦b».x;", &["! c unique rule w changed"][..]),
        ("UNIQUE w : SELF\\«b¦a».x;", &["! c unique rule w changed"]),
        ("UNIQUE w : SELF\\a.x«, SELF\\b.x¦»;", &["! c unique rule w changed"]),
        ("UNIQUE w : SELF\\a.x«¦, SELF\\b.x»;", &["c unique rule w changed"]),
        ("UNIQUE w : «SELF\\a.x, SELF\\b.x¦SELF\\b.x, SELF\\a.x»;", &[]),
        ("WHERE w : 'S.U' IN TYPEOF(SELF\\«a¦b».x);", &["! c where rule w changed"]),
        ("SELF\\«a¦b».x : u;", &["c attribute x changed", "! c attribute x changed"]),
        ("SELF\\«b¦a».x : u;", &["c attribute x changed", "! c attribute x changed"]),
    ] {
        assert_changes(&both(inside, ""), expected);
    }
    let inverse = both("", "INVERSE i : c FOR «a¦b».x;");
    assert_changes(&inverse, &["! t inverse attribute i changed > u"]);
    assert_says(&inverse, "c FOR b.x");
    assert_says(&both("UNIQUE w : SELF\\«a¦b».x;", ""), "SELF\\b.x");
}

/// ISO 10303-11, 9.6: a global rule sees the instances of subtypes too.
#[test]
fn a_supertype_is_breaking_by_what_constrains_its_population() {
    let both = |list: &str, more: &str| {
        format!(
            "ENTITY top; END_ENTITY; ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY other; END_ENTITY;
             ENTITY b {list}; END_ENTITY; {more}"
        )
    };
    let rule = |entity| format!("RULE r FOR ({entity}); WHERE w : SIZEOF({entity}) = 1; END_RULE;");
    let (gains, loses) = ("«¦SUBTYPE OF (a)»", "«SUBTYPE OF (a)¦»");
    for list in [gains, loses] {
        assert_changes(&both(list, &rule("a")), &["! b supertypes changed"]);
        assert_changes(&both(list, &rule("top")), &["! b supertypes changed"]);
        assert_changes(&both(list, &rule("other")), &["b supertypes changed"]);
    }
    let total = "SUBTYPE_CONSTRAINT k FOR top; TOTAL_OVER (a); END_SUBTYPE_CONSTRAINT;";
    assert_changes(&both("«¦SUBTYPE OF (top)»", total), &["! b supertypes changed"]);
    assert_changes(&both(gains, total), &["b supertypes changed"]);
    assert_changes(
        "ENTITY a; x : REAL; UNIQUE w : x; END_ENTITY;
         ENTITY b«; x : REAL; UNIQUE w : x¦ SUBTYPE OF (a)»; END_ENTITY;",
        &["! b supertypes changed", "b attribute x moved", "b unique rule w removed"],
    );
}

/// ISO 10303-11, 15.25 and 15.26: TYPEOF and USEDIN match names as they are declared.
#[test]
fn a_string_that_does_not_follow_a_rename_is_breaking() {
    let both = |inside: &str, more: &str| {
        format!("{more} ENTITY e; {inside} END_ENTITY; ENTITY f; «a¦b» : e; END_ENTITY;")
    };
    let rule = |role| both(&format!("WHERE w : SIZEOF(USEDIN(SELF, {role})) = 1;"), "");
    let renamed = "f attribute b renamed";
    for role in ["'S.F.A'", "'S.' + 'F.A'", "'S.F.B'"] {
        assert_changes(&rule(role), &["! e where rule w changed", renamed]);
    }
    assert_says(&rule("'S.F.A'"), "a string that named f.a now names nothing");
    assert_changes(&rule("'S.F.«A¦B»'"), &[renamed]);

    let derived = "DERIVE n : INTEGER := SIZEOF(USEDIN(SELF, 'S.F.A'));";
    assert_changes(&both(derived, ""), &[renamed]);
    assert_changes(
        &both(&format!("{derived} WHERE n > 0;"), ""),
        &["! e derived attribute n changed", renamed],
    );
    let function =
        "FUNCTION n(x : e) : INTEGER; RETURN (SIZEOF(USEDIN(x, 'S.F.A'))); END_FUNCTION;";
    assert_changes(&both("", function), &[renamed]);
    assert_changes(&both("WHERE n(SELF) > 0;", function), &[renamed, "! n definition changed"]);
    assert_changes(
        &both(
            "WHERE SIZEOF(USEDIN(SELF, k)) > 0;",
            "CONSTANT k : STRING := 'S.F.A'; END_CONSTANT;",
        ),
        &[renamed, "! k definition changed"],
    );

    assert_changes(
        "TYPE «colour¦hue» = ENUMERATION OF (red, green, blue); END_TYPE;
         ENTITY e; x : «colour¦hue»; WHERE w : 'S.COLOUR' IN TYPEOF(x); END_ENTITY;",
        &["! e where rule w changed", "hue renamed"],
    );
    // No stored instance is of a new entity.
    assert_changes(
        "ENTITY e; WHERE w : NOT ('S.G' IN TYPEOF(SELF)); END_ENTITY;
         «¦ENTITY g SUBTYPE OF (e); END_ENTITY;»",
        &["g added"],
    );
}

#[test]
fn a_rename_in_one_entity_hides_no_change_in_another() {
    for (inside, expected) in [
        ("WHERE w : EXISTS(«x¦y»);", "! e where rule w changed"),
        ("WHERE w : SIZEOF(USEDIN(SELF, 'S.E.«X¦Y»')) = 1;", "! e where rule w changed"),
        ("INVERSE i : e FOR «x¦y»;", "! e inverse attribute i changed"),
    ] {
        let both = format!(
            "ENTITY e; x, y : OPTIONAL e; {inside} END_ENTITY; ENTITY f; «x¦y» : REAL; END_ENTITY;"
        );
        assert_changes(&both, &[expected, "f attribute y renamed"]);
    }
}
