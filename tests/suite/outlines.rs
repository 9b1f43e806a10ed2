//! The model's answers as templates get them: links, and lists that share their parts.

use std::collections::HashSet;

use express_xmi::{Conversion, Dialect, Input, Model};
use serde_json::Value;

use crate::support::{Workdir, ok, read, schema};

const MODULES: &str = include_str!("../fixtures/modules.exp");

fn rendered(model: &Model, template: &str) -> String {
    let workdir = Workdir::new();
    workdir.write(
        "d/manifest.ron",
        r#"Dialect(format: 1, doc: "A test.", model: "express", syntax: Text, entry: "t.txt")"#,
    );
    workdir.write("d/t.txt", template);
    ok(ok(Dialect::load(workdir.path("d"))).render(&Conversion::from(model)))
}

/// The fields of each node, by its id.
fn facts(model: &Model) -> Value {
    let template = r#"{ {% for n in nodes("Item") + nodes("Outline") + nodes("Listing") %}
        {{ "," if not loop.first }}{{ n.id | tojson }}: {{ n.fields | tojson }}{% endfor %} }"#;
    serde_json::from_str(&rendered(model, template)).unwrap()
}

fn ids(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().map(|it| it.as_str().unwrap())
}

/// The members of a listing in the outline of `item`, read as the metamodel says.
fn listed<'a>(facts: &'a Value, item: &str, field: &str) -> Vec<&'a str> {
    fn add<'a>(facts: &'a Value, id: &'a str, seen: &mut HashSet<&'a str>, all: &mut Vec<&'a str>) {
        if seen.insert(id) {
            ids(&facts[id]["parts"]).for_each(|part| add(facts, part, seen, all));
            all.extend(ids(&facts[id]["members"]));
        }
    }
    let (outline, mut all) = (&facts[facts[item]["outline"].as_str().unwrap()], Vec::new());
    outline[field].as_str().inspect(|id| add(facts, id, &mut HashSet::new(), &mut all));
    all
}

#[test]
fn slots_are_those_of_the_model_in_every_order_of_supertypes() {
    let mut text = String::from(
        "ENTITY top; a, b : NUMBER; END_ENTITY;
         ENTITY apart; c : REAL; END_ENTITY;
         ENTITY narrow SUBTYPE OF (top); SELF\\top.a : INTEGER; d : REAL; END_ENTITY;
         ENTITY fixed_a SUBTYPE OF (top); e : REAL; DERIVE SELF\\top.a : INTEGER := 1; END_ENTITY;
         ENTITY both SUBTYPE OF (fixed_a, narrow); SELF\\top.b RENAMED f : REAL; END_ENTITY;",
    );
    let names = ["apart", "narrow", "fixed_a", "both"];
    for (first, second) in names.iter().flat_map(|first| names.map(|second| (first, second))) {
        if *first != second {
            text += &format!("ENTITY {first}_{second} SUBTYPE OF ({first}, {second}); END_ENTITY;");
        }
    }
    let model = read(&schema(&text));
    let facts = facts(&model);
    for entity in model.schemas().flat_map(|it| it.entities()) {
        let mut slots: Vec<(&str, &str)> = Vec::new();
        for id in listed(&facts, entity.name(), "slots") {
            let original = facts[id]["original"].as_str().unwrap_or(id);
            match slots.iter_mut().find(|slot| slot.0 == original) {
                Some(slot) => slot.1 = id,
                None => slots.push((original, id)),
            }
        }
        let shown = |&(_, id): &(_, &str)| {
            (facts[id]["name"].as_str().unwrap(), facts[id]["code"].is_string())
        };
        assert_eq!(
            Vec::from_iter(slots.iter().map(shown)),
            Vec::from_iter(entity.attributes().map(|it| (it.name(), it.is_derived()))),
            "{}",
            entity.name()
        );
    }
    assert_eq!(
        listed(&facts, "narrow_both", "lineage"),
        ["top", "narrow", "fixed_a", "both", "narrow_both"]
    );
}

#[test]
fn a_select_has_the_members_that_the_context_has() {
    let members = |context: &str, select: &str| {
        let sound = MODULES.split("SCHEMA stale").next().unwrap();
        let facts = facts(&ok(Input::new().text("m.exp", sound).schema(context).read()));
        listed(&facts, select, "values").join(" ")
    };
    assert_eq!(members("soil", "tended"), "bed");
    assert_eq!(members("seeds", "_soil.tended"), "_soil.bed packet");
    assert_eq!(members("sheds", "stored"), "_soil.bed tool");
    assert_eq!(members("sheds", "_soil.season"), "_soil.season.spring late.autumn");
}

#[test]
fn each_name_is_linked_at_its_offset() {
    let model = read(&schema(
        "ENTITY x; to_z : z; END_ENTITY; ENTITY y; to_z : z; END_ENTITY;
         ENTITY z; (* é *) n : REAL; INVERSE xs : x FOR to_z; ys : y FOR to_z;
         WHERE n > 0; END_ENTITY;
         FUNCTION f(x : z) : REAL; RETURN (x.n); END_FUNCTION;",
    ));
    let template = r#"{% for n in nodes("Declaration")[2:] %}{% for link in n.outline.links -%}
        {{ n.source_text[link.offset] }}={{ link.target or link.offset - link.declared_at }} {% endfor %}{% endfor %}"#;
    assert_eq!(
        rendered(&model, template).trim(),
        "z=z n=z.n x=z.xs x=x t=x.to_z y=z.ys y=y t=y.to_z n=z.where.1 n=z.n f=f x=0 z=z x=23 n=z.n"
    );
}

#[test]
fn lists_grow_in_step_with_a_chain() {
    const LENGTH: usize = 2000;
    let mut text =
        String::from("ENTITY e0; a : e0; END_ENTITY; TYPE s0 = EXTENSIBLE SELECT; END_TYPE;");
    for (last, next) in (0..LENGTH).zip(1..) {
        text += &format!(
            "ENTITY m{next}; END_ENTITY;
             ENTITY e{next} SUBTYPE OF (m{next}, e{last}); a{next} : REAL; SELF\\e0.a : e{next}; END_ENTITY;
             TYPE s{next} = EXTENSIBLE SELECT BASED_ON s{last} WITH (m{next}); END_TYPE;"
        );
    }
    let template =
        r#"{% for n in nodes("Listing") %}{{ "." * (n.parts + n.members) | length }}{% endfor %}"#;
    let size = rendered(&read(&schema(&text)), template).trim().len();
    assert!((LENGTH..20 * LENGTH).contains(&size), "{size}");
}
