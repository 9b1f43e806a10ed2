//! Whole processes side by side with STEPcode, as the tables of `docs/performance.md`.
//!
//! `EXPRESS_XMI_CORPUS` names the shared material, and `CHECK_EXPRESS` STEPcode's program.

#[path = "support/process.rs"]
mod process;

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use process::{product, run_once, side_by_side};

const ROUNDS: usize = 31;
const CONVERT: &str = "convert -o out.xmi";

fn main() {
    let [Some(shared), Some(peer)] = ["EXPRESS_XMI_CORPUS", "CHECK_EXPRESS"].map(env::var_os)
    else {
        return println!("peers: set EXPRESS_XMI_CORPUS and CHECK_EXPRESS to compare");
    };
    let folder = Path::new(&shared).join("corpus/long-form").canonicalize().unwrap();
    let schema = |name: &str| folder.join(format!("{name}.exp"));
    let stepcode = |name: &str| {
        let mut command = Command::new(&peer);
        command.arg(schema(name));
        command
    };
    against_stepcode(&schema, &stepcode);
    variants(&schema("ap242"));
}

fn against_stepcode(schema: &dyn Fn(&str) -> PathBuf, stepcode: &dyn Fn(&str) -> Command) {
    println!(
        "| Schema | `check-express` | `convert` | Time ratio | Memory ratio | `check` | Time ratio |\n|---|---|---|---|---|---|---|"
    );
    for name in ["ap242", "ap209", "ap210e3", "ifc4"] {
        let costs = side_by_side(
            &mut [stepcode(name), product(CONVERT, schema(name)), product("check", schema(name))],
            ROUNDS,
            0,
        );
        let [peer, convert, check] = costs[..] else { unreachable!() };
        println!(
            "| {name} | {:.0} ms, {:.0} MB | {:.0} ms, {:.0} MB | {:.2} | {:.2} | {:.0} ms | {:.2} |",
            peer.milliseconds,
            peer.megabytes,
            convert.milliseconds,
            convert.megabytes,
            convert.milliseconds / peer.milliseconds,
            convert.megabytes / peer.megabytes,
            check.milliseconds,
            check.milliseconds / peer.milliseconds,
        );
    }
}

fn variants(ap242: &Path) {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    for (name, copy) in [("part25", "copied-rules"), ("xmi-1.2", "copied-dialect")] {
        _ = fs::remove_dir_all(scratch.join(copy));
        run_once(&mut product(&format!("export {name}"), copy), 0).unwrap();
    }
    for mapping in ["sysml", "uml2"] {
        run_once(&mut product(&format!("convert -m {mapping} -o {mapping}.xmi"), ap242), 0)
            .unwrap();
    }
    let forward = [
        "-m part25",
        "-m copied-rules",
        "-d copied-dialect",
        "-m part25-proposal",
        "-m express-g",
        "-m uml2",
        "-m sysml",
        "-m uml2 --set constraints=ocl -d ocl",
    ];
    let dialects = [
        "xmi-1.0", "xmi-1.1", "xmi-2.0", "xmi-2.1", "xmi-2.5", "eclipse", "ea", "cxmi", "json",
        "html",
    ]
    .map(|name| format!("-d {name}"));
    let forward = forward.map(String::from).into_iter().chain(dialects).map(|flags| (flags, ap242));
    let back = [("-m part16", "sysml.xmi"), ("-m uml2-to-express", "uml2.xmi")]
        .map(|(flags, input)| (flags.into(), Path::new(input)));
    let cases: Vec<_> = forward.chain(back).collect();
    let mut commands: Vec<_> = cases
        .iter()
        .map(|(flags, input)| product(&format!("convert -o out {flags}"), input))
        .collect();
    let costs = side_by_side(&mut commands, ROUNDS / 2, 0);
    println!("\n| AP242 with | Time | Of the default | Memory |\n|---|---|---|---|");
    for ((flags, _), cost) in cases.iter().zip(&costs) {
        println!(
            "| `{flags}` | {:.0} ms | {:.2} | {:.0} MB |",
            cost.milliseconds,
            cost.milliseconds / costs[0].milliseconds,
            cost.megabytes,
        );
    }

    let ten_lines = "SCHEMA s;\nTYPE t = STRING;\nEND_TYPE;\nENTITY a;\n  name : t;\nEND_ENTITY;\nENTITY b SUBTYPE OF (a);\n  parts : SET OF a;\nEND_ENTITY;\nEND_SCHEMA;\n";
    fs::write(scratch.join("small.exp"), ten_lines).unwrap();
    let costs = side_by_side(&mut [product(CONVERT, "small.exp")], ROUNDS, 0);
    println!("\nA schema of ten lines: {:.1} ms.", costs[0].milliseconds);
}
