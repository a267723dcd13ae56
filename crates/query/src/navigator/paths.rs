//! The queries that give a route, or the costs of many.

use glam::DVec3;
use navbake_geometry::segment;

use super::{Navigator, ends};
use crate::world::{CellPoint, Crossing, Remainder};
use crate::{CostField, Location, NoPath, Path, World};

/// A mended path costs no more than the best plus twice as far as its ends have been moved. So it is searched for
/// anew once they have moved by this fraction of what is left.
const MOST_DRIFT: f64 = 0.03;

impl Navigator {
    /// The cheapest route between the places where the agent would [stand](World::locate) at two
    /// positions. Clone it to keep it past the next query.
    ///
    /// It keeps to the chunks that are loaded. [`Navigator::plan`] also says which others it wants.
    pub fn path(&mut self, world: &World, from: DVec3, to: DVec3) -> Result<&Path, NoPath> {
        self.begin(world);
        let ends = self.screen.joined_ends(self.rules.on(world), [from, to], usize::MAX)?;
        self.route(world, ends, self.rules.blocking_cost).map(|()| &self.plan.path)
    }

    /// The same, or else the route to the nearest place that it can reach, with the reason as its
    /// [shortfall](Path::shortfall). `to` may be anywhere. It is an error only if the agent cannot set out.
    pub fn partial_path(&mut self, world: &World, from: DVec3, to: DVec3) -> Result<&Path, NoPath> {
        self.begin(world);
        self.search_partial_at_once(world, from, to).map(|()| &self.plan.path)
    }

    /// The cheapest route to any of some goals, with the index of that goal. If there is none, the reason is that
    /// of the goal that is nearest in a straight line.
    pub fn nearest_goal(
        &mut self,
        world: &World,
        from: DVec3,
        goals: &[DVec3],
    ) -> Result<(usize, &Path), NoPath> {
        self.begin(world);
        ends::start(world, from)?;
        let ground = self.rules.on(world);
        let level_m = |goal: DVec3| world.frame().to_bake(goal - from).with_y(0.0).length();
        self.goals.clear();
        self.goals.extend(goals.iter().map(|&goal| level_m(goal)).zip(0..));
        self.goals.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (mut best, mut first_reason) = (None, None);
        // Each search gives up as soon as it cannot beat the best so far, which most do at their first step.
        for &(_, index) in &self.goals {
            let most_cost =
                if best.is_some() { self.plan.path.cost } else { self.rules.blocking_cost };
            let found = self.screen.joined_ends(ground, [from, goals[index]], usize::MAX).and_then(
                |ends| {
                    self.spent_effort += self.router.effort();
                    let found = self.router.route(ground, ends, most_cost, &mut self.trial);
                    found.map_err(|exhausted| ends::reason(ground, &self.router, exhausted))
                },
            );
            match found {
                Ok(()) if best.is_none() || self.trial.cost < most_cost => {
                    self.plan.path.clone_from(&self.trial);
                    best = Some(index);
                }
                Ok(()) => {}
                Err(reason) => _ = first_reason.get_or_insert(reason),
            }
        }
        best.map(|index| (index, &self.plan.path))
            .ok_or(first_reason.unwrap_or(NoPath::GoalOffMesh))
    }

    /// Whether it could still follow a path from one of its [points](Path::points) on: whether no blocker, door,
    /// switch or patch has closed the way, and its profile allows all of it. A grid or a flight volume is not
    /// walked along, so there it says whether nothing has been closed since the path was found.
    pub fn is_open(&mut self, world: &World, path: &Path, point: usize) -> bool {
        self.keep_up_with(world);
        if world.grid_or_volume().is_some() {
            return path.closures == world.closures();
        }
        let (ground, to_bake) = (self.rules.on(world), &|point| world.frame().to_bake(point));
        let Some(from) = path.points.get(point).copied().map(to_bake) else { return true };
        let Ok(start) = world.stand_in_bake_space(from) else { return false };
        let mut cell = start.cell;
        let may_cross = |crossing| match crossing {
            Crossing::Portal(portal, _) => {
                cell = portal.to;
                Some(())
            }
            Crossing::Link(exit, _) => {
                ground.may_take(std::mem::replace(&mut cell, exit.to), &exit).then_some(())
            }
        };
        let rest = Remainder { path, from, next: point + 1, to_bake };
        ground.rate(world.cell(start.cell)).is_finite()
            && world.retrace(start, rest, &ground.leave(), may_cross).is_some()
    }

    /// Like [`Navigator::path`], for an agent that is on or near an earlier path, and a goal that is near that path's
    /// end. It keeps to the same cells and links with no search, unless those are closed, or the ends have been
    /// moved so far that another route might be a tenth cheaper.
    pub fn mend(
        &mut self,
        world: &World,
        path: &Path,
        from: DVec3,
        to: DVec3,
    ) -> Result<&Path, NoPath> {
        self.begin(world);
        let ends = [ends::start(world, from)?.loaded()?, ends::goal(world, to)?.loaded()?];
        match self.try_mending(world, path, ends) {
            Some(()) => Ok(&self.plan.path),
            None => self.path(world, from, to),
        }
    }

    fn try_mending(
        &mut self,
        world: &World,
        path: &Path,
        ends @ [start, goal]: [CellPoint; 2],
    ) -> Option<()> {
        let to_bake = &|point| world.frame().to_bake(point);
        let walks = (1..path.points.len())
            .filter(|&next| path.links.iter().all(|link| link.point + 1 != next));
        let joints = walks.map(|next| {
            let leg = [next - 1, next].map(|index| to_bake(path.points[index]));
            (segment::nearest(leg, start.position), next)
        });
        let gap_m = |(joint, _): &(DVec3, usize)| joint.distance(start.position);
        let joint @ (from, next) = joints.min_by(|a, b| gap_m(a).total_cmp(&gap_m(b)))?;
        let drift_m =
            path.drift_m + gap_m(&joint) + to_bake(*path.points.last()?).distance(goal.position);
        if drift_m > MOST_DRIFT * path.length_m {
            return None;
        }
        let mended = &mut self.plan.path;
        self.router.mend(
            self.rules.on(world),
            ends,
            Remainder { path, from, next, to_bake },
            mended,
        )?;
        mended.drift_m = drift_m;
        (drift_m <= MOST_DRIFT * mended.length_m && mended.cost <= self.rules.blocking_cost)
            .then_some(())
    }

    /// Fills a field with what it costs to get from one place to every other, up to `most_cost`. Its time follows
    /// the area that this covers. A grid or a flight volume has no such field.
    pub fn costs_from(
        &mut self,
        world: &World,
        from: DVec3,
        most_cost: f64,
        field: &mut CostField,
    ) -> Result<(), NoPath> {
        field.clear();
        self.fill(world, ends::start(world, from)?.loaded()?, (most_cost, false), field)
    }

    /// The same for what it costs to get from every place to one, as for many who chase one target.
    pub fn costs_to(
        &mut self,
        world: &World,
        to: DVec3,
        most_cost: f64,
        field: &mut CostField,
    ) -> Result<(), NoPath> {
        field.clear();
        self.fill(world, ends::goal(world, to)?.loaded()?, (most_cost, true), field)
    }

    /// The route between a location and the centre of a field that this navigator filled, in the field's
    /// direction and with no search. It is `None` where [`CostField::cost`] is, or if the way has changed since.
    pub fn path_in(
        &mut self,
        world: &World,
        field: &CostField,
        location: &Location,
    ) -> Option<&Path> {
        self.begin(world);
        self.router.follow_field(
            self.rules.on(world),
            field,
            world.stand_at(location)?,
            &mut self.plan.path,
        )?;
        Some(&self.plan.path)
    }

    fn fill(
        &mut self,
        world: &World,
        centre: CellPoint,
        (most_cost, is_inward): (f64, bool),
        field: &mut CostField,
    ) -> Result<(), NoPath> {
        self.begin(world);
        let ground = self.rules.on(world);
        if world.grid_or_volume().is_some() {
            return Err(NoPath::OtherSpace);
        }
        if !ground.rate(world.cell(centre.cell)).is_finite() {
            return Err(NoPath::Blocked);
        }
        if most_cost.is_nan() || most_cost < 0.0 {
            return Err(NoPath::TooDear);
        }
        self.spent_effort = field.fill(ground, centre, most_cost, is_inward);
        Ok(())
    }

    /// Searches the loaded cells. The plan has a path only if that succeeds.
    pub(super) fn route(
        &mut self,
        world: &World,
        ends: [CellPoint; 2],
        most_cost: f64,
    ) -> Result<(), NoPath> {
        let ground = self.rules.on(world);
        self.router.route(ground, ends, most_cost, &mut self.plan.path).map_err(|exhausted| {
            self.plan.path.clear();
            ends::reason(ground, &self.router, exhausted)
        })
    }
}
