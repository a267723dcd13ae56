//! The most that navbake reads. Each limit is checked before the work that it bounds.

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
