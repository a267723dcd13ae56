//! Cuts free space along the borders of areas.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_areas::{AreaMap, Mark, Prism};
use navbake_model::Cell;

use super::cuboid::{Cuboid, STEPS_PER_CELL};

pub(super) struct AreaPrisms<'a> {
    step_m: f64,
    /// The one that counts most comes first.
    all: Vec<(Mark, &'a Prism, Cuboid)>,
}

impl<'a> AreaPrisms<'a> {
    pub fn new(areas: Option<&'a AreaMap>, step_m: f64) -> Self {
        let zone = |(mark, prism): (Mark, &'a Prism)| {
            let [low, high] = prism.bounds().map(|corner| (corner / step_m).round().as_ivec3());
            (mark, prism, Cuboid { low, high })
        };
        Self { step_m, all: areas.into_iter().flat_map(AreaMap::prisms).map(zone).rev().collect() }
    }

    /// Adds a free block as rooms of one type each, and leaves out what is unwalkable.
    pub fn divide(&self, block: Cuboid, rooms: &mut Vec<Cell>) {
        let mut found = Mark::PLAIN;
        for &(mark, prism, bounds) in &self.all {
            let Some(part) = block.overlap(&bounds) else { continue };
            let [low, high] = [part.low, part.high].map(|corner| corner.as_dvec3() * self.step_m);
            let is_crossed = self.has_side_in(prism, [low, high]);
            if !is_crossed && !prism.holds(low.midpoint(high)) {
                continue;
            }
            let flat = block.size().with_y(0);
            let is_coarse = is_crossed && flat.max_element() > STEPS_PER_CELL;
            let halving = block.halve(flat.max_position()).filter(|_| is_coarse);
            if let Some(cut) = block.trim_to(&part).or(halving) {
                return block.split(cut).into_iter().for_each(|half| self.divide(half, rooms));
            }
            found = mark;
            break;
        }
        if let Mark::Type(area) = found {
            rooms.push(Cell::new(block.low, block.high, area));
        }
    }

    /// Whether the outline passes through a box, by more than its rounding to the lattice.
    fn has_side_in(&self, prism: &Prism, [low, high]: [DVec3; 2]) -> bool {
        let middle = low.midpoint(high).xz();
        let reach = ((high - low).xz() / 2.0 - 0.51 * self.step_m).max(DVec2::ZERO);
        prism.sides().map(|side| side.map(|end| end - middle)).any(|[a, b]| {
            let normal = (b - a).perp();
            let is_near = a.min(b).cmplt(reach).all() && a.max(b).cmpgt(-reach).all();
            is_near && normal.dot(a).abs() < normal.abs().dot(reach)
        })
    }
}
