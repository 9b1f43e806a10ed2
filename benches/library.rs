//! Whole processes on STEP's library, as a table of `docs/performance.md`. `SMRL` names its `data` folder.

#[path = "support/process.rs"]
mod process;

use std::{env, path::Path};

use process::{product, side_by_side};

const ROUNDS: usize = 5;

fn main() {
    let Some(library) = env::var_os("SMRL") else {
        return println!("library: set SMRL to measure");
    };
    let library = Path::new(&library).canonicalize().unwrap();
    let [modules, resources] = ["modules", "resources"].map(|name| library.join(name));
    println!("| Command | Time | Memory |\n|---|--:|--:|");
    let measure = |shown: &str, command, status| {
        let cost = side_by_side(&mut [command], ROUNDS, status)[0];
        println!("| {shown} | {:.2} s | {:.0} MB |", cost.milliseconds / 1e3, cost.megabytes);
    };
    // The library has stale modules, so these end with status 1.
    for arguments in [
        "check",
        "convert --library -o library.xmi",
        "convert --library -m uml2 --split -o library",
        "convert --library -o library.html",
    ] {
        let mut command = product(arguments, &modules);
        command.arg(&resources);
        measure(&format!("`{arguments}` of the whole tree"), command, 1);
    }
    for arguments in ["convert -o out.xmi", "format --long-form -o out.exp"] {
        let mut command =
            product(arguments, modules.join("ap242_managed_model_based_3d_engineering/mim.exp"));
        command.arg("-I").arg(&modules).arg("-I").arg(&resources);
        measure(&format!("`{arguments}` of AP242's MIM"), command, 0);
    }
}
