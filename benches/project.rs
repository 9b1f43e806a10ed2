//! `build` of six dialects of AP242 against six runs. `EXPRESS_XMI_CORPUS` names the shared material.

#[path = "support/process.rs"]
mod process;

use std::{env, fs, path::Path};

use process::{product, side_by_side};

const ROUNDS: usize = 15;
const DIALECTS: [&str; 6] = ["xmi-1.0", "xmi-1.2", "xmi-2.1", "xmi-2.5", "eclipse", "ea"];

fn main() {
    let Some(shared) = env::var_os("EXPRESS_XMI_CORPUS") else {
        return println!("project: set EXPRESS_XMI_CORPUS to measure");
    };
    let ap242 = Path::new(&shared).join("corpus/long-form/ap242.exp").canonicalize().unwrap();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("project");
    let outputs = DIALECTS.map(|name| format!("Output(to: \"{name}.xmi\", dialect: \"{name}\")"));
    let project =
        format!("Project(format: 1, input: [{ap242:?}], outputs: [{}])", outputs.join(", "));
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("express-xmi.ron"), project).unwrap();

    let runs = DIALECTS.map(|name| product(&format!("convert -d {name} -o {name}.xmi"), &ap242));
    let mut commands = Vec::from_iter([product("build", "--quiet")].into_iter().chain(runs));
    commands.iter_mut().for_each(|command| _ = command.current_dir(&folder));
    let costs = side_by_side(&mut commands, ROUNDS, 0);
    let (build, runs) = (costs[0], costs[1..].iter().map(|it| it.milliseconds).sum::<f64>());
    println!("| Six runs | `build` | Ratio |\n|--:|--:|--:|");
    println!(
        "| {runs:.0} ms | {:.0} ms, {:.0} MB | {:.2} |",
        build.milliseconds,
        build.megabytes,
        build.milliseconds / runs
    );
}
