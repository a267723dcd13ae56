//! Where a chunk meets the others: its seams, and the links that leave it.

use navbake_model::internal::chunks::{Border, Chunk, ChunkIndex, Departure, Seam};
use navbake_model::{IVec3, NavMesh};

use crate::error::Fault;
use crate::packing::{Field, Reader, Writer};

const SEAM_COUNT: Field = Field(0);
/// The polygon's number less that of the seam before.
const POLYGON: Field = Field(1);
const CORNER: Field = Field(2);
/// The chunk's number less that of the seam or departure before, or less this chunk's at first.
const CHUNK: Field = Field(3);
const DEPARTURE_COUNT: Field = Field(4);
/// How many links have stayed in the chunk since the departure before.
const LINK: Field = Field(5);
/// The polygon's number, less that of the departure before if the chunk is the same.
const LANDING: Field = Field(6);
/// X, Y and Z, from the link's start to its end.
const SPAN: Field = Field(7);

pub(crate) fn pack(Chunk { layer, border }: &Chunk, own: u32) -> Writer {
    let mut out = Writer::default();
    out.put(SEAM_COUNT, border.seams.len() as u32);
    let mut last = Seam { polygon: 0, corner: 0, chunk: own };
    for &seam in &border.seams {
        out.put(POLYGON, seam.polygon - last.polygon);
        out.put(CORNER, seam.corner);
        out.put_signed(CHUNK, seam.chunk.wrapping_sub(last.chunk) as i32);
        last = seam;
    }
    out.put(DEPARTURE_COUNT, border.departures.len() as u32);
    let (mut next_link, mut last_chunk, mut last_polygon) = (0, own, 0);
    for &Departure { link, chunk, polygon } in &border.departures {
        out.put(LINK, link - next_link);
        out.put_signed(CHUNK, chunk.wrapping_sub(last_chunk) as i32);
        let guess = if chunk == last_chunk { last_polygon } else { 0 };
        out.put_signed(LANDING, polygon.wrapping_sub(guess) as i32);
        let leaving = &layer.links[link as usize];
        out.put_row(SPAN, leaving.end().wrapping_sub(leaving.start).to_array());
        (next_link, last_chunk, last_polygon) = (link + 1, chunk, polygon);
    }
    out
}

/// The border of the chunk `own`, and the span of each of its departures.
pub(crate) fn unpack(
    mut input: Reader,
    mesh: &NavMesh,
    index: &ChunkIndex,
    own: u32,
) -> Result<(Border, Vec<IVec3>), Fault> {
    let seams = get_seams(&mut input, own)?;
    let (departures, spans) = get_departures(&mut input, own)?;
    input.finish()?;
    let other = |chunk: u32| index.chunks.get(chunk as usize).filter(|_| chunk != own);
    let is_edge = |seam: &Seam| {
        mesh.polygons().contains(&seam.polygon)
            && (seam.corner as usize) < mesh.ring(seam.polygon).len()
            && other(seam.chunk).is_some()
    };
    let lands = |it: &Departure| {
        it.link < index.chunks[own as usize].links
            && other(it.chunk).is_some_and(|chunk| it.polygon < chunk.polygons)
    };
    if !(seams.iter().all(is_edge) && departures.iter().all(lands)) {
        return Err(Fault::Broken(
            "its border names an edge, a link or a chunk that does not exist",
        ));
    }
    Ok((Border { seams, departures }, spans))
}

fn get_seams(input: &mut Reader, own: u32) -> Result<Vec<Seam>, Fault> {
    let (mut seams, mut last) = (Vec::new(), Seam { polygon: 0, corner: 0, chunk: own });
    for _ in 0..input.get(SEAM_COUNT)? {
        last = Seam {
            polygon: last.polygon.saturating_add(input.get(POLYGON)?),
            corner: input.get(CORNER)?,
            chunk: last.chunk.wrapping_add_signed(input.get_signed(CHUNK)?),
        };
        seams.push(last);
    }
    seams.shrink_to_fit();
    Ok(seams)
}

fn get_departures(input: &mut Reader, own: u32) -> Result<(Vec<Departure>, Vec<IVec3>), Fault> {
    let (mut departures, mut spans) = (Vec::new(), Vec::new());
    let (mut next_link, mut last_chunk, mut last_polygon) = (0_u32, own, 0_u32);
    for _ in 0..input.get(DEPARTURE_COUNT)? {
        let link = next_link.saturating_add(input.get(LINK)?);
        let chunk = last_chunk.wrapping_add_signed(input.get_signed(CHUNK)?);
        let guess = if chunk == last_chunk { last_polygon } else { 0 };
        let polygon = guess.wrapping_add_signed(input.get_signed(LANDING)?);
        departures.push(Departure { link, chunk, polygon });
        spans.push(input.get_row(SPAN)?.into());
        (next_link, last_chunk, last_polygon) = (link.saturating_add(1), chunk, polygon);
    }
    departures.shrink_to_fit();
    Ok((departures, spans))
}
