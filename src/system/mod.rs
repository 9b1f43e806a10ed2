//! What the program needs of the operating system: threads, stacks, and safe writing.

pub(crate) mod output;
pub(crate) mod threads;
