//! EMF loads the diagrams for Papyrus against GMF's notation metamodel, which no registry has.

use super::unpackaged::folder;
use crate::{
    corpus::shared,
    support::{geometry::samples, in_project, workdir::Run},
};

#[test]
#[ignore = "needs the corpus, Java, EMF and PAPYRUS_METAMODELS"]
fn the_notation_loads_with_every_reference_resolved() {
    let (workdir, samples) = samples();
    for name in ["pdm", "ifc4"] {
        let schema = std::fs::read(shared(&format!("corpus/long-form/{name}.exp"))).unwrap();
        workdir.write(&format!("{name}.exp"), schema);
    }
    let all = samples.into_iter().chain(["pdm.exp -m part25", "ifc4.exp -m uml2"]);
    let files = Vec::from_iter(all.enumerate().map(|(number, arguments)| {
        workdir.output(&format!("convert {arguments} --diagrams -o {number}.uml"));
        format!("{number}.notation")
    }));
    let jars =
        ["common", "ecore", "ecore-xmi"].map(|it| format!("/usr/share/java/eclipse-emf-{it}.jar"));
    let path = format!("{}:.", jars.join(":"));
    let sources =
        ["LoadInEmf", "LoadNotationInEmf"].map(|it| in_project(&format!("tests/judges/{it}.java")));
    Run::of(workdir.tool("javac").args(["-cp", &path, "-d", "."]).args(sources)).succeeds();
    let judge = |files: &[String]| {
        let mut java = workdir.tool("java");
        java.args(["-cp", &path, "LoadNotationInEmf"]).arg(shared("standards"));
        Run::of(java.arg(folder("PAPYRUS_METAMODELS")).args(files))
    };
    judge(&files).succeeds();

    let sound = workdir.read(&files[0]);
    let faults = [
        ("0.uml#", "0.uml#x"),
        (" routing=", " route="),
        (" source=\"", " source=\"x"),
        ("Rectilinear", "Square"),
    ];
    let broken = Vec::from_iter(faults.iter().enumerate().map(|(number, (old, new))| {
        let name = format!("broken{number}.notation");
        workdir.write(&name, sound.replacen(old, new, 1));
        name
    }));
    judge(&broken).exits(1, &Vec::from_iter(broken.iter().map(String::as_str)));
}
