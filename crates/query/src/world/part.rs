//! A map in its place.

use glam::{DVec3, IVec3};
use navbake_geometry::Bounds;
use navbake_model::internal::Stance;
use navbake_model::{Frame, Link, Motion};

use crate::blocker::FARTHEST_M;
use crate::{Map, WorldError};

/// Where a map stands in a world: turned about the up axis through its level's origin, then moved.
///
/// A map cannot be tilted, because its slopes and jumps hold for one direction of gravity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Where the level's origin lies, in the world's coordinates.
    pub position: DVec3,
    /// Radians, counter-clockwise seen from above.
    pub yaw: f64,
}

impl Placement {
    /// A placement from its parts.
    pub fn new(position: DVec3, yaw: f64) -> Self {
        Self { position, yaw }
    }
}

/// A placement in bake space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    offset: DVec3,
    sin: f64,
    cos: f64,
}

impl Pose {
    pub const IDENTITY: Self = Self { offset: DVec3::ZERO, sin: 0.0, cos: 1.0 };

    pub fn new(placement: Placement, frame: Frame) -> Result<Self, WorldError> {
        let (offset, (sin, cos)) = (frame.to_bake(placement.position), placement.yaw.sin_cos());
        let is_sound = offset.length() <= FARTHEST_M && placement.yaw.is_finite();
        if is_sound { Ok(Self { offset, sin, cos }) } else { Err(WorldError::Placement) }
    }

    pub fn turn(&self, v: DVec3) -> DVec3 {
        DVec3::new(self.cos * v.x + self.sin * v.z, v.y, self.cos * v.z - self.sin * v.x)
    }

    #[inline(always)]
    pub fn place(&self, local: DVec3) -> DVec3 {
        self.turn(local) + self.offset
    }

    pub fn local(&self, placed: DVec3) -> DVec3 {
        Self { sin: -self.sin, ..*self }.turn(placed - self.offset)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub map: Map,
    pub pose: Pose,
    /// The world's number for each of the map's area types, in each stance that it can have.
    pub(super) areas: [Vec<u32>; Stance::ALL.len()],
    /// For each polygon, the head of its list of cells.
    pub(super) first_cells: Vec<Option<u32>>,
}

impl Part {
    /// A point of the map's lattice, in the world.
    pub fn point(&self, steps: IVec3) -> DVec3 {
        self.pose.place(self.map.mesh().lattice().to_metres(steps))
    }

    #[inline(always)]
    pub fn vertex(&self, vertex: u32) -> DVec3 {
        self.pose.place(self.map.mesh().position(vertex))
    }

    pub fn height_at(&self, polygon: u32, position: DVec3) -> f64 {
        self.map.mesh().height_at(polygon, self.pose.local(position)) + self.pose.offset.y
    }

    pub fn trajectory<'a>(&'a self, link: &'a Link) -> impl Iterator<Item = Motion> + 'a {
        self.map.trajectory(link).map(|leg| {
            let [velocity, acceleration] =
                [leg.velocity, leg.acceleration].map(|v| self.pose.turn(v));
            let start = self.pose.place(leg.start);
            let mut placed = Motion::new(leg.mode, start, velocity, acceleration, leg.duration);
            placed.displacement = self.pose.turn(leg.displacement);
            placed.is_contact = leg.is_contact;
            placed
        })
    }

    /// The polygons that may touch a box in the world.
    pub fn polygons_near(&self, near: Bounds) -> impl Iterator<Item = u32> + '_ {
        let Bounds { min, max } = self.local_bounds(near);
        self.map.locator().in_box(min, max)
    }

    /// The links on which the feet may pass through a box in the world.
    pub fn links_near(&self, near: Bounds) -> impl Iterator<Item = &Link> {
        self.map.links_near(self.local_bounds(near))
    }

    pub fn placed_bounds(&self, local: Bounds) -> Bounds {
        Bounds::of(local.corners().map(|corner| self.pose.place(corner)))
    }

    pub(super) fn local_bounds(&self, placed: Bounds) -> Bounds {
        Bounds::of(placed.corners().map(|corner| self.pose.local(corner)))
    }
}
