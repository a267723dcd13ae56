//! Ray-cast inside test: tells free space in solids, and under the ground, from open air.
//!
//! Faces seal it off, so it is whole islands. From there, rays meet the backs of faces.

use glam::DVec3;
use navbake_collision::{Collider, Region};
use navbake_model::{Agent, Cell, NavMesh};
use rayon::prelude::*;

/// Enough for a vote that a few rays through cracks do not turn.
const SAMPLES_PER_ISLAND: usize = 12;

/// An island is buried if more than this fraction of the rays that meet anything start in a solid.
/// Under a one-sided roof half of them do, and in a box that is sunk into the ground five in six.
const BURIED_FRACTION: f64 = 0.7;

pub(super) fn buried_islands(mesh: &NavMesh, collider: &Collider, agent: &Agent) -> Vec<bool> {
    let mut islands = vec![Vec::new(); mesh.island_count()];
    for (room, cell) in (0..).zip(mesh.cells()) {
        islands[mesh.island(room) as usize].push(cell);
    }
    let is_buried = |rooms: &Vec<Cell>| {
        let eyes = sample(rooms)
            .map(|steps| steps * mesh.lattice().horizontal_m + DVec3::Y * agent.height / 2.0);
        let rays = eyes.flat_map(|eye| (0..6).map(move |ray| (eye, ray % 3, [1.0, -1.0][ray / 3])));
        let answers: Vec<bool> =
            rays.filter_map(|(eye, axis, sign)| cast(collider, eye, axis, sign)).collect();
        let inside = answers.iter().filter(|&&is_inside| is_inside).count();
        inside as f64 > BURIED_FRACTION * answers.len() as f64
    };
    islands.par_iter().map(|rooms| !collider.level().is_two_sided() && is_buried(rooms)).collect()
}

/// Points spread evenly over an island's volume, in steps.
fn sample(rooms: &[Cell]) -> impl Iterator<Item = DVec3> {
    let size = |room: &Cell| (room.high - room.low).as_dvec3();
    let add =
        |sum: &mut f64, room| Some(*sum + size(room).element_product()).inspect(|&new| *sum = new);
    let running: Vec<f64> = rooms.iter().scan(0.0, add).collect();
    (0..SAMPLES_PER_ISLAND).map(move |k| {
        let volume = running[running.len() - 1] * (k as f64 + 0.5) / SAMPLES_PER_ISLAND as f64;
        let room = &rooms[running.partition_point(|&sum| sum < volume)];
        // Unrelated strides spread the points of one room, and keep rays off the diagonals of boxes.
        let fractions = (DVec3::new(0.819_173, 0.671_044, 0.549_700) * (k + 1) as f64).fract();
        room.low.as_dvec3() + size(room) * fractions
    })
}

/// Whether a ray along an axis starts inside a solid; `None` if it meets nothing.
fn cast(collider: &Collider, eye: DVec3, axis: usize, sign: f64) -> Option<bool> {
    let mut far = eye;
    far[axis] = sign * f64::INFINITY;
    let mut hits = Vec::new();
    collider.for_each(&Region::new(eye.min(far), eye.max(far)), |face| {
        hits.extend(navbake_voxel::internal::hit_along_axis(face.0, eye, axis, sign));
    });
    (!hits.is_empty()).then(|| navbake_voxel::internal::starts_inside(&mut hits))
}
