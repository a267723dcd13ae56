//! The detail meshes of a layer's polygons. The points on an edge are stored by the first polygon that
//! has it, and triangles by their apexes, much as in Edgebreaker.

use std::collections::BTreeMap;

use navbake_model::internal::{Apex, DetailCoding};
use navbake_model::{Detail, IVec3, NavMesh};

use super::edge_frame::EdgeFrame;
use crate::error::Fault;
use crate::packing::{Field, Reader, Writer};

const HAS_DETAIL: Field = Field(0);
const POINTS_ON_EDGE: Field = Field(1);
/// Along, aside and above, from the point before.
const EDGE_STEP: Field = Field(2);
/// 0 for a new point, and otherwise its place on the front.
const APEX: Field = Field(5);
/// X, Y and Z, from the middle of the gate.
const MISS: Field = Field(6);

pub(crate) fn encode(mesh: &NavMesh) -> Vec<u8> {
    pack(mesh).finish()
}

pub(crate) fn pack(mesh: &NavMesh) -> Writer {
    let mut out = Writer::default();
    for polygon in mesh.polygons() {
        out.put(HAS_DETAIL, mesh.detail(polygon).is_some().into());
        let Some(detail) = mesh.detail(polygon) else { continue };
        let edges = EdgeFrame::all(mesh, polygon).zip(mesh.edges(polygon));
        for ((frame, ([start, _], across)), points) in edges.zip(mesh.edge_points(polygon)) {
            if across.is_none_or(|other| other > polygon) {
                out.put(POINTS_ON_EDGE, points.len() as u32);
                points.iter().fold(mesh.vertices()[start as usize], |before, &point| {
                    out.put_row(EDGE_STEP, frame.split(point - before));
                    point
                });
            }
        }
        detail.retrace(|gate, apex| match apex {
            Apex::Front(offset) => out.put_signed(APEX, offset),
            Apex::New(point) => {
                out.put_signed(APEX, 0);
                out.put_row(MISS, (point - middle(gate)).to_array());
            }
        });
    }
    out
}

/// Gives a mesh its detail meshes.
pub(crate) fn decode(payload: &[u8], mesh: NavMesh) -> Result<NavMesh, Fault> {
    unpack(Reader::new(payload)?, mesh)
}

pub(crate) fn unpack(mut input: Reader, mesh: NavMesh) -> Result<NavMesh, Fault> {
    let mut on_edges = BTreeMap::new();
    let detail = |polygon| {
        if input.get(HAS_DETAIL)? == 0 {
            return Ok(None);
        }
        let rim = get_rim(&mut input, &mesh, polygon, &mut on_edges)?;
        let detail = Detail::grow(rim, |gate| match input.get_signed(APEX).ok()? {
            0 => Some(Apex::New(middle(gate).wrapping_add(input.get_row(MISS).ok()?.into()))),
            offset => Some(Apex::Front(offset)),
        });
        detail.map(Some).ok_or(Fault::Broken("its triangles do not fill a polygon"))
    };
    let details = mesh.polygons().map(detail).collect::<Result<_, _>>()?;
    input.finish()?;
    mesh.with_detail(details).map_err(Fault::Mesh)
}

/// `on_edges` holds the points of the edges that a later polygon will have the other way round.
fn get_rim(
    input: &mut Reader,
    mesh: &NavMesh,
    polygon: u32,
    on_edges: &mut BTreeMap<[u32; 2], Vec<IVec3>>,
) -> Result<Vec<IVec3>, Fault> {
    let mut rim = Vec::new();
    for (frame, ([start, end], across)) in EdgeFrame::all(mesh, polygon).zip(mesh.edges(polygon)) {
        rim.push(mesh.vertices()[start as usize]);
        if across.is_some_and(|other| other < polygon) {
            rim.extend(on_edges.remove(&[end, start]).into_iter().flatten().rev());
            continue;
        }
        let first = rim.len();
        for _ in 0..input.get(POINTS_ON_EDGE)? {
            rim.push(rim[rim.len() - 1].wrapping_add(frame.join(input.get_row(EDGE_STEP)?)));
        }
        if across.is_some() && first < rim.len() {
            on_edges.insert([start, end], rim[first..].to_vec());
        }
    }
    Ok(rim)
}

/// Rounded down.
fn middle([a, b]: [IVec3; 2]) -> IVec3 {
    (a + b) >> 1
}
