//! Rules, and the code that they reach.

use super::assert_changes;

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
fn a_global_rule_is_breaking_unless_it_goes() {
    let rule = |limit| format!("RULE r FOR (e); WHERE wr1 : SIZEOF(e) < {limit}; END_RULE;");
    let both = |old: &str, new: &str| format!("ENTITY e; END_ENTITY; «{old}¦{new}»");
    assert_changes(&both("", &rule(2)), &["! r added"]);
    assert_changes(&both(&rule(2), ""), &["r removed"]);
    assert_changes(&both(&rule(3), &rule(2)), &["! r where rule wr1 changed"]);
}
