//! What every command promises: exit status, streams and files.

use std::{
    io::{BufRead, BufReader},
    process::Stdio,
};

use serde_json::{Value, json};

use crate::support::{BICYCLE, Workdir, assert_contains, assert_same_text, workdir::Run};

#[test]
fn data_goes_to_standard_output_and_the_summary_to_standard_error() {
    let workdir = Workdir::new();
    let run = workdir.run("convert bicycle.exp").succeeds();
    assert!(run.stdout.starts_with("<?xml") && run.stdout.ends_with("</XMI>\n"));
    assert_eq!(
        run.stderr,
        "part25: 26 constructs mapped, 4 set aside; xmi-1.2 written to standard output\n"
    );
    let quiet = workdir.run("convert bicycle.exp -q -o again.xmi").succeeds();
    assert_eq!(quiet.stdout + &quiet.stderr, "");
    assert_same_text(&run.stdout, &workdir.read("again.xmi"));
}

#[test]
fn the_report_gives_each_construct_its_clause_and_place() {
    let workdir = Workdir::new();
    workdir.output("convert bicycle.exp --report report.json");
    let report: Value = serde_json::from_str(&workdir.read("report.json")).unwrap();
    let [mapped, set_aside] = ["mapped", "set_aside"].map(|fate| report[fate].as_array().unwrap());
    assert_eq!([mapped.len(), set_aside.len()], [26, 4]);
    let expected = json!({
        "kind": "WhereRule", "id": "millimetres.where.positive", "name": "bicycle_shop.millimetres.positive",
        "file": "bicycle.exp", "line": 8, "column": 3,
        "rule": "rule", "clause": "5.1", "reason": "rules are not mapped",
    });
    assert!(set_aside.contains(&expected), "{set_aside:#?}");
}

#[test]
fn a_failure_leaves_the_earlier_output_and_nothing_else() {
    let workdir = Workdir::new();
    workdir.write("out.xmi", "earlier").edit("bicycle.exp", "chassis : frame", "chassis : farme");
    workdir
        .run("convert bicycle.exp -o out.xmi")
        .exits(1, &["bicycle.exp:43:13", "chassis : farme;", "`frame`"]);
    assert_eq!(workdir.read("out.xmi"), "earlier");
    assert_eq!(workdir.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn wrong_usage_exits_with_2() {
    let workdir = Workdir::new();
    for (arguments, words) in [
        ("", "Usage"),
        ("--mapping part52", "`part25`"),
        ("--dialect papirus", "papirus"),
        ("--set olc=false", "`ocl`"),
        ("--set scope=some", "`visible`"),
        ("--var nothing=1", "no variable"),
        ("-o bicycle.exp", "would be overwritten"),
    ] {
        let input = if arguments.is_empty() { "" } else { "bicycle.exp" };
        workdir.run(&format!("convert {input} {arguments}")).exits(2, &[words]);
    }
    workdir.run("convert absent.exp").exits(1, &["cannot read absent.exp"]);
    workdir.run("convert bicycle.exp -o absent/out.xmi").exits(1, &["cannot write absent/out.xmi"]);
    workdir.run("convert bicycle.exp -m part16").exits(1, &["reads UML, but the input is EXPRESS"]);
}

#[test]
fn the_extension_picks_the_dialect() {
    let workdir = Workdir::new();
    for (extension, sign) in [
        ("xmi", r#"<XMI xmi.version="1.2""#),
        ("uml", "eclipse.org/uml2"),
        ("dot", "digraph"),
        ("puml", "@startuml"),
        ("mmd", "classDiagram"),
        ("html", "<!DOCTYPE html>"),
        ("json", r#""nodes": ["#),
        ("exp", "END_SCHEMA;"),
    ] {
        workdir.output(&format!("convert bicycle.exp -o out.{extension}"));
        assert_contains(&workdir.read(&format!("out.{extension}")), &[sign]);
    }
}

#[test]
fn list_help_completions_and_the_manual() {
    let workdir = Workdir::new();
    assert_contains(
        &workdir.output("list"),
        &["part25-proposal", "--set ocl=true|false", "xmi-2.1", "tools: umbrello"],
    );
    assert_contains(&workdir.output("list part25"), &["5.9.2 Selects"]);
    assert_contains(&workdir.output("--help"), &["Examples:"]);
    assert_contains(&workdir.output("completions bash"), &["--dialect"]);
    assert_contains(&workdir.output("man"), &[".TH express-xmi"]);
    workdir
        .run("convert bicycle.exp --timings")
        .exits(0, &["ms  reading", "ms  applying rules", "ms  writing", "ms  total"]);
}

#[test]
fn no_color_is_honoured() {
    let workdir = Workdir::new();
    let stderr = |variables: &[(&str, &str)]| {
        Run::of(
            workdir
                .command("check absent.exp")
                .env_remove("NO_COLOR")
                .envs(variables.iter().copied()),
        )
        .stderr
    };
    assert!(stderr(&[("CLICOLOR_FORCE", "1")]).contains('\x1b'));
    assert!(!stderr(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]).contains('\x1b'));
    assert!(!stderr(&[]).contains('\x1b'));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let workdir = Workdir::new();
    let entities: String = (0..3000).map(|index| format!("ENTITY e{index}; END_ENTITY;")).collect();
    workdir.write("large.exp", crate::support::schema(&entities));
    let mut child = workdir
        .command("convert large.exp")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(unix)]
#[test]
fn output_may_be_a_device_or_a_link() {
    let workdir = Workdir::new();
    let expected = workdir.output("convert bicycle.exp");
    assert_same_text(&expected, &workdir.output("convert bicycle.exp -o /dev/stdout"));
    std::os::unix::fs::symlink("real.xmi", workdir.path("link.xmi")).unwrap();
    workdir.output("convert bicycle.exp -o link.xmi");
    assert!(workdir.path("link.xmi").is_symlink());
    assert_same_text(&expected, &workdir.read("real.xmi"));
}

struct Stopped(std::process::Child);

impl Drop for Stopped {
    fn drop(&mut self) {
        _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn watch_is_not_woken_by_the_further_files_that_it_writes() {
    let workdir = Workdir::new();
    workdir.write("all/s.exp", "SCHEMA s; ENTITY e; END_ENTITY; END_SCHEMA;");
    workdir.write("all/s.notation", "from an earlier run");
    let mut command = workdir.command("convert all --diagrams -o all/s.uml --watch");
    let mut child = Stopped(command.stderr(Stdio::piped()).spawn().unwrap());
    let mut messages = BufReader::new(child.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(messages.any(|line| line.contains("watching")));
    // Time for a needless run, which would report before the one for the edit.
    std::thread::sleep(std::time::Duration::from_secs(1));
    workdir.edit("all/s.exp", "ENTITY e;", "ENTITY e; a : nothing;");
    assert_contains(&messages.next().unwrap(), &["undefined-name"]);
}

#[test]
fn watch_reruns_when_a_schema_a_rule_or_a_template_changes() {
    let workdir = Workdir::new();
    workdir.output("export part25 rules");
    workdir.output("export xmi-1.2 dialect");
    let mut command = workdir.command("convert bicycle.exp -m rules -d dialect -o out.xmi --watch");
    let mut child = Stopped(command.stderr(Stdio::piped()).spawn().unwrap());
    let mut messages = BufReader::new(child.0.stderr.take().unwrap()).lines();
    let mut wait_for =
        |words: &str| assert!(messages.any(|line| line.unwrap().contains(words)), "{words}");
    wait_for("watching");
    workdir.edit("bicycle.exp", "spokes : INTEGER", "spokes : INTEGR");
    wait_for("undefined-name");
    wait_for("watching");
    for (file, old, new, sign) in [
        ("bicycle.exp", "spokes : INTEGR", "rods : INTEGER", r#"name="rods""#),
        (
            "rules/5.9.2-selects.ron",
            r#"Text("selection_of")"#,
            r#"Text("choice")"#,
            r#"name="choice""#,
        ),
        ("dialect/document.xmi", "</XMI>", "</XMI><!-- end -->", "<!-- end -->"),
    ] {
        workdir.edit(file, old, new);
        wait_for("written to out.xmi");
        assert_contains(&workdir.read("out.xmi"), &[sign]);
        wait_for("watching");
    }
}

#[test]
fn format_replaces_an_input_only_by_its_own_schemas() {
    let workdir = Workdir::new();
    let (top, two) =
        ("schema top; use from a; end_schema;", "SCHEMA a; END_SCHEMA; SCHEMA b; END_SCHEMA;");
    workdir
        .write("top.exp", top)
        .write("lib/two.exp", two)
        .write("form.xml", include_str!("../fixtures/canteen.xml"));
    for arguments in [
        "lib/two.exp --schema a -o lib/two.exp",
        "top.exp -I lib -o top.exp",
        "top.exp -I lib --inputs-only -o lib/two.exp",
        "form.xml -o form.xml",
    ] {
        workdir.run(&format!("format {arguments}")).exits(2, &["is an input"]);
    }
    assert_eq!([workdir.read("top.exp"), workdir.read("lib/two.exp")], [top, two]);
    workdir.output("format top.exp -I lib --inputs-only -o top.exp");
    assert_eq!(workdir.read("top.exp"), "SCHEMA top;\n\nUSE FROM a;\n\nEND_SCHEMA;\n");
}

#[test]
fn a_lossless_model_in_uml_1_is_said_not_to_come_back() {
    let workdir = Workdir::new();
    workdir.write("in.exp", BICYCLE);
    let dialects = [("1.0", true), ("1.2", true), ("2.0", true), ("2.1", false), ("2.5", false)];
    for (version, is_uml_1) in dialects {
        let run = workdir.run(&format!("convert in.exp -m uml2 -d xmi-{version}")).succeeds();
        assert_eq!(run.stderr.contains("does not come back whole"), is_uml_1, "{}", run.stderr);
    }
}
