//! Turns minijinja's errors into located diagnostics.

use std::error::Error as _;

use minijinja::ErrorKind;

use super::view::NODE_EXTRAS;
use crate::{
    data::{Folder, jinja},
    diagnostic::{Code, Diagnostic, did_you_mean},
    graph::{KindSet, Metamodel},
    source::{Sources, Span},
};

pub(super) fn diagnose(
    error: &minijinja::Error,
    folders: &[Folder],
    metamodel: &Metamodel,
) -> Diagnostic {
    // An include or a macro wraps the error that it meets.
    let chain = std::iter::successors(Some(error), |&error| {
        error.source()?.downcast_ref::<minijinja::Error>()
    });
    let (innermost, placed) = (
        chain.clone().last().unwrap_or(error),
        chain.filter(|error| error.name().is_some()).last(),
    );
    let reason = jinja::reason(innermost);
    let name = placed.and_then(|error| error.name()).unwrap_or_default();
    let (code, message) = match innermost.kind() {
        ErrorKind::OutOfFuel => (Code::Runaway, format!("the template `{name}` runs without end")),
        _ if reason.contains("recursion limit") => {
            (Code::Runaway, format!("the template `{name}` calls itself without end"))
        }
        _ => (Code::Template, reason.clone()),
    };
    let last_word = |text: &str| {
        text.rsplit(|one: char| !one.is_alphanumeric() && one != '_')
            .find(|word| !word.is_empty())
            .map(str::to_owned)
    };
    let unknown =
        last_word(reason.trim_end_matches(" is unknown").trim_end_matches(" is undefined"))
            .unwrap_or_default();
    let help = match innermost.kind() {
        ErrorKind::UnknownFilter => did_you_mean(&unknown, jinja::FILTERS.iter().copied()),
        ErrorKind::UnknownTest => did_you_mean(&unknown, metamodel.kind_names()),
        ErrorKind::UndefinedError if metamodel.field_id(&unknown).is_some() => Some(format!(
            "only some kinds of node have `{unknown}`; test with `is`, as in `node is Class`"
        )),
        ErrorKind::UndefinedError => {
            let fields = metamodel.field_names(KindSet::ALL);
            did_you_mean(
                &unknown,
                fields.chain(NODE_EXTRAS).chain(["vars", "mapping", "focus", "generator"]),
            )
        }
        _ => None,
    };
    let label = placed.and_then(|error| {
        let folder = folders.iter().rfind(|folder| folder.has(name))?;
        let (text, mut sources) = (folder.read(name).ok()?, Sources::default());
        let line_start: usize =
            text.split_inclusive('\n').take(error.line()?.saturating_sub(1)).map(str::len).sum();
        let base = sources.add(folder.shown(name), text).ok()?.start;
        sources.label(Span::at(base, error.range().unwrap_or(line_start..line_start)), "")
    });
    Diagnostic::error(code, message).with_label(label).with_help(help)
}
