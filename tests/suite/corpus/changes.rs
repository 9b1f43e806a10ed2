//! `changes` on published schemas.

use super::{files, shared};
use crate::{changes::lines_of, support::Workdir};

fn changes(workdir: &Workdir, old: &std::path::Path, new: &std::path::Path) -> Vec<String> {
    let arguments = format!("changes {} {} --format json", old.display(), new.display());
    lines_of(&workdir.output(&arguments))
}

#[test]
#[ignore = "needs the corpus"]
fn a_formatted_long_form_has_no_changes() {
    let workdir = Workdir::new();
    for path in files("corpus/long-form", ".exp") {
        workdir.output(&format!("format {} -o tidy.exp", path.display()));
        assert_eq!(changes(&workdir, &path, &workdir.path("tidy.exp")), [""; 0], "{path:?}");
    }
}

/// Each of these is in the change notes of buildingSMART's documentation.
#[test]
#[ignore = "needs the corpus"]
fn ifc4_has_the_published_changes() {
    let [old, new] = ["ifc2x3", "ifc4"].map(|it| shared(&format!("corpus/long-form/{it}.exp")));
    let lines = changes(&Workdir::new(), &old, &new);
    for expected in [
        "IfcActuator added",
        "IfcActionRequest attribute Identification moved",
        "IfcActionRequest attribute Identification renamed",
        "! IfcActionRequest attribute Status added",
        "IfcRoof attribute PredefinedType renamed",
        "IfcClassificationSelect renamed",
        "IfcStructuralCurveMemberTypeEnum renamed",
    ] {
        assert!(lines.iter().any(|line| line == expected), "{expected}");
    }
}
