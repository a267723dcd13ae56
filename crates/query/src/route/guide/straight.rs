//! The straight line to the goal, as a bound on what is left. Links that outrun walking weaken it.

use glam::DVec3;
use navbake_geometry::flat;

use crate::priced::PricedWorld;
use crate::world::PlacedLink;

/// Rounding lets a link seem this much quicker than running.
pub(crate) const NEARLY: f64 = 0.995;

pub(crate) struct StraightBound {
    pub goal: DVec3,
    /// The least cost of a metre, on a route with no leap.
    pub rate: f64,
    /// The least cost of a metre on any route.
    pub leaping_rate: f64,
    /// The least cost of a route's last leap and all after it.
    last_leap: f64,
}

impl StraightBound {
    pub fn new(ground @ PricedWorld { world, rules }: PricedWorld, goal: DVec3) -> Self {
        let factor = world.least_factor();
        let (rate, leaping_rate) = (rules.least_rate * factor, rules.least_leaping_rate * factor);
        // The coarse graph lists only those leaps that outrun a walk at the baked prices.
        let cheapest = rules.least_price_factor * factor;
        let rate = if world.catalog().is_some() { rate.min(cheapest) } else { rate };
        let mut bound = Self { goal, rate, leaping_rate, last_leap: f64::INFINITY };
        for (id, part) in world.placed_parts().filter(|_| leaping_rate < rate) {
            if let Some(catalog) = part.map.catalog() {
                for [cost_m, rest_m] in catalog.leaps_toward(goal, rules.links(id).have) {
                    bound.last_leap = bound.last_leap.min(cost_m * cheapest + rate * rest_m);
                }
            }
            for link in part.map.leaps() {
                if let Some(cost) = rules.links(id).cost(link) {
                    bound.allow_for(PlacedLink::new(part, link), cost * factor);
                }
            }
        }
        for (id, _) in world.added_links() {
            let (part, link) = (world.part(id), world.part(id).map.link(0));
            if let Some(cost) = ground.link_prices(id).cost(link) {
                bound.allow_for(PlacedLink::new(part, link), cost * factor);
            }
        }
        bound
    }

    fn allow_for(&mut self, PlacedLink { start, end, half_width }: PlacedLink, cost: f64) {
        let span_m = flat::distance(start, end);
        if cost < NEARLY * self.rate * span_m {
            let rest_m = flat::distance(end, self.goal) - half_width.length();
            self.last_leap = self.last_leap.min(cost + self.rate * rest_m.max(0.0));
            self.leaping_rate = self.leaping_rate.min(cost / span_m);
        }
    }

    /// For all after a point that is `rest_m` from the goal.
    #[inline(always)]
    pub fn after(&self, rest_m: f64) -> f64 {
        let walked = self.rate * rest_m;
        if walked <= self.last_leap {
            walked
        } else {
            self.last_leap.max(self.leaping_rate * rest_m)
        }
    }

    /// For a walk at `rate` to some point of a portal, and all after it. `through_m` is the least
    /// length by way of the portal to the goal, and `near_m` the least to the portal itself.
    #[inline(always)]
    pub fn after_portal(&self, rate: f64, through_m: f64, near_m: impl FnOnce() -> f64) -> f64 {
        if rate == self.leaping_rate {
            return rate * through_m;
        }
        let near_m = near_m();
        rate * near_m + self.after((through_m - near_m).max(0.0))
    }
}
