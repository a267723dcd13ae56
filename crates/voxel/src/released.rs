//! Kept for programs that were written against earlier releases. The docs do not offer these.

use std::ops::Range;

use navbake_level::Level;

#[doc(hidden)]
pub use crate::SpanId as Floor;
#[doc(hidden)]
pub use crate::internal::{hit_along_axis, starts_inside, vectorized};
use crate::{Body, Heightfield, Sampling, Tile, VoxelError, WalkableField, internal};

impl Heightfield {
    #[doc(hidden)]
    pub fn fill_thinned(
        &mut self,
        level: &Level,
        tile: &Tile,
        sampling: &Sampling,
        body: &Body,
    ) -> Result<(), VoxelError> {
        internal::fill_thinned(self, level, tile, sampling, body)
    }
}

impl WalkableField {
    /// The old name of [`Self::span_count`].
    #[doc(hidden)]
    pub fn floor_count(&self) -> usize {
        self.span_count()
    }

    /// The old name of [`Self::spans_in_row`].
    #[doc(hidden)]
    pub fn floors_in_row(&self, row: i32, columns: Range<i32>) -> Range<Floor> {
        self.spans_in_row(row, columns)
    }
}
