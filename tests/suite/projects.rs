//! `express-xmi.ron`, `init` and `build`.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::{Child, Stdio},
};

use crate::support::{Workdir, assert_contains, workdir::Run};

const UPPER_CASE: &str = r#"Rules(define: { "type_name(name)": "name | upper" })"#;
const PARTS: &str = "SCHEMA parts; ENTITY hub; END_ENTITY;
ENTITY wheel; centre : hub; spokes : INTEGER; WHERE wr1 : spokes > 2; END_ENTITY; END_SCHEMA;";

fn project(fields: &str) -> Workdir {
    let workdir = Workdir::new();
    let text = format!("Project(format: 1, input: [\"shop.exp\"], include: [\"lib\"],\n{fields})");
    workdir
        .write("express-xmi.ron", text)
        .write("shop.exp", "SCHEMA shop; USE FROM parts; END_SCHEMA;")
        .write("lib/parts.exp", PARTS)
        .write("house/names.ron", UPPER_CASE);
    workdir
}

fn below(workdir: &Workdir, arguments: &str) -> Run {
    Run::of(workdir.command(arguments).current_dir(workdir.path("lib")))
}

fn tree(workdir: &Workdir, folder: &str) -> Vec<(String, Vec<u8>)> {
    let root = workdir.path(folder);
    let entries = walkdir::WalkDir::new(&root).sort_by_file_name().into_iter().flatten();
    let files = entries.filter(|it| it.file_type().is_file()).map(|it| it.into_path());
    let name = |path: &std::path::Path| path.strip_prefix(&root).unwrap().display().to_string();
    files.map(|path| (name(&path), fs::read(&path).unwrap())).collect()
}

/// Each output, and the command that means the same.
const VARIANTS: [(&str, &str); 9] = [
    (
        r#"Output(to: "out/a.xmi", rules: ["house"], report: "out/a.json")"#,
        "convert --rules house -o runs/a.xmi --report runs/a.json",
    ),
    (
        r#"Output(to: "out/b.uml", mapping: "uml2", set: { "constraints": "ocl" }, diagrams: true, diagram_rules: ["none"])"#,
        "convert -m uml2 --set constraints=ocl --diagrams --diagram-rules none -o runs/b.uml",
    ),
    (r#"Output(to: "out/c.html")"#, "convert -o runs/c.html"),
    (
        r#"Output(to: "out/d.dot", focus: ["wheel"], depth: 0)"#,
        "convert --focus wheel --depth 0 -o runs/d.dot",
    ),
    (
        r#"Output(to: "out/e.xmi", dialect: "eclipse", vars: { "xmi_version": "7" })"#,
        "convert -d eclipse --var xmi_version=7 -o runs/e.xmi",
    ),
    (
        r#"Output(to: "out/f", library: true, schema_name: "whole", split: true, mapping: "uml2")"#,
        "convert --library --schema-name whole --split -m uml2 -o runs/f",
    ),
    (r#"Format(to: "out/g.exp", long_form: true)"#, "format --long-form -o runs/g.exp"),
    (
        r#"Format(to: "out/h.exp", focus: ["hub"], unpruned: true, schema_name: "hubs")"#,
        "format --focus hub --unpruned --schema-name hubs -o runs/h.exp",
    ),
    (r#"Format(to: "out/i.exp", inputs_only: true)"#, "format --inputs-only -o runs/i.exp"),
];

fn with_every_variant() -> Workdir {
    let workdir = project(&format!("outputs: [{}]", VARIANTS.map(|it| it.0).join(",\n")));
    workdir.write("none/none.ron", "Rules()");
    workdir
}

#[test]
fn each_output_is_what_its_command_writes_wherever_it_is_built_from() {
    let workdir = with_every_variant();
    below(&workdir, "build").exits(0, &["outputs written: 9 (readings: 3, mappings applied: 4)"]);
    fs::create_dir(workdir.path("runs")).unwrap();
    for (_, command) in VARIANTS {
        workdir.output(&command.replacen(' ', " shop.exp -I lib ", 1));
    }
    assert!(tree(&workdir, "out").len() > VARIANTS.len() + 3);
    assert!(tree(&workdir, "out") == tree(&workdir, "runs"));
}

#[test]
fn a_project_has_a_field_for_every_flag_of_convert_and_format() {
    const OF_A_RUN: [&str; 5] = ["output", "watch", "timings", "check", "in-place"];
    for (command, kind) in [("convert", "Output"), ("format", "Format")] {
        let workdir = project(&format!("outputs: [{kind}(zzz: 0)]"));
        let (help, fields) =
            (workdir.output(&format!("{command} -h")), workdir.run("build").stderr);
        let options = help.split("Options:").nth(1).unwrap().split("-h, --help").next().unwrap();
        let flags = options.lines().filter_map(|line| line.get(6..)?.strip_prefix("--"));
        let flags = Vec::from_iter(flags.filter_map(|it| it.split(' ').next()));
        assert!(flags.len() > 6, "{help}");
        for flag in flags.into_iter().filter(|flag| !OF_A_RUN.contains(flag)) {
            assert_contains(&fields, &[&format!("`{}", flag.replace('-', "_"))]);
        }
    }
}

#[test]
fn check_compares_every_file_and_writes_none() {
    let workdir = with_every_variant();
    workdir.run("build --check").exits(1, &["out/a.xmi is missing", "stale outputs: 9 of 9"]);
    assert!(!workdir.path("out").exists());
    workdir.output("build");
    workdir.output("build --check");
    let files = tree(&workdir, "out");
    files.iter().for_each(|(name, _)| _ = workdir.write(&format!("out/{name}"), "old"));
    let run = workdir.run("build --check").exits(1, &["express-xmi.ron:2:"]);
    for (name, _) in files {
        assert_contains(&run.stderr, &[&format!("{name} is stale")]);
        assert_eq!(workdir.read(&format!("out/{name}")), "old");
    }
}

#[test]
fn outputs_are_chosen_by_name_or_by_file() {
    let workdir = project(
        r#"outputs: [Output(to: "out/a.xmi", name: "plain"), Output(to: "out/b.xmi"), Output(to: "out/c.xmi")]"#,
    );
    below(&workdir, "build plain ../out/c.xmi").succeeds();
    assert_eq!(
        Vec::from_iter(tree(&workdir, "out").into_iter().map(|it| it.0)),
        ["a.xmi", "c.xmi"]
    );
    workdir.run("build plian").exits(2, &["no output `plian`", "`plain`"]);
}

#[test]
fn a_failed_output_spoils_no_other_and_no_earlier_file() {
    let workdir = project(
        r#"outputs: [
Output(to: "a.xmi", mapping: "uml3"),
Output(to: "b.xmi", rules: ["broken"]),
Output(to: "c.xmi", focus: ["nothing"]),
Output(to: "d.xmi")]"#,
    );
    workdir.write("broken/b.ron", "Rules(").write("a.xmi", "earlier").write("b.xmi", "earlier");
    let places =
        ["express-xmi.ron:3:31", "b.ron:1", "express-xmi.ron:5:", "failed outputs: 3 of 4"];
    workdir.run("build").exits(1, &places);
    assert_eq!([workdir.read("a.xmi"), workdir.read("b.xmi")], ["earlier"; 2]);
    assert_contains(&workdir.read("d.xmi"), &["Wheel"]);
}

#[test]
fn a_fault_of_the_input_is_told_once() {
    let workdir =
        project(r#"outputs: [Output(to: "a.xmi"), Format(to: "b.exp", long_form: true)]"#);
    let run = workdir.edit("lib/parts.exp", ": hub", ": hubb").run("build").exits(1, &["2 of 2"]);
    assert_eq!(run.stderr.matches("undefined-name").count(), 1);
}

#[test]
fn no_output_takes_a_file_of_another() {
    let workdir = project(
        r#"outputs: [Output(to: "a.uml", diagrams: true), Output(to: "a.di", dialect: "json")]"#,
    );
    workdir.run("build").exits(1, &["another output writes a.di too"]);
    assert!(workdir.read("a.di").starts_with('{') && !workdir.path("a.uml").exists());
}

#[test]
#[cfg(unix)]
fn a_link_does_not_let_two_outputs_write_one_file() {
    let workdir =
        project(r#"outputs: [Output(to: "lib/new/a.xmi"), Output(to: "link/new/a.xmi")]"#);
    std::os::unix::fs::symlink("lib", workdir.path("link")).unwrap();
    workdir.run("build").exits(1, &["written twice"]);
}

#[test]
fn mistakes_are_shown_at_their_place() {
    for (fields, words) in [
        ("output: []", "did you mean `outputs`?"),
        (r#"deny: ["type-strings"]"#, "did you mean `type-string`?"),
        (r#"baseline: "absent.json""#, "--write-baseline"),
        (r#"outputs: [Output(name: "a")]"#, "`to`"),
        (r#"outputs: [Output(to: "-")]"#, "a file or a folder"),
        (r#"outputs: [Output(to: "a.xmi"), Output(to: "x/../a.xmi")]"#, "written twice"),
        (r#"outputs: [Format(to: "shop.exp")]"#, "among the inputs"),
        (r#"outputs: [Output(to: "express-xmi.ron")]"#, "own file"),
        (r#"outputs: [Output(to: "a.xmi", depth: 2)]"#, "`depth` needs `focus`"),
        (r#"outputs: [Output(to: "a.xmi", input: ["absent.exp"])]"#, "cannot read absent.exp"),
        (r#"outputs: [Output(to: "a.xmi", dialect: "papirus")]"#, "papirus"),
        (r#"set: { "olc": "false" }, outputs: [Output(to: "a.xmi")]"#, "`ocl`"),
    ] {
        project(fields).run("build").exits(1, &["express-xmi.ron:2:", words]);
    }
    let workdir = project("");
    workdir.edit("express-xmi.ron", "format: 1", "format: 2").run("check").exits(1, &["format 2"]);
}

#[test]
fn only_a_command_that_names_no_input_uses_the_project() {
    let workdir = project(r#"rules: ["house"]"#);
    for command in ["convert", "convert -m part25", "explain wheel", "eval type_name('wheel')"] {
        assert_contains(&below(&workdir, command).succeeds().stdout, &["WHEEL"]);
    }
    for command in ["convert parts.exp", "convert -m uml2", "explain parts.exp -m part25 wheel"] {
        assert!(!below(&workdir, command).succeeds().stdout.contains("WHEEL"));
    }
    for command in ["check", "format", "rules check", "rules coverage", "diff --to-set ocl=false"] {
        below(&workdir, command).succeeds();
    }
    assert_contains(&below(&workdir, "rules test").succeeds().stdout, &["changed: "]);
    workdir.write("express-xmi.ron", "broken").output("check bicycle.exp");
    Workdir::new().run("check").exits(2, &["express-xmi init"]);
    Workdir::new().run("build").exits(2, &["express-xmi init"]);
}

#[test]
fn the_levels_of_a_project_yield_to_flags() {
    let workdir = project(r#"deny: ["incomparable"]"#);
    workdir.edit("lib/parts.exp", "> 2", "> 'two'").run("check").exits(1, &["error[incomparable]"]);
    workdir.output("check --allow incomparable");
    workdir.output("check lib");
}

#[test]
fn init_writes_a_project_that_builds_and_replaces_none() {
    let workdir = project("");
    workdir.run("init").exits(1, &["exists already"]);
    for (removed, sign) in [
        (None, "library: true"),
        (Some("bicycle.exp"), r#"include: ["lib"]"#),
        (Some("shop.exp"), r#"input: ["lib"]"#),
    ] {
        let names = removed.into_iter().chain(["express-xmi.ron"]);
        names.for_each(|name| fs::remove_file(workdir.path(name)).unwrap());
        workdir.output("init");
        assert_contains(&workdir.read("express-xmi.ron"), &[sign]);
        workdir.output("build");
    }
    let workdir = Workdir::new();
    workdir.output("convert bicycle.exp -m sysml -o model.xmi");
    workdir.output("init model.xmi");
    workdir.output("build");
    assert_contains(&workdir.read("out/model.exp"), &["ENTITY"]);
}

#[test]
fn watch_follows_the_project_and_what_it_comes_to_name() {
    struct Stopped(Child);
    impl Drop for Stopped {
        fn drop(&mut self) {
            _ = self.0.kill().and_then(|()| self.0.wait());
        }
    }
    let workdir = project(r#"outputs: [Output(to: "lib/out.xmi")]"#);
    let mut child =
        Stopped(workdir.command("build --watch").stderr(Stdio::piped()).spawn().unwrap());
    let mut messages = BufReader::new(child.0.stderr.take().unwrap()).lines();
    let mut wait = || assert!(messages.any(|line| line.unwrap().contains("watching")));
    wait();
    for (file, old, new, sign) in [
        ("lib/parts.exp", "centre", "middle_part", "middle_part"),
        ("express-xmi.ron", "outputs", "outpts", "Wheel"),
        ("express-xmi.ron", "outpts", r#"rules: ["house"], outputs"#, "WHEEL"),
        ("house/names.ron", "name | upper", "name ~ '_type'", "wheel_type"),
    ] {
        workdir.edit(file, old, new);
        wait();
        assert_contains(&workdir.read("lib/out.xmi"), &[sign]);
    }
}
