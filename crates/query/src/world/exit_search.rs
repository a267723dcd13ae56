//! From links to the ways out of cells that blockers leave of them.

use super::exits::{BriefExit, EVERY_SHIFT};
use super::exits::{Exit, PlacedLink, chords};
use super::ids::SourcePolygon;
use super::stitches::PolygonRef;
use super::{BlockerId, Part, PartId, World};
use crate::blocker::Volume;
use crate::profile::Price;
use glam::DVec3;
use navbake_geometry::tolerance::ROUNDING_M;
use navbake_geometry::{Interval, convex, flat};
use navbake_model::{Link, LinkKind};

/// A trajectory is tested against blockers as straight pieces of about this length.
const CHORD_M: f64 = 0.1;

/// How a link meets a blocker.
struct BlockerContact {
    blocker: BlockerId,
    surcharge: Option<Price>,
    shifts: Interval,
    /// How much of the way is inside, from 0 to 1.
    fraction: f64,
}

impl World {
    /// Works out the exits of a polygon's cells.
    pub(super) fn relink(&mut self, part: PartId, polygon: u32) {
        let cells = self.cells_of(SourcePolygon::Polygon(part, polygon));
        let mut cells: Vec<(u32, Vec<Exit>)> = cells.map(|cell| (cell, Vec::new())).collect();
        let baked = self.part(part).map.links_from(polygon).map(|index| (part, index));
        let added = self.added_links.starting_on((part, polygon)).map(|id| (id, 0));
        for link @ (id, index) in baked.chain(added).filter(|&link| self.is_switched_on(link)) {
            let contacts = self.contacts(self.part(id), index);
            for (cell, exits) in &mut cells {
                self.add_exits(*cell, link, &contacts, exits);
            }
        }
        cells.iter().for_each(|(cell, exits)| self.cells.set_exits(*cell, part, exits));
    }

    /// Visits the exits that lead into a cell, each after the cell that it leaves and its place among the exits
    /// of that. One may come twice.
    pub(crate) fn for_each_entry(&self, cell: u32, mut visit: impl FnMut(u32, u32, Exit)) {
        if !self.cells[cell].is_landing {
            return;
        }
        let mut last = None;
        for polygon in self.take_offs_onto(self.polygon_under(cell)) {
            if last.replace(polygon) != Some(polygon) {
                for from in self.cells_of(SourcePolygon::Polygon(polygon.0, polygon.1)) {
                    let exits = (0..).zip(self.exits(from)).filter(|(_, exit)| exit.to == cell);
                    exits.for_each(|(index, exit)| visit(from, index, exit));
                }
            }
        }
    }

    /// The polygon of each link that lands on one.
    pub(super) fn take_offs_onto(
        &self,
        (id, polygon): PolygonRef,
    ) -> impl Iterator<Item = PolygonRef> + '_ {
        let map = &self.part(id).map;
        let own = map.links_onto(polygon).map(move |link| (id, link.from));
        let chunks = map.chunk().into_iter();
        let others =
            chunks.flat_map(move |it| self.stitches.take_offs_for(it.number, [polygon; 2]));
        own.chain(others).chain(self.added_links.take_offs_onto((id, polygon)))
    }

    /// Gives the cells of a part that is all whole their exits, as if there were no blockers. Those
    /// that leave a chunk are wrong until their polygons are [relinked](Self::relink).
    pub(super) fn link_up(&mut self, id: PartId) {
        let part = &self.parts[id];
        let (mut indices, mut exits) = (0.., Vec::new());
        for links in part.map.layer().links.chunk_by(|a, b| a.from == b.from) {
            let exit = |(stored, link): (&Link, u32)| {
                Some(BriefExit { link, to: part.first_cells[stored.to as usize]? }.in_full(id))
            };
            exits.clear();
            exits.extend(links.iter().zip(&mut indices).filter_map(exit));
            if let Some(cell) = part.first_cells[links[0].from as usize] {
                self.cells.set_exits(cell, id, &exits);
            }
        }
    }

    fn add_exits(
        &self,
        from: u32,
        (id, index): (PartId, u32),
        contacts: &[BlockerContact],
        exits: &mut Vec<Exit>,
    ) {
        let part = self.part(id);
        let link = part.map.link(index);
        let PlacedLink { start, end, half_width } = PlacedLink::new(part, link);
        let within = |cell: u32, point, shifts: Interval| {
            self.shifts_within(cell, [point, half_width], shifts)
        };
        let Some(leaving) = within(from, start, EVERY_SHIFT) else { return };
        let Some((target, polygon)) = self.landing(id, index) else { return };
        for to in self.cells_of(SourcePolygon::Polygon(target, polygon)) {
            let Some(landing) = within(to, end, leaving) else { continue };
            exits.extend(strips(landing, contacts).filter_map(|shifts| {
                let met = contacts.iter().filter(|contact| contact.shifts.contains(shifts.at(0.5)));
                let surcharge = self.surcharge([from, to], met)?;
                Some(Exit { part: id, link: index, to, shifts, surcharge })
            }));
        }
    }

    /// The part of `shifts` in which one end of a link lies in a cell of its polygon.
    fn shifts_within(
        &self,
        cell: u32,
        [point, half_width]: [DVec3; 2],
        shifts: Interval,
    ) -> Option<Interval> {
        if self.cells[cell].piece.is_none() {
            return Some(shifts);
        }
        // Rounding to the lattice may have put the end just outside its polygon.
        let ring: Vec<_> = self.surface(self.cells[cell].source).corners().collect();
        let outside_m = |end| flat::distance(convex::nearest_in(convex::sides(&ring), end), end);
        let margin_m = outside_m(point - half_width).max(outside_m(point + half_width));
        shifts.keep_inside(self.sides(cell), [point, half_width], margin_m + ROUNDING_M)
    }

    /// What blockers make of a flight between two cells; `None` if one of them closes it.
    fn surcharge<'a>(
        &self,
        cells: [u32; 2],
        met: impl Iterator<Item = &'a BlockerContact>,
    ) -> Option<Price> {
        let [from, to] = cells.map(|cell| &self.cells[cell]);
        let mut total = Price::PLAIN;
        for contact in met {
            let Price { fixed_cost, factor } = contact.surcharge?;
            // One that covers the landing is paid for as any step into it is.
            if !from.is_covered_by(contact.blocker) && !to.is_covered_by(contact.blocker) {
                total.fixed_cost += fixed_cost;
            }
            total.factor *= 1.0 + (factor - 1.0) * contact.fraction;
        }
        Some(total)
    }

    fn contacts(&self, part: &Part, index: u32) -> Vec<BlockerContact> {
        let link = part.map.link(index);
        let is_authored = matches!(link.kind, LinkKind::Authored(_));
        // A teleport passes through nothing on its way, so only the ground at its ends can be closed.
        if is_authored && part.map.layer().kind_name(link.kind) == "teleport" {
            return Vec::new();
        }
        let bounds = part.placed_bounds(part.map.link_bounds(link));
        let near = self.blockers.iter().filter(|(_, volume)| volume.reach.touches(bounds));
        near.filter_map(|(&id, volume)| contact(part, link, id, volume)).collect()
    }
}

fn contact(
    part: &Part,
    link: &Link,
    blocker: BlockerId,
    volume: &Volume,
) -> Option<BlockerContact> {
    let half_width = PlacedLink::new(part, link).half_width;
    let (mut shifts, mut inside_m, mut total_m) = (None::<Interval>, 0.0, f64::MIN_POSITIVE);
    for chord in part.trajectory(link).flat_map(|leg| chords(leg, CHORD_M)) {
        total_m += chord[0].distance(chord[1]);
        if let Some(met) = volume.sweep(chord, half_width, EVERY_SHIFT) {
            inside_m += chord[0].distance(chord[1]);
            shifts = Some(shifts.map_or(met, |before| before.union(met)));
        }
    }
    let (surcharge, fraction) = (volume.surcharge, inside_m / total_m);
    Some(BlockerContact { blocker, surcharge, shifts: shifts?, fraction })
}

/// `shifts` cut wherever a contact begins or ends.
fn strips(shifts: Interval, contacts: &[BlockerContact]) -> impl Iterator<Item = Interval> {
    let ends = contacts.iter().flat_map(|contact| [contact.shifts.low, contact.shifts.high]);
    let mut cuts: Vec<f64> = ends.filter(|&end| shifts.low < end && end < shifts.high).collect();
    cuts.sort_unstable_by(f64::total_cmp);
    cuts.dedup();
    cuts.push(shifts.high);
    cuts.into_iter()
        .scan(shifts.low, |low, high| Some(Interval::new(std::mem::replace(low, high), high)))
}

impl PlacedLink {
    pub fn of_exit(world: &World, exit: &Exit) -> Self {
        let part = world.part(exit.part);
        Self::new(part, part.map.link(exit.link))
    }
}
