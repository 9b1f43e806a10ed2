//! Warns of the characters that escaping replaces, since markup cannot hold them.

use super::{Subject, escape::is_forbidden};
use crate::{
    diagnostic::{Code, Diagnostic},
    graph::Value,
    source::{Problem, Problems},
};

pub(crate) fn warnings(subject: &Subject) -> Vec<Diagnostic> {
    let (source, target, mut problems) = (&subject.source, &subject.target, Problems::default());
    // Nearly every model has none, which a look at all its text at once shows sooner.
    let is_suspect = |byte: u8| (byte < b' ' && byte != b'\n' && byte != b'\t') | (byte == 0xef);
    if !target.all_text().any(|text| text.bytes().fold(false, |any, byte| any | is_suspect(byte))) {
        return Vec::new();
    }
    for &node in target.nodes() {
        for (field, value) in target.settings(node) {
            let Value::Text(text) = value else { continue };
            let Some(character) = text.chars().find(|&one| is_forbidden(one)) else { continue };
            let message = format!(
                "the {field} of {} has the character U+{:04X}, which is written as U+FFFD",
                target.describe(node),
                u32::from(character)
            );
            let span =
                subject.trace.provenance(node).1.map(|from| source.span(from)).unwrap_or_default();
            let help = "XML and HTML cannot hold it; in an EXPRESS string, write it encoded, as in \"0000001B\"".to_owned();
            problems.push(Problem::warning(Code::ReplacedCharacter, span, message).help(help));
        }
    }
    problems.finish(&source.sources).unwrap_or_default()
}
