//! Beam search over the stick, for a throw that no plain steering brings down: it tries every
//! sequence of nine steady pushes, and merges those that end up alike.

use glam::{DVec2, Vec3Swizzles};
use navbake_collision::internal::SweepParts;
use navbake_collision::{Capsule, Sweep};
use navbake_geometry::flat::to_3d;
use navbake_model::Motion;
use rustc_hash::FxHashSet;

use super::redirect::STEERING_FRACTION;
use super::throw::{Outcome, Throw};
use crate::builder::{LinkBuilder, in_millimetres, whole_milliseconds};
use crate::parts::fall::fly_on;
use crate::scene::Scene;
use crate::validate::validator::Validator;

/// How many flights go on from each step. On OpenArena's 71 maps, 48 and 768 reach as many places, but
/// each leaves one pad with no link, and 768 is slower.
const WIDTH: usize = 192;

/// A push lasts at least this long: over less, rounding would show as a change of velocity.
const LEAST_STEP_S: f64 = 0.3;

/// A longer flight has this many pushes. On OpenArena's maps, 8 and 32 reach the same number of places.
const STEPS: f64 = 16.0;

/// A flight so far, and how it goes on.
struct Branch {
    so_far: LinkBuilder,
    motion: Motion,
}

/// Hands over each end that the throw can be steered to, not yet validated. Little steering goes first.
pub(super) fn search(scene: &Scene, throw: &Throw, mut visit: impl FnMut(Outcome)) {
    let step_s = whole_milliseconds(LEAST_STEP_S.max(throw.fall.flight.duration / STEPS));
    let mut branches =
        vec![Branch { so_far: throw.fall.so_far.clone(), motion: throw.fall.flight }];
    for step in 0..(throw.fall.flight.duration / step_s).ceil() as usize {
        let mut onward = Vec::new();
        for branch in &branches {
            for push in pushes(scene, &branch.motion, step_s) {
                onward.extend(advance(scene, branch, push, (step, step_s), &mut visit));
            }
        }
        onward.sort_by_key(|branch| branch.so_far.link.legs.len());
        branches = thinned(scene, onward, step_s);
    }
}

/// None, and eight ways round the heading. None of them takes the speed above its limit.
fn pushes(scene: &Scene, motion: &Motion, seconds: f64) -> impl Iterator<Item = DVec2> + use<> {
    let (velocity, most) = (motion.velocity.xz(), scene.agent.air_acceleration * STEERING_FRACTION);
    let top_speed = velocity.length().max(scene.agent.run_speed * STEERING_FRACTION);
    let ways = (-1..=1).flat_map(|x| (-1..=1).map(move |z| DVec2::new(x.into(), z.into())));
    ways.map(move |way| {
        let wanted = velocity + way.normalize_or_zero() * (most * seconds);
        in_millimetres((wanted.clamp_length_max(top_speed) - velocity) / seconds).as_dvec2()
            / 1000.0
    })
}

/// One push. It gives a branch if the body is still in the air after it, and has touched nothing.
fn advance(
    scene: &Scene,
    branch: &Branch,
    push: DVec2,
    (step, step_s): (usize, f64),
    visit: &mut impl FnMut(Outcome),
) -> Option<Branch> {
    let (mut so_far, mut motion) = (branch.so_far.clone(), branch.motion);
    (motion.acceleration, motion.duration) = (to_3d(push).with_y(motion.acceleration.y), step_s);
    let own = motion;
    // The same push again makes the last leg longer, so that a landing leaves no short leg.
    if let Some(mut last) =
        branch.so_far.motions().last().filter(|it| step > 0 && it.acceleration == own.acceleration)
    {
        last.duration += step_s;
        let count = so_far.link.legs.len() - 1;
        (so_far, motion) = (so_far.truncated(count), last);
    }
    let agent = scene.agent;
    let body = Capsule::shaped(agent.body_shape(), 0.0, agent.height, agent.radius);
    let is_hit = Sweep::new(body, own).blocker(scene.collider).is_some();
    let (sweep, triggers) = (Sweep::new(body, own), scene.trigger_set());
    let is_touched = |&index: &usize| scene.triggers[index].is_touched(&sweep);
    let may_end = is_hit || triggers.near(sweep.extent(), agent).iter().any(is_touched);
    if may_end && let Some(ending) = fly_on(scene, &so_far, &motion) {
        Outcome::of(scene, ending).into_iter().for_each(visit);
        return None;
    }
    // On the first step it is still on the ground, which only the validator can judge.
    let so_far = so_far.follow(&motion, motion.duration);
    if is_hit && (step > 0 || Validator::strict(scene).first_hit(&so_far.link).is_some()) {
        return None;
    }
    let last = so_far.motions().last()?;
    (motion.start, motion.velocity) = (last.end(), last.velocity_at(last.duration));
    motion.is_contact = false;
    Some(Branch { so_far, motion })
}

/// One branch for each cell of place and velocity. Cells grow until few enough are left.
fn thinned(scene: &Scene, mut branches: Vec<Branch>, step_s: f64) -> Vec<Branch> {
    let mut cells = DVec2::new(scene.agent.radius, scene.agent.air_acceleration * step_s) / 2.0;
    loop {
        let mut seen = FxHashSet::default();
        branches.retain(|Branch { motion, .. }| {
            let cell = |value: DVec2, size: f64| (value / size).round().as_i64vec2().to_array();
            seen.insert((cell(motion.start.xz(), cells.x), cell(motion.velocity.xz(), cells.y)))
        });
        if branches.len() <= WIDTH {
            return branches;
        }
        cells *= 1.4;
    }
}
