//! Threads that stay, so that each phase of a run finds its helpers started and their memory warm.
//!
//! A job goes only to a thread that is idle, and no thread of the pool waits for the pool. So no
//! job is ever queued behind another, or taken up by a thread that holds a lock.

use std::{
    sync::{
        LazyLock,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
    thread,
};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::threads::{LARGE_STACK, cores, spawn};

struct Pool {
    threads: ThreadPool,
    idle: AtomicUsize,
}

static POOL: LazyLock<Option<Pool>> = LazyLock::new(|| {
    let count = Some(cores() - 1).filter(|&count| count > 0)?;
    let threads =
        ThreadPoolBuilder::new().num_threads(count).stack_size(LARGE_STACK).build().ok()?;
    Some(Pool { threads, idle: AtomicUsize::new(count) })
});

/// Starts the threads now, while the caller reads its input.
#[cfg(feature = "cli")]
pub(crate) fn start() {
    LazyLock::force(&POOL);
}

/// Idle threads that one caller has taken.
struct Loan(&'static Pool, usize);

impl Drop for Loan {
    fn drop(&mut self) {
        self.0.idle.fetch_add(self.1, SeqCst);
    }
}

fn borrow(count: usize) -> Option<Loan> {
    let pool = POOL.as_ref().filter(|pool| pool.threads.current_thread_index().is_none())?;
    pool.idle.fetch_update(SeqCst, SeqCst, |idle| idle.checked_sub(count)).ok()?;
    Some(Loan(pool, count))
}

/// Runs `own` here and each of `helpers` on another thread, and waits for all. A helper for which
/// no thread can be had is left out.
pub(super) fn with_help<T>(helpers: Vec<impl FnOnce() + Send>, own: impl FnOnce() -> T) -> T {
    if helpers.is_empty() {
        return own();
    }
    match borrow(helpers.len()) {
        Some(loan) => loan.0.threads.in_place_scope(|scope| {
            helpers.into_iter().for_each(|helper| scope.spawn(|_| helper()));
            own()
        }),
        None => thread::scope(|scope| {
            helpers.into_iter().for_each(|helper| _ = spawn(scope, helper));
            own()
        }),
    }
}
