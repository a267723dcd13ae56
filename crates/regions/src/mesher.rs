//! The steps from a tile's walkable field to its polygons.

use glam::Vec3Swizzles;
use navbake_areas::{AreaMap, Mark};
use navbake_voxel::{Sampling, TILE_CELLS, WalkableField};

use crate::borders::TileAreas;
use crate::cells::Cells;
use crate::contour::Contour;
use crate::convex::Merger;
use crate::drape::Draper;
use crate::height_patch::HeightPatch;
use crate::low_ground::{LowGround, Standing};
use crate::marks::Marker;
use crate::partition::Regions;
use crate::profile::{BorderEdge, Profiler};
use crate::simplify::Simplifier;
use crate::triangles::Triangles;
use crate::{RegionError, TileMesh, Tolerances, borders, delaunay, detail};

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
    draper: Draper,
}

impl TileMesher {
    /// The polygons that cover what is walkable in a tile.
    pub fn mesh(
        &mut self,
        field: &WalkableField,
        areas: Option<&AreaMap>,
        limits: &Tolerances,
    ) -> Result<TileMesh, RegionError> {
        self.mesh_tile(field, None, areas, limits)
    }

    fn mesh_tile(
        &mut self,
        field: &WalkableField,
        standing: Option<Standing>,
        areas: Option<&AreaMap>,
        limits: &Tolerances,
    ) -> Result<TileMesh, RegionError> {
        let low = standing.map(|standing| LowGround::new(field, standing, limits));
        let low_borders = &low.as_ref().map(LowGround::borders).unwrap_or_default();
        let lattice = limits.lattice;
        let bounds_m = [-1, TILE_CELLS + 1].map(|cells| {
            Sampling::node_position(field.first_node() + cells).as_dvec2() * lattice.horizontal_m
        });
        let areas = areas.map(|map| TileAreas { map, borders: map.borders(bounds_m), lattice });
        let marker = Marker { areas: areas.as_ref(), low: low.as_ref(), low_borders, limits };
        let mut mesh = TileMesh::default();
        self.cells.fill(field);
        self.regions.start(field, &self.cells);
        self.contour.start_tile(field);
        while self.regions.advance(field, &self.cells) {
            self.contour.trace(field, &self.cells, &self.regions);
            self.patch.fill(field, &self.regions);
            let (rings, vertices) = (mesh.ring_ends.len(), mesh.vertices.len());
            let is_terrain = limits.has_detail && low_borders.is_empty() && self.patch.is_terrain();
            if !is_terrain || self.add_draped(field, marker, &mut mesh).is_none() {
                mesh.truncate(rings, vertices);
                self.add_fitted(field, marker, &mut mesh)?;
            }
        }
        debug_assert_eq!(mesh.areas.len(), mesh.ring_ends.len());
        // All of a level's tiles are held at once, and a copy has no spare capacity.
        Ok(mesh.clone())
    }

    /// Adds the present region as polygons whose edges follow its folds, as suits floors and ramps.
    fn add_fitted(
        &mut self,
        field: &WalkableField,
        marker: Marker,
        mesh: &mut TileMesh,
    ) -> Result<(), RegionError> {
        let Marker { areas, low_borders, limits, .. } = marker;
        self.triangulate_region(field, limits, false)?;
        detail::follow_ground(&mut self.triangles, &self.patch, limits);
        borders::cut(&mut self.triangles, areas, low_borders, limits);
        self.marks.clear();
        self.marks.extend(self.triangles.all().map(|corners| marker.mark(corners)));
        self.merger.merge(&self.triangles, &self.marks, limits, mesh);
        Ok(())
    }

    /// Adds it as polygons that follow only its outline and its areas, with detail meshes.
    fn add_draped(
        &mut self,
        field: &WalkableField,
        marker: Marker,
        mesh: &mut TileMesh,
    ) -> Option<()> {
        self.triangulate_region(field, marker.limits, true).ok()?;
        let (patch, on_outline) = (&self.patch, self.triangles.vertices.len());
        let from_above = marker.limits.seen_from_above(patch.relief());
        borders::cut(&mut self.triangles, marker.areas, &[], &from_above);
        for vertex in &mut self.triangles.vertices[on_outline..] {
            *vertex = patch.onto_ground(vertex.xz())?;
        }
        let marks = self.triangles.all().map(|corners| marker.mark_under(corners, patch));
        self.marks = marks.collect::<Option<_>>()?;
        let first = mesh.ring_ends.len();
        self.merger.merge(&self.triangles, &self.marks, &from_above, mesh);
        for ring in first..mesh.ring_ends.len() {
            mesh.details[ring] =
                self.draper.drape(mesh.ring(ring), &mesh.vertices, patch, marker.limits)?;
        }
        Some(())
    }

    /// Rounding can make a simplified contour cross itself in a passage a few steps wide. The
    /// traced contour never does.
    fn triangulate_region(
        &mut self,
        field: &WalkableField,
        limits: &Tolerances,
        is_draped: bool,
    ) -> Result<(), RegionError> {
        let bounds =
            [0, TILE_CELLS].map(|cells| Sampling::node_position(field.first_node() + cells));
        self.simplifier.simplify(&self.contour, bounds, limits);
        if self.triangulate_corners(field, limits, false, is_draped).is_some() {
            return Ok(());
        }
        self.simplifier.keep_exact(&self.contour);
        let exact = self.triangulate_corners(field, limits, true, is_draped);
        exact.ok_or_else(|| RegionError::Untriangulated(self.border[0].ends[0]))
    }

    fn triangulate_corners(
        &mut self,
        field: &WalkableField,
        limits: &Tolerances,
        is_exact: bool,
        is_draped: bool,
    ) -> Option<()> {
        let (regions, patch, contour) = (&self.regions, &self.patch, &self.contour);
        Profiler { field, regions, patch, contour, limits, is_exact, is_draped }
            .border(&self.simplifier.corners, &mut self.border);
        delaunay::triangulate(&self.border, &mut self.triangles)
    }
}

/// Like [`TileMesher::mesh`] for a crouched body's field, with the polygons marked on which the body
/// cannot stand.
pub fn mesh_crouched(
    mesher: &mut TileMesher,
    [crouched, field]: [&WalkableField; 2],
    areas: Option<&AreaMap>,
    limits: &Tolerances,
) -> Result<TileMesh, RegionError> {
    let mesh = &mesher.mesh(field, None, &limits.without_detail())?;
    mesher.mesh_tile(crouched, Some(Standing { field, mesh }), areas, limits)
}
