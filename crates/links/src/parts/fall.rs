//! A flight in which the agent has no say, followed to the ground or to a trigger.

use glam::DVec3;
use navbake_collision::{Capsule, Sweep};
use navbake_geometry::parabola;
use navbake_geometry::tolerance::ROUNDING_M;
use navbake_model::{LegMode, Link, Motion};

use super::approach::stand_near;
use super::slide::{SKID_S, Slider};
use crate::builder::{LinkBuilder, whole_milliseconds};
use crate::footing::{CONTACT_TOLERANCE_M, Spot};
use crate::scene::Scene;
use crate::validate::contacts::Contacts;
use crate::validate::touches::slides;

/// A flight that has touched the level so often is rattling in a crack. Down a rough cliff or round a
/// curved wall, it touches a dozen times or so.
const MOST_TOUCHES: usize = 48;

/// A link so far, and how it goes on if nothing stops it.
#[derive(Clone, Debug)]
pub(crate) struct Fall {
    pub so_far: LinkBuilder,
    /// It lasts until the feet are at the bottom.
    pub flight: Motion,
}

/// Where a fall ends.
pub(crate) enum Ending {
    /// On the mesh, at this spot. The link is not yet validated.
    Landed(Link, Spot),
    /// In the trigger with this index.
    Triggered(LinkBuilder, usize),
    /// With the feet on ground that is no short run from the mesh.
    OffMesh(DVec3),
    /// With the feet here, and the body wedged.
    Stuck(DVec3),
    /// At the bottom.
    Nowhere,
}

impl Fall {
    /// From where a link has got to, and down to `bottom_m`.
    pub fn new(scene: &Scene, so_far: LinkBuilder, velocity: DVec3, bottom_m: f64) -> Self {
        let pull = DVec3::NEG_Y * scene.agent.gravity;
        let flight =
            until(bottom_m, Motion::new(LegMode::Air, so_far.position(), velocity, pull, 0.0));
        Self { so_far, flight }
    }

    /// When the flight comes down through a height, if it gets so high.
    pub fn descent_s(&self, height: f64) -> Option<f64> {
        let Motion { start, velocity, acceleration, .. } = self.flight;
        parabola::landing_time(velocity.y, -acceleration.y, height - start.y)
    }

    /// Whether the feet are on the ground, and stay there.
    pub fn is_grounded(&self, scene: &Scene) -> bool {
        landing_time(scene, &self.flight) == Some(0.0)
    }

    /// Where it ends if only the feet can meet the level.
    pub fn untouched(&self, scene: &Scene) -> Ending {
        fly_on(scene, &self.so_far, &self.flight).unwrap_or(Ending::Nowhere)
    }

    /// Where it ends if the body, which is `rest_m` above the feet, slides along what it touches. `visit`
    /// gets each free flight that follows a touch.
    pub fn sliding(&self, scene: &Scene, rest_m: f64, mut visit: impl FnMut(&Self)) -> Ending {
        let (slider, bottom_m) = (Slider::new(scene, rest_m), self.flight.end().y);
        let (mut fall, mut normals) = (self.clone(), Vec::new());
        for _ in 0..MOST_TOUCHES {
            let mut stretch = fall.flight;
            stretch.duration =
                landing_time(scene, &stretch).map_or(stretch.duration, |it| it + 1e-9);
            let left_s = slider.slide_end_s(&stretch).filter(|&it| it < stretch.duration);
            stretch.duration = left_s.unwrap_or(stretch.duration);
            let touch = slider.first_touch(&stretch);
            stretch.duration = touch.map_or(stretch.duration, |(seconds, _)| seconds);
            if stretch.is_contact && !slides(&stretch, scene.agent) && stretch.duration > 0.0 {
                visit(&fall);
            }
            if let Some(ending) = fly_on(scene, &fall.so_far, &stretch) {
                return ending;
            }
            // The faces that it is still on hold it as much as the new one does.
            let velocity = stretch.velocity_at(stretch.duration);
            normals.retain(|it: &DVec3| {
                touch.is_some() && (stretch.duration < 1e-3 || it.dot(velocity).abs() < 1e-3)
            });
            normals.extend(touch.map(|(_, normal)| normal));
            if touch.is_none() && left_s.is_none() {
                return Ending::Nowhere;
            }
            let mut flight =
                until(bottom_m, slider.deflected(&stretch, stretch.duration, &normals));
            if flight.duration == 0.0 && flight.velocity.length() * SKID_S >= scene.agent.radius {
                // A level skid never gets to the bottom.
                flight.duration = 2.0 * SKID_S;
            }
            fall = Self { so_far: fall.so_far.follow(&stretch, stretch.duration), flight };
            if flight.duration == 0.0 {
                break;
            }
        }
        Ending::Stuck(fall.flight.start)
    }
}

/// A motion that lasts until it is down at a height; or no time, if it never is.
fn until(bottom_m: f64, mut motion: Motion) -> Motion {
    let seconds = parabola::landing_time(
        motion.velocity.y,
        -motion.acceleration.y,
        bottom_m - motion.start.y,
    );
    motion.duration = seconds.filter(|it| it.is_finite() && *it > 0.0).unwrap_or(0.0);
    motion
}

/// Follows a motion to the first trigger or ground that it meets. None if it meets neither.
pub(crate) fn fly_on(scene: &Scene, so_far: &LinkBuilder, motion: &Motion) -> Option<Ending> {
    let (contacts, down_s) = (Contacts::of(scene), landing_time(scene, motion));
    let mut airborne = *motion;
    airborne.duration = down_s.unwrap_or(motion.duration);
    let acted = Contacts::acted(&so_far.link, so_far.link.legs.len());
    if let Some((trigger, time)) = contacts.first_volume(&airborne, acted) {
        return Some(Ending::Triggered(so_far.clone().follow(motion, time), trigger));
    }
    // The landing is taken at a whole millisecond, or rounding would bend the launch.
    let time = whole_milliseconds(down_s?);
    let exact = motion.position_at(time);
    // At the end of a long fall, that millisecond is too far from the ground.
    let height = exact.y.min(motion.position_at(down_s?).y + CONTACT_TOLERANCE_M * 0.75);
    let mut landed = *motion;
    landed.start.y += scene.footing.snapped(exact, height).y - exact.y;
    let landed = so_far.clone().follow(&landed, time);
    let feet = landed.position();
    if let Some(pad) = contacts.pad_under(feet) {
        return Some(Ending::Triggered(landed, pad));
    }
    let Some(end) = stand_near(scene, feet) else { return Some(Ending::OffMesh(feet)) };
    let is_inside = scene.footing.distance_outside(end.polygon, feet) < -ROUNDING_M;
    let end = if is_inside { Spot { at: feet, ..end } } else { end };
    Some(Ending::Landed(landed.finish(end), end))
}

/// When the feet come down onto a face. It is 0 if they are on the ground, and do not rise.
fn landing_time(scene: &Scene, motion: &Motion) -> Option<f64> {
    // Feet on the very ledge that are heading off it do not stay.
    let ahead = motion.start
        + motion.velocity.with_y(0.0).clamp_length_max(1.0) * (scene.agent.radius / 8.0);
    let is_on_ground = || {
        scene.footing.has_foothold(motion.start, CONTACT_TOLERANCE_M / 4.0)
            && scene
                .footing
                .height_over_cracks(ahead, scene.agent.step_height + CONTACT_TOLERANCE_M)
                .is_some()
    };
    if motion.velocity.y <= 0.0 && is_on_ground() {
        return Some(0.0);
    }
    let mut earliest = f64::INFINITY;
    let region = Sweep::new(Capsule::new(-0.01, 0.01, 0.01), *motion).region();
    scene.collider.for_each(&region, |face| {
        let time = face.landing_time(motion).filter(|&time| motion.velocity_at(time).y < 0.0);
        earliest = earliest.min(time.unwrap_or(f64::INFINITY));
    });
    earliest.is_finite().then_some(earliest)
}
