//! The parts of a mesh on which the body cannot simply stand: ground that needs crouching, and ground
//! under deep water. Each has islands of its own, so that the reachability tables can tell who gets
//! through.

use crate::{Agent, LinkKind, Needs};

/// How a body must hold itself on a polygon.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stance {
    /// The roof is too low to stand under.
    pub crouches: bool,
    /// The water is too deep to wade.
    pub swims: bool,
}

impl Stance {
    /// Plain walking.
    pub const UPRIGHT: Self = Self { crouches: false, swims: false };

    /// Every stance, in the order of [`Self::index`].
    pub const ALL: [Self; 4] = [
        Self::UPRIGHT,
        Self { crouches: true, swims: false },
        Self { crouches: false, swims: true },
        Self { crouches: true, swims: true },
    ];

    /// Its place in [`Self::ALL`].
    pub fn index(self) -> usize {
        usize::from(self.crouches) + 2 * usize::from(self.swims)
    }

    /// The abilities that it takes.
    pub fn needs(self) -> Needs {
        let only_if = |holds, needs| if holds { needs } else { Needs::NOTHING };
        only_if(self.crouches, Needs::CROUCH).union(only_if(self.swims, Needs::of(LinkKind::Swim)))
    }

    /// How many times as much a metre costs as it does upright on land.
    pub fn cost_factor(self, agent: &Agent) -> f64 {
        let crouched = if self.crouches { agent.crouch_cost } else { 1.0 };
        if self.swims { crouched * agent.run_speed / agent.swim_speed } else { crouched }
    }
}

/// The stances of all polygons, or none if all are upright.
pub(crate) fn unless_upright(stances: impl Iterator<Item = Stance>) -> Vec<Stance> {
    let stances: Vec<Stance> = stances.collect();
    if stances.iter().all(|&it| it == Stance::UPRIGHT) { Vec::new() } else { stances }
}
