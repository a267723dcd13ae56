//! Gives each agent the kind of space that it asks for.

use navbake_model::{Agent, Layer, NavMesh, Space};
use navbake_spaces::{grid, side, volume};

use crate::ground::Ground;
use crate::{BakeError, Progress, SettingsError, walk_mesh};

/// One layer for each of the settings' agents, in their order, with no links. One may be empty.
pub(crate) fn layers(ground: &Ground, progress: Progress) -> Result<Vec<Layer>, BakeError> {
    let agents = (0..ground.settings.agents.len()).map(|index| as_baked(ground, index));
    let agents = agents.collect::<Result<Vec<_>, _>>()?;
    let walks = |agent: &&Agent| matches!(agent.space, Space::Mesh | Space::Grid);
    let walkers: Vec<Agent> = agents.iter().filter(walks).cloned().collect();
    let mut meshes =
        walk_mesh::build(ground, &walkers, &(f64::NEG_INFINITY..f64::INFINITY), progress)?
            .into_iter();
    let mut walk_mesh = || meshes.next().expect("each walker has a mesh");
    let areas = ground.areas.as_ref();
    let layer = |agent: Agent| {
        let mesh = match (agent.space, ground.level.tiles()) {
            (Space::Side, Some(map)) => side::build(map, &agent, &ground.pads.all, areas)?,
            (Space::Volume, _) => {
                volume::build(ground.collider(), &agent, &ground.settings.grid, areas)?
            }
            (Space::Grid, _) => grid::build(&without_small_islands(ground, walk_mesh()), &agent)?,
            _ => walk_mesh(),
        };
        Ok(Layer::new(agent, mesh, Vec::new()))
    };
    agents.into_iter().map(layer).collect()
}

/// An agent as its layer records it. On a tile map, the mesh is the side view.
fn as_baked(ground: &Ground, index: usize) -> Result<Agent, SettingsError> {
    let mut agent = ground.settings.agents[index].clone();
    let refuse =
        |why: &str| Err(ground.settings.refusal(&format!("agent.{index}.space"), why.into()));
    match (agent.space, ground.level.tiles().is_some()) {
        (Space::Mesh, true) => agent.space = Space::Side,
        (Space::Grid, true) => {
            return refuse("a tile map is seen from the side, so it has no \"grid\"; use \"side\"");
        }
        (Space::Side, false) => return refuse("\"side\" needs a tile map: a .tmx or .txt level"),
        _ => {}
    }
    if agent.space != Space::Grid {
        Agent { spacing: agent.spacing, neighbors: agent.neighbors, .. } = Agent::default();
    }
    Ok(agent)
}

/// A vertex stands for a whole square, so a scrap of ground under one would pass for an island.
fn without_small_islands(ground: &Ground, mesh: NavMesh) -> NavMesh {
    let mut layer = Layer::new(Agent::default(), mesh, Vec::new());
    navbake_prune::remove_small_islands(&mut layer, ground.settings.prune.min_island_area);
    layer.mesh
}
