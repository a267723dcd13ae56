//! Turns where a body can stand into one welded mesh of convex polygons.
//!
//! For each tile, [`TileMesher`] splits the walkable cells into regions that do not overlap, traces
//! and simplifies each region's contour, triangulates it, refines the triangles until they follow
//! the ground and the borders of areas, and merges them into convex polygons. On terrain it merges
//! first, whatever the heights, and each polygon then gets a detail mesh. [`weld`] joins all regions
//! of all tiles.
//!
//! Flat positions are lattice steps along X and Z. Until polygons are handed over, "left" and
//! "counter-clockwise" turn from X toward Z, and the mesh lies left of its contour.

mod borders;
mod cells;
mod contour;
mod convex;
mod delaunay;
mod detail;
mod drape;
mod height_patch;
#[doc(hidden)]
pub mod internal;
mod low_ground;
mod marks;
mod mesher;
mod partition;
mod plains;
mod profile;
mod simplify;
mod tile_mesh;
mod tolerances;
mod triangles;
mod weld;

pub use mesher::TileMesher;
pub use tile_mesh::TileMesh;
pub use tolerances::Tolerances;
pub use weld::{speck_islands, weld};

/// A fault in navbake itself: no level should cause one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RegionError {
    /// A traced contour crossed itself.
    #[error("internal fault: an outline near lattice point {0} could not be triangulated")]
    Untriangulated(glam::IVec3),
    /// The welded polygons are no valid mesh.
    #[error("internal fault: {0}")]
    Invalid(#[from] navbake_model::MeshError),
}
