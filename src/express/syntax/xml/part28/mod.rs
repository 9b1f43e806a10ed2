//! Schemas in the XML form of ISO 10303-28 edition 1, which has an element for nearly each production
//! of EXPRESS. `spellings` says how each is written, `writer` follows that, and `leaves` has the
//! elements that hold text.

mod leaves;
mod spellings;
mod writer;

use self::writer::Writer;
use super::translation::{Translation, Written};
use crate::source::xml::{self, Piece};

pub(super) const ROOT: &str = "iso_10303_28";

/// What a document may hold that is no part of a schema.
const PASSED_OVER: [&str; 3] = ["iso_10303_28_header", "express_data", "external_refid"];

/// `text` begins at offset `base`.
pub(super) fn translate(text: &str, base: u32) -> Written<Translation> {
    let root = xml::parse(text, base, |name| PASSED_OVER.contains(&name), |_, _| {})?;
    let mut writer = Writer { source: text, base, out: Translation::default() };
    writer.spell(&root, spellings::DOCUMENT)?;
    writer.out.finish(&root, "<schema_decl> or <schema_text>")
}

/// The head of each schema in `text`, or all of one that is held as text, as far as it is well formed.
pub(super) fn heads(text: &str) -> String {
    let (mut heads, mut is_wanted) = (String::new(), false);
    _ = xml::scan(text, 0, |piece, _| {
        match piece {
            Piece::Open { name, .. } => {
                is_wanted = matches!(name, "schema_id" | "schema_text");
                heads.push_str(if name == "schema_id" { "SCHEMA " } else { "" });
            }
            Piece::Text(text) if is_wanted => heads.push_str(text),
            Piece::Close if std::mem::take(&mut is_wanted) => heads.push('\n'),
            _ => {}
        }
        Ok(())
    });
    heads
}
