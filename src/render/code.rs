//! Whether templates read the code of a schema, which is put in its graph only if they do.
//! Templates are not compiled against a metamodel, so their words must tell.

use std::collections::BTreeSet;

use super::Subject;
use crate::{data::Folder, express::Detail, graph::Language};

pub(crate) fn detail(folders: &[Folder], subject: &Subject) -> Detail {
    let metamodel = subject.source.metamodel;
    if metamodel.language != Language::Express {
        return Detail::Plain;
    }
    let read = |folder: &Folder| {
        let names = folder.files().unwrap_or_default();
        names.iter().filter_map(|name| folder.read(name).ok()).collect::<Vec<_>>()
    };
    let texts: Vec<_> = folders.iter().flat_map(read).collect();
    let names = |word: &str, before: &[u8]| {
        texts.iter().any(|text| has_word(text.as_bytes(), word, before))
    };
    let is_mapped = subject.mapping.is_some();
    // After a mapping, the only way to the schema is a node's trace.
    if is_mapped && !names("source", b".\"'") {
        return Detail::Plain;
    }
    // A word that the target has too, such as `parameters`, counts only right after the trace.
    let is_shared = |edge: &str| is_mapped && subject.target.metamodel.field_id(edge).is_some();
    let is_named = |&edge: &&str| match is_shared(edge) {
        true => names(&format!("source.{edge}"), b".\"'"),
        false => names(edge, b".\"'|"),
    };
    Detail::needed(|kinds, edges| {
        let edges = BTreeSet::from_iter(edges.iter().map(|edge| edge.name));
        let mut kinds = metamodel.kinds.iter().filter(|kind| !kind.family.and(kinds).is_empty());
        edges.iter().any(is_named) || (!is_mapped && kinds.any(|kind| names(&kind.name, b"\"'")))
    })
}

/// Whether `word` stands whole in `text`, right after one of `before`.
fn has_word(text: &[u8], word: &str, before: &[u8]) -> bool {
    memchr::memmem::find_iter(text, word).any(|at| {
        let goes_on = text
            .get(at + word.len())
            .is_some_and(|next| next.is_ascii_alphanumeric() || *next == b'_');
        text[..at].last().is_some_and(|last| before.contains(last)) && !goes_on
    })
}
