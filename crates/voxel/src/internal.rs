//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::open_plane::open_plane;
pub use crate::raster::heightfield::fill_thinned;
pub use crate::sampling::district_tiles;
pub use crate::simd::vectorized;
pub use crate::solids::{hit_along_axis, starts_inside};
pub use crate::tiles::TileSize;
