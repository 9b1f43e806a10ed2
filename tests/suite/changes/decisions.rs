//! Declared renames, and accepted changes.

use super::{editions, lines_of};
use crate::support::{Workdir, assert_contains, schema};

const COMMAND: &str = "changes old.exp new.exp --decisions d.ron";

fn decided(decisions: &str) -> Workdir {
    let workdir = editions(
        &schema("ENTITY bell; tone, mass : REAL; END_ENTITY; TYPE t = REAL; END_TYPE;"),
        &schema("ENTITY horn; pitch, weight : REAL; END_ENTITY; TYPE t = INTEGER; END_TYPE;"),
    );
    workdir.write("d.ron", format!("Decisions({decisions})"));
    workdir
}

#[test]
fn declared_renames_take_the_place_of_guesses() {
    let workdir = decided(r#"renames: { "Bell": "s.horn", "bell.tone": "pitch" }"#);
    assert_eq!(
        lines_of(&workdir.output(&format!("{COMMAND} --format json"))),
        [
            "! horn renamed",
            "! horn attribute mass removed",
            "horn attribute pitch renamed",
            "! horn attribute weight added",
            "! t definition changed"
        ]
    );
    assert_contains(&workdir.output(COMMAND), &["attribute pitch renamed from tone"]);
}

#[test]
fn only_a_change_that_is_not_accepted_is_denied() {
    let deny = format!("{COMMAND} --deny-breaking");
    let workdir = decided(r#"accept: ["BELL:  removed"]"#);
    workdir.run(&deny).exits(1, &["1 change is breaking", r#""t: definition changed","#]);
    workdir.edit("d.ron", "]", r#", "t: definition changed"]"#);
    for (format, mark) in [
        ("text", "~ removed (accepted)"),
        ("markdown", "**Breaking, accepted:** removed"),
        ("html", "Breaking, accepted</strong> removed"),
        ("json", r#""key": "bell: removed", "accepted": true"#),
    ] {
        assert_contains(&workdir.output(&format!("{deny} --format {format}")), &[mark]);
    }
}

#[test]
fn an_entry_that_matches_nothing_is_warned_of() {
    for (decisions, message) in [
        (r#"accept: ["bell: remved"]"#, "did you mean `bell: removed`"),
        (r#"accept: ["horn: added"]"#, "no breaking change is called"),
        (r#"renames: { "bel": "horn" }"#, "did you mean `bell`"),
        (r#"renames: { "bell": "gong" }"#, "the new edition has no `gong`"),
        (r#"renames: { "bell": "horn", "bell.tone": "note" }"#, "has no `note`"),
    ] {
        decided(decisions).run(COMMAND).exits(0, &["idle-decision", "d.ron:1:", message]);
    }
}

#[test]
fn a_mistake_is_an_error_with_its_place() {
    for (decisions, message) in [
        ("acept: []", "did you mean `accept`"),
        (r#"renames: { "bell": "t" }"#, "`bell` is an entity"),
        (r#"renames: { "bell": "horn", "BELL": "horn" }"#, "renamed twice"),
    ] {
        decided(decisions).run(COMMAND).exits(1, &["bad-decision", "d.ron:1:", message]);
    }
    decided("").run(&format!("{COMMAND} --format text -o d.ron")).exits(2, &["is an input"]);
}
