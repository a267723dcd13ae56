//! What the pads and teleporters near a move have to do with it.

use navbake_geometry::flat;
use navbake_links::internal::TriggerReach;
use navbake_links::{Ballistics, PadTrouble, Scene, Trigger};
use navbake_model::{Agent, DVec3, Layer, Link, Locator, MeshPoint, NavMesh};

use super::Explanation;
use crate::Position;
use crate::ground::Ground;

/// A trigger is meant if it is so many of the agent's heights from the start, or throws as near to
/// the goal.
const NEAR_HEIGHTS: f64 = 2.0;

/// For a start on a trigger, where there is no mesh: the start of its link that ends nearest the goal.
pub(super) fn way_onto(
    ground: &Ground,
    layer: &Layer,
    locator: &Locator<&NavMesh>,
    [start, goal]: [DVec3; 2],
) -> Option<MeshPoint> {
    let index =
        ground.triggers.named().iter().position(|it| it.is_within(start, 0.0, &layer.agent))?;
    let link = nearest_link(layer, index, goal);
    locator.nearest(link.map_or(start, |link| layer.mesh.lattice().to_metres(link.start)))
}

/// Tells what becomes of each trigger that seems meant for the move. One in trouble is the reason.
pub(super) fn add(
    found: &mut Explanation,
    ground: &Ground,
    layer: &Layer,
    scene: &Scene,
    ends: [DVec3; 2],
) {
    let (triggers, frame) = (&ground.triggers, ground.settings.frame());
    let meant: Vec<usize> = (0..triggers.named().len())
        .filter(|&it| is_meant(&triggers.all[it], &layer.agent, ends))
        .collect();
    if meant.is_empty() || !(found.is_obstacle() || found.reason == "linked") {
        return;
    }
    let troubles = navbake_links::internal::trigger_troubles(scene, &layer.links);
    for index in meant {
        let name = triggers.long_name(index);
        if let Some(&(_, trouble)) = troubles.iter().find(|it| it.0 == index) {
            let text = format!(
                "{name} {}",
                triggers.describe(index, trouble, &layer.links, ground.settings)
            );
            if !found.is_obstacle() {
                found.add_line(&text);
                continue;
            }
            found.lead_with("pad", &text);
            (found.kind, found.by_m) =
                (Some(layer.kind_name(triggers.all[index].kind()).to_owned()), None);
            found.at = match trouble {
                PadTrouble::Blocked(feet)
                | PadTrouble::LandsOffMesh(feet)
                | PadTrouble::Deflected(feet) => Some(Position::from_bake(feet, frame)),
                _ => None,
            };
        } else if let Some(link) =
            nearest_link(layer, index, ends[1]).filter(|_| found.is_obstacle())
        {
            let end = Position::from_bake(layer.mesh.lattice().to_metres(link.end()), frame);
            found.add_line(&format!("{name} leads no nearer than {end}"));
        }
    }
}

fn is_meant(trigger: &Trigger, agent: &Agent, [start, goal]: [DVec3; 2]) -> bool {
    let (near_m, centre, ballistics) =
        (NEAR_HEIGHTS * agent.height, trigger.centre(), Ballistics::new(agent));
    let aim = trigger.aim().or_else(|| {
        let velocity = trigger.velocity_from(centre, &ballistics);
        let seconds = ballistics.landing_time(velocity.y, goal.y - centre.y)?;
        Some((centre + velocity * seconds).with_y(goal.y))
    });
    let is_at_start =
        flat::distance(centre, start) <= near_m && (centre.y - start.y).abs() <= near_m;
    is_at_start
        || trigger.is_within(start, near_m, agent)
        || aim.is_some_and(|aim| aim.distance(goal) <= near_m)
}

/// Of the links that use a trigger, the one that ends nearest to a goal.
fn nearest_link(layer: &Layer, trigger: usize, goal: DVec3) -> Option<&Link> {
    let miss_m = |link: &Link| layer.mesh.lattice().to_metres(link.end()).distance(goal);
    let links =
        layer.links.iter().filter(|it| it.via.iter().any(|via| via.trigger as usize == trigger));
    links.min_by(|a, b| miss_m(a).total_cmp(&miss_m(b)))
}
