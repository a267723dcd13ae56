//! Broad phase on tiles: a table of ceilings gives quick answers about the room around a body.

use glam::{DVec2, IVec2};
use navbake_model::{Agent, Shape, Tile, TileMap};

/// The body may be this much larger than a gap, in metres, so that one which is exactly a tile wide
/// or two tiles tall fits.
pub(super) const SQUEEZE_M: f64 = 1e-3;

pub(super) struct Headroom<'a> {
    pub map: &'a TileMap,
    /// For each tile, the row of the first solid tile at or above it.
    ceilings: Vec<i32>,
    tiles_per_m: DVec2,
    /// In columns.
    radius: f64,
    /// In rows.
    height: f64,
    /// The radius of its ends in rows, which is 0 for a cylinder.
    rounding: f64,
}

impl<'a> Headroom<'a> {
    pub fn new(map: &'a TileMap, agent: &Agent) -> Self {
        let (size, tiles_per_m) = (map.size(), map.tile_size_m().recip());
        let mut ceilings = vec![i32::MAX; size.element_product() as usize];
        let mut above = vec![i32::MAX; size.x as usize];
        for (row, own) in (0..size.y).zip(ceilings.chunks_mut(size.x as usize)).rev() {
            for (column, ceiling) in (0..).zip(&mut above) {
                if map.at(IVec2::new(column, row)) == Tile::Solid {
                    *ceiling = row;
                }
            }
            own.copy_from_slice(&above);
        }
        let radii = (agent.radius - SQUEEZE_M) * tiles_per_m;
        let height = (agent.height - SQUEEZE_M) * tiles_per_m.y;
        let rounding = if agent.body_shape() == Shape::Capsule { radii.y } else { 0.0 };
        Self { map, ceilings, tiles_per_m, radius: radii.x, height, rounding }
    }

    #[inline]
    fn ceiling(&self, place: IVec2) -> f64 {
        let index = self.map.index(place.with_y(place.y.max(0)));
        index.map_or(i32::MAX, |index| self.ceilings[index]).into()
    }

    /// Whether a column is open for the body's height, from the bottom of a tile up.
    #[inline]
    pub fn has_headroom(&self, place: IVec2) -> bool {
        self.ceiling(place) >= f64::from(place.y) + self.height
    }

    /// The part of a tile's width, in metres, where feet on its bottom keep the body out of walls.
    pub fn standing_room(&self, place: IVec2) -> Option<[f64; 2]> {
        let wall = |side: i32| {
            let mut columns = (0..=self.radius.ceil() as i32).map(|k| place.x + side * k);
            columns.find(|&column| !self.has_headroom(place.with_x(column))).map(f64::from)
        };
        let left =
            wall(-1).map_or(f64::MIN, |column| column + 1.0 + self.radius).max(place.x.into());
        let right =
            wall(1).map_or(f64::MAX, |column| column - self.radius).min((place.x + 1).into());
        (left < right).then(|| [left, right].map(|end| end * self.map.tile_m()))
    }

    /// Whether the body, without its lowest `spared_m`, is surely in a solid or out of the map.
    #[inline]
    pub fn rules_out(&self, feet: DVec2, spared_m: f64) -> bool {
        let (DVec2 { x, y }, spared) = (feet * self.tiles_per_m, spared_m * self.tiles_per_m.y);
        // Upright lines inside the body: how far aside each is, and how far short of its ends.
        let lines = [(0.0, 0.01), (-0.99, 0.9), (0.99, 0.9), (-0.7, 0.3), (0.7, 0.3)];
        let is_solid = |(aside, short): (f64, f64)| {
            let foot = DVec2::new(
                x + aside * self.radius,
                y + spared + (short * self.rounding).max(0.01 * self.radius),
            );
            // The cast rounds toward zero, and is much quicker than `floor`.
            self.ceiling((foot + 1.0).as_ivec2() - 1)
                < y + self.height - (short * self.rounding).max(0.01 * self.radius)
        };
        x < 0.0 || x > self.map.size().x.into() || lines.into_iter().any(is_solid)
    }

    /// The tiles whose tops are within `reach_m` to either side of the feet.
    fn tiles_under(&self, feet: DVec2, reach_m: f64) -> impl Iterator<Item = Tile> {
        let row = (feet.y * self.tiles_per_m.y).round() as i32 - 1;
        let [left, right] =
            [-reach_m, reach_m].map(|it| ((feet.x + it) * self.tiles_per_m.x).floor() as i32);
        (left..=right).map(move |column| self.map.at(IVec2::new(column, row)))
    }

    /// Whether one of those tiles carries the feet.
    pub fn has_ground(&self, feet: DVec2, reach_m: f64) -> bool {
        self.tiles_under(feet, reach_m).any(|tile| tile != Tile::Free)
    }

    /// Whether one of them is a one-way platform.
    pub fn has_plank(&self, feet: DVec2, reach_m: f64) -> bool {
        self.tiles_under(feet, reach_m).any(|tile| tile == Tile::OneWay)
    }
}
