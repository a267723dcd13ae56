//! A level to one walk mesh for each agent.

use std::collections::{HashMap, HashSet};

use navbake_level::Level;
use navbake_model::{Agent, Lattice, NavMesh, Rings, turn};

use crate::{BakeError, Progress, Settings};

/// One mesh for each of the settings' agents, in their order. A mesh may be empty.
pub(crate) fn build(
    level: &Level,
    settings: &Settings,
    progress: Progress,
) -> Result<Vec<NavMesh>, BakeError> {
    let lattice = Lattice::new(settings.grid.cell_size / 16.0, settings.grid.cell_height / 8.0);
    progress.plan(settings.agents.len());
    let meshes = settings.agents.iter().map(|agent| upward_triangles(level, agent, lattice));
    meshes.inspect(|_| progress.advance(1)).collect()
}

/// One polygon for each triangle that is level enough, with no regard for the body's size.
fn upward_triangles(level: &Level, agent: &Agent, lattice: Lattice) -> Result<NavMesh, BakeError> {
    let least_rise = agent.max_slope.to_radians().cos();
    let (mut vertices, mut rings) = (Vec::new(), Rings::default());
    let (mut numbers, mut edges) = (HashMap::new(), HashSet::new());
    for [a, b, c] in level.triangles() {
        let [p, q, r] = [a, b, c].map(|corner| lattice.nearest(corner));
        let sides = [(p, q), (q, r), (r, p)];
        let is_level = (b - a).cross(c - a).normalize_or_zero().y >= least_rise;
        if is_level && turn(p, q, r) > 0 && !sides.iter().any(|side| edges.contains(side)) {
            edges.extend(sides);
            let number = |corner| {
                *numbers.entry(corner).or_insert_with(|| {
                    vertices.push(corner);
                    vertices.len() as u32 - 1
                })
            };
            rings.push([p, q, r].map(number), 0);
        }
    }
    Ok(NavMesh::new(lattice, &vertices, rings)?)
}
