//! The mapping in `examples/ifc`.

use std::path::Path;

use crate::support::{Workdir, in_project, workdir::Run};

/// Converts `model` to `ours.exp`.
pub fn converted(model: &Path) -> Workdir {
    let workdir = Workdir::new();
    let mut command = workdir.command("convert --deny-warnings -o ours.exp -m");
    Run::of(command.arg(in_project("examples/ifc")).arg(model)).succeeds();
    workdir
}

#[test]
fn each_rule_has_an_example_that_passes() {
    let workdir = Workdir::new();
    let run = Run::of(workdir.command("rules test").arg(in_project("examples/ifc"))).succeeds();
    assert!(!run.stderr.contains("without an example"), "{}", run.stderr);
}

#[test]
fn a_model_in_several_files_gives_one_schema() {
    let workdir = converted(&in_project("examples/ifc/sample/garden.uml"));
    let expected = r"SCHEMA GARDEN;
        TYPE Label = STRING(40); END_TYPE;
        TYPE Metres = REAL; WHERE Positive : SELF > 0.0; END_TYPE;
        TYPE Soil = ENUMERATION OF (CLAY, SAND, NOTDEFINED); END_TYPE;
        TYPE Place = SELECT (Bed, Label); END_TYPE;
        ENTITY Bed;
          Name : Label; Ground : OPTIONAL Soil; Corners : LIST [3:?] OF LIST [2:2] OF Metres;
          DERIVE Sides : INTEGER := SIZEOF(Corners);
          INVERSE Plants : SET [0:?] OF Plant FOR GrowsIn;
          UNIQUE OneName : Name;
        END_ENTITY;
        ENTITY Plant ABSTRACT SUPERTYPE OF (ONEOF (Herb, Shrub)); GrowsIn : Place; END_ENTITY;
        ENTITY Herb SUBTYPE OF (Plant); END_ENTITY;
        ENTITY Shrub SUBTYPE OF (Plant); WHERE Bedded : IsBed(GrowsIn); END_ENTITY;
        FUNCTION IsBed(Spot : Place) : LOGICAL; RETURN ('GARDEN.BED' IN TYPEOF(Spot)); END_FUNCTION;
        END_SCHEMA;";
    let changes = workdir.write("expected.exp", expected).output("changes expected.exp ours.exp");
    assert!(changes.contains("No changes"), "{changes}");
}
