//! The translation into OCL, as far as no engine is needed. `rules/uml2/examples/ocl.ron` pins each
//! construct, and `judges/unpackaged_meaning.rs` runs the result.

use express_xmi::{Conversion, Input, Mapping};
use proptest::prelude::*;

use crate::{
    properties::config,
    support::{
        Workdir, apply, assert_contains, assert_same_text, format, in_project, ok,
        random_rules::schemas_with_rules, read, render, schema,
    },
};

fn translate(source: &str) -> Conversion {
    let mapping = ok(ok(Mapping::load("uml2")).with_option("constraints", "ocl"));
    ok(mapping.apply(&read(source)))
}

/// A schema of `tests/fixtures/ocl`, with instances, and the OCL that Eclipse has judged them by.
pub struct Case {
    pub name: String,
    pub source: String,
    pub population: String,
    pub document: String,
}

impl Case {
    pub fn translation(&self) -> String {
        render("ocl", &translate(&self.source))
    }
}

pub fn cases() -> Vec<Case> {
    let files = std::fs::read_dir(in_project("tests/fixtures/ocl")).unwrap();
    let paths = files.map(|file| file.unwrap().path());
    let case = |path: std::path::PathBuf| {
        let [source, population, document] = ["exp", "stp", "ocl"]
            .map(|ending| std::fs::read_to_string(path.with_extension(ending)).unwrap());
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        Case { name, source, population, document }
    };
    paths.filter(|path| path.extension().is_some_and(|it| it == "exp")).map(case).collect()
}

/// After a change, write the documents anew and have `judges::unpackaged_meaning` confirm them.
#[test]
fn the_ocl_of_each_case_is_that_which_the_engine_has_confirmed() {
    let cases = cases();
    assert!(cases.len() >= 7);
    for case in cases {
        assert_same_text(&case.document, &case.translation());
        assert!(case.document.lines().all(|line| line.len() <= 120), "{}", case.name);
    }
}

#[test]
fn the_report_counts_apart_what_is_partly_judged_or_never_reached() {
    let source = "TYPE idle = REAL; WHERE w : SELF > 0; END_TYPE;
        ENTITY tile; side : REAL; WHERE w : side > 0; END_ENTITY;
        ENTITY slab SUBTYPE OF (tile); area : REAL; DERIVE SELF\\tile.side : REAL := SQRT(area);
        WHERE w : SELF\\tile.side < 9; END_ENTITY;";
    let report = serde_json::to_value(translate(&schema(source)).report()).unwrap();
    let reason = |id: &str| {
        let note = report["notes"].as_array().unwrap().iter().find(|note| note["id"] == id);
        note.unwrap()["reason"].as_str().unwrap().to_owned()
    };
    assert_contains(&reason("idle.where.w"), &["never evaluated"]);
    assert_eq!(reason("tile.where.w"), "in OCL, but not for instances of slab");
    assert_eq!(reason("slab.where.w"), "no OCL for SQRT, in slab.side");
}

#[test]
fn long_functions_and_many_derivations_are_no_runaway() {
    let each = |line: fn(usize) -> String| (0..3000).map(line).collect::<String>();
    let returns = each(|at| format!("IF n = {at} THEN RETURN ({at}); END_IF;"));
    let subtypes = each(|at| {
        format!("ENTITY e{at} SUBTYPE OF (e); DERIVE SELF\\e.a : INTEGER := {at}; END_ENTITY;")
    });
    let source = format!(
        "ENTITY e; a : INTEGER; WHERE w : f(a) > 0; END_ENTITY; {subtypes}
        FUNCTION f (n : INTEGER) : INTEGER; {returns} RETURN (0); END_FUNCTION;"
    );
    let document = render("ocl", &translate(&schema(&source)));
    assert_contains(&document, &["inv w:", "n = 2999", "oclIsKindOf(e2999)"]);
    assert!(document.lines().all(|line| line.len() <= 120));
}

proptest! {
    #![proptest_config(config(6))]

    #[test]
    fn a_well_typed_rule_is_translated_or_reported(source in schemas_with_rules(40)) {
        let conversion = translate(&source);
        let document = render("ocl", &conversion);
        let report = serde_json::to_value(conversion.report()).unwrap();
        let notes = report["notes"].as_array().unwrap();
        prop_assert!(!document.contains('«'));
        for (at, rule) in source.lines().filter(|line| line.starts_with("wr")).enumerate() {
            let is_translated = document.contains(&format!("inv wr{at}:"));
            let is_reported = notes.iter().any(|note| note["id"] == format!("probe.where.wr{at}"));
            prop_assert_ne!(is_translated, is_reported, "{}", rule);
            let has_obstacle = rule.contains("SQRT") || rule.contains("part()");
            // A comparison with UNKNOWN asks only whether a root has a value, which OCL can tell.
            let may_avoid_it = has_obstacle && rule.contains("UNKNOWN");
            prop_assert!(is_reported == has_obstacle || may_avoid_it, "{}", rule);
        }
    }
}

#[test]
fn the_way_back_is_as_lossless_with_ocl() {
    for name in ["tests/fixtures/orchard.exp", "tests/fixtures/shed.exp", "examples/bicycle.exp"] {
        let source = std::fs::read_to_string(in_project(name)).unwrap();
        for dialect in ["xmi-2.5", "eclipse"] {
            let back = |conversion: &Conversion| {
                let model = ok(Input::new().text("m.xmi", render(dialect, conversion)).read());
                render("express", &apply("uml2-to-express", &model))
            };
            let (with, without) = (back(&translate(&source)), back(&apply("uml2", &read(&source))));
            assert_same_text(&format(&read(&without)), &format(&read(&with)));
        }
    }
}

#[test]
fn an_overlay_changes_how_a_construct_is_spelt_and_is_read_only_with_ocl() {
    let workdir = Workdir::new();
    let rule = "'S.B' IN TYPEOF(SELF)";
    let source =
        format!("ENTITY a; WHERE w : {rule}; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;");
    workdir.write("s.exp", schema(&source)).write(
        "mine/ocl/typeof.ron",
        r#"Rules(define: { "kind_test(code, sort)": Text("{code}.isA({sort_name(sort)})") })"#,
    );
    let convert = "convert s.exp -m uml2 --rules mine";
    let document = workdir.output(&format!("{convert} --set constraints=ocl -d ocl"));
    assert_contains(&document, &["inv w: self.isA(b)"]);
    assert_same_text(&workdir.output("convert s.exp -m uml2"), &workdir.output(convert));
}

#[test]
fn a_condition_that_an_overlay_joins_as_a_text_keeps_its_brackets() {
    let workdir = Workdir::new();
    let rule = "(a > 0) AND ((b > 0) OR (c > 0))";
    let source = format!("ENTITY e; a, b, c : INTEGER; WHERE w : {rule}; END_ENTITY;");
    workdir.write("s.exp", schema(&source)).write(
        "mine/ocl/logic.ron",
        r#"Rules(define: { "said(condition)": "condition[1:] | join(' ' ~ condition[0] ~ ' ')" })"#,
    );
    let document =
        workdir.output("convert s.exp -m uml2 --rules mine --set constraints=ocl -d ocl");
    assert_contains(&document, &["(self.a > 0) and ((self.b > 0) or (self.c > 0))"]);
}

#[test]
fn names_that_ocl_would_misread_are_changed() {
    let source = "ENTITY body; let : SET OF body;
        WHERE w : SIZEOF(QUERY(body <* let | SIZEOF(QUERY(x <* body.let |
          SIZEOF(QUERY(x <* x.let | x :=: body)) = 0)) = 0)) = 0; END_ENTITY;";
    let document = render("ocl", &translate(&schema(source)));
    assert_contains(
        &Vec::from_iter(document.split_whitespace()).join(" "),
        &[
            "self._'let'->forAll(_1body | _1body._'let'->exists(x | x._'let'->forAll(_2x | _2x <> _1body)))",
        ],
    );
}

#[test]
fn code_that_is_in_error_is_reported() {
    let source = "CONSTANT a : INTEGER := b; b : INTEGER := a; END_CONSTANT;
        FUNCTION f (x : INTEGER) : INTEGER; ESCAPE; END_FUNCTION;
        ENTITY e; n : INTEGER; WHERE
          w1 : nothing > 0; w2 : SELF.missing = 1; w3 : f(1, 2) = 0; w4 : SIZEOF(n, n) = 0;
          w5 : a = 1; w6 : n[1] = 1; w7 : f(1) = 0; w8 : EXISTS(n, n); w9 : g(n);
        END_ENTITY;";
    let document = render("ocl", &translate(&schema(source)));
    assert_eq!(document.matches("-- Not in OCL: e.w").count(), 9, "{document}");
}
