//! Runs flat loops with the widest vectors that the processor has.
//!
//! The loops are plain Rust, compiled once for each instruction set. Rust never reorders or fuses
//! floating-point operations, so each gives the same bits.

use std::sync::LazyLock;

use pulp::Arch;

/// How many 32-bit values the loops take at a time.
pub(crate) const LANES: usize = 8;

static ARCH: LazyLock<Arch> = LazyLock::new(|| {
    let is_off = std::env::var_os("NAVBAKE_NO_SIMD").is_some_and(|value| !value.is_empty());
    if is_off { Arch::Scalar } else { Arch::new() }
});

/// Only what is inlined into `work` gains, so mark it and what it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    ARCH.dispatch(work)
}
