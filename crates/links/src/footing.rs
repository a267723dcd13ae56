//! Places to stand: on the mesh seen from above, and at the true height of the level's ground.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::internal::ColliderFaces;
use navbake_collision::{Collider, Face, Region};
use navbake_geometry::flat::{outward, to_3d};
use navbake_geometry::tolerance::{
    FACING_BANKS_COSINE, FOOTING_SLOPE_DEGREES, LINK_INSET_RADII, MESH_HEIGHT_ERROR_M,
};
use navbake_geometry::{angle, convex, flat, segment};
use navbake_model::internal::MeshStances;
use navbake_model::{Agent, NavMesh, Shape};

/// How far from the edge of a plank the feet may take off and land.
const FOOTHOLD_M: f64 = 0.04;

/// How far the feet may be from the ground where they meet it. Metres.
pub(crate) const CONTACT_TOLERANCE_M: f64 = 0.06;

/// A drop may begin this many radii beyond its ledge, where either shape still rests on that.
pub(crate) const OVERHANG_RADII: f64 = 0.3;

/// The ground ends within this many radii of the border: one of erosion, and half for simplifying.
pub(crate) const LEDGE_RADII: f64 = 1.5;

/// How far from the mesh's border the ground may end, or a wall begin.
pub(crate) fn ledge_distance_m(agent: &Agent) -> f64 {
    agent.radius.max(agent.ledge_margin_m())
}

/// How far beyond the mesh's border the ground may go on along a line. It is 1.5 times as far as the
/// ledge, with the error of simplifying, and a line may cross that margin at 53 degrees.
pub(crate) fn lip_reach_m(agent: &Agent) -> f64 {
    LEDGE_RADII / 0.6 * ledge_distance_m(agent)
}

/// The furthest from a ledge that a climb onto it can begin.
pub(crate) fn climbing_reach_m(agent: &Agent) -> f64 {
    (agent.radius + agent.height).max(2.75 * agent.radius)
}

/// A lattice point on the ground, and the polygon over it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spot {
    pub polygon: u32,
    pub at: DVec3,
}

impl Spot {
    /// What stands for the polygon of a place that has none: on ground with no mesh, or in the air.
    /// Only the parts that a link is put together from have such ends.
    pub const OFF_MESH: u32 = u32::MAX;
    pub const ALOFT: u32 = u32::MAX - 1;

    pub fn off_mesh(at: DVec3) -> Self {
        Self { polygon: Self::OFF_MESH, at }
    }

    pub fn aloft(at: DVec3) -> Self {
        Self { polygon: Self::ALOFT, at }
    }

    pub fn is_on_mesh(self) -> bool {
        self.polygon < Self::ALOFT
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Footing<'a> {
    mesh: &'a NavMesh,
    collider: &'a Collider<'a>,
    agent: &'a Agent,
    /// The squared cosine of the steepest ground.
    min_upness: f64,
}

impl<'a> Footing<'a> {
    pub fn new(mesh: &'a NavMesh, collider: &'a Collider<'a>, agent: &'a Agent) -> Self {
        let slope = (agent.max_slope + FOOTING_SLOPE_DEGREES).min(89.95);
        Self { mesh, collider, agent, min_upness: angle::cos_squared(slope) }
    }

    pub fn inset_m(&self) -> f64 {
        self.agent.radius * LINK_INSET_RADII
    }

    /// How far above or below a polygon its ground is looked for.
    pub fn mesh_error_m(&self) -> f64 {
        MESH_HEIGHT_ERROR_M.min(self.agent.height / 2.0)
    }

    /// The rise of the steepest ground in a level metre.
    pub fn steepest_gradient(&self) -> f64 {
        (1.0 / self.min_upness - 1.0).sqrt()
    }

    /// How high above its feet the body rests on the steepest ground.
    pub fn slope_rest_m(&self) -> f64 {
        match self.agent.body_shape() {
            Shape::Capsule => self.agent.radius * (self.min_upness.sqrt().recip() - 1.0),
            _ => self.agent.radius * self.steepest_gradient(),
        }
    }

    /// The most that it rests above its feet anywhere. A flat bottom may have a step on a slope.
    pub fn most_rest_m(&self) -> f64 {
        match self.agent.body_shape() {
            Shape::Capsule => self.slope_rest_m().max(self.agent.step_height),
            _ => self.slope_rest_m() + self.agent.step_height,
        }
    }

    #[inline]
    pub fn is_walkable(&self, face: &Face) -> bool {
        let normal = face.normal();
        (normal.y > 0.0 || self.collider.level().is_two_sided())
            && normal.y * normal.y > self.min_upness * normal.length_squared()
    }

    /// The highest walkable face within `reach` above or below a point.
    pub fn ground_height(&self, near: DVec3, reach: f64) -> Option<f64> {
        self.collider.ground_height(near, reach, |face| self.is_walkable(face))
    }

    /// Like [`Self::ground_height`], but not fooled by a crack.
    pub fn height_over_cracks(&self, near: DVec3, reach: f64) -> Option<f64> {
        self.ground_height(near, reach).or_else(|| self.bank_height(near, reach, f64::INFINITY))
    }

    /// Whether feet can leave or meet the ground here. They cannot in the middle of a wide crack.
    pub fn has_foothold(&self, near: DVec3, reach: f64) -> bool {
        self.ground_height(near, reach)
            .or_else(|| self.bank_height(near, reach, FOOTHOLD_M))
            .is_some()
    }

    /// The higher bank of the crack that a point lies over, if the nearer is within `nearest_m`.
    fn bank_height(&self, near: DVec3, reach: f64, nearest_m: f64) -> Option<f64> {
        let (widest, mut banks) = (self.agent.max_gap_m(), Vec::new());
        let around = DVec3::new(widest, reach, widest);
        self.collider.for_each(&Region::new(near - around, near + around), |face| {
            if self.is_walkable(&face) {
                let ways = convex::sides(&face.0)
                    .map(|side| segment::nearest_from_above(side, near) - near);
                banks
                    .extend(ways.filter(|way| way.y.abs() <= reach && way.xz().length() <= widest));
            }
        });
        let key = |way: &DVec3| (way.xz().length(), way.to_array());
        banks.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        let (heading, distance) = banks.first()?.xz().normalize_and_length();
        let far = banks
            .iter()
            .find(|way| heading.dot(way.xz().normalize_or_zero()) < FACING_BANKS_COSINE)?;
        (distance <= nearest_m && distance + far.xz().length() <= widest)
            .then(|| near.y + far.y.max(banks[0].y))
    }

    /// The lattice point at `height` or just above it, nearest to `near` seen from above.
    pub fn snapped(&self, near: DVec3, height: f64) -> DVec3 {
        let lattice = self.mesh.lattice();
        lattice.to_metres(lattice.nearest(near.with_y(height + 0.499 * lattice.vertical_m)))
    }

    /// The spot under or over a point of a polygon, if the body stands upright there and out of deep water.
    pub fn spot(&self, polygon: u32, near: DVec3) -> Option<Spot> {
        if self.mesh.is_upright(polygon) { self.spot_in_any_stance(polygon, near) } else { None }
    }

    pub fn spot_in_any_stance(&self, polygon: u32, near: DVec3) -> Option<Spot> {
        let on_mesh = self.snapped(near, self.mesh.height_at(polygon, near));
        let height = self.height_over_cracks(on_mesh, self.mesh_error_m())?;
        Some(Spot { polygon, at: self.snapped(on_mesh, height) })
    }

    /// The point of a polygon that is nearest to another, seen from above.
    pub fn nearest_in(&self, polygon: u32, point: DVec3) -> DVec3 {
        convex::nearest_in(self.mesh.sides(polygon).map(|side| side.0), point)
    }

    /// The spot near a point that may lie on or just outside a polygon, clear of the mesh's border.
    pub fn spot_inside(&self, polygon: u32, near: DVec3) -> Option<Spot> {
        let mut point = near;
        for ([a, b], across) in self.mesh.standing_sides(polygon) {
            // Rounding to the lattice must not move the spot into the next polygon.
            let inset =
                if across.is_some() { self.mesh.lattice().horizontal_m } else { self.inset_m() };
            // Most sides are far off, which shows without a root.
            let (left, along) = (flat::cross(b - a, point - a), flat::offset(a, b));
            if left <= 0.0 || left * left < inset * inset * along.length_squared() {
                let excess = outward(a, b).dot((point - a).xz()) + inset;
                point -= to_3d(outward(a, b)) * excess.max(0.0);
            }
        }
        if self.least_leftness(polygon, self.snapped(point, point.y)) <= 0.0 {
            let centre = self.mesh.centre(polygon);
            let (heading, length) = (point - centre).xz().normalize_and_length();
            let room = self.span(polygon, centre, heading)[1].min(length);
            point = centre + to_3d(heading) * (room - self.inset_m()).max(room / 2.0);
        }
        self.spot(polygon, point)
    }

    /// How far a point is beyond the furthest side of a polygon; negative if it is inside.
    pub fn distance_outside(&self, polygon: u32, point: DVec3) -> f64 {
        let beyond = |([a, b], _): ([DVec3; 2], _)| outward(a, b).dot((point - a).xz());
        self.mesh.sides(polygon).map(beyond).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Positive inside a polygon, and negative outside. It is quicker to find than a distance.
    pub fn least_leftness(&self, polygon: u32, point: DVec3) -> f64 {
        let left = |([a, b], _): ([DVec3; 2], _)| flat::cross(b - a, point - a);
        self.mesh.sides(polygon).map(left).fold(f64::INFINITY, f64::min)
    }

    /// The multiples of `heading` by which a point can move and stay in a polygon.
    pub fn span(&self, polygon: u32, point: DVec3, heading: DVec2) -> [f64; 2] {
        [-self.exit(polygon, point, -heading).0, self.exit(polygon, point, heading).0]
    }

    /// After what multiple of `heading` a line leaves a polygon, and into which.
    fn exit(&self, polygon: u32, point: DVec3, heading: DVec2) -> (f64, Option<u32>) {
        let mut exit = (f64::INFINITY, None, f64::INFINITY);
        for (ends, across) in self.mesh.standing_sides(polygon) {
            let [a, b] = ends.map(|end| end.xz() - point.xz());
            let approach = (b - a).perp_dot(heading);
            if approach > 0.0 {
                let distance = (b - a).perp_dot(a) / approach;
                // Of several edges along one straight side, the line passes between one's ends.
                let miss = (heading.perp_dot(a) * heading.perp_dot(b)).max(0.0);
                if distance < exit.0 - 1e-9 || (distance < exit.0 + 1e-9 && miss < exit.2) {
                    exit = (distance, across, miss);
                }
            }
        }
        (exit.0, exit.1)
    }

    /// Walks from a spot along a unit vector, for `distance` or until the mesh ends.
    pub fn walk(&self, from: Spot, heading: DVec2, distance: f64) -> Option<Spot> {
        let (mut polygon, mut walked) = (from.polygon, f64::NEG_INFINITY);
        loop {
            let (exit, across) = self.exit(polygon, from.at, heading);
            match across {
                // A line through a vertex could go round it for ever.
                Some(next) if exit < distance && exit > walked => (polygon, walked) = (next, exit),
                _ => {
                    return self
                        .spot_inside(polygon, from.at + to_3d(heading) * exit.min(distance));
                }
            }
        }
    }

    /// Walks from a spot straight to a point, or until the mesh ends.
    pub fn walk_toward(&self, from: Spot, goal: DVec3) -> Option<Spot> {
        let (heading, distance) = flat::offset(from.at, goal).normalize_and_length();
        self.walk(from, heading, distance)
    }

    /// The last ground in front of a point along a unit vector, at most `reach` away.
    pub fn ledge(&self, from: DVec3, heading: DVec2, reach: f64) -> DVec3 {
        let stride = self.agent.radius / 2.0;
        let up = self.agent.step_height.min(stride) + stride * self.steepest_gradient().min(2.0);
        let down = up.max(self.agent.step_height + CONTACT_TOLERANCE_M / 2.0);
        let rise = up.midpoint(down);
        let (mut ledge, mut step, mut has_ended) = (from, stride, false);
        let reach = if heading == DVec2::ZERO { 0.0 } else { reach };
        while step > stride / 10.0 && ledge.xz().distance(from.xz()) + step <= reach {
            let ahead = ledge + to_3d(heading * step).with_y(up - rise);
            let ground = if has_ended {
                self.ground_height(ahead, rise)
            } else {
                self.height_over_cracks(ahead, rise)
            };
            match ground.filter(|&height| self.is_gradual(ledge, ahead.with_y(height), down)) {
                Some(height) => ledge = ahead.with_y(height),
                None => has_ended = true,
            }
            step /= if has_ended { 2.0 } else { 1.0 };
        }
        // The very edge is no foothold.
        let ledge = ledge.move_towards(from, stride / 16.0);
        self.snapped(ledge, ledge.y)
    }

    /// Whether the ground between two points is a slope or a step, and no cliff.
    fn is_gradual(&self, from: DVec3, to: DVec3, reach: f64) -> bool {
        let (step, middle) =
            (self.agent.step_height + CONTACT_TOLERANCE_M / 2.0, from.midpoint(to));
        (to.y - from.y).abs() <= step
            || self
                .ground_height(middle, reach)
                .is_some_and(|height| (height - middle.y).abs() <= step / 2.0)
    }

    /// Whether the ground ends in front of some feet. Down a step or a slope, a walker would go on,
    /// and fall from elsewhere; unless a little more than a step takes it to the height of its landing.
    pub fn is_brink(&self, feet: DVec3, heading: DVec2, landing_m: f64) -> bool {
        let (step, stride) =
            (self.agent.step_height + CONTACT_TOLERANCE_M / 2.0, self.agent.radius / 4.0);
        let depth = (step + 2.0 * stride * self.steepest_gradient()) / 2.0;
        let ground = self
            .ground_height(feet + to_3d(heading * stride).with_y(-depth), depth + self.inset_m());
        // A walker also follows a slope that is a little too steep for it, over a brow.
        let beyond = feet + to_3d(heading * (self.agent.radius / 2.0)).with_y(-step / 2.0);
        let is_steep = |face: &Face| face.normal().y > 0.0 && !self.is_walkable(face);
        ground.is_none_or(|height| {
            feet.y - height > self.agent.step_height && height - landing_m < CONTACT_TOLERANCE_M
        }) && self.collider.ground_height(beyond, step / 2.0, is_steep).is_none()
    }

    /// Whether feet that face along a unit vector have level ground behind them, to both sides.
    pub fn has_ledge_behind(&self, feet: DVec3, heading: DVec2) -> bool {
        [heading.perp(), -heading.perp()].into_iter().all(|aside| {
            let behind = (aside - heading).normalize_or_zero() * (self.agent.radius / 2.0);
            self.ground_height(feet + to_3d(behind), CONTACT_TOLERANCE_M).is_some()
        })
    }

    /// The lattice point on the ground within `reach` above or below a point.
    pub fn ground(&self, near: DVec3, reach: f64) -> Option<DVec3> {
        let near = self.snapped(near, near.y);
        Some(self.snapped(near, self.ground_height(near, reach)?))
    }

    /// Where a body that walks off a ledge begins to fall, or as near to that as it may. `flight` holds
    /// the metres from the ledge to its landing, and the seconds of the fall.
    pub fn overhang(&self, ledge: DVec3, heading: DVec2, flight: [f64; 2]) -> DVec3 {
        let beyond = ledge + to_3d(heading) * self.overhang_m(flight);
        let feet = self.snapped(beyond, ledge.y).with_y(ledge.y);
        let is_on_ground = || self.has_foothold(ledge, CONTACT_TOLERANCE_M);
        if self.has_ledge_behind(feet, heading) && is_on_ground() { feet } else { ledge }
    }

    /// How far beyond the ledge that is.
    pub fn overhang_m(&self, [distance_m, seconds]: [f64; 2]) -> f64 {
        let Agent { radius, gravity, .. } = *self.agent;
        let speed = (distance_m - OVERHANG_RADII * radius) / seconds;
        // Any slower, and the round of a capsule rolls over the ledge.
        let falls_clear =
            self.agent.body_shape() == Shape::Capsule && speed * speed > gravity * radius;
        radius * if falls_clear { OVERHANG_RADII / 3.0 } else { OVERHANG_RADII }
    }
}
