//! Thinning of dense meshes, such as scans: finds where the surface is calm, so that the tiny
//! triangles which lie between the nodes there need not be kept.
//!
//! A place is calm if the surface goes on unbroken around it and stays within a step, and nothing
//! else is within a body's reach. All that such ground decides is the height at its nodes. Each cell
//! has a bit for every band of height; bands wrap round, which can only make less of it calm.
//! Scanned walls and steep ground are never calm, so they are kept whole and bake more slowly.

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use navbake_level::Level;
use navbake_level::internal::corner_numbers;

use crate::raster::faces::{fingerprint, in_grid};
use crate::sampling::Facing;
use crate::simd::vectorized;
use crate::window::{Window, round_down};
use crate::{Body, Sampling, Tile};

/// Faces that are fewer than this many bands apart are within a step.
const BANDS_IN_STEP: u32 = 3;

/// The ground is followed for so many cells from a hole or a steep patch.
const FLAW_CELLS: usize = 2;

/// So many corners are remembered: a few rows of a fine grid.
const KNOWN_CORNERS: usize = 4096;

type Bands = u64;

/// What the triangles of one tile have left in a cell.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    /// The corners of tiny triangles.
    tiny: Bands,
    /// Of those, the walkable ones and the steep ones.
    walkable: Bands,
    steep: Bands,
    /// Where any other triangle may be.
    large: Bands,
    /// Zero if the tiny triangles around each corner close up.
    openings: u64,
}

/// The calm places of one tile, in grid space.
#[derive(Debug)]
pub(crate) struct Calm {
    cells: Window,
    bands_per_step: f64,
    bands: Vec<Bands>,
}

/// The cell and the band of a corner of a tiny triangle that lies over no node.
type Speck = Option<(u16, u8)>;

/// What about six triangles each need to know of the same point.
#[derive(Clone, Copy)]
struct Corner {
    number: u32,
    /// Beyond all, if it is outside the tile.
    cell: u32,
    band: u8,
    key: u64,
}

impl Corner {
    const NONE: Self = Self { number: u32::MAX, cell: u32::MAX, band: 0, key: 0 };
}

impl Calm {
    /// Also returns the triangles that may be needed, which are few.
    pub fn find(level: &Level, tile: &Tile, sampling: Sampling, body: &Body) -> (Self, Vec<u32>) {
        let bands_per_step = f64::from(BANDS_IN_STEP) / f64::from(body.step);
        let mut calm = Self { cells: tile.window(), bands_per_step, bands: Vec::new() };
        let mut tallies = vec![Tally::default(); calm.cells.len()];
        let (mut known, mut specks) = ([Corner::NONE; KNOWN_CORNERS], Vec::new());
        specks.reserve_exact(tile.triangles().len());
        vectorized(
            #[inline(always)]
            || {
                for &index in tile.triangles() {
                    let (face, numbers) =
                        (in_grid(level, index, sampling), corner_numbers(level, index));
                    specks.push(calm.count(face, numbers, &mut known, &mut tallies));
                }
            },
        );
        calm.bands = calm.judge(&tallies, body);
        // A tiny triangle's other corners are within a cell and a band of the one that is known.
        let rough = calm.dilated(calm.bands.iter().map(|&bands| spread(!bands, 0..2)), 1);
        let is_needed = |speck: Speck| {
            speck.is_none_or(|(cell, band)| rough[usize::from(cell)] >> band & 1 == 1)
        };
        let needed = tile.triangles().iter().zip(specks).filter(|it| is_needed(it.1));
        (calm, needed.map(|it| *it.0).collect())
    }

    #[inline]
    pub fn holds(&self, point: DVec3) -> bool {
        self.cell_of(point).is_some_and(|cell| self.bands[cell] & self.band(point.y) != 0)
    }

    /// How a triangle is to count; none if it decides nothing. A steep speck in calm ground is a bevel.
    #[inline]
    pub fn thinned(&self, corners @ [a, b, c]: [DVec3; 3], facing: Facing) -> Option<Facing> {
        let calm = [self.holds(a), self.holds(b), self.holds(c)];
        let is_bevel = facing == Facing::Steep && calm != [false; 3] && upness(corners) != 0;
        (calm != [true; 3] || covers_node(corners)).then_some(if is_bevel {
            Facing::Walkable
        } else {
            facing
        })
    }

    #[inline(always)]
    fn count(
        &self,
        (corners @ [a, b, c], facing): ([DVec3; 3], Facing),
        numbers: [u32; 3],
        known: &mut [Corner; KNOWN_CORNERS],
        tallies: &mut [Tally],
    ) -> Speck {
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        if ((high - low) * DVec3::new(1.0, self.bands_per_step, 1.0)).max_element() >= 1.0 {
            self.count_large([low, high], tallies);
            return None;
        }
        // Faces that look up never close a ring with those that look down: the ground ends there.
        let side = (2 * upness(corners) + 3) as u64;
        let [walkable, steep] = [Facing::Walkable, Facing::Steep].map(|it| u64::from(facing == it));
        let [p, q, r] = [
            self.corner(numbers[0], a, known),
            self.corner(numbers[1], b, known),
            self.corner(numbers[2], c, known),
        ];
        let mut tally = |own: Corner, next: Corner, last: Corner| {
            let Some(tally) = tallies.get_mut(own.cell as usize) else { return };
            let band: Bands = 1 << own.band;
            tally.tiny |= band;
            tally.walkable |= band * walkable;
            tally.steep |= band * steep;
            let turn = next.key.wrapping_sub(last.key).wrapping_mul(own.key);
            tally.openings = tally.openings.wrapping_add(turn.wrapping_mul(side));
        };
        tally(p, q, r);
        tally(q, r, p);
        tally(r, p, q);
        let is_inside = p.cell.max(q.cell).max(r.cell) <= u16::MAX.into();
        (is_inside && !covers_node(corners)).then_some((r.cell as u16, r.band))
    }

    /// The corner with a number, which is at `point`.
    #[inline(always)]
    fn corner(&self, number: u32, point: DVec3, known: &mut [Corner; KNOWN_CORNERS]) -> Corner {
        let slot = &mut known[number as usize % KNOWN_CORNERS];
        if slot.number != number {
            let cell = self.cell_of(point).map_or(u32::MAX, |cell| cell as u32);
            let band = self.band(point.y).trailing_zeros() as u8;
            *slot = Corner { number, cell, band, key: key(point) };
        }
        *slot
    }

    fn count_large(&self, [low, high]: [DVec3; 2], tallies: &mut [Tally]) {
        let count = round_down((high.y - low.y) * self.bands_per_step) as u32 + 2;
        let from_zero = Bands::MAX >> Bands::BITS.saturating_sub(count);
        let bands = from_zero.rotate_left(self.band(low.y).trailing_zeros());
        let cells = Window::inside(low.xz() - 1.0, high.xz()).intersect(self.cells);
        for row in cells.rows().filter(|_| !cells.is_empty()) {
            let first = self.cells.index(cells.low.with_y(row));
            tallies[first..first + cells.width()].iter_mut().for_each(|it| it.large |= bands);
        }
    }

    fn judge(&self, tallies: &[Tally], body: &Body) -> Vec<Bands> {
        let reach_cells = body.radius.ceil() as usize + 1;
        let reach_bands = (f64::from(body.height + body.step) * self.bands_per_step) as u32 + 2;
        let tiny = self.dilated(tallies.iter().map(|it| it.tiny), reach_cells);
        let obstacles = tallies
            .iter()
            .zip(tiny)
            .map(|(it, around)| it.large | it.tiny & spread(around, BANDS_IN_STEP..reach_bands));
        let flaw = |it: &Tally| match it.openings {
            0 => it.steep & !spread(it.walkable, 0..2),
            _ => it.tiny,
        };
        // An obstacle counts for the spans in reach of it, and those read the ground in their reach.
        let obstacles = self.dilated(obstacles, 2 * reach_cells);
        let is_calm = |(obstacles, flaws)| {
            !spread(obstacles, 0..reach_bands) & !spread(flaws, 0..BANDS_IN_STEP + 1)
        };
        obstacles
            .into_iter()
            .zip(self.dilated(tallies.iter().map(flaw), FLAW_CELLS))
            .map(is_calm)
            .collect()
    }

    /// For each cell, the bands of all that are within so many cells along both axes.
    fn dilated(&self, bands: impl Iterator<Item = Bands>, cells: usize) -> Vec<Bands> {
        let (mut bands, width) = (bands.collect::<Vec<_>>(), self.cells.width());
        for _ in 0..cells {
            bands.chunks_mut(width).for_each(|row| dilate(row, 1));
            dilate(&mut bands, width);
        }
        bands
    }

    #[inline(always)]
    fn cell_of(&self, point: DVec3) -> Option<usize> {
        let (local, size) =
            (point.xz() - self.cells.low.as_dvec2(), self.cells.high - self.cells.low + 1);
        let is_inside = (local.cmpge(DVec2::ZERO) & local.cmplt(size.as_dvec2())).all();
        is_inside.then(|| local.as_ivec2().dot(IVec2::new(1, size.x)) as usize)
    }

    #[inline(always)]
    fn band(&self, height: f64) -> Bands {
        Bands::rotate_left(1, round_down(height * self.bands_per_step) as u32)
    }
}

/// Adds to each item those that are `stride` before and after it.
fn dilate(bands: &mut [Bands], stride: usize) {
    (stride..bands.len()).for_each(|k| bands[k - stride] |= bands[k]);
    (stride..bands.len()).rev().for_each(|k| bands[k] |= bands[k - stride]);
}

/// The bands that lie at one of some distances above or below the given ones.
fn spread(bands: Bands, distances: std::ops::Range<u32>) -> Bands {
    let distances = distances.start..distances.end.min(Bands::BITS / 2 + 1);
    distances.fold(0, |all, k| all | bands.rotate_left(k) | bands.rotate_right(k))
}

/// An odd hash of a place.
#[inline(always)]
fn key(point: DVec3) -> u64 {
    fingerprint(point.to_array()) | 1
}

/// 1 or -1 by the way that a triangle runs seen from above, and 0 if it is upright.
#[inline(always)]
fn upness([a, b, c]: [DVec3; 3]) -> i64 {
    let area = (c - a).xz().perp_dot((b - a).xz());
    i64::from(area > 1e-9) - i64::from(area < -1e-9)
}

/// Whether a triangle that is under a cell wide lies over a node, or all but does.
#[inline(always)]
fn covers_node([a, b, c]: [DVec3; 3]) -> bool {
    // In cells. It is above rounding and far below a lattice step, so a node on an edge counts for both faces.
    const SLACK: f64 = 1e-6;
    let (low, high) = (a.min(b).min(c).xz() - SLACK, a.max(b).max(c).xz() + SLACK);
    let node = DVec2::new(round_down(high.x).into(), round_down(high.y).into());
    node.cmpge(low).all() && {
        let [a, b, c] = [a.xz() - node, b.xz() - node, c.xz() - node];
        let sides = DVec3::new(a.perp_dot(b), b.perp_dot(c), c.perp_dot(a));
        sides.min_element() > -SLACK || sides.max_element() < SLACK
    }
}
