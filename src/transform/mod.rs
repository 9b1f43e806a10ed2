//! What is made from the model of EXPRESS without a mapping.

pub(crate) mod changes;
mod part;
mod rename;
mod respell;
mod sameness;
mod subset;

pub(crate) use part::{Reading, complete};
pub(crate) use rename::follow_renames;
pub(crate) use sameness::first_difference;
pub(crate) use subset::Subset;
