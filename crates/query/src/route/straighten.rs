//! Finding the turns of a route, and taking out those that nothing forces.
//!
//! A taut way turns only at vertices. If the ground is the same all round such a vertex, the
//! corridor merely passed it on the wrong side, and is led round the other.

use navbake_geometry::flat;

use super::corridor::{Corridor, Stretch, Turn, step};
use super::funnel::{Bends, Funnel};
use crate::World;
use crate::world::{Passage, Portal};

/// Each pass shortens the way, so this only guards against rounding.
const PASSES: usize = 256;

#[derive(Clone, Debug, Default)]
pub(super) struct Straightener {
    /// The portals of the stretch in hand, and the same after one more pass.
    portals: Vec<Portal>,
    rerouted: Vec<Portal>,
    /// Those of the stretches that are done.
    finished: Vec<Portal>,
    /// The turns of the stretch in hand, last first.
    turns: Vec<Turn>,
    /// The funnel at the start and beyond each portal, with how many bends there were by then.
    funnels: Vec<(Funnel, u32)>,
    detour: Vec<Portal>,
}

impl Straightener {
    /// Fills in the corridor's turns. Returns whether its cells changed, which they do only if it `may_reroute`.
    pub fn straighten(
        &mut self,
        world: &World,
        corridor: &mut Corridor,
        bends: &mut Bends,
        may_reroute: bool,
    ) -> bool {
        let mut has_changed = false;
        self.finished.clear();
        corridor.turns.clear();
        for stretch in &mut corridor.stretches {
            self.portals.clear();
            self.portals.extend(&corridor.portals[stretch.portals.clone()]);
            bends.clear();
            self.funnels.clear();
            self.funnels.push((bends.root(stretch.from), bends.count()));
            self.find_turns(stretch, bends);
            for _ in 0..PASSES {
                if !may_reroute || !self.reroute(world, stretch.first_cell) {
                    break;
                }
                has_changed = true;
                self.find_turns(stretch, bends);
            }
            stretch.portals = append(&mut self.finished, self.portals.iter().copied());
            stretch.turns = append(&mut corridor.turns, self.turns.iter().rev().copied());
        }
        corridor.portals.clone_from(&self.finished);
        has_changed
    }

    /// Goes on from the last funnel that still holds.
    fn find_turns(&mut self, stretch: &Stretch, bends: &mut Bends) {
        let passed = self.funnels.len() - 1;
        let (mut funnel, count) = self.funnels[passed];
        bends.truncate(count);
        for portal in &self.portals[passed..] {
            funnel = bends.advance(funnel, portal.ends());
            self.funnels.push((funnel, bends.count()));
        }
        self.turns.clear();
        let mut bend = bends.last_before(funnel, stretch.to);
        while bend != 0 {
            let portal = self.funnels[1..].partition_point(|&(_, count)| count <= bend);
            self.turns.push(Turn { position: bends[bend].position, portal });
            bend = bends[bend].parent;
        }
    }

    /// Passes every free turn on its other side. Returns whether there was one.
    fn reroute(&mut self, world: &World, first_cell: u32) -> bool {
        self.rerouted.clear();
        let mut copied = 0;
        for &Turn { position, portal: first } in self.turns.iter().rev() {
            if first < copied {
                continue;
            }
            let side = usize::from(!flat::coincide(self.portals[first].left, position));
            let is_around = |portal: &&Portal| flat::coincide(portal.ends()[side], position);
            let last = first + self.portals[first + 1..].iter().take_while(is_around).count();
            let before = first.checked_sub(1).map_or(first_cell, |k| self.portals[k].to);
            let cells = [before, self.portals[last].to];
            let way = world.way_round(cells, (position, 1 - side), &mut self.detour);
            if way.is_some() && self.detour.iter().all(|portal| portal.passage != Passage::Change) {
                let onward = self.portals[copied..first].iter().chain(&self.detour);
                onward.for_each(|&portal| step(&mut self.rerouted, 0, first_cell, portal));
                copied = last + 1;
            }
        }
        if copied > 0 {
            self.portals[copied..]
                .iter()
                .for_each(|&portal| step(&mut self.rerouted, 0, first_cell, portal));
            let same =
                self.portals.iter().zip(&self.rerouted).take_while(|(old, new)| old.to == new.to);
            self.funnels.truncate(same.count() + 1);
            self.portals.clone_from(&self.rerouted);
        }
        copied > 0
    }
}

/// Adds to a list, and returns where.
fn append<T>(list: &mut Vec<T>, items: impl Iterator<Item = T>) -> std::ops::Range<usize> {
    let start = list.len();
    list.extend(items);
    start..list.len()
}
