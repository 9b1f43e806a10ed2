//! What annex G of ISO 10303-11 asks of a long form, and what becomes of remarks in one.

use crate::{
    subsets::{cut, declared},
    support::{Workdir, assert_contains, schema},
};

pub const FORGE: &str = include_str!("../fixtures/forge.exp");

#[test]
fn a_remark_goes_where_its_subject_went() {
    assert_contains(
        &cut(FORGE, "--long-form"),
        &[
            "(* Of forge_item: Only the anvil. *) TYPE worked",
            "(*\"forge_lf.heat.red.__example\" A poker. *) red,",
            "-- Said again. white -- Sparks fly.",
            "(*\"forge_lf.job.__note\" Of jobs: One at a time. *) ENTITY job",
            "weight : REAL := SELF\\metal.mass; -- When cold.",
            "(*\"forge_lf.lighter.it\" Any tool. *)",
        ],
    );
}

#[test]
fn remarks_without_a_home_are_counted_unless_they_were_not_asked_for() {
    let workdir = Workdir::new();
    let warnings =
        workdir.write("in.exp", FORGE).run("format in.exp --long-form").succeeds().stderr;
    assert_contains(&warnings, &["warning[lost-remark]: 2 remarks", "in.exp:3:"]);
    assert_eq!(warnings.matches("warning[").count(), 1, "{warnings}");
    workdir.write("one.exp", schema("ENTITY a; END_ENTITY;\n(* Gone. *)\nENTITY b; END_ENTITY;"));
    assert!(!workdir.output("format one.exp --focus a --deny-warnings").contains("Gone"));
}

#[test]
fn an_entity_that_is_not_used_cannot_stand_alone() {
    // A bar is a metal, but may stand alone.
    assert_contains(
        &cut(FORGE, "--long-form"),
        &[
            "RULE validate_dependently_instantiable_entity_data_types FOR (bar, metal, mine);",
            "remaining := remaining + metal; remaining := remaining + mine; remaining := remaining - bar; REPEAT",
        ],
    );
    assert!(!cut(FORGE, "--focus anvil bar").contains("RULE"));
}

#[test]
fn a_generic_attribute_gets_the_types_that_it_is_redeclared_with() {
    let text = cut(FORGE, "--long-form");
    assert_contains(
        &text,
        &[
            "ENTITY job ABSTRACT SUPERTYPE OF",
            "subject : bar; effort : job_effort_select;",
            "TYPE job_effort_select = SELECT (heat, integer_value, list_of_heat);",
            "TYPE list_of_heat = LIST [0:?] OF heat;",
            "ENTITY forging ABSTRACT SUPERTYPE SUBTYPE OF (job); SELF\\job.effort : job_effort_select;",
            "SELF\\forging.effort : list_of_heat;",
            "lighter(it : GENERIC)",
        ],
    );
    assert!(!text.contains("GENERIC_ENTITY"));
}

#[test]
fn a_redeclaration_that_only_renames_is_dropped() {
    assert_contains(
        &cut(FORGE, "--long-form"),
        &[
            "ENTITY billet SUBTYPE OF (bar); DERIVE weight",
            "ur1 : mass;",
            "ENTITY blank SUBTYPE OF (billet); SELF\\metal.mass : INTEGER;",
        ],
    );
}

#[test]
fn versions_move_to_a_remark_and_uncalled_functions_stay_behind() {
    let text = cut(FORGE, "--long-form");
    let origins = "schema = forge schema_version_id = 'v''2'; schema = stock; *) SCHEMA forge_lf;";
    assert_contains(&text, &[origins]);
    assert_eq!(declared(&text, "FUNCTION"), ["lighter"]);
}

#[test]
fn what_the_first_edition_cannot_write_stays_with_a_warning() {
    let source = schema(
        "TYPE open = EXTENSIBLE ENUMERATION; END_TYPE; ENTITY e ABSTRACT; a : open; b : GENERIC; END_ENTITY;",
    );
    let run = Workdir::new().write("in.exp", source).run("format in.exp --long-form").succeeds();
    assert_contains(&run.stdout, &["EXTENSIBLE ENUMERATION;", "ABSTRACT;", "b : GENERIC;"]);
    assert_contains(&run.stderr, &["[second-edition]: `open` is used", "`b` is generic"]);
}

#[test]
fn a_constant_or_a_function_keeps_clear_of_the_names_that_would_hide_it() {
    let source = "SCHEMA r; REFERENCE FROM m (k AS limit, f AS twice, n AS few);
        ENTITY a; k : INTEGER; END_ENTITY;
        ENTITY b SUBTYPE OF (a); WHERE w : g(k) > limit + few; END_ENTITY;
        FUNCTION g(x : INTEGER) : INTEGER;
          FUNCTION f(y : INTEGER) : INTEGER; RETURN (y); END_FUNCTION;
          RETURN (twice(f(x)));
        END_FUNCTION; END_SCHEMA;
        SCHEMA m; CONSTANT k : INTEGER := 1; n : INTEGER := 2; END_CONSTANT;
        FUNCTION f(x : INTEGER) : INTEGER; RETURN (2 * x); END_FUNCTION; END_SCHEMA;";
    assert_contains(&cut(source, "--long-form"), &["g(k) > m_dot_k + n;", "(m_dot_f(f(x)))"]);
}

#[test]
fn a_string_is_respelt_only_if_it_can_be_a_name_and_keeps_the_extension_that_it_names() {
    let source = schema(
        "TYPE base = EXTENSIBLE SELECT (p); END_TYPE; TYPE more = SELECT BASED_ON base WITH (q); END_TYPE;
        ENTITY p; END_ENTITY;
        ENTITY q; about : base; signed : STRING;
        WHERE w : ('S.MORE' IN TYPEOF(about)) AND (signed <> 'S. Holmes'); END_ENTITY;",
    );
    let long_form = cut(&source, "--long-form --schema-name x");
    assert_contains(&long_form, &["TYPE more = base;", "'X.MORE'", "'S. Holmes'"]);
}

#[test]
fn a_renamed_attribute_is_still_the_one_that_is_unique_or_assigned() {
    let source = schema(
        "ENTITY a; x : NUMBER; END_ENTITY; ENTITY other; x : STRING; END_ENTITY;
        ENTITY b SUBTYPE OF (a); SELF\\a.x RENAMED y : INTEGER; END_ENTITY;
        ENTITY c SUBTYPE OF (b, other); UNIQUE u : y; END_ENTITY;
        FUNCTION bumped(p : b) : b; p.y := 3; RETURN (p); END_FUNCTION;",
    );
    assert_contains(&cut(&source, "--long-form"), &["u : SELF\\a.x;", "p.x := 3;"]);
}

#[test]
fn a_tag_that_goes_through_a_subtype_is_written_anew_if_that_is_cut() {
    let source = schema(
        "ENTITY e; x : REAL; END_ENTITY; ENTITY f SUBTYPE OF (e); END_ENTITY;
        (*\"s.f.x.__note\" In metres. *)",
    );
    assert_contains(&cut(&source, "--focus e"), &["\"s.e.x.__note\""]);
    assert_contains(&cut(&source, "--focus f"), &["\"s.f.x.__note\""]);
}
