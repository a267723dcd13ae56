//! Vertex welding by union-find: joins the regions of all tiles into one mesh.
//!
//! Seams lie on grid lines, and both sides derive the same passages along them. Where two seam
//! edges face each other, vertices at one place become one vertex, and a vertex that only one side
//! has is added to the other. It lies exactly on that side's edge, so polygons stay convex.

use glam::{DVec3, IVec3, Vec3Swizzles};
use navbake_geometry::convex;
use navbake_model::{Detail, MeshError, NavMesh, Rings, turn};
use navbake_voxel::STEPS_PER_CELL;
use rayon::prelude::*;

use crate::{RegionError, TileMesh, Tolerances};

/// An edge on a seam, from its lower coordinate along the grid line to its higher.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct SeamEdge {
    /// Whether it runs along Z, and its coordinate on the other axis.
    line: (bool, i32),
    span: [i32; 2],
    /// Whether its ring runs the other way. Edges that face each other differ in this.
    is_reversed: bool,
    vertices: [u32; 2],
    /// Its first corner, counted over all tiles.
    corner: u32,
}

/// One mesh from the tiles' meshes, whose order it keeps.
pub fn weld(tiles: &[TileMesh], limits: &Tolerances) -> Result<NavMesh, RegionError> {
    let vertices: Vec<IVec3> = tiles.iter().flat_map(|tile| &tile.vertices).copied().collect();
    let mut seams = Vec::new();
    let mut corner = 0;
    for_each_ring(tiles, |first_vertex, ring| {
        for (k, &(vertex, is_seam)) in ring.iter().enumerate() {
            if is_seam {
                let ends = [vertex, ring[(k + 1) % ring.len()].0].map(|end| first_vertex + end);
                seams.push(SeamEdge::new(ends, corner, &vertices));
            }
            corner += 1;
        }
    });
    seams.sort_unstable();
    let mut welder = Welder { same: (0..vertices.len() as u32).collect(), added: Vec::new() };
    for line in seams.chunk_by(|a, b| a.line == b.line) {
        welder.weld_line(line, &vertices, limits.storey_gap);
    }
    let mesh =
        NavMesh::new(limits.lattice, &vertices, welder.into_rings(tiles, &vertices, limits))?;
    let details = weld_details(tiles, &mesh)?;
    let mesh = mesh.with_detail(details)?;
    let mut crouch = tiles.iter().flat_map(|tile| &tile.crouch);
    Ok(mesh.with_crouch(|_| crouch.next() == Some(&true)))
}

/// Each ring's detail mesh, with the corners that welding has moved or added.
fn weld_details(tiles: &[TileMesh], mesh: &NavMesh) -> Result<Vec<Option<Detail>>, MeshError> {
    let all: Vec<_> = tiles.iter().flat_map(|tile| &tile.details).collect();
    let detail = |(polygon, triangles): (u32, &Vec<[IVec3; 3]>)| {
        if triangles.is_empty() {
            return Ok(None);
        }
        let (mut triangles, ring) = (triangles.clone(), mesh.ring(polygon));
        ring.iter().for_each(|&it| take_corner(&mut triangles, mesh.vertices()[it as usize]));
        let detail = Detail::new(mesh.vertices()[ring[0] as usize], &triangles);
        detail.map(Some).ok_or(MeshError::Detail(polygon))
    };
    mesh.polygons().into_par_iter().zip(all).with_min_len(512).map(detail).collect()
}

/// Moves the point at a corner to that, or else splits the triangle on whose edge it lies.
fn take_corner(triangles: &mut Vec<[IVec3; 3]>, corner: IVec3) {
    let same = triangles.as_flattened_mut().iter_mut().filter(|point| point.xz() == corner.xz());
    if same.map(|point| *point = corner).count() > 0 {
        return;
    }
    let is_on = |a: IVec3, b: IVec3| {
        turn(a, b, corner) == 0 && (a - corner).xz().dot((b - corner).xz()) < 0
    };
    let mut edges = (0..triangles.len()).flat_map(|index| (0..3).map(move |k| (index, k)));
    if let Some((index, k)) =
        edges.find(|&(it, k)| is_on(triangles[it][k], triangles[it][(k + 1) % 3]))
    {
        let mut rest = triangles[index];
        (rest[k], triangles[index][(k + 1) % 3]) = (corner, corner);
        triangles.push(rest);
    }
}

/// For each island, whether it covers less than a quarter of a cell. That such a speck exists at all
/// depends on where the nodes fall, and it is too small to hold the end of a link.
pub fn speck_islands(mesh: &NavMesh) -> Vec<bool> {
    let cell_m = mesh.lattice().horizontal_m * f64::from(STEPS_PER_CELL);
    let least_m2 = cell_m * cell_m / 4.0;
    let mut areas = vec![0.0; mesh.island_count()];
    for polygon in mesh.polygons() {
        let area = &mut areas[mesh.island(polygon) as usize];
        if *area < least_m2 {
            *area += mesh.area_m2(polygon);
        }
    }
    areas.into_iter().map(|area| area < least_m2).collect()
}

/// Visits every ring, with the number of its tile's first vertex.
fn for_each_ring(tiles: &[TileMesh], mut visit: impl FnMut(u32, &[(u32, bool)])) {
    let mut first_vertex = 0;
    for tile in tiles {
        tile.rings().for_each(|ring| visit(first_vertex, ring));
        first_vertex += tile.vertices.len() as u32;
    }
}

impl SeamEdge {
    fn new(mut ends: [u32; 2], corner: u32, vertices: &[IVec3]) -> Self {
        let [a, b] = ends.map(|end| vertices[end as usize]);
        debug_assert!(a.x == b.x || a.z == b.z, "a seam lies on a grid line");
        let (line, mut span) =
            if a.x == b.x { ((true, a.x), [a.z, b.z]) } else { ((false, a.z), [a.x, b.x]) };
        let is_reversed = span[0] > span[1];
        if is_reversed {
            span.reverse();
            ends.reverse();
        }
        Self { line, span, is_reversed, vertices: ends, corner }
    }

    fn height_at(&self, coordinate: f64, vertices: &[IVec3]) -> f64 {
        let [from, to] = self.vertices.map(|end| f64::from(vertices[end as usize].y));
        let progress =
            (coordinate - f64::from(self.span[0])) / f64::from(self.span[1] - self.span[0]);
        from + (to - from) * progress
    }
}

/// A vertex to be added to the edge that starts at `corner`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Addition {
    corner: u32,
    /// Rises along the ring.
    order: i32,
    vertex: u32,
}

struct Welder {
    /// A union-find forest of vertices; the lowest number is the root.
    same: Vec<u32>,
    added: Vec<Addition>,
}

impl Welder {
    /// `edges` are in order of their start, so those that overlap one follow it directly.
    fn weld_line(&mut self, edges: &[SeamEdge], vertices: &[IVec3], storey_gap: i32) {
        for (index, a) in edges.iter().enumerate() {
            let overlapping = edges[index + 1..].iter().take_while(|b| b.span[0] < a.span[1]);
            for b in overlapping.filter(|b| b.is_reversed != a.is_reversed) {
                let middle = f64::midpoint(b.span[0].into(), a.span[1].min(b.span[1]).into());
                let gap = a.height_at(middle, vertices) - b.height_at(middle, vertices);
                if gap.abs() < f64::from(storey_gap) {
                    self.share_ends(a, b);
                    self.share_ends(b, a);
                }
            }
        }
    }

    fn share_ends(&mut self, giver: &SeamEdge, taker: &SeamEdge) {
        for (at, vertex) in giver.span.into_iter().zip(giver.vertices) {
            if let Some(end) = taker.span.iter().position(|&end| end == at) {
                self.unite(vertex, taker.vertices[end]);
            } else if taker.span[0] < at && at < taker.span[1] {
                let order = if taker.is_reversed { -at } else { at };
                self.added.push(Addition { corner: taker.corner, order, vertex });
            }
        }
    }

    fn root(&self, mut vertex: u32) -> u32 {
        while self.same[vertex as usize] != vertex {
            vertex = self.same[vertex as usize];
        }
        vertex
    }

    fn unite(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.same[a.max(b) as usize] = a.min(b);
    }

    fn into_rings(mut self, tiles: &[TileMesh], vertices: &[IVec3], limits: &Tolerances) -> Rings {
        let mut added = std::mem::take(&mut self.added);
        added.sort_unstable();
        added.dedup_by(|later, first| {
            let is_same_place = (later.corner, later.order) == (first.corner, first.order);
            if is_same_place {
                self.unite(later.vertex, first.vertex);
            }
            is_same_place
        });
        let mut areas = tiles.iter().flat_map(|tile| &tile.areas).copied();
        let mut details = tiles.iter().flat_map(|tile| &tile.details);
        let (mut rings, mut welded) = (Rings::default(), Vec::new());
        let (mut added, mut corner) = (added.into_iter().peekable(), 0);
        for_each_ring(tiles, |first_vertex, ring| {
            for &(vertex, _) in ring {
                welded.push(self.root(first_vertex + vertex));
                while let Some(addition) = added.next_if(|addition| addition.corner == corner) {
                    welded.push(self.root(addition.vertex));
                }
                corner += 1;
            }
            if details.next().is_none_or(Vec::is_empty) && welded.len() > ring.len() {
                start_fan_well(&mut welded, vertices, limits.merge_height);
            }
            rings.push(welded.drain(..), areas.next().unwrap_or(0));
        });
        rings
    }
}

/// A fan passes over the corners on the two straight sides that meet at its first corner. If an
/// added one lies too far above or below its side, the surface would part from its neighbour's
/// there, so the ring is turned to start elsewhere, unless that loses more of a ridge or a valley.
fn start_fan_well(ring: &mut [u32], vertices: &[IVec3], tolerance: f32) {
    let count = ring.len();
    let gap_along = |apex: usize, stride: usize| {
        let corner = |k: usize| vertices[ring[(apex + k * stride) % count] as usize];
        let last =
            (1..count - 1).find(|&k| turn(corner(0), corner(k), corner(k + 1)) != 0).unwrap_or(1);
        let offset = |k: usize| (corner(k) - corner(0)).as_vec3();
        let slope = offset(last).y / offset(last).with_y(0.0).length();
        (1..last)
            .map(|k| (offset(k).y - slope * offset(k).with_y(0.0).length()).abs())
            .fold(tolerance, f32::max)
    };
    let gap = |apex: usize| gap_along(apex, 1).max(gap_along(apex, count - 1));
    if gap(0) > tolerance {
        let corners: Vec<DVec3> = ring.iter().map(|&it| vertices[it as usize].as_dvec3()).collect();
        let error = |apex| gap(apex).max(fan_shift(&corners, apex) as f32);
        let best = (0..count).map(|apex| (error(apex), apex)).min_by(|a, b| a.0.total_cmp(&b.0));
        ring.rotate_left(best.map_or(0, |it| it.1));
    }
}

/// How far a ring's surface moves if its fan starts at `apex`, by the middles of both fans' spokes.
fn fan_shift(corners: &[DVec3], apex: usize) -> f64 {
    let turned = [&corners[apex..], &corners[..apex]].concat();
    let shift = |spokes: &[DVec3], fan: &[DVec3]| {
        let middles = spokes[2..spokes.len() - 1].iter().map(|end| end.midpoint(spokes[0]));
        middles.map(|it| (convex::fan_height(fan, it) - it.y).abs()).fold(0.0, f64::max)
    };
    shift(corners, &turned).max(shift(&turned, corners))
}
