//! A bounding volume hierarchy with eight children a node.
//!
//! Boxes are split as points in six dimensions, their two corners. That parts large items from
//! small ones, which a split by centres does not, and needs no cost model. They are 32-bit and
//! rounded outward, so they only ever cull.

pub(crate) mod join;

use std::sync::Arc;

use glam::{DVec3, Vec3, Vec4};

/// The children of a node. Their boxes fill two vectors of four lanes, and their hits one byte.
const WIDTH: usize = 8;

/// The lower half of the levels is split at medians, which is enough for 2^32 items.
const MAX_DEPTH: usize = 24;

/// An index of numbered boxes. Clones share it.
#[derive(Clone, Debug)]
pub struct Bvh(Node);

#[derive(Clone, Debug)]
struct Node {
    boxes: [Boxes; 2],
    children: Children,
}

#[derive(Clone, Debug)]
enum Children {
    Nodes(Arc<[Node]>),
    Items([u32; WIDTH]),
}

/// Names a node by the way to it from the root, so that a search can keep it from one frame to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Branch {
    /// One digit of base [`WIDTH`] for each level, the root's lowest.
    turns: u128,
    depth: u32,
}

/// What a node holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Child {
    /// Another node.
    Branch(Branch),
    /// The item with this number.
    Item(u32),
}

/// Four boxes, as one vector for each axis.
#[derive(Clone, Copy, Debug)]
pub struct Boxes {
    /// Their lowest corners.
    pub low: [Vec4; 3],
    /// Their highest corners.
    pub high: [Vec4; 3],
}

/// A numbered box.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    bounds: [Vec3; 2],
    number: u32,
}

impl Item {
    /// An item from its lowest and highest corner.
    #[inline]
    pub fn new(number: u32, bounds: [DVec3; 2]) -> Self {
        Self { bounds: rounded_outward(bounds), number }
    }
}

impl Boxes {
    /// What lies inside another box, and a bit for each of the four that has such a part.
    #[inline(always)]
    pub fn clipped(&self, [low, high]: [Vec3; 2]) -> (Self, u32) {
        // Not by `map`, which is not always inlined.
        let raised = |k: usize| self.low[k].max(Vec4::splat(low[k]));
        let lowered = |k: usize| self.high[k].min(Vec4::splat(high[k]));
        let (low, high) = ([raised(0), raised(1), raised(2)], [lowered(0), lowered(1), lowered(2)]);
        let is_left = low[0].cmple(high[0]) & low[1].cmple(high[1]) & low[2].cmple(high[2]);
        (Self { low, high }, is_left.bitmask())
    }
}

impl Bvh {
    /// Indexes some items. `use_threads` needs the feature `parallel`, and gives the same tree.
    pub fn new(mut items: Vec<Item>, use_threads: bool) -> Self {
        Self(Node::build(&mut items, 1, use_threads).0)
    }

    /// No item lies below this.
    pub fn lowest(&self) -> f32 {
        self.0.bounds()[0].y
    }

    /// The items for whose boxes, and all the boxes around those, `touches` sets a bit.
    #[inline]
    pub fn query(&self, touches: impl Fn(&Boxes) -> u32) -> impl Iterator<Item = u32> {
        let bits = move |node: &Node| node.touched(&touches);
        let (mut node, mut untried) = (&self.0, bits(&self.0));
        let (mut stack, mut depth) = ([None; MAX_DEPTH], 0_usize);
        std::iter::from_fn(move || {
            loop {
                while untried == 0 {
                    depth = depth.checked_sub(1)?;
                    (node, untried) = stack[depth]?;
                }
                let index = untried.trailing_zeros() as usize;
                untried &= untried - 1;
                match &node.children {
                    Children::Items(items) => return Some(items[index]),
                    Children::Nodes(nodes) => {
                        stack[depth] = Some((node, untried));
                        depth += usize::from(untried != 0);
                        (node, untried) = (&nodes[index], bits(&nodes[index]));
                    }
                }
            }
        })
    }

    /// The first answer that `visit` has for one of the items of [`Self::query`]. It is the quicker
    /// of the two, since it keeps no state between items.
    #[inline(always)]
    pub fn find_map<T>(
        &self,
        touches: impl Fn(&Boxes) -> u32,
        mut visit: impl FnMut(u32) -> Option<T>,
    ) -> Option<T> {
        self.0.find_map(&touches, &mut visit)
    }

    /// Visits the items that may be nearest to a point, by branch and bound. `limit` is the squared
    /// distance to look within, and `visit` returns it anew.
    pub fn search_near(&self, point: DVec3, mut limit: f64, mut visit: impl FnMut(u32) -> f64) {
        self.0.search_near(point, &mut limit, &mut visit);
    }

    /// Visits the children of a node, each with the squared distance from a point to its box. The default branch is
    /// the root.
    pub fn open(
        &self,
        Branch { turns, depth }: Branch,
        point: DVec3,
        mut visit: impl FnMut(f64, Child),
    ) {
        let found = (0..depth).try_fold(&self.0, |node, level| match &node.children {
            Children::Nodes(nodes) => {
                nodes.get((turns >> (level * WIDTH.ilog2())) as usize % WIDTH)
            }
            Children::Items(_) => None,
        });
        let Some(node) = found else { return };
        for index in (0..WIDTH).filter(|&index| node.is_used(index)) {
            let child = match &node.children {
                Children::Items(items) => Child::Item(items[index]),
                Children::Nodes(_) => Child::Branch(Branch {
                    turns: turns | (index as u128) << (depth * WIDTH.ilog2()),
                    depth: depth + 1,
                }),
            };
            visit(node.gap_m2(index, point), child);
        }
    }
}

impl Node {
    fn build(items: &mut [Item], depth: usize, use_threads: bool) -> (Self, [Vec3; 2]) {
        if items.len() <= WIDTH {
            let numbers = std::array::from_fn(|k| items.get(k).map_or(0, |item| item.number));
            return Self::around(items.iter().map(|item| item.bounds), Children::Items(numbers));
        }
        /// Fewer items than this are not worth another thread.
        const PARALLEL_ITEMS: usize = 4096;
        let use_threads = use_threads && items.len() > PARALLEL_ITEMS;
        let mut groups = vec![items];
        while let Some(index) = group_to_split(&groups) {
            let halves = split(groups.swap_remove(index), depth > MAX_DEPTH / 2);
            groups.extend(halves);
        }
        let build = |group| Self::build(group, depth + 1, use_threads);
        let (nodes, bounds): (Vec<_>, Vec<_>) = match use_threads {
            #[cfg(feature = "parallel")]
            true => {
                use rayon::prelude::*;
                groups.into_par_iter().map(build).unzip()
            }
            _ => groups.into_iter().map(build).unzip(),
        };
        Self::around(bounds.into_iter(), Children::Nodes(nodes.into()))
    }

    fn around(bounds: impl Iterator<Item = [Vec3; 2]>, children: Children) -> (Self, [Vec3; 2]) {
        let mut boxes = [Boxes { low: [Vec4::INFINITY; 3], high: [Vec4::NEG_INFINITY; 3] }; 2];
        let mut all = [Vec3::INFINITY, Vec3::NEG_INFINITY];
        for (index, [low, high]) in bounds.enumerate() {
            for axis in 0..3 {
                boxes[index / 4].low[axis][index % 4] = low[axis];
                boxes[index / 4].high[axis][index % 4] = high[axis];
            }
            all = [all[0].min(low), all[1].max(high)];
        }
        (Self { boxes, children }, all)
    }

    fn bounds(&self) -> [Vec3; 2] {
        let [a, b] = &self.boxes;
        let low = std::array::from_fn(|axis| a.low[axis].min(b.low[axis]).min_element());
        let high = std::array::from_fn(|axis| a.high[axis].max(b.high[axis]).max_element());
        [low, high].map(Vec3::from_array)
    }

    /// A bit for each child.
    #[inline(always)]
    fn touched(&self, touches: &impl Fn(&Boxes) -> u32) -> u32 {
        touches(&self.boxes[0]) | touches(&self.boxes[1]) << 4
    }

    fn find_map<T>(
        &self,
        touches: &impl Fn(&Boxes) -> u32,
        visit: &mut impl FnMut(u32) -> Option<T>,
    ) -> Option<T> {
        let mut untried = self.touched(touches);
        while untried != 0 {
            let index = untried.trailing_zeros() as usize % WIDTH;
            untried &= untried - 1;
            let found = match &self.children {
                Children::Items(items) => visit(items[index]),
                Children::Nodes(nodes) => nodes[index].find_map(touches, visit),
            };
            if found.is_some() {
                return found;
            }
        }
        None
    }

    fn is_used(&self, child: usize) -> bool {
        self.boxes[child / 4].low[0][child % 4].is_finite()
    }

    #[inline(always)]
    fn gap_m2(&self, child: usize, point: DVec3) -> f64 {
        let Boxes { low, high } = &self.boxes[child / 4];
        let [low, high] = [low, high].map(|it| Vec3::from(it.map(|axis| axis[child % 4])));
        point.max(low.into()).min(high.into()).distance_squared(point)
    }

    fn search_near(&self, point: DVec3, limit: &mut f64, visit: &mut impl FnMut(u32) -> f64) {
        let mut order: [_; WIDTH] = std::array::from_fn(|index| (self.gap_m2(index, point), index));
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (gap, index) in order {
            match &self.children {
                _ if gap > *limit || !self.is_used(index) => {}
                Children::Items(items) => *limit = visit(items[index]),
                Children::Nodes(nodes) => nodes[index].search_near(point, limit, visit),
            }
        }
    }
}

/// A finite 32-bit box that holds the given one.
#[inline]
pub fn rounded_outward([low, high]: [DVec3; 2]) -> [Vec3; 2] {
    const LIMIT: DVec3 = DVec3::splat(1e30);
    let [low, high] = [low, high].map(|corner| corner.clamp(-LIMIT, LIMIT));
    let slack = |corner: DVec3| corner.abs() * f64::from(f32::EPSILON);
    [(low - slack(low)).as_vec3(), (high + slack(high)).as_vec3()]
}

fn group_to_split(groups: &[&mut [Item]]) -> Option<usize> {
    let largest = (0..groups.len()).max_by_key(|&index| groups[index].len())?;
    (groups.len() < WIDTH && groups[largest].len() > WIDTH).then_some(largest)
}

/// Splits across the middle of the widest spread. Small or deep groups, and those with no spread,
/// are split at a median that fills the leaves.
fn split(items: &mut [Item], is_deep: bool) -> [&mut [Item]; 2] {
    let (corner, axis, middle) = widest_spread(items);
    let key = |item: &Item| item.bounds[corner][axis];
    let mut low_count = 0;
    if items.len() > 4 * WIDTH && !is_deep {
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
    // A rough choice only makes the tree a little slower, so the time to choose need not follow the items.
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
