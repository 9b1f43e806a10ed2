//! Each phase on its own, on a generated schema and on those in `EXPRESS_XMI_CORPUS` if it is set.

#[path = "support/application_protocol.rs"]
mod application_protocol;

use std::{fs, io::sink, path::Path};

use criterion::{Criterion, Throughput};
use express_xmi::{
    Dialect, Input, Mapping,
    internal::{count_declarations, count_tokens},
};

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    criterion
        .bench_function("load part25", |bench| bench.iter(|| Mapping::load("part25").unwrap()));
    let generated: String =
        application_protocol::declarations(application_protocol::AP242_ENTITIES).collect();
    phases(&mut criterion, "generated", &format!("SCHEMA generated;\n{generated}END_SCHEMA;"));
    if let Some(shared) = std::env::var_os("EXPRESS_XMI_CORPUS") {
        for name in ["ap242", "ap209", "ifc4"] {
            let bytes =
                fs::read(Path::new(&shared).join(format!("corpus/long-form/{name}.exp"))).unwrap();
            phases(&mut criterion, name, &String::from_utf8_lossy(&bytes));
        }
    }
    criterion.final_summary();
}

fn phases(criterion: &mut Criterion, name: &str, text: &str) {
    let input = Input::new().text(name, text);
    let load = || (Mapping::load("part25").unwrap(), Dialect::load("xmi-1.2").unwrap());
    let ((mapping, dialect), model) = (load(), input.read().unwrap());
    let conversion = mapping.apply(&model).unwrap();

    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("lex", |bench| bench.iter(|| count_tokens(text)));
    group.bench_function("parse", |bench| bench.iter(|| count_declarations(text)));
    group.bench_function("read", |bench| bench.iter(|| input.read().unwrap()));
    group.bench_function("rules", |bench| bench.iter(|| mapping.apply(&model).unwrap()));
    group.bench_function("render", |bench| {
        bench.iter(|| dialect.write(&conversion, sink()).unwrap())
    });
    group.bench_function("whole", |bench| {
        bench.iter(|| {
            let (mapping, dialect) = load();
            dialect.write(&mapping.apply(&input.read().unwrap()).unwrap(), sink()).unwrap();
        })
    });
    group.finish();
}
