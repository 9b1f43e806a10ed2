//! Dialects on disk, and the mistakes that can be made in them.

use crate::support::{
    ORCHARD, OTHER_UML_DIALECTS, Workdir, XMI_DIALECTS, assert_contains, assert_same_text,
    workdir::Run,
};

/// Converts with a dialect whose entry is `template`, over an earlier file that a failure must keep.
#[track_caller]
fn convert(template: &str) -> Run {
    let workdir = Workdir::new();
    workdir
        .write("mine/manifest.ron", r#"Dialect(format: 1, model: "uml", syntax: Xml, entry: "main.xml", references: ["type"], vars: { "text": "a<b & \"c\"" })"#)
        .write("mine/main.xml", template)
        .write("mine/each.xml", "{% for one in some %}\n{{ one.nmae }}\n{% endfor %}")
        .write("out.xml", "earlier");
    let run = workdir.run("convert bicycle.exp -d mine -o out.xml");
    assert_eq!(workdir.read("out.xml") == "earlier", run.status != Some(0), "{}", run.stderr);
    Run { stdout: workdir.read("out.xml"), ..run }
}

#[test]
fn an_exported_dialect_behaves_as_the_built_in_one() {
    let workdir = Workdir::new();
    workdir.write("orchard.exp", ORCHARD);
    for dialect in XMI_DIALECTS.iter().chain(&OTHER_UML_DIALECTS).chain(&["express"]) {
        workdir.output(&format!("export {dialect} my-{dialect}"));
        let mapping = if *dialect == "express" { "" } else { "-m uml2" };
        let [built_in, exported] = ["", "my-"].map(|prefix| {
            workdir.output(&format!("convert orchard.exp {mapping} -d {prefix}{dialect}"))
        });
        assert_same_text(&built_in, &exported);
    }
}

#[test]
fn an_exported_diagram_dialect_draws_the_same_focus() {
    let workdir = Workdir::new();
    for dialect in ["dot", "plantuml", "mermaid"] {
        workdir.output(&format!("export {dialect} my-{dialect}"));
        let [built_in, exported] = ["", "my-"].map(|prefix| {
            workdir.output(&format!("convert bicycle.exp --focus repair -d {prefix}{dialect}"))
        });
        assert_same_text(&built_in, &exported);
        // A whole part would have the members of the select.
        assert!(!exported.contains("Wheel"), "{exported}");
    }
}

#[test]
fn a_document_that_is_too_long_for_its_tool_gets_a_warning() {
    let workdir = Workdir::new();
    let entities = (0..1500).map(|it| format!("ENTITY thing_number_{it}; END_ENTITY;"));
    workdir.write("many.exp", crate::support::schema(&entities.collect::<String>()));
    let run = workdir.run("convert many.exp -d mermaid");
    let length = format!("has {} characters", run.stdout.chars().count());
    run.exits(0, &["warning[too-long]", &length, "at most 50000", "--focus"]);

    let length = workdir.output("convert bicycle.exp -d mermaid").chars().count();
    for (most, is_warned) in [(length, false), (length - 1, true)] {
        let longest = format!("longest: Longest(characters: {most})");
        workdir.write(
            "mine/manifest.ron",
            format!(r#"Dialect(format: 1, extends: "mermaid", {longest})"#),
        );
        let run = workdir.run("convert bicycle.exp -d mine").succeeds();
        assert_eq!(run.stderr.contains("too-long"), is_warned);
    }
}

#[test]
fn only_a_variable_has_a_line_of_description() {
    let manifest = r#"Dialect(format: 1, extends: "dot", var_docs: { "crowds": "How many." })"#;
    let workdir = Workdir::new();
    workdir.write("mine/manifest.ron", manifest);
    workdir.run("list mine").exits(1, &["no variable `crowds`", "did you mean `crowd`"]);
    workdir.edit("mine/manifest.ron", "crowds", "crowd");
    assert_contains(&workdir.output("list mine"), &["--var crowd=20\n      How many.\n"]);
}

#[test]
fn an_edited_template_changes_the_output() {
    let workdir = Workdir::new();
    workdir.output("export xmi-1.2 mine");
    workdir.edit("mine/classifiers.xmi", r#"isActive="false""#, r#"isActive="true""#);
    assert_contains(
        &workdir.output("convert bicycle.exp -d mine"),
        &[r#"isActive="true""#, r#"xmi.version="1.2""#],
    );
}

#[test]
fn templates_walk_the_graph_and_values_are_escaped() {
    let template = r#"<a t="{{ vars.text }}">{% for class in nodes("Class", where="abstract") -%}
        {{ class | follow("specializations.child") | map(attribute="name") | join(",") }} {{ class.trace.clause }} {{ class.trace.source.location.line }}
        {%- endfor %}</a>"#;
    assert_eq!(
        convert(template).succeeds().stdout,
        r#"<a t="a&lt;b &amp; &quot;c&quot;">Frame,Wheel 5.5 18</a>"#
    );
}

#[test]
fn a_mistake_gets_its_file_line_and_name() {
    convert("<a>\n{{ root.nmae }}</a>")
        .exits(1, &["error[template]", "main.xml:2:", "nmae", "`name`"]);
    convert("<a>\n\n{{ rooot }}</a>").exits(1, &["main.xml:3:", "rooot"]);
    convert("<a>{% for %}</a>").exits(1, &["error[template]", "main.xml:1:"]);
    convert(r#"<a>{{ nodes("Clas") }}</a>"#).exits(1, &["main.xml:1:", "`Class`"]);
    convert(r#"<a>{% include "absent.xml" %}</a>"#).exits(1, &["main.xml:1:", "absent.xml"]);
    convert(r#"<a>{% include "../bicycle.exp" %}</a>"#).exits(1, &["main.xml:1:"]);
    convert(r#"<a>{{ chunked("each.xml", some=nodes()) }}</a>"#).exits(1, &["each.xml:2:", "nmae"]);
}

#[test]
fn faulty_xml_replaces_nothing() {
    convert("<a><b></a>").exits(1, &["bad-output", "nothing was written"]);
    convert("<a>").exits(1, &["bad-output"]);
    convert(r#"<a><b xmi.id="x"/><b xmi.id="x"/></a>"#).exits(1, &["`x` is used twice"]);
    convert(r#"<a><b xmi.idref="gone"/></a>"#).exits(1, &["bad-output", "`gone`"]);
    convert(r#"<a><b type="{{ root.id }}"/></a>"#)
        .exits(1, &["bad-output", "`_bicycle_shop-model`"]);
}

#[test]
fn xml_may_begin_with_a_byte_order_mark() {
    for start in ["", r#"<?xml version="1.0"?>"#] {
        let run = convert(&format!(r#"{{{{ "\ufeff" }}}}{start}<a id="x"><b id="x"/></a>"#));
        run.exits(1, &["`x` is used twice", "^^^^^^^^^^^\n"]);
    }
}

#[test]
fn a_template_without_end_is_stopped_and_named() {
    convert(r#"{% include "main.xml" %}"#).exits(1, &["runaway", "main.xml"]);
    convert("{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}")
        .exits(1, &["runaway", "main.xml"]);
}

#[test]
fn a_misspelt_field_is_an_error_in_filters_too() {
    for filter in [
        r#"map(attribute="nmae")"#,
        r#"selectattr("owner.nmae")"#,
        r#"rejectattr("nmae", "eq", 1)"#,
        r#"sort(attribute="nmae")"#,
    ] {
        convert(&format!("<a>\n{{{{ nodes('Class') | {filter} | list | length }}}}</a>"))
            .exits(1, &["main.xml:2:", "did you mean `name`"]);
    }
    let sound = r#"<a>{{ nodes() | selectattr("literals") | map(attribute="trace.source.name") | join }}{{ [{"nmae": 1}] | sum(attribute="nmae") }}</a>"#;
    assert_eq!(convert(sound).succeeds().stdout, "<a>material1</a>");
}

#[test]
fn chunked_is_text_and_knows_the_whole_list() {
    let workdir = Workdir::new();
    let entities: String = (0..300).map(|index| format!("ENTITY e{index}; END_ENTITY;")).collect();
    let each = r#"{% for one in some %}{{ "<" if chunk.first and loop.first else "," }}{{ chunk.offset + loop.index }}{{ "/" ~ chunk.total if chunk.last and loop.last }}{% endfor %}"#;
    workdir
        .write("many.exp", crate::support::schema(&entities))
        .write(
            "mine/manifest.ron",
            r#"Dialect(format: 1, model: "uml", syntax: Xml, entry: "main.xml")"#,
        )
        .write("mine/each.xml", each);
    let numbers: Vec<_> = (1..=300).map(|number| number.to_string()).collect();
    for usage in [
        "{{ chunked(ALL) }}",
        "{{ chunked(ALL) | trim }}",
        "{% if chunked(ALL) is string %}{{ chunked(ALL) }}{% endif %}",
        "{% set same = chunked %}{{ same(ALL) | trim }}{{ chunked('each.xml', some=[]) }}",
        "{% set text %}{{ chunked(ALL) }}{% endset %}{{ text | trim }}",
        "{% macro all() %}{{ chunked(ALL) }}{% endmacro %}{{ all() | trim }}",
        "{{ chunked('each.xml', some=[]) }}{% block all %}{{ chunked(ALL) | trim }}{% endblock %}",
    ] {
        let main = usage.replace("ALL", "'each.xml', some=nodes('Class')");
        workdir.write("mine/main.xml", format!("<a>{main}</a>"));
        let expected = format!("<a>&lt;{}/300</a>", numbers.join(","));
        assert_eq!(workdir.output("convert many.exp -d mine"), expected, "{usage}");
    }
    workdir
        .write("mine/main.xml", "<a>{{ chunked('each.xml', some=nodes('Class')) }}</a>")
        .write("mine/each.xml", "\n{{ some[0].nmae if chunk.last }}");
    workdir.run("convert many.exp -d mine").exits(1, &["each.xml:2:", "nmae"]);
}
