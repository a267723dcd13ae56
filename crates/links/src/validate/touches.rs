//! Checks the legs that begin with a touch: the level must be there, and must turn the body so.

use glam::DVec3;
use navbake_collision::{Capsule, Collider, Sweep};
use navbake_geometry::tolerance::SPEED_TOLERANCE;
use navbake_model::{Agent, Lattice, LegMode, Motion};

use super::rest::RESTING_M;
use crate::fault::{Fault, require};

/// A body that slides is stored this far from the face, so that rounding never puts it inside. Metres.
pub(crate) fn skin_m(lattice: Lattice) -> f64 {
    2.0 * lattice.horizontal_m.max(lattice.vertical_m)
}

/// Whether one velocity is another less its part along some direction, within a tolerance in metres
/// a second. All such velocities lie on the sphere that has the first for a diameter, and those that
/// are left after several faces lie inside it.
pub(super) fn is_deflection(before: DVec3, after: DVec3, tolerance: f64) -> bool {
    after.distance(before / 2.0) <= before.length() / 2.0 + tolerance
}

/// `legs` are those of one flight, whose body is `rest_m` above its feet.
pub(super) fn check(
    collider: &Collider,
    agent: &Agent,
    lattice: Lattice,
    legs: &[Motion],
    rest_m: f64,
) -> Result<(), Fault> {
    let skin_m = skin_m(lattice);
    let body = Capsule::shaped(
        agent.body_shape(),
        rest_m + RESTING_M,
        rest_m + agent.height,
        agent.radius,
    );
    let is_opposed = |feet: DVec3, push: DVec3, speed: f64| {
        // A leg ends on a whole millisecond, and a slide ends once the face is plainly behind.
        let into = -push.normalize_or_zero() * (8.0 * skin_m + 0.002 * speed);
        let probe = Motion::new(LegMode::Air, feet, into, DVec3::ZERO, 1.0);
        Sweep::new(body, probe).blocker(collider).is_some()
    };
    for (index, leg) in legs.iter().enumerate().filter(|(_, leg)| leg.is_contact) {
        let fault = Fault::NoContact(leg.start);
        if let Some(last) = index.checked_sub(1).map(|last| &legs[last]) {
            let before = last.velocity_at(last.duration);
            // A leg's end is rounded to the lattice, and its duration to a millisecond.
            let rounding_m = skin_m + 0.0005 * before.length();
            let tolerance =
                SPEED_TOLERANCE + rounding_m / last.duration + rounding_m / leg.duration;
            let change = leg.velocity - before;
            require(is_deflection(before, leg.velocity, tolerance), fault)?;
            require(
                change.length() <= 2.0 * tolerance
                    || is_opposed(leg.start, change, before.length()),
                fault,
            )?;
        }
        let support = leg.acceleration + DVec3::Y * agent.gravity;
        let (middle, speed) = (leg.position_at(leg.duration / 2.0), leg.velocity.length());
        require(!slides(leg, agent) || is_opposed(middle, support, speed), fault)?;
    }
    Ok(())
}

/// Whether a face bears some of the body's weight all through a leg.
pub(crate) fn slides(leg: &Motion, agent: &Agent) -> bool {
    leg.mode == LegMode::Air && leg.acceleration.y > -agent.gravity
}
