//! A level's faces in a bounding volume hierarchy.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::bvh::{Bvh, Item};
use navbake_level::Level;
use rayon::prelude::*;

use crate::{Face, Region};

/// An index of a level's faces. All agents share one.
#[derive(Debug)]
pub struct Collider<'a> {
    level: &'a Level,
    bvh: Bvh,
}

impl<'a> Collider<'a> {
    /// Indexes a level.
    pub fn new(level: &'a Level) -> Self {
        let item = |face| Item::new(face, Face(level.triangle(face)).bounds());
        let faces = (0..level.triangle_count() as u32).into_par_iter().with_min_len(4096);
        Self { level, bvh: Bvh::new(faces.map(item).collect(), true) }
    }

    /// The level that was indexed.
    pub fn level(&self) -> &'a Level {
        self.level
    }

    /// No face lies below this height, in metres.
    pub fn lowest_m(&self) -> f64 {
        self.bvh.lowest().into()
    }

    /// Visits every face that touches the region, and some that are near it. Their order depends
    /// on the whole level, so no result should depend on it.
    #[inline]
    pub fn for_each(&self, region: &Region, mut visit: impl FnMut(Face)) {
        self.for_each_index(region, |face| visit(Face(self.level.triangle(face))));
    }

    /// Like [`Self::for_each`], with the index of each face in the level.
    #[inline]
    pub fn for_each_index(&self, region: &Region, visit: impl FnMut(u32)) {
        self.bvh.query(|boxes| region.touches(boxes)).for_each(visit);
    }

    /// The height of the highest face that is `wanted` and within `reach_m` above or below a point.
    #[doc(hidden)]
    pub fn ground_height(
        &self,
        near: DVec3,
        reach_m: f64,
        wanted: impl Fn(&Face) -> bool,
    ) -> Option<f64> {
        let mut highest = None;
        self.for_each(&Region::new(near - DVec3::Y * reach_m, near + DVec3::Y * reach_m), |face| {
            let height = face.height_at(near.xz()).filter(|y| (y - near.y).abs() <= reach_m);
            if height > highest && wanted(&face) {
                highest = height;
            }
        });
        highest
    }

    /// Like [`Self::for_each`], but stops at the first face for which `visit` has an answer.
    #[inline]
    pub fn find_map<T>(
        &self,
        region: &Region,
        mut visit: impl FnMut(Face) -> Option<T>,
    ) -> Option<T> {
        let mut faces = self.bvh.query(|boxes| region.touches(boxes));
        faces.find_map(|face| visit(Face(self.level.triangle(face))))
    }
}
