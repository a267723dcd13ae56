//! Landmarks (ALT): with the lengths of the ways between each vertex and a few far places, the triangle
//! inequality bounds the way between any two points, round whatever lies between them.
//!
//! The lengths are those of the bare map. Blockers and forbidden links only make ways longer, so the
//! bounds hold for every navigator once they are scaled by its lowest rate.

use glam::{DVec3, IVec3};
use navbake_geometry::{Bounds, flat};
use navbake_model::{Layer, NavMesh};

use super::flood::{Flood, Hop};

/// Where an island's landmarks lie in the box around it, as fractions of that.
const PLACES: [[f64; 3]; 8] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 1.0],
    [0.0, 1.0, 1.0],
    [1.0, 1.0, 0.0],
    [0.5, 0.0, 0.0],
    [0.5, 1.0, 1.0],
    [0.0, 0.5, 0.5],
    [1.0, 0.5, 0.5],
];

/// A link that is more than twice this wide is measured at both sides, and not only in its middle.
const WIDE_M: f64 = 1.0;

/// For each landmark, minus the length from it; then for each, the length to it. No number falls by
/// more than the length of a way along it. NaN where there is no way.
pub(super) type Potentials = [f32; 2 * PLACES.len()];

/// The potentials of each vertex of a mesh.
#[derive(Debug)]
pub(crate) struct Landmarks(Vec<CacheLine>);

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct CacheLine(Potentials);

impl Landmarks {
    /// For ways on foot. Each island has landmarks of its own.
    pub fn walking(mesh: &NavMesh) -> Self {
        let (mut landmarks, mut flood) = (Self::unknown(mesh), Flood::new(mesh, &[]));
        let islands = islands(mesh);
        for (index, place) in PLACES.into_iter().enumerate() {
            let lengths_m = flood.run(islands.iter().map(|it| polygon_at(mesh, it, place)));
            landmarks.record(index, lengths_m, -1.0);
            landmarks.record(PLACES.len() + index, lengths_m, 1.0);
        }
        landmarks
    }

    /// For ways that may take any link. The landmarks are those of the island with the most polygons.
    pub fn with_links(layer: &Layer) -> Self {
        let (mesh, mut hops) = (&layer.mesh, hops(layer));
        let mut landmarks = Self::unknown(mesh);
        let largest = islands(mesh).into_iter().max_by_key(Vec::len).unwrap_or_default();
        for (first, sign) in [(0, -1.0), (PLACES.len(), 1.0)] {
            hops.sort_by_key(|hop| hop.polygons[0]);
            let mut flood = Flood::new(mesh, &hops);
            for (index, place) in (first..).zip(PLACES) {
                let source = polygon_at(mesh, &largest, place);
                landmarks.record(index, flood.run([source].into_iter()), sign);
            }
            for hop in &mut hops {
                hop.polygons.reverse();
                hop.ends.reverse();
            }
        }
        landmarks
    }

    #[inline]
    pub(super) fn prefetch(&self, vertex: u32) {
        crate::prefetch::item(&self.0[vertex as usize]);
    }

    /// The least length of a way from a vertex to where the potentials are at most `goal`.
    #[inline(always)]
    pub(super) fn bound_m(&self, vertex: u32, goal: &Potentials) -> f64 {
        let greater = |a: f32, b: f32| if b > a { b } else { a };
        let own = &self.0[vertex as usize].0;
        let mut lanes = [0.0; 4];
        for (own, goal) in own.as_chunks::<4>().0.iter().zip(goal.as_chunks::<4>().0) {
            (0..4).for_each(|k| lanes[k] = greater(lanes[k], own[k] - goal[k]));
        }
        greater(greater(lanes[0], lanes[1]), greater(lanes[2], lanes[3])).into()
    }

    /// The most that the potentials can be at a point of a polygon, if they vary evenly along its sides.
    pub(super) fn at_point(&self, mesh: &NavMesh, polygon: u32, point: DVec3) -> Potentials {
        let mut least: Potentials = [f32::NAN; _];
        for (vertices, _) in mesh.edges(polygon) {
            let side @ [a, b] = vertices.map(|end| mesh.position(end));
            let width_m = flat::distance(a, b) as f32;
            let (along_m, off_m) = (
                flat::along(side, point) as f32 * width_m,
                flat::left_of(side, point).abs() as f32,
            );
            let [first, last] = vertices.map(|end| &self.0[end as usize].0);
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

    fn unknown(mesh: &NavMesh) -> Self {
        Self(vec![CacheLine([f32::NAN; _]); mesh.vertices().len()])
    }

    fn record(&mut self, index: usize, lengths_m: &[f32], sign: f32) {
        let known = self.0.iter_mut().zip(lengths_m).filter(|it| it.1.is_finite());
        known.for_each(|(potentials, length_m)| potentials.0[index] = sign * length_m);
    }
}

/// The polygons of each part of the mesh that is joined on foot, crouched or not.
fn islands(mesh: &NavMesh) -> Vec<Vec<u32>> {
    let floors = mesh.ignoring_crouch();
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
