//! Finds a level's faces near a place.

use easy_ext::ext;
use glam::{DVec3, Vec3Swizzles};
use navbake_level::Level;

use crate::internal::{FaceIndex, touched_boxes};
use crate::{Face, Region};

/// An index of a level's faces. All agents share one.
#[derive(Debug)]
pub struct Collider<'a> {
    level: &'a Level,
    index: FaceIndex,
    /// Faces that are solid for now and are no part of the level, such as a lift at one of its stops.
    added: Vec<Face>,
}

impl<'a> Collider<'a> {
    /// Indexes a level.
    pub fn new(level: &'a Level) -> Self {
        Self::with_index(level, FaceIndex::new(level))
    }

    /// The level that was indexed.
    pub fn level(&self) -> &'a Level {
        self.level
    }

    /// No face lies below this height, in metres.
    pub fn lowest_m(&self) -> f64 {
        self.added.iter().map(|face| face.bounds()[0].y).fold(self.index.lowest_m(), f64::min)
    }

    /// Visits every face that touches the region, and some that are near it. Their order depends
    /// on the whole level, so no result should depend on it.
    #[inline]
    pub fn for_each(&self, region: &Region, mut visit: impl FnMut(Face)) {
        self.find_map(region, |face| -> Option<()> {
            visit(face);
            None
        });
    }

    /// The face with an index.
    #[inline(always)]
    pub(crate) fn face(&self, index: u32) -> Face {
        Face(self.level.triangle(index))
    }

    /// Like [`Self::for_each`], with the index of each face in the level. In a region that is a
    /// plain box, which faces it visits does not depend on the others.
    #[inline]
    pub fn for_each_index(&self, region: &Region, mut visit: impl FnMut(u32)) {
        self.for_each_near(region, |index| {
            if region.touches_box(self.face(index).bounds()) {
                visit(index);
            }
        });
    }

    /// Like [`Self::for_each`], but stops at the first face for which `visit` has an answer.
    #[inline]
    pub fn find_map<T>(
        &self,
        region: &Region,
        mut visit: impl FnMut(Face) -> Option<T>,
    ) -> Option<T> {
        let found = self.find_near(region, |index| visit(self.face(index)));
        if found.is_some() || self.added.is_empty() {
            found
        } else {
            self.find_added(region, &mut visit)
        }
    }

    /// It is kept out of line, so that each visitor is compiled once for the level's own faces.
    #[cold]
    fn find_added<T>(
        &self,
        region: &Region,
        visit: &mut dyn FnMut(Face) -> Option<T>,
    ) -> Option<T> {
        self.added.iter().copied().filter(|face| region.touches_box(face.bounds())).find_map(visit)
    }

    #[inline(always)]
    fn find_near<T>(&self, region: &Region, mut visit: impl FnMut(u32) -> Option<T>) -> Option<T> {
        let FaceIndex { bvh, runs, .. } = &self.index;
        let in_run = |run: u32| runs[run as usize].faces().find_map(&mut visit);
        bvh.find_map(|boxes| touched_boxes(region, boxes), in_run)
    }
}

/// The ways in which a bake's stages share a collider, add faces to it and search them.
#[ext(ColliderFaces)]
pub impl<'a> Collider<'a> {
    /// A collider with an index that was made for this very level.
    fn with_index(level: &'a Level, index: FaceIndex) -> Self {
        Self { level, index, added: Vec::new() }
    }

    /// The same level with a few more faces. They have no indices, so only the methods that give whole
    /// faces see them.
    fn with_faces(&self, faces: impl IntoIterator<Item = Face>) -> Self {
        let added = self.added.iter().copied().chain(faces).collect();
        Self { level: self.level, index: self.index.clone(), added }
    }

    /// Like [`Collider::for_each`], but it gives the index of each face in the level.
    #[inline]
    fn for_each_near(&self, region: &Region, mut visit: impl FnMut(u32)) {
        self.find_near(region, |index| -> Option<()> {
            visit(index);
            None
        });
    }

    /// The height of the highest face that is `wanted` and within `reach_m` above or below a point.
    fn ground_height(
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
}
