//! Boundary edges, by hashing: where the walkable faces end, and where steep ones fold.

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use crate::Direction;
use crate::raster::faces::{Facet, fingerprint};
use crate::sampling::Facing;
use crate::window::{Window, nearest, round_down, round_up};

/// What lies along one side of an edge. The bit for its other side is the next higher.
const WALKABLE: u8 = 1;
const RISING: u8 = 1 << 2;
const FALLING: u8 = 1 << 4;
const BOTH_SIDES: u8 = 0b11;

/// A rim with less slant than this runs along the rows. As cells, it is more than any rounding.
const SLANTED: f64 = 1e-3;

/// An edge that feet can rest on while the ground beside it carries none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rim {
    pub ends: [DVec3; 2],
    /// The unit vector away from the walkable face. Zero for a crest or a gutter of steep faces.
    pub outward: DVec2,
    /// Whether a steep face goes on from it.
    pub is_bevelled: bool,
}

/// Where a rim crosses the grid line that leads from `node` along `way`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub node: IVec2,
    pub way: Direction,
    pub point: DVec3,
}

impl Crossing {
    /// Lattice steps.
    pub fn height(&self) -> i32 {
        nearest(self.point.y)
    }
}

impl Rim {
    pub fn is_fold(&self) -> bool {
        self.outward == DVec2::ZERO
    }

    /// Where it crosses the rows and the columns of a window.
    pub fn crossings(&self, window: Window) -> impl Iterator<Item = Crossing> + use<> {
        let [a, b] = self.ends;
        let axes = [(Direction::East, 0, 1), (Direction::South, 1, 0)];
        axes.into_iter().flat_map(move |(way, along, across)| {
            let (from, to) = (a.xz()[across], b.xz()[across]);
            let first = round_up(from.min(to)).max(window.low[across]);
            (first..round_up(from.max(to)).min(window.high[across] + 1)).map(move |line| {
                let point = a.lerp(b, (f64::from(line) - from) / (to - from));
                let mut node = IVec2::splat(line);
                node[along] = round_down(point.xz()[along]);
                Crossing { node, way, point }
            })
        })
    }

    /// Visits the nodes of a window that are within `reach` cells of its open side, and some more.
    #[inline]
    pub fn for_each_node(&self, window: Window, reach: f64, mut visit: impl FnMut(IVec2)) {
        let [a, b] = self.ends.map(|end| end.xz());
        let (nodes, slant) = (window.around(&[a, b], reach), (b.x - a.x) / (b.y - a.y));
        for row in nodes.rows() {
            let x_at = |z: f64| a.x + slant * (z.clamp(a.y, b.y) - a.y);
            let [p, q] = if a.y == b.y {
                [a.x, b.x]
            } else {
                [-reach, reach].map(|off| x_at(f64::from(row) + off))
            };
            let (mut west, mut east) = (p.min(q) - reach, p.max(q) + reach);
            let on_line = a.x + slant * (f64::from(row) - a.y);
            if self.outward.x > SLANTED {
                west = west.max(on_line - SLANTED);
            } else if self.outward.x < -SLANTED {
                east = east.min(on_line + SLANTED);
            } else if self.outward.y * (f64::from(row) - a.y) < -1.0 - SLANTED * (b.x - a.x).abs() {
                continue;
            }
            let (first, last) =
                (round_up(west).max(nodes.low.x), round_down(east).min(nodes.high.x));
            (first..last + 1).for_each(|column| visit(IVec2::new(column, row)));
        }
    }
}

/// The rims of one tile. Where faces meet at a T-junction they have rims too, which do no harm.
#[derive(Debug, Default)]
pub(crate) struct Rims {
    pub all: Vec<Rim>,
    sides: EdgeSides,
    edges: Vec<Edge>,
}

/// The bits of all faces along each edge, by open addressing. A slot holds a hash of the edge's ends,
/// with the bits in place of its lowest ones. Unlike a hash map, it takes a new edge and a known one alike,
/// and which comes next cannot be foreseen.
#[derive(Debug, Default)]
struct EdgeSides(Vec<u64>);

impl EdgeSides {
    const BITS: u64 = (FALLING as u64 * 4) - 1;

    fn reset(&mut self, most_edges: usize) {
        self.0.clear();
        self.0.resize((most_edges + most_edges / 2 + 1).next_power_of_two(), 0);
    }

    /// Returns the edge's number.
    #[inline(always)]
    fn add(&mut self, hash: u64, bit: u8) -> u32 {
        let (mask, key) = (self.0.len() - 1, hash & !Self::BITS);
        let mut slot = (hash >> 32) as usize & mask;
        while self.0[slot].min(self.0[slot] & !Self::BITS ^ key) != 0 {
            slot = (slot + 1) & mask;
        }
        self.0[slot] |= key | u64::from(bit);
        slot as u32
    }

    #[inline(always)]
    fn of(&self, number: u32) -> u8 {
        (self.0[number as usize] & Self::BITS) as u8
    }
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    number: u32,
    facet: u32,
    /// Indexes [`SIDES`].
    side: u8,
    bit: u8,
}

/// Two ends, in the order of the facet's corners, and the corner across.
const SIDES: [[usize; 3]; 3] = [[0, 1, 2], [1, 2, 0], [0, 2, 1]];

impl Rims {
    pub fn fill(&mut self, facets: &[Facet]) {
        self.fill_unless(facets, |_| false);
    }

    /// Leaves out the edges that have both ends in places that are `calm`.
    #[inline(always)]
    pub fn fill_unless(&mut self, facets: &[Facet], calm: impl Fn(DVec3) -> bool) {
        self.all.clear();
        self.sides.reset(3 * facets.len());
        self.edges.clear();
        for (facet, index) in facets.iter().zip(0..).filter(|it| it.0.facing != Facing::Down) {
            let Some(gradient) = facet.gradient else { continue };
            let [a, b, c] = facet.corners;
            let is_calm = [calm(a), calm(b), calm(c)];
            if is_calm == [true; 3] {
                continue;
            }
            let keys =
                [fingerprint(a.to_array()), fingerprint(b.to_array()), fingerprint(c.to_array())];
            for (side, [from, to, across]) in (0..).zip(SIDES) {
                if is_calm[from] && is_calm[to] {
                    continue;
                }
                let (a, b, far) = (facet.corners[from], facet.corners[to], facet.corners[across]);
                let left = (b - a).xz().perp();
                let is_left = left.dot((far - a).xz()) > 0.0;
                let kind = match facet.facing {
                    Facing::Walkable => WALKABLE,
                    _ if (gradient.dot(left) > 0.0) == is_left => RISING,
                    _ => FALLING,
                };
                let (key, bit) = (keys[from] ^ keys[to].rotate_left(31), kind << u8::from(is_left));
                let number = self.sides.add(key, bit);
                self.edges.push(Edge { number, facet: index, side, bit });
            }
        }
        let rim = |edge: &Edge| edge.rim(&facets[edge.facet as usize], self.sides.of(edge.number));
        self.all.extend(self.edges.iter().filter_map(rim));
    }
}

impl Edge {
    /// `sides` holds the bits of all faces along it.
    #[inline]
    fn rim(&self, facet: &Facet, sides: u8) -> Option<Rim> {
        let on_both_sides = |kind: u8| sides & (kind * BOTH_SIDES) == kind * BOTH_SIDES;
        let is_rim = self.bit & BOTH_SIDES != 0 && !on_both_sides(WALKABLE);
        let is_fold = matches!(self.bit, RISING | FALLING) && on_both_sides(self.bit);
        (is_rim || is_fold).then(|| {
            let [a, b, _] = SIDES[usize::from(self.side)].map(|corner| facet.corners[corner]);
            let away = if self.bit == WALKABLE { 1.0 } else { -1.0 };
            let outward = if is_rim { (b - a).xz().perp().normalize() * away } else { DVec2::ZERO };
            Rim { ends: [a, b], outward, is_bevelled: sides > BOTH_SIDES }
        })
    }
}
