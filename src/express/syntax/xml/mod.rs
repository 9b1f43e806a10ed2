//! Schemas as XML, in STEPmod's form or in that of ISO 10303-28. Each is translated to EXPRESS whole
//! and goes through the one parser. Messages point into the XML.

mod part28;
mod stepmod;
mod translation;

use crate::{
    diagnostic::Code,
    source::{Problem, Sources, Span, xml::root_name},
};

pub(crate) fn is_root_of_schemas(name: &str) -> bool {
    [stepmod::ROOT, part28::ROOT].contains(&name)
}

/// Adds the EXPRESS text of the XML file at `span` to `sources`.
pub(crate) fn translate(sources: &mut Sources, span: Span) -> Result<Span, Problem> {
    let text = sources.text(span);
    let out = match root_name(text).as_deref() {
        Some(part28::ROOT) => part28::translate(text, span.start)?,
        _ => stepmod::translate(text, span.start)?,
    };
    let name = sources.file(span).map(|file| file.name.clone()).unwrap_or_default();
    let added = sources.add_translation(name, out.text, out.origins);
    added.map_err(|error| Problem::error(Code::Limit, span, error.diagnostics()[0].message()))
}

/// Enough EXPRESS to tell which schemas the XML declares, even if it cannot be translated.
pub(crate) fn heads(text: &str) -> String {
    match root_name(text).as_deref() {
        Some(stepmod::ROOT) => stepmod::heads(text),
        Some(part28::ROOT) => part28::heads(text),
        _ => String::new(),
    }
}
