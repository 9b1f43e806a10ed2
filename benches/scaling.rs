//! Time and memory per entity as schemas grow, as the table of `docs/performance.md`.
//! An argument names another mapping than `part25`.

#[path = "support/application_protocol.rs"]
mod application_protocol;
#[path = "support/process.rs"]
mod process;
#[path = "support/shapes.rs"]
mod shapes;

use std::{
    fs,
    io::{BufWriter, Write},
    path::Path,
};

use application_protocol::AP242_ENTITIES;
use process::{product, side_by_side};

/// Writes a schema of some size into a folder, as `root.exp` and whatever that needs.
type Shape = fn(&Path, usize);

/// Streamed, since a child's peak memory is never reported as less than its parent's.
fn root(folder: &Path, declarations: impl Iterator<Item = String>) {
    let mut file = BufWriter::new(fs::File::create(folder.join("root.exp")).unwrap());
    let whole = ["SCHEMA generated;\n".into()]
        .into_iter()
        .chain(declarations)
        .chain(["END_SCHEMA;\n".into()]);
    whole.for_each(|text: String| file.write_all(text.as_bytes()).unwrap());
}

fn library(folder: &Path, modules: usize) {
    for index in 0..modules {
        let name = if index + 1 == modules { "root".into() } else { index.to_string() };
        fs::write(folder.join(format!("{name}.exp")), shapes::module(index)).unwrap();
    }
}

fn main() {
    let mapping = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .unwrap_or("part25".into());
    let cases: [(&str, Shape, [usize; 3]); 5] = [
        (
            "Like AP242",
            |folder, size| root(folder, application_protocol::declarations(size)),
            [1, 10, 100].map(|times| times * AP242_ENTITIES),
        ),
        (
            "Subtype chain",
            |folder, size| root(folder, shapes::chain(size)),
            [1000, 10_000, 100_000],
        ),
        ("Diamonds", |folder, size| root(folder, shapes::diamonds(size)), [1000, 10_000, 100_000]),
        ("One select", |folder, size| root(folder, shapes::select(size)), [1000, 10_000, 100_000]),
        ("Modules", library, [200, 2000, 6000]),
    ];
    println!(
        "| Shape | Entities | Time | Memory | Time per entity, to the first | Memory likewise |\n|---|---|---|---|---|---|"
    );
    for (name, shape, sizes) in cases {
        let folders = sizes.map(|_| tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
        let mut commands: Vec<_> = folders
            .iter()
            .zip(sizes)
            .map(|(folder, size)| {
                shape(folder.path(), size);
                let mut command = product(&format!("convert -m {mapping} -I"), folder.path());
                command.arg(folder.path().join("root.exp"));
                command
            })
            .collect();
        let costs = side_by_side(&mut commands, 3);
        for (cost, size) in costs.iter().zip(sizes) {
            let growth = size as f64 / sizes[0] as f64;
            let [time, memory] =
                [cost.milliseconds / costs[0].milliseconds, cost.megabytes / costs[0].megabytes]
                    .map(|ratio| ratio / growth);
            println!(
                "| {name} | {size} | {:.0} ms | {:.0} MB | {time:.2} | {memory:.2} |",
                cost.milliseconds, cost.megabytes
            );
        }
    }
}
