//! Grids and flight volumes: boxes along the axes, and the joins between them.
//!
//! Both are held as a [`NavMesh`](crate::NavMesh) with one rectangle for each box, its floor. The rectangles share
//! no edges; the joins make them neighbours instead. So islands, pruning, links and the
//! reachability tables treat every kind of space alike.

use glam::{DVec3, IVec3};

use crate::Lattice;

/// A room of a flight volume, or the flat square around a vertex of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// Its lowest corner, in lattice steps.
    pub low: IVec3,
    /// Its highest corner.
    pub high: IVec3,
    /// Its area type.
    pub area: u16,
}

/// One direction of a grid's edge, or of the face between two rooms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Join {
    /// The cell that it leads to.
    pub to: u32,
    /// The area type that is paid for in this direction.
    pub area: u16,
}

/// What a mesh of cells holds beyond their floors.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CellTable {
    pub tops: Vec<i32>,
    /// Where each cell's joins start, and where the last one's end.
    starts: Vec<u32>,
    joins: Vec<Join>,
}

impl Cell {
    /// The box between its lowest and highest corner.
    pub fn new(low: IVec3, high: IVec3, area: u16) -> Self {
        Self { low, high, area }
    }

    /// The square around a grid's vertex. A grid's horizontal step is half its spacing.
    pub fn around(vertex: IVec3, area: u16) -> Self {
        let reach = IVec3::new(1, 0, 1);
        Self::new(vertex.wrapping_sub(reach), vertex.wrapping_add(reach), area)
    }

    /// The lowest and highest corner of the rectangle in which two rooms meet, if they do.
    pub fn face_with(&self, other: &Self) -> Option<[IVec3; 2]> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        let is_face = low.cmple(high).all() && low.cmplt(high).bitmask().count_ones() == 2;
        is_face.then_some([low, high])
    }

    /// The lowest and highest corner in metres.
    pub fn bounds(&self, lattice: Lattice) -> [DVec3; 2] {
        [self.low, self.high].map(|corner| lattice.to_metres(corner))
    }

    /// The middle in metres, which for a grid is the vertex.
    pub fn centre(&self, lattice: Lattice) -> DVec3 {
        let [low, high] = self.bounds(lattice);
        low.midpoint(high)
    }
}

impl Join {
    /// A join from its parts.
    pub fn new(to: u32, area: u16) -> Self {
        Self { to, area }
    }
}

impl CellTable {
    pub fn new(cells: &[Cell], mut joins: Vec<(u32, Join)>) -> Self {
        joins.sort_unstable();
        joins.dedup_by_key(|(from, join)| (*from, join.to));
        let mut starts = vec![0; cells.len() + 1];
        joins.iter().for_each(|&(from, _)| starts[from as usize + 1] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        let joins = joins.into_iter().map(|(_, join)| join).collect();
        Self { tops: cells.iter().map(|cell| cell.high.y).collect(), starts, joins }
    }

    pub fn joins(&self, cell: u32) -> &[Join] {
        &self.joins[self.starts[cell as usize] as usize..self.starts[cell as usize + 1] as usize]
    }
}
