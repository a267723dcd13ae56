//! Asks for memory before it is read. On a large map, a search otherwise waits for it most of the time.

/// A longer list is fetched by the processor itself as it is read.
const MOST_LINES: usize = 6;
const LINE_BYTES: usize = 64;

#[inline(always)]
pub(crate) fn item<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    safe_arch::prefetch_t0(item);
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}

#[inline(always)]
pub(crate) fn list<T>(list: &[T]) {
    let stride = (LINE_BYTES / size_of::<T>()).max(1);
    list.iter().step_by(stride).take(MOST_LINES).chain(list.last()).for_each(item);
}
