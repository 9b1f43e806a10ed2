//! Compares two editions of a schema. What is true of either alone is asked of its model.
//!
//! `pairing` finds which declaration became which. Each pair is then compared by `entities` or
//! `types`, which ask `domains`, `records` and `code` whether stored data still fits.

mod attributes;
mod change;
mod code;
mod declarations;
mod domains;
mod edition;
mod editions;
mod entities;
mod pairing;
mod records;
mod report;
mod rules;
mod subtyping;
mod types;
mod words;

pub use self::change::{Action, Aspect, Change};
use self::editions::Editions;
use crate::{
    diagnostic::{Code, Error, Result},
    express::model::Model,
    graph::Graph,
    system::threads::with_large_stack,
};

/// The changes, and the same as a graph of `rules/metamodels/changes.ron`.
pub(crate) fn compare(old: &Model, new: &Model) -> Result<(Vec<Change>, Graph)> {
    with_large_stack(|| {
        let editions = Editions::new(old, new).paired();
        let entries = editions.entries();
        if editions.old.is_exhausted() || editions.new.is_exhausted() {
            let message =
                "the changes reach through too many levels of subtypes or selects to list";
            return Err(Error::new(Code::Limit, message));
        }
        let graph = report::build(&editions, &entries);
        Ok((entries.into_iter().flat_map(|it| it.changes).collect(), graph))
    })
}
