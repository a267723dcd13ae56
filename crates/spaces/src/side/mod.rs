//! Platforms and the moves between them, in a tile map seen from the side.
//!
//! Each standing point is a polygon: the part of its tile's top where the feet may be, one tile
//! deep around Z = 0. Neighbouring points share an edge, so a platform is an island and a run is a
//! walk. Moves are links like those of any mesh, and the same validator sweeps the capsule along them.

mod arc;
mod headroom;
mod moves;
mod neighbourhood;
mod network;
mod pads;
mod platforms;
mod points;
mod scene;
pub(crate) mod search;
mod transitions;
mod validator;

pub use points::build;
pub use search::generate;
pub use validator::check_links;
