//! A tile's triangles in grid space.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_level::Level;

use crate::Sampling;
use crate::sampling::Facing;

/// A triangle that is not half of a [`Wall`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facet {
    /// In order of Z, so that nothing depends on which corner the file names first.
    pub corners: [DVec3; 3],
    pub low: DVec3,
    pub high: DVec3,
    pub facing: Facing,
    /// Lattice steps of rise for a cell along X and along Z; none if the facet is upright.
    pub gradient: Option<DVec2>,
}

impl Facet {
    #[inline]
    fn new(mut corners: [DVec3; 3], facing: Facing) -> Self {
        for (i, j) in [(0, 1), (1, 2), (0, 1)] {
            let (p, q) = (corners[j], corners[i]);
            if p.z < q.z || (p.z == q.z && (p.x, p.y) < (q.x, q.y)) {
                corners.swap(i, j);
            }
        }
        let [a, b, c] = corners;
        let normal = (b - a).cross(c - a);
        let gradient = (normal.y.abs() > 1e-9).then(|| -normal.xz() / normal.y);
        Self { corners, low: a.min(b).min(c), high: a.max(b).max(c), facing, gradient }
    }

    /// The height of the facet's plane at a point.
    #[inline]
    pub fn height_at(&self, gradient: DVec2, point: DVec2) -> f64 {
        self.corners[0].y + gradient.dot(point - self.corners[0].xz())
    }
}

/// An upright rectangle. Most obstacles are one, and it is far cheaper than its two triangles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wall {
    pub ends: [DVec2; 2],
    pub bottom: f64,
    pub top: f64,
}

/// A right triangle with one upright and one level side.
#[derive(Clone, Copy, Debug)]
struct HalfWall {
    wall: Wall,
    /// The rectangle's corner that has the right angle: bit 0 for the second end, bit 1 for the top.
    corner: u8,
    /// Brings the halves of one wall together when sorted.
    key: u64,
}

impl HalfWall {
    #[inline(always)]
    fn recognise([a, b, c]: [DVec3; 3]) -> Option<Self> {
        ((a.xz() == b.xz()) | (b.xz() == c.xz()) | (c.xz() == a.xz())).then_some(())?;
        let (p, q, far) =
            [(a, b, c), (b, c, a), (c, a, b)].into_iter().find(|(p, q, _)| p.xz() == q.xz())?;
        if far.y != p.y && far.y != q.y {
            return None;
        }
        let (bottom, top) = (p.y.min(q.y), p.y.max(q.y));
        let swapped = far.xz().to_array() < p.xz().to_array();
        let ends = if swapped { [far.xz(), p.xz()] } else { [p.xz(), far.xz()] };
        let key = fingerprint([ends[0].x, ends[0].y, ends[1].x, ends[1].y, bottom, top]);
        let corner = u8::from(swapped) | u8::from(far.y == top) << 1;
        Some(Self { wall: Wall { ends, bottom, top }, corner, key })
    }

    fn to_facet(self) -> Facet {
        let point = |corner: u8| {
            let end = self.wall.ends[usize::from(corner & 1)];
            DVec3::new(end.x, if corner & 2 == 0 { self.wall.bottom } else { self.wall.top }, end.y)
        };
        Facet::new([0, 1, 2].map(|flip| point(self.corner ^ flip)), Facing::Steep)
    }
}

/// A hash of a point, or of a wall.
#[inline(always)]
pub(crate) fn fingerprint<const N: usize>(numbers: [f64; N]) -> u64 {
    numbers.iter().fold(0_u64, |key, number| {
        // Round numbers differ only in their top bits, which a narrow product would lose.
        let product = u128::from(key ^ (number + 0.0).to_bits() ^ 1) * 0x9E37_79B9_7F4A_7C15;
        (product >> 64) as u64 ^ product as u64
    })
}

/// One of a level's triangles, and which way it looks.
#[inline(always)]
pub(crate) fn in_grid(level: &Level, index: u32, sampling: Sampling) -> ([DVec3; 3], Facing) {
    let [a, b, c] = level.triangle(index);
    let corners = [sampling.to_grid(a), sampling.to_grid(b), sampling.to_grid(c)];
    (corners, sampling.facing((b - a).cross(c - a), level.is_two_sided()))
}

/// The geometry of one tile.
#[derive(Debug, Default)]
pub(crate) struct Faces {
    pub facets: Vec<Facet>,
    pub walls: Vec<Wall>,
    halves: Vec<HalfWall>,
}

impl Faces {
    /// Takes some triangles. `thinned` may leave one out, or change how it counts.
    pub fn gather(
        &mut self,
        level: &Level,
        triangles: &[u32],
        sampling: Sampling,
        thinned: impl Fn([DVec3; 3], Facing) -> Option<Facing>,
    ) {
        self.facets.clear();
        self.walls.clear();
        self.halves.clear();
        for &index in triangles {
            let (corners, facing) = in_grid(level, index, sampling);
            let Some(facing) = thinned(corners, facing) else { continue };
            if let Some(half) = HalfWall::recognise(corners) {
                self.halves.push(half);
            } else {
                self.facets.push(Facet::new(corners, facing));
            }
        }
        self.pair_halves();
    }

    fn pair_halves(&mut self) {
        self.halves.sort_unstable_by_key(|half| half.key);
        for group in self.halves.chunk_by(|a, b| a.wall == b.wall) {
            let corners = group.iter().fold(0_u8, |seen, half| seen | 1 << half.corner);
            let is_whole = [0b1001, 0b0110].iter().any(|opposite| corners & opposite == *opposite);
            if is_whole {
                self.walls.push(group[0].wall);
            } else {
                self.facets.extend(group.iter().map(|half| half.to_facet()));
            }
        }
    }
}
