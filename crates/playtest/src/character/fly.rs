//! A stride through the air.

use glam::DVec3;

use super::{Character, PUSHES, Stance, deepest};

/// A fall that contacts hold to this share of what gravity adds in a stride has been stopped.
const HELD_SHARE: f64 = 0.1;

impl Character<'_> {
    pub(super) fn fly(&mut self, seconds: f64) {
        let (start, pull) = (self.feet, DVec3::NEG_Y * (self.physique.gravity * seconds));
        // The mean of the velocities before and after is exact under constant gravity.
        self.feet += (self.velocity + pull / 2.0) * seconds;
        self.velocity += pull;
        let is_falling = self.velocity.y <= 0.0;
        let clearance_m = self.leg_clearance_m();
        let upness = self.slide(clearance_m);
        let is_wedged = upness > 0.0 && self.velocity.y.abs() < HELD_SHARE * pull.length();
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
    fn slide(&mut self, clearance_m: f64) -> f64 {
        let mut upness = 0.0_f64;
        for _ in 0..PUSHES {
            let Some(contact) = deepest(self.contacts(self.feet, clearance_m)) else { break };
            let rise = self.velocity.y;
            self.feet += contact.normal * contact.depth_m;
            self.velocity -= contact.normal * self.velocity.dot(contact.normal).min(0.0);
            // Or running at a steep slope would be a way to climb it.
            self.velocity.y = self.velocity.y.min(rise.max(0.0));
            upness = upness.max(contact.normal.y);
        }
        upness
    }
}
