//! Evenly spaced vertices on a walk mesh, joined where the body can walk straight between them.
//!
//! The mesh already holds every place where the body fits, on every storey. So an edge exists
//! exactly if its line stays on the mesh.

use glam::{DVec2, IVec2, IVec3, Vec3Swizzles};
use navbake_model::{Agent, Join, Lattice, NavMesh};
use rayon::prelude::*;

use crate::{SpaceError, require_within};

/// A grid of 1 m over 20 square kilometres. A larger one nearly always comes of a wrong scale or spacing.
pub(crate) const MAX_VERTICES: u64 = 20_000_000;

/// Vertices are tested this far aside, in metres, which no lattice has a point at. So none lies on
/// a polygon's side, and no edge passes through a corner.
const NUDGE_M: DVec2 = DVec2::new(1.414_213e-6, 3.301_927e-6);

const EAST: usize = 0;
const WEST: usize = 1;
const SOUTH: usize = 2;
const STRAIGHT: [IVec2; 3] = [IVec2::X, IVec2::NEG_X, IVec2::Y];

/// A vertex, ordered by row, column and polygon.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Vertex {
    row: i32,
    column: i32,
    polygon: u32,
}

/// A walk to a vertex, with the area type of any strip that lies between its ends.
#[derive(Clone, Copy)]
struct Walk {
    to: u32,
    strip: Option<u16>,
}

struct Vertices<'a> {
    mesh: &'a NavMesh,
    spacing_m: f64,
    all: Vec<Vertex>,
}

/// The grid on an agent's walk mesh. Vertices lie in the middles of the squares of side
/// [`Agent::spacing`] that start at the origin.
pub fn build(mesh: &NavMesh, agent: &Agent) -> Result<NavMesh, SpaceError> {
    let found = Vertices::find(mesh, agent.spacing)?;
    if found.all.is_empty() && mesh.polygon_count() > 0 {
        return Err(SpaceError::NoVertices);
    }
    let lattice = Lattice::new(agent.spacing / 2.0, mesh.lattice().vertical_m);
    let vertex = |origin: &Vertex| {
        let flat = IVec3::new(2 * origin.column + 1, 0, 2 * origin.row + 1);
        let near = lattice.to_metres(flat);
        let height = lattice.nearest(near.with_y(mesh.height_at(origin.polygon, near))).y;
        (flat.with_y(height), mesh.area_type(origin.polygon))
    };
    let vertices: Vec<_> = found.all.par_iter().map(vertex).collect();
    let straight: Vec<_> =
        found.all.par_iter().map(|origin| STRAIGHT.map(|step| found.walk(origin, step))).collect();
    let edges = (0..found.all.len() as u32).into_par_iter().flat_map_iter(|from| {
        let diagonal = |side| found.diagonal(&straight, from, side);
        let diagonals = [EAST, WEST].into_iter().filter(|_| agent.neighbors == 8).map(diagonal);
        let onward = [EAST, SOUTH].map(|side| straight[from as usize][side]).into_iter();
        let walks: Vec<Walk> = onward.chain(diagonals).flatten().collect();
        let vertices = &vertices;
        walks.into_iter().map(move |Walk { to, strip }| {
            [from, to].map(|end| Join::new(end, strip.unwrap_or(vertices[end as usize].1)))
        })
    });
    Ok(NavMesh::of_grid(lattice, &vertices, &edges.collect::<Vec<_>>())?)
}

impl<'a> Vertices<'a> {
    fn find(mesh: &'a NavMesh, spacing_m: f64) -> Result<Self, SpaceError> {
        let area_m2: f64 = mesh.polygons().map(|polygon| mesh.area_m2(polygon)).sum();
        let estimate = (area_m2 / (spacing_m * spacing_m)) as u64;
        if estimate > MAX_VERTICES {
            return Err(SpaceError::TooManyVertices(estimate));
        }
        let reaches = mesh.vertices().iter().map(|&at| mesh.lattice().to_metres(at).xz().abs());
        require_within(reaches.fold(DVec2::ZERO, DVec2::max).max_element(), spacing_m / 2.0)?;
        let mut found = Self { mesh, spacing_m, all: Vec::new() };
        found.all = mesh.polygons().into_par_iter().flat_map_iter(|id| found.within(id)).collect();
        found.all.par_sort_unstable();
        Ok(found)
    }

    fn position(&self, place: IVec2) -> DVec2 {
        (place.as_dvec2() + 0.5) * self.spacing_m + NUDGE_M
    }

    /// Each side of a polygon seen from above, and the polygon across it.
    fn sides(&self, polygon: u32) -> impl Iterator<Item = ([DVec2; 2], Option<u32>)> {
        let flat = |vertex| self.mesh.position(vertex).xz();
        self.mesh.edges(polygon).map(move |(ends, across)| (ends.map(flat), across))
    }

    fn within(&self, polygon: u32) -> impl Iterator<Item = Vertex> {
        let corners = self.mesh.corners(polygon).map(|corner| corner.xz() / self.spacing_m);
        let low = corners.clone().fold(DVec2::MAX, DVec2::min).floor().as_ivec2();
        let high = corners.fold(DVec2::MIN, DVec2::max).floor().as_ivec2();
        let places =
            (low.y..=high.y).flat_map(move |z| (low.x..=high.x).map(move |x| IVec2::new(x, z)));
        let holds =
            move |&at: &IVec2| self.sides(polygon).all(|it| is_inside(it.0, self.position(at)));
        places.filter(holds).map(move |at| Vertex { row: at.y, column: at.x, polygon })
    }

    /// Follows a line from polygon to polygon, unless it leaves the mesh.
    fn walk(&self, origin: &Vertex, step: IVec2) -> Option<Walk> {
        let place = IVec2::new(origin.column, origin.row) + step;
        let [start, end] = [place - step, place].map(|at| self.position(at));
        let is_left = |corner: DVec2| (end - start).perp_dot(corner - start) > 0.0;
        let (mut polygon, mut passed) = (origin.polygon, Vec::new());
        loop {
            let (exit, across) =
                self.sides(polygon).find(|([a, b], _)| is_left(*a) && !is_left(*b))?;
            if is_inside(exit, end) {
                break;
            }
            polygon = across?;
            passed.extend(Some(self.mesh.area_type(polygon)).filter(|&area| area != 0));
        }
        let to = self.all.binary_search(&Vertex { row: place.y, column: place.x, polygon }).ok()?;
        let ends = [origin.polygon, polygon].map(|end| self.mesh.area_type(end));
        let strip = passed.into_iter().filter(|area| !ends.contains(area)).max();
        Some(Walk { to: to as u32, strip })
    }

    /// The edge to the south-east or south-west. It cuts no corner: both ways round must be open.
    fn diagonal(&self, straight: &[[Option<Walk>; 3]], from: u32, side: usize) -> Option<Walk> {
        let round = |[first, second]: [usize; 2]| {
            Some(straight[straight[from as usize][first]?.to as usize][second]?.to)
        };
        let ends = [round([side, SOUTH])?, round([SOUTH, side])?];
        let step = STRAIGHT[side] + STRAIGHT[SOUTH];
        self.walk(&self.all[from as usize], step).filter(|walk| ends == [walk.to; 2])
    }
}

fn is_inside([a, b]: [DVec2; 2], point: DVec2) -> bool {
    (b - a).perp_dot(point - a) <= 0.0
}
