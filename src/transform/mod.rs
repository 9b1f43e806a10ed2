//! What is made from the model of EXPRESS without a mapping.

pub(crate) mod changes;
mod definitions;
mod rename;
mod subset;

pub(crate) use definitions::Definitions;
pub(crate) use rename::{follow_renames, has_renames};
pub(crate) use subset::Subset;
