//! Picks the floors out of a heightfield, and joins those that the ground leads between.

use std::ops::Range;

use glam::IVec2;

use crate::ground::GroundProfile;
use crate::heightfield::Crossing;
use crate::sampling::Facing;
use crate::window::Window;
use crate::{Body, Direction, Floor, Heightfield};

const NONE: Floor = Floor::MAX;

/// A floor that is added where the node itself has no walkable face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    pub node: IVec2,
    pub height: i32,
}

/// All floors of a tile: row by row, node by node, and from the bottom up.
#[derive(Debug, Default)]
pub(crate) struct Floors {
    pub window: Window,
    /// Lattice steps.
    pub heights: Vec<i32>,
    /// The floors that lack a neighbour, apart from those on the window's rim.
    pub edges: Vec<Floor>,
    /// Each node's first floor, and the end of the last node's.
    starts: Vec<u32>,
    /// From the window's corner.
    nodes: Vec<[u16; 2]>,
    neighbors: Vec<[Floor; 4]>,
    /// In the order of the floors.
    patches: Vec<Patch>,
    profile: GroundProfile,
}

impl Floors {
    pub fn find(&mut self, field: &Heightfield, body: &Body) {
        self.window = field.window;
        self.patches.clear();
        self.collect(field, body);
        self.join(field, body);
    }

    /// Adds floors, and joins everything anew.
    pub fn patch(&mut self, patches: &[Patch], field: &Heightfield, body: &Body) {
        self.patches.extend(patches);
        self.patches.sort_unstable_by_key(|patch| (patch.node.y, patch.node.x, patch.height));
        self.collect(field, body);
        self.join(field, body);
    }

    pub fn len(&self) -> usize {
        self.heights.len()
    }

    #[inline]
    pub fn node(&self, floor: Floor) -> IVec2 {
        let [x, z] = self.nodes[floor as usize];
        self.window.low + IVec2::new(x.into(), z.into())
    }

    /// A floor's node and height.
    #[inline]
    pub fn place(&self, floor: Floor) -> (IVec2, i32) {
        (self.node(floor), self.heights[floor as usize])
    }

    #[inline]
    pub fn next(&self, floor: Floor, direction: Direction) -> Option<Floor> {
        Some(self.neighbors[floor as usize][direction as usize]).filter(|&next| next != NONE)
    }

    /// The floors of a row's nodes from `west` to `east`, both included.
    #[inline]
    pub fn in_row(&self, row: i32, west: i32, east: i32) -> Range<usize> {
        let asked = Window { low: IVec2::new(west, row), high: IVec2::new(east, row) };
        let nodes = asked.intersect(self.window);
        if nodes.is_empty() {
            return 0..0;
        }
        let first = self.window.index(nodes.low);
        self.starts[first] as usize..self.starts[first + nodes.width()] as usize
    }

    pub fn is_patch(&self, floor: Floor) -> bool {
        let (node, height) = self.place(floor);
        let key = |patch: &Patch| (patch.node.y, patch.node.x, patch.height);
        self.patches.binary_search_by_key(&(node.y, node.x, height), key).is_ok()
    }

    fn collect(&mut self, field: &Heightfield, body: &Body) {
        self.starts.clear();
        self.heights.clear();
        self.nodes.clear();
        let mut patches = self.patches.iter().peekable();
        for (z, row) in self.window.rows().enumerate() {
            for (x, column) in field.row(row).enumerate() {
                let first = self.heights.len();
                self.starts.push(first as u32);
                push_floors(column, body, &mut self.heights);
                let node = IVec2::new(self.window.low.x + x as i32, row);
                while let Some(patch) = patches.next_if(|patch| patch.node == node) {
                    self.heights.push(patch.height);
                    self.heights[first..].sort_unstable();
                }
                (first..self.heights.len()).for_each(|_| self.nodes.push([x as u16, z as u16]));
            }
        }
        self.starts.push(self.heights.len() as u32);
    }

    fn join(&mut self, field: &Heightfield, body: &Body) {
        self.neighbors.clear();
        self.neighbors.resize(self.heights.len(), [NONE; 4]);
        let (width, count) = (self.window.width(), self.window.len());
        for row_start in (0..count).step_by(width) {
            for node in row_start..row_start + width - 1 {
                self.join_nodes(node, node + 1, Direction::East, field, body);
            }
        }
        for node in 0..count - width {
            self.join_nodes(node, node + width, Direction::South, field, body);
        }
        self.edges.clear();
        for row in self.window.low.y + 1..self.window.high.y {
            let floors = self.in_row(row, self.window.low.x + 1, self.window.high.x - 1);
            let open = floors.filter(|&floor| self.neighbors[floor].contains(&NONE));
            self.edges.extend(open.map(|floor| floor as Floor));
        }
    }

    /// Walks up both nodes' floors at once, and joins those that are each other's nearest.
    #[inline(always)]
    fn join_nodes(
        &mut self,
        from: usize,
        to: usize,
        way: Direction,
        field: &Heightfield,
        body: &Body,
    ) {
        let (mut a, a_end) = (self.starts[from] as usize, self.starts[from + 1] as usize);
        let (mut b, b_end) = (self.starts[to] as usize, self.starts[to + 1] as usize);
        while a < a_end && b < b_end {
            let gap = |a: usize, b: usize| (self.heights[a] - self.heights[b]).abs();
            let rise = gap(a, b);
            if a + 1 < a_end && gap(a + 1, b) < rise {
                a += 1;
            } else if b + 1 < b_end && gap(a, b + 1) < rise {
                b += 1;
            } else {
                if rise <= body.step || self.is_climbed_in_parts(a, b, way, field, body) {
                    self.neighbors[a][way as usize] = b as Floor;
                    self.neighbors[b][way.turned(2) as usize] = a as Floor;
                }
                (a, b) = (a + 1, b + 1);
            }
        }
    }

    /// Whether a rise of more than a step is made of slopes and lesser steps.
    #[cold]
    fn is_climbed_in_parts(
        &mut self,
        from: usize,
        to: usize,
        way: Direction,
        field: &Heightfield,
        body: &Body,
    ) -> bool {
        let (start, goal) = (self.place(from as Floor), self.heights[to]);
        f64::from((goal - start.1).abs() - body.step) <= body.rise_per_cell
            && self.profile.trace(field, body, start, way).arrives_at(goal)
    }
}

/// A walkable face is a floor if the body fits above it. Of those within a step of one another,
/// the top one counts. Steep faces within a step above it, such as the foot of a rock, are walked
/// through.
#[inline(always)]
fn push_floors(column: &[Crossing], body: &Body, heights: &mut Vec<i32>) {
    for (index, crossing) in column.iter().enumerate() {
        if !crossing.is(Facing::Walkable) {
            continue;
        }
        let height = crossing.height();
        let mut above = column[index + 1..].iter();
        let roof =
            above.find(|face| face.is(Facing::Walkable) || face.height() - height > body.step);
        if roof.is_none_or(|roof| roof.height() - height >= body.height) {
            heights.push(height);
        }
    }
}
