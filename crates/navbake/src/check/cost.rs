//! The cost of a route, by Dijkstra's search over polygon edges and links.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use navbake_model::{Abilities, DVec3, Layer, MeshPoint};

/// How the search came into a polygon.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    Start,
    Edge([u32; 2]),
    /// The polygon that the link starts on, and which of its links it is.
    Link(u32, usize),
}

/// The cost in metres of a route between two points, or `None` if there is none. The route is a
/// real one but is not pulled taut, so it can cost more than the best.
pub(super) fn route_cost(
    layer: &Layer,
    from: MeshPoint,
    to: MeshPoint,
    abilities: &Abilities,
) -> Option<f64> {
    let mesh = &layer.mesh;
    let mut arrivals = vec![(Entry::Start, from.polygon, from.position)];
    // Floats that are not negative sort as their bits do.
    let mut open = BinaryHeap::from([Reverse((0_f64.to_bits(), 0))]);
    let (mut settled, mut best) = (HashSet::new(), f64::INFINITY);
    while let Some(Reverse((bits, index))) = open.pop() {
        let (cost, (entry, polygon, at)) = (f64::from_bits(bits), arrivals[index]);
        if cost >= best || !settled.insert(entry) {
            continue;
        }
        if polygon == to.polygon {
            best = best.min(cost + at.distance(to.position));
        }
        let mut arrive = |step: f64, arrival| {
            open.push(Reverse(((cost + step).to_bits(), arrivals.len())));
            arrivals.push(arrival);
        };
        for (edge, across) in mesh.edges(polygon).filter_map(|(edge, other)| Some((edge, other?))) {
            let point = crossing(edge.map(|vertex| mesh.position(vertex)), at, to.position);
            arrive(at.distance(point), (Entry::Edge(edge), across, point));
        }
        let links = layer.links_from(polygon).iter().enumerate();
        for (slot, link) in links.filter(|(_, link)| abilities.allows(link.kind)) {
            let [start, end] = [link.start, link.end()].map(|p| mesh.lattice().to_metres(p));
            let step = at.distance(start) + link.cost(layer.agent.run_speed);
            arrive(step, (Entry::Link(polygon, slot), link.to, end));
        }
    }
    best.is_finite().then_some(best)
}

/// The point of an edge that makes the way from `at` to `goal` shortest.
fn crossing([a, b]: [DVec3; 2], at: DVec3, goal: DVec3) -> DVec3 {
    let along = |point: DVec3| (point - a).dot(b - a) / a.distance_squared(b);
    let aside = |point: DVec3| point.distance(a.lerp(b, along(point))) + 1e-9;
    let share = (along(at) * aside(goal) + along(goal) * aside(at)) / (aside(at) + aside(goal));
    a.lerp(b, share.clamp(0.0, 1.0))
}
