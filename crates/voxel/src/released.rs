//! Kept for programs that were written against earlier releases. The docs do not offer these.

use navbake_level::Level;

#[doc(hidden)]
pub use crate::SpanId as Floor;
#[doc(hidden)]
pub use crate::internal::{hit_along_axis, starts_inside, vectorized};
use crate::{Body, Heightfield, Sampling, Tile, VoxelError, internal};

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
