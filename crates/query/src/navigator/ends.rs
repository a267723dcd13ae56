//! What can be said of a route from its ends alone: where they stand, and whether anything joins them.

use std::task::Poll;

use glam::DVec3;

use crate::coarse::End;
use crate::priced::PricedWorld;
use crate::reach::{TableReach, ZoneReach};
use crate::route::Router;
use crate::rules::Rules;
use crate::search::Exhausted;
use crate::world::{CellPoint, NoFooting};
use crate::{NoPath, World};

/// The tests that refuse a query before any search, with the memory that they reuse.
#[derive(Clone, Debug, Default)]
pub(super) struct Screen {
    pub tables: TableReach,
    zones: ZoneReach,
    /// After [`NoPath::NotLoaded`] for an end that is shut in: the missing chunks that might open it.
    pub missing: Vec<u32>,
    plots: Vec<u32>,
}

impl Screen {
    pub fn new(world: &World, rules: &Rules) -> Self {
        Self { tables: TableReach::new(world, rules), ..Self::default() }
    }

    pub fn forget(&mut self) {
        self.zones.forget();
        self.missing.clear();
    }

    pub fn effort(&self) -> usize {
        self.zones.effort()
    }

    /// Both ends of a route, unless they or the tables show that there is none.
    pub fn ends(
        &mut self,
        ground: PricedWorld,
        from: DVec3,
        to: DVec3,
    ) -> Result<[End; 2], NoPath> {
        let ends = [start(ground.world, from)?, goal(ground.world, to)?];
        if let [End::Stands(start), End::Stands(goal)] = ends {
            self.ask_tables(ground, [start, goal])?;
        }
        Ok(ends)
    }

    /// Both ends of a route that only a search can find.
    pub fn joined_ends(
        &mut self,
        ground: PricedWorld,
        [from, to]: [DVec3; 2],
        budget: usize,
    ) -> Result<[CellPoint; 2], NoPath> {
        let [End::Stands(start), End::Stands(goal)] = self.ends(ground, from, to)? else {
            return Err(NoPath::NotLoaded);
        };
        self.ask_zones(ground, [start, goal], budget).map(|()| [start, goal])
    }

    fn ask_tables(
        &mut self,
        PricedWorld { world, rules }: PricedWorld,
        ends: [CellPoint; 2],
    ) -> Result<(), NoPath> {
        let islands = ends.map(|spot| world.island_of(spot.cell));
        if self.tables.connects(world, rules, islands)
            || world.missing_beside_parts().next().is_some()
        {
            Ok(())
        } else {
            Err(self.tables.explain(world, rules, islands))
        }
    }

    /// Refuses ends that the tables join, but between which something has been closed. If that takes more than
    /// `budget` effort to tell, it is left to the search.
    pub fn ask_zones(
        &mut self,
        ground: PricedWorld,
        [start, goal]: [CellPoint; 2],
        budget: usize,
    ) -> Result<(), NoPath> {
        let PricedWorld { world, rules } = ground;
        let closes_any = world.closes_any() || rules.forbids || rules.limits_traverse_types;
        if !closes_any || world.grid_or_volume().is_some() {
            return Ok(());
        }
        self.zones.start(ground, start.cell);
        if self.zones.reaches(ground, goal.cell, budget) != Poll::Ready(false) {
            return Ok(());
        }
        if world.catalog().is_some() {
            self.list_missing(world, goal);
        }
        Err(if self.missing.is_empty() { closure(ground) } else { NoPath::NotLoaded })
    }

    /// Lists the missing chunks that border on the region which one end is shut in.
    fn list_missing(&mut self, world: &World, goal: CellPoint) {
        let (zones, is_goal_shut) = self.zones.enclosure();
        let doorways =
            zones.iter().flat_map(|&zone| world.doorways(zone)).map(|&it| world.polygon_under(it));
        self.missing.extend(world.missing_beside_parts());
        if is_goal_shut {
            self.plots.clear();
            self.plots.extend(
                doorways.chain([world.polygon_under(goal.cell)]).filter_map(|it| world.plot_of(it)),
            );
            self.plots.sort_unstable();
            self.missing
                .extend(world.missing_before(|plot| self.plots.binary_search(&plot).is_ok()));
        } else {
            for polygon in doorways {
                self.missing.extend(world.open_seams(polygon).map(|it| it.0));
                self.missing.extend(world.open_links(polygon).map(|it| it.0));
            }
        }
    }
}

/// Why a search has found no route.
pub(super) fn reason(ground: PricedWorld, router: &Router, exhausted: Exhausted) -> NoPath {
    let mut missing =
        ground.world.missing_beside_parts().chain(router.missed(most_cost(ground.rules)));
    match exhausted {
        _ if missing.next().is_some() => NoPath::NotLoaded,
        Exhausted::Budget => NoPath::TooDear,
        Exhausted::Everything => closure(ground),
    }
}

/// A little over the blocking cost, since a route of exactly that cost counts.
pub(super) fn most_cost(rules: &Rules) -> f64 {
    rules.blocking_cost * 1.001
}

/// What has closed a route that the tables know of.
fn closure(PricedWorld { world, rules }: PricedWorld) -> NoPath {
    let is_closed = rules.forbids || world.closes_any();
    if rules.limits_traverse_types && !is_closed {
        NoPath::NeedsTraverseType
    } else {
        NoPath::Blocked
    }
}

pub(super) fn start(world: &World, at: DVec3) -> Result<End, NoPath> {
    end(world, at, NoPath::StartOffMesh, NoPath::StartBlocked)
}

pub(super) fn goal(world: &World, at: DVec3) -> Result<End, NoPath> {
    end(world, at, NoPath::GoalOffMesh, NoPath::GoalBlocked)
}

fn end(world: &World, at: DVec3, off_mesh: NoPath, blocked: NoPath) -> Result<End, NoPath> {
    let position = world.frame().to_bake(at);
    if world.lacks_ground_at(position) {
        return Ok(End::Near(position));
    }
    world.stand(at).map(End::Stands).map_err(|missed| match missed {
        NoFooting::OffMesh => off_mesh,
        NoFooting::Blocked => blocked,
    })
}

impl End {
    /// Where it stands, if its ground is loaded.
    pub(super) fn loaded(self) -> Result<CellPoint, NoPath> {
        if let Self::Stands(spot) = self { Ok(spot) } else { Err(NoPath::NotLoaded) }
    }
}
