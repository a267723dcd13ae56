//! Where a search has met the edge of what is loaded.
//!
//! A* tries a move only if the route could still be the cheapest. So if no move into a missing chunk
//! could beat the route that was found, that route is the one which the whole world would give.

use navbake_geometry::flat;

use super::funnel::{Bends, Funnel};
use super::guide::StraightBound;
use crate::priced::PricedWorld;
use crate::world::PlacedLink;

/// A chunk must promise to save this share of a route's cost, or rounding would ask for it.
const LEAST_SAVING: f64 = 1e-6;

/// The moves into missing chunks: each one's chunk, and the least that a route through it could cost.
#[derive(Clone, Debug, Default)]
pub(super) struct Frontier(Vec<(u32, f64)>);

impl Frontier {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The chunks through which a route might cost less than this. One may come many times.
    pub fn below(&self, cost: f64) -> impl Iterator<Item = u32> + '_ {
        self.0.iter().filter(move |it| it.1 < cost * (1.0 - LEAST_SAVING)).map(|it| it.0)
    }

    /// Notes the moves out of a cell, for a route that has `paid` for all but the metres in its funnel.
    pub fn note(
        &mut self,
        ground @ PricedWorld { world, rules }: PricedWorld,
        estimate: &StraightBound,
        bends: &mut Bends,
        (cell, funnel, paid): (u32, Funnel, f64),
    ) {
        let (polygon, rate) = (world.polygon_under(cell), ground.rate(world.cell(cell)));
        for (chunk, ends) in world.open_seams(polygon) {
            let [left, right] = ends.map(|end| bends.tip(funnel, end));
            let onward = funnel.through(left, right);
            let through_m = bends.length_through(onward, estimate.goal);
            let least = estimate.after_portal(rate, through_m, || bends.length_to_portal(onward));
            self.0.push((chunk, paid + least));
        }
        for (chunk, link) in world.open_links(polygon) {
            let Some(cost) = rules.links(polygon.0).cost(link) else { continue };
            let PlacedLink { start, end, half_width } =
                PlacedLink::new(world.part(polygon.0), link);
            let shorter = |length_m: f64| (length_m - half_width.length()).max(0.0);
            let before = paid + rate * shorter(bends.length_to(funnel, start));
            let after = estimate.after(shorter(flat::distance(end, estimate.goal)));
            self.0.push((chunk, before + cost * world.least_factor() + after));
        }
    }
}
