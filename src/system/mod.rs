//! What the program needs of the operating system: memory, threads, and safe writing.

pub(crate) mod interrupt;
pub(crate) mod memory;
pub(crate) mod output;
pub(crate) mod pool;
pub(crate) mod threads;
