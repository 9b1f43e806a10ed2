//! Compares two editions of a schema, and gives a graph of `rules/metamodels/changes.ron`.
//!
//! `pairing` finds which declaration became which. Each pair is then compared by `entities` or
//! `types`, which ask `domains`, `records` and `code` whether stored data still fits.

mod attributes;
mod change;
mod code;
mod declarations;
mod domains;
mod edition;
mod entities;
mod pairing;
mod records;
mod report;
mod rules;
mod spelling;
mod subtyping;
mod types;

use std::sync::Arc;

use self::pairing::Editions;
use crate::{
    api::model::Model,
    diagnostic::{Code, Error, Result},
    express::Graphs,
};

/// The comparison, and how many of its changes are breaking.
pub(crate) fn compare(old: &Model, new: &Model) -> Result<(Model, usize)> {
    let editions = Editions::pair(with_code(old)?, with_code(new)?);
    let entries = editions.entries();
    if editions.old.is_exhausted() || editions.new.is_exhausted() {
        let message = "the changes reach through too many levels of subtypes or selects to list";
        return Err(Error::new(Code::Limit, message));
    }
    let (graph, breaking) = report::build(&editions, entries);
    Ok((Model { graph: Arc::new(graph), schemas: None, warnings: Vec::new() }, breaking))
}

fn with_code(model: &Model) -> Result<&Graphs> {
    let whole = model.schemas.as_ref();
    let whole = whole.ok_or_else(|| Error::new(Code::WrongInput, "only EXPRESS has editions"))?;
    Ok(whole)
}
