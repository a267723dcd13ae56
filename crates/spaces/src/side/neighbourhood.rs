//! Flood fill: the platforms that a flight from one platform could possibly come to.

use glam::IVec2;
use navbake_links::internal::flight_reaches;
use navbake_model::Tile;

use super::platforms::Platform;
use super::scene::SideScene;

const STEPS: [IVec2; 4] = [IVec2::X, IVec2::NEG_X, IVec2::Y, IVec2::NEG_Y];

/// Floods the tiles that the feet could pass through, within the agent's reach. That is cheap, and
/// spares the search every platform that is behind a wall.
pub(super) fn targets<'a>(scene: &'a SideScene, from: &Platform) -> Vec<&'a Platform> {
    let (map, agent) = (scene.headroom.map, scene.agent);
    let columns = |metres: f64| (metres / map.tile_m() + 1e-6) as i32;
    let rows = |metres: f64| (metres / map.row_m() + 1e-6) as i32;
    let rise_m = (agent.jump_height + agent.double_jump_height).max(agent.climb_height);
    // A double jump may dip under its landing by as much as the second impulse lifts it.
    let lowest = from.row.saturating_sub(rows(agent.max_drop + agent.double_jump_height)).max(0);
    let highest = from.row.saturating_add(rows(rise_m)).min(map.size().y);
    let reach = |row: i32| {
        columns(reach_m(scene, f64::from(row - from.row) * map.row_m())).min(map.size().x) + 1
    };
    let reaches: Vec<i32> = (lowest..=highest).map(reach).collect();
    let low = IVec2::new(from.columns.start - reaches[0], lowest);
    let width = from.columns.len() + 2 * reaches[0] as usize;
    let mut is_seen = vec![false; width * reaches.len()];
    let mut is_new = |place: IVec2| {
        let aside = (from.columns.start - place.x).max(place.x + 1 - from.columns.end);
        let offset = (place - low).as_uvec2();
        reaches.get(offset.y as usize).is_some_and(|&reach| aside <= reach.min(reaches[0]))
            && (0..map.size().x).contains(&place.x)
            && scene.headroom.has_headroom(place)
            && !std::mem::replace(&mut is_seen[offset.y as usize * width + offset.x as usize], true)
    };
    let own = from.columns.clone().map(|column| IVec2::new(column, from.row));
    let (mut open, mut found): (Vec<_>, _) = (own.filter(|&it| is_new(it)).collect(), Vec::new());
    while let Some(place) = open.pop() {
        found.extend(scene.platforms.at(place).filter(|to| to.index != from.index));
        let can_fall = map.at(place - IVec2::Y) == Tile::Free;
        let steps = STEPS.into_iter().filter(|step| step.y >= 0 || can_fall);
        open.extend(steps.map(|step| place + step).filter(|&next| is_new(next)));
    }
    found.sort_unstable_by_key(|platform| platform.index);
    found.dedup_by_key(|platform| platform.index);
    found
}

/// How far to the side of a platform the feet can be, `rise` above it.
fn reach_m(scene: &SideScene, rise: f64) -> f64 {
    flight_reaches(&scene.ballistics, rise.max(-scene.agent.max_drop)).fold(0.0, f64::max)
        + scene.agent.radius
}
