//! Numbers that tell things apart within a process.

use std::sync::atomic::{AtomicU64, Ordering};

/// A number above 0 that no earlier call has given.
pub(crate) fn next() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

/// A number that only its holder has. A clone gets another, since the two may then change apart.
#[derive(Debug)]
pub(crate) struct Identity(u64);

impl Identity {
    pub fn new() -> Self {
        Self(next())
    }

    pub fn number(&self) -> u64 {
        self.0
    }
}

impl Clone for Identity {
    fn clone(&self) -> Self {
        Self::new()
    }
}
