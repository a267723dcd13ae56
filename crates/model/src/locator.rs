//! Finding the polygons at a place.
//!
//! A tree of boxes, split at the median, so its size follows the polygons and not the space
//! between them. Nodes lie in depth-first order, which lets a query walk them with no stack.

use std::ops::Deref;

use glam::{DVec3, IVec3, Vec3Swizzles};

use crate::{Agent, NavMesh, Space};

/// A point on the mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshPoint {
    /// The polygon that holds it.
    pub polygon: u32,
    /// Where it is, in metres.
    pub position: DVec3,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    min: IVec3,
    max: IVec3,
    /// How many nodes there are in this one's subtree: 1 for a leaf.
    size: u32,
    /// Meaningful in a leaf.
    polygon: u32,
}

/// A spatial index of a mesh, which it borrows (`&NavMesh`) or shares (`Arc<NavMesh>`).
///
/// Positions are in metres, in bake space. One that is not finite finds nothing. No query allocates.
#[derive(Clone, Debug)]
pub struct Locator<M> {
    mesh: M,
    nodes: Vec<Node>,
}

impl<M: Deref<Target = NavMesh>> Locator<M> {
    /// Indexes a mesh.
    pub fn new(mesh: M) -> Self {
        let mut leaves: Vec<Node> = mesh.polygons().map(|polygon| leaf(&mesh, polygon)).collect();
        let mut nodes = Vec::with_capacity(2 * leaves.len());
        if !leaves.is_empty() {
            grow(&mut nodes, &mut leaves);
        }
        Self { mesh, nodes }
    }

    /// The mesh that was indexed.
    pub fn mesh(&self) -> &NavMesh {
        &self.mesh
    }

    /// The polygons whose bounding boxes touch a box, in a fixed order. Bounds may be infinite.
    pub fn in_box(&self, min: DVec3, max: DVec3) -> impl Iterator<Item = u32> + '_ {
        let mut next = 0;
        std::iter::from_fn(move || {
            while let Some(node) = self.nodes.get(next) {
                let (low, high) = self.bounds(node);
                let touches = (low.cmple(max) & high.cmpge(min)).all();
                next += if touches { 1 } else { node.size as usize };
                if touches && node.size == 1 {
                    return Some(node.polygon);
                }
            }
            None
        })
    }

    /// The points of the mesh straight above and below `position`, on every storey. On an edge,
    /// each polygon that has the edge gives one.
    pub fn column(&self, position: DVec3) -> impl Iterator<Item = MeshPoint> + '_ {
        const ROUNDING_M: f64 = 1e-6;
        let reach = DVec3::new(ROUNDING_M, f64::INFINITY, ROUNDING_M);
        self.in_box(position - reach, position + reach)
            .map(move |polygon| nearest_from_above(&self.mesh, polygon, position))
            .filter(move |point| point.position.xz().distance(position.xz()) <= ROUNDING_M)
    }

    /// The point of the mesh that is nearest in three dimensions; `None` if the mesh is empty.
    pub fn nearest(&self, position: DVec3) -> Option<MeshPoint> {
        self.nearest_within(position, f64::INFINITY)
    }

    /// The nearest point of the mesh, if there is one within `distance_m`.
    pub fn nearest_within(&self, position: DVec3, distance_m: f64) -> Option<MeshPoint> {
        let mut best = (distance_m * distance_m, None);
        if !self.nodes.is_empty() && position.is_finite() && distance_m >= 0.0 {
            self.descend(0, position, &mut best);
        }
        best.1
    }

    /// Where an agent placed at `position` stands; `None` if that is off the mesh.
    ///
    /// Markers sit anywhere from the feet to the head, and often closer to a wall than the mesh
    /// goes. So the ground may lie up to the agent's height below (at least 2 m), its step height
    /// above (at least 0.5 m), and its radius plus 0.5 m to the side.
    ///
    /// On a grid, all three are half a spacing more, and it stands on a vertex. In a flight volume
    /// it is at the nearest point of a room, as far away as that or as its height.
    pub fn place(&self, position: DVec3, agent: &Agent) -> Option<MeshPoint> {
        let lattice = self.mesh.lattice();
        match agent.space {
            Space::Grid => {
                let polygon = self.ground_near(position, agent, lattice.horizontal_m)?.polygon;
                Some(MeshPoint { polygon, position: self.mesh.cell(polygon)?.centre(lattice) })
            }
            Space::Volume => {
                let reach_m = agent.height.max(agent.radius + 0.5) + 2.0 * lattice.horizontal_m;
                self.nearest_within(position, reach_m)
            }
            Space::Mesh | Space::Side => self.ground_near(position, agent, 0.0),
        }
    }

    fn ground_near(&self, position: DVec3, agent: &Agent, slack_m: f64) -> Option<MeshPoint> {
        // The floor underfoot should win over a table top or a ledge beside the marker.
        const SIDEWAYS_WEIGHT: f64 = 4.0;
        let side = agent.radius + 0.5 + slack_m;
        let min = position - DVec3::new(side, agent.height.max(2.0) + slack_m, side);
        let max = position + DVec3::new(side, agent.step_height.max(0.5) + slack_m, side);
        let weights = DVec3::new(SIDEWAYS_WEIGHT, 1.0, SIDEWAYS_WEIGHT);
        let miss = |point: &MeshPoint| ((point.position - position) * weights).length_squared();
        self.in_box(min, max)
            .map(|polygon| nearest_from_above(&self.mesh, polygon, position))
            .filter(|point| (min.y..=max.y).contains(&point.position.y))
            .filter(|point| point.position.xz().distance(position.xz()) <= side)
            .min_by(|a, b| miss(a).total_cmp(&miss(b)).then(a.polygon.cmp(&b.polygon)))
    }

    fn bounds(&self, node: &Node) -> (DVec3, DVec3) {
        let lattice = self.mesh.lattice();
        (lattice.to_metres(node.min), lattice.to_metres(node.max))
    }

    /// `best` is the squared distance to beat, and the point that set it.
    fn descend(&self, index: usize, position: DVec3, best: &mut (f64, Option<MeshPoint>)) {
        let Node { size, polygon, .. } = self.nodes[index];
        if size == 1 {
            let cell = self.mesh.cell(polygon).map(|cell| cell.bounds(self.mesh.lattice()));
            let inside = cell.map(|[low, high]| position.max(low).min(high));
            let triangles = self.mesh.triangles(polygon);
            for point in triangles.map(|it| nearest_on_triangle(it, position)).chain(inside) {
                let gap = point.distance_squared(position);
                let wins_tie = best.1.is_none_or(|held| polygon < held.polygon);
                if gap < best.0 || (gap == best.0 && wins_tie) {
                    *best = (gap, Some(MeshPoint { polygon, position: point }));
                }
            }
            return;
        }
        let [a, b] = [index + 1, index + 1 + self.nodes[index + 1].size as usize].map(|child| {
            let (low, high) = self.bounds(&self.nodes[child]);
            (position.max(low).min(high).distance_squared(position), child)
        });
        for (gap, child) in if a.0 <= b.0 { [a, b] } else { [b, a] } {
            if gap <= best.0 {
                self.descend(child, position, best);
            }
        }
    }
}

fn leaf(mesh: &NavMesh, polygon: u32) -> Node {
    let corners = mesh.ring(polygon).iter().map(|&vertex| mesh.vertices()[vertex as usize]);
    let (min, max) = enclose(corners.map(|corner| (corner, corner)));
    let max = mesh.cell(polygon).map_or(max, |cell| cell.high);
    Node { min, max, size: 1, polygon }
}

fn enclose(boxes: impl Iterator<Item = (IVec3, IVec3)>) -> (IVec3, IVec3) {
    boxes.fold((IVec3::MAX, IVec3::MIN), |(min, max), (low, high)| (min.min(low), max.max(high)))
}

fn grow(nodes: &mut Vec<Node>, leaves: &mut [Node]) {
    if let [only] = leaves {
        return nodes.push(*only);
    }
    let (min, max) = enclose(leaves.iter().map(|leaf| (leaf.min, leaf.max)));
    nodes.push(Node { min, max, size: 2 * leaves.len() as u32 - 1, polygon: 0 });
    let (axis, half) = ((max - min).max_position(), leaves.len() / 2);
    leaves.select_nth_unstable_by_key(half, |leaf| (leaf.min[axis] + leaf.max[axis], leaf.polygon));
    let (low, high) = leaves.split_at_mut(half);
    grow(nodes, low);
    grow(nodes, high);
}

/// The point of a polygon's surface that is nearest to `position` seen from above.
fn nearest_from_above(mesh: &NavMesh, polygon: u32, position: DVec3) -> MeshPoint {
    let flat = position.with_y(0.0);
    let sides =
        || mesh.edges(polygon).map(|(ends, _)| ends.map(|end| mesh.position(end).with_y(0.0)));
    let inside = sides().all(|[a, b]| (b - a).cross(flat - a).y >= 0.0);
    let point = if inside { flat } else { nearest_on_segments(sides(), flat) };
    MeshPoint { polygon, position: point.with_y(mesh.height_at(polygon, point)) }
}

fn nearest_on_triangle([a, b, c]: [DVec3; 3], position: DVec3) -> DVec3 {
    let (normal, sides) = ((b - a).cross(c - a), [[a, b], [b, c], [c, a]]);
    if sides.iter().all(|&[p, q]| (q - p).cross(position - p).dot(normal) >= 0.0) {
        return position - (position - a).project_onto(normal);
    }
    nearest_on_segments(sides.into_iter(), position)
}

fn nearest_on_segments(segments: impl Iterator<Item = [DVec3; 2]>, position: DVec3) -> DVec3 {
    segments
        .map(|[a, b]| {
            let along = (position - a).dot(b - a) / a.distance_squared(b);
            // Far-off positions overflow to NaN, which this test sends to an end.
            if along > 0.0 { a + (b - a) * along.min(1.0) } else { a }
        })
        .min_by(|p, q| p.distance_squared(position).total_cmp(&q.distance_squared(position)))
        .unwrap_or(position)
}
