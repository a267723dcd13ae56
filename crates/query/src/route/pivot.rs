//! Letting a crossing slide on past the end of its portal.
//!
//! The border between two areas is cut into portals wherever the polygons happen to end. So a
//! crossing that has slid to the end of one is handed to the next, and may go further.

use navbake_geometry::flat;

use super::corridor::{Corridor, Gate, GateCrossing};
use crate::World;
use crate::world::{Passage, Portal};

/// Returns whether any crossing was handed on. `detour` is memory to work in.
pub(super) fn pivot(world: &World, corridor: &mut Corridor, detour: &mut Vec<Portal>) -> bool {
    let gates = 0..corridor.stretches.len() - 1;
    gates.filter_map(|stretch| hand_on(world, corridor, stretch, detour)).count() > 0
}

fn hand_on(
    world: &World,
    corridor: &mut Corridor,
    stretch: usize,
    detour: &mut Vec<Portal>,
) -> Option<()> {
    let Corridor { portals, stretches, .. } = corridor;
    let [before, after, later @ ..] = &mut stretches[stretch..] else { return None };
    let crossing = before.crossing.filter(|c| c.exit.is_none() && c.shift.abs() == 1.0)?;
    let (vertex, side) = (before.to, usize::from(crossing.shift < 0.0));
    let is_around = |portal: &&Portal| flat::coincide(portal.ends()[side], vertex);
    let first = before.portals.end
        - portals[before.portals.clone()].iter().rev().take_while(is_around).count();
    let end =
        after.portals.start + portals[after.portals.clone()].iter().take_while(is_around).count();
    let from = portals[before.portals.start..first].last().map_or(before.first_cell, |p| p.to);
    let to = portals[after.portals.start..end].last().map_or(after.first_cell, |p| p.to);
    world.way_round([from, to], (vertex, 1 - side), detour)?;
    let mut changes = (0..detour.len()).filter(|&k| detour[k].passage == Passage::Change);
    let (Some(gate), None) = (changes.next(), changes.next()) else { return None };

    let border = detour.remove(gate);
    before.crossing =
        Some(GateCrossing { gate: Gate::of_portal(&border), shift: -crossing.shift, exit: None });
    let moved = |index: usize| index + detour.len() - (end - first);
    (before.portals.end, after.first_cell) = (first + gate, border.to);
    after.portals = first + gate..moved(after.portals.end);
    later.iter_mut().for_each(|s| s.portals = moved(s.portals.start)..moved(s.portals.end));
    portals.splice(first..end, detour.iter().copied());
    Some(())
}
