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
    /// Checks that this much more geometry fits the limits and the memory.
    pub(crate) fn admit(self, vertices: u64, triangles: u64) -> Result<(), FileProblem> {
        let within = |what, count: u64, limit| {
            if count > limit { Err(FileProblem::TooMany { what, count, limit }) } else { Ok(()) }
        };
        within("triangles", self.triangles_used.saturating_add(triangles), MAX_TRIANGLES)?;
        within("vertices", self.vertices_used.saturating_add(vertices), MAX_VERTICES)?;
        // Triangles exist twice for a moment: as they were written, and as they are kept.
        ensure_memory(vertices * 24 + triangles * 2 * 12)
    }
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
