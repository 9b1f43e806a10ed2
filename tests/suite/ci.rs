//! What a CI job needs: checks that write nothing, SARIF, baselines, and remarks that allow a warning.

use express_xmi::Input;
use serde_json::{Value, json};

use crate::support::{Workdir, assert_contains, format, ok, read, schema, workdir::Run};

const DOUBTFUL: &str = "ENTITY crate; mass : REAL; WHERE wr1 : mass > 'none'; END_ENTITY;";

fn codes(text: &str) -> Vec<&'static str> {
    ok(Input::new().text("s.exp", text).check()).iter().map(|it| it.code()).collect()
}

#[test]
fn format_checks_and_mends_each_file_by_itself() {
    let workdir = Workdir::new();
    let (top, tidy) = ("schema top; use from a; end_schema;", "SCHEMA a;\n\nEND_SCHEMA;\n");
    workdir.write("lib/top.exp", top).write("lib/a.exp", tidy);
    workdir.run("format lib --check").exits(1, &["top.exp:1:1", "not formatted: 1 of 2"]);
    assert_eq!(workdir.read("lib/top.exp"), top);
    workdir.write("lib/bad.exp", "SCHEMA bad; ENTITY");
    workdir.run("format lib --in-place").exits(1, &["cannot be formatted: 1 of 3"]);
    assert_eq!(workdir.read("lib/top.exp"), "SCHEMA top;\n\nUSE FROM a;\n\nEND_SCHEMA;\n");
    assert_eq!(workdir.read("lib/bad.exp"), "SCHEMA bad; ENTITY");
    assert_eq!(workdir.output("format lib/top.exp lib/a.exp --check"), "");

    let long_form = "format lib/top.exp -I lib --long-form -o lf.exp";
    workdir.run(&format!("{long_form} --check")).exits(1, &["lf.exp is missing"]);
    workdir.output(long_form);
    workdir.output(&format!("{long_form} --check"));
    workdir.run("format bicycle.exp --long-form --check").exits(2, &["--output"]);
}

#[test]
fn diff_fails_only_for_a_difference_and_only_if_asked() {
    let workdir = Workdir::new();
    workdir.output("diff bicycle.exp bicycle.exp --exit-code");
    let printed = workdir.output("diff bicycle.exp --to-mapping uml2");
    let run = workdir.run("diff bicycle.exp --to-mapping uml2 --exit-code").exits(1, &["differ"]);
    assert_eq!(run.stdout, printed);
}

#[test]
fn a_baseline_knows_a_warning_by_its_declaration_and_counts_it() {
    let workdir = Workdir::new();
    workdir.write("s.exp", schema(DOUBTFUL)).output("check s.exp --write-baseline known.json");
    let check = |declarations: &str| {
        workdir.write("moved/t.exp", format(&read(&schema(declarations))));
        workdir.run("check moved --baseline known.json --deny-warnings --deny incomparable")
    };
    check(&format!("ENTITY van; END_ENTITY; {DOUBTFUL}")).exits(0, &["known: 1"]);
    check(&DOUBTFUL.replace("crate", "van")).exits(1, &["incomparable"]);
    let twice = check(&DOUBTFUL.replace("END_", "wr2 : mass > 'none'; END_")).exits(1, &["wr2"]);
    assert!(!twice.stderr.contains("wr1"));
    check("").exits(0, &["gone: 1"]);
    workdir.output(
        "convert s.exp -m uml2 --set constraints=ocl --baseline known.json --deny incomparable",
    );
}

#[test]
fn a_baseline_of_many_warnings_serves_a_mapping_that_reads_code() {
    let workdir = Workdir::new();
    let entities = (0..120).map(|number| DOUBTFUL.replace("crate", &format!("crate{number}")));
    workdir.write("s.exp", schema(&String::from_iter(entities)));
    workdir.output("check s.exp --write-baseline known.json");
    workdir.output(
        "convert s.exp -m uml2 --set constraints=ocl --baseline known.json --deny-warnings",
    );
}

#[test]
fn a_baseline_hides_no_error_and_replaces_no_other_file() {
    let workdir = Workdir::new();
    workdir.write("s.exp", schema("ENTITY e; a : nothing; END_ENTITY;"));
    workdir.run("check s.exp --write-baseline known.json").exits(1, &["undefined-name"]);
    workdir.run("check bicycle.exp --baseline known.json").exits(1, &["does not exist"]);
    workdir.run("check bicycle.exp --write-baseline s.exp").exits(2, &["not overwritten"]);
    workdir.run("check bicycle.exp --baseline s.exp").exits(1, &["bad-baseline", "s.exp:1"]);
}

#[test]
fn a_remark_allows_one_warning_and_still_does_after_formatting() {
    const ALLOW: &str = "express-xmi: allow incomparable";
    let entity = |rule: String| {
        format!("ENTITY e; a : REAL; WHERE wr0 : a > 'x';\n{rule}\nwr2 : a > 'z'; END_ENTITY;")
    };
    let function = |statement: String| {
        format!(
            "FUNCTION f(a : REAL) : LOGICAL; LOCAL b : LOGICAL; END_LOCAL;
b := a > 'x';\n{statement}\nRETURN (a > 'z'); END_FUNCTION;"
        )
    };
    for declaration in [
        entity(format!("wr1 : a > 'y'; -- {ALLOW}")),
        entity(format!("-- {ALLOW}: it is published so\nwr1 :\n\na > 'y';")),
        entity(format!("wr1 : a > (* {ALLOW} *) 'y';")),
        entity(format!("wr1 : a > 'y' -- {ALLOW}\n;")),
        entity(format!("wr1 : a > 'y'; (* why *) (* {ALLOW} *)")),
        function(format!("b := a > 'y'; -- {ALLOW}")),
        function(format!("(* {ALLOW} *) b := a > 'y';")),
        function(format!("IF a > 'y' THEN -- {ALLOW}\nb := TRUE; END_IF;")),
    ] {
        let text = schema(&declaration);
        for text in [format(&read(&text)), text] {
            let warnings = ok(Input::new().text("s.exp", &*text).check());
            let line = |it: &express_xmi::Diagnostic| text.lines().nth(it.location()?.line - 1);
            let lines = Vec::from_iter(warnings.iter().filter_map(line));
            assert!(
                matches!(lines[..], [x, z] if x.contains("'x'") && z.contains("'z'")),
                "{text}"
            );
        }
    }
}

#[test]
fn a_remark_that_allows_nothing_is_a_warning() {
    let with = |order: &str| {
        schema(&DOUBTFUL.replace("END_", &format!("(* express-xmi: {order} *) END_")))
    };
    assert!(codes(&with("allow incomparable")).is_empty());
    for order in ["allow type-string", "allow incomparible", "allow", "alow incomparable"] {
        assert_eq!(codes(&with(order)), ["incomparable", "idle-allowance"], "{order}");
    }
    let error = schema("ENTITY e; a : nothing; -- express-xmi: allow undefined-name\nEND_ENTITY;");
    assert!(Input::new().text("s.exp", error).check().is_err());

    let workdir = Workdir::new();
    workdir.write("s.exp", with("allow incomparable"));
    workdir.output("convert s.exp -m uml2 --set constraints=ocl --deny incomparable");
}

/// Of a clean run, and of runs with a warning, an error with two places, no input, and a stale file.
fn logs() -> [Value; 5] {
    let workdir = Workdir::new();
    workdir
        .write("odd/é #1.exp", schema(&format!("(* é *) {DOUBTFUL}")))
        .write("twice.exp", schema("ENTITY e; END_ENTITY;\nENTITY e; END_ENTITY;"))
        .write(
            "express-xmi.ron",
            r#"Project(input: ["bicycle.exp"], outputs: [Output(to: "a.xmi")])"#,
        );
    [
        ("check bicycle.exp", 0),
        ("check odd --deny-warnings", 1),
        ("check twice.exp", 1),
        ("check absent.exp", 1),
        ("build --check", 1),
    ]
    .map(|(command, status)| {
        let run = workdir.run(&format!("{command} --message-format sarif")).exits(status, &[]);
        serde_json::from_str(&run.stdout).unwrap()
    })
}

#[test]
fn sarif_has_a_result_for_each_finding_with_a_place() {
    let [clean, warned, failed, unread, stale] = logs().map(|log| log["runs"][0].clone());
    assert_eq!(clean["results"], json!([]));
    let [result] = &warned["results"].as_array().unwrap()[..] else { panic!("{warned}") };
    assert_eq!([&result["ruleId"], &result["level"]], ["incomparable", "warning"]);
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "odd/%C3%A9%20%231.exp");
    assert_eq!(place["region"], json!({ "startLine": 2, "startColumn": 48, "endColumn": 61 }));
    assert_eq!(failed["results"][0]["relatedLocations"].as_array().unwrap().len(), 1);
    assert_eq!(stale["results"][0]["ruleId"], "stale");
    assert_eq!(warned["invocations"][0]["executionSuccessful"], true);
    assert_eq!(unread["invocations"][0]["executionSuccessful"], false);
    assert_contains(&unread["invocations"].to_string(), &["cannot read absent.exp"]);
    Workdir::new().run("convert bicycle.exp --message-format sarif").exits(2, &["standard output"]);
}

#[test]
#[ignore = "needs Python's jsonschema, and the schema of SARIF 2.1.0 in SARIF_SCHEMA"]
fn sarif_is_valid_against_its_schema() {
    let (workdir, schema) = (Workdir::new(), std::env::var("SARIF_SCHEMA").expect("SARIF_SCHEMA"));
    let judge = "import json, sys, jsonschema
log, schema = (json.load(open(name)) for name in sys.argv[1:])
jsonschema.validate(log, schema, format_checker=jsonschema.FormatChecker())";
    let validate = |log: &Value| {
        workdir.write("log.json", log.to_string());
        Run::of(workdir.tool("python3").args(["-c", judge, "log.json", &schema]))
    };
    let mut logs = logs();
    logs.iter().for_each(|log| _ = validate(log).succeeds());
    logs[1]["runs"][0]["results"][0]["level"] = json!("grave");
    validate(&logs[1]).exits(1, &["grave"]);
}
