//! Puts off an interrupt while a draft file exists, so that the draft is removed first.

use std::sync::{
    Arc, Mutex, OnceLock,
    atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
};

use super::threads::lock;

struct Flags {
    /// While it is set, a signal ends the process at once.
    has_no_draft: Arc<AtomicBool>,
    /// The signal that was put off, or 0.
    pending: Arc<AtomicUsize>,
    obey: fn(i32) -> std::io::Result<()>,
}

static FLAGS: OnceLock<Flags> = OnceLock::new();

/// Only the command calls this. A library must leave signals to its host.
#[cfg(feature = "cli")]
pub(crate) fn handle_signals() {
    use signal_hook::{consts, flag, low_level::emulate_default_handler as obey};
    let flags = FLAGS.get_or_init(|| Flags {
        has_no_draft: Arc::new(true.into()),
        pending: Arc::default(),
        obey,
    });
    // If one cannot be handled, it ends the process as it would have.
    for signal in [
        consts::SIGINT,
        consts::SIGTERM,
        #[cfg(unix)]
        consts::SIGHUP,
    ] {
        _ = flag::register_usize(signal, flags.pending.clone(), signal as usize)
            .and_then(|_| flag::register_conditional_default(signal, flags.has_no_draft.clone()));
    }
    // Once this is handled, a write past the limit on file size fails like any other.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
}

/// Runs `work`, which should end early once [`is_pending`], and then obeys any interrupt.
pub(super) fn put_off<T>(work: impl FnOnce() -> T) -> T {
    let Some(Flags { has_no_draft, pending, obey }) = FLAGS.get() else { return work() };
    // Several threads may be writing, and the last to end obeys.
    static WRITERS: Mutex<usize> = Mutex::new(0);
    *lock(&WRITERS) += 1;
    has_no_draft.store(false, SeqCst);
    let result = work();
    let mut writers = lock(&WRITERS);
    *writers -= 1;
    has_no_draft.store(*writers == 0, SeqCst);
    if *writers == 0 && is_pending() {
        _ = obey(pending.load(SeqCst) as i32);
    }
    result
}

pub(super) fn is_pending() -> bool {
    FLAGS.get().is_some_and(|flags| flags.pending.load(SeqCst) != 0)
}
