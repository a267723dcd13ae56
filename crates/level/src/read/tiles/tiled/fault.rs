//! The error for a map that cannot be used.

use crate::read::error::{FileProblem, TileProblem};
use crate::read::text::printable;

/// Something in a map that cannot be used. The message may hold text from the file.
pub(super) fn fault(message: String) -> FileProblem {
    TileProblem::Tiled(printable(&message)).into()
}
