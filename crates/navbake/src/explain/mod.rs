//! Why one cannot get from here to there, or how one does.

mod closure;
mod explanation;
mod narrator;
mod off_mesh;
mod on_mesh;
mod pads;
mod pruned;

use navbake_level::Level;
use navbake_model::{DVec3, Layer, Locator, Nav, Space};
use navbake_query::{Navigator, NoPath, Profile, World};

pub use self::closure::Closure;
pub use self::explanation::{Explanation, PrunedIsland};
use self::on_mesh::on_layer;
use self::pruned::Unpruned;
use crate::check::map_of;
use crate::ground::{Ground, Index};
use crate::verify::level_differences;
use crate::{BakeError, Progress, Settings};

/// Explains the move between two positions in the level's coordinates, for one layer of `nav`.
/// `level` and `settings` are those of [`Settings::as_baked`].
pub fn explain(
    nav: &Nav,
    layer: &Layer,
    level: &Level,
    settings: &Settings,
    ends: [DVec3; 2],
    progress: Progress,
) -> Result<Explanation, BakeError> {
    if layer.agent.space != Space::Mesh {
        return Err(BakeError::NoWalkMesh(layer.agent.name.clone()));
    }
    let (level, settings) = crate::framing::as_baked(level, settings);
    let (level, settings) = (&*level, &*settings);
    level_differences(nav, level).iter().for_each(|difference| progress.warn(difference));
    let index = Index::new();
    let ground = Ground::new(level, settings, &index, progress);
    let locator = Locator::new(&layer.mesh);
    let points = ends.map(|end| nav.frame.to_bake(end));
    let unpruned = Unpruned::if_needed(&ground, layer, &locator, points, progress)?;
    match unpruned {
        Some(unpruned) => unpruned.explain(nav, &ground, ends, progress),
        None => {
            let mut found = on_layer(&ground, layer, ends, progress)?;
            add_route(&mut found, nav, layer, ends);
            Ok(found)
        }
    }
}

/// A move that cannot be made says nothing of the way round. If there is one, that is the main answer.
fn add_route(found: &mut Explanation, nav: &Nav, layer: &Layer, [from, to]: [DVec3; 2]) {
    let Ok(world) = map_of(nav, layer).map(|map| World::new(&map)) else { return };
    let Ok(mut navigator) = Navigator::new(&world, Profile::default().exact()) else { return };
    let Ok(path) = navigator.path(&world, from, to) else { return };
    let kinds: Vec<String> = path.links().iter().map(|link| link.kind.to_string()).collect();
    if !["walkable", "redundant", "linked"].contains(&found.reason) {
        let means = if kinds.is_empty() {
            on_foot(&world, [from, to])
        } else {
            format!("by {}", kinds.join(", "))
        };
        found.put_first(&format!("a route leads there: {:.1} m, {means}", path.length()));
    }
    found.route = Some(kinds);
}

/// Words for a route with no link, which may still need the agent to crouch or swim.
fn on_foot(world: &World, [from, to]: [DVec3; 2]) -> String {
    let upright = Navigator::new(world, Profile::default().abilities(Vec::<String>::new()));
    match upright.ok().and_then(|mut navigator| navigator.path(world, from, to).err()) {
        Some(NoPath::NeedsAbilities(needs)) => format!("on foot, with {}", needs.join(" and ")),
        _ => "on foot".to_owned(),
    }
}
