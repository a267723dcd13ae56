//! The steps from a tile's walkable field to its polygons.

use glam::IVec3;
use navbake_areas::{AreaMap, Mark};
use navbake_voxel::{Sampling, TILE_CELLS, WalkableField};
use serde::{Deserialize, Serialize};

use crate::borders::TileAreas;
use crate::cells::Cells;
use crate::contour::Contour;
use crate::convex::Merger;
use crate::height_patch::HeightPatch;
use crate::low_ground::{LowGround, Standing};
use crate::partition::Regions;
use crate::profile::{BorderEdge, Profiler};
use crate::simplify::Simplifier;
use crate::triangles::Triangles;
use crate::{RegionError, Tolerances, borders, delaunay, detail};

/// The convex polygons of one tile, not yet joined across seams.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TileMesh {
    pub(crate) vertices: Vec<IVec3>,
    /// Each ring's vertices, counter-clockwise seen from above, and whether the edge that starts
    /// at each is a seam.
    pub(crate) corners: Vec<(u32, bool)>,
    pub(crate) ring_ends: Vec<u32>,
    /// The area type of each ring.
    pub(crate) areas: Vec<u16>,
    /// Whether each ring needs crouching.
    pub(crate) crouch: Vec<bool>,
}

impl TileMesh {
    pub(crate) fn rings(&self) -> impl Iterator<Item = &[(u32, bool)]> {
        let starts = std::iter::once(&0).chain(&self.ring_ends);
        starts
            .zip(&self.ring_ends)
            .map(|(&start, &end)| &self.corners[start as usize..end as usize])
    }
}

/// Builds tile meshes. Its buffers are kept from one tile to the next.
#[derive(Debug, Default)]
pub struct TileMesher {
    cells: Cells,
    regions: Regions,
    contour: Contour,
    simplifier: Simplifier,
    patch: HeightPatch,
    border: Vec<BorderEdge>,
    triangles: Triangles,
    /// For each triangle, with whether it needs crouching.
    marks: Vec<(Mark, bool)>,
    merger: Merger,
}

impl TileMesher {
    /// The polygons that cover what is walkable in a tile.
    pub fn mesh(
        &mut self,
        field: &WalkableField,
        areas: Option<&AreaMap>,
        limits: &Tolerances,
    ) -> Result<TileMesh, RegionError> {
        self.mesh_crouched(field, None, areas, limits)
    }

    /// The same for a crouched body's field, with the polygons marked on which it cannot stand.
    #[doc(hidden)]
    pub fn mesh_crouched(
        &mut self,
        field: &WalkableField,
        standing: Option<Standing>,
        areas: Option<&AreaMap>,
        limits: &Tolerances,
    ) -> Result<TileMesh, RegionError> {
        let low = standing.map(|standing| LowGround::new(field, standing, limits));
        let low_borders = low.as_ref().map(LowGround::borders).unwrap_or_default();
        let lattice = limits.lattice;
        let bounds_m = [-1, TILE_CELLS + 1].map(|cells| {
            Sampling::node_position(field.first_node() + cells).as_dvec2() * lattice.horizontal_m
        });
        let areas = areas.map(|map| TileAreas { map, borders: map.borders(bounds_m), lattice });
        let mut mesh = TileMesh::default();
        self.cells.fill(field);
        self.regions.start(field, &self.cells);
        self.contour.start_tile(field);
        while self.regions.advance(field, &self.cells) {
            self.contour.trace(field, &self.cells, &self.regions);
            self.patch.fill(field, &self.regions);
            self.triangulate_region(field, limits)?;
            detail::follow_ground(&mut self.triangles, &self.patch, limits);
            borders::cut(&mut self.triangles, areas.as_ref(), &low_borders, limits);
            self.mark_triangles(areas.as_ref(), low.as_ref(), limits);
            self.merger.merge(&self.triangles, &self.marks, limits, &mut mesh);
        }
        debug_assert_eq!(mesh.areas.len(), mesh.ring_ends.len());
        Ok(mesh)
    }

    fn mark_triangles(
        &mut self,
        areas: Option<&TileAreas>,
        low: Option<&LowGround>,
        limits: &Tolerances,
    ) {
        let corners = (0..self.triangles.count()).map(|triangle| self.triangles.corners(triangle));
        self.marks.clear();
        self.marks.extend(corners.map(|corners| {
            let mark = areas.map_or(Mark::PLAIN, |areas| areas.mark(corners, limits));
            (mark, low.is_some_and(|low| low.holds(corners)))
        }));
    }

    /// Rounding can make a simplified contour cross itself in a passage a few steps wide. The
    /// traced contour never does.
    fn triangulate_region(
        &mut self,
        field: &WalkableField,
        limits: &Tolerances,
    ) -> Result<(), RegionError> {
        let bounds =
            [0, TILE_CELLS].map(|cells| Sampling::node_position(field.first_node() + cells));
        self.simplifier.simplify(&self.contour, bounds, limits);
        if self.triangulate_corners(field, limits, false).is_some() {
            return Ok(());
        }
        self.simplifier.keep_exact(&self.contour);
        let exact = self.triangulate_corners(field, limits, true);
        exact.ok_or_else(|| RegionError::Untriangulated(self.border[0].ends[0]))
    }

    fn triangulate_corners(
        &mut self,
        field: &WalkableField,
        limits: &Tolerances,
        is_exact: bool,
    ) -> Option<()> {
        let (regions, patch, contour) = (&self.regions, &self.patch, &self.contour);
        Profiler { field, regions, patch, contour, limits, is_exact }
            .border(&self.simplifier.corners, &mut self.border);
        delaunay::triangulate(&self.border, &mut self.triangles)
    }
}
