//! Adds links to a world and removes them, and moors their ends to its ground.

use super::added_links::{AddedLink, NewLink};
use super::part::Pose;
use super::stitches::PolygonRef;
use super::{LinkId, Part, PartId, PlacedLink, World, WorldError};
use crate::{Map, serial};
use navbake_geometry::{Bounds, flat};
use navbake_model::internal::footing_box;
use navbake_model::{Lattice, Leg, LegMode, Link, LinkKind};

/// A leg counts its milliseconds in 32 bits.
const LONGEST_S: f64 = u32::MAX as f64 / 1000.0;

impl World {
    /// Adds a link between the places where an agent would [stand](World::locate) at its ends. Blockers act
    /// on it as on any other. It stays where it is when a part moves, and is of no use while an end has no ground.
    pub fn add_link(&mut self, link: &NewLink) -> Result<LinkId, WorldError> {
        let map = self.map_of(link)?;
        let kinds = &mut self.added_links.kinds;
        let known = kinds.iter().position(|it| it.layer().authored_kinds == [link.kind.as_str()]);
        let kind = known.unwrap_or_else(|| {
            kinds.push(map.clone());
            self.edition = serial::next();
            kinds.len() - 1
        });
        let part =
            Part { map, pose: Pose::IDENTITY, areas: Default::default(), first_cells: Vec::new() };
        let (id, stored) = (self.parts.new_id(), part.map.link(0));
        let PlacedLink { start, end, .. } = PlacedLink::new(&part, stored);
        let (cost_m, name) = (stored.cost(self.agent.run_speed), LinkId::new(id, stored));
        let added = AddedLink { kind, ends: [start, end], cost_m, polygons: [None; 2] };
        self.parts.add_unlisted(id, part);
        self.added_links.all.insert(id, added);
        let take_offs = self.moor_link(id);
        self.refresh_exits(take_offs);
        Ok(name)
    }

    /// Removes a link that was added. Returns whether it was there. A baked one can only be
    /// [switched off](World::switch_link).
    pub fn remove_link(&mut self, link: LinkId) -> bool {
        self.added_link(link.part).is_some() && self.take_out_link(link.part)
    }

    pub(super) fn take_out_link(&mut self, id: PartId) -> bool {
        let take_off = self.added_links.moor(id, [None; 2]);
        self.added_links.all.remove(&id);
        self.switched_off.retain(|link| link.part != id);
        self.parts.remove(id);
        self.link_closures += 1;
        self.layout = serial::next();
        self.refresh_exits(take_off);
        true
    }

    #[inline]
    pub(crate) fn added_link(&self, part: PartId) -> Option<&AddedLink> {
        self.added_links.all.get(&part)
    }

    pub(crate) fn added_links(&self) -> impl Iterator<Item = (PartId, &AddedLink)> {
        self.added_links.all.iter().map(|(&id, link)| (id, link))
    }

    /// A map for each kind of link that has ever been added, which has that as its one authored kind.
    pub(crate) fn added_kinds(&self) -> &[Map] {
        &self.added_links.kinds
    }

    /// The polygons that the added links start on which may pass through a box.
    pub(super) fn added_take_offs_near(&self, near: Bounds) -> impl Iterator<Item = PolygonRef> {
        let links = self.added_links().filter(move |(_, link)| Bounds::of(link.ends).touches(near));
        links.filter_map(|(_, link)| link.polygons[0])
    }

    /// Moors anew the links at a part that has come, moved or gone, and that now lies in a box. Returns the
    /// polygons whose exits that outdates.
    pub(super) fn moor_links_by(&mut self, part: PartId, bounds: Bounds) -> Vec<PolygonRef> {
        self.layout = serial::next();
        let is_affected = |link: &AddedLink| {
            link.polygons.iter().flatten().any(|polygon| polygon.0 == part)
                || link.ends.iter().any(|&end| footing_box(&self.agent, end, 0.0).touches(bounds))
        };
        let links = self.added_links().filter(|(_, link)| is_affected(link)).map(|it| it.0);
        links.collect::<Vec<_>>().into_iter().flat_map(|id| self.moor_link(id)).collect()
    }

    fn moor_link(&mut self, id: PartId) -> Vec<PolygonRef> {
        self.layout = serial::next();
        // An end was rounded to the lattice, which may have put it just outside the mesh.
        let slack_m = self.part(id).map.mesh().lattice().horizontal_m;
        let polygons = self.added_links.all[&id].ends.map(|end| {
            let (source, ground) = self.footing(end)?;
            let is_there =
                flat::distance(ground, end) <= slack_m && (ground.y - end.y).abs() <= self.step_m();
            is_there.then(|| self.polygon_of(source))
        });
        let take_offs = [self.added_links.moor(id, polygons), polygons[0]].into_iter().flatten();
        let is_present = |&(part, polygon): &PolygonRef| {
            self.parts.get(part).is_some_and(|it| (polygon as usize) < it.first_cells.len())
        };
        take_offs.filter(is_present).collect()
    }

    fn map_of(&self, NewLink { kind, ends, seconds }: &NewLink) -> Result<Map, WorldError> {
        if self.grid_or_volume().is_some() {
            return Err(WorldError::NoAddedLinks);
        }
        let [from, to] =
            ends.map(|end| self.footing(self.frame.to_bake(end)).ok_or(WorldError::OffMesh(end)));
        let ((source, from), (_, to)) = (from?, to?);
        let seconds = seconds.unwrap_or(from.distance(to) / self.agent.run_speed);
        if !(0.0..=LONGEST_S).contains(&seconds) {
            return Err(WorldError::LinkDuration(seconds));
        }
        let ground = &self.part(self.polygon_of(source).0).map;
        let [start, end] = [from, to].map(|it| ground.mesh().lattice().nearest(it));
        if [start, end].iter().any(|it| it.as_i64vec3().abs().max_element() > Lattice::LIMIT.into())
        {
            return Err(WorldError::Placement);
        }
        let leg = Leg::new(LegMode::Run, end - start, (seconds * 1000.0).ceil().max(1.0) as u32);
        Ok(ground.with_only(Link::new(LinkKind::Authored(0), 0, 0, start, vec![leg]), kind))
    }
}
