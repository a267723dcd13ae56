//! The cells of a route, as walks between gates.

use glam::DVec3;
use navbake_geometry::Interval;

use crate::World;
use crate::priced::PricedWorld;
use crate::world::{CellPoint, Crossing, Exit, Passage, PlacedLink, Portal};

/// How far apart the points are at which a gate is tried. Tightening then slides the best one.
const GATE_SPACING_M: f64 = 1.0;
/// A very wide gate is tried in this many intervals instead.
const GATE_INTERVALS: f64 = 16.0;

/// A line that a route may cross anywhere, and at which it need not go straight on: a link, or a
/// portal at which the cost of a metre changes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    pub placed: PlacedLink,
    pub shifts: Interval,
}

impl Gate {
    pub fn of_portal(portal: &Portal) -> Self {
        let middle = portal.left.midpoint(portal.right);
        let placed = PlacedLink { start: middle, end: middle, half_width: portal.left - middle };
        Self { placed, shifts: Interval::new(-1.0, 1.0) }
    }

    pub fn of_exit(world: &World, exit: &Exit) -> Self {
        Self { placed: PlacedLink::of_exit(world, exit), shifts: exit.shifts }
    }

    pub fn width_m(&self) -> f64 {
        self.placed.half_width.length() * self.shifts.width()
    }

    pub fn entry(&self, shift: f64) -> DVec3 {
        self.placed.start + self.placed.half_width * shift
    }

    pub fn landing(&self, shift: f64) -> DVec3 {
        self.placed.end + self.placed.half_width * shift
    }

    pub fn intervals(&self) -> u8 {
        (self.width_m() / GATE_SPACING_M + 0.5).min(GATE_INTERVALS) as u8
    }

    pub fn sample(&self, sample: u8) -> f64 {
        match self.intervals() {
            0 => self.shifts.at(0.5),
            intervals => self.shifts.at(f64::from(sample) / f64::from(intervals)),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Corridor {
    /// Those of every stretch, in order.
    pub portals: Vec<Portal>,
    pub turns: Vec<Turn>,
    pub stretches: Vec<Stretch>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    pub position: DVec3,
    /// How many portals of its stretch come before it.
    pub portal: usize,
}

/// A walk at one cost a metre, from the start or a gate to the next gate or the goal.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub first_cell: u32,
    pub portals: std::ops::Range<usize>,
    pub turns: std::ops::Range<usize>,
    pub rate: f64,
    pub from: DVec3,
    pub to: DVec3,
    /// How it ends, unless at the goal.
    pub crossing: Option<GateCrossing>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GateCrossing {
    pub gate: Gate,
    pub shift: f64,
    /// The link and its cost, unless the gate is a portal.
    pub exit: Option<(Exit, f64)>,
}

impl Corridor {
    /// Becomes a route that has not yet left its start.
    pub fn begin(&mut self, ground: PricedWorld, start: CellPoint) {
        self.portals.clear();
        self.turns.clear();
        self.stretches.clear();
        self.begin_stretch(ground, start);
    }

    /// Goes on into another cell. None if the navigator may not.
    #[inline]
    pub fn extend(&mut self, ground: PricedWorld, crossing: Crossing) -> Option<()> {
        let (world, last) = (ground.world, self.stretches.last_mut()?);
        let (cell, crossing) = match crossing {
            Crossing::Portal(portal, at) => {
                if portal.passage != Passage::Change
                    || ground.rate(world.cell(portal.to)) == last.rate
                {
                    step(&mut self.portals, last.portals.start, last.first_cell, portal);
                    last.portals.end = self.portals.len();
                    return Some(());
                }
                let shift =
                    2.0 * navbake_geometry::flat::along([portal.right, portal.left], at) - 1.0;
                (
                    portal.to,
                    GateCrossing {
                        gate: Gate::of_portal(&portal),
                        shift: shift.clamp(-1.0, 1.0),
                        exit: None,
                    },
                )
            }
            Crossing::Link(exit, shift) => {
                let taken = Some((exit, ground.link_cost(&exit)?));
                (exit.to, GateCrossing { gate: Gate::of_exit(world, &exit), shift, exit: taken })
            }
        };
        let before = self.portals[last.portals.clone()].last().map_or(last.first_cell, |it| it.to);
        (last.to, last.crossing) = (crossing.gate.entry(crossing.shift), Some(crossing));
        self.begin_stretch(
            ground,
            CellPoint { cell, position: crossing.gate.landing(crossing.shift) },
        );
        ground.may_enter(before, cell).then_some(())
    }

    /// Ends at a point of the last cell.
    pub fn end(&mut self, goal: DVec3) {
        self.stretches.last_mut().into_iter().for_each(|last| last.to = goal);
    }

    /// A stretch's start, turns and end, each in a cell that it passes.
    pub fn points(&self, stretch: &Stretch) -> impl Iterator<Item = CellPoint> + Clone {
        let (portals, first_cell) = (&self.portals[stretch.portals.clone()], stretch.first_cell);
        let ends = [(stretch.from, 0), (stretch.to, portals.len())]
            .map(|(position, portal)| Turn { position, portal });
        let turns = [ends[0]]
            .into_iter()
            .chain(self.turns[stretch.turns.clone()].iter().copied())
            .chain([ends[1]]);
        turns.map(move |Turn { position, portal }| CellPoint {
            cell: portals[..portal].last().map_or(first_cell, |it| it.to),
            position,
        })
    }

    /// Like `clone_from`, but it keeps its memory.
    pub fn copy_from(&mut self, other: &Self) {
        self.portals.clone_from(&other.portals);
        self.turns.clone_from(&other.turns);
        self.stretches.clone_from(&other.stretches);
    }

    fn begin_stretch(&mut self, ground: PricedWorld, CellPoint { cell, position }: CellPoint) {
        self.stretches.push(Stretch {
            first_cell: cell,
            portals: self.portals.len()..self.portals.len(),
            turns: 0..0,
            rate: ground.rate(ground.world.cell(cell)),
            from: position,
            to: position,
            crossing: None,
        });
    }
}

/// Adds a portal to the stretch that begins at one of some portals, unless it only takes back the one before.
#[inline]
pub(super) fn step(portals: &mut Vec<Portal>, first: usize, first_cell: u32, portal: Portal) {
    let behind = match portals[first..] {
        [] => None,
        [_] => Some(first_cell),
        [.., before, _] => Some(before.to),
    };
    if behind == Some(portal.to) {
        portals.pop();
    } else {
        portals.push(portal);
    }
}
