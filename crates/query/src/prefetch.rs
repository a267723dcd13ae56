//! Asks for memory before it is read. On a large map, a search otherwise waits for it most of the time.

/// The cache line of x86-64 and of most ARM cores.
const LINE_BYTES: usize = 64;

#[inline(always)]
pub(crate) fn item<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    safe_arch::prefetch_t0(item);
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}

/// For a list that is read here and there.
#[inline(always)]
pub(crate) fn whole<T>(list: &[T]) {
    list.iter().step_by((LINE_BYTES / size_of::<T>()).max(1)).for_each(item);
}
