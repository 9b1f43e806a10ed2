//! A name that is changed in a `uml2` model reaches the code on the way back.

use express_xmi::{Dialect, Input};
use regex_lite::Regex;

use crate::support::{Workdir, apply, assert_contains, convert, format, ok, read, render, schema};

const SHOP: &str = r"
    TYPE finish = ENUMERATION OF (matt, gloss); END_TYPE;
    TYPE stock = SELECT (hub, rim); END_TYPE;
    ENTITY hub; size : REAL; mass : REAL; END_ENTITY;
    ENTITY rim; size : REAL; END_ENTITY;
    ENTITY wheel; centre : hub; edge : rim; coat : finish;
    WHERE
      a : centre.size < edge.size + centre\hub.mass;
      b : (coat <> finish.matt) OR (coat = matt);
      c : ('S.H' + 'UB' IN TYPEOF(centre)) AND (edge.size > LENGTH('hub'));
      d : SIZEOF(QUERY(w <* USEDIN(centre, 'S.WHEEL.CENTRE') | w.centre :=: centre)) = 1;
    END_ENTITY;
    FUNCTION made(size : REAL) : hub; RETURN (hub(size, 1.0)); END_FUNCTION;";

/// The model with the element of each id given a new name, as a tool would save it.
pub fn renamed(xmi: String, names: &[(&str, &str)]) -> String {
    names.iter().fold(xmi, |xmi, (id, name)| {
        let element =
            Regex::new(&format!(r#"xmi:id="{}" name="\w+""#, regex_lite::escape(id))).unwrap();
        assert!(element.is_match(&xmi), "{id}");
        element.replace(&xmi, format!(r#"xmi:id="{id}" name="{name}""#)).into_owned()
    })
}

fn back(names: &[(&str, &str)]) -> String {
    let xmi = renamed(convert(&schema(SHOP), "uml2", "eclipse"), names);
    let text = render("express", &apply("uml2-to-express", &read(&xmi)));
    assert_eq!(ok(Input::new().text("back.exp", &*text).check()), [], "{text}");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn an_entity_is_followed_into_types_groups_constructors_and_strings() {
    assert_contains(
        &back(&[("hub", "nave"), ("_s", "shop")]),
        &[
            r"centre\nave.mass",
            "'SHOP.NAVE' IN",
            "LENGTH('hub')",
            ": nave; RETURN (nave(size",
            "'SHOP.WHEEL.CENTRE'",
        ],
    );
}

#[test]
fn an_attribute_is_followed_and_its_namesakes_are_not() {
    assert_contains(
        &back(&[("hub.size", "bore"), ("wheel.centre", "middle")]),
        &[
            "middle.bore < edge.size",
            "USEDIN(middle, 'S.WHEEL.MIDDLE') | w.middle :=: middle",
            "hub(size, 1.0)",
        ],
    );
}

#[test]
fn a_type_and_its_item_are_followed() {
    assert_contains(
        &back(&[("finish", "look"), ("finish.matt", "dull")]),
        &["(coat <> look.dull) OR (coat = dull)"],
    );
}

#[test]
fn two_names_can_change_places() {
    assert_contains(
        &back(&[("hub.size", "mass"), ("hub.mass", "size"), ("hub", "rim"), ("rim", "hub")]),
        &[r"centre.mass < edge.size + centre\rim.size", "RETURN (rim(size"],
    );
}

#[test]
fn a_variable_that_would_hide_the_new_name_gives_way() {
    assert_contains(
        &back(&[("wheel.centre", "w")]),
        &["QUERY(w_1 <* USEDIN(w, 'S.WHEEL.W') | w_1.w :=: w)"],
    );
}

#[test]
fn a_mention_that_may_mean_another_attribute_too_is_left_with_a_warning() {
    let source =
        schema(&format!("{SHOP} FUNCTION f(s : stock) : REAL; RETURN (s.size); END_FUNCTION;"));
    let outcome = |names| {
        let xmi = renamed(convert(&source, "uml2", "eclipse"), names);
        let conversion = apply("uml2-to-express", &read(&xmi));
        let warnings = ok(Dialect::load("express")).warnings(&conversion);
        (render("express", &conversion), warnings.iter().map(|it| it.code()).collect::<Vec<_>>())
    };
    let (text, codes) = outcome(&[("hub.size", "bore")]);
    assert!(text.contains("(s.size)") && codes == ["unsure-rename"], "{codes:?}\n{text}");
    let (text, codes) = outcome(&[("hub.size", "bore"), ("rim.size", "bore")]);
    assert!(text.contains("(s.bore)") && codes.is_empty(), "{codes:?}\n{text}");
}

#[test]
fn code_that_has_the_new_name_already_or_cannot_be_parsed_stops_nothing() {
    let xmi = renamed(convert(&schema(SHOP), "uml2", "eclipse"), &[("wheel.centre", "middle")]);
    let xmi = renamed(xmi, &[("hub.size", "bore")])
        .replace("centre.size", "middle.size")
        .replace("RETURN (hub(", "RETURN ((hub(");
    let text = render("express", &apply("uml2-to-express", &read(&xmi)));
    assert_contains(&text, &[r"middle.bore < edge.size + middle\hub.mass", "RETURN ((hub("]);
}

#[test]
fn a_declaration_is_written_by_a_name_that_means_it_there() {
    let source = "
        SCHEMA garage;
        USE FROM dealer (spare); USE FROM agent; USE FROM works (bolt, bolt AS screw);
        ENTITY tyre; END_ENTITY;
        ENTITY car; boot : spare; front : wheel; held : screw; END_ENTITY;
        END_SCHEMA;
        SCHEMA agent; USE FROM works (rim AS tyre, rim AS wheel); END_SCHEMA;
        SCHEMA dealer; USE FROM works (disc AS fitted, disc AS spare); END_SCHEMA;
        SCHEMA works; ENTITY disc; END_ENTITY; ENTITY rim; END_ENTITY; ENTITY bolt; END_ENTITY;
        END_SCHEMA;";
    let formatted = format(&read(source));
    assert_contains(&formatted, &["boot : spare;", "front : wheel;", "held : bolt;"]);
    // A model does not say which of two names an import takes.
    let back = convert(&convert(source, "uml2", "eclipse"), "uml2-to-express", "express");
    assert_contains(&back, &["dealer (fitted)", "boot : fitted;", "front : wheel;"]);
    read(&back);
}

#[test]
fn code_follows_in_a_graph_that_runs_in_circles() {
    let rules = r#"Rules(rules: [Rule(name: "all", emit: [
        New(kind: "Schema", from: Text("s"), set: { "name": Text("s") }),
        New(kind: "Aggregate", from: Text("bag"), set: { "keyword": Text("bag") }, link: { "base": "image('bag')" }),
        New(kind: "SupertypeExpression", from: Text("and"), set: { "operator": Text("and") },
            link: { "operands": "[image('and'), image('e')]" }),
        New(kind: "Alias", from: Text("t"), set: { "name": Text("t") },
            link: { "schema": "image('s')", "underlying": "image('t')" }),
        New(kind: "Select", from: Text("u"), set: { "name": Text("t") },
            link: { "schema": "image('s')", "based_on": "image('u')", "members": "[image('u'), image('t')]" }),
        New(kind: "Entity", from: Text("e"), set: { "name": Text("e") },
            link: { "schema": "image('s')", "supertypes": "image('e')", "supertype_expression": "image('and')" }),
        New(kind: "ExplicitAttribute", from: Text("a"), set: { "name": Text("a"), "former_name": Text("old") },
            link: { "entity": "image('e')", "domain": "image('t')", "redeclares": "image('a')" }),
        New(kind: "InverseAttribute", from: Text("b"), set: { "name": Text("b") },
            link: { "entity": "image('e')", "domain": "image('bag')", "inverts": "image('b')" }),
        New(kind: "DerivedAttribute", from: Text("c"), set: { "name": Text("c"), "code": Text("old + b[1].x + c.y + f(c)") },
            link: { "entity": "image('e')", "domain": "image('u')" }),
        New(kind: "Algorithm", from: Text("f"), set: { "name": Text("f"), "keyword": Text("function"), "code": Text("(") },
            link: { "schema": "image('s')" }),
    ])])"#;
    let workdir = Workdir::new();
    workdir
        .write("in.exp", schema(""))
        .write("knot/manifest.ron", r#"Mapping(format: 1, source: "express", target: "express")"#)
        .write("knot/all.ron", rules)
        .write(
            "code/manifest.ron",
            r#"Dialect(format: 1, model: "express", syntax: Text, entry: "code.txt")"#,
        )
        .write("code/code.txt", "{{ nodes('DerivedAttribute')[0].code }}");
    assert_eq!(workdir.output("convert in.exp -m knot --dialect code"), "a + b[1].x + c.y + f(c)");
}
