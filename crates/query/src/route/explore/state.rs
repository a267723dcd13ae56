//! What a search is after, what it knows of each route, and how a route becomes a corridor.

use glam::DVec3;

use crate::priced::PricedWorld;
use crate::route::corridor::{Corridor, Gate};
use crate::route::funnel::{Bends, Funnel};
use crate::world::{CellPoint, Crossing};

/// What a search is after.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::route) enum Aim {
    /// The cheapest route to a goal, by the straight lines between its turns.
    Goal(CellPoint),
    /// The same by the ground under it, which takes longer.
    GoalOverRelief(CellPoint),
    /// The costs from the start to all around it.
    #[default]
    Outward,
    /// The costs from all around to the start.
    Inward,
}

/// A route that has just entered a cell.
#[derive(Clone, Copy, Debug)]
pub(in crate::route) struct SearchState {
    pub cell: u32,
    /// The cell that its funnel came from, or `cell` again if the funnel starts here.
    pub(super) behind: u32,
    pub(super) funnel: Funnel,
    /// All of its cost but for the metres in the funnel.
    pub(super) paid: f64,
    pub(super) by: Move,
}

/// How a state was reached.
#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// It is the start or the arrival.
    None,
    Portal,
    /// Through a portal that is a gate.
    Border {
        sample: u8,
    },
    /// By one of the exits of the cell that the link starts in.
    Exit {
        exit: u32,
        sample: u8,
    },
}

impl SearchState {
    #[inline]
    pub(super) fn cost_to(&self, bends: &Bends, rate: f64, position: DVec3) -> f64 {
        self.paid + rate * bends.length_to(self.funnel, position)
    }
}

impl Corridor {
    /// Becomes the cells that a trail of states leads through. If `is_inward`, the search found them in the
    /// opposite order.
    pub(super) fn follow(
        &mut self,
        ground: PricedWorld,
        trail: &[SearchState],
        [from, to]: [DVec3; 2],
        is_inward: bool,
    ) {
        let world = ground.world;
        self.begin(ground, CellPoint { cell: trail[0].cell, position: from });
        for pair in trail.windows(2) {
            let portal = || world.portal_between(pair[0].cell, pair[1].cell);
            let crossing = match pair[usize::from(!is_inward)].by {
                Move::None => None,
                Move::Portal => portal().map(|it| Crossing::Portal(it, it.left)),
                Move::Border { sample } => portal().map(|it| {
                    let gate = Gate::of_portal(&it);
                    let shift = if is_inward { -gate.sample(sample) } else { gate.sample(sample) };
                    Crossing::Portal(it, gate.entry(shift))
                }),
                Move::Exit { exit, sample } => world
                    .exits(pair[0].cell)
                    .nth(exit as usize)
                    .map(|exit| Crossing::Link(exit, Gate::of_exit(world, &exit).sample(sample))),
            };
            crossing.and_then(|crossing| self.extend(ground, crossing));
        }
        self.end(to);
    }
}
