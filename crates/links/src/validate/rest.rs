//! The rest offset: how far above its feet a rigid body rests, on a slope or beside a step.

use glam::{DVec3, Vec3Swizzles};
use navbake_collision::{Collider, Region};
use navbake_geometry::tolerance::rigid_slack_m;
use navbake_model::Agent;

use crate::footing::Footing;
use crate::rest_height::rest_height;

/// A body that rests exactly on the ground does not touch it. Metres.
pub(crate) const RESTING_M: f64 = 1e-3;

/// A body is balanced on its rim, and does not rest, if one that is thinner by this fraction of the
/// radius sinks by more than [`RIM_SLOPE`] times as much.
const RIM_FRACTION: f64 = 0.05;
const RIM_SLOPE: f64 = 2.5;

/// One agent's body, lowered onto a level.
#[derive(Clone, Copy)]
pub(super) struct Rest<'a> {
    pub collider: &'a Collider<'a>,
    pub agent: &'a Agent,
    pub footing: Footing<'a>,
    /// Whether it comes down at speed. It then glances off a steep edge on which it could stand.
    pub lands: bool,
}

/// How high above its feet a body rests at a place that it takes off from, in metres.
pub(crate) fn take_off_rest_m(
    collider: &Collider,
    agent: &Agent,
    footing: Footing,
    feet: DVec3,
) -> f64 {
    Rest { collider, agent, footing, lands: false }.lift_at(feet)
}

impl Rest<'_> {
    /// The rest offset of a whole width. If that varies it is 0, which the sweeps then refuse.
    pub fn lift_along(&self, feet: DVec3, half_width: DVec3) -> f64 {
        let middle = self.lift_at(feet);
        if half_width == DVec3::ZERO {
            return middle;
        }
        let count =
            if middle > 0.0 { (half_width.length() / self.agent.radius).ceil() } else { 1.0 };
        let places = (1..=count as u32).map(|k| half_width * (f64::from(k) / count));
        let rest_offsets =
            places.flat_map(|shift| [feet - shift, feet + shift].map(|at| self.lift_at(at)));
        let [least, most] =
            rest_offsets.fold([middle; 2], |[least, most], it| [least.min(it), most.max(it)]);
        if most - least <= rigid_slack_m(self.agent.radius) { most } else { 0.0 }
    }

    /// How high above the feet the body rests.
    fn lift_at(&self, feet: DVec3) -> f64 {
        let radius = self.agent.radius;
        let rest_offset_m = self.rest(feet, radius);
        let is_stable = || {
            let sunk = rest_offset_m - self.rest(feet, radius * (1.0 - RIM_FRACTION));
            let slope_m = self.footing.slope_rest_m();
            if self.lands {
                sunk <= RIM_FRACTION * slope_m + RESTING_M / 10.0
            } else {
                sunk <= radius * RIM_FRACTION * RIM_SLOPE.max(self.footing.steepest_gradient())
            }
        };
        if rest_offset_m > RESTING_M / 10.0 && is_stable() { rest_offset_m } else { 0.0 }
    }

    fn rest(&self, feet: DVec3, radius: f64) -> f64 {
        let (shape, most_m) = (self.agent.body_shape(), self.footing.most_rest_m());
        let around = DVec3::new(radius, 0.0, radius);
        let top = feet + around + DVec3::Y * (most_m + radius);
        let mut rest_offset_m = 0.0_f64;
        self.collider.for_each(&Region::new(feet - around, top), |face| {
            let [low, high] = face.bounds();
            let gap = (feet.max(low).min(high) - feet).xz();
            if high.y > feet.y + rest_offset_m && gap.length_squared() <= radius * radius {
                let own = rest_height(&face, feet, shape, radius).map(|height| height - feet.y);
                rest_offset_m = rest_offset_m.max(own.filter(|&it| it <= most_m).unwrap_or(0.0));
            }
        });
        rest_offset_m
    }
}
