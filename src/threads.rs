//! Threads: a large stack, so that rules and templates can recurse as deeply as their limits allow,
//! and work that is shared among the cores without changing its result.

use std::{
    cell::Cell,
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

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
fn cores() -> usize {
    const MOST: usize = 8;
    static CORES: std::sync::LazyLock<usize> =
        std::sync::LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    CORES.min(MOST)
}

/// Works out `count` results on all cores, and hands them to `consume` in order, on this thread.
/// Each thread calls `worker` once, for the function that it then calls with each index it takes.
pub(crate) fn in_order<T: Send, E, W: FnMut(usize) -> T>(
    count: usize,
    worker: impl Fn() -> W + Sync,
    mut consume: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let mut work = worker();
    if count < 2 {
        return (0..count).try_for_each(|index| consume(work(index)));
    }
    let next = AtomicUsize::new(0);
    let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
    thread::scope(|scope| {
        // Bounded, so that results do not pile up while they are consumed slowly.
        let (sender, receiver) = mpsc::sync_channel(16);
        for _ in 1..cores().min(count) {
            let (sender, worker) = (sender.clone(), &worker);
            // If a thread cannot start, this one does its share.
            _ = spawn(scope, move || {
                let mut work = worker();
                _ = std::iter::from_fn(claim)
                    .try_for_each(|index| sender.send((index, work(index))));
                Ok(())
            });
        }
        drop(sender);
        let mut done: Vec<_> = (0..count).map(|_| None).collect();
        for wanted in 0..count {
            while done[wanted].is_none() {
                let own = || claim().map(|index| (index, work(index)));
                // With nothing more to come, a thread has panicked, which the scope passes on.
                let Some((index, result)) =
                    receiver.try_recv().ok().or_else(own).or_else(|| receiver.recv().ok())
                else {
                    return Ok(());
                };
                done[index] = Some(result);
            }
            done[wanted].take().map_or(Ok(()), &mut consume)?;
        }
        Ok(())
    })
}
