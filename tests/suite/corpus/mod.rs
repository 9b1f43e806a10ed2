//! Published schemas and models, in the folder that `EXPRESS_XMI_CORPUS` names.

mod cases;
mod changes;
mod checker;
mod express;
mod mutations;
pub mod random_subsets;
pub mod subsets;
mod tool_diagrams;
mod uml;

use std::path::PathBuf;

use express_xmi::{Input, Model};

use crate::support::ok;

#[track_caller]
pub fn shared(path: &str) -> PathBuf {
    let folder = std::env::var_os("EXPRESS_XMI_CORPUS")
        .expect("EXPRESS_XMI_CORPUS must name the folder of shared material");
    let path = PathBuf::from(folder).join(path);
    path.canonicalize().unwrap_or_else(|cause| panic!("{}: {cause}", path.display()))
}

/// The files of a folder whose names have `part`, sorted.
pub fn files(folder: &str, part: &str) -> Vec<PathBuf> {
    let mut all: Vec<_> =
        shared(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    all.retain(|path| path.file_name().unwrap().to_string_lossy().contains(part));
    assert!(!all.is_empty(), "{folder} has no {part}");
    all.sort();
    all
}

#[track_caller]
pub fn load(path: &str) -> Model {
    ok(Input::new().path(shared(path)).read())
}

pub fn long_form(name: &str) -> Model {
    load(&format!("corpus/long-form/{name}.exp"))
}

pub fn ap239_modules() -> Model {
    let root = &files("corpus/ap239-modules", "10303-0439-arm-")[0];
    ok(Input::new().path(root).include(shared("corpus/ap239-modules")).read())
}

/// The long forms, the AP239 modules and the examples of Part 25.
pub fn all_schemas() -> impl Iterator<Item = Model> {
    let paths = [files("corpus/long-form", ".exp"), files("corpus/annex", ".exp")].concat();
    let models = paths.into_iter().inspect(|path| println!("{}", path.display()));
    models.map(|path| ok(Input::new().path(path).read())).chain([ap239_modules()])
}
