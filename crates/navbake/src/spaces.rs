//! Gives each agent the kind of space that it asks for.

use navbake_level::Level;
use navbake_model::{Agent, Layer, Removal, Space, Tally};
use navbake_prune::internal::Sizes;
use navbake_spaces::internal::{build_whole, refuse_early};
use navbake_spaces::{grid, side};

use crate::ground::Ground;
use crate::recorded::recorded_agent;
use crate::walk_mesh::{self, WalkMesh};
use crate::{BakeError, Progress, empty_layers, islands};

/// One layer for each of the settings' agents, in their order, with no links; and for each of its
/// polygons whether that seems to lie inside a solid. An agent with no ground is an error, or is skipped.
pub(crate) fn layers(
    ground: &Ground,
    progress: Progress,
) -> Result<Vec<(Layer, Vec<bool>)>, BakeError> {
    let agents = (0..ground.settings.agents.len()).map(|index| as_baked(ground, index, progress));
    let agents = agents.collect::<Result<Vec<_>, _>>()?;
    let walks = |agent: &&Agent| matches!(agent.space, Space::Mesh | Space::Grid);
    let walkers: Vec<Agent> = agents.iter().filter(walks).cloned().collect();
    let meshes = walk_mesh::build(ground, &walkers, &|_| true, progress)?;
    if meshes.iter().any(|it| it.has_sky_box) && ground.settings.prune.probes.is_empty() {
        islands::warn_of_sky_box(ground.settings, progress);
    }
    let mut meshes = meshes.into_iter();
    let mut walk_mesh = || meshes.next().expect("each walker has a mesh");
    let layer = |agent: Agent| {
        progress.go_on()?;
        let areas = ground.areas(&agent);
        let (mesh, is_buried) = match (agent.space, ground.level.tiles()) {
            (Space::Side, Some(map)) => {
                (side::build(map, &agent, &ground.triggers.all, areas)?, Vec::new())
            }
            (Space::Volume, _) => {
                let steps = |planned, done| progress.count(planned, done);
                build_whole(
                    ground.collider(),
                    &agent,
                    &ground.settings.grid,
                    areas,
                    &steps,
                    ground.cancel,
                )?
            }
            (Space::Grid, _) => return Ok((grid_layer(ground, agent, walk_mesh())?, Vec::new())),
            _ => {
                let WalkMesh { mesh, is_buried, .. } = walk_mesh();
                (mesh, is_buried)
            }
        };
        Ok((Layer::new(agent, mesh, Vec::new()), is_buried))
    };
    let fault = |agent| BakeError::NothingWalkable { level: name_of(ground.level), agent };
    let layers = agents.into_iter().map(layer).collect();
    let name_if_empty = |(layer, _): &(Layer, _)| empty_layers::name_if_empty(layer);
    empty_layers::sort_out(layers, name_if_empty, fault, ground.settings, progress)
}

pub(crate) fn name_of(level: &Level) -> String {
    let names: Vec<&str> = level.sources().iter().map(|source| source.name.as_str()).collect();
    if names.is_empty() { "the level".to_owned() } else { names.join(", ") }
}

/// One of the settings' agents as it is recorded, unless its space does not fit the level.
fn as_baked(ground: &Ground, index: usize, progress: Progress) -> Result<Agent, BakeError> {
    let given = &ground.settings.agents[index];
    let agent = recorded_agent(given, ground.level.tiles().is_some());
    let refuse = |why: &str| {
        Err(ground.settings.refusal(&format!("agent.{index}.space"), why.into()).into())
    };
    match (agent.space, ground.level.tiles().is_some()) {
        (Space::Grid, true) => {
            return refuse("a tile map is seen from the side, so it has no \"grid\"; use \"side\"");
        }
        (Space::Side, false) => return refuse("\"side\" needs a tile map: a .tmx or .txt level"),
        _ => {}
    }
    if agent.space == Space::Side
        && let Some((key, _)) = ground.settings.volume_places().next()
    {
        let why = "a side view has no volumes; use a pad on the floor, or a [[link]]";
        return Err(ground.settings.refusal(&key, why.into()).into());
    }
    if agent.space == Space::Side
        && let Some((key, _)) = ground.settings.mover_patterns().next()
    {
        let why = "a side view has no lifts or doors; use a [[link]], or a blocker";
        return Err(ground.settings.refusal(&key, why.into()).into());
    }
    if agent.space != Space::Mesh {
        warn_of_unused(ground, given, progress);
    }
    if agent.space == Space::Grid {
        refuse_early(ground.level, || ground.collider(), &agent)?;
    }
    Ok(agent)
}

/// Says what only a walk mesh has, to an agent of another space.
fn warn_of_unused(ground: &Ground, agent: &Agent, progress: Progress) {
    let (settings, name) = (ground.settings, &agent.name);
    if agent.crouch_height > 0.0 {
        progress.warn(format_args!("agent {name:?} stays upright: only a walk mesh has crouching"));
    }
    if agent.dash_distance > 0.0 {
        progress.warn(format_args!("agent {name:?} does not dash: only a walk mesh has dashes"));
    }
    if agent.swim_speed > 0.0 {
        progress.warn(format_args!("agent {name:?} does not swim: only a walk mesh has swimming"));
    }
    if !settings.lifts.is_empty() {
        progress.warn(format_args!("agent {name:?} rides no lifts: only a walk mesh has them"));
    }
    if !settings.teleporters.is_empty() || !settings.ladders.is_empty() {
        progress.warn(format_args!(
            "agent {name:?} gets no links from teleporters or ladders: only a walk mesh does\n  a [[link]] serves any space"
        ));
    }
    if agent.space != Space::Grid && settings.areas.iter().any(|area| area.volume.is_some()) {
        progress.warn(format_args!(
            "for agent {name:?}, an area's `volume` marks only ground in three dimensions\n  use a `box` or a `prism`"
        ));
    }
}

/// A vertex stands for a whole square, so a scrap of ground under one would pass for an island.
/// The strays therefore go first, and of them only the buried ones are reported.
fn grid_layer(ground: &Ground, agent: Agent, walk: WalkMesh) -> Result<Layer, BakeError> {
    let mut walker = agent.clone();
    walker.space = Space::Mesh;
    let mut whole = Layer::new(walker, walk.mesh, Vec::new());
    let anchors = islands::anchors(ground, &ground.settings.prune.probes, &agent);
    islands::strays(ground.settings, &walk.is_buried, &anchors).remove(&mut whole, Sizes::Measured);
    let mesh = grid::build(&whole.mesh, &agent)?;
    let mut layer = Layer::new(agent, mesh, Vec::new());
    layer.pruned = whole.pruned.filter(|report| report.buried_islands > 0).map(|mut report| {
        (report.lost, report.small_islands) = (Tally::new(report.buried_islands, 0, 0, 0), 0);
        report.removed.retain(|island| island.reason == Removal::Buried);
        for island in &mut report.removed {
            island.position =
                layer.mesh.lattice().nearest(whole.mesh.lattice().to_metres(island.position));
        }
        report
    });
    Ok(layer)
}
