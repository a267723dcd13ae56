//! What the level does to a body in flight that touches it.
//!
//! The body loses the part of its velocity that goes into a face, with no friction and no bounce. If
//! gravity then holds it to the face, it slides, with the part of gravity that is left. Between two
//! touches its acceleration is constant, so each stretch is one leg.
//!
//! Touches are found by conservative advancement: the plane between the body and a face says how long
//! they surely stay apart.

use glam::DVec3;
use navbake_collision::internal::{SweepParts, separation};
use navbake_collision::{Capsule, Face, Sweep};
use navbake_model::{LegMode, Motion};

use crate::footing::CONTACT_TOLERANCE_M;
use crate::scene::Scene;
use crate::validate::rest::RESTING_M;
use crate::validate::touches::{skin_m, slides};

/// A face counts only if a body that is fatter by this fraction of the skin meets it. So the next
/// triangle of a flat wall, which stays a whole skin away, never turns the body at the seam.
const SEAM_FRACTION: f64 = 0.6;

/// Slower than this toward a face, in metres a second, the body goes along it.
const CREEP_SPEED: f64 = 1e-3;

/// The advance toward one face takes two or three steps, and a few dozen where it only grazes.
const ADVANCES: usize = 64;

/// A face whose unit normal rises less than this bears no weight.
const BEARING_UPNESS: f64 = 0.01;

/// A body whose rim comes down on an edge skids over it, if that takes at most so many seconds. A
/// slower one has landed, and a game's character would stop there.
pub(super) const SKID_S: f64 = 0.1;

/// A body in flight, which keeps the height above its feet at which it rested when it took off.
pub(crate) struct Slider<'a> {
    scene: &'a Scene<'a>,
    rest_m: f64,
    skin_m: f64,
}

impl<'a> Slider<'a> {
    pub fn new(scene: &'a Scene<'a>, rest_m: f64) -> Self {
        Self { scene, rest_m, skin_m: skin_m(scene.mesh.lattice()) }
    }

    /// When a motion first touches the level, and the unit normal there. Ground that the feet come down
    /// on does not count, since that ends the flight.
    pub fn first_touch(&self, motion: &Motion) -> Option<(f64, DVec3)> {
        let sweep = Sweep::new(self.body(SEAM_FRACTION * self.skin_m), *motion);
        let (volume, mut touches) = (sweep.volume(), Vec::new());
        self.scene.collider.for_each(&sweep.region(), |face| {
            touches.extend(volume.touches(&face).then(|| self.touch_of(&face, motion)).flatten());
        });
        let key = |&(seconds, normal): &(f64, DVec3)| (seconds, normal.to_array());
        touches
            .into_iter()
            .min_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal))
    }

    /// How a motion goes on from a moment at which the body touches faces with these normals.
    pub fn deflected(&self, motion: &Motion, seconds: f64, normals: &[DVec3]) -> Motion {
        let velocity = nearest_allowed(motion.velocity_at(seconds), normals);
        let bears = |normal: &&DVec3| normal.dot(velocity) < CREEP_SPEED;
        let bearing: Vec<DVec3> = normals.iter().filter(bears).copied().collect();
        let gravity = DVec3::NEG_Y * self.scene.agent.gravity;
        let is_borne = bearing.iter().any(|normal| normal.y > BEARING_UPNESS);
        let acceleration = if is_borne { nearest_allowed(gravity, &bearing) } else { gravity };
        let mut onward =
            Motion::new(LegMode::Air, motion.position_at(seconds), velocity, acceleration, 0.0);
        onward.is_contact = true;
        onward
    }

    /// When a motion that slides leaves its face behind, or comes to the top of its way up some ground.
    pub fn slide_end_s(&self, motion: &Motion) -> Option<f64> {
        if !slides(motion, self.scene.agent) {
            return None;
        }
        let normal = (motion.acceleration + DVec3::Y * self.scene.agent.gravity).normalize();
        let is_on_rim = self.is_ground(normal) && self.is_over_drop(motion.start);
        let top_s = self.is_ground(normal).then(|| match is_on_rim {
            true => SKID_S,
            false => (motion.velocity.y / -motion.acceleration.y).max(0.0),
        });
        let is_borne = |seconds: f64| {
            if is_on_rim && !self.is_over_drop(motion.position_at(seconds)) {
                return false;
            }
            let into = Motion::new(
                LegMode::Air,
                motion.position_at(seconds),
                -2.0 * self.skin_m * normal,
                DVec3::ZERO,
                1.0,
            );
            Sweep::new(self.body(0.0), into).blocker(self.scene.collider).is_some()
        };
        let (mut seconds, last_s) = (0.0, top_s.unwrap_or(f64::INFINITY).min(motion.duration));
        while seconds < last_s && (seconds == 0.0 || is_borne(seconds)) {
            // An eighth of a radius, or less if the body is slow and speeds up.
            seconds +=
                (self.scene.agent.radius / 8.0 / motion.velocity_at(seconds).length()).min(0.05);
        }
        Some(seconds.min(last_s))
    }

    fn touch_of(&self, face: &Face, motion: &Motion) -> Option<(f64, DVec3)> {
        let (body, mut seconds) = (self.body(0.0), 0.0);
        for _ in 0..ADVANCES {
            let (normal, gap_m) =
                separation(&Sweep::new(body, *motion).during([seconds; 2]), face)?;
            let velocity = motion.velocity_at(seconds);
            let (speed, pull) = (-normal.dot(velocity), -normal.dot(motion.acceleration));
            let is_pressed =
                speed > -CREEP_SPEED && pull > BEARING_UPNESS * self.scene.agent.gravity;
            if gap_m <= 1.05 * self.skin_m && (speed > CREEP_SPEED || is_pressed) {
                let skids = || {
                    velocity.with_y(0.0).length() * SKID_S >= self.scene.agent.radius
                        && self.is_over_drop(motion.position_at(seconds))
                };
                let lands = velocity.y <= 0.0 && self.is_ground(normal) && !skids();
                return (!lands).then_some((seconds, normal));
            }
            seconds += time_to_cover((gap_m - self.skin_m).max(0.1 * self.skin_m), speed, pull)?;
            if seconds > motion.duration {
                break;
            }
        }
        None
    }

    /// Whether the feet are higher above the ground than a slope can hold them, so that only the body's
    /// rim is on an edge.
    fn is_over_drop(&self, feet: DVec3) -> bool {
        let footing = self.scene.footing;
        let reach_m = footing.slope_rest_m() + self.rest_m + CONTACT_TOLERANCE_M;
        footing.height_over_cracks(feet, reach_m).is_none()
    }

    fn is_ground(&self, normal: DVec3) -> bool {
        normal.y > 0.0
            && normal.with_y(0.0).length() <= normal.y * self.scene.footing.steepest_gradient()
    }

    fn body(&self, fatter_m: f64) -> Capsule {
        let (agent, bottom_m) = (self.scene.agent, self.rest_m + RESTING_M);
        let [bottom_m, top_m] = [bottom_m - fatter_m, self.rest_m + agent.height + fatter_m];
        Capsule::shaped(agent.body_shape(), bottom_m, top_m, agent.radius + fatter_m)
    }
}

/// The level shift that frees a body which overlaps some walls while its feet go along a line. None
/// if it takes more than `most_m`. The body is what lies over `bottom_m` above the feet.
pub(crate) fn push_out(
    scene: &Scene,
    [from, to]: [DVec3; 2],
    bottom_m: f64,
    most_m: f64,
) -> Option<DVec3> {
    /// A corner takes two pushes, and a tight shaft one from each side.
    const PUSHES: usize = 6;
    let (agent, skin_m, mut shift) = (scene.agent, skin_m(scene.mesh.lattice()), DVec3::ZERO);
    let body = |radius_m: f64| {
        Capsule::shaped(agent.body_shape(), bottom_m + RESTING_M, agent.height, radius_m)
    };
    // A face that is deep in the body reaches its core, so depths are measured with a thinner one.
    let thin_m = agent.radius / 4.0;
    for _ in 0..PUSHES {
        let motion = Motion::new(LegMode::Climb, from + shift, to - from, DVec3::ZERO, 1.0);
        let (whole, mut pushes) = (Sweep::new(body(agent.radius), motion), Vec::new());
        scene.collider.for_each(&whole.region(), |face| {
            let apart =
                whole.touches(&face).then(|| separation(&Sweep::new(body(thin_m), motion), &face));
            let push = |(normal, gap_m): (DVec3, f64)| {
                Some(
                    normal.with_y(0.0).try_normalize()?
                        * (agent.radius - thin_m - gap_m + 1.5 * skin_m),
                )
            };
            pushes
                .extend(apart.flatten().filter(|(normal, _)| normal.y.abs() < 0.5).and_then(push));
        });
        let key = |push: &DVec3| (push.length(), push.to_array());
        let deepest = pushes.into_iter().reduce(|a, b| if key(&b) > key(&a) { b } else { a });
        let Some(push) = deepest else { return (shift.length() <= most_m).then_some(shift) };
        shift += push;
    }
    None
}

/// The vector that is nearest to another, and goes into no face with one of these unit normals.
fn nearest_allowed(wanted: DVec3, normals: &[DVec3]) -> DVec3 {
    let along_faces = normals.iter().map(|&normal| wanted.reject_from_normalized(normal));
    let creases =
        normals.iter().flat_map(|a| normals.iter().filter_map(|&b| a.cross(b).try_normalize()));
    let all = [wanted]
        .into_iter()
        .chain(along_faces)
        .chain(creases.map(|it| wanted.project_onto_normalized(it)));
    let allowed =
        all.filter(|it| normals.iter().all(|normal| normal.dot(*it) > -CREEP_SPEED / 10.0));
    allowed.fold(DVec3::ZERO, |a, b| if b.distance(wanted) < a.distance(wanted) { b } else { a })
}

/// How long a speed and a pull take to cover a way, if they ever do.
fn time_to_cover(way_m: f64, speed: f64, pull: f64) -> Option<f64> {
    let mean_speed = speed.midpoint((speed * speed + 2.0 * pull * way_m).sqrt());
    (mean_speed > 0.0).then(|| way_m / mean_speed)
}
