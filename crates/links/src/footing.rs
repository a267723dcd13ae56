//! Places to stand: on the mesh seen from above, and at the true height of the level's ground.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::{Collider, Face, Region};
use navbake_model::{Agent, NavMesh};

/// The mesh's border may lie a little nearer to a wall than the radius, so links keep this share
/// of the radius inside it.
const INSET_SHARE: f64 = 0.125;

/// The mesh stays within this of the ground, in metres.
const MESH_ERROR_M: f64 = 0.45;

const SLOPE_TOLERANCE_DEGREES: f64 = 0.5;

/// A lattice point on the ground, and the polygon over it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spot {
    pub polygon: u32,
    pub at: DVec3,
}

#[derive(Clone, Copy)]
pub(crate) struct Footing<'a> {
    mesh: &'a NavMesh,
    collider: &'a Collider<'a>,
    agent: &'a Agent,
    /// The squared cosine of the steepest ground.
    min_upness: f64,
}

/// A flat vector in space.
#[inline]
pub(crate) fn level(flat: DVec2) -> DVec3 {
    DVec3::new(flat.x, 0.0, flat.y)
}

/// The unit vector that leaves a polygon through the edge from `a` to `b`.
#[inline]
pub(crate) fn outward(a: DVec3, b: DVec3) -> DVec2 {
    (b - a).xz().perp().normalize()
}

impl<'a> Footing<'a> {
    pub fn new(mesh: &'a NavMesh, collider: &'a Collider<'a>, agent: &'a Agent) -> Self {
        let slope = (agent.max_slope + SLOPE_TOLERANCE_DEGREES).min(89.95).to_radians();
        Self { mesh, collider, agent, min_upness: slope.cos().powi(2) }
    }

    pub fn inset_m(&self) -> f64 {
        self.agent.radius * INSET_SHARE
    }

    /// How far above or below a polygon its ground is looked for.
    pub fn mesh_error_m(&self) -> f64 {
        MESH_ERROR_M.min(self.agent.height / 2.0)
    }

    pub fn is_walkable(&self, face: &Face) -> bool {
        let normal = face.normal();
        (normal.y > 0.0 || self.collider.level().is_two_sided())
            && normal.y * normal.y > self.min_upness * normal.length_squared()
    }

    /// The highest walkable face within `reach` above or below a point.
    pub fn ground_height(&self, near: DVec3, reach: f64) -> Option<f64> {
        let mut highest = None;
        self.collider.for_each(
            &Region::new(near - DVec3::Y * reach, near + DVec3::Y * reach),
            |face| {
                let height =
                    face.height_at(near.xz()).filter(|height| (height - near.y).abs() <= reach);
                if height > highest && self.is_walkable(&face) {
                    highest = height;
                }
            },
        );
        highest
    }

    /// Like [`Self::ground_height`], but not fooled by a crack.
    pub fn height_over_cracks(&self, near: DVec3, reach: f64) -> Option<f64> {
        let aside = DVec2::new(0.2, 0.15) * self.agent.radius;
        let beside = |offset: DVec2| self.ground_height(near + level(offset), reach);
        let between_banks = |offset: DVec2| Some(beside(offset)?.max(beside(-offset)?));
        self.ground_height(near, reach)
            .or_else(|| between_banks(aside))
            .or_else(|| between_banks(aside.perp()))
    }

    /// The lattice point at `height` or just above it, nearest to `near` seen from above.
    pub fn snapped(&self, near: DVec3, height: f64) -> DVec3 {
        let lattice = self.mesh.lattice();
        lattice.to_metres(lattice.nearest(near.with_y(height + 0.499 * lattice.vertical_m)))
    }

    /// The spot under or over a point of a polygon.
    pub fn spot(&self, polygon: u32, near: DVec3) -> Option<Spot> {
        let on_mesh = self.snapped(near, self.mesh.height_at(polygon, near));
        let height = self.height_over_cracks(on_mesh, self.mesh_error_m())?;
        Some(Spot { polygon, at: self.snapped(on_mesh, height) })
    }

    /// The spot near a point that may lie on or just outside a polygon, clear of the mesh's border.
    pub fn spot_inside(&self, polygon: u32, near: DVec3) -> Option<Spot> {
        let mut point = near;
        for (ends, across) in self.mesh.edges(polygon) {
            // Rounding to the lattice must not move the spot into the next polygon.
            let inset =
                if across.is_some() { self.mesh.lattice().horizontal_m } else { self.inset_m() };
            let [a, b] = ends.map(|end| self.mesh.position(end));
            let excess = outward(a, b).dot((point - a).xz()) + inset;
            point -= level(outward(a, b)) * excess.max(0.0);
        }
        if self.distance_outside(polygon, self.snapped(point, point.y)) >= 0.0 {
            let centre = self.mesh.centre(polygon);
            let (heading, length) = (point - centre).xz().normalize_and_length();
            let room = self.span(polygon, centre, heading)[1].min(length);
            point = centre + level(heading) * (room - self.inset_m()).max(room / 2.0);
        }
        self.spot(polygon, point)
    }

    /// How far a point is beyond the furthest side of a polygon; negative if it is inside.
    pub fn distance_outside(&self, polygon: u32, point: DVec3) -> f64 {
        let beyond = self.mesh.edges(polygon).map(|(ends, _)| {
            let [a, b] = ends.map(|end| self.mesh.position(end));
            outward(a, b).dot((point - a).xz())
        });
        beyond.fold(f64::NEG_INFINITY, f64::max)
    }

    /// The multiples of `heading` by which a point can move and stay in a polygon.
    pub fn span(&self, polygon: u32, point: DVec3, heading: DVec2) -> [f64; 2] {
        [-self.exit(polygon, point, -heading).0, self.exit(polygon, point, heading).0]
    }

    /// After what multiple of `heading` a line leaves a polygon, and into which.
    fn exit(&self, polygon: u32, point: DVec3, heading: DVec2) -> (f64, Option<u32>) {
        let mut exit = (f64::INFINITY, None, f64::INFINITY);
        for (ends, across) in self.mesh.edges(polygon) {
            let [a, b] = ends.map(|end| self.mesh.position(end).xz() - point.xz());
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
                        .spot_inside(polygon, from.at + level(heading) * exit.min(distance));
                }
            }
        }
    }

    /// The last ground in front of a point along a unit vector, at most `reach` away.
    pub fn lip(&self, from: DVec3, heading: DVec2, reach: f64) -> DVec3 {
        let stride = self.agent.radius / 2.0;
        let rise = self.agent.step_height.min(stride)
            + stride * (1.0 / self.min_upness - 1.0).sqrt().min(2.0);
        let (mut lip, mut step, mut has_ended) = (from, stride, false);
        while step > stride / 10.0 && lip.xz().distance(from.xz()) + step <= reach {
            let ahead = lip + level(heading) * step;
            match self.ground_height(ahead, rise) {
                Some(height) => lip = ahead.with_y(height),
                None => has_ended = true,
            }
            step /= if has_ended { 2.0 } else { 1.0 };
        }
        // The very edge is no foothold.
        let lip = lip.move_towards(from, stride / 16.0);
        self.snapped(lip, lip.y)
    }
}
