//! Finds the ground under the feet.

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DVec2, DVec3};
use navbake_geometry::flat::to_3d;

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

/// Then, on a bevel, in widths of the widest.
const BEVEL_WIDTHS: [f64; 3] = [0.55, 0.8, 1.1];

/// Or else to either side, in widths of the widest crack. Wherever the feet are in such a crack, one pair
/// finds both banks; and no pair spans much more, so that the body falls into a wider slot.
const CRACK_WIDTHS: [[f64; 2]; 5] =
    [[0.65, 0.65], [0.43, 0.87], [0.87, 0.43], [0.22, 1.1], [1.1, 0.22]];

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
        let ground_at = |aside: DVec2| match self.probe(feet + to_3d(aside), reach_m) {
            Underfoot::Ground(height) => Some(height),
            _ => None,
        };
        let straddle = |spoke: DVec2, [ahead_m, behind_m]: [f64; 2]| match [
            ground_at(spoke * ahead_m),
            ground_at(-spoke * behind_m),
        ] {
            // Banks that are more than a step apart are a ledge and the ground below it.
            [Some(a), Some(b)] => {
                let slope_m = self.physique.slope_rise_m(ahead_m + behind_m);
                ((a - b).abs() <= self.physique.step_m.max(slope_m)).then(|| a.midpoint(b))
            }
            [a, b] => a.or(b).filter(|_| is_on_bevel),
        };
        let highest = |span: [f64; 2]| {
            SPOKES.into_iter().filter_map(|it| straddle(it, span)).reduce(f64::max)
        };
        let Physique { radius_m, max_gap_m, step_m, .. } = self.physique;
        let bevel_m = (step_m / self.physique.slope_rise_m(1.0)).min(4.0 * radius_m);
        STRADDLE_RADII.into_iter().find_map(|it| highest([it * radius_m; 2])).or_else(|| {
            match is_on_bevel {
                true => BEVEL_WIDTHS.into_iter().find_map(|it| highest([it * bevel_m; 2])),
                false => {
                    CRACK_WIDTHS.into_iter().find_map(|span| highest(span.map(|it| it * max_gap_m)))
                }
            }
        })
    }

    /// Whether there is ground straight under the feet, within the same reach.
    pub(super) fn is_over_ground(&self, reach_m: [f64; 2]) -> bool {
        matches!(self.probe(self.feet, reach_m), Underfoot::Ground(_))
    }

    /// Whether there is ground within a radius and a step of the feet.
    pub(super) fn is_near_ground(&self) -> bool {
        let reach_m = self.physique.radius_m + self.physique.step_m;
        self.moment()
            .has_face_near(self.feet, reach_m, |normal| self.physique.can_stand_on(normal.abs()))
    }

    fn probe(&self, feet: DVec3, [below_m, above_m]: [f64; 2]) -> Underfoot {
        let from = feet + DVec3::Y * above_m;
        match self.moment().cast(from, DVec3::NEG_Y, above_m + below_m) {
            Some(hit) if self.physique.can_stand_on(hit.normal) => {
                Underfoot::Ground(from.y - hit.distance_m)
            }
            Some(hit) => Underfoot::Steep(from.y - hit.distance_m),
            None => Underfoot::Nothing,
        }
    }
}
