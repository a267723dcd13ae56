//! Ray-cast inside test: tells floors in closed solids from those under open or one-sided meshes.
//!
//! One column cannot: under a shed with only outer faces it meets the same faces as inside a box
//! that is sunk into the ground. So whole islands are judged, by rays in five directions. A ray
//! starts inside a solid if, at some point, it has left more solids than it has entered.

use std::sync::OnceLock;

use glam::{DVec3, IVec2, Vec3Swizzles};
use navbake_geometry::Bounds;
use navbake_geometry::tolerance::COINCIDENT_M;
use navbake_level::Level;
use navbake_model::NavMesh;
use rayon::prelude::*;

use crate::simd::{LANES, vectorized};
use crate::{Sampling, TILE_CELLS, Tile};

/// Enough for a vote that a few rays through cracks do not turn. With 6, another 33 square metres count
/// as buried. With 24, only 4 fewer do.
const SAMPLES_PER_ISLAND: usize = 12;

/// Real solids have gaps and missing faces, so this fraction of the samples may see out on one side.
const LEAKY_FRACTION: f64 = 0.7;

/// A sample that sees out on more sides than this is outside.
const LEAKY_SIDES: usize = 2;

/// A sky box has its lid more than so many eye heights over the level. A lower one is a roof.
const SKY_EYE_HEIGHTS: f64 = 6.0;

/// In a tile with more triangles than this, several share a box.
const MOST_BOXES: usize = 1 << 15;

/// Islands come in the order of their tiles. After so many, the boxes of the tiles so far are freed.
const BATCH_ISLANDS: usize = 2048;

/// Which islands lie inside solids.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Burial {
    /// For each island.
    pub is_buried: Vec<bool>,
    /// Whether one solid holds the whole level, and so was taken for a sky box and not counted.
    pub has_sky_box: bool,
}

/// For each island of `mesh`, whether it lies inside a solid. `tiles` are those that the mesh was
/// made from, and rays start `eye_height_m` above it.
pub fn buried_islands(
    mesh: &NavMesh,
    level: &Level,
    tiles: &[Tile],
    sampling: &Sampling,
    eye_height_m: f64,
) -> Vec<bool> {
    burial(mesh, level, tiles, sampling, eye_height_m).is_buried
}

/// Like [`buried_islands`], with what was made of the level as a whole.
pub fn burial(
    mesh: &NavMesh,
    level: &Level,
    tiles: &[Tile],
    sampling: &Sampling,
    eye_height_m: f64,
) -> Burial {
    debug_assert!(tiles.is_sorted_by_key(|tile| (tile.index().y, tile.index().x)));
    let mut polygons: Vec<u32> = mesh.polygons().collect();
    polygons.sort_by_key(|&polygon| mesh.island(polygon));
    let islands: Vec<&[u32]> =
        polygons.chunk_by(|&a, &b| mesh.island(a) == mesh.island(b)).collect();
    let judge = |has_sky_box: bool| -> Vec<bool> {
        let judge_batch = |batch: &[&[u32]]| -> Vec<bool> {
            let boxes = tiles.iter().map(|_| OnceLock::new()).collect();
            let caster = Caster { level, tiles, sampling, boxes, has_sky_box };
            let is_buried = |island: &&[u32]| {
                !level.is_two_sided() && caster.buries(mesh, island, eye_height_m)
            };
            batch.par_iter().map(is_buried).collect()
        };
        islands.chunks(BATCH_ISLANDS).flat_map(judge_batch).collect()
    };
    let is_buried = judge(false);
    let has_sky_box = has_only_a_lid_outside(mesh, &is_buried, SKY_EYE_HEIGHTS * eye_height_m);
    Burial { is_buried: if has_sky_box { judge(true) } else { is_buried }, has_sky_box }
}

/// Whether some floor is inside a solid, and all that is not lies at least `above_m` over it.
fn has_only_a_lid_outside(mesh: &NavMesh, is_buried: &[bool], above_m: f64) -> bool {
    let heights = |buried: bool| {
        let polygons =
            mesh.polygons().filter(move |&it| is_buried[mesh.island(it) as usize] == buried);
        polygons.map(|polygon| mesh.position(mesh.ring(polygon)[0]).y)
    };
    heights(true).reduce(f64::max).is_some_and(|top| heights(false).all(|y| y > top + above_m))
}

/// Points spread evenly over an island's area, at most one in each triangle.
fn sample(mesh: &NavMesh, island: &[u32]) -> Vec<DVec3> {
    let spacing = island.iter().map(|&polygon| mesh.area_m2(polygon)).sum::<f64>()
        / SAMPLES_PER_ISLAND as f64;
    let (mut points, mut until_next) = (Vec::new(), spacing / 2.0);
    for [a, b, c] in island.iter().flat_map(|&polygon| mesh.triangles(polygon)) {
        until_next -= (b - a).cross(c - a).length() / 2.0;
        if until_next <= 0.0 {
            // Uneven weights keep the rays off the diagonals of boxes.
            points.push(a * 0.31 + b * 0.33 + c * 0.36);
            until_next = until_next.rem_euclid(spacing);
        }
    }
    points
}

struct Caster<'a> {
    level: &'a Level,
    tiles: &'a [Tile],
    sampling: &'a Sampling,
    /// For each tile that a ray has entered.
    boxes: Vec<OnceLock<TileBoxes>>,
    /// Whether the last face that a ray leaves by does not count.
    has_sky_box: bool,
}

/// Two levels of boxes. Triangles that follow one another mostly belong to one object, so a ray misses most
/// of the outer ones.
struct TileBoxes {
    /// One around each run of triangles.
    inner: Vec<BoxLanes>,
    /// One around each item of `inner`.
    outer: Vec<BoxLanes>,
}

impl TileBoxes {
    fn new(level: &Level, triangles: &[u32], run: usize) -> Self {
        let around = |run: &[u32]| {
            let bounds = run.iter().map(|&index| Bounds::of(level.triangle(index)));
            let Bounds { min, max } = bounds.fold(Bounds::EMPTY, Bounds::union);
            [min, max].map(|corner| corner.as_vec3().to_array())
        };
        let inner = Vec::from_iter(
            triangles.chunks(LANES * run).map(|group| BoxLanes::new(group.chunks(run).map(around))),
        );
        let outer =
            inner.chunks(LANES).map(|group| BoxLanes::new(group.iter().map(BoxLanes::union)));
        Self { outer: outer.collect(), inner }
    }

    /// Visits the runs whose boxes the line through a point along an axis meets.
    #[inline(always)]
    fn for_each_pierced(&self, point: [f32; 3], axis: usize, mut visit: impl FnMut(usize)) {
        for (first, outer) in (0..).step_by(LANES).zip(&self.outer) {
            for group in outer.pierced(point, axis).map(|lane| first + lane) {
                self.inner[group].pierced(point, axis).for_each(|lane| visit(group * LANES + lane));
            }
        }
    }
}

/// A vector's worth of boxes, by axis.
#[derive(Clone, Copy)]
struct BoxLanes {
    low: [[f32; LANES]; 3],
    high: [[f32; LANES]; 3],
}

impl BoxLanes {
    /// From the lowest and highest corner of each. The lanes that are left over stay empty.
    fn new(corners: impl Iterator<Item = [[f32; 3]; 2]>) -> Self {
        let mut boxes =
            Self { low: [[f32::INFINITY; LANES]; 3], high: [[f32::NEG_INFINITY; LANES]; 3] };
        for (lane, [low, high]) in corners.enumerate() {
            for axis in 0..3 {
                (boxes.low[axis][lane], boxes.high[axis][lane]) = (low[axis], high[axis]);
            }
        }
        boxes
    }

    fn union(&self) -> [[f32; 3]; 2] {
        [
            self.low.map(|lanes| lanes.into_iter().fold(f32::INFINITY, f32::min)),
            self.high.map(|lanes| lanes.into_iter().fold(f32::NEG_INFINITY, f32::max)),
        ]
    }

    /// Which boxes the line through a point along an axis meets. Rounding keeps order, so it
    /// loses none.
    #[inline(always)]
    fn pierced(&self, point: [f32; 3], axis: usize) -> impl Iterator<Item = usize> + use<> {
        let holds = |axis: usize, lane: usize| {
            (self.low[axis][lane] <= point[axis]) & (point[axis] <= self.high[axis][lane])
        };
        let (one, other) = ((axis + 1) % 3, (axis + 2) % 3);
        let mut bits = 0_u32;
        for lane in 0..LANES {
            bits |= u32::from(holds(one, lane) & holds(other, lane)) << lane;
        }
        std::iter::from_fn(move || {
            let lane = (bits != 0).then(|| bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            lane
        })
    }
}

/// Where a ray meets a face, in metres from its start, and whether it leaves a solid there.
type RayHit = (f64, bool);

impl Caster<'_> {
    fn buries(&self, mesh: &NavMesh, island: &[u32], eye_height_m: f64) -> bool {
        let open_sides = |at: DVec3| {
            self.open_sides(at + DVec3::Y * eye_height_m).filter(|&sides| sides <= LEAKY_SIDES)
        };
        let samples: Option<Vec<usize>> =
            sample(mesh, island).into_iter().map(open_sides).collect();
        let is_tight = |samples: Vec<usize>| {
            samples.iter().filter(|&&sides| sides > 0).count() as f64
                <= LEAKY_FRACTION * samples.len() as f64
        };
        // The samples can miss a porch or a ramp by which one walks in from the open.
        let is_in_the_open =
            |&polygon: &u32| !self.is_covered(mesh.centre(polygon) + DVec3::Y * eye_height_m);
        samples.is_some_and(is_tight) && !island.iter().any(is_in_the_open)
    }

    fn starts_inside(&self, hits: &mut Vec<RayHit>) -> bool {
        if self.has_sky_box {
            let last = hits.iter().map(|hit| hit.0).fold(0.0, f64::max);
            hits.retain(|&(distance, leaves)| !leaves || distance < last - COINCIDENT_M);
        }
        starts_inside(hits)
    }

    /// How many of four level rays do not start inside a solid; none if the upward one does not.
    fn open_sides(&self, eye: DVec3) -> Option<usize> {
        if !self.is_covered(eye) {
            return None;
        }
        let sides = [(0, 1.0), (0, -1.0), (2, 1.0), (2, -1.0)];
        Some(sides.into_iter().filter(|&(axis, sign)| !self.is_enclosed(eye, axis, sign)).count())
    }

    /// Whether the upward ray starts inside a solid.
    fn is_covered(&self, eye: DVec3) -> bool {
        let mut hits = Vec::new();
        self.for_each_hit(self.tile_at(eye), eye, (1, 1.0), |hit| hits.push(hit));
        self.starts_inside(&mut hits)
    }

    /// Follows a level ray from tile to tile, while there are floors.
    fn is_enclosed(&self, eye: DVec3, axis: usize, sign: f64) -> bool {
        let heading = DVec3::AXES[axis] * sign;
        let (mut tile, mut hits) = (self.tile_at(eye), Vec::new());
        while self.find(tile).is_some() {
            let next = tile + heading.xz().as_ivec2();
            let is_last = self.find(next).is_none();
            let is_here = |hit: &RayHit| {
                let at = self.tile_at(eye + heading * hit.0);
                at == tile || (is_last && at == next)
            };
            self.for_each_hit(tile, eye, (axis, sign), |hit| {
                hits.extend(Some(hit).filter(is_here))
            });
            if !self.has_sky_box && starts_inside(&mut hits) {
                return true;
            }
            tile = next;
        }
        self.starts_inside(&mut hits)
    }

    fn tile_at(&self, position: DVec3) -> IVec2 {
        (self.sampling.flat_to_grid(position.xz()) / f64::from(TILE_CELLS)).floor().as_ivec2()
    }

    fn find(&self, index: IVec2) -> Option<usize> {
        let key = |index: IVec2| (index.y, index.x);
        self.tiles.binary_search_by_key(&key(index), |tile| key(tile.index())).ok()
    }

    /// Visits the hits of a ray along an axis on the triangles of a tile.
    fn for_each_hit(
        &self,
        tile: IVec2,
        eye: DVec3,
        (axis, sign): (usize, f64),
        mut visit: impl FnMut(RayHit),
    ) {
        let Some(tile) = self.find(tile) else { return };
        let triangles = self.tiles[tile].triangles();
        let length = triangles.len().div_ceil(MOST_BOXES).max(1);
        let boxes = self.boxes[tile].get_or_init(|| TileBoxes::new(self.level, triangles, length));
        let test = |run: usize| {
            let faces =
                triangles[run * length..].iter().take(length).map(|&it| self.level.triangle(it));
            faces.filter_map(|face| hit_along_axis(face, eye, axis, sign)).for_each(&mut visit);
        };
        vectorized(
            #[inline(always)]
            || boxes.for_each_pierced(eye.as_vec3().to_array(), axis, test),
        );
    }
}

/// How far from `eye` a ray along an axis meets a face, and whether it leaves a solid there.
pub fn hit_along_axis(face: [DVec3; 3], eye: DVec3, axis: usize, sign: f64) -> Option<RayHit> {
    let [a, b, c] = face.map(|corner| corner - eye);
    let weights = DVec3::new(b.cross(c)[axis], c.cross(a)[axis], a.cross(b)[axis]);
    if weights.min_element() < 0.0 && weights.max_element() > 0.0 {
        return None;
    }
    let facing = weights.element_sum();
    let distance = sign * weights.dot(DVec3::new(a[axis], b[axis], c[axis])) / facing;
    (distance > 0.0).then_some((distance, facing * sign > 0.0))
}

/// Whether a ray with these hits starts inside a solid. Coincident faces are counted together: a
/// face with two sides encloses nothing.
pub fn starts_inside(hits: &mut [RayHit]) -> bool {
    hits.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut depth = 0;
    hits.chunk_by(|a, b| b.0 - a.0 < COINCIDENT_M).any(|surface| {
        depth += surface.iter().map(|&(_, leaves)| if leaves { 1 } else { -1 }).sum::<i32>();
        depth > 0
    })
}
