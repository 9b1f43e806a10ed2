//! Rules and templates recurse as deeply as their limits allow, whatever thread calls them.

use std::{cell::Cell, thread};

use crate::diagnostic::{Code, Error, Result};

thread_local! {
    static IS_LARGE: Cell<bool> = const { Cell::new(false) };
}

/// Only what is used of it takes memory.
const STACK_BYTES: usize = 1 << 28;

/// Starts `work` on a thread with a large stack. The closure returned waits for its result.
pub(crate) fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    work: impl FnOnce() -> Result<T> + Send + 'scope,
) -> impl FnOnce() -> Result<T> {
    let spawned = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
        IS_LARGE.set(true);
        work()
    });
    move || match spawned {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(cause) => Err(Error::new(Code::Io, format!("cannot start a thread: {cause}"))),
    }
}

pub(crate) fn with_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if IS_LARGE.get() { work() } else { thread::scope(|scope| spawn(scope, work)()) }
}

/// How many threads to give a job that can be split.
pub(crate) fn cores() -> usize {
    const MOST: usize = 8;
    static CORES: std::sync::LazyLock<usize> =
        std::sync::LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    CORES.min(MOST)
}
