//! A stride through the air. The whole body is rigid there.

use glam::DVec3;
use navbake_geometry::flat::to_3d;

use super::{Character, PUSHES, Stance, deepest};

/// A body that contacts hold to this fraction of the speed that gravity adds in a stride is at rest.
const HELD_FRACTION: f64 = 0.1;

impl Character<'_> {
    pub(super) fn fly(&mut self, seconds: f64) {
        let seconds = self.dash(seconds);
        if seconds <= 0.0 {
            return;
        }
        let (start, pull) = (self.feet, DVec3::NEG_Y * (self.physique.gravity * seconds));
        // The mean of the velocities before and after is exact under constant gravity.
        self.feet += (self.velocity + pull / 2.0) * seconds;
        self.velocity += pull;
        let is_falling = self.velocity.y <= 0.0;
        let upness = self.slide(start.y.max(self.feet.y));
        let is_wedged = upness > 0.0 && self.velocity.length() < HELD_FRACTION * pull.length();
        let is_held = (is_falling || self.stance == Stance::Perched)
            && (upness >= self.physique.least_upness || is_wedged);
        let below_m =
            if is_held { self.physique.most_lift_m().max(self.physique.radius_m) } else { 0.0 };
        let above_m = (start.y - self.feet.y).max(0.0) + 2.0 * self.physique.skin_m();
        // Ground to either side is no landing until the body rests on it.
        let may_land =
            is_held || (is_falling && self.is_near_ground() && self.is_over_ground([0.0, above_m]));
        // A flat bottom that rests on a ledge cannot be put on the ground beside it.
        let fits = |&height: &f64| {
            self.feet.y - height <= self.physique.step_m
                || self.overlap_m(self.feet.with_y(height)) == 0.0
        };
        if may_land
            && let Some(height) = self.ground_height(self.feet, [below_m, above_m]).filter(fits)
        {
            self.land(height);
        } else if is_held {
            self.stance = Stance::Perched;
        } else if self.stance == Stance::Perched {
            self.start_flight(Stance::Flying);
        }
    }

    /// On the ground the feet are under the body's middle. On a slope or beside a step the body itself
    /// rests higher, or further back, and a flight begins from there.
    pub(super) fn rise_onto_rest(&mut self) {
        let stride_m = self.physique.skin_m() / 2.0;
        let count = (self.physique.most_lift_m() / stride_m).ceil() as u32;
        let mut places = (0..=count).map(|k| self.feet + DVec3::Y * (stride_m * f64::from(k)));
        let is_free = |&feet: &DVec3| !self.contacts(feet, 0.0).any(|it| it.normal.y > 0.1);
        if let Some(feet) = places.find(is_free).filter(|&feet| feet != self.feet) {
            // The skin lets it sink that much.
            self.feet = feet + DVec3::Y * self.physique.skin_m();
        }
        // The feet may stand right at a low wall. From there, one stride would take the axis through it.
        if let Some(wall) = self.piercing(0.0) {
            self.feet += wall.normal.with_y(0.0) * wall.depth_m;
        }
    }

    /// Spends what is left of a dash, and returns what is left of the stride's seconds.
    fn dash(&mut self, seconds: f64) -> f64 {
        if self.dash_left_s <= 0.0 {
            return seconds;
        }
        let spent_s = seconds.min(self.dash_left_s);
        self.feet += self.velocity * spent_s;
        self.slide(f64::INFINITY);
        self.dash_left_s -= spent_s;
        if self.dash_left_s <= 0.0 {
            self.velocity = to_3d(self.stick * self.physique.run_speed);
        }
        seconds - spent_s
    }

    /// Pushes the body out of the level, and takes away the speed with which it went in. Returns
    /// the upward part of the normal that pushed most upward.
    ///
    /// What is too steep to stand on never lifts the feet above `highest_m`, or running at it
    /// would be a way to climb it. A throw is no choice of the player's, so that may be turned upward.
    pub(super) fn slide(&mut self, highest_m: f64) -> f64 {
        let (mut upness, mut last_normal) = (0.0_f64, DVec3::ZERO);
        for _ in 0..PUSHES {
            let Some(contact) = deepest(self.contacts(self.feet, 0.0)) else { break };
            if self.velocity.y <= 0.0 && self.physique.can_stand_on(contact.normal) {
                // Ground stops a fall, and does not turn it into a slide.
                self.feet.y += contact.depth_m / contact.normal.y;
                (self.velocity.y, upness) = (0.0, upness.max(contact.normal.y));
                continue;
            }
            self.bumps += 1;
            let (rise, pushed) = (self.velocity.y, self.feet + contact.normal * contact.depth_m);
            let is_free = matches!(self.stance, Stance::Thrown | Stance::Swimming);
            let is_lifted =
                !is_free && pushed.y > highest_m && !self.physique.can_stand_on(contact.normal);
            self.feet =
                if is_lifted { self.feet + to_3d(self.level_push(contact)) } else { pushed };
            self.velocity -= contact.normal * self.velocity.dot(contact.normal).min(0.0);
            // Between two faces that each turn it into the other, it can only go along the crease.
            if self.velocity.dot(last_normal) < 0.0
                && let Some(crease) = last_normal.cross(contact.normal).try_normalize()
            {
                self.velocity = self.velocity.project_onto_normalized(crease);
            }
            last_normal = contact.normal;
            if !is_free {
                self.velocity.y = self.velocity.y.min(rise.max(0.0));
            }
            upness = upness.max(contact.normal.y);
        }
        upness
    }
}
