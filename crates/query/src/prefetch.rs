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
    // The same count for every list, since a loop whose end cannot be foreseen costs as much as a miss.
    let (stride, last) = ((LINE_BYTES / size_of::<T>()).max(1), list.len().saturating_sub(1));
    (0..MOST_LINES).filter_map(|line| list.get((line * stride).min(last))).for_each(item);
}

/// For a list that is read here and there.
#[inline(always)]
pub(crate) fn whole<T>(list: &[T]) {
    list.iter().step_by((LINE_BYTES / size_of::<T>()).max(1)).for_each(item);
}
