//! The queries that look around one place.
//!
//! Each starts from a [`Location`], which spares it the search for the ground. Walls are the mesh's border, closing
//! blockers, and the borders of ground that the navigator may not enter. A grid or a flight volume has none of
//! these queries.

use glam::DVec3;
use navbake_geometry::{flat, segment};

use super::Navigator;
use crate::world::{CellPoint, PlacedLink};
use crate::{Location, Ray, World};

/// The nearest point of any wall.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wall {
    /// Where it is.
    pub point: DVec3,
    /// Metres, seen from above. The mesh already keeps the agent's radius from the level's walls.
    pub distance: f64,
    /// The level unit vector that points away from the wall, along the world's axes.
    pub normal: DVec3,
}

impl Navigator {
    /// Moves along the ground toward `to`, seen from above, and slides along each wall for as long as that brings
    /// it nearer. It takes no links. `None` if there is no longer anywhere to stand at `from`, or `to` is not finite.
    pub fn slide(&mut self, world: &World, from: &Location, to: DVec3) -> Option<Location> {
        let (start, target) = (self.stand_at(world, from)?, world.target_of(to)?);
        let end = self.vicinity.slide((world, &self.rules.on(world).leave()), start, target);
        Some(world.location(world.grounded(end)))
    }

    /// Like [`World::raycast`], but ground that the navigator may not enter stops it too.
    pub fn raycast(&mut self, world: &World, from: &Location, to: DVec3) -> Option<Ray> {
        world.cast(self.stand_at(world, from)?, to, &self.rules.on(world).leave())
    }

    /// The walls that come within `radius_m` of a place, seen from above, on the ground that one can walk to within
    /// that radius. Seen from above, the ground is to the left of each. There are none where one cannot stand.
    pub fn walls(&mut self, world: &World, at: &Location, radius_m: f64) -> &[[DVec3; 2]] {
        self.walls.clear();
        if let Some(CellPoint { cell, position }) = self.stand_at(world, at) {
            let is_near = |ends| segment::distance_from_above(ends, position) <= radius_m;
            let note =
                |wall: [DVec3; 2]| self.walls.push(wall.map(|end| world.frame().to_level(end)));
            self.vicinity.for_each_wall(
                (world, &self.rules.on(world).leave()),
                cell,
                is_near,
                note,
            );
        }
        &self.walls
    }

    /// The nearest of those, if there is one.
    pub fn nearest_wall(&mut self, world: &World, at: &Location, radius_m: f64) -> Option<Wall> {
        let (at, frame) = (self.stand_at(world, at)?, world.frame());
        let wall =
            self.vicinity.nearest_wall((world, &self.rules.on(world).leave()), at, radius_m)?;
        let normal = frame.to_level(wall.normal).normalize_or_zero();
        Some(Wall { point: frame.to_level(wall.point), distance: wall.distance_m, normal })
    }

    /// A point that it can reach from `centre` without going further from that than `radius_m`, seen from above, with
    /// every square metre as likely as any other. The same seed gives the same point in the same world. If there is
    /// next to no such ground, it is the centre itself.
    pub fn random_point(
        &mut self,
        world: &World,
        centre: &Location,
        radius_m: f64,
        seed: u64,
    ) -> Option<Location> {
        let start = self.stand_at(world, centre).filter(|_| radius_m >= 0.0)?;
        let (ground, vicinity) = (self.rules.on(world), &mut self.vicinity);
        let is_within = |point| flat::distance(point, start.position) <= radius_m;
        vicinity.start(start.cell);
        let mut done = 0;
        while let Some(&cell) = vicinity.cells.get(done) {
            done += 1;
            for portal in world.portals(cell) {
                if is_within(segment::nearest_from_above(portal.ends(), start.position))
                    && ground.leave()(cell, &portal)
                {
                    vicinity.reach(portal.to);
                }
            }
            for exit in world.exits(cell).filter(|exit| ground.may_take(cell, exit)) {
                let PlacedLink { start, end, half_width } = PlacedLink::of_exit(world, &exit);
                if [start, end]
                    .into_iter()
                    .all(|it| is_within(it + half_width * exit.shifts.at(0.5)))
                {
                    vicinity.reach(exit.to);
                }
            }
        }
        let drawn = world.draw_near(&vicinity.cells, start.position, radius_m, seed);
        Some(world.location(drawn.unwrap_or(start)))
    }

    fn stand_at(&mut self, world: &World, location: &Location) -> Option<CellPoint> {
        self.keep_up_with(world);
        world.grid_or_volume().is_none().then(|| world.stand_at(location))?
    }
}
