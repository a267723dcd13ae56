//! Seeded points, spread evenly over the ground.

use glam::DVec3;
use navbake_geometry::{convex, flat, triangle};

use super::ids::SourcePolygon;
use super::{CellPoint, Location, Part, World};

/// If blockers close this many draws in a row, little is open, and it is quicker to list that.
const DRAWS: usize = 64;

/// SplitMix64: the same seed must give the same point in every version and on every platform.
struct SplitMix64(u64);

impl SplitMix64 {
    /// From 0 up to 1.
    fn roll(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// One of some items, each as likely as its weight.
    fn choose<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        weight: impl Fn(&T) -> f64,
    ) -> Option<T> {
        let mut total = 0.0;
        items.fold(None, |chosen, item| {
            let weight = weight(&item);
            total += weight;
            if self.roll() * total < weight { Some(item) } else { chosen }
        })
    }

    fn point_in(&mut self, [a, b, c]: [DVec3; 3]) -> DVec3 {
        let (u, v) = (self.roll(), self.roll());
        let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
        a + (b - a) * u + (c - a) * v
    }
}

impl World {
    /// A point that no blocker closes, with every square metre as likely as any other. The same
    /// seed gives the same point in the same world. `None` if nothing is open.
    pub fn random_point(&self, seed: u64) -> Option<Location> {
        let mut random = SplitMix64(seed);
        let drawn = (0..DRAWS).find_map(|_| self.draw(&mut random));
        drawn.or_else(|| self.draw_from_open(&mut random)).map(|spot| self.location(spot))
    }

    /// A point of some cells that is within `radius_m` of a centre seen from above, with every square metre
    /// as likely as any other.
    pub(crate) fn draw_near(
        &self,
        cells: &[u32],
        centre: DVec3,
        radius_m: f64,
        seed: u64,
    ) -> Option<CellPoint> {
        let mut random = SplitMix64(seed);
        let square_m2 = (2.0 * radius_m).powi(2);
        let is_near = |triangle: &[DVec3; 3]| {
            flat::distance(convex::nearest_in(convex::sides(triangle), centre), centre) <= radius_m
        };
        let area_m2 =
            |triangle: &[DVec3; 3]| doubled_area(&triangle.map(|it| it.with_y(0.0))) / 2.0;
        // A point is drawn from the smaller of a triangle and the square around the disc, and kept if it is in both.
        let mut draw = || {
            let triangles =
                cells.iter().flat_map(|&cell| self.fan_of(cell)).filter(|it| is_near(&it.1));
            let (cell, triangle) = random.choose(triangles, |it| area_m2(&it.1).min(square_m2))?;
            let position = match area_m2(&triangle) < square_m2 {
                true => random.point_in(triangle),
                false => {
                    centre + (DVec3::new(random.roll(), 0.5, random.roll()) - 0.5) * 2.0 * radius_m
                }
            };
            let is_inside =
                flat::coincide(convex::nearest_in(convex::sides(&triangle), position), position);
            (is_inside && flat::distance(position, centre) <= radius_m)
                .then_some(CellPoint { cell, position })
        };
        (0..DRAWS).find_map(|_| draw()).map(|spot| self.grounded(spot))
    }

    /// The triangles around a cell's first corner, each with the cell. Some have no area.
    fn fan_of(&self, cell: u32) -> impl Iterator<Item = (u32, [DVec3; 3])> + '_ {
        let hub = self.sides(cell).next().map_or(DVec3::ZERO, |[first, _]| first);
        self.sides(cell).map(move |[a, b]| (cell, [hub, a, b]))
    }

    fn draw(&self, random: &mut SplitMix64) -> Option<CellPoint> {
        let total_m2 = |part: &Part| part.map.running_area_m2().last().copied().unwrap_or(0.0);
        let (id, part) = random.choose(self.parts.all(), |(_, part)| total_m2(part))?;
        let before_m2 = random.roll() * total_m2(part);
        let polygon = part.map.running_area_m2().partition_point(|&sum| sum < before_m2);
        let source = SourcePolygon::Polygon(id, polygon as u32);
        let triangle = random.choose(self.surface(source).triangles(), doubled_area)?;
        self.spot_in(source, random.point_in(triangle))
    }

    fn draw_from_open(&self, random: &mut SplitMix64) -> Option<CellPoint> {
        let sources = self.parts.all().flat_map(|(id, part)| {
            part.map.mesh().polygons().map(move |polygon| SourcePolygon::Polygon(id, polygon))
        });
        let triangles =
            sources.flat_map(|source| self.cells_of(source)).flat_map(|cell| self.fan_of(cell));
        let (cell, triangle) = random.choose(triangles, |(_, triangle)| doubled_area(triangle))?;
        Some(CellPoint { cell, position: self.onto(cell, random.point_in(triangle)) })
    }
}

fn doubled_area(corners: &[DVec3; 3]) -> f64 {
    triangle::normal(*corners).length()
}
