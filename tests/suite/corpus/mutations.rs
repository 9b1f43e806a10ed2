//! Nothing in a tool's file is lost without a word.

use std::path::{Path, PathBuf};

use super::{files, shared};
use crate::support::{Workdir, mutations::Trial};

/// Parts of the description of an edit that may go unnoticed, by the reason.
const HARMLESS: [&[&str]; 5] = [
    // The tool says it twice, or the metaclass says it too.
    &[
        "removing uml:Model/",
        "removing XMI/Block",
        "removing XMI/ValueType",
        "removing XMI/enumeration",
        "changing XMI/Blocks:",
        "/ModelElement.stereotype",
    ],
    // The tool's records of things outside the file matter only where the model needs those.
    &["EAStub", "referenceExtension", "removing type/Extension"],
    // Enterprise Architect lists each name that was typed in as a type, and only the name counts.
    &[
        "primitivetypes",
        "uml:Package/uml:PrimitiveType",
        "uml:PrimitiveType/uml:Generalization",
        "uml:Generalization/general",
        "Namespace.ownedElement/DataType",
    ],
    // An interface and a union are abstract in any case, a value is always a part, and an inverse is derived.
    &[
        "uml:Interface @isAbstract",
        "uml:Association/uml:Property @isDerived",
        "uml:Association/uml:Property @isReadOnly",
        "uml:Class @isAbstract `true`",
        "aggregation `composite`",
        "uml:Class/uml:Property @aggregation `shared`",
    ],
    // What is left says the same.
    &[
        "Attribute.initialValue ``",
        "removing Association.connection/AssociationEnd @isNavigable `false`",
        "removing uml:Package/uml:Association @name `Scope`",
        "removing uml:Property/uml:LiteralUnlimitedNatural `` at line 206",
        "removing uml:Property/redefinedProperty @xmi:idref",
        "Multiplicity.range/MultiplicityRange",
        "uml:LiteralString @value `0`",
    ],
];

/// Copies the file with those beside it. An archive gives its model.
fn scratch_copy(path: &Path, workdir: &Workdir) -> PathBuf {
    let name = path.file_name().unwrap().to_str().unwrap();
    let Ok(mut archive) = zip::ZipArchive::new(std::fs::File::open(path).unwrap()) else {
        for neighbour in path.parent().unwrap().read_dir().unwrap().map(Result::unwrap) {
            _ = std::fs::copy(
                neighbour.path(),
                workdir.path(neighbour.file_name().to_str().unwrap()),
            );
        }
        return workdir.path(name);
    };
    archive.extract(workdir.path("")).unwrap();
    let mut names = archive.file_names().map(|it| it.unwrap().into_owned());
    workdir.path(&names.find(|it| it.ends_with(".xmi") || it.ends_with("uml_model.model")).unwrap())
}

/// `MUTATIONS` says how many kinds of edit each file gets, and `MUTATED` picks files by name.
#[test]
#[ignore = "needs the corpus"]
fn no_edit_of_a_tool_file_goes_unnoticed() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (most, seed) = (number("MUTATIONS", 4), number("MUTATION_SEED", 23) as u8);
    let folders = ["tool-files", "tool-files/papyrus_tapi", "uml-exports", "sysml/tools"];
    let mut paths = folders.map(|it| files(&format!("corpus/{it}"), ".")).concat();
    paths.push(shared("corpus/sysml/step-style/Model/employment_schema.xmi"));
    let wanted = std::env::var("MUTATED").unwrap_or_default();
    let mut faults = 0;
    for path in
        paths.iter().filter(|it| wanted.split(',').any(|part| it.to_str().unwrap().contains(part)))
    {
        let workdir = Workdir::new();
        let copy = scratch_copy(path, &workdir);
        let (count, mut unnoticed) = Trial { path: &copy, most, seed }.run();
        unnoticed.retain(|edit| !HARMLESS.concat().iter().any(|part| edit.contains(part)));
        println!("{:?}: {count} edits, {} unnoticed", path.file_name().unwrap(), unnoticed.len());
        unnoticed.iter().for_each(|it| println!("  {it}"));
        faults += unnoticed.len();
    }
    assert_eq!(faults, 0);
}
