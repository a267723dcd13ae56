//! A layer's grid, or the rooms of its flight volume.

use navbake_model::{Agent, Cell, IVec3, Join, NavMesh};

use super::lattice::Record;
use crate::error::Fault;
use crate::packing::{Field, Reader, Writer, narrow};
use crate::record;

/// X, Y and Z, less those of the cell before.
const PLACE: Field = Field(0);
const AREA_TYPE: Field = Field(3);
/// A room's X, Y and Z.
const SIZE: Field = Field(4);
/// How many edges lead from a vertex to later ones.
const EDGE_COUNT: Field = Field(4);
/// How many vertices on an edge leads, less that number for the last edge of the same rank.
const STRIDE: Field = Field(5);
/// Onward and back: the type plus one, or 0 for that of the vertex ahead.
const EDGE_TYPE: Field = Field(6);

/// From one vertex of a row to the next.
const ALONG_ROW: IVec3 = IVec3::new(2, 0, 0);

pub(crate) fn encode_rooms(mesh: &NavMesh) -> Vec<u8> {
    let has_areas = mesh.cells().any(|room| room.area != 0);
    let (mut out, mut before) = (Writer::default(), IVec3::ZERO);
    for room in mesh.cells() {
        out.put_row(PLACE, (room.low - before).to_array());
        before = room.low;
        if has_areas {
            out.put(AREA_TYPE, room.area.into());
        }
        (0..3).for_each(|axis| out.put(SIZE.nth(axis), (room.high - room.low)[axis] as u32));
    }
    record::write(&Record::of(mesh, &out.finish()))
}

pub(crate) fn decode_rooms(payload: &[u8]) -> Result<NavMesh, Fault> {
    let record: Record = record::read(payload)?;
    let mut input = Reader::new(record.stream.0)?;
    let (mut rooms, mut low) = (Vec::new(), IVec3::ZERO);
    for _ in 0..record.count {
        low = low.wrapping_add(input.get_row(PLACE)?.into());
        let area = narrow(input.get_or_zero(AREA_TYPE)?)?;
        let mut high = low;
        for axis in 0..3 {
            high[axis] = low[axis].wrapping_add_unsigned(input.get(SIZE.nth(axis))?);
        }
        rooms.push(Cell::new(low, high, area));
    }
    input.finish()?;
    NavMesh::of_rooms(record.lattice(), &rooms).map_err(Fault::Mesh)
}

/// The last stride of the first edge of a vertex, of the second, and so on.
#[derive(Default)]
struct Strides(Vec<u32>);

impl Strides {
    fn of_rank(&mut self, rank: usize) -> &mut u32 {
        self.0.resize(self.0.len().max(rank + 1), 0);
        &mut self.0[rank]
    }
}

pub(crate) fn encode_grid(agent: &Agent, mesh: &NavMesh) -> Vec<u8> {
    let type_code = |join: Join| {
        if join.area == mesh.area_type(join.to) { 0 } else { u32::from(join.area) + 1 }
    };
    let has_areas = mesh.cells().any(|cell| cell.area != 0);
    let has_edge_types = mesh.join_pairs().flatten().any(|join| type_code(join) != 0);
    let (mut out, mut before, mut strides) = (Writer::default(), IVec3::ZERO, Strides::default());
    let mut edges = mesh.join_pairs().peekable();
    for (index, cell) in (0..).zip(mesh.cells()) {
        let vertex = (cell.low + cell.high) / 2;
        out.put_row(PLACE, vertex.wrapping_sub(before + ALONG_ROW).to_array());
        before = vertex;
        if has_areas {
            out.put(AREA_TYPE, cell.area.into());
        }
        let own: Vec<_> =
            std::iter::from_fn(|| edges.next_if(|edge| edge[0].to == index)).collect();
        out.put(EDGE_COUNT, own.len() as u32);
        for (rank, [back, onward]) in own.into_iter().enumerate() {
            let last = std::mem::replace(strides.of_rank(rank), onward.to - index);
            out.put_signed(STRIDE, (onward.to - index).wrapping_sub(last) as i32);
            if has_edge_types {
                [onward, back].into_iter().for_each(|join| out.put(EDGE_TYPE, type_code(join)));
            }
        }
    }
    record::write(&(agent.spacing, agent.neighbors, Record::of(mesh, &out.finish())))
}

/// Also fills in what the agent says about grids.
pub(crate) fn decode_grid(payload: &[u8], agent: &mut Agent) -> Result<NavMesh, Fault> {
    let record: Record;
    (agent.spacing, agent.neighbors, record) = record::read(payload)?;
    let mut input = Reader::new(record.stream.0)?;
    let (mut vertices, mut coded) = (Vec::new(), Vec::new());
    let (mut vertex, mut strides) = (IVec3::ZERO, Strides::default());
    for index in 0..record.count {
        vertex = vertex.wrapping_add(ALONG_ROW).wrapping_add(input.get_row(PLACE)?.into());
        vertices.push((vertex, narrow(input.get_or_zero(AREA_TYPE)?)?));
        for rank in 0..input.get(EDGE_COUNT)? as usize {
            let stride = strides.of_rank(rank);
            *stride = stride.wrapping_add_signed(input.get_signed(STRIDE)?);
            let onward = (index.wrapping_add(*stride), input.get_or_zero(EDGE_TYPE)?);
            coded.push([(index, input.get_or_zero(EDGE_TYPE)?), onward]);
        }
    }
    input.finish()?;
    let join = |(to, code): (u32, u32)| {
        let ahead = vertices.get(to as usize).map_or(0, |&(_, area)| area);
        Ok(Join::new(to, code.checked_sub(1).map_or(Ok(ahead), narrow)?))
    };
    let edges = coded.into_iter().map(|[back, onward]| Ok([join(back)?, join(onward)?]));
    let edges = edges.collect::<Result<Vec<_>, Fault>>()?;
    NavMesh::of_grid(record.lattice(), &vertices, &edges).map_err(Fault::Mesh)
}
