//! A part that `convert --focus` cuts says nothing that the whole does not, and lacks nothing that it names.

use crate::support::{Workdir, assert_contains, convert, schema, xmi::document};

/// The part that `arguments` cut from `source`, as EXPRESS with its white space folded. It is the
/// same if the cut is made in the XMI, and nothing warns of it.
#[track_caller]
fn read_back(source: &str, arguments: &str) -> String {
    let workdir = Workdir::new();
    workdir.write("in.exp", schema(source)).run("convert in.exp -m uml2 -o whole.xmi").succeeds();
    let [direct, from_xmi] = ["in.exp -m uml2", "whole.xmi"].map(|input| {
        workdir
            .run(&format!("convert {input} --focus {arguments} --dialect xmi-2.5 -o part.xmi"))
            .succeeds();
        let back = workdir.run("convert part.xmi -m uml2-to-express -o part.exp").succeeds();
        let check = workdir.run("check part.exp").succeeds();
        let (text, said) = (workdir.read("part.exp"), back.stderr + &check.stderr + &check.stdout);
        // An operand that is written twice, or is no direct subtype, is a fault of the source.
        let rest =
            said.replace("warning[bad-member]", "").replace("warning[not-a-subtype]: `f` is a", "");
        assert!(!rest.contains("warning["), "{said}\n{text}");
        text.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(").replace(" )", ")")
    });
    assert_eq!(direct, from_xmi);
    direct
}

fn family(head: &str, more: &str) -> String {
    let subtypes =
        ["b", "c", "d", "e"].map(|it| format!("ENTITY {it} SUBTYPE OF (a); END_ENTITY;"));
    format!(
        "ENTITY p; END_ENTITY; ENTITY a {head}; x : p; END_ENTITY; {} {more}",
        subtypes.concat()
    )
}

#[test]
fn a_covering_keeps_all_its_members() {
    for (body, expected) in [
        ("TOTAL_OVER (b, c);", "TOTAL_OVER (b, c);"),
        ("TOTAL_OVER (b, c); ONEOF (b, c);", "TOTAL_OVER (b, c); ONEOF (b, c);"),
        ("TOTAL_OVER (b, c); ONEOF (b, c, d);", "TOTAL_OVER (b, c); ONEOF (b, c);"),
        ("TOTAL_OVER (c, f);", "TOTAL_OVER (c, f);"),
        ("ONEOF (c, d);", "FOR a; END_SUBTYPE_CONSTRAINT"),
    ] {
        let more = format!(
            "ENTITY f SUBTYPE OF (b); END_ENTITY; SUBTYPE_CONSTRAINT sc FOR a; {body} END_SUBTYPE_CONSTRAINT;"
        );
        assert_contains(&read_back(&family("", &more), "b --depth 0"), &[expected]);
    }
}

#[test]
fn a_supertype_expression_says_the_same_of_the_subtypes_that_are_left() {
    for (expression, focus, expected) in [
        ("ONEOF (b, c) ANDOR d", "p", "ENTITY a; x"),
        ("ONEOF (b, c) ANDOR d", "b c", "OF (ONEOF (b, c));"),
        ("ONEOF (b, c, d)", "b d", "OF (ONEOF (b, d));"),
        ("b AND c", "b", "OF (b AND c);"),
        ("b AND ONEOF (c, d)", "c", "OF (b AND ONEOF (c, d));"),
        ("ONEOF (b AND c, d, e)", "d e", "OF (ONEOF (d, e));"),
        ("ONEOF (b AND c, d, e)", "b e", "OF (ONEOF (b AND c, e));"),
        ("b ANDOR c ANDOR d ANDOR c", "c d", "OF (c ANDOR d ANDOR c);"),
        ("b ANDOR c ANDOR d ANDOR c", "b d", "OF (b ANDOR d);"),
    ] {
        let depth = u8::from(focus == "p");
        let source = family(&format!("SUPERTYPE OF ({expression})"), "");
        assert_contains(&read_back(&source, &format!("{focus} --depth {depth}")), &[expected]);
    }
}

#[test]
fn a_rule_keeps_what_it_is_for_and_what_it_names() {
    let more = "ENTITY q; n : INTEGER; idle : REAL; DERIVE m : INTEGER := n; END_ENTITY;
        ENTITY r; u, v : INTEGER; END_ENTITY;
        RULE both FOR (p, q); WHERE
          wr1 : SIZEOF(QUERY(i <* q | i.m > SIZEOF(p))) = 0;
          wr2 : EXISTS(r(1, 2)) AND (SIZEOF(USEDIN(p[1], 'S.A.X')) = 0);
        END_RULE;";
    let text = read_back(&family("", more), "p --depth 0");
    assert_contains(&text, &["FOR (p, q)", "m : INTEGER := n;", "v : INTEGER;", "x : p;"]);
    assert!(!text.contains("idle") && !text.contains("ENTITY b"), "{text}");
}

#[test]
fn a_covering_and_an_xor_in_plain_uml_keep_all_their_members() {
    let class = |id: &str, contents: &str| {
        format!(
            r#"<packagedElement xmi:type="uml:Class" xmi:id="{id}" name="{id}">{contents}</packagedElement>"#
        )
    };
    let child = |id| class(id, &format!(r#"<generalization xmi:id="{id}g" general="g"/>"#));
    let link = |to: &str| {
        let ends =
            format!(r#"<ownedEnd xmi:id="{to}1" type="h"/><ownedEnd xmi:id="{to}2" type="{to}"/>"#);
        class(to, "")
            + &format!(
                r#"<packagedElement xmi:type="uml:Association" xmi:id="{to}0" memberEnd="{to}1 {to}2">{ends}</packagedElement>"#
            )
    };
    let statements = r#"<ownedRule xmi:id="x" name="xor" constrainedElement="cash0 card0"/>
        <packagedElement xmi:type="uml:GeneralizationSet" xmi:id="set" isCovering="true" generalization="hg ig"/>"#;
    let contents = [class("g", ""), child("h"), child("i"), child("j"), link("cash"), link("card")];
    let workdir = Workdir::new();
    workdir.write("in.xmi", document("m", &(contents.concat() + statements), ""));
    let part = workdir.output("convert in.xmi --focus h cash --depth 0 --dialect xmi-2.5");
    assert_contains(&part, &[r#"name="i""#, r#"name="card""#, "isCovering", "xor"]);
    assert!(!part.contains(r#"name="j""#), "{part}");
}

pub const YARD: &str = "
TYPE reach = REAL; WHERE positive : SELF > 0.0; END_TYPE;
ENTITY part; END_ENTITY;
ENTITY wall SUBTYPE OF (part); height : reach; DERIVE half : REAL := halved(height); END_ENTITY;
ENTITY gate SUBTYPE OF (part); width : REAL; END_ENTITY;
ENTITY fence; first, last : part;
WHERE
  low : NOT ('S.WALL' IN TYPEOF(first)) OR (first\\wall.half < 1.0);
  alike : TYPEOF(first) = TYPEOF(last);
  apart : first <> last;
END_ENTITY;
FUNCTION halved(x : REAL) : REAL; RETURN (x / 2.0); END_FUNCTION;
FUNCTION idle(x : gate) : REAL; RETURN (x.width); END_FUNCTION;";

#[test]
fn ocl_keeps_what_it_names_and_no_function_that_nothing_calls() {
    let workdir = Workdir::new();
    workdir.write("in.exp", schema(YARD));
    let command = "convert in.exp -m uml2 --set constraints=ocl --focus fence --depth 0";
    let [ocl, ecore] =
        ["ocl", "ecore"].map(|dialect| workdir.output(&format!("{command} --dialect {dialect}")));
    assert_contains(
        &ocl,
        &[
            "inv low",
            "inv positive",
            "wall::half",
            "::halved(",
            "::_equal(",
            "::_parts(",
            "'S.WALL'",
        ],
    );
    assert_contains(&ecore, &[r#"name="wall""#, r#"name="height""#, r#"name="halved""#]);
    for absent in ["(gate", "\"gate", "GATE", "idle"] {
        assert!(!ocl.contains(absent) && !ecore.contains(absent), "{ocl}");
    }
}

#[test]
fn code_keeps_the_attribute_that_it_means_and_no_namesake() {
    let source = "
        ENTITY crate; lid : cover; base : pallet; WHERE wr1 : lid.size > 0; END_ENTITY;
        ENTITY cover; size : INTEGER; END_ENTITY;
        ENTITY pallet; size : INTEGER; END_ENTITY;";
    let text = read_back(source, "crate --depth 0");
    assert_contains(&text, &["ENTITY cover; size : INTEGER;", "ENTITY pallet; END_ENTITY;"]);
}

#[test]
fn an_inverse_stays_one_though_its_entity_is_beyond_the_depth() {
    let source = "
        ENTITY hook; INVERSE coats : SET OF coat FOR hangs_on; END_ENTITY;
        ENTITY coat; hangs_on : hook; colour : STRING; END_ENTITY;";
    let text = read_back(source, "hook --depth 0");
    assert_contains(&text, &["FOR hangs_on;", "ENTITY coat; hangs_on : hook; END_ENTITY;"]);
}

#[test]
fn a_metamodel_with_a_focus_of_its_own_still_gives_whole_parts() {
    let workdir = Workdir::new();
    let focus = r#"Focus(subject: "Classifier", neighbours: [], ancestors: "generalizations.parent", whole: ["Enumeration", "Profile", "Stereotype"])"#;
    workdir
        .write("in.exp", schema(YARD))
        .write("mine/none.ron", "Rules()")
        .write("mine/metamodels/uml.ron", format!("Metamodel(focus: {focus}, kinds: {{}})"));
    let part = workdir.output("convert in.exp -m uml2 --rules mine --focus wall");
    assert_contains(&part, &[r#"name="halved""#, r#"name="positive""#]);
    assert!(!part.contains("fence"), "{part}");
}

#[test]
fn a_model_that_stands_for_unsound_express_can_be_cut() {
    let source = schema(
        "TYPE one = two; END_TYPE; TYPE two = three; END_TYPE; TYPE three = REAL; END_TYPE;
        ENTITY top; END_ENTITY; ENTITY mid SUBTYPE OF (top); x, y : one; END_ENTITY;
        ENTITY low SUBTYPE OF (mid); WHERE wr1 : f(x) > y + low.x; END_ENTITY;
        FUNCTION f(v : two) : one; RETURN (v); END_FUNCTION;",
    );
    let whole = convert(&source, "uml2", "xmi-2.5");
    for (sound, unsound) in [
        (r#"name="y""#, r#"name="x""#),
        (r#"name="top""#, r#"name="low""#),
        ("RETURN (v);", "RETURN (v"),
    ] {
        assert_contains(&whole, &[sound]);
        let workdir = Workdir::new();
        workdir.write("in.xmi", whole.replace(sound, unsound));
        let part = workdir.output("convert in.xmi --focus low --dialect xmi-2.5");
        assert_contains(&part, &[r#"name="f""#]);
    }
}
