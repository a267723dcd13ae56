//! Point location: the polygons at a place, from a bounding volume hierarchy.

use std::ops::Deref;

use easy_ext::ext;
use glam::{DVec3, IVec3, Vec3Swizzles};
use navbake_geometry::bvh::{Boxes, Bvh, Item, rounded_outward};
use navbake_geometry::tolerance::ROUNDING_M;
use navbake_geometry::{Bounds, convex, triangle};

use crate::{Agent, NavMesh, Space};

/// Ground that is no further than this above a point, in metres, is what the point stands on but for rounding.
const OVERHEAD_M: f64 = 0.02;

/// A point on the mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshPoint {
    /// The polygon that holds it.
    pub polygon: u32,
    /// Where it is, in metres.
    pub position: DVec3,
}

/// A spatial index of a mesh, which it borrows (`&NavMesh`) or shares (`Arc<NavMesh>`).
///
/// Positions are in metres, in bake space. One that is not finite finds nothing. No query allocates.
#[derive(Clone, Debug)]
pub struct Locator<M> {
    mesh: M,
    bvh: Bvh,
    /// Each polygon's lowest and highest corner, which the hierarchy has only rounded. It may be empty.
    boxes: Vec<[IVec3; 2]>,
}

impl<M: Deref<Target = NavMesh>> Locator<M> {
    /// Indexes a mesh.
    pub fn new(mesh: M) -> Self {
        let boxes: Vec<_> = mesh.polygons().map(|polygon| bounds(&mesh, polygon)).collect();
        let item = |(polygon, ends): (u32, &[IVec3; 2])| {
            Item::new(polygon, ends.map(|end| mesh.lattice().to_metres(end)))
        };
        Self { bvh: Bvh::new((0..).zip(&boxes).map(item).collect(), false), boxes, mesh }
    }

    /// The mesh that was indexed.
    pub fn mesh(&self) -> &NavMesh {
        &self.mesh
    }

    /// The polygons whose bounding boxes touch a box, in a fixed order. Bounds may be infinite.
    pub fn in_box(&self, min: DVec3, max: DVec3) -> impl Iterator<Item = u32> + '_ {
        let rounded = rounded_outward([min, max]);
        self.bvh.query(move |boxes| boxes.clipped(rounded).1).filter(move |&polygon| {
            self.boxes.get(polygon as usize).is_none_or(|ends| {
                let [low, high] = ends.map(|end| self.mesh.lattice().to_metres(end));
                (low.cmple(max) & high.cmpge(min)).all()
            })
        })
    }

    /// The points of the mesh straight above and below `position`, on every storey. On an edge,
    /// each polygon that has the edge gives one.
    pub fn column(&self, position: DVec3) -> impl Iterator<Item = MeshPoint> + '_ {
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
        (position.is_finite() && distance_m >= 0.0).then_some(())?;
        let (mut least, mut best) = (distance_m * distance_m, None::<MeshPoint>);
        self.bvh.search_near(position, least, |polygon| {
            let cell = self.mesh.cell(polygon).map(|cell| cell.bounds(self.mesh.lattice()));
            let inside = cell.map(|[low, high]| position.max(low).min(high));
            for point in
                self.mesh.triangles(polygon).map(|it| triangle::nearest(it, position)).chain(inside)
            {
                let gap = point.distance_squared(position);
                if gap < least || (gap == least && best.is_none_or(|held| polygon < held.polygon)) {
                    (least, best) = (gap, Some(MeshPoint { polygon, position: point }));
                }
            }
            least
        });
        best
    }

    /// Where an agent placed at `position` stands; `None` if that is off the mesh.
    ///
    /// Markers sit anywhere from the feet to the head, and often closer to a wall than the mesh
    /// goes. So the ground may lie up to the agent's height below (at least 2 m), its step height
    /// above (at least 0.5 m), and its radius plus 0.5 m to the side. A point just under a ceiling belongs to
    /// the floor that it is within the agent's height of, and not to the storey above.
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
        let (side_m, within) =
            (agent.side_reach_m() + slack_m, footing_box(agent, position, slack_m));
        let best = self.best_ground(position, side_m, within, |_| true)?;
        if best.position.y - position.y <= OVERHEAD_M {
            return Some(best);
        }
        // The mesh promises room for the body over it. So a point in that room is not inside the slab above.
        let is_in_room = |lower: MeshPoint| {
            let is_low = self.mesh.needs_crouch(lower.polygon);
            let head = lower.position.y + if is_low { agent.crouch_height } else { agent.height };
            (lower.position.y..head).contains(&position.y) && head <= best.position.y
        };
        let side_m =
            side_m.min(best.position.xz().distance(position.xz()) + agent.radius + OVERHEAD_M);
        self.best_ground(position, side_m, within, is_in_room).or(Some(best))
    }

    /// Of the ground in a box that is within `side` of a position and that `suits`, that which is nearest.
    fn best_ground(
        &self,
        position: DVec3,
        side: f64,
        Bounds { min, max }: Bounds,
        suits: impl Fn(MeshPoint) -> bool,
    ) -> Option<MeshPoint> {
        let miss = |point: DVec3| footing_miss(position, point);
        let mut best: Option<(f64, MeshPoint)> = None;
        for polygon in self.in_box(min, max) {
            let point = convex::nearest_in(self.mesh.sides(polygon).map(|side| side.0), position);
            // A height is costly to find, and can only add to the miss.
            let may_win = best.is_none_or(|(least, _)| miss(point.with_y(position.y)) <= least);
            if may_win && point.xz().distance(position.xz()) <= side {
                let point = point.with_y(self.mesh.height_at(polygon, point));
                let rank = (miss(point), polygon);
                if (min.y..=max.y).contains(&point.y)
                    && best.is_none_or(|it| rank < (it.0, it.1.polygon))
                    && suits(MeshPoint { polygon, position: point })
                {
                    best = Some((rank.0, MeshPoint { polygon, position: point }));
                }
            }
        }
        best.map(|(_, point)| point)
    }
}

/// Access to a locator's index, for searches that a box does not describe.
#[ext(LocatorIndex)]
pub impl<M: Deref<Target = NavMesh>> Locator<M> {
    /// A locator that takes a third less room. Its [`Locator::in_box`] also gives the polygons that miss
    /// the box by no more than the rounding of 32 bits.
    fn lean(mesh: M) -> Self {
        Self { boxes: Vec::new(), ..Self::new(mesh) }
    }

    /// Visits the polygons for whose boxes `touches` sets a bit, and some that are near those.
    #[inline]
    fn for_each_touching(&self, touches: impl Fn(&Boxes) -> u32, mut visit: impl FnMut(u32)) {
        self.bvh.find_map(touches, |polygon| -> Option<()> {
            visit(polygon);
            None
        });
    }

    /// The index of the polygons' boxes.
    fn bvh(&self) -> &Bvh {
        &self.bvh
    }
}

impl Agent {
    fn side_reach_m(&self) -> f64 {
        self.radius + 0.5
    }
}

/// The box in which [`Locator::place`] looks for ground, with some slack all round.
pub fn footing_box(agent: &Agent, position: DVec3, slack_m: f64) -> Bounds {
    let side = agent.side_reach_m() + slack_m;
    Bounds {
        min: position - DVec3::new(side, agent.height.max(2.0) + slack_m, side),
        max: position + DVec3::new(side, agent.step_height.max(0.5) + slack_m, side),
    }
}

/// How badly some ground suits an agent placed at `position`. [`Locator::place`] takes the least.
pub fn footing_miss(position: DVec3, ground: DVec3) -> f64 {
    // The floor underfoot should win over a table top or a ledge beside the marker.
    const SIDEWAYS_WEIGHT: f64 = 4.0;
    ((ground - position) * DVec3::new(SIDEWAYS_WEIGHT, 1.0, SIDEWAYS_WEIGHT)).length_squared()
}

/// The point of a polygon's surface that is nearest to `position` seen from above.
fn nearest_from_above(mesh: &NavMesh, polygon: u32, position: DVec3) -> MeshPoint {
    let point = convex::nearest_in(mesh.sides(polygon).map(|side| side.0), position);
    MeshPoint { polygon, position: point.with_y(mesh.height_at(polygon, point)) }
}

fn bounds(mesh: &NavMesh, polygon: u32) -> [IVec3; 2] {
    let corners = mesh.surface_points(polygon).chain(mesh.cell(polygon).map(|cell| cell.high));
    corners.fold([IVec3::MAX, IVec3::MIN], |[low, high], at| [low.min(at), high.max(at)])
}
