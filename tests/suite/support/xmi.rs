//! Small UML 2 models.

use std::io::Write;

use super::{Workdir, workdir::Run};

pub const NAMESPACES: &str = r#"xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.omg.org/spec/UML/20131001" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:ours="urn:ours""#;

/// `contents` begin on the second line, and `rest` follows the model.
pub fn document(name: &str, contents: &str, rest: &str) -> String {
    format!(
        "<xmi:XMI {NAMESPACES}><uml:Model xmi:id=\"{name}\" name=\"{name}\">\n{contents}\n</uml:Model>{rest}</xmi:XMI>"
    )
}

/// Its id is its name.
pub fn element(metaclass: &str, name: &str, contents: &str) -> String {
    format!(
        r#"<packagedElement xmi:type="uml:{metaclass}" xmi:id="{name}" name="{name}">{contents}</packagedElement>"#
    )
}

pub fn class(name: &str, contents: &str) -> String {
    element("Class", name, contents)
}

/// `type_` is an id or an href.
pub fn attribute(name: &str, type_: &str, contents: &str) -> String {
    format!(
        r#"<ownedAttribute xmi:id="a.{name}" name="{name}" type="{type_}">{contents}</ownedAttribute>"#
    )
}

pub fn archive(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, contents) in members {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(contents).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// The EXPRESS has its white space folded, and has passed `check`.
#[track_caller]
pub fn to_express(workdir: &Workdir, input: &str) -> Run {
    let run =
        workdir.run(&format!("convert {input} -m uml2-to-express --report report.json")).succeeds();
    workdir.pipe(&run.stdout, "check - --deny-warnings").succeeds();
    Run { stdout: run.stdout.split_whitespace().collect::<Vec<_>>().join(" "), ..run }
}
