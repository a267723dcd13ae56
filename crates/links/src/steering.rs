//! Steered flights between two samples: each arc is bent by one steady acceleration.
//!
//! Seen from above, such an arc is a quadratic Bezier curve. Steering across its chord takes it round
//! a pillar. Steering along it gives a slow start or a slow end, and out and back if that is strong.

use glam::{DVec2, DVec3};
use navbake_collision::{Capsule, Face, Sweep};
use navbake_geometry::flat::{self, lift};
use navbake_model::{Agent, LegMode, Link, Motion, TakeOff};

use crate::flights::{Arc, Flight, Onset};
use crate::pairs::{ledge_reach, nearest_points};
use crate::plan::FlightPlan;
use crate::solver::{Attempt, Solver};
use crate::{Ballistics, Scene};

/// The directions that are tried, as rotations of the way ahead: back, on, aside, and between.
const TURNS: [[f64; 2]; 8] = [
    [-1.0, 0.0],
    [1.0, 0.0],
    [0.0, 1.0],
    [0.0, -1.0],
    [-1.0, 1.0],
    [-1.0, -1.0],
    [1.0, 1.0],
    [1.0, -1.0],
];

/// The strengths, as fractions of the most that the agent's speed and steering allow.
const STRENGTHS: [f64; 3] = [0.3, 0.6, 0.98];

/// A curve is looked along in this many parts, whose boxes hold far fewer faces than its own.
const PARTS: u32 = 4;

pub(crate) fn solve(solver: &mut Solver, attempt: &Attempt) -> Option<Link> {
    let (scene, from, to) = (solver.scene, &attempt.from, &attempt.to.sample);
    let [a, b] = nearest_points(from, to);
    let direct = FlightPlan::between(solver.spot_near(from, a)?, solver.spot_near(to, b)?);
    let chord = flat::offset(a, b).normalize_or_zero();
    let ahead =
        if attempt.to.is_bent { (from.outward + to.outward).normalize_or(chord) } else { chord };
    let out = if attempt.to.is_bent { from.outward } else { chord };
    let ledge = scene.footing.ledge(direct.take_off, out, ledge_reach(scene, from, out));
    let from_ledge = FlightPlan { take_off: ledge, ..direct };
    let may_jump = attempt.kind.take_off() != TakeOff::WalkOff;
    let has_ledge = ledge != direct.take_off && !scene.is_off_limits(ledge);
    let plans = may_jump.then_some(direct).into_iter().chain(has_ledge.then_some(from_ledge));
    let mut walls = Walls::default();
    plans.into_iter().find_map(|plan| {
        let heading = flat::offset(plan.take_off, plan.landing).normalize_or_zero();
        attempt.find_flight(plan.gap(), |flight| {
            accelerations(&flight, heading, ahead, &attempt.envelope.ballistics).find_map(
                |steering| {
                    (!walls.stop(scene, plan.take_off, heading, &flight, steering)).then_some(())?;
                    solver.accept(
                        attempt,
                        plan.build(scene, attempt.kind, &flight, steering).finish(plan.end),
                    )
                },
            )
        })
    })
}

/// Broad phase: the faces that flights have passed right through. What stops one mostly stops the next.
#[derive(Default)]
struct Walls(Vec<Face>);

impl Walls {
    /// Whether the body's middle, shins or head would pass through a face of the level.
    fn stop(
        &mut self,
        scene: &Scene,
        take_off: DVec3,
        heading: DVec2,
        flight: &Flight,
        steering: DVec2,
    ) -> bool {
        let Agent { gravity, height, radius, .. } = *scene.agent;
        let motion = |start: &mut DVec3, arc: &Arc| {
            let offset = lift(heading * arc.offset.x).with_y(arc.offset.y);
            let pull = if arc.onset == Onset::Dash {
                DVec3::ZERO
            } else {
                lift(steering).with_y(-gravity)
            };
            let velocity = offset / arc.seconds - pull * (arc.seconds / 2.0);
            Some(Motion::new(
                LegMode::Air,
                std::mem::replace(start, *start + offset),
                velocity,
                pull,
                arc.seconds,
            ))
        };
        let mut arcs = flight.arcs().iter().scan(take_off, motion);
        let inset = radius.min(height / 2.0) / 4.0;
        let heights = [height / 2.0, inset, height - inset];
        let pierces = |feet: &Motion, face: &Face| {
            heights.iter().any(|&y| face.is_pierced(&feet.shifted(DVec3::Y * y)))
        };
        if arcs.clone().any(|feet| self.0.iter().rev().any(|face| pierces(&feet, face))) {
            return true;
        }
        let wall = arcs.find_map(|feet| {
            let axis = Sweep::new(Capsule::new(inset, height, inset / 8.0), feet);
            let part = |k: u32| {
                axis.during([k, k + 1].map(|k| feet.duration * f64::from(k) / f64::from(PARTS)))
            };
            (0..PARTS).find_map(|k| {
                scene
                    .collider
                    .find_map(&part(k).region(), |face| pierces(&feet, &face).then_some(face))
            })
        });
        self.0.extend(wall);
        wall.is_some()
    }
}

/// Gentle ones first.
pub(crate) fn accelerations(
    flight: &Flight,
    heading: DVec2,
    ahead: DVec2,
    limits: &Ballistics,
) -> impl Iterator<Item = DVec2> {
    let strongest = TURNS.map(|turn| {
        let direction = DVec2::from(turn).normalize().rotate(ahead);
        let arcs = flight.arcs().iter().filter(|arc| arc.onset != Onset::Dash);
        let most = arcs.fold(limits.air_acceleration, |most, arc| {
            // Its speed is highest at an end, where it differs most from the mean.
            let mean = heading * (arc.offset.x / arc.seconds);
            let along = mean.dot(direction).abs();
            let spare = (limits.run_speed * limits.run_speed - mean.length_squared()).max(0.0);
            most.min(2.0 * ((along * along + spare).sqrt() - along) / arc.seconds)
        });
        direction * most
    });
    let all = STRENGTHS.into_iter().flat_map(move |strength| strongest.map(|most| most * strength));
    all.filter(|steering| *steering != DVec2::ZERO)
}
