//! Walks a path through the cells as they now are, to learn whether it is still open.

use glam::DVec3;
use navbake_geometry::tolerance::{MESH_HEIGHT_ERROR_M, ROUNDING_M};
use navbake_geometry::{Bounds, flat, segment};

use super::patches::meets;
use super::{BlockerId, CellPoint, Exit, Leave, PlacedLink, Portal, World};
use crate::path::Closures;
use crate::{Path, PathLink, Setback};

/// The ends of a link were rounded to the lattice, and may lie this many of its steps outside their polygons.
const ROUNDING_STEPS: f64 = 2.0;

/// From one cell into the next.
#[derive(Clone, Copy)]
pub(crate) enum Crossing {
    /// With the point at which it is passed.
    Portal(Portal, DVec3),
    /// With the multiple of its half width by which it is moved.
    Link(Exit, f64),
}

/// What is left of a path.
#[derive(Clone, Copy)]
pub(crate) struct Remainder<'a> {
    pub path: &'a Path,
    /// Where it begins, in bake space, and the index of the path's point that comes next.
    pub from: DVec3,
    pub next: usize,
    /// Takes the path's points into bake space.
    pub to_bake: &'a dyn Fn(DVec3) -> DVec3,
}

impl Remainder<'_> {
    fn points(&self) -> impl Iterator<Item = DVec3> + Clone {
        self.path.points.iter().skip(self.next).map(|&point| (self.to_bake)(point))
    }

    fn links(&self) -> impl Iterator<Item = &PathLink> {
        self.path.links.iter().skip_while(|link| link.point + 1 < self.next)
    }
}

impl World {
    /// Whether nothing has closed or [outdated](World::is_outdated) a path from one of its
    /// [points](Path::points) on. It looks only at what has changed since the path was found, or since it last
    /// said yes, and so takes no time while nothing has. [`Navigator::is_open`](crate::Navigator::is_open) checks
    /// all of any path.
    pub fn stays_open(&self, path: &mut Path, point: usize) -> bool {
        let to_bake = &|it| self.frame.to_bake(it);
        let Some(from) = path.points.get(point).copied().map(to_bake) else { return true };
        self.setback(path, (from, point + 1), to_bake).is_none()
    }

    /// Why one cannot go on along a path from a position and toward one of its points, if something has changed
    /// since it was last asked.
    pub(crate) fn setback(
        &self,
        path: &mut Path,
        (from, next): (DVec3, usize),
        to_bake: &dyn Fn(DVec3) -> DVec3,
    ) -> Option<Setback> {
        if path.revision < self.revision() {
            let link = path.links.partition_point(|link| link.point + 1 < next);
            if self.outdates(path, [next.saturating_sub(1), link], to_bake) {
                return Some(Setback::Outdated);
            }
        }
        if path.closures != self.closures()
            && self.has_closed(path.closures, Remainder { path, from, next, to_bake })
        {
            return Some(Setback::Blocked);
        }
        (path.revision, path.closures) = (self.revision(), self.closures());
        None
    }

    pub(crate) fn closures(&self) -> Closures {
        Closures { blockers: self.blockers_added, links: self.link_closures }
    }

    /// Whether a blocker that has been added since, or a link that has been switched off or removed, closes the
    /// rest of a path.
    fn has_closed(&self, since: Closures, rest: Remainder) -> bool {
        let newer = self.blockers.range(BlockerId(since.blockers)..).map(|it| it.1);
        let mut closing = newer.filter(|volume| volume.surcharge.is_none()).map(|it| it.reach);
        let has_lost_link = since.links != self.link_closures && rest.links().next().is_some();
        let is_at_risk = has_lost_link || closing.any(|reach| self.comes_near(rest, reach));
        // A flight volume or a grid cannot be walked along, so there it errs on the safe side.
        is_at_risk
            && self
                .stand_in_bake_space(rest.from)
                .ok()
                .is_none_or(|start| self.retrace(start, rest, &|_, _| true, |_| Some(())).is_none())
    }

    /// Goes from `start` along the rest of a path, and returns where that ends. It gives up if the way is
    /// closed, or if `crossed` refuses a crossing.
    pub(crate) fn retrace(
        &self,
        mut at: CellPoint,
        rest: Remainder,
        may_pass: &impl Leave,
        mut crossed: impl FnMut(Crossing) -> Option<()>,
    ) -> Option<CellPoint> {
        let mut links = rest.links().peekable();
        for (index, point) in (rest.next..).zip(rest.points()) {
            at = match links.next_if(|link| link.point + 1 == index) {
                Some(link) => {
                    let start = (rest.to_bake)(link.start);
                    let cell = self.retake(at.cell, (link, start), may_pass, &mut crossed)?;
                    CellPoint { cell, position: point }
                }
                None => self.walk_all_the_way(at, point, may_pass, &mut crossed)?,
            };
        }
        self.on_storey(at, rest.points().last().unwrap_or(rest.from))
    }

    /// Where a straight walk ends, if it gets to its target seen from above.
    pub(crate) fn walk_all_the_way(
        &self,
        at: CellPoint,
        target: DVec3,
        may_pass: &impl Leave,
        crossed: &mut impl FnMut(Crossing) -> Option<()>,
    ) -> Option<CellPoint> {
        if self.grid_or_volume().is_some() {
            return None;
        }
        let mut is_refused = false;
        let passed =
            |portal, point| is_refused |= crossed(Crossing::Portal(portal, point)).is_none();
        let stride = self.walk(at, target, may_pass, passed);
        let is_near = || flat::distance(stride.end.position, target) <= self.rounding_m(at.cell);
        (!is_refused && (stride.side.is_none() || is_near())).then_some(stride.end)
    }

    /// A point on the ground, unless that is on another storey than a place which it should be at.
    pub(crate) fn on_storey(&self, at: CellPoint, place: DVec3) -> Option<CellPoint> {
        Some(self.grounded(at)).filter(|it| (it.position.y - place.y).abs() <= self.storey_m())
    }

    /// Two points above one another are on the same storey if they are no further apart than this.
    pub(crate) fn storey_m(&self) -> f64 {
        MESH_HEIGHT_ERROR_M.max(self.agent.height / 2.0)
    }

    /// Takes a link of a path from a cell, or from one beside it if the link starts on their border. Returns
    /// the cell that it lands in.
    fn retake(
        &self,
        cell: u32,
        (link, start): (&PathLink, DVec3),
        may_pass: &impl Leave,
        crossed: &mut impl FnMut(Crossing) -> Option<()>,
    ) -> Option<u32> {
        let part = self.parts.get(link.part)?;
        let placed = PlacedLink::new(part, part.map.layer().links.get(link.index as usize)?);
        let width_m2 = placed.half_width.length_squared().max(f64::MIN_POSITIVE);
        let shift = (start - placed.start).dot(placed.half_width) / width_m2;
        let slack_m = self.rounding_m(cell);
        let fits = |exit: &Exit| {
            let nearest =
                placed.start + placed.half_width * shift.clamp(exit.shifts.low, exit.shifts.high);
            (exit.part, exit.link) == (link.part, link.index) && nearest.distance(start) <= slack_m
        };
        let exit = self.exits(cell).find(fits).or_else(|| {
            let is_near = |it: &Portal| segment::distance_from_above(it.ends(), start) <= slack_m;
            let mut near = self.portals(cell).filter(|it| is_near(it) && may_pass(cell, it));
            let (portal, exit) = near.find_map(|it| Some((it, self.exits(it.to).find(fits)?)))?;
            crossed(Crossing::Portal(portal, start)).map(|()| exit)
        })?;
        crossed(Crossing::Link(exit, shift.clamp(exit.shifts.low, exit.shifts.high)))
            .map(|()| exit.to)
    }

    fn rounding_m(&self, cell: u32) -> f64 {
        let lattice = self.part(self.polygon_under(cell).0).map.mesh().lattice();
        ROUNDING_STEPS * lattice.horizontal_m + ROUNDING_M
    }

    fn comes_near(&self, rest: Remainder, reach: Bounds) -> bool {
        let legs = std::iter::once(rest.from).chain(rest.points()).zip(rest.points());
        let flies_by = |link: &PathLink| {
            let stored = self.parts.get(link.part).and_then(|part| {
                Some(part.placed_bounds(
                    part.map.link_bounds(part.map.layer().links.get(link.index as usize)?),
                ))
            });
            stored.is_none_or(|bounds| bounds.touches(reach))
        };
        legs.map(<[DVec3; 2]>::from).any(|leg| meets(leg, reach)) || rest.links().any(flies_by)
    }
}
