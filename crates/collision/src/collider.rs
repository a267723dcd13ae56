//! A level's faces in a bounding volume hierarchy. Faces that follow one another in the level and
//! take up little more room together than alone share a leaf, as the halves of a quad do.

use std::sync::Arc;

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::Bounds;
use navbake_geometry::bvh::{Bvh, Item};
use navbake_level::Level;
use rayon::prelude::*;

use crate::{Face, Region};

/// A run of faces may be this much larger than what it takes in, or else this wide in metres.
const RUN_GROWTH: f64 = 1.2;
const SMALL_RUN_M: f64 = 0.5;
const LONGEST_RUN: u8 = 32;

const FACES_PER_TASK: usize = 4096;

/// An index of a level's faces. All agents share one.
#[derive(Debug)]
pub struct Collider<'a> {
    level: &'a Level,
    /// Its items are the first faces of runs.
    bvh: Arc<Bvh>,
    /// For each face that starts a run, how many that has.
    run_lengths: Arc<[u8]>,
    /// Faces that are solid for now and are no part of the level, such as a lift at one of its stops.
    added: Vec<Face>,
}

impl<'a> Collider<'a> {
    /// Indexes a level.
    pub fn new(level: &'a Level) -> Self {
        let mut run_lengths = vec![0; level.triangle_count()];
        let tasks = run_lengths.par_chunks_mut(FACES_PER_TASK).enumerate();
        let runs = |(task, lengths)| find_runs(level, task * FACES_PER_TASK, lengths);
        let items: Vec<Vec<Item>> = tasks.map(runs).collect();
        let bvh = Arc::new(Bvh::new(items.into_iter().flatten().collect(), true));
        Self { level, bvh, run_lengths: run_lengths.into(), added: Vec::new() }
    }

    /// The same level with a few more faces. They have no indices, so only the methods that give whole
    /// faces see them.
    #[doc(hidden)]
    #[must_use]
    pub fn with_faces(&self, faces: impl IntoIterator<Item = Face>) -> Self {
        let added = self.added.iter().copied().chain(faces).collect();
        Self {
            level: self.level,
            bvh: self.bvh.clone(),
            run_lengths: self.run_lengths.clone(),
            added,
        }
    }

    /// The level that was indexed.
    pub fn level(&self) -> &'a Level {
        self.level
    }

    /// No face lies below this height, in metres.
    pub fn lowest_m(&self) -> f64 {
        self.added.iter().map(|face| face.bounds()[0].y).fold(self.bvh.lowest().into(), f64::min)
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

    /// The same with the index of each face in the level.
    #[doc(hidden)]
    #[inline]
    pub fn for_each_near(&self, region: &Region, mut visit: impl FnMut(u32)) {
        self.find_near(region, |index| -> Option<()> {
            visit(index);
            None
        });
    }

    /// The face with an index.
    #[doc(hidden)]
    #[inline(always)]
    pub fn face(&self, index: u32) -> Face {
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
        let run = |first: u32| first..first + u32::from(self.run_lengths[first as usize]);
        self.bvh.find_map(|boxes| region.touches(boxes), |first| run(first).find_map(&mut visit))
    }
}

/// The runs among the faces from `first` on, of which there are as many as `lengths`.
fn find_runs(level: &Level, first: usize, lengths: &mut [u8]) -> Vec<Item> {
    let bounds = |k: usize| Bounds::of(level.triangle((first + k) as u32));
    let size = |bounds: Bounds| (bounds.max - bounds.min).element_sum();
    let (mut items, mut start) = (Vec::new(), 0);
    while start < lengths.len() {
        let (mut all, mut length) = (bounds(start), 1);
        for next in (start + 1..lengths.len()).take(usize::from(LONGEST_RUN) - 1).map(bounds) {
            let union = all.union(next);
            // A small face must not be tested wherever a large one is.
            let is_snug = size(union) <= RUN_GROWTH * size(next).min(size(all));
            if !is_snug && (union.max - union.min).max_element() > SMALL_RUN_M {
                break;
            }
            (all, length) = (union, length + 1);
        }
        items.push(Item::new((first + start) as u32, [all.min, all.max]));
        lengths[start] = length;
        start += usize::from(length);
    }
    items
}
