//! Changing a world, and redoing the cells that the change touches.

use std::collections::BTreeSet;

use glam::DVec3;
use navbake_geometry::Bounds;
use navbake_geometry::tolerance::TOUCHING_M;
use navbake_model::AreaType;
use navbake_model::internal::Stance;

use super::ids::SourcePolygon;
use super::part::Pose;
use super::stitches::PolygonRef;
use super::{BlockerId, GroundType, Part, PartId, Placement, World, WorldError};
use crate::blocker::{Blocking, Volume};
use crate::{Blocker, BlockerError, Map, serial};

/// What an edit has made out of date.
#[derive(Default)]
struct Stale {
    sources: BTreeSet<SourcePolygon>,
    /// Those whose portals are out of date, even if their cells are not.
    bordering: BTreeSet<SourcePolygon>,
    /// Polygons whose exits are out of date, even if their cells are not.
    launches: BTreeSet<PolygonRef>,
}

impl World {
    /// Adds a blocker. It stays where it is when a part moves.
    pub fn add_blocker(&mut self, blocker: Blocker) -> Result<BlockerId, BlockerError> {
        let volume = Volume::new(blocker, self.frame, &self.agent)?;
        let (id, reach) = (BlockerId(self.blockers_added), volume.reach);
        self.blockers_added += 1;
        self.blockers.insert(id, volume);
        self.refresh_within(reach);
        Ok(id)
    }

    /// Removes a blocker. Returns whether it was there.
    pub fn remove_blocker(&mut self, blocker: BlockerId) -> bool {
        let Some(volume) = self.blockers.remove(&blocker) else { return false };
        self.refresh_within(volume.reach);
        true
    }

    /// Places a map, which joins the others wherever their borders meet. Its area types, kinds of link
    /// and traverse types are matched with theirs by name.
    pub fn add_part(&mut self, map: &Map, placement: Placement) -> Result<PartId, WorldError> {
        refuse_chunks(map)?;
        self.check_fit(map)?;
        Ok(self.insert(map, Pose::new(placement, self.frame)?))
    }

    /// Moves a part, which leaves those that it had joined and joins those that it now meets. It
    /// takes time in proportion to the part's own size.
    pub fn move_part(&mut self, part: PartId, placement: Placement) -> Result<(), WorldError> {
        let pose = Pose::new(placement, self.frame)?;
        let placed = self.parts.get(part).filter(|_| self.added_link(part).is_none());
        let placed = placed.ok_or(WorldError::NoSuchPart)?;
        if placed.pose == pose {
            return Ok(());
        }
        refuse_chunks(&placed.map)?;
        let closed = self.open_doors_of(part);
        self.part_mut(part).pose = pose;
        self.settle(part);
        closed.into_iter().try_for_each(|door| self.shut(door))
    }

    /// Removes a part, and its chunks if it has any. Returns whether it was there.
    pub fn remove_part(&mut self, part: PartId) -> bool {
        if self.added_link(part).is_some() {
            return self.take_out_link(part);
        }
        if part == PartId::FIRST {
            let chunks: Vec<u32> = self.loaded_chunks().collect();
            chunks.into_iter().for_each(|number| _ = self.drop_chunk(number));
        }
        self.open_doors_of(part);
        self.take_out(part)
    }

    /// Removes a part, and leaves its doors and its chunks.
    pub(super) fn take_out(&mut self, part: PartId) -> bool {
        let Some(removed) = self.parts.remove(part) else { return false };
        let mut stale = Stale::default();
        match removed.map.chunk() {
            Some(place) => {
                self.note_around_chunk(part, place.number, &mut stale);
                self.stitches.untie(part, &removed);
            }
            None => self.edition = serial::next(),
        }
        removed.first_cells.iter().rev().for_each(|&first| self.cells.remove(first));
        self.undock(part, &mut stale.sources);
        stale
            .launches
            .extend(self.moor_links_by(part, removed.placed_bounds(removed.map.bounds())));
        self.refresh(stale);
        true
    }

    /// Sets the widest gap between the borders of two meshes that an agent steps across.
    ///
    /// Each mesh stops a radius short of its level's edge, so the default is the agent's diameter
    /// plus the first map's cell size.
    pub fn set_join_gap(&mut self, gap_m: f64) -> Result<(), WorldError> {
        if !(0.0..f64::INFINITY).contains(&gap_m) {
            return Err(WorldError::JoinGap(gap_m));
        }
        self.join_gap_m = gap_m;
        let parts: Vec<_> = self.parts.placed().map(|(id, _)| id).collect();
        parts.into_iter().for_each(|part| self.settle(part));
        Ok(())
    }

    /// Refuses a map for another body or another kind of space.
    pub(super) fn check_fit(&self, map: &Map) -> Result<(), WorldError> {
        if map.mesh().has_cells() || map.layer().agent.space != self.agent.space {
            return Err(WorldError::OtherSpace);
        }
        let [map, world] = [&map.layer().agent, &self.agent].map(|a| [a.radius, a.height]);
        if map == world { Ok(()) } else { Err(WorldError::OtherBody { map, world }) }
    }

    pub(super) fn insert(&mut self, map: &Map, pose: Pose) -> PartId {
        let id = self.parts.new_id();
        self.insert_as(id, map, pose);
        id
    }

    pub(super) fn insert_as(&mut self, id: PartId, map: &Map, pose: Pose) {
        let areas = Stance::ALL.map(|stance| self.area_numbers(map, stance));
        let first_cells = vec![None; map.mesh().polygon_count()];
        self.parts.add(id, Part { map: map.clone(), pose, areas, first_cells });
        match map.chunk() {
            // A navigator's rules for the first map already cover all that its chunks hold.
            Some(_) => self.stitches.tie(id, &self.parts),
            None => self.edition = serial::next(),
        }
        self.settle(id);
    }

    pub(super) fn part_mut(&mut self, id: PartId) -> &mut Part {
        self.parts.get_mut(id).expect("source polygons name only parts that are in the world")
    }

    /// The number of each of a map's area types in a stance; none if the map has no use for it.
    fn area_numbers(&mut self, map: &Map, stance: Stance) -> Vec<u32> {
        let (agent, has_swim) = (&map.layer().agent, map.any_stance().swims);
        if (stance.crouches && agent.crouch_height == 0.0) || (stance.swims && !has_swim) {
            return Vec::new();
        }
        let factor = stance.cost_factor(agent);
        let number = |area: &AreaType| {
            let ground = GroundType { area: area.clone(), stance, factor };
            let known = self.area_types.iter().position(|known| *known == ground);
            known.unwrap_or_else(|| {
                self.area_types.push(ground);
                self.area_types.len() - 1
            }) as u32
        };
        map.area_types().iter().map(number).collect()
    }

    /// Lays a part out whole, then redoes what seams and blockers touch.
    fn settle(&mut self, id: PartId) {
        let mut stale = Stale::default();
        self.undock(id, &mut stale.sources);
        let polygons = self.part(id).map.mesh().polygons();
        polygons.for_each(|polygon| self.set_cells(SourcePolygon::Polygon(id, polygon), [None]));
        self.weld(id);
        self.link_up(id);
        self.dock(id, &mut stale.sources);
        for volume in self.blockers.values() {
            stale.note_part(id, self.part(id), volume.reach);
        }
        let map = &self.part(id).map;
        if let Some(place) = map.chunk() {
            self.note_around_chunk(id, place.number, &mut stale);
            let own = self.stitches.pairs_of(id).map(|[(_, it), _]| SourcePolygon::Polygon(id, it));
            stale.bordering.extend(own);
            let departures = place.border.departures.iter();
            stale.launches.extend(departures.map(|it| (id, map.link(it.link).from)));
        }
        stale.launches.extend(self.switched_off_in(id));
        let bounds = self.part(id).placed_bounds(self.part(id).map.bounds());
        stale.launches.extend(self.moor_links_by(id, bounds));
        self.retouch_all();
        self.refresh(stale);
    }

    /// Notes the polygons of other chunks that have a way into one.
    fn note_around_chunk(&self, id: PartId, number: u32, stale: &mut Stale) {
        let beside = self.stitches.pairs_of(id).map(|[_, (id, it)]| SourcePolygon::Polygon(id, it));
        stale.bordering.extend(beside);
        stale.launches.extend(self.stitches.take_offs_for(number, [0, u32::MAX]));
    }

    fn refresh_within(&mut self, reach: Bounds) {
        let mut stale = Stale::default();
        self.parts.all().for_each(|(id, part)| stale.note_part(id, part, reach));
        stale.sources.extend(self.seams.bridges_near(reach));
        stale.launches.extend(self.added_take_offs_near(reach));
        self.blocking = Blocking::of(self.blockers.values());
        self.retouch(reach);
        self.refresh(stale);
    }

    fn refresh(&mut self, Stale { sources, mut bordering, mut launches }: Stale) {
        for source in sources {
            self.recut(source);
            bordering.insert(source);
            bordering.extend(self.neighbours(source));
            if let SourcePolygon::Polygon(id, polygon) = source {
                launches.insert((id, polygon));
                launches.extend(self.take_offs_onto((id, polygon)));
            }
        }
        bordering.into_iter().for_each(|source| self.reconnect(source));
        launches.into_iter().for_each(|(part, polygon)| self.relink(part, polygon));
        self.rezone();
    }

    /// Works out the exits of some polygons again.
    pub(super) fn refresh_exits(&mut self, launches: impl IntoIterator<Item = PolygonRef>) {
        self.refresh(Stale { launches: launches.into_iter().collect(), ..Stale::default() });
    }
}

impl Stale {
    /// Notes what a blocker with this reach may touch of a part.
    fn note_part(&mut self, id: PartId, part: &Part, reach: Bounds) {
        let reach = reach.grown(DVec3::splat(TOUCHING_M));
        if !part.map.mesh().has_cells() {
            self.sources.extend(
                part.polygons_near(reach).map(|polygon| SourcePolygon::Polygon(id, polygon)),
            );
        }
        self.launches.extend(part.links_near(reach).map(|link| (id, link.from)));
    }
}

fn refuse_chunks(map: &Map) -> Result<(), WorldError> {
    if map.catalog().is_some() || map.chunk().is_some() {
        Err(WorldError::InChunks)
    } else {
        Ok(())
    }
}
