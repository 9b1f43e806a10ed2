//! What rule authors use to see what their rules do.

pub(crate) mod coverage;
pub(crate) mod diff;
pub(crate) mod examples;
pub(crate) mod explain;
mod outline;
pub(crate) mod overlay;
pub(crate) mod reference;
mod uses;
