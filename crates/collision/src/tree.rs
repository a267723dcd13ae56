//! A tree of boxes with eight children a node.
//!
//! Boxes are split as points in six dimensions, their two corners. That parts large faces from
//! small ones, which a split by centres does not, and needs no cost model.

use std::convert::Infallible;
use std::ops::ControlFlow;

use glam::Vec3;
use navbake_level::Level;
use rayon::prelude::*;

use crate::region::{Boxes, rounded_outward};
use crate::{Face, Region};

const WIDTH: usize = 8;

/// Fewer faces than this are not worth another thread.
const PARALLEL_FACES: usize = 4096;

/// An index of a level's faces. All agents share one.
#[derive(Debug)]
pub struct Collider<'a> {
    level: &'a Level,
    root: Node,
    lowest_m: f64,
}

#[derive(Debug)]
struct Node {
    boxes: Boxes,
    children: Children,
}

#[derive(Debug)]
enum Children {
    Nodes(Box<[Node]>),
    Faces([u32; WIDTH]),
}

#[derive(Clone, Copy)]
struct Item {
    bounds: [Vec3; 2],
    face: u32,
}

impl<'a> Collider<'a> {
    /// Indexes a level.
    pub fn new(level: &'a Level) -> Self {
        let item =
            |face| Item { bounds: rounded_outward(Face(level.triangle(face)).bounds()), face };
        let faces = (0..level.triangle_count() as u32).into_par_iter().with_min_len(PARALLEL_FACES);
        let mut items: Vec<Item> = faces.map(item).collect();
        let (root, [low, _]) = Node::build(&mut items);
        Self { level, root, lowest_m: low.y.into() }
    }

    /// The level that was indexed.
    pub fn level(&self) -> &'a Level {
        self.level
    }

    /// No face lies below this height, in metres.
    pub fn lowest_m(&self) -> f64 {
        self.lowest_m
    }

    /// Visits every face that touches the region, and some that are near it. Their order depends
    /// on the whole level, so no result should depend on it.
    #[inline]
    pub fn for_each(&self, region: &Region, mut visit: impl FnMut(Face)) {
        self.for_each_index(region, |face| visit(Face(self.level.triangle(face))));
    }

    /// Like [`Self::for_each`], with the index of each face in the level.
    #[inline]
    pub fn for_each_index(&self, region: &Region, mut visit: impl FnMut(u32)) {
        let ControlFlow::<Infallible>::Continue(()) = self.root.walk(region, &mut |face| {
            visit(face);
            ControlFlow::Continue(())
        });
    }

    /// Like [`Self::for_each`], but stops at the first face for which `visit` has an answer.
    #[inline]
    pub fn find_map<T>(
        &self,
        region: &Region,
        mut visit: impl FnMut(Face) -> Option<T>,
    ) -> Option<T> {
        let mut visit_index = |face| match visit(Face(self.level.triangle(face))) {
            Some(answer) => ControlFlow::Break(answer),
            None => ControlFlow::Continue(()),
        };
        self.root.walk(region, &mut visit_index).break_value()
    }
}

impl Node {
    fn build(items: &mut [Item]) -> (Self, [Vec3; 2]) {
        if items.len() <= WIDTH {
            let faces = std::array::from_fn(|k| items.get(k).map_or(0, |item| item.face));
            return Self::around(items.iter().map(|item| item.bounds), Children::Faces(faces));
        }
        let is_large = items.len() > PARALLEL_FACES;
        let mut groups = vec![items];
        while let Some(index) = group_to_split(&groups) {
            let halves = split(groups.swap_remove(index));
            groups.extend(halves);
        }
        let (nodes, bounds): (Vec<_>, Vec<_>) = if is_large {
            groups.into_par_iter().map(Self::build).unzip()
        } else {
            groups.into_iter().map(Self::build).unzip()
        };
        Self::around(bounds.into_iter(), Children::Nodes(nodes.into()))
    }

    fn around(bounds: impl Iterator<Item = [Vec3; 2]>, children: Children) -> (Self, [Vec3; 2]) {
        let (mut boxes, mut all) = (Boxes::EMPTY, [Vec3::INFINITY, Vec3::NEG_INFINITY]);
        for (index, [low, high]) in bounds.enumerate() {
            boxes.set(index, [low, high]);
            all = [all[0].min(low), all[1].max(high)];
        }
        (Self { boxes, children }, all)
    }

    fn walk<T>(
        &self,
        region: &Region,
        visit: &mut impl FnMut(u32) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let mut touched = region.touches(&self.boxes);
        while touched != 0 {
            let index = touched.trailing_zeros() as usize;
            touched &= touched - 1;
            match &self.children {
                Children::Nodes(nodes) => nodes[index].walk(region, visit)?,
                Children::Faces(faces) => visit(faces[index])?,
            }
        }
        ControlFlow::Continue(())
    }
}

fn group_to_split(groups: &[&mut [Item]]) -> Option<usize> {
    let largest = (0..groups.len()).max_by_key(|&index| groups[index].len())?;
    (groups.len() < WIDTH && groups[largest].len() > WIDTH).then_some(largest)
}

/// Splits across the middle of the widest spread. Small groups, and those with no spread, are
/// split at a median that fills the leaves.
fn split(items: &mut [Item]) -> [&mut [Item]; 2] {
    let (corner, axis, middle) = widest_spread(items);
    let key = |item: &Item| item.bounds[corner][axis];
    let mut low_count = 0;
    if items.len() > 4 * WIDTH {
        for index in 0..items.len() {
            let is_low = key(&items[index]) < middle;
            items.swap(low_count, index);
            low_count += usize::from(is_low);
        }
    }
    if low_count == 0 || low_count == items.len() {
        low_count = (items.len() / 2).next_multiple_of(WIDTH).min(items.len() - 1);
        items.select_nth_unstable_by(low_count, |a, b| key(a).total_cmp(&key(b)));
    }
    items.split_at_mut(low_count).into()
}

/// Which corner and axis of the boxes varies most, and the middle of its range, by a sample.
fn widest_spread(items: &[Item]) -> (usize, usize, f32) {
    const SAMPLES: usize = 256;
    let (mut least, mut most) = ([Vec3::INFINITY; 2], [Vec3::NEG_INFINITY; 2]);
    for &Item { bounds: [low, high], .. } in items.iter().step_by(items.len() / SAMPLES + 1) {
        least = [least[0].min(low), least[1].min(high)];
        most = [most[0].max(low), most[1].max(high)];
    }
    let spread = [0, 1].map(|corner| most[corner] - least[corner]);
    let corner = usize::from(spread[1].max_element() > spread[0].max_element());
    let axis = spread[corner].max_position();
    (corner, axis, least[corner][axis].midpoint(most[corner][axis]))
}
