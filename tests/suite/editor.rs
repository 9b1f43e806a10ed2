//! The language server under stress. What it answers is tested through real clients, in `judges::editors`.

use std::fs;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use crate::support::{ORCHARD, Workdir, client::Client, workshop};

fn start(workdir: &Workdir, file: &str) -> Client {
    Client::start(&workdir.path(""), &workdir.path(file))
}

#[test]
fn its_findings_are_those_of_check() {
    let workdir = workshop();
    workdir.edit("fleet/fleet.exp", "front.spokes > 0", "front.spoke > front.coat + 1");
    let printed = workdir.run("check fleet/fleet.exp -I parts --message-format json").stderr;
    let checked = printed.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let checked =
        Vec::from_iter(checked.map(|it| (it["code"].clone(), it["column"].as_u64().unwrap())));
    let mut client = start(&workdir, "fleet/fleet.exp");
    let column = |it: &Value| it["range"]["start"]["character"].as_u64().unwrap() + 1;
    let served =
        Vec::from_iter(client.findings().0.iter().map(|it| (it["code"].clone(), column(it))));
    assert_eq!((served.len(), served), (2, checked));
    client.stop();
}

#[test]
fn work_on_an_outdated_text_or_a_cancelled_request_is_dropped() {
    const EDITS: usize = 200;
    let workdir = Workdir::new();
    let entities = String::from_iter((0..5000).map(|it| format!("ENTITY e{it}; END_ENTITY;\n")));
    workdir.write("many.exp", format!("SCHEMA many;\n{entities}END_SCHEMA;\n"));
    let mut client = start(&workdir, "many.exp");
    client.findings();
    (0..EDITS)
        .for_each(|it| client.edit(Some(1..2), &format!("ENTITY e0; a : b{it}; END_ENTITY;\n")));
    let (findings, earlier) = client.findings();
    assert!(findings[0]["message"].as_str().unwrap().contains("`b199`"));
    assert!(earlier < EDITS / 10, "{earlier} outdated sets of findings");

    let ids = Vec::from_iter((0..20).map(|_| client.request("textDocument/formatting", json!({}))));
    client.tell("$/cancelRequest", json!({ "id": ids[19] }));
    client.edit(Some(1..2), "");
    let last = client.response(ids[19]).response_result;
    assert_eq!(last.unwrap_err().code, ErrorCode::RequestCanceled as i32);
    client.stop();
}

#[test]
fn a_wrong_request_is_refused_and_the_server_goes_on() {
    let workdir = Workdir::new();
    let mut client = start(&workdir, "bicycle.exp");
    let mut code =
        |method, params| client.ask(method, params).response_result.err().map(|it| it.code);
    assert_eq!(code("textDocument/dance", json!({})), Some(ErrorCode::MethodNotFound as i32));
    assert_eq!(
        code("textDocument/hover", json!({ "position": 3 })),
        Some(ErrorCode::InvalidParams as i32)
    );
    assert_eq!(
        code("textDocument/hover", json!({ "position": { "line": 999, "character": 9 } })),
        None
    );
    client.stop();
}

const GARAGE: &str = "SCHEMA garage;
TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
TYPE tint = ENUMERATION BASED_ON colour WITH (pink); END_TYPE;
ENTITY wheel; hub : wheel; WHERE true_running : is_a(SELF, 'WHEEL'); END_ENTITY;
ENTITY axle; END_ENTITY;
FUNCTION is_a(it : GENERIC; name : STRING) : LOGICAL;
  FUNCTION prefix : STRING; RETURN ('GARAGE'); END_FUNCTION;
  LOCAL spare : INTEGER; END_LOCAL;
  RETURN ((prefix + '.WHEEL' IN TYPEOF(it)) AND (USEDIN(it, prefix + '.WHEEL.HUB') = [])
    AND (prefix + '.WHEEL' + '_NUT' IN TYPEOF(it)));
END_FUNCTION;
END_SCHEMA;
SCHEMA shop; USE FROM garage; ENTITY till; END_ENTITY; END_SCHEMA;
";

/// The request to rename the first `old` of the garage.
fn renaming(old: &str, new: &str) -> Value {
    let before = GARAGE.split(old).next().unwrap();
    let character = before.rsplit('\n').next().unwrap().len();
    let position = json!({ "line": before.matches('\n').count(), "character": character });
    json!({ "position": position, "newName": new })
}

#[test]
fn a_rename_reaches_the_end_of_a_computed_name_and_tells_of_other_strings() {
    let workdir = Workdir::new();
    let mut client = start(workdir.write("garage.exp", GARAGE), "garage.exp");
    let mut written = |old, new| {
        let edit = client.ask("textDocument/rename", renaming(old, new)).response_result.unwrap();
        let edits = edit["changes"][&client.uri].as_array().unwrap().iter();
        Vec::from_iter(edits.map(|it| it["newText"].as_str().unwrap().to_owned()))
    };
    assert_eq!(written("hub", "centre"), ["centre", "CENTRE"]);
    assert_eq!(written("wheel", "hoop"), ["hoop", "hoop", "HOOP", "HOOP"]);
    let [told] = &client.told[..] else { panic!("{:?}", client.told) };
    assert!(told.contains("garage.exp:4:61, ") && told.ends_with("garage.exp:10:21"), "{told}");
    client.stop();
}

#[test]
fn a_rename_to_a_name_that_would_clash_is_refused() {
    let workdir = Workdir::new();
    let mut client = start(workdir.write("garage.exp", GARAGE), "garage.exp");
    for (old, new, reason) in [
        ("red", "pink", "taken"),
        ("pink", "red", "taken"),
        ("axle", "till", "would clash"),
        ("hub", "true_running", "would clash"),
        ("spare", "prefix", "prefix"),
    ] {
        let answer = client.ask("textDocument/rename", renaming(old, new)).response_result;
        assert!(answer.as_ref().is_err_and(|it| it.message.contains(reason)), "{old}: {answer:?}");
    }
    client.stop();
}

/// Damages the file in many ways, and asks everything near the damage and far from it.
fn every_request_survives_damage(workdir: &Workdir, file: &str, rounds: usize) {
    const METHODS: &str =
        "completion definition documentHighlight documentSymbol formatting hover references rename";
    let rounds = std::env::var("PROPTEST_CASES").map_or(rounds, |it| it.parse().unwrap());
    let sound = fs::read_to_string(workdir.path(file)).unwrap();
    let words =
        Vec::from_iter(sound.split_inclusive(|it: char| !it.is_alphanumeric() && it != '_'));
    let (mut client, mut seed) = (start(workdir, file), 1_u64);
    let mut below = |limit: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % limit
    };
    for _ in 0..rounds {
        let (mut damaged, at) = (words.clone(), below(words.len()));
        match below(4) {
            0 => damaged.truncate(at),
            1 => _ = damaged.drain(at..words.len().min(at + 1 + below(6))),
            _ => damaged[at] = words[below(words.len())],
        }
        let text = damaged.concat();
        client.edit(None, &text);
        assert!(client.findings().0.iter().all(|it| it["code"].is_string()), "{text}");
        for place in [at, below(words.len())] {
            let before = damaged[..place.min(damaged.len())].concat();
            let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
            let position = json!({ "line": before.matches('\n').count(), "character": character });
            for method in METHODS.split(' ') {
                let params = json!({ "position": position, "newName": "other" });
                let fault =
                    client.ask(&format!("textDocument/{method}"), params).response_result.err();
                let is_ours = fault.as_ref().is_some_and(|it| {
                    it.message.contains("fault of") || it.message.contains("nothing was written")
                });
                assert!(!is_ours, "{method} at {position}: {fault:?}\n{text}");
            }
        }
    }
    client.stop();
}

#[test]
fn a_damaged_schema_has_answers() {
    every_request_survives_damage(Workdir::new().write("orchard.exp", ORCHARD), "orchard.exp", 40);
}

#[test]
fn a_damaged_rule_file_has_answers() {
    every_request_survives_damage(&workshop(), "team/notes.ron", 10);
}
