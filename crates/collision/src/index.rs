//! A level's faces in a bounding volume hierarchy. Faces that follow one another in the level and
//! take up little more room together than alone share a leaf, as the halves of a quad do.

use std::ops::Range;
use std::sync::Arc;

use navbake_geometry::Bounds;
use navbake_geometry::bvh::{Bvh, Item};
use navbake_geometry::internal::join_bvhs;
use navbake_geometry::tolerance::TOUCHING_M;
use navbake_level::Level;
use rayon::prelude::*;

/// A run of faces may be this much larger than what it takes in, or else this wide in metres.
const RUN_GROWTH: f64 = 1.2;
const SMALL_RUN_M: f64 = 0.5;
const LONGEST_RUN: usize = 32;

/// Enough that handing a task to a thread costs little beside the work. The index is the same at any size.
const FACES_PER_TASK: u32 = 4096;

/// Once edits have left one loose run for so many settled ones, the whole level is indexed again. Until
/// then, indexing the loose ones anew is a small part of a patch.
const SETTLED_PER_LOOSE_RUN: usize = 16;

/// What a [`Collider`](crate::Collider) knows of its level. Clones share it.
#[derive(Clone, Debug)]
pub struct FaceIndex {
    /// Its items index `runs`.
    pub(crate) bvh: Bvh,
    pub(crate) runs: Arc<[Run]>,
    /// The hierarchy of the first `settled_count` runs, which edits leave as it is. The runs that edits
    /// add are *loose*.
    settled: Bvh,
    settled_count: usize,
}

/// Faces that share a leaf.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Run {
    start: u32,
    end: u32,
}

impl Run {
    #[inline(always)]
    pub fn faces(self) -> Range<u32> {
        self.start..self.end
    }
}

impl FaceIndex {
    /// Indexes a level.
    pub fn new(level: &Level) -> Self {
        let count = level.triangle_count() as u32;
        let tasks = (0..count.div_ceil(FACES_PER_TASK)).into_par_iter();
        let faces = |task: u32| task * FACES_PER_TASK..count.min((task + 1) * FACES_PER_TASK);
        let runs: Vec<Run> = tasks.flat_map_iter(|task| find_runs(level, faces(task))).collect();
        let runs: Arc<[Run]> = runs.into();
        let bvh = Bvh::new(items(level, &runs, 0), true);
        Self { settled: bvh.clone(), settled_count: runs.len(), bvh, runs }
    }

    /// The index of a level after an edit, which removed the faces with these rising indices, and put new
    /// ones after the rest. It takes little time for the faces that stay.
    #[must_use]
    pub fn edited(&self, [before, after]: [&Level; 2], removed: &[u32]) -> Self {
        let shift = |index: u32| index - removed.partition_point(|&it| it < index) as u32;
        let (mut runs, mut loose) = (Vec::with_capacity(self.runs.len()), Vec::new());
        for (number, run) in self.runs.iter().enumerate() {
            let moved = Run { start: shift(run.start), end: shift(run.end) };
            // A settled run that has lost faces still lies within its box.
            if number < self.settled_count {
                runs.push(moved);
            } else {
                loose.extend(find_runs(after, moved.faces()));
            }
        }
        let kept = (before.triangle_count() - removed.len()) as u32;
        loose.extend(find_runs(after, kept..after.triangle_count() as u32));
        // How far a body is followed as it falls depends on the lowest face, so that must stay exact.
        let bottom_m = f64::from(self.settled.lowest());
        let is_lowest = |&index: &u32| {
            Bounds::of(before.triangle(index)).min.y
                <= bottom_m + TOUCHING_M * (1.0 + bottom_m.abs())
        };
        if loose.len() * SETTLED_PER_LOOSE_RUN > runs.len() || removed.iter().any(is_lowest) {
            return Self::new(after);
        }
        let items = items(after, &loose, runs.len());
        runs.extend(loose);
        Self {
            bvh: join_bvhs(&self.settled, &Bvh::new(items, false)),
            runs: runs.into(),
            ..self.clone()
        }
    }

    /// No face lies below this height, in metres.
    pub(crate) fn lowest_m(&self) -> f64 {
        self.bvh.lowest().into()
    }
}

/// The boxes are found a second time here, since keeping the exact ones would raise a bake's peak of memory.
fn items(level: &Level, runs: &[Run], first_number: usize) -> Vec<Item> {
    let item = |(index, run): (usize, &Run)| {
        let boxes = run.faces().map(|face| Bounds::of(level.triangle(face)));
        let Bounds { min, max } = boxes.fold(Bounds::EMPTY, Bounds::union);
        Item::new((first_number + index) as u32, [min, max])
    };
    runs.par_iter().with_min_len(FACES_PER_TASK as usize).enumerate().map(item).collect()
}

fn find_runs(level: &Level, faces: Range<u32>) -> Vec<Run> {
    let bounds = |index: u32| Bounds::of(level.triangle(index));
    let size = |bounds: Bounds| (bounds.max - bounds.min).element_sum();
    let (mut runs, mut start) = (Vec::new(), faces.start);
    while start < faces.end {
        let (mut all, mut end) = (bounds(start), start + 1);
        for next in (end..faces.end).take(LONGEST_RUN - 1).map(bounds) {
            let union = all.union(next);
            // A small face must not be tested wherever a large one is.
            let is_snug = size(union) <= RUN_GROWTH * size(next).min(size(all));
            if !is_snug && (union.max - union.min).max_element() > SMALL_RUN_M {
                break;
            }
            (all, end) = (union, end + 1);
        }
        runs.push(Run { start, end });
        start = end;
    }
    runs
}
