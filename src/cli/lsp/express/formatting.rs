//! `format` for one file. A declaration with an error stays as it is written.

use serde_json::json;

use super::{analysis::Draft, stand_ins::Mended};
use crate::{
    Conversion, Dialect,
    api::reading::{Purpose, Reading},
    cli::{
        format::refuse_to_change_meaning,
        lsp::{
            protocol::{Answer, Range},
            workspace::Site,
        },
    },
    express::Context,
    source::xml::is_xml,
};

pub(super) fn edits(site: &Site) -> Answer {
    let text = &site.document.text;
    if text.trim().is_empty() || is_xml(text) {
        return Ok(json!([]));
    }
    let mended = Mended::read(site, Context::All, Purpose::Format)?;
    let dialect = Dialect::load_default("express")?.with_var("included", "false")?;
    let formatted = dialect.render(&Conversion::from(&mended.model))?;
    let again = Draft::with_text(site, &formatted).read(Context::All, Purpose::Format);
    refuse_to_change_meaning(again.and_then(Reading::into_model), &mended.model)?;
    let formatted = mended.restore(formatted);
    if formatted == *text {
        return Ok(json!([]));
    }
    let formatted = site.document.with_line_ends(formatted);
    Ok(json!([{ "range": Range::of(text, 0..text.len()), "newText": formatted }]))
}
