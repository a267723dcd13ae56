//! Judges links by flying: each one again, and random jumps that they should be able to route.

use std::collections::BTreeSet;

use fastrand::Rng;
use parry3d_f64::math::Vector;
use rayon::prelude::*;

use crate::agent::{
    DOUBLE_JUMP_M, GRAVITY_M_PER_S2, JUMP_M, MAX_DROP_M, RADIUS_M, RUN_M_PER_S, STEP_M,
};
use crate::faces::random_point;
use crate::mesh::{Link, Mesh};
use crate::quality::OVERLAP_M;
use crate::scene::{Scene, heading};

/// The share of the agent's limits that a random jump may use.
pub const EFFORT: f64 = 0.9;
/// At the speed of the longest drop, the body moves by half its radius in this time.
const TICK_S: f64 = 0.02;
/// Lifts the feet of a random jump clear of sloping ground, where it leaves and lands.
const TUCK_M: f64 = 0.15;

/// Whether a link misses its end, or its body cuts into the level in the middle or at either side.
pub fn is_false(scene: &Scene, link: &Link) -> bool {
    // A link that touches down on footholds has a flight from each to the next.
    let (mut at, mut flights, mut airborne) = (Vector::from(link.start), Vec::new(), Vec::new());
    for leg in &link.trajectory {
        let (from, velocity) = (at, Vector::from(leg.velocity));
        let after = |s: f64| from + (velocity + Vector::from(leg.acceleration) * s / 2.0) * s;
        if leg.mode == "air" {
            let ticks = (leg.seconds / TICK_S).ceil() as u32;
            airborne.extend((0..ticks).map(|tick| after(f64::from(tick) * TICK_S)));
            airborne.push(after(leg.seconds));
        } else {
            flights.push(std::mem::take(&mut airborne));
        }
        at = after(leg.seconds);
    }
    flights.push(airborne);
    let is_blocked_at = |side: f64| {
        let shift = Vector::from(link.half_width) * side;
        flights.iter().any(|flight| {
            let path: Vec<Vector> = flight.iter().map(|&feet| feet + shift).collect();
            is_blocked(scene, &path, -OVERLAP_M, STEP_M)
        })
    };
    at.distance(link.end.into()) > OVERLAP_M || [-1.0, 0.0, 1.0].into_iter().any(is_blocked_at)
}

/// The feet are drawn up by `tuck_m` only near the ends, where a flight may graze the ground.
fn is_blocked(scene: &Scene, path: &[Vector], margin_m: f64, tuck_m: f64) -> bool {
    path.iter().any(|&feet| {
        let is_near = |end: Vector| feet.distance(end) <= RADIUS_M + STEP_M;
        let may_graze = is_near(path[0]) || is_near(path[path.len() - 1]);
        scene.blocks_flying(feet, margin_m, if may_graze { tuck_m } else { 0.0 })
    })
}

/// The pairs of islands, from and to, that some of `samples` seeded jumps join.
pub fn joined_islands(scene: &Scene, mesh: &Mesh, samples: usize) -> BTreeSet<[usize; 2]> {
    let jump = |seed: usize| {
        let mut random = Rng::with_seed(seed as u64);
        // By triangle and not by area, so that small islands and borders get their turn.
        let face = random.choice(0..mesh.face_islands.len())?;
        let start = random_point(&mesh.surface.triangles[face], &mut random);
        let (path, landing) = random_jump(mesh, start, &mut random)?;
        let [from, to] = [face, landing].map(|face| mesh.face_islands[face]);
        (from != to && !is_blocked(scene, &path, OVERLAP_M, TUCK_M)).then_some([from, to])
    };
    (0..samples).into_par_iter().filter_map(jump).collect()
}

/// The feet at each tick, and the face of the mesh that they come down on. Half of the jumps have
/// a second impulse in their first second.
fn random_jump(mesh: &Mesh, start: Vector, random: &mut Rng) -> Option<(Vec<Vector>, usize)> {
    let second_tick = random.bool().then(|| (random.f64() / TICK_S) as usize);
    let (mut path, mut velocity) = (vec![start], impulse(JUMP_M, random));
    let fall = Vector::NEG_Y * GRAVITY_M_PER_S2 * TICK_S;
    loop {
        if Some(path.len()) == second_tick {
            velocity = impulse(DOUBLE_JUMP_M, random);
        }
        let (at, step) = (path[path.len() - 1], (velocity + fall / 2.0) * TICK_S);
        velocity += fall;
        if at.y + step.y < start.y - EFFORT * MAX_DROP_M {
            return None;
        }
        if step.y < 0.0
            && let Some(hit) = mesh.surface.hits(at, step.normalize(), step.length()).first()
        {
            path.push(at + step.normalize() * hit.distance_m);
            return Some((path, hit.face));
        }
        path.push(at + step);
    }
}

fn impulse(highest_m: f64, random: &mut Rng) -> Vector {
    let up_m_per_s = (2.0 * GRAVITY_M_PER_S2 * highest_m * EFFORT * random.f64()).sqrt();
    (heading(random.f64()) * RUN_M_PER_S * EFFORT * random.f64().sqrt()).with_y(up_m_per_s)
}

/// How many of the pairs of islands have a route over the links.
pub fn routed_count(mesh: &Mesh, pairs: &BTreeSet<[usize; 2]>) -> usize {
    let mut exits = vec![BTreeSet::new(); mesh.island_count()];
    for link in &mesh.links {
        exits[mesh.islands[link.from]].insert(mesh.islands[link.to]);
    }
    let has_route = |&&[from, to]: &&[usize; 2]| {
        let (mut seen, mut open) = (BTreeSet::from([from]), vec![from]);
        while let Some(island) = open.pop().filter(|_| !seen.contains(&to)) {
            open.extend(exits[island].iter().filter(|&&next| seen.insert(next)));
        }
        seen.contains(&to)
    };
    pairs.par_iter().filter(has_route).count()
}

#[cfg(test)]
mod tests;
