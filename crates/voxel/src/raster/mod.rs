//! The first step for a tile: from its triangles to a heightfield, which serves every agent.
//!
//! `faces` puts the triangles into grid space, and `calm` thins them if they are as dense as a scan.
//! `heightfield` rasterizes them. For the later steps, `rims` lists the edges where the walkable faces
//! end, and `ground_index` finds the faces near a node.

pub(crate) mod calm;
pub(crate) mod faces;
pub(crate) mod ground_index;
pub(crate) mod heightfield;
pub(crate) mod rims;
