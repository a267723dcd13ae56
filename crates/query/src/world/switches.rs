//! Naming links, and switching them off and on.

use glam::DVec3;
use navbake_geometry::Bounds;
use navbake_geometry::internal::column_of;
use navbake_geometry::tolerance::TOUCHING_M;
use navbake_model::Link;

use super::LinkId;
use super::stitches::PolygonRef;
use super::{Part, PartId, PlacedLink, World, WorldError};
use crate::PathLink;

/// A link of a [`World`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WorldLink<'a> {
    /// Its name, for [`World::switch_link`].
    pub id: LinkId,
    /// As in [`PathLink::kind`].
    pub kind: &'a str,
    /// Where it takes off, in the middle of its width.
    pub start: DVec3,
    /// Where it lands.
    pub end: DVec3,
    /// Whether it is switched on. A blocker may close it all the same.
    pub is_on: bool,
}

impl World {
    /// The links that start within `radius_m` of a position, baked and added, on and off.
    pub fn links_near(
        &self,
        position: DVec3,
        radius_m: f64,
    ) -> impl Iterator<Item = WorldLink<'_>> {
        let position = self.frame.to_bake(position);
        let near = Bounds::of([position]).grown(DVec3::splat(radius_m));
        let added = self.added_links().map(|(id, _)| (id, self.part(id)));
        let parts =
            self.parts.near(column_of(near)).chain(added).filter(move |_| position.is_finite());
        let links =
            parts.flat_map(move |(id, part)| part.links_near(near).map(move |it| (id, part, it)));
        let is_near =
            move |part, link| PlacedLink::new(part, link).start.distance(position) <= radius_m;
        links
            .filter(move |it| is_near(it.1, it.2))
            .map(|(id, part, link)| self.world_link((id, part), link))
    }

    pub(super) fn world_link<'a>(
        &self,
        (id, part): (PartId, &'a Part),
        link: &Link,
    ) -> WorldLink<'a> {
        let (PlacedLink { start, end, .. }, id) =
            (PlacedLink::new(part, link), self.name_link(id, link));
        WorldLink {
            id,
            kind: part.map.layer().kind_name(link.kind),
            start: self.frame.to_level(start),
            end: self.frame.to_level(end),
            is_on: !self.switched_off.contains(&id),
        }
    }

    /// The name of a link that a path takes, unless its part has left the world.
    pub fn link_id(&self, link: &PathLink) -> Option<LinkId> {
        Some(
            self.name_link(link.part, self.map(link.part)?.layer().links.get(link.index as usize)?),
        )
    }

    /// Switches a link off, so that no route takes it, or on again. All are on at first.
    pub fn switch_link(&mut self, link: LinkId, is_on: bool) -> Result<(), WorldError> {
        let take_offs = self.take_offs_of(link);
        let is_unloaded = link.part == PartId::FIRST && self.catalog().is_some();
        if take_offs.is_empty() && !is_unloaded && self.added_link(link.part).is_none() {
            return Err(WorldError::NoSuchLink);
        }
        if is_on {
            self.switched_off.remove(&link);
        } else {
            self.switched_off.insert(link);
            self.link_closures += 1;
        }
        self.refresh_exits(take_offs);
        Ok(())
    }

    pub(crate) fn is_switched_on(&self, (part, index): (PartId, u32)) -> bool {
        let name = || self.name_link(part, self.part(part).map.link(index));
        self.switched_off.is_empty() || !self.switched_off.contains(&name())
    }

    /// The polygons of a part from which a link is switched off.
    pub(super) fn switched_off_in(&self, id: PartId) -> impl Iterator<Item = PolygonRef> + '_ {
        let links = (0..).zip(&self.part(id).map.layer().links);
        let links = links.take_while(|_| !self.switched_off.is_empty());
        links.filter(move |it| !self.is_switched_on((id, it.0))).map(move |it| (id, it.1.from))
    }

    fn name_link(&self, part: PartId, link: &Link) -> LinkId {
        let is_chunk = self.part(part).map.chunk().is_some();
        LinkId::new(if is_chunk { PartId::FIRST } else { part }, link)
    }

    fn take_offs_of(&self, name: LinkId) -> Vec<PolygonRef> {
        if let Some(added) = self.added_link(name.part) {
            return Vec::from_iter(added.polygons[0]);
        }
        let Some(owner) = self.parts.get(name.part) else { return Vec::new() };
        let near = Bounds::of([owner.point(name.ends[0])]).grown(DVec3::splat(TOUCHING_M));
        let parts = self.parts.near(column_of(near.grown(DVec3::splat(self.agent.radius))));
        let links = parts.flat_map(|(id, part)| part.links_near(near).map(move |it| (id, it)));
        links
            .filter(|&(id, it)| self.name_link(id, it) == name)
            .map(|(id, it)| (id, it.from))
            .collect()
    }
}
