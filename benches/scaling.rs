//! Time and memory per entity as schemas grow, as the table of `docs/performance.md`.
//! An argument names another mapping for the rows of `part25`, or is `awkward` for only the quick rows.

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
fn write_schema(path: &Path, declarations: impl Iterator<Item = String>) {
    let mut file = BufWriter::new(fs::File::create(path).unwrap());
    let whole = ["SCHEMA generated;\n".into()]
        .into_iter()
        .chain(declarations)
        .chain(["END_SCHEMA;\n".into()]);
    whole.for_each(|text: String| file.write_all(text.as_bytes()).unwrap());
}

fn root(folder: &Path, declarations: impl Iterator<Item = String>) {
    write_schema(&folder.join("root.exp"), declarations);
}

fn like_ap242(folder: &Path, entities: usize) {
    root(folder, application_protocol::declarations(entities));
}

/// In `earlier.exp`, every tenth declaration has other types, bounds and rules.
fn two_editions(folder: &Path, entities: usize) {
    like_ap242(folder, entities);
    let edited = |(index, text): (usize, String)| match index % 10 {
        0 => text.replace("OPTIONAL ", "").replace("[1:?]", "[0:?]").replace("<= 1", "<= 2"),
        _ => text,
    };
    let earlier = application_protocol::declarations(entities).enumerate().map(edited);
    write_schema(&folder.join("earlier.exp"), earlier);
}

fn library(folder: &Path, modules: usize) {
    for index in 0..modules {
        let name = if index + 1 == modules { "root".into() } else { index.to_string() };
        fs::write(folder.join(format!("{name}.exp")), shapes::module(index)).unwrap();
    }
}

fn up_to_100_times(size: usize) -> [usize; 3] {
    [size, 10 * size, 100 * size]
}

/// Prints a row for each size.
fn measure(name: &str, shape: Shape, sizes: [usize; 3], arguments: &str) {
    let folders = sizes.map(|_| tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
    let mut commands: Vec<_> = folders
        .iter()
        .zip(sizes)
        .map(|(folder, size)| {
            shape(folder.path(), size);
            let mut command = product(arguments, "root.exp");
            command.current_dir(folder.path());
            command
        })
        .collect();
    let costs = side_by_side(&mut commands, 3, 0);
    for (cost, size) in costs.iter().zip(sizes) {
        let growth = size as f64 / sizes[0] as f64;
        let [time, memory] =
            [cost.milliseconds / costs[0].milliseconds, cost.megabytes / costs[0].megabytes]
                .map(|ratio| ratio / growth);
        println!(
            "| {name} | `{arguments}` | {size} | {:.0} ms | {:.0} MB | {time:.2} | {memory:.2} |",
            cost.milliseconds, cost.megabytes
        );
    }
}

/// Shapes that tempt one command or another to take quadratic time.
fn measure_awkward_shapes() {
    const OCL: &str = "convert -m uml2 --set constraints=ocl -d ocl";
    let reads: Shape = |folder, size| root(folder, shapes::reads_through_a_select(size));
    let rows: [(&str, Shape, &str); 10] = [
        ("Reads through a select", reads, "format --focus=e1"),
        ("Reads through a select", reads, "changes root.exp"),
        ("Reads through a select", reads, "convert -d html"),
        ("Slips in strings", |folder, size| root(folder, shapes::slips_in_strings(size)), "check"),
        (
            "Subtype chain",
            |folder, size| root(folder, shapes::chain(size)),
            "convert -m uml2 -d ecore",
        ),
        (
            "Subtype chain",
            |folder, size| root(folder, shapes::chain(size)),
            "convert --diagrams -d zargo",
        ),
        (
            "Aggregates of one entity",
            |folder, size| root(folder, shapes::aggregates_of_one_entity(size)),
            "convert",
        ),
        (
            "Classes of one name",
            |folder, size| fs::write(folder.join("root.exp"), shapes::namesakes(size)).unwrap(),
            "convert -m uml2-to-express",
        ),
        ("Deriving subtypes", |folder, size| root(folder, shapes::derivations(size)), OCL),
        ("Early returns", |folder, size| root(folder, shapes::early_returns(size)), OCL),
    ];
    rows.into_iter()
        .for_each(|(name, shape, arguments)| measure(name, shape, [300, 1000, 3000], arguments));
}

fn main() {
    let mapping = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .unwrap_or("part25".into());
    let convert = &format!("convert -m {mapping}");
    let [ap242, thousand] = [AP242_ENTITIES, 1000].map(up_to_100_times);
    let nested: Shape = |folder, size| root(folder, shapes::nested_selects(size));
    println!(
        "| Shape | Command | Entities | Time | Memory | Time per entity, to the first | Memory likewise |\n|---|---|---|---|---|---|---|"
    );
    measure_awkward_shapes();
    if mapping == "awkward" {
        return;
    }
    measure("Like AP242", like_ap242, ap242, convert);
    measure("Subtype chain", |folder, size| root(folder, shapes::chain(size)), thousand, convert);
    measure("Diamonds", |folder, size| root(folder, shapes::diamonds(size)), thousand, convert);
    measure("One select", |folder, size| root(folder, shapes::select(size)), thousand, convert);
    measure("Modules", library, [200, 2000, 6000], &format!("{convert} -I ."));
    for arguments in ["convert -m uml2", "convert -m sysml"] {
        measure("Nested selects", nested, thousand, arguments);
    }
    measure("Like AP242", like_ap242, ap242, "check");
    measure("Like AP242", like_ap242, ap242, "convert -m uml2 --set constraints=ocl");
    measure("Two editions", two_editions, ap242, "changes earlier.exp");
}
