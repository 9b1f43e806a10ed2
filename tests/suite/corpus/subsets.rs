//! Long forms and subsets of published schemas.

use std::collections::BTreeSet;

use express_xmi::Input;

use super::{files, long_form, shared};
use crate::{
    subsets::declared,
    support::{Workdir, format, ok, outline::structure, workdir::Run},
};

/// The long form of the AP239 modules, then some subsets.
pub fn cuts() -> impl Iterator<Item = String> {
    let root = files("corpus/ap239-modules", "10303-0439-arm-").remove(0);
    let published = |name| shared(&format!("corpus/long-form/{name}.exp"));
    let jobs = [
        (root.clone(), "--long-form"),
        (root, "--focus Task_step Part"),
        (published("ifc4"), "--focus IfcWall"),
        (published("ap242"), "--focus product"),
        (published("ap214e3"), "--focus advanced_face"),
    ];
    jobs.into_iter().map(|(input, arguments)| {
        let workdir = Workdir::new();
        let mut command = workdir.command(&format!("format {arguments} -I"));
        Run::of(command.arg(shared("corpus/ap239-modules")).arg(input)).succeeds().stdout
    })
}

#[test]
#[ignore = "needs the corpus"]
fn the_ap239_modules_give_the_declarations_of_the_published_long_form() {
    let (ours, published) = (cuts().next().unwrap(), format(&long_form("ap239")));
    for keyword in ["ENTITY", "TYPE", "FUNCTION", "RULE"] {
        let [ours, published] = [&ours, &published].map(|text| {
            let heads: Vec<_> = text.lines().filter(|line| line.starts_with(keyword)).collect();
            declared(&heads.join("\n"), keyword)
                .iter()
                .map(|it| it.to_lowercase())
                .collect::<BTreeSet<_>>()
        });
        assert!(!ours.is_empty());
        assert_eq!(ours, published);
    }
    // docs/verification.md explains these.
    let [ours, published] = [&ours, &published].map(|text| {
        BTreeSet::from_iter(structure(text).into_iter().filter(|it| it.starts_with("select")))
    });
    let differing: BTreeSet<_> =
        ours.symmetric_difference(&published).filter_map(|it| it.split(':').next()).collect();
    assert_eq!(
        Vec::from_iter(differing),
        ["select alias_identification_item", "select identification_item"]
    );
}

#[test]
#[ignore = "needs the corpus"]
fn subsets_name_nothing_that_they_lack() {
    for text in cuts() {
        for finding in ok(Input::new().text("cut.exp", text).check()) {
            let lacks = ["doubtful-name", "out-of-scope", "no-such-attribute", "no-such-item"];
            assert!(!lacks.contains(&finding.code()), "{finding:?}");
        }
    }
}
