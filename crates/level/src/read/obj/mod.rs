//! Wavefront OBJ.
//!
//! The text is cut into chunks that are scanned in parallel. A scan reads plain vertices itself,
//! cleans the others for tobj to parse, and notes faces and names. Faces refer to vertices and names of other
//! chunks, so they are checked and triangulated in a second parallel pass.

mod concat;
mod faces;
mod lines;
mod naming;
mod plain;
mod scan;
pub(crate) mod stream;
mod triangulate;
mod vertices;

use std::ops::Range;

use glam::DVec3;
use navbake_model::Winding;
use rayon::prelude::*;

use self::concat::concat;
use self::lines::BadLine;
use self::naming::{Run, State};
use self::scan::{Chunk, Occurrences};
use self::triangulate::Triangulator;
use crate::names::Part;
use crate::read::error::FileProblem;
use crate::read::memory::{Budget, ensure_memory};
use crate::read::options::ReadOptions;
use crate::read::soup::Soup;
use crate::warning::Oddity;

pub(crate) fn read(
    text: &[u8],
    options: &ReadOptions,
    budget: Budget,
) -> Result<Soup, FileProblem> {
    let mut chunks = scan_all(text, lines::chunks(text), options)?;
    let vertex_count = number_vertices(&mut chunks, budget)?;
    for chunk in chunks.iter().filter(|it| !it.faces.fit(it.first_vertex, vertex_count)) {
        scan::check_indices(text, chunk, vertex_count).map_err(|line| locate(text, line))?;
    }
    let oddities = oddities(text, &chunks);
    let vertices = concat(chunks.iter_mut().map(|it| std::mem::take(&mut it.vertices)).collect());
    Ok(Soup { oddities, ..assemble(chunks, vertices, options)? })
}

fn scan_all(
    text: &[u8],
    ranges: Vec<Range<usize>>,
    options: &ReadOptions,
) -> Result<Vec<Chunk>, FileProblem> {
    let scan = |range: Range<usize>| {
        ensure_memory(scan::memory_bound(range.len()))?;
        Ok::<_, FileProblem>(scan::scan(text, range, options))
    };
    let scans = ranges.into_par_iter().map(scan).collect::<Result<Vec<_>, _>>()?;
    scans.into_iter().collect::<Result<_, _>>().map_err(|line| locate(text, line))
}

fn locate(text: &[u8], BadLine { offset, problem }: BadLine) -> FileProblem {
    let (line, text) = lines::locate(text, offset);
    FileProblem::Line { line, text, problem }
}

/// Tells each chunk its first vertex, and returns how many there are if that is within the budget.
fn number_vertices(chunks: &mut [Chunk], budget: Budget) -> Result<usize, FileProblem> {
    let mut count = 0;
    for chunk in &mut *chunks {
        chunk.first_vertex = count;
        count += chunk.vertex_count;
    }
    budget.admit(count as u64, triangle_count(chunks) as u64).map(|()| count)
}

fn triangle_count(chunks: &[Chunk]) -> usize {
    chunks.iter().map(|chunk| chunk.faces.triangle_count()).sum()
}

/// Every face must refer to vertices that exist.
fn assemble(
    chunks: Vec<Chunk>,
    vertices: Vec<DVec3>,
    options: &ReadOptions,
) -> Result<Soup, FileProblem> {
    let mut tracker = State::default();
    let runs = chunks.iter().map(|chunk| tracker.runs(&chunk.namings, chunk.faces.len()));
    let runs = runs.collect::<Result<Vec<_>, _>>()?;
    // Parts exist twice for a moment, while the pieces are joined.
    let (count, run_count) = (triangle_count(&chunks), runs.iter().map(Vec::len).sum::<usize>());
    ensure_memory((count * size_of::<[u32; 3]>() + 2 * run_count * size_of::<Part>()) as u64)?;
    let mut triangles = vec![[0; 3]; count];
    let mut rest = &mut triangles[..];
    let room = |chunk: &Chunk| rest.split_off_mut(..chunk.faces.triangle_count());
    let rooms: Vec<_> = chunks.iter().map_while(room).collect();
    let pieces = chunks.into_par_iter().zip(runs).zip(rooms);
    let pieces = pieces.map(|((chunk, runs), room)| Piece {
        room: room.len(),
        parts: triangulate(&chunk, runs, Triangulator::new(&vertices, room), options),
    });
    let parts = join_pieces(pieces.collect(), &mut triangles);
    Ok(Soup { vertices, triangles, parts, ..Soup::default() })
}

/// One chunk's share of the triangles, and its parts counted from the first of them.
struct Piece {
    room: usize,
    parts: Vec<Part>,
}

fn triangulate(
    chunk: &Chunk,
    runs: Vec<Run>,
    mut triangulator: Triangulator,
    options: &ReadOptions,
) -> Vec<Part> {
    let mut faces = chunk.faces.iter();
    let mut corners = Vec::new();
    let mut parts = Vec::with_capacity(runs.len());
    let (is_reversed, first) = (options.winding == Winding::Cw, chunk.first_vertex);
    for Run { face_count, names } in runs {
        let start = triangulator.count as u32;
        let kept = options.keeps(&names);
        for face in faces.by_ref().take(face_count).filter(|_| kept) {
            if let (false, [a, b, c]) = (is_reversed, face) {
                triangulator.add_triangle([a.resolve(first), b.resolve(first), c.resolve(first)]);
                continue;
            }
            corners.clear();
            corners.extend(face.iter().map(|corner| corner.resolve(first)));
            if is_reversed {
                corners.reverse();
            }
            triangulator.add_face(&corners);
        }
        parts.push(Part { triangles: start..triangulator.count as u32, names });
    }
    parts
}

/// Closes the gaps that faces with no area, or excluded ones, have left among the triangles.
fn join_pieces(pieces: Vec<Piece>, triangles: &mut Vec<[u32; 3]>) -> Vec<Part> {
    let mut all_parts: Vec<Part> = Vec::with_capacity(pieces.iter().map(|p| p.parts.len()).sum());
    let (mut from, mut first) = (0, 0);
    for Piece { room, parts } in pieces {
        let count = parts.last().map_or(0, |part| part.triangles.end as usize);
        for part in parts.into_iter().map(|part| part.shifted(first as u32)) {
            // A run that a chunk's end cut in two is one part again.
            match all_parts.last_mut() {
                Some(last) if last.names.is_same(&part.names) => {
                    last.triangles.end = part.triangles.end
                }
                _ => all_parts.push(part),
            }
        }
        if from != first {
            triangles.copy_within(from..from + count, first);
        }
        (from, first) = (from + room, first + count);
    }
    triangles.truncate(first);
    triangles.shrink_to_fit();
    all_parts
}

fn oddities(text: &[u8], chunks: &[Chunk]) -> Vec<Oddity> {
    let total = |tally: fn(&Chunk) -> Occurrences| {
        let first = chunks.iter().find_map(|chunk| tally(chunk).first_offset)?;
        Some((chunks.iter().map(|chunk| tally(chunk).count).sum(), lines::locate(text, first)))
    };
    let unknown = total(|chunk| chunk.unknown_lines)
        .map(|(count, (line, text))| Oddity::UnknownLines { count, line, text });
    let short = total(|chunk| chunk.short_faces)
        .map(|(count, (line, _))| Oddity::ShortFaces { count, line });
    let surfaces =
        total(|chunk| chunk.surfaces).map(|(count, (line, _))| Oddity::Surfaces { count, line });
    [unknown, short, surfaces].into_iter().flatten().collect()
}
