//! What a trigger does to a body, and where that leads if the agent does nothing.

use glam::{DVec2, DVec3};
use navbake_collision::{Capsule, Sweep};
use navbake_geometry::flat::lift;
use navbake_geometry::parabola;
use navbake_geometry::tolerance::ROUNDING_M;
use navbake_model::{Lattice, LegMode, Link, Motion};

use crate::builder::{LinkBuilder, whole_milliseconds};
use crate::footing::{CONTACT_TOLERANCE_M, LEDGE_RADII, Spot, ledge_distance_m};
use crate::scene::Scene;
use crate::trigger::{Launch, PadTrouble};
use crate::validate::contacts::Contacts;

/// In so short a time, steering hardly changes a flight.
const GETAWAY_S: f64 = 0.3;

/// A link as far as a trigger, and the flight that follows if nothing stops it.
#[derive(Clone, Debug)]
pub(crate) struct Throw {
    pub so_far: LinkBuilder,
    /// The index of that trigger.
    pub trigger: usize,
    /// It lasts until the feet are below the whole level.
    pub flight: Motion,
}

/// How a flight ends.
pub(crate) enum Outcome {
    /// On the mesh, at this spot.
    Landed(Link, Spot),
    /// In the next trigger.
    Thrown(Throw),
}

impl Throw {
    /// Sets a trigger off, where a link has got to.
    pub fn new(scene: &Scene, so_far: LinkBuilder, trigger: usize) -> Result<Self, PadTrouble> {
        if so_far.link.via.iter().any(|via| via.trigger as usize == trigger) {
            return Err(PadTrouble::Loop(trigger));
        }
        let (effect, ballistics) = (&scene.triggers[trigger], &scene.limit.ballistics);
        let mut so_far = so_far.via(trigger, effect.kind());
        if let Launch::Teleport(to, _) = effect.launch {
            if scene.mesh.lattice().nearest(to).as_i64vec3().abs().max_element()
                > Lattice::LIMIT.into()
            {
                return Err(PadTrouble::LandsNowhere);
            }
            // Feet that appear a little under the floor stand on it.
            let depth = scene.agent.step_height / 2.0;
            let floor = scene.footing.ground_height(to + DVec3::Y * depth, depth + ROUNDING_M);
            so_far = so_far.teleport_to(scene.footing.snapped(to, floor.unwrap_or(to.y)));
        }
        let feet = so_far.position();
        let velocity = effect.velocity_from(feet, ballistics);
        let bottom = scene
            .collider
            .lowest_m()
            .min(scene.triggers.iter().map(|it| it.bounds[0].y).fold(feet.y, f64::min));
        let duration =
            ballistics.landing_time(velocity.y, bottom - 1.0 - scene.agent.height - feet.y);
        let pull = DVec3::NEG_Y * ballistics.gravity;
        let flight = Motion::new(LegMode::Air, feet, velocity, pull, duration.unwrap_or(0.0));
        Ok(Self { so_far, trigger, flight })
    }

    pub fn start(&self, scene: &Scene) -> Spot {
        Spot {
            polygon: self.so_far.link.from,
            at: scene.mesh.lattice().to_metres(self.so_far.link.start),
        }
    }

    /// When the flight comes down through a height, if it gets so high.
    pub fn descent_s(&self, height: f64) -> Option<f64> {
        let Motion { start, velocity, acceleration, .. } = self.flight;
        parabola::landing_time(velocity.y, -acceleration.y, height - start.y)
    }

    /// The flight in stretches of steady steering: whole milliseconds in seconds, and the acceleration.
    pub fn steered(&self, stretches: &[(f64, DVec2)]) -> LinkBuilder {
        let (mut builder, mut motion) = (self.so_far.clone(), self.flight);
        for &(seconds, steering) in stretches {
            motion.acceleration = lift(steering).with_y(motion.acceleration.y);
            builder = builder.follow(&motion, seconds);
            (motion.start, motion.velocity) =
                (motion.position_at(seconds), motion.velocity_at(seconds));
        }
        builder
    }

    /// Where the throw alone leads. It is not yet validated.
    pub fn coast(&self, scene: &Scene) -> Result<Outcome, PadTrouble> {
        let ending = fly_on(scene, &self.so_far, &self.flight);
        ending.unwrap_or_else(|| {
            Err(blocked(scene, &self.flight, self.flight.duration, PadTrouble::LandsNowhere))
        })
    }

    /// Whether it is not blocked at once, before any steering could help.
    pub fn gets_away(&self, scene: &Scene) -> bool {
        let mut early = self.flight;
        early.duration = landing_time(scene, &early).unwrap_or(early.duration).min(GETAWAY_S);
        blocked(scene, &early, early.duration, PadTrouble::NoWayOn) == PadTrouble::NoWayOn
    }

    /// Whether the feet are on the ground, and stay there.
    pub fn is_grounded(&self, scene: &Scene) -> bool {
        landing_time(scene, &self.flight) == Some(0.0)
    }
}

/// Follows a motion to the first trigger or ground that it meets. None if it meets neither.
pub(super) fn fly_on(
    scene: &Scene,
    so_far: &LinkBuilder,
    motion: &Motion,
) -> Option<Result<Outcome, PadTrouble>> {
    let (contacts, down_s) = (Contacts::of(scene), landing_time(scene, motion));
    let mut airborne = *motion;
    airborne.duration = down_s.unwrap_or(motion.duration);
    let acted = Contacts::acted(&so_far.link, so_far.link.legs.len());
    if let Some((trigger, time)) = contacts.first_volume(&airborne, acted) {
        return Some(
            Throw::new(scene, so_far.clone().follow(motion, time), trigger).map(Outcome::Thrown),
        );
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
        return Some(Throw::new(scene, landed, pad).map(Outcome::Thrown));
    }
    let Some(end) = stand_near(scene, feet) else {
        return Some(Err(blocked(scene, motion, time, PadTrouble::LandsOffMesh(feet))));
    };
    let is_inside = scene.footing.distance_outside(end.polygon, feet) < -ROUNDING_M;
    let end = if is_inside { Spot { at: feet, ..end } } else { end };
    Some(Ok(Outcome::Landed(landed.finish(end), end)))
}

/// A link that was aimed at a trigger, as far as the first one that it meets.
pub(super) fn cut_at_trigger(scene: &Scene, aimed: LinkBuilder, first_leg: usize) -> Option<Throw> {
    let contacts = Contacts::of(scene);
    let touch = aimed.motions().enumerate().skip(first_leg).find_map(|(index, leg)| {
        Some((index, leg, contacts.first_volume(&leg, Contacts::acted(&aimed.link, index))?))
    });
    let (trigger, so_far) = match touch {
        Some((index, leg, (trigger, time))) => (trigger, aimed.truncated(index).follow(&leg, time)),
        None => (contacts.pad_under(aimed.position())?, aimed),
    };
    Throw::new(scene, so_far, trigger).ok()
}

/// When the feet come down onto a face. It is 0 if they are on the ground, and do not rise.
fn landing_time(scene: &Scene, motion: &Motion) -> Option<f64> {
    let is_on_ground = || scene.footing.has_foothold(motion.start, CONTACT_TOLERANCE_M / 4.0);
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

/// Where the body hits something within `time`, or else `otherwise`.
fn blocked(scene: &Scene, motion: &Motion, time: f64, otherwise: PadTrouble) -> PadTrouble {
    let agent = scene.agent;
    let body =
        Capsule::shaped(agent.body_shape(), agent.step_height + 0.01, agent.height, agent.radius);
    let hit = Sweep::new(body, *motion).during([0.0, time]).first_hit(scene.collider);
    hit.map_or(otherwise, |time| PadTrouble::Blocked(motion.position_at(time)))
}

/// The spot on the mesh at a landing, or a short run from it.
fn stand_near(scene: &Scene, feet: DVec3) -> Option<Spot> {
    let reach = LEDGE_RADII * ledge_distance_m(scene.agent) + scene.footing.mesh_error_m();
    let point = scene.locator.nearest_within(feet, reach).filter(|_| !scene.is_unwalkable(feet))?;
    let is_over = scene.footing.distance_outside(point.polygon, feet) <= 0.0;
    scene.footing.spot_inside(point.polygon, if is_over { feet } else { point.position })
}
