//! IFC 4.3 from its own UML model, by `examples/ifc`. See `docs/verification.md`.

use super::unpackaged::folder;
use crate::{
    ifc::converted,
    support::{assert_contains, workdir::Run},
};

#[track_caller]
fn assert_ours_is_like_that_in(variable: &str) {
    let workdir = converted(&folder("IFC_UML"));
    assert_eq!(workdir.read("ours.exp").matches("END_ENTITY;").count(), 876);
    let run = Run::of(workdir.command("changes").arg(folder(variable)).arg("ours.exp")).succeeds();
    assert_contains(&run.stdout, &["No changes"]);
}

#[test]
#[ignore = "needs ifc4x3_add2.uml in IFC_UML, and what buildingSMART's generator makes of it in IFC_GENERATED"]
fn the_schema_is_that_of_the_committees_generator() {
    assert_ours_is_like_that_in("IFC_GENERATED");
}

#[test]
#[ignore = "needs ifc4x3_add2.uml in IFC_UML, and IFC4X3_ADD2.exp in IFC_PUBLISHED"]
fn the_schema_is_the_published_one() {
    assert_ours_is_like_that_in("IFC_PUBLISHED");
}
