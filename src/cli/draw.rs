//! Has Graphviz draw a picture.

use std::{
    io::{ErrorKind, Write},
    path::Path,
    process::{Command, Stdio},
};

use crate::diagnostic::{Code, Diagnostic, Error, Result};

pub(super) fn picture_format(path: &Path) -> Option<&'static str> {
    let extension = path.extension()?;
    ["svg", "png", "pdf"].into_iter().find(|format| extension.eq_ignore_ascii_case(format))
}

pub(super) fn draw(dot: &str, format: &str) -> Result<Vec<u8>> {
    let fault = |cause: std::io::Error| match cause.kind() {
        ErrorKind::NotFound => {
            let help = "install Graphviz (`apt install graphviz`, `brew install graphviz` or `winget install graphviz`), or write a .dot file";
            Diagnostic::error(
                Code::Graphviz,
                "drawing needs Graphviz's `dot`, which is not on the PATH",
            )
            .with_help(help.to_owned())
            .into()
        }
        _ => Error::new(Code::Graphviz, format!("cannot run `dot`: {cause}")),
    };
    let mut command = Command::new("dot");
    command
        .arg(format!("-T{format}"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().map_err(fault)?;
    let stdin = child.stdin.take();
    let output = std::thread::scope(|scope| {
        // If `dot` stops reading, its own message says why.
        scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(dot.as_bytes())));
        child.wait_with_output()
    });
    let output = output.map_err(fault)?;
    if !output.status.success() {
        return Err(Error::new(
            Code::Graphviz,
            format!("`dot` failed: {}", String::from_utf8_lossy(&output.stderr).trim()),
        ));
    }
    Ok(output.stdout)
}
