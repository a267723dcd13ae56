//! Places that the settings take out of the mesh.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::cover::Cover;
use crate::floors::Floors;
use crate::halo::Chords;
use crate::window::{ceil, floor};
use crate::{Body, Floor, STEPS_PER_CELL, Sampling};

/// Ground that no walking route may cross, such as a jump pad.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeepOut {
    /// In metres. It may be as small as a point.
    pub triangle: [DVec3; 3],
    /// How far the mesh stays from it, in metres.
    pub margin_m: f64,
}

/// The box that a bake is limited to, and its keep-outs, in grid space.
#[derive(Clone, Debug, Default)]
pub struct Zones {
    bounds: Option<[DVec3; 2]>,
    keep_outs: Vec<([DVec3; 3], f64)>,
}

impl Zones {
    /// Converts from metres.
    pub fn new(sampling: &Sampling, bounds: Option<[DVec3; 2]>, keep_outs: &[KeepOut]) -> Self {
        let to_grid = |corner: DVec3| sampling.to_grid(corner);
        // Anything narrower could slip between the nodes.
        let margin = |zone: &KeepOut| (zone.margin_m / sampling.cell_m()).max(0.75);
        Self {
            bounds: bounds.map(|corners| corners.map(to_grid)),
            keep_outs: keep_outs
                .iter()
                .map(|zone| (zone.triangle.map(to_grid), margin(zone)))
                .collect(),
        }
    }

    pub(crate) fn keep_clear(&self, floors: &Floors, body: &Body, cover: &mut [Cover]) {
        let mut chords = Chords::default();
        chords.fit(floors.window);
        for &([a, b, c], margin) in &self.keep_outs {
            let reach =
                (f64::from(body.step) + margin * body.rise_per_cell).min(f64::from(body.height));
            let heights =
                [floor(a.y.min(b.y).min(c.y) - reach), ceil(a.y.max(b.y).max(c.y) + reach)];
            chords.block([a.xz(), b.xz(), c.xz()], margin, heights, floors, cover);
        }
        if let Some(bounds) = self.bounds {
            for (floor, cover) in cover.iter_mut().enumerate() {
                let (node, height) = floors.place(floor as Floor);
                cover.add(outside_cover(bounds, node.as_dvec2(), height.into()));
            }
        }
    }
}

/// How much of the lines around a node lies outside a box.
fn outside_cover([low, high]: [DVec3; 2], node: DVec2, height: f64) -> Cover {
    let (before, beyond) = (low.xz() - node, node - high.xz());
    let [outside_x, outside_z] = before.max(beyond).cmpgt(DVec2::ZERO).into();
    let way_in =
        |gap: f64| if gap > 0.0 { ceil(gap * f64::from(STEPS_PER_CELL)) } else { STEPS_PER_CELL };
    match (outside_x, outside_z) {
        _ if height < low.y - 1.0 || height > high.y + 1.0 => Cover::FULL,
        (false, false) => Cover::NONE,
        (true, false) => {
            Cover::from_steps([way_in(before.x), STEPS_PER_CELL, way_in(beyond.x), STEPS_PER_CELL])
        }
        (false, true) => {
            Cover::from_steps([STEPS_PER_CELL, way_in(before.y), STEPS_PER_CELL, way_in(beyond.y)])
        }
        (true, true) => Cover::FULL,
    }
}
