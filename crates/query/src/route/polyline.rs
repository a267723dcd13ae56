//! A stretch as a chain of points that may lie anywhere on its ground, and not only at corners.

use glam::DVec3;

use super::corridor::{Corridor, Turn};
use super::ground_profile::GroundProfile;
use crate::World;
use crate::world::{CellPoint, Crossing, Passage, Portal};

/// Memory for giving a corridor's stretches other shapes.
#[derive(Clone, Debug, Default)]
pub(super) struct Reshaper {
    points: Vec<CellPoint>,
    before: Corridor,
}

impl Reshaper {
    /// `shape` may change all of a stretch's points but the first and the last, as long as one can walk from each
    /// to the next.
    pub fn reshape(
        &mut self,
        world: &World,
        corridor: &mut Corridor,
        mut shape: impl FnMut(&mut Vec<CellPoint>),
    ) {
        let Self { points, before } = self;
        before.copy_from(corridor);
        let Corridor { portals, turns, stretches } = corridor;
        portals.clear();
        turns.clear();
        for stretch in stretches {
            points.clear();
            points.extend(before.points(stretch).map(|point| world.grounded(point)));
            shape(points);
            let firsts = (portals.len(), turns.len());
            if lay(world, points, portals, turns).is_none() {
                // It passes a border that costs something to cross, which a reshaped one may not.
                portals.truncate(firsts.0);
                turns.truncate(firsts.1);
                portals.extend(&before.portals[stretch.portals.clone()]);
                turns.extend(&before.turns[stretch.turns.clone()]);
            }
            (stretch.portals, stretch.turns) = (firsts.0..portals.len(), firsts.1..turns.len());
        }
    }
}

/// Adds the portals and the turns of a chain of points.
fn lay(
    world: &World,
    points: &[CellPoint],
    portals: &mut Vec<Portal>,
    turns: &mut Vec<Turn>,
) -> Option<()> {
    let (first, mut at) = (portals.len(), points[0]);
    for point in &points[1..] {
        let mut note = |crossing| {
            let Crossing::Portal(portal, _) = crossing else { return None };
            portals.push(portal);
            Some(())
        };
        at = world.walk_all_the_way(at, point.position, &keeps_price, &mut note)?;
        turns.push(Turn { position: point.position, portal: portals.len() - first });
    }
    turns.pop().map(drop)
}

fn keeps_price(_: u32, portal: &Portal) -> bool {
    portal.passage != Passage::Change
}

/// Where a straight walk toward a target ends, on ground of the same kind.
pub(super) fn toward(world: &World, from: CellPoint, target: DVec3) -> CellPoint {
    world.grounded(world.walk(from, target, &keeps_price, |_, _| ()).end)
}

/// Whether one can walk straight from one point to another, on ground of the same kind.
pub(super) fn is_clear(world: &World, from: CellPoint, to: CellPoint) -> bool {
    let end = world.walk_all_the_way(from, to.position, &keeps_price, &mut |_| Some(()));
    end.and_then(|end| world.on_storey(end, to.position)).is_some()
}

/// The length of that walk along the ground, or infinity if there is none.
pub(super) fn length_m(
    world: &World,
    profile: &mut GroundProfile,
    from: CellPoint,
    to: CellPoint,
) -> f64 {
    let (mut at, mut total_m) = (from, 0.0);
    let mut go = |cell: u32, point: DVec3| {
        let (length_m, position) = profile.measure(world, at.cell, [at.position, point]);
        (at, total_m) = (CellPoint { cell, position }, total_m + length_m);
    };
    let mut cross = |crossing| {
        let Crossing::Portal(portal, point) = crossing else { return None };
        go(portal.to, point);
        Some(())
    };
    let Some(end) = world.walk_all_the_way(from, to.position, &keeps_price, &mut cross) else {
        return f64::INFINITY;
    };
    go(end.cell, end.position);
    if (at.position.y - to.position.y).abs() <= world.storey_m() { total_m } else { f64::INFINITY }
}
