//! Threads: a large stack, so that rules and templates can recurse as deeply as their limits allow,
//! and work that is shared among the cores without changing its result.

use std::{
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use super::{memory, pool};

/// Only what is used of it takes memory.
pub(super) const LARGE_STACK: usize = 1 << 27;
/// For a limited address space.
const SMALL_STACK: usize = 1 << 24;
/// More than the deepest expression takes between two looks at the stack.
const RESERVE: usize = 1 << 22;

pub(crate) fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
    match memory::is_ample() {
        true => stacker::maybe_grow(LARGE_STACK / 2, LARGE_STACK, work),
        false if memory::has_room_for(2 * SMALL_STACK) => {
            stacker::maybe_grow(SMALL_STACK / 2, SMALL_STACK, work)
        }
        false => work(),
    }
}

/// Whether a recursion on a large stack has taken so much of it that it must stop.
pub(crate) fn is_stack_low() -> bool {
    stacker::remaining_stack().is_none_or(|left| left < RESERVE)
}

/// Starts `work` on a thread with a large stack, if there can be one. The closure returned waits
/// for its result.
pub(crate) fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<impl FnOnce() -> T> {
    let builder = memory::is_ample().then(|| thread::Builder::new().stack_size(LARGE_STACK))?;
    let thread = builder.spawn_scoped(scope, work).ok()?;
    Some(move || thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}

/// Frees a large value on another thread, for which a process that is about to end does not wait.
pub(crate) fn discard(value: impl Send + 'static) {
    if memory::is_ample() {
        _ = thread::Builder::new().stack_size(LARGE_STACK).spawn(move || drop(value));
    }
}

/// Poison is ignored, since the scope of the thread that panicked passes the panic on.
pub(crate) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How many threads to give a job that can be split.
pub(crate) fn cores() -> usize {
    const MOST: usize = 8;
    static CORES: std::sync::LazyLock<usize> =
        std::sync::LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    if memory::is_ample() { CORES.min(MOST) } else { 1 }
}

/// Works out `count` results on up to `threads` threads, and hands them to `consume` in order, on
/// this thread. Each other thread makes a worker of its own with `new_worker`.
pub(crate) fn in_order<W, T: Send, E>(
    (count, threads): (usize, usize),
    (own, new_worker): (&mut W, impl Fn() -> W + Sync),
    work: impl Fn(&mut W, usize) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let next = AtomicUsize::new(0);
    let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
    // Bounded, so that results do not pile up while they are consumed slowly.
    let (sender, receiver) = mpsc::sync_channel(16);
    let (new_worker, work) = (&new_worker, &work);
    let helpers = std::iter::repeat_n(sender, threads.min(count).min(cores()).saturating_sub(1));
    let helpers = helpers.map(|sender| {
        move || {
            let mut worker = new_worker();
            _ = std::iter::from_fn(claim)
                .try_for_each(|index| sender.send((index, work(&mut worker, index))));
        }
    });
    pool::with_help(helpers.collect(), move || {
        let mut done: Vec<_> = (0..count).map(|_| None).collect();
        for wanted in 0..count {
            while done[wanted].is_none() {
                let work_here = || claim().map(|index| (index, work(own, index)));
                // With nothing more to come, a thread has panicked, which the scope passes on.
                let Some((index, result)) =
                    receiver.try_recv().ok().or_else(work_here).or_else(|| receiver.recv().ok())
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

/// `work` on each of `items`, on all cores.
pub(crate) fn map_in_order<I: Send, T: Send>(
    items: Vec<I>,
    work: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    let items: Vec<_> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
    let mut results = Vec::with_capacity(items.len());
    let Ok(()) = in_order::<_, _, std::convert::Infallible>(
        (items.len(), cores()),
        (&mut (), || ()),
        |(), index| lock(&items[index]).take().map(&work),
        |result| {
            results.extend(result);
            Ok(())
        },
    );
    results
}
