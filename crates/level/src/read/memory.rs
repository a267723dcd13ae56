//! Fallible allocation: a refusal of memory becomes an error, not an abort.

use super::error::FileProblem;
use super::limits::{MAX_TRIANGLES, MAX_VERTICES};

/// What earlier files have left of the limits on geometry.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub vertices_used: u64,
    pub triangles_used: u64,
}

impl Budget {
    /// Checks that this much more geometry fits the limits.
    pub(crate) fn allow(self, vertices: u64, triangles: u64) -> Result<(), FileProblem> {
        within("triangles", self.triangles_used.saturating_add(triangles), MAX_TRIANGLES)?;
        within("vertices", self.vertices_used.saturating_add(vertices), MAX_VERTICES)
    }

    /// Checks that it fits the memory too.
    pub(crate) fn admit(self, vertices: u64, triangles: u64) -> Result<(), FileProblem> {
        self.allow(vertices, triangles)?;
        // Triangles exist twice for a moment: as they were written, and as they are kept.
        ensure_memory(vertices * 24 + triangles * 2 * 12)
    }
}

pub(crate) fn within(what: &'static str, count: u64, limit: u64) -> Result<(), FileProblem> {
    if count > limit { Err(FileProblem::TooMany { what, count, limit }) } else { Ok(()) }
}

/// Fails if the system would refuse what a JSON or XML document takes once it is parsed. That follows
/// the number of its items more than its length: `{}` may become a record of several hundred bytes.
pub(crate) fn ensure_memory_to_parse(text: &[u8]) -> Result<(), FileProblem> {
    const RECORD_BYTES: u64 = 1024;
    const ATTRIBUTE_BYTES: u64 = 160;
    let records = memchr::memchr2_iter(b'{', b'<', text).count() as u64;
    let attributes = memchr::memchr_iter(b'=', text).count() as u64;
    ensure_memory(4 * text.len() as u64 + records * RECORD_BYTES + attributes * ATTRIBUTE_BYTES)
}

/// Fails if the system would refuse this many bytes, which a later allocation could report only
/// by aborting. The trial touches no page, so it costs nothing.
pub(crate) fn ensure_memory(bytes: u64) -> Result<(), FileProblem> {
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(usize::try_from(bytes).unwrap_or(usize::MAX));
    std::hint::black_box(&trial);
    outcome.map_err(|_| FileProblem::OutOfMemory { bytes })
}

/// Makes room in a list, or fails if the system refuses.
pub(crate) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<(), FileProblem> {
    let bytes = (more * size_of::<T>()) as u64;
    list.try_reserve(more).map_err(|_| FileProblem::OutOfMemory { bytes })
}

/// Counts small things that a file can have copied over and over, against a limit and the memory.
pub(crate) struct Meter {
    what: &'static str,
    limit: u64,
    bytes_each: u64,
    count: u64,
    /// The count up to which the memory has been tried.
    tried: u64,
}

impl Meter {
    /// The memory is tried this far ahead, so that it is tried seldom.
    const STEP_BYTES: u64 = 4 << 20;

    pub fn new(what: &'static str, limit: u64, bytes_each: u64) -> Self {
        Self { what, limit, bytes_each, count: 0, tried: 0 }
    }

    /// Call it before making the copies.
    pub fn add(&mut self, count: usize) -> Result<(), FileProblem> {
        self.count += count as u64;
        within(self.what, self.count, self.limit)?;
        if self.count > self.tried {
            ensure_memory(count as u64 * self.bytes_each + 2 * Self::STEP_BYTES)?;
            self.tried = self.count + Self::STEP_BYTES / self.bytes_each;
        }
        Ok(())
    }
}
