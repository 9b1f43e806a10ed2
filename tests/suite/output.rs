//! Writing is safe, and says what it changes.

use crate::support::{Workdir, assert_contains, schema};

#[test]
fn an_extension_that_picks_no_dialect_is_warned_of() {
    let workdir = Workdir::new();
    workdir
        .run("convert bicycle.exp -o out.xsd")
        .exits(0, &["warning[unknown-extension]", "out.xsd gets xmi-1.2"]);
    workdir.run("convert bicycle.exp -o denied.csv --deny-warnings").exits(1, &[]);
    assert!(!workdir.path("denied.csv").exists());
    for arguments in ["-o out.XMI", "-o out.xml", "-o out", "-o out.xsd -d json"] {
        workdir.output(&format!("convert bicycle.exp {arguments} --deny-warnings"));
    }
}

#[test]
fn no_rule_file_or_template_of_the_run_is_overwritten() {
    let workdir = Workdir::new();
    workdir.output("export part25 rules");
    workdir.output("export xmi-1.2 dialect");
    for file in [
        "rules/5.5-entities.ron",
        "rules/manifest.ron",
        "dialect/parts.xmi",
        "dialect/manifest.ron",
    ] {
        let before = workdir.read(file);
        for flag in ["-o", "--report"] {
            workdir
                .run(&format!("convert bicycle.exp -m rules -d dialect {flag} {file}"))
                .exits(2, &["would be overwritten"]);
        }
        assert_eq!(workdir.read(file), before);
    }
    for _ in 0..2 {
        workdir.output("convert bicycle.exp -d dialect -o dialect/result.xmi");
    }
}

#[test]
fn part_25_with_a_uml_2_tool_gets_one_line_about_uml2() {
    let stderr = |arguments| Workdir::new().run(arguments).succeeds().stderr;
    assert_eq!(
        stderr("convert bicycle.exp -d papyrus --deny-warnings").matches("--mapping uml2").count(),
        1
    );
    assert!(
        !(stderr("convert bicycle.exp") + &stderr("convert bicycle.exp -m uml2")).contains("note:")
    );
}

#[test]
fn a_control_character_that_xml_cannot_hold_is_warned_of() {
    let workdir = Workdir::new();
    workdir.write("bell.exp", schema("ENTITY e;\nWHERE\n  ring : 'a\x07' <> '';\nEND_ENTITY;"));
    let run = workdir
        .run("convert bell.exp -m uml2")
        .exits(0, &["warning[replaced-character]", "U+0007", "bell.exp:4:"]);
    assert_contains(&run.stdout, &["a\u{fffd}"]);
    workdir.output("convert bell.exp -m uml2 -d json --deny-warnings");
}

#[cfg(unix)]
mod unix {
    use std::os::unix::{fs::PermissionsExt, process::ExitStatusExt};

    use crate::support::{Workdir, schema, workdir::Run};

    fn with_limit(workdir: &Workdir, limit: &str) -> Run {
        let script = format!("ulimit {limit}; exec \"$0\" convert bicycle.exp -o out.xmi");
        Run::of(workdir.tool("sh").args(["-c", &script, env!("CARGO_BIN_EXE_express-xmi")]))
    }

    fn drafts(workdir: &Workdir) -> Vec<std::fs::DirEntry> {
        let entries = workdir.path("").read_dir().unwrap().flatten();
        entries.filter(|entry| entry.file_name().to_string_lossy().starts_with('.')).collect()
    }

    #[test]
    fn a_limit_on_file_size_leaves_no_draft() {
        let workdir = Workdir::new();
        with_limit(workdir.write("out.xmi", "earlier"), "-f 1").exits(1, &["cannot write out.xmi"]);
        assert!(drafts(&workdir).is_empty() && workdir.read("out.xmi") == "earlier");
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_low_limit_on_address_space_converts_or_says_so() {
        let workdir = Workdir::new();
        for megabytes in [56, 72, 96, 160, 300, 600, 1200] {
            let run = with_limit(&workdir, &format!("-v {}", megabytes << 10));
            let is_refused =
                megabytes < 160 && run.status == Some(1) && run.stderr.contains("error[limit]");
            assert!(run.status == Some(0) || is_refused, "{megabytes} MiB: {}", run.stderr);
        }
    }

    #[test]
    fn a_draft_is_private_and_an_interrupt_removes_it() {
        interrupt_with("TERM", 15);
        interrupt_with("HUP", 1);
    }

    fn interrupt_with(signal: &str, number: i32) {
        let workdir = Workdir::new();
        let entities: String =
            (0..20_000).map(|index| format!("ENTITY e{index}; a : e0; END_ENTITY;")).collect();
        workdir.write("large.exp", schema(&entities)).write("out.xmi", "earlier");
        std::fs::set_permissions(workdir.path("out.xmi"), PermissionsExt::from_mode(0o640))
            .unwrap();
        let mut child = workdir.command("convert large.exp -q -o out.xmi").spawn().unwrap();
        let mode = loop {
            assert!(child.try_wait().unwrap().is_none(), "it ended before a draft was seen");
            if let Some(draft) = drafts(&workdir).pop().and_then(|draft| draft.metadata().ok()) {
                break draft.permissions().mode();
            }
        };
        Run::of(workdir.tool("sh").args(["-c", &format!("kill -{signal} {}", child.id())]))
            .succeeds();
        let status = child.wait().unwrap();
        assert_eq!(mode & 0o137, 0);
        assert!(drafts(&workdir).is_empty());
        // On a busy machine the signal may come too late.
        let text = workdir.read("out.xmi");
        assert!(
            text.ends_with("</XMI>\n") || (text == "earlier" && status.signal() == Some(number))
        );
    }
}
