//! STEP's own library, SMRL 12, as it is published. `SMRL` names its `data` folder.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
};

use express_xmi::{Conversion, Dialect, Input, Mapping, Model, Subset, schema::Kind};

use super::unpackaged::folder;
use crate::support::{Workdir, ok, workdir::Run};

/// Each published long form, and `arm` or `mim`.
fn long_forms() -> Vec<(PathBuf, &'static str)> {
    let modules = folder("SMRL").join("modules").read_dir().unwrap().map(|it| it.unwrap().path());
    let both =
        modules.flat_map(|it| ["arm", "mim"].map(|form| (it.join(format!("{form}_lf.exp")), form)));
    let mut all: Vec<_> = both.filter(|(path, _)| path.exists()).collect();
    all.sort();
    all
}

#[test]
#[ignore = "needs STEP's library in the folder SMRL"]
fn each_root_converts_or_needs_a_stale_module() {
    let (library, part25, mut converted) = (folder("SMRL"), ok(Mapping::load("part25")), 0);
    for (long_form, form) in long_forms() {
        let root = Input::new().path(long_form.with_file_name(format!("{form}.exp")));
        match root.include(library.join("modules")).include(library.join("resources")).read() {
            Ok(model) => {
                assert_eq!(ok(part25.apply(&model)).summary().unaccounted, 0);
                converted += 1;
            }
            Err(error) => {
                let errors = error
                    .diagnostics()
                    .iter()
                    .filter(|it| it.severity() == express_xmi::Severity::Error);
                let stale = ["undefined-name", "bad-extension", "bad-redeclaration"];
                assert!(errors.into_iter().all(|it| stale.contains(&it.code())), "{error}");
            }
        }
    }
    assert_eq!((converted, long_forms().len()), (72, 100));
}

/// By lower-case name, each declaration with the members that it has as a select.
fn outline(model: &Model) -> BTreeMap<String, BTreeSet<String>> {
    let all = model.schemas().flat_map(|schema| schema.declarations());
    all.map(|it| {
        let members = it.members().filter(|_| it.kind() == Kind::Select);
        (it.name().to_lowercase(), members.map(|it| it.name().to_lowercase()).collect())
    })
    .collect()
}

fn stepcode_accepts(path: &Path) -> bool {
    let mut checker = std::process::Command::new(folder("STEPCODE_BIN").join("check-express"));
    Run::of(checker.arg(path)).status == Some(0)
}

/// The counts are those of the table in `docs/verification.md`, which explains each.
#[test]
#[ignore = "needs STEP's library in the folder SMRL, and check-express in STEPCODE_BIN"]
fn our_long_forms_differ_from_the_published_only_as_the_manual_says() {
    let (workdir, express, mut found) = (Workdir::new(), ok(Dialect::load("express")), Vec::new());
    for (published, form) in long_forms() {
        let names = [format!("{form}_concatenated.exp"), format!("concatenated_{form}.exp")];
        let modules =
            names.map(|name| published.with_file_name(name)).into_iter().find(|it| it.exists());
        let Some(Ok(modules)) = modules.map(|path| Input::new().path(path).read()) else {
            continue;
        };
        let cut = ok(Subset::long_form().cut(&modules));
        ok(express.save(&Conversion::from(&cut), workdir.path("ours.exp")));
        assert!(
            stepcode_accepts(&workdir.path("ours.exp")) || !stepcode_accepts(&published),
            "{published:?}"
        );

        let [ours, theirs] = [&cut, &ok(Input::new().path(&published).read())].map(outline);
        let is_shared = |name: &String| ours.contains_key(name) && theirs.contains_key(name);
        let only = |side: &BTreeMap<_, _>| side.keys().filter(|it| !is_shared(it)).count();
        let differs = |name: &&String| {
            is_shared(name) && ours[*name].symmetric_difference(&theirs[*name]).any(is_shared)
        };
        found.push((
            modules.schemas().next().unwrap().name()[..5].to_lowercase(),
            form,
            [only(&ours), only(&theirs), ours.keys().filter(differs).count()],
        ));
    }
    let expected = [
        ("ap203", "arm", [9, 0, 1]),
        ("ap203", "mim", [13, 3, 2]),
        ("ap209", "arm", [22, 1, 0]),
        ("ap210", "arm", [4, 2, 0]),
        ("ap210", "mim", [6, 11, 1]),
        ("ap239", "arm", [0, 0, 0]),
        ("ap239", "mim", [2, 4, 1]),
        ("ap242", "arm", [0, 0, 0]),
        ("ap242", "mim", [6, 15, 0]),
        ("refer", "arm", [2, 2, 0]),
    ];
    assert_eq!(found, expected.map(|(name, form, counts)| (name.to_owned(), form, counts)));
}
