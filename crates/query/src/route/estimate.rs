//! The weighted A* heuristic: the least that the rest of a route can cost.

use glam::DVec3;
use navbake_geometry::flat;

use super::PricedWorld;
use crate::world::PlacedLink;

/// Where all ground costs the same, the search counts the distance that is left as this much longer.
/// It then tries far fewer routes, for paths that are a little longer.
const HEURISTIC_WEIGHT: f64 = 0.15;
/// The same where it may take links, at which a route has more choices to get wrong.
const LINKED_HEURISTIC_WEIGHT: f64 = 0.11;
/// This close to the goal, the search takes no short cuts.
const CAREFUL_M: f64 = 20.0;

/// Rounding lets a link seem this much quicker than running.
pub(super) const NEARLY: f64 = 0.995;

/// A bound from the horizontal distance to the goal, which links that outrun walking weaken.
pub(super) struct Estimate {
    pub goal: DVec3,
    /// The least cost of a metre, on a route with no leap.
    rate: f64,
    /// The least cost of a metre on any route.
    leaping_rate: f64,
    /// The least cost of a route's last leap and all after it.
    last_leap: f64,
    /// The penalty for each metre that is left.
    extra_weight: f64,
}

impl Estimate {
    pub fn new(ground @ PricedWorld { world, rules }: PricedWorld, goal: DVec3) -> Self {
        let factor = world.least_factor();
        let (rate, leaping_rate) = (rules.least_rate * factor, rules.least_leaping_rate * factor);
        // The coarse graph lists only those leaps that outrun a walk at the baked prices.
        let cheapest = rules.least_price_factor * factor;
        let rate = if world.catalog().is_some() { rate.min(cheapest) } else { rate };
        let weight = if rules.takes_links { LINKED_HEURISTIC_WEIGHT } else { HEURISTIC_WEIGHT };
        let extra_weight = if ground.has_one_rate() { weight * rate } else { 0.0 };
        let mut last_leap = f64::INFINITY;
        for (id, part) in world.placed_parts().filter(|_| leaping_rate < rate) {
            if let Some(catalog) = part.map.catalog() {
                for [cost_m, rest_m] in catalog.leaps_toward(goal, rules.links(id).have) {
                    last_leap = last_leap.min(cost_m * cheapest + rate * rest_m);
                }
            }
            for link in part.map.leaps() {
                let Some(cost) = rules.links(id).cost(link) else { continue };
                let placed = PlacedLink::new(part, link);
                let rest_m = flat::distance(placed.end, goal) - placed.half_width.length();
                last_leap = last_leap.min(cost * factor + rate * rest_m.max(0.0));
            }
        }
        Self { goal, rate, leaping_rate, last_leap, extra_weight }
    }

    /// Whether the straight line at this rate bounds all that is left.
    pub fn is_straight_at(&self, rate: f64) -> bool {
        self.leaping_rate >= NEARLY * rate
    }

    /// For all after a point that is `rest_m` from the goal.
    pub fn after_point(&self, rest_m: f64) -> f64 {
        self.after_portal(0.0, rest_m, || 0.0)
    }

    /// How much a route is put off for being `rest_m` from the goal.
    pub fn extra_weight(&self, rest_m: f64) -> f64 {
        self.extra_weight * (rest_m - CAREFUL_M).max(0.0)
    }

    /// For a walk at `rate` to some point of a portal, and all after it. `through_m` is the least
    /// length by way of the portal to the goal, and `near_m` the least to the portal itself.
    pub fn after_portal(&self, rate: f64, through_m: f64, near_m: impl FnOnce() -> f64) -> f64 {
        if rate == self.leaping_rate {
            return rate * through_m;
        }
        let near_m = near_m();
        let onward = |rest_rate: f64| rest_rate * (through_m - near_m).max(0.0);
        rate * near_m + onward(self.rate).min(self.last_leap).max(onward(self.leaping_rate))
    }
}
