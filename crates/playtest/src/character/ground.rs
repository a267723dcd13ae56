//! Finds the ground under the feet.

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DVec2, DVec3};
use navbake_geometry::flat::lift;

use super::{Character, Physique};

/// With their opposites, eight ways round the feet.
const SPOKES: [DVec2; 4] = [
    DVec2::X,
    DVec2::Y,
    DVec2::new(FRAC_1_SQRT_2, FRAC_1_SQRT_2),
    DVec2::new(FRAC_1_SQRT_2, -FRAC_1_SQRT_2),
];

/// How far out the ground is felt for where there is none under the middle, in radii.
const STRADDLE_RADII: [f64; 2] = [0.3, 0.6];

/// Then, in widths of the widest crack or bevel.
const STRADDLE_WIDTHS: [f64; 3] = [0.55, 0.8, 1.1];

/// What a ray finds straight down.
#[derive(Clone, Copy)]
enum Underfoot {
    Ground(f64),
    Steep(f64),
    Nothing,
}

impl Character<'_> {
    /// The height at which the feet stand at a place, if that is within `reach_m`: so far below,
    /// and so far above.
    ///
    /// A ledge ends exactly at its lip. A crack or a bevel is crossed on the ground beside it.
    pub(super) fn ground_height(&self, feet: DVec3, reach_m: [f64; 2]) -> Option<f64> {
        let is_on_bevel = match self.probe(feet, reach_m) {
            Underfoot::Ground(height) => return Some(height),
            Underfoot::Steep(height) => height >= feet.y - self.physique.step_m,
            Underfoot::Nothing => false,
        };
        let ground_at = |aside: DVec2| match self.probe(feet + lift(aside), reach_m) {
            Underfoot::Ground(height) => Some(height),
            _ => None,
        };
        let straddle = |aside: DVec2| match [ground_at(aside), ground_at(-aside)] {
            [Some(a), Some(b)] => Some(a.midpoint(b)),
            [a, b] => a.or(b).filter(|_| is_on_bevel),
        };
        let Physique { radius_m, max_gap_m, step_m, .. } = self.physique;
        let bevel_m = (step_m / self.physique.slope_rise_m(1.0)).min(4.0 * radius_m);
        let widest_m = if is_on_bevel { bevel_m } else { max_gap_m };
        let distances = STRADDLE_RADII
            .map(|it| it * radius_m)
            .into_iter()
            .chain(STRADDLE_WIDTHS.map(|it| it * widest_m));
        distances.into_iter().find_map(|distance_m| {
            let asides = SPOKES.into_iter().map(|spoke| spoke * distance_m);
            asides.filter_map(straddle).reduce(f64::max)
        })
    }

    /// Whether there is ground within a radius and a step of the feet.
    pub(super) fn is_near_ground(&self) -> bool {
        let reach_m = self.physique.radius_m + self.physique.step_m;
        self.scenery.near([self.feet; 2], reach_m).any(|face| {
            self.physique.can_stand_on(face.normal().abs())
                && face.distance_to(self.feet) <= reach_m
        })
    }

    fn probe(&self, feet: DVec3, [below_m, above_m]: [f64; 2]) -> Underfoot {
        let from = feet + DVec3::Y * above_m;
        match self.scenery.cast(from, DVec3::NEG_Y, above_m + below_m) {
            Some(hit) if self.physique.can_stand_on(hit.normal) => {
                Underfoot::Ground(from.y - hit.distance_m)
            }
            Some(hit) => Underfoot::Steep(from.y - hit.distance_m),
            None => Underfoot::Nothing,
        }
    }
}
