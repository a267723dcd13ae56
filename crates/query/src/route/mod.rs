//! Routes over a world's cells.
//!
//! `explore` chooses the cells, led by the `guide`, and writes them into a `corridor`. `tighten` and `pivot` find
//! the best places to cross where the cost changes or a link is wide, `straighten` takes out needless turns, and
//! `trace` lays the way on the ground. If that shows that hills add much to it, the cells are chosen again with
//! their slopes counted, and `relief` bends both ways round the hills. `clearance` keeps the better one from walls.

mod cell_graph;
mod clearance;
mod corridor;
mod creases;
mod explore;
mod field;
mod finish;
mod frontier;
mod funnel;
mod ground_profile;
mod guide;
mod pivot;
mod polyline;
mod relief;
mod straight;
mod straighten;
mod tighten;
mod trace;

use std::task::{Poll, ready};

use self::corridor::Corridor;
pub(crate) use self::creases::Creases;
use self::explore::{Aim, Explorer, SearchState};
pub use self::field::CostField;
use self::finish::Finisher;
pub(crate) use self::guide::Landmarks;
use self::trace::Relief;
use crate::priced::PricedWorld;
use crate::search::Exhausted;
use crate::world::{CellPoint, Moment, Remainder};
use crate::{Path, World};

/// Tightening can make a route a little cheaper than the search took it for, so the search looks
/// this much beyond the most that it may cost.
const LIMIT_SLACK: f64 = 1.05;

/// No way round the hills can save more than they add to a route. So an exact search looks for one if they add over
/// this fraction of its cost.
const HILLY: f64 = 0.005;

/// Any other does only if they add so much in all, or so much to one leg. Ground that is rough all over adds about
/// five times what can be saved, but nearly all that a single hill adds can be.
const ROUGH: f64 = 0.12;
const ONE_HILL: f64 = 0.045;

/// A way round hills has more turns, and is taken only if it saves this fraction of the cost.
const WORTH_BENDING: f64 = 0.003;

/// What a router does next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Begin,
    Search,
    SearchOverRelief,
}

/// Finds one route at a time, in as many steps as its caller likes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Router {
    stage: Stage,
    ends: [CellPoint; 2],
    most_cost: f64,
    /// That of the searches for this route that have ended.
    spent_effort: usize,
    explorer: Explorer,
    graph: cell_graph::GraphRouter,
    finisher: Finisher,
    /// The best route so far, and one that is tried against it.
    corridor: Corridor,
    rival: Corridor,
    rival_path: Path,
    trail: Vec<SearchState>,
}

impl Router {
    /// Sets out to find a route that costs at most so much.
    pub fn start(&mut self, ends: [CellPoint; 2], most_cost: f64) {
        self.forget();
        (self.ends, self.most_cost) = (ends, most_cost);
    }

    /// Goes on for about `budget` more effort. It must be given the same path each time.
    pub fn advance(
        &mut self,
        ground: PricedWorld,
        budget: usize,
        path: &mut Path,
    ) -> Poll<Result<(), Exhausted>> {
        if let Some(part) = ground.world.grid_or_volume() {
            if std::mem::replace(&mut self.stage, Stage::Search) == Stage::Begin {
                self.graph.start(ground, part, self.ends, self.most_cost)?;
            }
            ready!(self.graph.advance(ground, part, budget, path))?;
            path.leave_bake_space(ground.world);
        } else {
            ready!(self.choose(ground, self.effort().saturating_add(budget), path))?;
            self.finisher.hand_over(ground, &mut self.corridor, path);
        }
        // Rounding must not refuse a route that costs exactly the most that it may.
        Poll::Ready(if path.cost <= self.most_cost * (1.0 + 1e-9) {
            Ok(())
        } else {
            Err(Exhausted::Budget)
        })
    }

    /// A whole search.
    pub fn route(
        &mut self,
        ground: PricedWorld,
        ends: [CellPoint; 2],
        most_cost: f64,
        path: &mut Path,
    ) -> Result<(), Exhausted> {
        self.start(ends, most_cost);
        loop {
            if let Poll::Ready(outcome) = self.advance(ground, usize::MAX, path) {
                return outcome;
            }
        }
    }

    /// Leaves the best corridor, and its path in bake space.
    fn choose(
        &mut self,
        ground: PricedWorld,
        most_effort: usize,
        path: &mut Path,
    ) -> Poll<Result<(), Exhausted>> {
        let ([start, goal], limit) = (self.ends, self.most_cost * LIMIT_SLACK);
        if self.stage == Stage::Begin && self.corridor.go_straight(ground, self.ends).is_some() {
            self.spent_effort = self.corridor.portals.len() + 1;
        } else if self.stage != Stage::SearchOverRelief {
            if std::mem::replace(&mut self.stage, Stage::Search) == Stage::Begin {
                self.explorer.start(start, Aim::Goal(goal), limit);
            }
            ready!(self.explore(ground, most_effort))?;
            self.explorer.write(ground, goal.position, &mut self.corridor);
            self.finisher.pull_taut(ground.world, &mut self.corridor, true);
        }
        if self.stage != Stage::SearchOverRelief {
            if !self.trace_finds_hills(ground, path) {
                return Poll::Ready(Ok(()));
            }
            (self.stage, self.spent_effort) = (Stage::SearchOverRelief, self.effort());
            self.explorer.start(start, Aim::GoalOverRelief(goal), path.cost);
            self.rival.copy_from(&self.corridor);
            self.try_rival(ground, path);
        }
        if ready!(self.explore(ground, most_effort)).is_ok() {
            self.explorer.write(ground, goal.position, &mut self.rival);
            self.finisher.pull_taut(ground.world, &mut self.rival, false);
            self.try_rival(ground, path);
        }
        Poll::Ready(Ok(()))
    }

    fn explore(&mut self, ground: PricedWorld, most_effort: usize) -> Poll<Result<(), Exhausted>> {
        let budget = most_effort.saturating_sub(self.effort());
        self.explorer.advance(ground, budget, |_, _| ())
    }

    fn trace_finds_hills(&mut self, ground: PricedWorld, path: &mut Path) -> bool {
        let Relief { in_all, on_one_leg } =
            self.finisher.tracer.trace(ground, &self.corridor, path);
        let most = if ground.rules.is_exact { HILLY } else { ROUGH };
        in_all > most * path.cost || on_one_leg > ONE_HILL * path.cost
    }

    /// Bends the rival round hills, and takes it if it is then cheaper.
    fn try_rival(&mut self, ground: PricedWorld, path: &mut Path) {
        self.finisher.bend(ground, &mut self.rival);
        self.finisher.tracer.trace(ground, &self.rival, &mut self.rival_path);
        if self.rival_path.cost < path.cost * (1.0 - WORTH_BENDING) {
            self.corridor.copy_from(&self.rival);
            path.clone_from(&self.rival_path);
        }
    }

    /// Pulls a corridor that needed no search taut, and makes its path.
    fn finish(&mut self, ground: PricedWorld, path: &mut Path) {
        self.finisher.pull_taut(ground.world, &mut self.corridor, true);
        if self.trace_finds_hills(ground, path) {
            self.rival.copy_from(&self.corridor);
            self.try_rival(ground, path);
        }
        self.finisher.hand_over(ground, &mut self.corridor, path);
    }

    /// The path that walks straight from a start onto what is left of another, follows that, and walks straight
    /// on from its end to a goal. None if any of that is closed.
    pub fn mend(
        &mut self,
        ground: PricedWorld,
        [start, goal]: [CellPoint; 2],
        rest: Remainder,
        path: &mut Path,
    ) -> Option<()> {
        self.forget();
        let (world, leave) = (ground.world, &ground.leave());
        self.corridor.begin(ground, start);
        let mut extend = |crossing| self.corridor.extend(ground, crossing);
        let joined = world
            .on_storey(world.walk_all_the_way(start, rest.from, leave, &mut extend)?, rest.from)?;
        let end = world.retrace(joined, rest, leave, &mut extend)?;
        world.on_storey(
            world.walk_all_the_way(end, goal.position, leave, &mut extend)?,
            goal.position,
        )?;
        self.corridor.end(goal.position);
        self.finish(ground, path);
        Some(())
    }

    /// The path between a place and the centre of a field. None if the field does not reach it, or if the world
    /// has changed along the way.
    pub fn follow_field(
        &mut self,
        ground: PricedWorld,
        field: &CostField,
        at: CellPoint,
        path: &mut Path,
    ) -> Option<()> {
        self.forget();
        field.write(ground, at, &mut self.trail, &mut self.corridor)?;
        self.finish(ground, path);
        Some(())
    }

    /// Whether all that it has done so far still holds.
    pub fn is_current(&self, world: &World, since: Moment) -> bool {
        if world.grid_or_volume().is_some() {
            return since == world.moment();
        }
        let found = self
            .corridor
            .portals
            .iter()
            .map(|it| it.to)
            .chain(self.corridor.stretches.iter().map(|it| it.first_cell));
        let found = found.filter(|_| self.stage == Stage::SearchOverRelief);
        world.is_unchanged(
            since,
            self.explorer.cells().chain(self.ends.map(|end| end.cell)).chain(found),
        )
    }

    pub fn effort(&self) -> usize {
        self.spent_effort + self.explorer.effort() + self.graph.effort()
    }

    /// The chunks that are not loaded, and through which the last route might have cost less than
    /// this. One may come many times.
    pub fn missed(&self, cost: f64) -> impl Iterator<Item = u32> + '_ {
        self.explorer.frontier.below(cost)
    }

    pub fn forget(&mut self) {
        (self.stage, self.spent_effort) = (Stage::Begin, 0);
        self.explorer.forget();
        self.graph.forget();
    }
}
