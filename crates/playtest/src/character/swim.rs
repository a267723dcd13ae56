//! A stride through water that is too deep to wade. The whole body is rigid there, and has no weight.

use glam::DVec3;
use navbake_geometry::flat::to_3d;

use super::{Character, Input, Stance};

impl Character<'_> {
    /// Whether it is out of its depth, and can swim.
    pub(super) fn swims(&self) -> bool {
        self.physique.swim_speed > 0.0 && self.is_deep(self.feet, 0.0)
    }

    /// Whether it cannot, and is more than a step out of its depth.
    pub(super) fn drowns(&self) -> bool {
        self.physique.swim_speed == 0.0 && self.is_deep(self.feet, self.physique.step_m)
    }

    /// Returns whether it swims in this tick. On the floor it walks, until it is told to swim.
    pub(super) fn obey_in_water(&mut self, input: Input) -> bool {
        let swims = self.swims() && (self.stance != Stance::Standing || input.swim.is_some());
        if swims {
            self.take_off(Stance::Swimming);
            let way = to_3d(input.movement).with_y(input.swim.unwrap_or(-1.0));
            self.velocity = way.clamp_length_max(1.0) * self.physique.swim_speed;
        } else if self.stance == Stance::Swimming {
            self.start_flight(Stance::Flying);
        }
        swims
    }

    /// With `sinks`, it stands once it is down on the floor.
    pub(super) fn swim(&mut self, seconds: f64, sinks: bool) {
        let onward = self.feet + self.velocity * seconds;
        // It floats at the surface, and gets no higher by itself.
        let is_afloat = self.velocity.y > 0.0 && !self.is_deep(onward, 0.0);
        self.feet = if is_afloat { onward.with_y(self.feet.y) } else { onward };
        let upness = self.slide(f64::INFINITY);
        let reach_m = self.physique.most_lift_m().max(self.physique.radius_m);
        if sinks
            && upness >= self.physique.least_upness
            && let Some(height) =
                self.ground_height(self.feet, [reach_m, 2.0 * self.physique.skin_m()])
        {
            self.land(height);
        }
    }

    fn is_deep(&self, feet: DVec3, deeper_m: f64) -> bool {
        self.scenery.is_in_water(feet + DVec3::Y * (self.physique.wade_m + deeper_m))
    }
}
