//! Landmarks (ALT): with the lengths of the ways between each vertex and a few far places, the triangle
//! inequality bounds the way between any two points, round whatever lies between them.
//!
//! The lengths are those of the bare map. Blockers and forbidden links only make ways longer, so the
//! bounds hold for every navigator once they are scaled by its lowest rate.

use glam::{DVec3, IVec3, Vec4};
use navbake_geometry::{Bounds, flat};
use navbake_model::{Layer, NavMesh};

use super::flood::{Flood, Hop};

const LANDMARKS: usize = 16;

/// Where an island's landmarks lie in the box around it, as fractions of that.
const PLACES: [[f64; 3]; LANDMARKS] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 1.0],
    [0.0, 1.0, 1.0],
    [1.0, 1.0, 0.0],
    [0.5, 0.0, 0.0],
    [0.5, 1.0, 1.0],
    [0.0, 0.5, 0.5],
    [1.0, 0.5, 0.5],
    [0.25, 0.5, 0.0],
    [0.75, 0.5, 0.0],
    [0.25, 0.5, 1.0],
    [0.75, 0.5, 1.0],
    [0.0, 0.5, 0.25],
    [0.0, 0.5, 0.75],
    [1.0, 0.5, 0.25],
    [1.0, 0.5, 0.75],
];

/// A link that is more than twice this wide is measured at both sides, and not only in its middle.
const WIDE_M: f64 = 1.0;

/// A length for each landmark, in metres. NaN where there is no way.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Lengths([f32; LANDMARKS]);

/// The lengths at each vertex of a mesh.
#[derive(Debug)]
pub(crate) struct Landmarks {
    /// To the landmarks, and then from them. On foot the two are the same, and stand once.
    lengths: Vec<Lengths>,
    /// How far on from a vertex's first lengths its second are.
    from_offset: usize,
}

/// The most that the ways from a goal to the landmarks can be, and the least of those from them.
pub(super) struct GoalLengths {
    most_to: Lengths,
    least_from: Lengths,
}

impl Landmarks {
    /// For ways on foot. Each island has landmarks of its own.
    pub fn walking(mesh: &NavMesh) -> Self {
        let (mut flood, islands) = (Flood::new(mesh, &[]), islands(mesh));
        let lengths = measure(mesh, &mut flood, &islands);
        Self { lengths, from_offset: 0 }
    }

    /// For ways that may take any link. The landmarks are those of the island with the most polygons.
    pub fn with_links(layer: &Layer) -> Self {
        let (mesh, mut hops) = (&layer.mesh, hops(layer));
        let largest = [islands(mesh).into_iter().max_by_key(Vec::len).unwrap_or_default()];
        let mut against_the_last = || {
            for hop in &mut hops {
                hop.polygons.reverse();
                hop.ends.reverse();
            }
            hops.sort_by_key(|hop| hop.polygons[0]);
            measure(mesh, &mut Flood::new(mesh, &hops), &largest)
        };
        let lengths = [against_the_last(), against_the_last()].concat();
        Self { lengths, from_offset: mesh.vertices().len() }
    }

    #[inline]
    pub(super) fn prefetch(&self, vertex: u32) {
        self.at(vertex).into_iter().for_each(crate::prefetch::item);
    }

    /// The least length of a way from a vertex to a goal.
    #[inline(always)]
    pub(super) fn bound_m(&self, vertex: u32, goal: &GoalLengths) -> f64 {
        // NaN loses every comparison.
        let greater = |a: Vec4, b: Vec4| Vec4::select(b.cmpgt(a), b, a);
        let ([to, from], mut bounds) = (self.at(vertex), [Vec4::ZERO; 2]);
        for first in (0..LANDMARKS).step_by(4) {
            let lanes = |all: &Lengths| Vec4::from_slice(&all.0[first..]);
            bounds[0] = greater(bounds[0], lanes(to) - lanes(&goal.most_to));
            bounds[1] = greater(bounds[1], lanes(&goal.least_from) - lanes(from));
        }
        bounds[0].max(bounds[1]).max_element().into()
    }

    pub(super) fn at_goal(&self, mesh: &NavMesh, polygon: u32, goal: DVec3) -> GoalLengths {
        let most_to = most_at(mesh, polygon, goal, |vertex| self.at(vertex)[0].0);
        let negated = most_at(mesh, polygon, goal, |vertex| self.at(vertex)[1].0.map(|it| -it));
        GoalLengths { most_to: Lengths(most_to), least_from: Lengths(negated.map(|it| -it)) }
    }

    #[inline(always)]
    fn at(&self, vertex: u32) -> [&Lengths; 2] {
        [&self.lengths[vertex as usize], &self.lengths[vertex as usize + self.from_offset]]
    }
}

/// For each vertex, the lengths of a flood from each of the places on some islands.
fn measure(mesh: &NavMesh, flood: &mut Flood, islands: &[Vec<u32>]) -> Vec<Lengths> {
    let mut all = vec![Lengths([f32::NAN; _]); mesh.vertices().len()];
    for (index, place) in PLACES.into_iter().enumerate() {
        let lengths_m = flood.run(islands.iter().map(|island| polygon_at(mesh, island, place)));
        let known = all.iter_mut().zip(lengths_m).filter(|it| it.1.is_finite());
        known.for_each(|(lengths, &length_m)| lengths.0[index] = length_m);
    }
    all
}

/// The most that some potentials can be at a point of a polygon, if they vary evenly along its sides
/// and rise by no more than a way is long.
fn most_at(
    mesh: &NavMesh,
    polygon: u32,
    point: DVec3,
    potentials: impl Fn(u32) -> [f32; LANDMARKS],
) -> [f32; LANDMARKS] {
    let mut least = [f32::NAN; LANDMARKS];
    for (vertices, _) in mesh.edges(polygon) {
        let side @ [a, b] = vertices.map(|end| mesh.position(end));
        let width_m = flat::distance(a, b) as f32;
        let (along_m, off_m) =
            (flat::along(side, point) as f32 * width_m, flat::left_of(side, point).abs() as f32);
        let [first, last] = vertices.map(&potentials);
        for (k, least) in least.iter_mut().enumerate() {
            // The best way meets the side at the angle whose cosine is the potential's slope.
            let slope = (last[k] - first[k]) / width_m;
            let lean = slope / (1.0 - slope * slope).max(1e-6).sqrt();
            let meeting_m = (along_m - lean * off_m).max(0.0).min(width_m);
            let way_m = ((meeting_m - along_m).powi(2) + off_m * off_m).sqrt();
            *least = least.min(first[k] + slope * meeting_m + way_m);
        }
    }
    least
}

/// The polygons of each part of the mesh that is joined on foot, in any stance.
fn islands(mesh: &NavMesh) -> Vec<Vec<u32>> {
    let floors = mesh.ignoring_stances();
    let mut islands = vec![Vec::new(); floors.island_count()];
    floors.polygons().for_each(|polygon| islands[floors.island(polygon) as usize].push(polygon));
    islands
}

/// The polygon of an island that is nearest to a place in the box around that.
fn polygon_at(mesh: &NavMesh, island: &[u32], fractions: [f64; 3]) -> u32 {
    let corner = |polygon: u32| mesh.position(mesh.ring(polygon)[0]);
    let Bounds { min, max } = Bounds::of(island.iter().map(|&polygon| corner(polygon)));
    let place = min + (max - min) * DVec3::from(fractions);
    let gaps = island.iter().map(|&polygon| (corner(polygon).distance_squared(place), polygon));
    gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |nearest| nearest.1)
}

fn hops(layer: &Layer) -> Vec<Hop> {
    let (lattice, mut hops) = (layer.mesh.lattice(), Vec::new());
    for link in &layer.links {
        let widest = i32::from(lattice.to_metres(link.half_width).length() > WIDE_M);
        let shifted = |shift: IVec3| Hop {
            polygons: [link.from, link.to],
            ends: [link.start, link.end()].map(|end| lattice.to_metres(end.wrapping_add(shift))),
            cost_m: link.cost(layer.agent.run_speed),
        };
        hops.extend((-widest..=widest).map(|k| shifted(link.half_width * k)));
    }
    hops
}
