//! Fits the program into a limited address space, as `ulimit -v` sets one.

use std::sync::LazyLock;

use crate::diagnostic::{Code, Error, Result};

/// Whether so much could be had now. It is given back untouched, so asking costs nearly nothing.
pub(super) fn has_room_for(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let has_room = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(probe);
    has_room
}

/// Whether there is room for large stacks and several threads.
pub(super) fn is_ample() -> bool {
    static IS_AMPLE: LazyLock<bool> = LazyLock::new(|| has_room_for(3 << 29));
    *IS_AMPLE
}

/// Running out of memory ends a process without a word to its user, so this refuses beforehand
/// where `bytes` of input are likely to.
pub(crate) fn expect_room_for(bytes: usize) -> Result<()> {
    const BASE: usize = 24 << 20;
    const PER_BYTE: usize = 48;
    let needed = BASE.saturating_add(bytes.saturating_mul(PER_BYTE));
    if is_ample() || has_room_for(needed) {
        return Ok(());
    }
    let message = format!(
        "this input needs about {} MiB more memory than the process may have; see `ulimit -v`",
        needed >> 20
    );
    Err(Error::new(Code::Limit, message))
}
