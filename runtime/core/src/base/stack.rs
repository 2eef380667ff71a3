//! Grows the stack for recursive code, whichever thread it runs on.

/// Runs `work` with room for the deepest expression that the compiler accepts, on whatever thread.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 16 << 20, work)
}

/// Runs `work` with room for the compiler's passes over the deepest rules that it accepts.
pub fn with_big_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 20, 128 << 20, work)
}
