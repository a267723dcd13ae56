//! The moves in a flight volume.

use glam::DVec3;
use navbake_geometry::Bounds;

use super::{Graph, GraphNode, GraphStep};
use crate::BlockerId;
use crate::profile::Price;

impl<'a> Graph<'a> {
    /// The open parts of a polygon's cell.
    pub(super) fn nodes(self, polygon: u32) -> impl Iterator<Item = GraphNode> + use<> {
        let count = self.ground.world.room_pieces(polygon).map_or(1, <[_]>::len);
        (0..count as u32).map(move |piece| GraphNode { polygon, piece })
    }

    pub(super) fn bounds(self, GraphNode { polygon, piece }: GraphNode) -> Bounds {
        let pieces = self.ground.world.room_pieces(polygon);
        pieces.map_or_else(|| self.part.cell_bounds(polygon), |all| all[piece as usize].bounds)
    }

    fn covers(self, GraphNode { polygon, piece }: GraphNode) -> &'a [(BlockerId, Price)] {
        self.ground.world.room_pieces(polygon).map_or(&[], |all| &all[piece as usize].covers)
    }

    pub(super) fn area(self, node: GraphNode) -> u32 {
        self.part.area(self.part.map.mesh().area_type(node.polygon))
    }

    /// The cost of a metre. It is finite, so that a way of no length through a closed area costs nothing.
    pub(super) fn rate(self, node: GraphNode) -> f64 {
        let factor: f64 = self.covers(node).iter().map(|(_, surcharge)| surcharge.factor).product();
        (self.ground.rules.cost_per_meter(self.area(node)) * factor).min(f64::MAX)
    }

    /// The fixed costs of passing from one node into another.
    pub(super) fn entry_cost(self, from: GraphNode, to: GraphNode) -> f64 {
        if self.ground.rules.cost_per_meter(self.area(to)).is_infinite() {
            return f64::INFINITY;
        }
        let entered = self.covers(to).iter().filter(|cover| !self.covers(from).contains(cover));
        let blockers: f64 = entered.map(|(_, surcharge)| surcharge.fixed_cost).sum();
        self.ground.rules.entry_cost(self.area(from), self.area(to)) + blockers
    }

    /// The nodes that share a face with one, each with that face.
    pub(super) fn neighbours(
        self,
        node: GraphNode,
    ) -> impl Iterator<Item = (GraphNode, Bounds)> + use<'a> {
        let own = self.bounds(node);
        let rooms = self.part.map.mesh().neighbors(node.polygon).chain([node.polygon]);
        rooms.flat_map(move |room| self.nodes(room)).filter_map(move |other| {
            let face = own.overlap(self.bounds(other));
            let size = face.max - face.min;
            let is_face =
                size.min_element() == 0.0 && size.cmpgt(DVec3::ZERO).bitmask().count_ones() == 2;
            is_face.then_some((other, face))
        })
    }

    /// A step through each face, where that is best for the goal, and the side that it enters by.
    pub(super) fn faces(
        self,
        from: &GraphStep,
        goal: DVec3,
    ) -> impl Iterator<Item = (GraphStep, u32)> {
        let (rate, centre) = (self.rate(from.node), self.bounds(from.node).centre());
        self.neighbours(from.node).map(move |(node, face)| {
            let at = best_crossing(face, [from.at, goal]);
            let cost = from.cost + rate * from.at.distance(at) + self.entry_cost(from.node, node);
            let axis = (face.max - face.min).min_position();
            let side = 2 * axis as u32 + u32::from(at[axis] > centre[axis]);
            (GraphStep { node, at, cost, exit: None }, side)
        })
    }
}

/// The point of a rectangle by which the way between two points is shortest.
pub(super) fn best_crossing(face: Bounds, [a, b]: [DVec3; 2]) -> DVec3 {
    // Unfolded about a plane or a line, the way is straight, and crosses in the ratio of the distances.
    let between = |to_a: f64, to_b: f64| a.lerp(b, to_a / (to_a + to_b).max(f64::MIN_POSITIVE));
    let across = (face.max - face.min).min_position();
    let mut free = between((a - face.min)[across].abs(), (b - face.min)[across].abs());
    free[across] = face.min[across];
    let held = face.nearest(free);
    let along_side = |fixed: usize| {
        let along = 3 - across - fixed;
        let away = |point: DVec3| (point - held)[across].hypot((point - held)[fixed]);
        let mut point = held;
        point[along] = between(away(a), away(b))[along];
        face.nearest(point)
    };
    let length = |point: &DVec3| a.distance(*point) + b.distance(*point);
    let sides = (0..3).filter(|&axis| held[axis] != free[axis]).map(along_side);
    sides.min_by(|p, q| length(p).total_cmp(&length(q))).unwrap_or(held)
}
