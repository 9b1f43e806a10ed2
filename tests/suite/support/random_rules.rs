//! Well-typed WHERE rules, over one entity that has an attribute of each sort.

use proptest::{prelude::*, sample::select};

use super::schema;

const DECLARATIONS: &str = "
    TYPE span = REAL; END_TYPE;
    TYPE size = SELECT (span, wall); END_TYPE;
    TYPE colour = ENUMERATION OF (red, green); END_TYPE;
    ENTITY part; END_ENTITY;
    ENTITY wall SUBTYPE OF (part); height : OPTIONAL INTEGER; END_ENTITY;
    FUNCTION twice (x : INTEGER) : INTEGER; RETURN (2 * x); END_FUNCTION;
    ENTITY probe;
      n : INTEGER; o : OPTIONAL INTEGER; r : REAL; t : STRING; l : LOGICAL; c : OPTIONAL colour;
      p : part; z : size; ns : LIST OF INTEGER; ps : OPTIONAL SET [1:?] OF part;
      a : ARRAY [0:1] OF INTEGER;
    WHERE";

const NUMBERS: [&str; 11] =
    ["1", "0", "n", "o", "r", "z", "?", "p\\wall.height", "LENGTH(t)", "a[0]", "HIINDEX(a)"];
const INTEGERS: [&str; 5] = ["2", "n", "o", "a[n]", "twice(o)"];
const LISTS: [&str; 4] = ["ns", "[1, n, o]", "[n : 2]", "QUERY(i <* ns | i > o)"];
const PARTS: [&str; 4] = ["ps", "[p]", "ps + p", "QUERY(w <* ps | 'S.WALL' IN TYPEOF(w))"];
const TESTS: [&str; 12] = [
    "l",
    "UNKNOWN",
    "EXISTS(o)",
    "c = red",
    "t LIKE 'a*'",
    "'S.SPAN' IN TYPEOF(z)",
    "'S.WALL' IN TYPEOF(p)",
    "TYPEOF(p) = TYPEOF(z)",
    "p = z",
    "p :<>: ps[1]",
    "p = part()",
    "SIZEOF(USEDIN(p, 'S.PROBE.PS')) > 0",
];

fn one_of(texts: &'static [&'static str]) -> impl Strategy<Value = String> + Clone {
    select(texts).prop_map(str::to_owned)
}

/// Each pattern with `A` and `B` replaced.
fn filled(
    patterns: &'static [&'static str],
    one: impl Strategy<Value = String>,
    other: impl Strategy<Value = String>,
) -> impl Strategy<Value = String> {
    (select(patterns), one, other).prop_map(|(pattern, one, other)| {
        pattern.replace("{A}", &format!("({one})")).replace("{B}", &format!("({other})"))
    })
}

fn numbers() -> BoxedStrategy<String> {
    let lists = filled(&["{A}", "{A} + {B}"], one_of(&LISTS), one_of(&LISTS));
    let parts =
        filled(&["{A}", "ps * {A}", "ps - {A}", "{A} + {B}"], one_of(&PARTS), one_of(&PARTS));
    let leaves = prop_oneof![
        one_of(&NUMBERS),
        filled(&["{A} DIV {B}", "{A} MOD {B}", "ns[{A}]"], one_of(&INTEGERS), one_of(&INTEGERS)),
        filled(&["SIZEOF({A})", "SIZEOF({B})"], lists, parts),
    ];
    const OPERATIONS: [&str; 8] = [
        "{A} + {B}",
        "{A} - {B}",
        "{A} / {B}",
        "-{A}",
        "{A} ** 3",
        "ABS({A})",
        "SQRT({A})",
        "NVL({A}, {B})",
    ];
    leaves.prop_recursive(2, 4, 2, |inner| filled(&OPERATIONS, inner.clone(), inner)).boxed()
}

fn conditions() -> impl Strategy<Value = String> {
    const COMPARISONS: [&str; 5] =
        ["{A} = {B}", "{A} <> {B}", "{A} < {B}", "{0 <= {A} < {B}}", "{A} IN ns"];
    const CONNECTIVES: [&str; 6] = [
        "NOT {A}",
        "{A} AND {B}",
        "{A} OR {B}",
        "{A} XOR {B}",
        "{A} = {B}",
        "SIZEOF(QUERY(i <* ns | {A})) = 0",
    ];
    let leaves = prop_oneof![one_of(&TESTS), filled(&COMPARISONS, numbers(), numbers())];
    leaves.prop_recursive(3, 6, 2, |inner| filled(&CONNECTIVES, inner.clone(), inner))
}

/// Schemas whose entity `probe` has the rules `wr0`, `wr1` and so on.
pub fn schemas_with_rules(count: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(conditions(), count).prop_map(|rules| {
        let lines = rules.iter().enumerate().map(|(at, rule)| format!("wr{at} : {rule};\n"));
        schema(&format!("{DECLARATIONS}\n{} END_ENTITY;", lines.collect::<String>()))
    })
}
