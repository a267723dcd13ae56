//! Builds the mesh that holds a grid's or a volume's cells, and reads the cells back from it.

use glam::IVec3;

use crate::cells::CellTable;
use crate::{Cell, Join, Lattice, Locator, MeshError, NavMesh, Rings};

/// On average, no room touches more than this many. Baked ones touch about ten, and the limit keeps
/// the time to load a file in proportion to its length.
const MOST_CONTACTS: usize = 256;

impl NavMesh {
    /// A grid. Each edge is a join from either end: `[a, b]` leads from `b.to` to `a.to` and back.
    pub fn of_grid(
        lattice: Lattice,
        vertices: &[(IVec3, u16)],
        edges: &[[Join; 2]],
    ) -> Result<Self, MeshError> {
        let is_sound =
            |[a, b]: &&[Join; 2]| a.to != b.to && (a.to.max(b.to) as usize) < vertices.len();
        if let Some([a, b]) = edges.iter().find(|edge| !is_sound(edge)) {
            return Err(MeshError::MissingVertex(a.to.min(b.to)));
        }
        let cells: Vec<Cell> = vertices.iter().map(|&(at, area)| Cell::around(at, area)).collect();
        let joins = edges.iter().flat_map(|&[a, b]| [(b.to, a), (a.to, b)]);
        Self::of_cells(lattice, &cells, joins.collect())
    }

    /// A flight volume. Rooms that share part of a wall are joined, and in each direction that face
    /// has the type of the room behind it.
    pub fn of_rooms(lattice: Lattice, rooms: &[Cell]) -> Result<Self, MeshError> {
        let mesh = Self::of_cells(lattice, rooms, Vec::new())?;
        let locator = Locator::new(&mesh);
        let (mut joins, mut contacts) = (Vec::new(), 0);
        for (from, room) in (0..).zip(rooms) {
            if !room.low.cmplt(room.high).all() {
                return Err(MeshError::NotConvex(from));
            }
            let [low, high] = room.bounds(lattice);
            for to in locator.in_box(low, high).filter(|&to| to != from) {
                let other = &rooms[to as usize];
                contacts += 1;
                let overlaps = room.low.max(other.low).cmplt(room.high.min(other.high)).all();
                if overlaps || contacts > MOST_CONTACTS * rooms.len() {
                    return Err(MeshError::Crowded(from));
                }
                joins.extend(room.face_with(other).map(|_| (from, Join::new(to, other.area))));
            }
        }
        Ok(mesh.with_cells(CellTable::new(rooms, joins)))
    }

    /// Whether this is a grid or a flight volume.
    pub fn has_cells(&self) -> bool {
        self.cell_table().is_some()
    }

    /// The box that a polygon is the floor of, if this is a grid or a flight volume.
    pub fn cell(&self, polygon: u32) -> Option<Cell> {
        let top = self.cell_table()?.tops[polygon as usize];
        let [low, far] = [0, 2].map(|k| self.vertices()[self.ring(polygon)[k] as usize]);
        Some(Cell::new(low, far.with_y(top), self.area_type(polygon)))
    }

    /// Every cell in the order of the polygons; none unless this is a grid or a flight volume.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + '_ {
        self.polygons().map_while(|polygon| self.cell(polygon))
    }

    /// The ways out of a cell, ordered by where they lead.
    pub fn joins(&self, polygon: u32) -> &[Join] {
        self.cell_table().map_or(&[], |table| table.joins(polygon))
    }

    /// Each pair of joined cells once: the join to the earlier cell, and that to the later one.
    pub fn join_pairs(&self) -> impl Iterator<Item = [Join; 2]> + '_ {
        self.polygons().flat_map(move |from| {
            self.joins(from).iter().filter(move |join| join.to > from).filter_map(move |&onward| {
                let back = self.joins(onward.to);
                Some([back[back.binary_search_by_key(&from, |join| join.to).ok()?], onward])
            })
        })
    }

    /// The table of the cells that are `kept`, given each polygon's new number if it has one.
    pub(crate) fn cells_among(
        &self,
        kept: &[u32],
        number: impl Fn(u32) -> Option<u32>,
    ) -> Option<CellTable> {
        self.cell_table()?;
        let cells: Vec<Cell> = kept.iter().filter_map(|&old| self.cell(old)).collect();
        let renumber = |join: &Join| Some(Join::new(number(join.to)?, join.area));
        let joins = (0..).zip(kept).flat_map(|(from, &old)| {
            self.joins(old).iter().filter_map(renumber).map(move |join| (from, join))
        });
        Some(CellTable::new(&cells, joins.collect()))
    }

    fn of_cells(
        lattice: Lattice,
        cells: &[Cell],
        joins: Vec<(u32, Join)>,
    ) -> Result<Self, MeshError> {
        let (mut vertices, mut rings) = (Vec::with_capacity(4 * cells.len()), Rings::default());
        for (index, &Cell { low, high, area }) in (0..).zip(cells) {
            if high.y > Lattice::LIMIT {
                return Err(MeshError::OutOfRange(index));
            }
            vertices.extend([low, low.with_z(high.z), high.with_y(low.y), low.with_x(high.x)]);
            rings.push(4 * index..4 * index + 4, area);
        }
        Ok(Self::new(lattice, &vertices, rings)?.with_cells(CellTable::new(cells, joins)))
    }
}
