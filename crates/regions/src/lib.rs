//! Turns where a body can stand into one welded mesh of convex polygons.
//!
//! For each tile, [`TileMesher`] splits the walkable cells into sheets that do not overlap, traces
//! and simplifies each sheet's outline, triangulates it, refines the triangles until they follow
//! the ground and the borders of areas, and merges them into convex polygons. [`weld`] then joins all sheets of all tiles.
//!
//! Flat positions are lattice steps along X and Z. Until polygons are handed over, "left" and
//! "counter-clockwise" turn from X toward Z, and the mesh lies left of its outline.

mod borders;
mod cells;
mod convex;
mod delaunay;
mod mesher;
mod outline;
mod profile;
mod relief;
mod sheets;
mod simplify;
mod terrain;
mod tolerances;
mod triangles;
mod weld;

pub use mesher::{TileMesh, TileMesher};
pub use tolerances::Tolerances;
pub use weld::{speck_islands, weld};

/// A fault in navbake itself: no level should cause one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RegionError {
    /// A traced outline crossed itself.
    #[error("internal fault: an outline near lattice point {0} could not be triangulated")]
    Untriangulated(glam::IVec3),
    /// The welded polygons are no valid mesh.
    #[error("internal fault: {0}")]
    Invalid(#[from] navbake_model::MeshError),
}
