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
/// Bytes of the names that a glTF file's nodes and instances carry, each copy counted.
pub(crate) const MAX_NAME_BYTES: u64 = 256 << 20;
/// Vertices, indices and instances that a glTF file declares without storing them, so that they are
/// zero unless a sparse accessor says otherwise.
pub(crate) const MAX_UNSTORED_ELEMENTS: u64 = 10_000_000;
