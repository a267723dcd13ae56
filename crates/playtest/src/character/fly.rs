//! A stride through the air.

use glam::DVec3;
use navbake_geometry::flat::lift;

use super::{Character, PUSHES, Stance, deepest};

/// A body that contacts hold to this fraction of the speed that gravity adds in a stride is at rest.
const HELD_FRACTION: f64 = 0.1;

impl Character<'_> {
    pub(super) fn fly(&mut self, seconds: f64) {
        let (start, pull) = (self.feet, DVec3::NEG_Y * (self.physique.gravity * seconds));
        // The mean of the velocities before and after is exact under constant gravity.
        self.feet += (self.velocity + pull / 2.0) * seconds;
        self.velocity += pull;
        let is_falling = self.velocity.y <= 0.0;
        let clearance_m = self.leg_clearance_m();
        let upness = self.slide(clearance_m, start.y.max(self.feet.y));
        let is_wedged = upness > 0.0 && self.velocity.length() < HELD_FRACTION * pull.length();
        let is_held = (is_falling || self.stance == Stance::Perched)
            && (upness >= self.physique.least_upness || is_wedged);
        let below_m = if is_held { self.physique.step_m.max(self.physique.radius_m) } else { 0.0 };
        let above_m = clearance_m.max(start.y - self.feet.y) + self.physique.skin_m();
        let may_land = is_held || (is_falling && self.is_near_ground());
        if may_land && let Some(height) = self.ground_height(self.feet, [below_m, above_m]) {
            self.land(height);
        } else if is_held {
            self.stance = Stance::Perched;
        } else if self.stance == Stance::Perched {
            self.take_off(Stance::Flying);
        }
    }

    /// Near the ground the legs step over what is low, as they do on it. They are never drawn up
    /// above the flight's summit, which would let a jump reach higher than it does.
    fn leg_clearance_m(&self) -> f64 {
        if self.is_near_ground() {
            (self.highest_landing_m - self.feet.y).clamp(0.0, self.physique.step_m)
        } else {
            0.0
        }
    }

    /// Pushes the body out of the level, and takes away the speed with which it went in. Returns
    /// the upward part of the normal that pushed most upward.
    ///
    /// What is too steep to stand on never lifts the feet above `highest_m`, or running at it
    /// would be a way to climb it.
    fn slide(&mut self, clearance_m: f64, highest_m: f64) -> f64 {
        let (mut upness, mut last_normal) = (0.0_f64, DVec3::ZERO);
        for _ in 0..PUSHES {
            let Some(contact) = deepest(self.contacts(self.feet, clearance_m)) else { break };
            let (rise, pushed) = (self.velocity.y, self.feet + contact.normal * contact.depth_m);
            let is_lifted = pushed.y > highest_m && !self.physique.can_stand_on(contact.normal);
            self.feet = if is_lifted { self.feet + lift(self.level_push(contact)) } else { pushed };
            self.velocity -= contact.normal * self.velocity.dot(contact.normal).min(0.0);
            // Between two faces that each turn it into the other, it can only go along the crease.
            if self.velocity.dot(last_normal) < 0.0
                && let Some(crease) = last_normal.cross(contact.normal).try_normalize()
            {
                self.velocity = self.velocity.project_onto_normalized(crease);
            }
            last_normal = contact.normal;
            self.velocity.y = self.velocity.y.min(rise.max(0.0));
            upness = upness.max(contact.normal.y);
        }
        upness
    }
}
