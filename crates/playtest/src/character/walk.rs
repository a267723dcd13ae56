//! A stride on the ground.
//!
//! The feet follow the ground under the body's middle, and the body rides above them, clear of
//! whatever is lower than a step. A ray at the knee stops the feet at anything higher.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat;
use navbake_geometry::flat::to_3d;

use super::{Character, PUSHES, Physique, Stance, deepest};
use crate::scenery::Contact;

/// On stairs a capsule rests on the noses of the steps, this fraction of its radius above the tread.
const STAIR_LIFT_FRACTION: f64 = 0.25;

/// Ground whose normal has a greater upward part is level, to within about 2.5 degrees.
const LEVEL_UPNESS: f64 = 0.999;

impl Character<'_> {
    pub(super) fn walk(&mut self, seconds: f64) {
        let (start, stride) = (self.feet, self.velocity.xz() * seconds);
        let mut end = self.stride(start, stride);
        for _ in 0..PUSHES {
            let Some(contact) = self.obstacle(end.feet) else { break };
            end = self.stride(start, flat::offset(start, end.feet) + self.level_push(contact));
        }
        if self.is_squeezed(end.feet) {
            self.velocity = DVec3::ZERO;
            return;
        }
        self.feet = end.feet;
        let achieved = flat::offset(start, end.feet) / seconds;
        self.velocity = to_3d(achieved.clamp_length_max(self.velocity.length()));
        if !end.has_ground {
            self.take_off(Stance::Flying);
        }
    }

    /// Where the feet get to, whatever the rest of the body meets.
    fn stride(&self, start: DVec3, stride: DVec2) -> Footfall {
        let stride = self.past_the_knee(start, stride);
        let feet = start + to_3d(stride);
        let slope_m = self.physique.slope_rise_m(stride.length()).min(self.physique.radius_m);
        let height = self.ground_height(feet, [self.physique.step_m + slope_m; 2]);
        // Only on a slope may the ground be more than a step down.
        let is_walked = |&height: &f64| {
            let gradient = || self.gradient(start).max(self.gradient(feet.with_y(height)));
            let excess_m = start.y - height - self.physique.step_m;
            excess_m <= 0.0 || excess_m <= gradient() * stride.length()
        };
        let height = height.filter(is_walked);
        Footfall { feet: feet.with_y(height.unwrap_or(feet.y)), has_ground: height.is_some() }
    }

    /// What is left of a stride that slides along whatever is higher than a step.
    fn past_the_knee(&self, start: DVec3, mut stride: DVec2) -> DVec2 {
        let (knee, gap_m) =
            (start + DVec3::Y * self.physique.step_m, self.physique.skin_m() / 10.0);
        for _ in 0..PUSHES {
            let (heading, length_m) = stride.normalize_and_length();
            let hit = self.moment().cast(knee, to_3d(heading), length_m);
            let Some(hit) = hit.filter(|hit| !self.physique.can_stand_on(hit.normal)) else {
                return stride;
            };
            let away = hit.normal.xz().normalize_or(-heading);
            stride += away * (gap_m - away.dot(heading) * (length_m - hit.distance_m));
        }
        DVec2::ZERO
    }

    /// The deepest overlap with anything but the slope that it walks on.
    fn obstacle(&self, feet: DVec3) -> Option<Contact> {
        let Physique { step_m, radius_m, is_round, least_upness, .. } = self.physique;
        let clearance_m =
            step_m + radius_m * if is_round { STAIR_LIFT_FRACTION } else { self.gradient(feet) };
        let is_above_slope = |contact: &Contact| {
            let slope_m = self.physique.slope_rise_m(flat::distance(feet, contact.point));
            // A round foot that is on the very face of a slope may have a step up to it as well.
            let is_on_face =
                contact.upness >= least_upness && contact.normal.y >= contact.upness - 1e-6;
            let step_m =
                if is_round && is_on_face && contact.upness < LEVEL_UPNESS { step_m } else { 0.0 };
            contact.point.y - feet.y > slope_m + step_m
                || (!is_round && contact.upness < least_upness)
        };
        let contacts = self.contacts(feet, clearance_m).filter(is_above_slope);
        deepest(contacts.filter(|contact| !self.is_next_stair(feet, contact)))
    }

    /// Whether a contact is with a step that stands on ground which the body gets onto first: a capsule
    /// on any that is within a step or a slope of its feet, and a cylinder on a slope.
    fn is_next_stair(&self, feet: DVec3, contact: &Contact) -> bool {
        let Physique { step_m, is_round, .. } = self.physique;
        let (heading, distance_m) = flat::offset(contact.point, feet).normalize_and_length();
        let (before, slope_m) = (
            contact.point + to_3d(heading) * self.physique.skin_m(),
            self.physique.slope_rise_m(distance_m),
        );
        let (nose_m, highest_m) = if is_round {
            (contact.point.y, feet.y + step_m.max(slope_m))
        } else {
            (contact.top_m, feet.y + slope_m)
        };
        let depth_m = highest_m - (nose_m - step_m);
        let tread = (depth_m > 0.0)
            .then(|| self.moment().cast(before.with_y(highest_m), DVec3::NEG_Y, depth_m));
        tread.flatten().is_some_and(|hit| {
            self.physique.can_stand_on(hit.normal)
                && if is_round { contact.normal.y > 0.0 } else { hit.normal.y < LEVEL_UPNESS }
        })
    }

    /// Whether the body does not fit at a place, and fits worse than where it is.
    fn is_squeezed(&self, feet: DVec3) -> bool {
        let depth_m = self.overlap_m(feet);
        depth_m > self.physique.skin_m() && depth_m > self.overlap_m(self.feet)
    }

    /// How deep the body is in the level, standing at a place.
    pub(super) fn overlap_m(&self, feet: DVec3) -> f64 {
        self.obstacle(feet).map_or(0.0, |contact| contact.depth_m)
    }

    /// The rise of the ground under the feet in a level metre. A flat bottom rides on that.
    fn gradient(&self, feet: DVec3) -> f64 {
        let reach_m = self.physique.step_m;
        let hit = self.moment().cast(feet + DVec3::Y * reach_m, DVec3::NEG_Y, 2.0 * reach_m);
        let ground = hit.filter(|hit| self.physique.can_stand_on(hit.normal));
        ground.map_or(0.0, |hit| hit.normal.xz().length() / hit.normal.y)
    }
}

/// Where a stride ends.
#[derive(Clone, Copy)]
struct Footfall {
    feet: DVec3,
    has_ground: bool,
}
