//! One of the agent's own moves between two places, either of which may be off the mesh.

use glam::DVec2;
use navbake_geometry::flat;
use navbake_model::{Link, LinkKind};

use super::run::run_to;
use crate::ballistics::Ballistics;
use crate::footing::Spot;
use crate::kinds::{MOVEMENTS, Movement};
use crate::sample::gap::Gap;
use crate::scene::{Envelope, Scene};
use crate::validate::proof::{Outcome, prove};
use crate::validate::runway::BRAKING_RADII;
use crate::validate::validator::Validator;

/// The least able move that leads from one place to another, if a run does not. A run has the kind
/// of a drop, and no leg but runs.
pub(crate) fn hop(scene: &Scene, from: Spot, to: Spot) -> Option<Link> {
    walk(scene, from, to).or_else(|| fly(scene, from, to, |_| true))
}

/// The least able move that `counts` and leads from one place to another.
pub(crate) fn fly(
    scene: &Scene,
    from: Spot,
    to: Spot,
    counts: impl Fn(&Movement) -> bool,
) -> Option<Link> {
    let (gap, heading) = (Gap::straight(from, to), flat::offset(from.at, to.at).try_normalize()?);
    let is_in_reach = |it: &&Movement| {
        counts(it) && scene.can_make(it) && gap.least_cost(scene, it, None).is_some()
    };
    let mut movements = MOVEMENTS.iter().filter(is_in_reach).peekable();
    movements.peek()?;
    let speed = top_speed(scene, from, -heading).min(top_speed(scene, to, heading));
    let slowed = |envelope: Envelope| {
        let run_speed = envelope.ballistics.run_speed.min(speed);
        Envelope { ballistics: Ballistics { run_speed, ..envelope.ballistics }, ..envelope }
    };
    movements.find_map(|movement| {
        for envelope in [scene.easy, scene.limit] {
            match prove(scene, &gap, movement, slowed(envelope), |_, _| true) {
                Outcome::Holds(link) => return Some(link),
                Outcome::Impossible => break,
                Outcome::Refused | Outcome::Unwanted => {}
            }
        }
        None
    })
}

fn walk(scene: &Scene, from: Spot, to: Spot) -> Option<Link> {
    let is_grounded = from.polygon != Spot::ALOFT && to.polygon != Spot::ALOFT;
    let rise_m = scene.agent.step_height
        + flat::distance(from.at, to.at) * scene.footing.steepest_gradient();
    if !is_grounded || (to.at.y - from.at.y).abs() > rise_m {
        return None;
    }
    let link = run_to(scene, scene.link_from(LinkKind::Drop, from), to.at)?.finish(to);
    (!link.legs.is_empty() && Validator::strict(scene).passes(&link)).then_some(link)
}

/// The most level speed that a flight may have at one of its ends, in metres a second. Off the mesh,
/// the ground must go on far enough along `away` to run up on, or to stop on.
fn top_speed(scene: &Scene, end: Spot, away: DVec2) -> f64 {
    if end.polygon != Spot::OFF_MESH {
        return f64::INFINITY;
    }
    let braking_m = BRAKING_RADII * scene.agent.radius;
    let room_m = flat::distance(end.at, scene.footing.ledge(end.at, away, 2.0 * braking_m));
    // A tick's stride is lost before a character notices that it has landed.
    scene.agent.run_speed * (0.7 * room_m / braking_m).sqrt()
}
