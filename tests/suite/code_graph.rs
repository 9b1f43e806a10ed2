//! Rules, derivations and functions as nodes: what templates and rules see of them.

use express_xmi::{Conversion, Dialect, Mapping};

use crate::{
    checker::fixture,
    support::{Workdir, apply, assert_contains, assert_same_text, ok, read, render, schema},
};

const SHOP: &str = "
    TYPE finish = ENUMERATION OF (matt, gloss); END_TYPE;
    ENTITY hub; size : REAL; END_ENTITY;
    ENTITY wheel; hubs : SET [1:2] OF hub; coat : finish;
    WHERE
      a : SIZEOF(QUERY(h <* hubs | h.size > 2 * 3)) = 0;
      b : (coat = finish.matt) OR ('S.' + 'HUB' IN TYPEOF(hubs[1]));
      c : EXISTS(USEDIN(hubs[1], 'S.WHEEL.HUBS'));
    END_ENTITY;
    FUNCTION f(n : INTEGER) : REAL;
      LOCAL x : REAL := n / 2; END_LOCAL;
      REPEAT n := 1 TO n; x := n; END_REPEAT;
      RETURN (x);
    END_FUNCTION;";

/// What `line` gives for each node `n` of `kind`.
fn each(kind: &str, line: &str) -> Vec<String> {
    let workdir = Workdir::new();
    workdir.write(
        "d/manifest.ron",
        r#"Dialect(format: 1, doc: "A test.", model: "express", syntax: Text, entry: "t.txt")"#,
    );
    workdir.write("d/t.txt", format!("{{% for n in nodes('{kind}') %}}{line}~{{% endfor %}}"));
    let text =
        ok(ok(Dialect::load(workdir.path("d"))).render(&Conversion::from(&read(&schema(SHOP)))));
    text.split_terminator('~').map(str::to_owned).collect()
}

#[test]
fn every_expression_has_its_static_type() {
    assert_eq!(
        each("BinaryOperation", "{{ n.operator }} {{ n.type.keyword }}"),
        [
            "* integer",
            "> logical",
            "= logical",
            "= logical",
            "+ string",
            "in logical",
            "or logical",
            "/ real"
        ]
    );
    assert_eq!(
        each(
            "Query",
            "{{ n.type.keyword }} {{ n.type.base.id }} {{ n.variable.type.id }} {{ n.condition.right.integer }}"
        ),
        ["set hub hub 6"]
    );
    assert_contains(
        &each(
            "BuiltInCall",
            "{{ n.function }} {{ n.type.base.id if n.type is CollectionType else '' }}",
        )
        .join(","),
        &["usedin wheel"],
    );
}

#[test]
fn names_lead_to_their_declarations_by_scope() {
    assert_eq!(
        each("VariableReference", "{{ n.target.name }} {{ n.target.kind }}"),
        [
            "h ImplicitVariable",
            "n Parameter",
            "n Parameter",
            "x LocalVariable",
            "n ImplicitVariable",
            "x LocalVariable"
        ]
    );
    assert_eq!(
        each("ItemReference", "{{ n.target.id }} {{ n.user.id }}"),
        ["finish.matt wheel.where.b"]
    );
    assert_eq!(
        each("Algorithm", "{{ n.statements | map(attribute='kind') | join(' ') }}"),
        ["RepeatStatement ReturnStatement"]
    );
}

#[test]
fn strings_lead_to_the_types_and_roles_that_they_name() {
    let named = each("Expression", "{{ n.kind ~ ' ' ~ n.denotes.id if n.denotes else '' }}");
    assert_eq!(
        named.iter().filter(|it| !it.is_empty()).collect::<Vec<_>>(),
        ["BinaryOperation hub", "Literal wheel.hubs"]
    );
    let quoted =
        each("Mention", "{{ n.text ~ '=' ~ n.targets[0].id ~ ' ' if n.quoted else '' }}").concat();
    assert_eq!(quoted, "S=_s HUB=hub S=_s WHEEL=wheel HUBS=wheel.hubs ");
}

#[test]
fn an_overlay_that_names_code_gets_it_and_changes_nothing_else() {
    let workdir = Workdir::new();
    let note = r#"emit: [Note(message: "'it loops'", warn: true)]"#;
    let model = read(&(fixture("sound") + &fixture("shop")));
    for pattern in
        [r#"Node("n", "RepeatStatement")"#, r#"Node("n", "Algorithm"), Where("n.local_variables")"#]
    {
        workdir.write(
            "team/loops.ron",
            format!(r#"Rules(rules: [Rule(name: "loops", match: [{pattern}], {note})])"#),
        );
        for name in ["part25", "uml2", "sysml", "express-g"] {
            let plain = apply(name, &model);
            let conversion =
                ok(ok(Mapping::load_with_overlays(name, [workdir.path("team")])).apply(&model));
            let added: Vec<_> =
                conversion.warnings().iter().filter(|it| !plain.warnings().contains(it)).collect();
            assert!(
                matches!(added[..], [only] if only.message().ends_with("it loops")),
                "{added:?}"
            );
            assert_same_text(&render("xmi-2.5", &plain), &render("xmi-2.5", &conversion));
        }
    }
}
