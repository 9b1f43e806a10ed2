//! `format --long-form`, `format --focus`, and what `convert --focus` keeps of a type.

use std::collections::BTreeSet;

use express_xmi::{Conversion, Input};

use crate::support::{Workdir, apply, assert_contains, convert, format, ok, read, render, schema};

pub const HARBOUR: &str = include_str!("../fixtures/harbour.exp");

const GARDEN: &str = "
CONSTANT most : INTEGER := 3; spare : INTEGER := 4; END_CONSTANT;
TYPE amount = REAL; END_TYPE;
TYPE depth = amount; WHERE wr1 : is_sane(SELF); END_TYPE;
TYPE depths = LIST [1:most] OF depth; END_TYPE;
TYPE tool = SELECT (spade, rake); END_TYPE;
TYPE reading = SELECT (depth, rake); END_TYPE;
TYPE thing = SELECT (bed, pond); END_TYPE;
ENTITY plot SUPERTYPE OF (ONEOF (bed, pond, lawn)); dug : depths; tag : OPTIONAL label;
  INVERSE paths : SET OF path FOR to_plot; END_ENTITY;
ENTITY bed SUBTYPE OF (plot); worked_with : tool; last : reading; END_ENTITY;
ENTITY pond SUBTYPE OF (plot); END_ENTITY;
ENTITY lawn SUBTYPE OF (plot); WHERE wr1 : SIZEOF(paths) > 0; END_ENTITY;
ENTITY path; to_plot : plot; END_ENTITY;
ENTITY label; about : thing; END_ENTITY;
ENTITY spade; END_ENTITY;
ENTITY rake; END_ENTITY;
FUNCTION is_sane(x : REAL) : BOOLEAN; RETURN (twice(x) > 0); END_FUNCTION;
FUNCTION twice(x : REAL) : REAL; RETURN (2 * x); END_FUNCTION;
RULE wet FOR (pond); WHERE wr1 : SIZEOF(pond) < most; END_RULE;
RULE level FOR (plot); WHERE wr1 : SIZEOF(QUERY(p <* plot | EXISTS(p\\bed.last))) > 0; END_RULE;
FUNCTION idle(x : REAL) : REAL; RETURN (x); END_FUNCTION;";

/// The output with its white space folded. `check` finds nothing in it.
#[track_caller]
pub fn cut(source: &str, arguments: &str) -> String {
    let text = Workdir::new().write("in.exp", source).output(&format!("format in.exp {arguments}"));
    let findings = ok(Input::new().text("out.exp", &*text).check());
    assert!(findings.is_empty(), "{findings:?}\n{text}");
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(").replace(" )", ")")
}

/// The names that follow `keyword`, in order.
pub fn declared<'t>(text: &'t str, keyword: &str) -> Vec<&'t str> {
    let words: Vec<_> = text.split([' ', '\n', ';', '(']).collect();
    words.windows(2).filter(|pair| pair[0] == keyword).map(|pair| pair[1]).collect()
}

#[test]
fn a_long_form_has_what_the_root_interfaces_and_what_that_needs() {
    let text = cut(HARBOUR, "--long-form");
    assert_eq!(declared(&text, "SCHEMA"), ["harbour_lf"]);
    let entities = declared(&text, "ENTITY").join(" ");
    assert_eq!(entities, "berth ferry flagged inspection pilot survey towed tug vessel");
    assert_eq!(declared(&text, "FUNCTION"), ["is_a", "is_ferry", "is_moored"]);
    assert_eq!(declared(&text, "RULE"), ["some_tug", "total_over_kinds"]);
    assert_contains(&text, &["-- Never a tug."]);
    for word in ["FROM", "EXTENSIBLE", "BASED_ON", "SUBTYPE_CONSTRAINT", "RENAMED"] {
        assert!(!text.contains(word), "{word}");
    }
}

#[test]
fn extensible_types_are_closed_and_selects_pruned() {
    assert_contains(
        &cut(HARBOUR, "--long-form"),
        &[
            "TYPE inspected = SELECT (tug, berth, pilot);",
            "TYPE harbour_item = inspected; WHERE in_extension : SIZEOF(['HARBOUR_LF.TUG', 'HARBOUR_LF.BERTH'] * TYPEOF(SELF)) > 0;",
            "TYPE signal = ENUMERATION OF (horn, open, flare, flag);",
            "TYPE night_signal = signal; WHERE in_extension : SELF IN [signal.horn, signal.open, signal.flare];",
        ],
    );
}

#[test]
fn a_subtype_constraint_keeps_its_meaning_among_the_subtypes_that_are_left() {
    assert_contains(
        &cut(HARBOUR, "--long-form"),
        &[
            "ENTITY vessel ABSTRACT SUPERTYPE OF (ONEOF (ferry, tug));",
            "RULE total_over_kinds FOR (vessel); WHERE wr1 : SIZEOF(QUERY(each <* vessel | \
             NOT (SIZEOF(['HARBOUR_LF.FERRY', 'HARBOUR_LF.TUG'] * TYPEOF(each)) > 0))) = 0;",
            "never_towed : NOT ('HARBOUR_LF.TOWED' IN TYPEOF(SELF));",
        ],
    );
}

#[test]
fn names_are_resolved_in_declarations_code_and_strings() {
    assert_contains(
        &cut(HARBOUR, "--long-form --schema-name port"),
        &[
            "steers : ferry;",
            "is_ferry(steers) AND ('PORT.FERRY' IN TYPEOF(steers))",
            "USEDIN(it, 'PORT.' + 'INSPECTION.ITEM')",
            "('PORT.' + name) IN TYPEOF(it)",
            "remark : quays_dot_note;",
            "diary : vessels_dot_note;",
            "now = state.open",
            "shows <> signal.flare",
            "(ferry_2 : ferry) : BOOLEAN; RETURN (EXISTS(ferry_2\\ferry.seats));",
            "SELF\\inspection.item : harbour_item;",
            "DERIVE subject : harbour_item := SELF\\inspection.item;",
        ],
    );
}

#[test]
fn a_focus_has_only_what_its_declarations_need() {
    let text = cut(&schema(GARDEN), "--focus POND");
    assert_eq!(declared(&text, "ENTITY"), ["plot", "pond", "label"]);
    assert_eq!(declared(&text, "TYPE"), ["amount", "depth", "depths", "thing"]);
    assert_eq!(declared(&text, "FUNCTION"), ["is_sane", "twice"]);
    assert_contains(
        &text,
        &["CONSTANT most : INTEGER := 3; END_CONSTANT", "ENTITY plot; dug", "SELECT (pond)"],
    );
    assert!(!text.contains("INVERSE"));
    assert_eq!(declared(&text, "RULE"), ["wet"]);
}

#[test]
fn a_focus_has_the_global_rules_whose_functions_need_no_other_entity() {
    let source = schema(
        "ENTITY a; END_ENTITY; ENTITY b; END_ENTITY;
        FUNCTION ping(x : a) : BOOLEAN; RETURN (pong(x)); END_FUNCTION;
        FUNCTION pong(x : a) : BOOLEAN; RETURN (ping(x) OR EXISTS(b())); END_FUNCTION;
        FUNCTION echo(x : a) : BOOLEAN; RETURN (echo(x)); END_FUNCTION;
        RULE far FOR (a); WHERE ping(a[1]); END_RULE;
        RULE near FOR (a); WHERE echo(a[1]); END_RULE;
        RULE pair FOR (a, b); WHERE SIZEOF(a) = SIZEOF(b); END_RULE;",
    );
    assert_eq!(declared(&cut(&source, "--focus a"), "RULE"), ["near"]);
    assert_eq!(declared(&cut(&source, "--focus a b"), "RULE"), ["far", "near", "pair"]);
}

#[test]
fn a_focus_keeps_its_own_selects_whole_and_the_inverses_that_rules_read() {
    let text = cut(&schema(GARDEN), "--focus bed lawn");
    assert_contains(&text, &["SELECT (spade, rake)", "ONEOF (bed, lawn)", "OF path FOR to_plot"]);
    let text = cut(&schema(GARDEN), "--focus pond --unpruned");
    assert_contains(&text, &["SELECT (bed, pond)", "OF path FOR to_plot"]);
}

#[test]
fn a_focus_in_a_library_takes_new_names_and_the_partners_of_an_and() {
    assert_eq!(declared(&cut(HARBOUR, "--focus boat"), "ENTITY"), ["ferry", "vessel"]);
    assert_eq!(
        declared(&cut(HARBOUR, "--focus towed"), "ENTITY"),
        ["ferry", "towed", "towline", "vessel"]
    );
    assert_eq!(declared(&cut(HARBOUR, "--focus quays.note"), "TYPE"), ["note"]);
}

#[test]
fn mistakes_are_refused_and_no_input_is_overwritten() {
    let workdir = Workdir::new();
    workdir.write("in.exp", HARBOUR);
    workdir.run("format in.exp --focus pilt").exits(1, &["did you mean `pilot`"]);
    workdir.run("format in.exp --focus note").exits(1, &["`vessels.note`", "`quays.note`"]);
    for (arguments, message) in
        [("--schema-name select", "cannot name"), ("-o in.exp", "is an input")]
    {
        let run = workdir.run(&format!("format in.exp --long-form {arguments}"));
        assert_ne!(run.status, Some(0));
        assert_contains(&run.stderr, &[message]);
    }
    assert_eq!(workdir.read("in.exp"), HARBOUR);
}

#[test]
fn a_type_comes_back_from_a_focused_model_as_it_was() {
    for (source, names) in
        [(&*schema(GARDEN), ["bed", "label", "path"]), (HARBOUR, ["pilot", "survey", "berth"])]
    {
        let model = read(source);
        let (whole, formatted) = (apply("uml2", &model), format(&model));
        for (name, depth) in names.into_iter().flat_map(|name| [(name, 0), (name, 1)]) {
            let xmi = render("xmi-2.5", &ok(whole.focus([name], depth)));
            let back = render("express", &apply("uml2-to-express", &read(&xmi)));
            let types: Vec<_> = back.split("\n\n").filter(|it| it.starts_with("TYPE")).collect();
            assert!(!types.is_empty() || (name, depth) == ("path", 0), "{name}: {back}");
            assert_contains(&formatted, &types);
            assert_eq!(back.contains("INVERSE"), back.contains("paths :"), "{back}");
            read(&back);
        }
    }
}

/// Each TYPE, with the order of a select's members left aside.
pub fn types_in(text: &str) -> BTreeSet<String> {
    let sorted = |declaration: &str| {
        // A name that clashes in the whole need not in a part.
        let declaration = declaration.replace("ote_2", "ote");
        let mut words: Vec<_> = declaration.split([' ', '\n', ',', '(', ')']).collect();
        words.retain(|word| !word.is_empty());
        words[2..].sort_unstable();
        words.join(" ")
    };
    text.split("\n\n").filter(|it| it.starts_with("TYPE")).map(sorted).collect()
}

#[test]
fn a_type_comes_back_from_a_focus_on_xmi_as_it_does_from_the_whole() {
    let garden = schema(&format!(
        "{GARDEN} TYPE kit = tool; END_TYPE; TYPE stock = SELECT (kit, reading, depths); END_TYPE;
        ENTITY shed; holds : LIST OF SET OF stock; lent : kit; END_ENTITY;"
    ));
    let ways = [("uml2", "uml2-to-express"), ("sysml", "part16"), ("part25", "uml2-to-express")];
    for (source, names) in
        [(&*garden, ["bed", "shed", "rake"]), (HARBOUR, ["pilot", "survey", "tug"])]
    {
        for (there, back) in ways {
            let model = read(&convert(source, there, "xmi-2.5"));
            let whole = types_in(&render("express", &apply(back, &model)));
            for (name, depth) in names.into_iter().flat_map(|name| [(name, 0), (name, 1)]) {
                let xmi = render("xmi-2.5", &ok(Conversion::from(&model).focus([name], depth)));
                let text = render("express", &apply(back, &read(&xmi)));
                let (part, context) = (types_in(&text), format!("{there} {name} {depth}\n{text}"));
                assert!(part.is_subset(&whole), "{:?} {context}", part.difference(&whole));
                let entities = declared(&text, "ENTITY");
                assert!(
                    whole.iter().all(|it| !entities.contains(&it.split(' ').nth(1).unwrap())),
                    "{context}"
                );
                // Under `part25` a select is a class, and so a step away.
                let may_have_none =
                    ["rake", "tug"].contains(&name) || (there, depth) == ("part25", 0);
                assert!(!part.is_empty() || may_have_none, "{context}");
                assert!(read(&text).warnings().is_empty(), "{context}");
            }
        }
    }
}

#[test]
fn a_focus_on_xmi_keeps_the_functions_and_constants_of_its_types_and_no_others() {
    let model = read(&convert(&schema(GARDEN), "uml2", "xmi-2.5"));
    let xmi = render("xmi-2.5", &ok(Conversion::from(&model).focus(["plot"], 0)));
    let text = convert(&xmi, "uml2-to-express", "express");
    assert_eq!(declared(&text, "FUNCTION"), ["is_sane", "twice"]);
    assert_contains(&text, &["most : INTEGER := 3;"]);
    assert!(!text.contains("spare") && !text.contains("spade"), "{text}");
}

#[test]
fn a_focus_keeps_what_its_code_relies_on_without_naming_it() {
    let source = schema(
        "TYPE span = REAL; END_TYPE; TYPE note = STRING; END_TYPE; TYPE mark = SELECT (span, note, post, rail); END_TYPE;
        ENTITY post; END_ENTITY; ENTITY rail; END_ENTITY; ENTITY lamp; watts : REAL; END_ENTITY;
        ENTITY lamp_post SUBTYPE OF (post, lamp); END_ENTITY; ENTITY sign SUBTYPE OF (post); END_ENTITY;
        ENTITY plan; at_post : post; says : mark; END_ENTITY;
        FUNCTION is_lit(it : plan) : LOGICAL; RETURN (it.at_post\\lamp.watts > it.says); END_FUNCTION;",
    );
    let text = cut(&source, "--focus is_lit");
    assert_eq!(declared(&text, "ENTITY"), ["post", "lamp", "lamp_post", "plan"]);
    assert_contains(&text, &["SELECT (span, note, post)"]);
}

/// ISO 10303-11, 9.2.7: a SET of a subtype specializes a SET of its supertype.
#[test]
fn a_focus_keeps_the_member_that_a_redeclaration_specializes() {
    let source = schema(
        "ENTITY post; END_ENTITY; ENTITY sign SUBTYPE OF (post); END_ENTITY;
        TYPE row = LIST OF post; END_TYPE; TYPE heap = SET OF post; END_TYPE; TYPE posts = SELECT (row, heap); END_TYPE;
        TYPE sign_heap = SET OF sign; END_TYPE; TYPE signs = SELECT (sign_heap); END_TYPE;
        ENTITY yard; holds : posts; END_ENTITY; ENTITY depot SUBTYPE OF (yard); SELF\\yard.holds : signs; END_ENTITY;
        ENTITY plan; of_depot : depot; along : row; END_ENTITY;",
    );
    assert_contains(&cut(&source, "--focus plan"), &["SELECT (row, heap)"]);
}
