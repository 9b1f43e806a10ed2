//! The public API, in the order of a job: an `Input` is read into a `Model`, a `Mapping` turns that
//! into a `Conversion`, a `Dialect` writes it, and a `Report` tells what became of each construct.

pub mod comparison;
pub(crate) mod conversion;
mod diagrams;
pub(crate) mod dialect;
mod focus;
pub(crate) mod input;
pub(crate) mod mapping;
pub(crate) mod model;
pub(crate) mod reading;
pub(crate) mod report;
pub mod schema;
pub(crate) mod subset;
