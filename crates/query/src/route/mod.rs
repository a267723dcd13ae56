//! Routes over a world's cells. `explore` chooses the cells, `tighten` and `pivot` find the best
//! places to cross where the cost changes or a link is wide, `straighten` takes out needless turns,
//! and `trace` lays the way on the ground.

mod creases;
mod estimate;
mod explore;
mod flood;
mod frontier;
mod funnel;
mod guide;
mod joined;
mod landmarks;
mod pivot;
mod straight;
mod straighten;
mod tighten;
mod trace;

use glam::DVec3;
use navbake_geometry::Interval;

pub(crate) use self::creases::Creases;
use self::explore::Explorer;
use self::funnel::Bends;
pub(crate) use self::landmarks::Landmarks;
use self::pivot::pivot;
use self::straighten::Straightener;
use self::tighten::tighten;
use self::trace::Tracer;
use crate::rules::Rules;
use crate::search::Exhausted;
use crate::world::{CellPoint, Exit, OpenCell, PlacedLink, Portal};
use crate::{Path, World};

/// Tightening can make a route a little cheaper than the search took it for, so the search looks
/// this much beyond the blocking cost.
const BLOCKING_SLACK: f64 = 1.05;

/// Straightening can free a crossing to slide further, and that can free a turn, for ever less gain.
const POLISHING_ROUNDS: usize = 16;

/// A world at one navigator's prices.
#[derive(Clone, Copy)]
struct PricedWorld<'a> {
    world: &'a World,
    rules: &'a Rules,
}

impl PricedWorld<'_> {
    /// Whether all open ground costs the same, and the search may take short cuts.
    fn has_one_rate(self) -> bool {
        self.rules.is_plain && !self.rules.is_exact && !self.world.has_open_blockers()
    }

    /// The cost of a metre in a cell.
    fn rate(self, cell: &OpenCell) -> f64 {
        self.rules.cost_per_meter(cell.area) * cell.factor()
    }

    /// The fixed costs of passing from one cell into another.
    fn entry_cost(self, from: &OpenCell, to: &OpenCell) -> f64 {
        self.rules.entry_cost(from.area, to.area) + from.blocker_entry_cost(to)
    }

    /// What an exit costs without the entry cost at its end, and where it lies; `None` if it is barred.
    fn link_cost(self, exit: &Exit) -> Option<(f64, Gate)> {
        let part = self.world.part(exit.part);
        let link = part.map.link(exit.link);
        let cost = exit.surcharge.of(self.rules.links(exit.part).cost(link)?);
        Some((cost, Gate { placed: PlacedLink::new(part, link), shifts: exit.shifts }))
    }
}

/// A line that a route may cross anywhere, and at which it need not go straight on: a link, or a
/// portal at which the cost of a metre changes.
#[derive(Clone, Copy, Debug)]
struct Gate {
    placed: PlacedLink,
    shifts: Interval,
}

impl Gate {
    fn of_portal(portal: &Portal) -> Self {
        let middle = portal.left.midpoint(portal.right);
        let placed = PlacedLink { start: middle, end: middle, half_width: portal.left - middle };
        Self { placed, shifts: Interval::new(-1.0, 1.0) }
    }

    fn width_m(&self) -> f64 {
        self.placed.half_width.length() * self.shifts.width()
    }

    fn entry(&self, shift: f64) -> DVec3 {
        self.placed.start + self.placed.half_width * shift
    }

    fn landing(&self, shift: f64) -> DVec3 {
        self.placed.end + self.placed.half_width * shift
    }
}

/// The cells of a route.
#[derive(Clone, Debug, Default)]
struct Corridor {
    /// Those of every stretch, in order.
    portals: Vec<Portal>,
    turns: Vec<Turn>,
    stretches: Vec<Stretch>,
}

#[derive(Clone, Copy, Debug)]
struct Turn {
    position: DVec3,
    /// The first portal of its stretch that it is an end of.
    portal: usize,
}

/// A walk at one cost a metre, from the start or a gate to the next gate or the goal.
#[derive(Clone, Debug)]
struct Stretch {
    first_cell: u32,
    portals: std::ops::Range<usize>,
    turns: std::ops::Range<usize>,
    rate: f64,
    from: DVec3,
    to: DVec3,
    /// How it ends, unless at the goal.
    crossing: Option<GateCrossing>,
}

#[derive(Clone, Copy, Debug)]
struct GateCrossing {
    gate: Gate,
    shift: f64,
    /// The link and its cost, unless the gate is a portal.
    exit: Option<(Exit, f64)>,
}

/// The memory that finding a route needs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Router {
    explorer: Explorer,
    bends: Bends,
    corridor: Corridor,
    straightener: Straightener,
    detour: Vec<Portal>,
    tracer: Tracer,
    joined: joined::JoinedRouter,
    /// Those of the last route, if it was a straight walk.
    straight_cells: usize,
}

impl Router {
    pub fn route(
        &mut self,
        world: &World,
        rules: &Rules,
        ends: [CellPoint; 2],
        path: &mut Path,
    ) -> Result<(), Exhausted> {
        let ground = PricedWorld { world, rules };
        let limit = rules.blocking_cost * BLOCKING_SLACK;
        if let Some(part) = world.joined_part() {
            self.joined.route(ground, part, ends, path)?;
        } else {
            if self.corridor.go_straight(ground, ends).is_some() {
                self.straight_cells = self.corridor.portals.len() + 1;
            } else {
                self.explorer.explore(ground, ends, limit, &mut self.bends, &mut self.corridor)?;
                self.polish(world);
            }
            self.tracer.trace(ground, &self.corridor, path);
        }
        path.convert(|vector| world.frame().to_level(vector));
        // Rounding must not refuse a route that costs exactly the blocking cost.
        if path.cost <= rules.blocking_cost * (1.0 + 1e-9) {
            Ok(())
        } else {
            Err(Exhausted::Budget)
        }
    }

    fn polish(&mut self, world: &World) {
        let Self { corridor, bends, straightener, detour, .. } = self;
        for _ in 0..POLISHING_ROUNDS {
            tighten(corridor, bends);
            let has_slid_on = pivot(world, corridor, detour) && tighten(corridor, bends);
            let has_new_cells = straightener.straighten(world, corridor, bends);
            if corridor.stretches.len() == 1 || !(has_slid_on || has_new_cells) {
                break;
            }
        }
    }

    pub fn effort(&self) -> usize {
        self.straight_cells + self.explorer.effort() + self.joined.effort()
    }

    /// The chunks that are not loaded, and through which the last route might have cost less than
    /// this. One may come many times.
    pub fn missed(&self, cost: f64) -> impl Iterator<Item = u32> + '_ {
        self.explorer.frontier.below(cost)
    }

    pub fn forget(&mut self) {
        self.straight_cells = 0;
        self.explorer.forget();
        self.joined.forget();
    }
}
