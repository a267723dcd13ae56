//! Landmarks (ALT): with the lengths of the ways between each vertex and a few far places, the triangle
//! inequality bounds the way between any two points, round whatever lies between them.
//!
//! The lengths are those of the bare map. Blockers and forbidden links only make ways longer, so the
//! bounds hold for every navigator once they are scaled by its lowest rate.

use glam::{DVec3, IVec3};
use navbake_geometry::{Bounds, flat};
use navbake_model::internal::MeshStances;
use navbake_model::{Layer, NavMesh};

use super::flood::{Flood, Hop};

/// So many lengths of 16 bits fill a cache line, which is all that a search then reads for a vertex.
const LANES: usize = 32;

/// So many landmarks lie round an island's rim, which serves open ground best. Any further one lies as far as it can
/// from those before it, which saves a seventh of the effort in a maze.
const RIM_LANDMARKS: usize = 16;

/// A link that is more than twice this wide is measured at both sides, and not only in its middle.
const WIDE_M: f64 = 1.0;

/// For each landmark, a number that falls along a way by no more than that is long, in the landmarks' steps.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Potentials([i16; LANES]);

/// The potentials at each vertex of a mesh.
#[derive(Debug)]
pub(crate) struct Landmarks {
    at_vertices: Vec<Potentials>,
    step_m: f64,
    /// Whether every way can be gone backward, so that they rise by no more than it is long either.
    are_two_way: bool,
}

/// The least and the most that the potentials can be at a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    least: Potentials,
    most: Potentials,
}

impl Landmarks {
    /// For ways on foot, with a landmark for each lane. Each island has landmarks of its own.
    pub fn walking(mesh: &NavMesh) -> Self {
        let mut all = Self::blank(mesh, true);
        all.measure(mesh, &mut Flood::new(mesh, &[]), &islands(mesh), 0..LANES);
        all
    }

    /// For ways that may take any link. The landmarks are those of the island with the most polygons, and each
    /// has one lane for the ways to it and one for those from it.
    pub fn with_links(layer: &Layer) -> Self {
        let (mesh, mut hops) = (&layer.mesh, hops(layer));
        let largest = [islands(mesh).into_iter().max_by_key(Vec::len).unwrap_or_default()];
        let mut all = Self::blank(mesh, false);
        for lanes in [0..LANES / 2, LANES / 2..LANES] {
            for hop in &mut hops {
                hop.polygons.reverse();
                hop.ends.reverse();
            }
            hops.sort_by_key(|hop| hop.polygons[0]);
            all.measure(mesh, &mut Flood::new(mesh, &hops), &largest, lanes);
        }
        for potentials in &mut all.at_vertices {
            potentials.0[LANES / 2..].iter_mut().for_each(|it| *it = i16::MAX - *it);
        }
        all
    }

    fn blank(mesh: &NavMesh, are_two_way: bool) -> Self {
        let at_vertices = vec![Potentials([i16::MAX; LANES]); mesh.vertices().len()];
        Self { at_vertices, step_m: 0.0, are_two_way }
    }

    /// Fills each of some lanes with the lengths of a flood from one more landmark on each island.
    fn measure(
        &mut self,
        mesh: &NavMesh,
        flood: &mut Flood,
        islands: &[Vec<u32>],
        lanes: std::ops::Range<usize>,
    ) {
        for (index, lane) in lanes.clone().enumerate() {
            let source = |island: &Vec<u32>| match index < RIM_LANDMARKS {
                true => polygon_at(mesh, island, rim_place(index)),
                false => self.remotest(mesh, island, lanes.start..lane),
            };
            let lengths_m = flood.run(islands.iter().map(source));
            if self.step_m == 0.0 {
                // No way on foot is over twice the longest from one place. One that is gets a weaker bound.
                let longest_m =
                    lengths_m.iter().copied().filter(|it| it.is_finite()).fold(1.0, f32::max);
                self.step_m = 2.0 * f64::from(longest_m) / f64::from(i16::MAX);
            }
            let per_m = self.step_m.recip() as f32;
            for (potentials, length_m) in self.at_vertices.iter_mut().zip(lengths_m) {
                potentials.0[lane] = (length_m * per_m + 0.5) as i16;
            }
        }
    }

    /// The polygon of an island that is furthest from the landmarks of some lanes.
    fn remotest(&self, mesh: &NavMesh, island: &[u32], lanes: std::ops::Range<usize>) -> u32 {
        let least = |&polygon: &u32| {
            self.at_vertices[mesh.ring(polygon)[0] as usize].0[lanes.clone()].iter().min()
        };
        island.iter().copied().max_by_key(least).unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, vertex: u32) {
        crate::prefetch::item(&self.at_vertices[vertex as usize]);
    }

    /// The least length of a way from a vertex to a point.
    #[inline(always)]
    pub(super) fn bound_m(&self, vertex: u32, to: &Span) -> f64 {
        let from = &self.at_vertices[vertex as usize];
        self.least_m([from, from], to)
    }

    /// The same from another point.
    pub(super) fn between_m(&self, from: &Span, to: &Span) -> f64 {
        self.least_m([&from.least, &from.most], to)
    }

    #[inline(always)]
    fn least_m(&self, [least, most]: [&Potentials; 2], to: &Span) -> f64 {
        let greatest_fall = |from: &Potentials, to: &Potentials| {
            from.0.iter().zip(&to.0).fold(0, |most, (from, to)| from.wrapping_sub(*to).max(most))
        };
        let rise = if self.are_two_way { greatest_fall(&to.least, most) } else { 0 };
        f64::from(greatest_fall(least, &to.most).max(rise)) * self.step_m
    }

    pub(super) fn span_at(&self, mesh: &NavMesh, polygon: u32, point: DVec3) -> Span {
        let step_m = self.step_m as f32;
        let signed = |sign: f32| {
            let in_metres = |vertex: u32| {
                self.at_vertices[vertex as usize].0.map(|it| sign * step_m * f32::from(it))
            };
            let steps = most_at(mesh, polygon, point, in_metres).map(|it| it * (sign / step_m));
            Potentials(steps.map(|it| ((it + 0.5) as i32).clamp(0, i16::MAX.into()) as i16))
        };
        Span { least: signed(-1.0), most: signed(1.0) }
    }
}

/// One of some places that are spread round a box, as fractions of that. Every other one is at the top.
fn rim_place(index: usize) -> [f64; 3] {
    let turns = 4.0 * index as f64 / RIM_LANDMARKS as f64;
    let (along, height) = (turns.fract(), (index % 2) as f64);
    match turns as u32 {
        0 => [along, height, 0.0],
        1 => [1.0, height, along],
        2 => [1.0 - along, height, 1.0],
        _ => [0.0, height, 1.0 - along],
    }
}

/// The most that some potentials can be at a point of a polygon, if they vary evenly along its sides
/// and rise by no more than a way is long.
fn most_at(
    mesh: &NavMesh,
    polygon: u32,
    point: DVec3,
    potentials: impl Fn(u32) -> [f32; LANES],
) -> [f32; LANES] {
    // Unlike `min` and `max`, these are one instruction for several lanes.
    let lesser = |a: f32, b: f32| if a < b { a } else { b };
    let greater = |a: f32, b: f32| if a > b { a } else { b };
    let mut least = [f32::MAX; LANES];
    for (vertices, _) in mesh.edges(polygon) {
        let side @ [a, b] = vertices.map(|end| mesh.position(end));
        let width_m = flat::distance(a, b) as f32;
        let (along_m, off_m) =
            (flat::along(side, point) as f32 * width_m, flat::left_of(side, point).abs() as f32);
        let [first, last] = vertices.map(&potentials);
        for (k, least) in least.iter_mut().enumerate() {
            // The best way meets the side at the angle whose cosine is the potential's slope.
            let slope = (last[k] - first[k]) * width_m.recip();
            let lean = slope / greater(1.0 - slope * slope, 1e-6).sqrt();
            let meeting_m = lesser(greater(along_m - lean * off_m, 0.0), width_m);
            let way_m = ((meeting_m - along_m).powi(2) + off_m * off_m).sqrt();
            *least = lesser(first[k] + slope * meeting_m + way_m, *least);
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
