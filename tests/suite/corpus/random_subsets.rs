//! A subset of a published long form means what the whole did.

use std::collections::BTreeSet;

use express_xmi::{Comparison, Conversion, Dialect, Input, Model, Subset};
use proptest::{
    prelude::Rng,
    test_runner::{RngAlgorithm, TestRng},
};

use super::files;
use crate::support::ok;

/// What `check` finds, without places.
fn findings(input: &Input) -> BTreeSet<(&'static str, String)> {
    ok(input.check()).iter().map(|it| (it.code(), it.message().to_lowercase())).collect()
}

/// Gives `judge` each long form, and the text of seeded subsets of it, each around up to three
/// declarations. `SUBSETS` says how many. Gives the faults of all, with those that `judge` finds.
pub fn faults(
    default: usize,
    judge: impl Fn(&std::path::Path, &str) -> Option<String>,
) -> Vec<String> {
    let count = std::env::var("SUBSETS").map_or(default, |it| it.parse().unwrap());
    let (express, mut faults) = (ok(Dialect::load("express")), Vec::new());
    for path in files("corpus/long-form", ".exp") {
        let input = Input::new().path(&path);
        let (whole, known) = (ok(input.read()), findings(&input));
        let names =
            Vec::from_iter(whole.schemas().flat_map(|it| it.declarations()).map(|it| it.name()));
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[22; 32]);
        for round in 0..count {
            let focus = Vec::from_iter(
                (0..=round % 3).map(|_| names[random.next_u32() as usize % names.len()]),
            );
            let subset = ok(Subset::around(focus.iter().copied()).cut(&whole));
            let text = ok(express.render(&Conversion::from(&subset)));
            let found = findings(&Input::new().text("subset.exp", &*text));
            let new = found.difference(&known).map(|it| format!("{it:?}"));
            let all = new.chain(narrowings(&subset, &whole, &focus)).chain(judge(&path, &text));
            faults.extend(
                all.map(|fault| format!("{:?} {focus:?}: {fault}", path.file_name().unwrap())),
            );
        }
    }
    faults
}

fn narrowings(subset: &Model, whole: &Model, focus: &[&str]) -> Vec<String> {
    let comparison = ok(Comparison::between(subset, whole));
    let narrower =
        comparison.changes().filter(|it| it.is_breaking() && focus.contains(&&*it.declaration));
    narrower.map(|it| format!("{it:?}")).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn a_subset_has_no_new_finding_and_the_whole_admits_its_data() {
    let faults = faults(6, |_, _| None);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
