//! The most that navbake reads. Each limit is checked before the work that it bounds.

use crate::error::FileProblem;

/// Bytes in one file.
pub const MAX_FILE_BYTES: u64 = 2 << 30;
/// Bytes in one OBJ statement, with its continuation lines.
pub const MAX_LINE_BYTES: usize = 4 << 20;
/// Triangles in all the files together, instances counted each time.
pub const MAX_TRIANGLES: u64 = 100_000_000;
/// Vertices in all the files together, instances counted each time.
pub const MAX_VERTICES: u64 = 3 * MAX_TRIANGLES;

/// Named nodes above a glTF node.
pub const MAX_NAMED_DEPTH: usize = 1000;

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
        // Triangles exist twice for a moment, while the pieces are joined.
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
