//! STEPcode's checker, which reads only the first edition of EXPRESS. No registry has it.

use std::path::Path;

use super::unpackaged::folder;
use crate::{
    corpus::{random_subsets, subsets::cuts},
    long_forms::FORGE,
    subsets::HARBOUR,
    support::{Workdir, workdir::Run},
};

#[test]
#[ignore = "needs the corpus, and check-express in the folder STEPCODE_BIN"]
fn stepcode_accepts_long_forms_and_subsets() {
    let (workdir, checker) = (Workdir::new(), folder("STEPCODE_BIN").join("check-express"));
    let long_form = |it| workdir.write("in.exp", it).output("format in.exp --long-form");
    for text in cuts().chain([HARBOUR, FORGE].map(long_form)) {
        workdir.write("cut.exp", text);
        Run::of(workdir.tool(checker.to_str().unwrap()).arg("cut.exp")).succeeds();
    }
}

#[test]
#[ignore = "needs the corpus, and check-express in the folder STEPCODE_BIN"]
fn stepcode_accepts_each_subset_of_what_it_accepts() {
    let (workdir, checker) = (Workdir::new(), folder("STEPCODE_BIN").join("check-express"));
    let complaint = |path: &Path| {
        let run = Run::of(workdir.tool(checker.to_str().unwrap()).arg(path));
        (run.status != Some(0))
            .then(|| run.stderr.lines().find(|it| it.contains("ERROR")).unwrap_or("").to_owned())
    };
    let faults = random_subsets::faults(200, |whole, subset| {
        complaint(&workdir.write("cut.exp", subset).path("cut.exp"))
            .filter(|_| complaint(whole).is_none())
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
