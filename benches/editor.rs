//! The language server over 1,000 edits, as a table of `docs/performance.md`. `EXPRESS_XMI_CORPUS` names
//! the corpus, and `SMRL` the `data` folder of STEP's library. Memory and processor time need Linux.

#[path = "../tests/suite/support/client.rs"]
mod client;

use std::{env, fs, path::Path, time::Instant};

use client::Client;
use serde_json::json;

fn main() {
    let edits = env::var("EDITS").map_or(1000, |it| it.parse().unwrap());
    println!(
        "| File | Opening | Median | 95th percentile | Processor | Memory after a tenth | At the end |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (variable, folder, file) in [
        ("EXPRESS_XMI_CORPUS", "corpus/long-form", "ap242.exp"),
        ("SMRL", "", "modules/assembly_structure/mim.exp"),
        ("SMRL", "", "modules/ap242_managed_model_based_3d_engineering/mim.exp"),
    ] {
        match env::var_os(variable) {
            Some(root) => {
                measure(&Path::new(&root).join(folder).canonicalize().unwrap(), file, edits)
            }
            None => println!("editor: set {variable} to measure {file}"),
        }
    }
}

/// Each edit rewrites an entity at the end of the schema, with a slip in its rule. The time runs
/// until the finding for that very slip has come, so the code has been checked.
fn measure(root: &Path, file: &str, edits: usize) {
    let text = fs::read(root.join(file)).unwrap();
    let line = String::from_utf8_lossy(&text)
        .lines()
        .position(|it| it.trim_start().starts_with("END_SCHEMA"))
        .unwrap();
    let start = Instant::now();
    let mut client = Client::start(root, &root.join(file));
    client.findings();
    let (opening, before) = (start.elapsed().as_millis(), processor_milliseconds(&client));
    let (mut times, mut early) = (Vec::new(), 0);
    for edit in 0..edits {
        let (start, slip) = (Instant::now(), format!("slip_{edit}"));
        let entity = format!("ENTITY probe; size : INTEGER; WHERE size > {slip}; END_ENTITY;\n");
        client.edit(Some(line..line + edit.min(1)), &entity);
        let (findings, _) = client.findings();
        times.push(start.elapsed().as_millis());
        assert!(
            findings.iter().any(|it| it["message"].as_str().unwrap().contains(&slip)),
            "{findings:?}"
        );
        if edit == edits / 10 {
            early = megabytes(&client);
        }
    }
    let (processor, late) =
        ((processor_milliseconds(&client) - before) / edits, megabytes(&client));
    times.sort_unstable();
    let [median, slow] = [50, 95].map(|percent| times[edits * percent / 100]);
    println!(
        "| `{file}` | {opening} ms | {median} ms | {slow} ms | {processor} ms | {early} MB | {late} MB |"
    );
    assert!(client.ask("textDocument/documentSymbol", json!({})).response_result.is_ok());
    client.stop();
}

fn numbers(client: &Client, file: &str) -> Vec<usize> {
    let text =
        fs::read_to_string(format!("/proc/{}/{file}", client.server.id())).unwrap_or_default();
    text.split(' ').map(|it| it.parse().unwrap_or(0)).collect()
}

/// Of all threads, in the program and in the kernel, which counts hundredths of a second.
fn processor_milliseconds(client: &Client) -> usize {
    numbers(client, "stat").iter().skip(13).take(2).sum::<usize>() * 10
}

/// What is resident, which the kernel counts in pages.
fn megabytes(client: &Client) -> usize {
    numbers(client, "statm").get(1).map_or(0, |pages| pages * 4096 / 1_000_000)
}
