//! Compares two editions of a schema. What is true of either alone is asked of its model.
//!
//! `pairing` finds which declaration became which. Each pair is then compared by `entities` or
//! `types`. They ask whether stored data still fits: `records` for its places, `subtyping` for its
//! sets of entities, `domains` and `values` for its values, and `code`, `readers` and `reflection`
//! for its rules.

mod attributes;
mod change;
mod code;
mod decisions;
mod declarations;
mod domains;
mod edition;
mod editions;
mod entities;
mod pairing;
mod readers;
mod records;
mod reflection;
mod report;
mod rules;
mod subtyping;
mod types;
mod values;
mod words;

pub use self::change::{Action, Aspect, Change};
pub(crate) use self::decisions::Decisions;
use self::editions::Editions;
use crate::{
    diagnostic::{Code, Diagnostic, Error, Result},
    express::model::Model,
    graph::Graph,
    system::threads::with_large_stack,
};

/// The changes, the same as a graph of `rules/metamodels/changes.ron`, and the warnings about the
/// decisions.
pub(crate) fn compare(
    old: &Model,
    new: &Model,
    mut decisions: Decisions,
) -> Result<(Vec<Change>, Graph, Vec<Diagnostic>)> {
    with_large_stack(|| {
        let editions = Editions::new(old, new).paired(&mut decisions);
        let mut entries = editions.entries();
        if editions.old.is_exhausted() || editions.new.is_exhausted() {
            let message =
                "the changes reach through too many levels of subtypes or selects to list";
            return Err(Error::new(Code::Limit, message));
        }
        let warnings = decisions.accept(entries.iter_mut().flat_map(|it| &mut it.changes))?;
        let graph = report::build(&editions, &entries);
        Ok((entries.into_iter().flat_map(|it| it.changes).collect(), graph, warnings))
    })
}
