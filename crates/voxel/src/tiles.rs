//! Binning: sorts triangles into the tiles that hold a floor. Empty space costs nothing.

use easy_ext::ext;
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use navbake_geometry::convex;
use navbake_level::Level;
use navbake_model::Lattice;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::internal::district_tiles;
use crate::sampling::Facing;
use crate::window::{Window, round_down};
use crate::{STEPS_PER_CELL, Sampling, TILE_CELLS, VoxelError};

/// About 690 square kilometres of floor at the default cell size.
const MAX_TILES: usize = 1 << 20;

/// A height shares its 32 bits with a [`Facing`].
pub(crate) const MAX_HEIGHT_STEPS: f64 = ((1 << 29) - 1) as f64;

/// A triangle over more tiles than this waits until the occupied tiles are known.
const SMALL_SPAN_TILES: f64 = 4.0;

const TRIANGLES_PER_TASK: usize = 1 << 14;

/// Two for each cell.
const DENSE_TRIANGLES: usize = 2 * (TILE_CELLS * TILE_CELLS) as usize;

/// A square of [`TILE_CELLS`] cells, and the triangles in and around it.
#[derive(Clone, Debug)]
pub struct Tile {
    index: IVec2,
    apron: i32,
    triangles: Vec<u32>,
}

impl Tile {
    /// The tiles that hold a walkable face, row by row, each with the triangles within `apron`
    /// nodes of it. `bounds`, in metres, leaves out the tiles beyond it.
    pub fn occupied(
        level: &Level,
        sampling: &Sampling,
        apron: i32,
        bounds: Option<[DVec3; 2]>,
    ) -> Result<Vec<Self>, VoxelError> {
        let binner = Binner::new(level, *sampling, apron, bounds);
        let count = level.triangle_count();
        let tasks = (0..count).into_par_iter().step_by(TRIANGLES_PER_TASK);
        let sort = |first| binner.sort_small(first..count.min(first + TRIANGLES_PER_TASK));
        let mut bins = tasks.map(sort).reduce(Bins::default, Bins::merge);
        binner.check_limits(&bins)?;
        binner.sort_large(&mut bins);
        let tile = |(index, mut bin): (_, Bin)| {
            bin.triangles.shrink_to_fit();
            Self { index, apron, triangles: bin.triangles }
        };
        let mut tiles: Vec<_> =
            bins.tiles.into_iter().filter(|it| it.1.has_floor).map(tile).collect();
        tiles.sort_unstable_by_key(|tile| (tile.index.y, tile.index.x));
        Ok(tiles)
    }

    /// The tile's column and row.
    pub fn index(&self) -> IVec2 {
        self.index
    }

    /// The lowest and highest corner of its square, with the apron, along X and Z. Metres.
    pub fn bounds_m(&self, sampling: &Sampling) -> [DVec2; 2] {
        let Window { low, high } = self.window();
        [low, high]
            .map(|node| Sampling::node_position(node).as_dvec2() * sampling.lattice().horizontal_m)
    }

    /// The level's triangles that can affect the tile.
    pub fn triangles(&self) -> &[u32] {
        &self.triangles
    }

    /// The tile's nodes and its apron.
    pub(crate) fn window(&self) -> Window {
        let low = self.index * TILE_CELLS;
        Window { low: low - self.apron, high: low + TILE_CELLS + self.apron }
    }
}

/// How much ground and how many triangles a bake must expect with a tile.
#[ext(TileSize)]
pub impl Tile {
    /// Like [`Tile::bounds_m`] for the tile's [district](district_tiles).
    fn district_bounds_m(&self, sampling: &Sampling) -> [DVec2; 2] {
        let side = district_tiles(sampling);
        let first = self.index.div_euclid(IVec2::splat(side)) * side;
        let [low, high] = [first, first + (side - 1)].map(|index| Self {
            index,
            apron: self.apron,
            triangles: Vec::new(),
        });
        [low.bounds_m(sampling)[0], high.bounds_m(sampling)[1]]
    }

    /// Whether it has so many triangles that most of them must lie between its nodes.
    fn is_dense(&self) -> bool {
        self.triangles.len() > DENSE_TRIANGLES
    }
}

#[derive(Default)]
struct Bin {
    triangles: Vec<u32>,
    has_floor: bool,
}

#[derive(Default)]
struct Bins {
    tiles: FxHashMap<IVec2, Bin>,
    large: Vec<u32>,
    /// A box around the floors that are beyond the limits, mirrored into the positive octant. Metres.
    farthest_floor: DVec3,
}

impl Bins {
    fn add(&mut self, tile: IVec2, triangle: u32, is_floor: bool) {
        let bin = self.tiles.entry(tile).or_default();
        bin.triangles.push(triangle);
        bin.has_floor |= is_floor;
    }

    fn add_streak(&mut self, Streak { triangles, tiles, has_floor, .. }: &Streak) {
        for row in tiles.rows().filter(|_| !triangles.is_empty()) {
            for column in tiles.low.x..=tiles.high.x {
                let bin = self.tiles.entry(IVec2::new(column, row)).or_default();
                bin.triangles.extend(triangles.clone());
                bin.has_floor |= has_floor;
            }
        }
    }

    fn merge(mut self, other: Self) -> Self {
        for (tile, bin) in other.tiles {
            let ours = self.tiles.entry(tile).or_default();
            ours.triangles.extend(bin.triangles);
            ours.has_floor |= bin.has_floor;
        }
        self.large.extend(other.large);
        self.farthest_floor = self.farthest_floor.max(other.farthest_floor);
        self
    }
}

/// Triangles that follow one another and go into the same tiles, as most do.
#[derive(Default)]
struct Streak {
    triangles: std::ops::Range<u32>,
    tiles: Window,
    has_floor: bool,
    /// The corners of the tiles in which the first one's box begins and ends.
    squares: [DVec2; 2],
}

impl Streak {
    fn new(first: u32, footprint: &Footprint, extent: [DVec2; 2]) -> Self {
        let Footprint { tiles, is_floor: has_floor, .. } = *footprint;
        let squares = extent.map(|corner| tile_at(corner).as_dvec2());
        Self { triangles: first..first + 1, tiles, has_floor, squares }
    }

    /// Whether the next triangle, whichever way it faces, would change nothing but their number.
    #[inline(always)]
    fn takes(&self, extent: [DVec2; 2]) -> bool {
        let lies_in = |at: DVec2, square: DVec2| (at.cmpge(square) & at.cmplt(square + 1.0)).all();
        self.has_floor && lies_in(extent[0], self.squares[0]) && lies_in(extent[1], self.squares[1])
    }
}

/// A triangle seen from above, measured in tiles.
struct Footprint {
    corners: [DVec2; 3],
    /// The tiles that its box and the apron touch.
    tiles: Window,
    is_floor: bool,
}

impl Footprint {
    fn span(&self) -> DVec2 {
        self.tiles.high.as_dvec2() - self.tiles.low.as_dvec2() + 1.0
    }

    fn tile_estimate(&self) -> f64 {
        let [a, b, c] = self.corners;
        let area = (b - a).perp_dot(c - a).abs() / 2.0;
        area.min(self.span().element_product()) + self.span().element_sum()
    }

    /// The tiles of a row that lie within `margin` of the triangle.
    fn tiles_in_row(&self, row: i32, margin: f64) -> std::ops::RangeInclusive<i32> {
        let (near, far) = (f64::from(row) - margin, f64::from(row) + 1.0 + margin);
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        let widen = |[a, b]: [DVec2; 2], t| {
            let x = a.x + (b.x - a.x) * t;
            (low, high) = (low.min(x), high.max(x));
        };
        convex::clip(&self.corners, |corner| corner.y, [near, far], widen);
        round_down(low - margin).max(self.tiles.low.x)
            ..=round_down(high + margin).min(self.tiles.high.x)
    }
}

struct Binner<'a> {
    level: &'a Level,
    sampling: Sampling,
    /// The apron, in tiles.
    margin: f64,
    allowed: Window,
}

impl<'a> Binner<'a> {
    fn new(level: &'a Level, sampling: Sampling, apron: i32, bounds: Option<[DVec3; 2]>) -> Self {
        let [low, high] = bounds.unwrap_or([DVec3::NEG_INFINITY, DVec3::INFINITY]);
        let tile_of = |corner: DVec3| tile_at(in_tiles(sampling, corner));
        let allowed = Window { low: tile_of(low), high: tile_of(high) };
        Self { level, sampling, margin: f64::from(apron) / f64::from(TILE_CELLS), allowed }
    }

    #[inline]
    fn footprint(&self, triangle: [DVec3; 3]) -> Footprint {
        let normal = navbake_geometry::triangle::normal(triangle);
        let is_floor = self.sampling.facing(normal, self.level.is_two_sided()) == Facing::Walkable;
        let corners = self.corners(triangle);
        let [low, high] = self.extent(corners);
        let tiles = Window { low: tile_at(low), high: tile_at(high) }.intersect(self.allowed);
        Footprint { corners, tiles, is_floor }
    }

    #[inline(always)]
    fn corners(&self, [a, b, c]: [DVec3; 3]) -> [DVec2; 3] {
        [in_tiles(self.sampling, a), in_tiles(self.sampling, b), in_tiles(self.sampling, c)]
    }

    /// The box around some corners and their apron.
    #[inline(always)]
    fn extent(&self, [a, b, c]: [DVec2; 3]) -> [DVec2; 2] {
        [a.min(b).min(c) - self.margin, a.max(b).max(c) + self.margin]
    }

    fn sort_small(&self, triangles: std::ops::Range<usize>) -> Bins {
        let (mut bins, mut streak) = (Bins::default(), Streak::default());
        let limits_m = self.limits_m();
        for index in triangles.map(|index| index as u32) {
            let triangle @ [a, b, c] = self.level.triangle(index);
            let farthest = a.abs().max(b.abs()).max(c.abs());
            let extent = self.extent(self.corners(triangle));
            if streak.takes(extent) && farthest.cmple(limits_m).all() {
                streak.triangles.end += 1;
                continue;
            }
            bins.add_streak(&std::mem::take(&mut streak));
            let footprint = self.footprint(triangle);
            if footprint.tiles.is_empty() {
                continue;
            }
            if footprint.is_floor {
                bins.farthest_floor = bins.farthest_floor.max(farthest);
            }
            if footprint.span().element_product() > SMALL_SPAN_TILES {
                bins.large.push(index);
            } else {
                streak = Streak::new(index, &footprint, extent);
            }
        }
        bins.add_streak(&streak);
        bins
    }

    fn large_footprints(&self, large: &[u32]) -> Vec<(u32, Footprint)> {
        large.iter().map(|&index| (index, self.footprint(self.level.triangle(index)))).collect()
    }

    /// How far from the origin a floor may lie along each axis.
    fn limits_m(&self) -> DVec3 {
        let lattice = self.sampling.lattice();
        let spare = 4 * TILE_CELLS * STEPS_PER_CELL;
        let across_m = f64::from(Lattice::LIMIT - spare) * lattice.horizontal_m;
        DVec3::new(across_m, (MAX_HEIGHT_STEPS - 1.0) * lattice.vertical_m, across_m)
    }

    fn check_limits(&self, bins: &Bins) -> Result<(), VoxelError> {
        let large = self.large_footprints(&bins.large);
        let floors = large.iter().filter(|(_, footprint)| footprint.is_floor);
        let tiles = floors.map(|(_, footprint)| footprint.tile_estimate()).sum::<f64>()
            + bins.tiles.len() as f64;
        if tiles > MAX_TILES as f64 {
            let cell_m = self.sampling.cell_m();
            return Err(VoxelError::TooLarge { tiles, cell_m, limit: MAX_TILES });
        }
        let DVec3 { x: across_m, y: up_m, .. } = self.limits_m();
        let DVec3 { x, y, z } = bins.farthest_floor;
        match [(x.max(z), across_m), (y, up_m)].into_iter().find(|(at, limit)| at > limit) {
            Some((distance_m, limit_m)) => Err(VoxelError::TooFar { distance_m, limit_m }),
            None => Ok(()),
        }
    }

    fn sort_large(&self, bins: &mut Bins) {
        let (floors, others): (Vec<_>, Vec<_>) =
            self.large_footprints(&bins.large).into_iter().partition(|(_, face)| face.is_floor);
        for (index, footprint) in floors {
            self.tiles_under(&footprint).for_each(|tile| bins.add(tile, index, true));
        }
        // A sky box or a far wall can span millions of tiles, so only occupied ones are tried.
        for (index, footprint) in others {
            if footprint.tile_estimate() < bins.tiles.len() as f64 {
                for tile in self.tiles_under(&footprint) {
                    bins.tiles.entry(tile).and_modify(|bin| bin.triangles.push(index));
                }
            } else {
                let touched = bins.tiles.iter_mut().filter(|(tile, _)| {
                    footprint.tiles.contains(**tile)
                        && footprint.tiles_in_row(tile.y, self.margin).contains(&tile.x)
                });
                touched.for_each(|(_, bin)| bin.triangles.push(index));
            }
        }
    }

    fn tiles_under(&self, footprint: &Footprint) -> impl Iterator<Item = IVec2> {
        (footprint.tiles.low.y..=footprint.tiles.high.y).flat_map(move |row| {
            footprint.tiles_in_row(row, self.margin).map(move |column| IVec2::new(column, row))
        })
    }
}

#[inline]
fn in_tiles(sampling: Sampling, position: DVec3) -> DVec2 {
    sampling.flat_to_grid(position.xz()) / f64::from(TILE_CELLS)
}

#[inline]
fn tile_at(position: DVec2) -> IVec2 {
    IVec2::new(round_down(position.x), round_down(position.y))
}
