//! Which cells of space the level's faces pass through.

use std::io::{self, Write};

use glam::{DVec3, I64Vec3};

use crate::faces::SolidFace;
use crate::{PlaytestError, Scenery};

/// A byte each, as exported.
const MOST_CELLS: f64 = 2e9;

/// A face on the border between two cells belongs to the one above it. In cells.
const BORDER_SHIFT: f64 = 1e-6;

/// A grid of cubes over a whole level. A cell is occupied if a face passes through it.
#[derive(Clone, Debug, PartialEq)]
pub struct Occupancy {
    origin: DVec3,
    cell_m: f64,
    size: I64Vec3,
    /// A bit a cell. Z runs fastest, and X slowest.
    bits: Vec<u64>,
}

impl Occupancy {
    /// Bakes the grid once. Any number of environments can share it.
    pub fn bake(scenery: &Scenery, cell_m: f64) -> Result<Self, PlaytestError> {
        let cell_m = PlaytestError::positive("the size of a cell", cell_m)?;
        let [origin, far] = scenery.bounds;
        let size = ((far - origin) / cell_m + BORDER_SHIFT).floor() + 1.0;
        let cells = size.element_product();
        if cells > MOST_CELLS {
            return Err(PlaytestError::TooManyCells { cells, limit: MOST_CELLS });
        }
        let bits = vec![0; (cells as usize).div_ceil(64)];
        let mut grid = Self { origin, cell_m, size: size.as_i64vec3(), bits };
        for face in &scenery.faces {
            grid.mark(face, face.bounds().map(|corner| grid.cell_at(corner)));
        }
        Ok(grid)
    }

    /// The lowest corner of the first cell.
    pub fn origin(&self) -> DVec3 {
        self.origin
    }

    /// The side of a cell, in metres.
    pub fn cell_m(&self) -> f64 {
        self.cell_m
    }

    /// How many cells there are along X, Y and Z.
    pub fn shape(&self) -> [usize; 3] {
        self.size.to_array().map(|count| count as usize)
    }

    /// Whether a face passes through the cell that holds a point. Outside the grid, none does.
    pub fn is_occupied(&self, point: DVec3) -> bool {
        let cell = self.cell_at(point);
        cell.min_element() >= 0 && cell.cmplt(self.size).all() && self.bit(self.index(cell))
    }

    /// Writes a NumPy array of booleans, indexed by X, Y and Z.
    pub fn write_npy(&self, out: &mut dyn Write) -> io::Result<()> {
        const MAGIC_AND_VERSION: &[u8] = b"\x93NUMPY\x01\x00";
        // With the ten bytes before it, this starts the data at a multiple of 64.
        const HEADER_BYTES: u16 = 118;
        let [x, y, z] = self.shape();
        let header =
            format!("{{'descr': '|b1', 'fortran_order': False, 'shape': ({x}, {y}, {z}), }}");
        out.write_all(MAGIC_AND_VERSION)?;
        out.write_all(&HEADER_BYTES.to_le_bytes())?;
        writeln!(out, "{header:width$}", width = usize::from(HEADER_BYTES) - 1)?;
        (0..x * y).try_for_each(|row| {
            let cells: Vec<u8> = (row * z..(row + 1) * z).map(|it| self.bit(it).into()).collect();
            out.write_all(&cells)
        })
    }

    /// Halves a block of cells until it is one, so that a large, slanting face costs no more than
    /// the cells that it touches.
    fn mark(&mut self, face: &SolidFace, [first, last]: [I64Vec3; 2]) {
        let corner = |cell: I64Vec3| self.origin + (cell.as_dvec3() - BORDER_SHIFT) * self.cell_m;
        if !face.touches_box([corner(first), corner(last + 1)]) {
            return;
        }
        if first == last {
            let index = self.index(first);
            self.bits[index / 64] |= 1 << (index % 64);
            return;
        }
        let (axis, mut lower_last, mut upper_first) = ((last - first).max_position(), last, first);
        lower_last[axis] = first[axis].midpoint(last[axis]);
        upper_first[axis] = lower_last[axis] + 1;
        self.mark(face, [first, lower_last]);
        self.mark(face, [upper_first, last]);
    }

    fn cell_at(&self, point: DVec3) -> I64Vec3 {
        ((point - self.origin) / self.cell_m + BORDER_SHIFT).floor().as_i64vec3()
    }

    fn index(&self, cell: I64Vec3) -> usize {
        ((cell.x * self.size.y + cell.y) * self.size.z + cell.z) as usize
    }

    fn bit(&self, index: usize) -> bool {
        self.bits[index / 64] >> (index % 64) & 1 == 1
    }
}
