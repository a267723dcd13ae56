//! Platforms and the moves between them, in a tile map seen from the side.
//!
//! Each standing point is a polygon: the part of its tile's top where the feet may be, one tile
//! deep around Z = 0. Neighbouring points share an edge, so a platform is an island and a run is a
//! walk. Moves are links like those of any mesh, and the same judge sweeps the capsule along them.

mod clearance;
mod crossings;
mod flight;
mod judge;
mod moves;
mod neighbourhood;
mod pads;
mod platforms;
mod points;
mod search;

use glam::{DVec2, DVec3};
use navbake_model::LinkKind;

pub use judge::check_links;
pub use points::build;
pub use search::generate;

/// The body may be this much larger than a gap, in metres, so that one which is exactly a tile wide
/// or two tiles tall fits.
const SQUEEZE_M: f64 = 1e-3;

const FLIGHTS: [LinkKind; 3] = [LinkKind::Drop, LinkKind::Jump, LinkKind::DoubleJump];

/// A point of the map's plane in bake space.
fn in_space(point: DVec2) -> DVec3 {
    point.extend(0.0)
}
