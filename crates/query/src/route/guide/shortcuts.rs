//! Corrects a map's landmarks for the ways that lead off it: over other maps, and over added links.
//!
//! Those ways leave and meet the map at *docks*. A pair of docks is a *shortcut* if the way between them off
//! the map may be shorter than the landmarks say that it is on the map. A lift that waits at one stop is none,
//! and costs a search nothing. For a given goal, only the shortcuts that lead toward it count. The first dock of
//! each is a further target, and the bound at a place is the least over all targets.

use glam::DVec3;
use navbake_geometry::Bounds;

use super::landmarks::{Landmarks, Span};
use crate::priced::PricedWorld;
use crate::world::{CellPoint, PartId, PolygonRef, World};

/// Each target is looked up at every portal. Beyond this many, the straight line alone is the quicker guide.
const MOST_TARGETS: usize = 16;

/// A shortcut must save this many metres, since the landmarks' own lengths are no truer.
const LEAST_SAVING_M: f64 = 0.5;

/// A place on the map that a route may head for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Target {
    pub span: Span,
    /// The least length from there on to the goal.
    pub tail_m: f64,
}

#[derive(Clone, Copy, Debug)]
struct Dock {
    span: Span,
    /// A ball around it, in the world.
    centre: DVec3,
    radius_m: f64,
    /// The part or the added link beyond it.
    beyond: PartId,
}

/// The shortcuts of one map in one world, which are kept until a part or an added link changes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shortcuts {
    /// The world's layout, the navigator's rules and the map that they were found for.
    found_for: Option<(u64, u64, PartId)>,
    docks: Vec<Dock>,
    /// Each part or added link that is joined to another off the map, with that other. Following these leads
    /// to the one that stands for them all.
    leaders: Vec<[PartId; 2]>,
    /// The indices of two docks, and the least length from the first to the second.
    pairs: Vec<([usize; 2], f64)>,
    targets: Vec<Target>,
}

impl Shortcuts {
    /// None if there would be too many.
    pub(super) fn targets(
        &mut self,
        ground @ PricedWorld { world, rules }: PricedWorld,
        (id, landmarks): (PartId, &Landmarks),
        goal: CellPoint,
    ) -> Option<&[Target]> {
        let key = Some((world.layout(), rules.serial, id));
        if std::mem::replace(&mut self.found_for, key) != key {
            self.find_docks(ground, (id, landmarks));
            self.find_pairs(world, landmarks);
        }
        self.targets.clear();
        let under = world.polygon_under(goal.cell);
        if under.0 == id {
            self.targets.push(Target {
                span: span_at(world, landmarks, under, goal.position),
                tail_m: 0.0,
            });
        } else {
            let group = self.leader(under.0);
            for dock in &self.docks {
                if self.leader(dock.beyond) == group {
                    let tail_m = self.least_m(world, dock, (goal.position, 0.0));
                    self.targets.push(Target { span: dock.span, tail_m });
                }
            }
        }
        while self.targets.len() <= MOST_TARGETS {
            match self.best_new_target(landmarks) {
                Some(target) => self.targets.push(target),
                None => return Some(&self.targets[..]).filter(|it| !it.is_empty()),
            }
        }
        None
    }

    /// Of the shortcuts that beat all the targets so far, the one with the least left to go.
    fn best_new_target(&self, landmarks: &Landmarks) -> Option<Target> {
        let rest_m = |dock: &Dock| {
            let by = |it: &Target| landmarks.between_m(&dock.span, &it.span) + it.tail_m;
            self.targets.iter().map(by).fold(f64::MAX, f64::min)
        };
        let target = |&(docks, length_m): &([usize; 2], f64)| {
            let [first, second] = docks.map(|index| &self.docks[index]);
            let tail_m = length_m + rest_m(second);
            (tail_m + LEAST_SAVING_M < rest_m(first)).then_some(Target { span: first.span, tail_m })
        };
        self.pairs.iter().filter_map(target).min_by(|a, b| a.tail_m.total_cmp(&b.tail_m))
    }

    fn find_docks(
        &mut self,
        ground @ PricedWorld { world, .. }: PricedWorld,
        (id, landmarks): (PartId, &Landmarks),
    ) {
        self.docks.clear();
        self.leaders.clear();
        let mut join = |polygon: PolygonRef, beyond: PartId, contact: Bounds| {
            if polygon.0 == id {
                let (centre, radius_m) =
                    (contact.centre(), contact.min.distance(contact.max) / 2.0);
                self.docks.push(Dock {
                    span: span_at(world, landmarks, polygon, centre),
                    centre,
                    radius_m,
                    beyond,
                });
            } else if beyond != id {
                let pair = [self.leader(polygon.0), self.leader(beyond)];
                self.leaders.extend(Some(pair).filter(|_| pair[0] != pair[1]));
            }
        };
        world.for_each_join(|[a, b], contact| {
            join(a, b.0, contact);
            join(b, a.0, contact);
        });
        for (part, link) in world.added_links() {
            let is_allowed = ground.link_prices(part).cost(world.part(part).map.link(0)).is_some();
            if let ([Some(from), Some(to)], true) = (link.polygons, is_allowed) {
                join(from, part, Bounds::of([link.ends[0]]));
                join(to, part, Bounds::of([link.ends[1]]));
            }
        }
    }

    fn find_pairs(&mut self, world: &World, landmarks: &Landmarks) {
        let mut docks = std::mem::take(&mut self.docks);
        docks.sort_unstable_by_key(|dock| self.leader(dock.beyond));
        self.pairs.clear();
        let mut first = 0;
        while let Some(group) = docks.get(first).map(|dock| self.leader(dock.beyond)) {
            let count =
                docks[first..].iter().take_while(|it| self.leader(it.beyond) == group).count();
            for pair in
                (first..first + count).flat_map(|a| (first..first + count).map(move |b| [a, b]))
            {
                let [from, to] = pair.map(|index| &docks[index]);
                let length_m = self.least_m(world, from, (to.centre, to.radius_m));
                // The landmarks are asked at the docks' middles, so a way round a wide one saves nothing.
                let spare_m = 2.0 * (from.radius_m + to.radius_m) + LEAST_SAVING_M;
                if length_m + spare_m < landmarks.between_m(&from.span, &to.span) {
                    self.pairs.push((pair, length_m));
                }
            }
            first += count;
        }
        self.docks = docks;
    }

    /// The least length of a way off the map, from a dock to a ball.
    fn least_m(&self, world: &World, from: &Dock, (centre, radius_m): (DVec3, f64)) -> f64 {
        let group = self.leader(from.beyond);
        let mut others = self.leaders.iter().map(|it| it[0]).filter(|&it| self.leader(it) == group);
        let may_outrun = |id: PartId| world.part(id).map.leaps().next().is_some();
        match world.added_link(group).filter(|_| others.clone().next().is_none()) {
            Some(link) if from.centre == link.ends[0] => link.cost_m,
            Some(_) => f64::INFINITY,
            None if may_outrun(group) || others.any(may_outrun) => 0.0,
            None => {
                ((from.centre - centre).with_y(0.0).length() - from.radius_m - radius_m).max(0.0)
            }
        }
    }

    fn leader(&self, id: PartId) -> PartId {
        // Each entry was made from two that had no leader then, so one pass in order follows a whole chain.
        self.leaders.iter().fold(id, |id, &[member, leader]| if member == id { leader } else { id })
    }
}

fn span_at(
    world: &World,
    landmarks: &Landmarks,
    (id, polygon): PolygonRef,
    position: DVec3,
) -> Span {
    let part = world.part(id);
    landmarks.span_at(part.map.mesh(), polygon, part.pose.local(position))
}
