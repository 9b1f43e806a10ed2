//! Answers about EXPRESS. All that they know of a name comes from `express::model`.

mod analysis;
mod completion;
mod fixes;
mod formatting;
mod hover;
mod mapped;
mod rename;
mod stand_ins;
mod symbols;

use std::{cell::OnceCell, path::PathBuf};

use serde_json::{Value, json};

use self::{
    analysis::{Analysis, Draft},
    mapped::Mapped,
};
use super::{
    protocol::{Answer, Params, place_of},
    workspace::Site,
};
use crate::{api::reading::Purpose, diagnostic::Diagnostic, express::Context};

/// What has been worked out for one file since the last edit of any.
#[derive(Default)]
pub(super) struct Express {
    path: PathBuf,
    /// Of the file and what it interfaces.
    near: OnceCell<Analysis>,
    /// Of all the schemas round it, which is where its users are.
    wide: OnceCell<Analysis>,
    mapped: Mapped,
}

/// Those of `check`.
pub(super) fn findings(site: &Site) -> Vec<Diagnostic> {
    if site.document.text.trim().is_empty() {
        return Vec::new();
    }
    let reading = Draft::of(site).read(Context::All, Purpose::Check);
    reading.map_or_else(|error| error.diagnostics().to_vec(), |reading| reading.warnings)
}

impl Express {
    pub fn answer(&mut self, method: &str, site: &Site, params: &Params) -> Answer {
        if self.path != site.path {
            *self = Self { path: site.path.clone(), ..Self::default() };
        }
        let Self { near, wide, mapped, .. } = self;
        let near = || near.get_or_init(|| Draft::of(site).analyse(Context::All));
        let wide = || wide.get_or_init(|| Draft::of(site).analyse(Context::Listed));
        let offset = params.position.offset_in(&site.document.text);
        Ok(match method {
            "textDocument/codeAction" => fixes::all(site, &params.context.diagnostics, wide),
            "textDocument/completion" => completion::at(site, near(), offset),
            "textDocument/definition" => {
                json!(definition(site, near(), offset).or_else(|| definition(site, wide(), offset)))
            }
            "textDocument/documentHighlight" => json!(highlights(near(), offset)),
            "textDocument/documentSymbol" => symbols::in_file(near()),
            "textDocument/formatting" => formatting::edits(site)?,
            "textDocument/hover" => json!(hover::at(site, near(), mapped, offset)),
            "textDocument/prepareRename" => rename::prepare(near(), offset)?,
            "textDocument/references" => {
                json!(references(site, wide(), offset, params.context.include_declaration))
            }
            "textDocument/rename" => rename::edits(site, wide(), offset, &params.new_name)?,
            "workspace/symbol" => symbols::matching(site, wide(), &params.query),
            _ => Value::Null,
        })
    }
}

/// None also for a string that names a schema which the file does not interface.
fn definition(site: &Site, analysis: &Analysis, offset: usize) -> Option<Vec<Value>> {
    let model = &analysis.model;
    let Some(found) = analysis.name_at(offset) else {
        return (!analysis.is_in_string(offset)).then(Vec::new);
    };
    let names = model.declared_names(&found.meaning).into_iter();
    let places = Vec::from_iter(names.filter_map(|it| site.location(&model.sources, it.span)));
    (!places.is_empty()).then_some(places)
}

fn references(
    site: &Site,
    analysis: &Analysis,
    offset: usize,
    declared_too: bool,
) -> Option<Vec<Value>> {
    let given = analysis.given_name_at(offset)?;
    let all = analysis.model.occurrences(|_| true).into_iter();
    let uses =
        all.filter(|it| analysis.may_mean(it, given) && (declared_too || it.span != given.span));
    Some(uses.filter_map(|it| site.location(&analysis.model.sources, it.span)).collect())
}

fn highlights(analysis: &Analysis, offset: usize) -> Option<Vec<Value>> {
    let given = analysis.given_name_at(offset)?;
    let uses = analysis.names.iter().filter(|it| analysis.may_mean(it, given));
    let places = uses.filter_map(|it| place_of(&analysis.model.sources, it.span));
    Some(places.map(|(_, range)| json!({ "range": range })).collect())
}
