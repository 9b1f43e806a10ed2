//! Changing a mapping without rebuilding: exports, overlays and `extends`.

use crate::support::{
    MAPPINGS_TO_UML, ORCHARD, Workdir, assert_contains, assert_same_text, facts::Facts,
};

#[test]
fn an_exported_mapping_behaves_as_the_built_in_one() {
    let workdir = Workdir::new();
    workdir.write("orchard.exp", ORCHARD).output("convert orchard.exp -m uml2 -o orchard.xmi");
    let forward = MAPPINGS_TO_UML.map(|mapping| (mapping, "orchard.exp"));
    for (mapping, input) in
        forward.into_iter().chain([("part16", "orchard.xmi"), ("uml2-to-express", "orchard.xmi")])
    {
        workdir.output(&format!("export {mapping} my-{mapping}"));
        workdir.output(&format!("rules check my-{mapping} --deny-warnings"));
        let [built_in, exported] = ["", "my-"]
            .map(|prefix| workdir.output(&format!("convert {input} -m {prefix}{mapping}")));
        assert_same_text(&built_in, &exported);
        let tested = workdir.run(&format!("rules test my-{mapping}")).succeeds();
        assert!(!tested.stderr.contains("without an example"), "{}", tested.stderr);
    }
}

#[test]
fn an_edited_rule_changes_the_output_and_export_never_overwrites_it() {
    let workdir = Workdir::new();
    workdir.output("export part25 mine");
    workdir.edit("mine/5.9.2-selects.ron", r#"Text("selection_of")"#, r#"Text("one_of")"#);
    workdir.run("export part25 mine").exits(1, &["mine"]);
    assert_eq!(
        Facts::of(&workdir.output("convert bicycle.exp -m mine")).count("association one_of"),
        2
    );
}

#[test]
fn an_overlay_replaces_adds_and_disables_by_name() {
    let workdir = Workdir::new();
    workdir.write("first/names.ron", r#"Rules(define: { "type_name(name)": "name | upper" })"#).write(
        "second/more.ron",
        r#"Rules(
            rules: [
                Rule(name: "remark", match: [Node("remark", "Remark")], emit: [
                    New(kind: "Comment", set: { "body": "remark.text" }, link: { "owner": "image(remark.subject)" }),
                ]),
                Rule(name: "leaf", match: [Node("entity", "Entity")], when: "entity.name == 'repair'", emit: [
                    New(kind: "Constraint", role: "leaf", set: { "name": "'leaf'" },
                        link: { "owner": "package(entity)", "constrained": "image(entity)" }),
                ]),
            ],
            disable: ["derived-attribute"],
        )"#,
    );
    let run = workdir
        .run("convert bicycle.exp --rules first --rules second")
        .exits(0, &["warning[unaccounted]", "wheel.circumference"]);
    let facts = Facts::of(&run.stdout);
    facts.include("class BICYCLE_SHOP.WHEEL\nconstraint leaf on REPAIR");
    assert_eq!(facts.count("operation"), 0);
    assert_contains(&run.stdout, &["A tricycle counts too."]);
}

#[test]
fn a_manifest_extends_a_mapping_with_options_of_its_own() {
    let workdir = Workdir::new();
    workdir
        .write("house/manifest.ron", r#"Mapping(format: 1, extends: "part25", dialect: "papyrus", options: { "prefix": Text(default: "X", doc: "") })"#)
        .write("house/names.ron", r#"Rules(define: { "type_name(name)": "options.prefix ~ name" })"#);
    assert_contains(
        &workdir.output("convert bicycle.exp -m house --set prefix=My_"),
        &[r#"name="My_wheel""#, "eclipse.org"],
    );
}

#[test]
fn a_manifest_that_cannot_be_used_is_refused() {
    let workdir = Workdir::new();
    for (manifest, words) in [
        (r#"Mapping(format: 2, extends: "part25", novel: true)"#, "format"),
        (r#"Mapping(format: 1, extends: "part52")"#, "`part25`"),
        (r#"Mapping(format: 1, extends: "../house")"#, "in a circle"),
        (r#"Mapping(format: 1, source: "express", target: "umll")"#, "`uml`"),
    ] {
        workdir
            .write("house/manifest.ron", manifest)
            .run("rules check house")
            .exits(1, &["bad-manifest", "manifest.ron:1:", words]);
    }
}

#[test]
fn a_definition_that_just_misses_the_one_to_replace_is_an_error() {
    let workdir = Workdir::new();
    workdir.write("slip/names.ron", r#"Rules(define: { "typename(name)": "name | upper" })"#);
    workdir
        .run("convert bicycle.exp --rules slip")
        .exits(1, &["names.ron:1:", "did you mean `type_name`?"]);
}

#[test]
fn a_folder_with_a_built_in_name_counts_only_when_it_is_named() {
    let workdir = Workdir::new();
    let expected = workdir.output("convert bicycle.exp");
    workdir.output("export part25 part25");
    workdir.output("export xmi-1.2 xmi-1.2");
    workdir.edit("part25/5.9.2-selects.ron", r#"Text("selection_of")"#, r#"Text("one_of")"#).edit(
        "xmi-1.2/document.xmi",
        "</XMI>",
        "</XMI> ",
    );
    assert_same_text(&expected, &workdir.output("convert bicycle.exp"));
    assert_contains(&workdir.output("convert bicycle.exp -m part25"), &["one_of"]);
}
