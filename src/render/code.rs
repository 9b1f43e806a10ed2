//! Whether templates read the code of a schema, which is put in its graph only if they do.
//! Templates are not compiled against a metamodel, so their words must tell.

use crate::{api::conversion::Conversion, data::Folder, express, graph::Language};

pub(super) fn is_named_in(folders: &[Folder], conversion: &Conversion) -> bool {
    let metamodel = conversion.source.metamodel;
    if metamodel.language != Language::Express {
        return false;
    }
    let read = |folder: &Folder| {
        let names = folder.files().unwrap_or_default();
        names.iter().filter_map(|name| folder.read(name).ok()).collect::<Vec<_>>()
    };
    let texts: Vec<_> = folders.iter().flat_map(read).collect();
    let names = |word: &str, before: &[u8]| {
        texts.iter().any(|text| has_word(text.as_bytes(), word, before))
    };
    let is_mapped = conversion.run.is_some();
    // After a mapping, the only way to the schema is a node's trace.
    if is_mapped && !names("source", b".\"'") {
        return false;
    }
    let mut edges: Vec<_> = express::code_edges().map(|edge| edge.name).collect();
    edges.sort_unstable();
    edges.dedup();
    let code = express::code_kinds();
    let mut kinds = metamodel.kinds.iter().filter(|kind| !kind.family.and(code).is_empty());
    // A word that the target has too, such as `parameters`, counts only right after the trace.
    let is_shared = |edge: &str| is_mapped && conversion.target.metamodel.field_id(edge).is_some();
    let is_named = |&edge: &&str| match is_shared(edge) {
        true => names(&format!("source.{edge}"), b".\"'"),
        false => names(edge, b".\"'|"),
    };
    edges.iter().any(is_named) || (!is_mapped && kinds.any(|kind| names(&kind.name, b"\"'")))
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

#[cfg(test)]
mod tests {
    use crate::{Conversion, Dialect, Input, Mapping};

    #[test]
    fn of_the_released_mappings_and_dialects_only_the_page_pays_for_code() {
        let schema = "SCHEMA s; ENTITY e; WHERE EXISTS(SELF); END_ENTITY; END_SCHEMA;";
        let model = Input::new().text("s.exp", schema).read().unwrap();
        let reads_code = |dialect, conversion: &Conversion| {
            super::is_named_in(&Dialect::load(dialect).unwrap().folders, conversion)
        };
        assert!(!reads_code("express", &Conversion::from(&model)));
        for mapping in ["part25", "part25-proposal", "express-g", "uml2", "sysml"] {
            let conversion = Mapping::load(mapping).unwrap().apply(&model).unwrap();
            assert_eq!(conversion.source.len(), model.graph.len(), "{mapping}");
            for dialect in ["xmi-1.2", "xmi-2.5", "eclipse", "ea", "cxmi", "json", "dot"] {
                assert!(!reads_code(dialect, &conversion), "{dialect}");
            }
            assert!(reads_code("html", &conversion), "the page links the names in code");
        }
    }
}
