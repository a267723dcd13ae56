//! Wavefront OBJ.
//!
//! The text is cut into chunks that are scanned in parallel. A scan cleans the vertex statements
//! for tobj to parse, and notes faces and names. Faces refer to vertices and names of other
//! chunks, so they are checked and triangulated in a second parallel pass.

mod concat;
mod faces;
mod lines;
mod naming;
mod scan;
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
    let scan = |range: Range<usize>| {
        ensure_memory(scan::memory_bound(range.len()))?;
        Ok::<_, FileProblem>(scan::scan(text, range, options))
    };
    let ranges = lines::chunks(text).into_par_iter();
    let scans = ranges.map(scan).collect::<Result<Vec<_>, _>>()?;
    let locate = |BadLine { offset, problem }| {
        let (line, text) = lines::locate(text, offset);
        FileProblem::Line { line, text, problem }
    };
    let mut chunks = scans.into_iter().collect::<Result<Vec<_>, _>>().map_err(locate)?;

    let vertex_count: usize = chunks.iter().map(|chunk| chunk.vertices.len()).sum();
    let triangle_count: usize = chunks.iter().map(|chunk| chunk.faces.triangle_count()).sum();
    budget.admit(vertex_count as u64, triangle_count as u64)?;
    let vertices = join_vertices(text, &mut chunks, vertex_count).map_err(locate)?;

    let oddities = oddities(text, &chunks);
    let mut tracker = State::default();
    let runs = chunks.iter().map(|chunk| tracker.runs(&chunk.namings, chunk.faces.len()));
    let runs = runs.collect::<Result<Vec<_>, _>>()?;
    // Triangles and parts exist twice for a moment, while the pieces are joined.
    let run_count: usize = runs.iter().map(Vec::len).sum();
    ensure_memory(
        2 * (triangle_count * size_of::<[u32; 3]>() + run_count * size_of::<Part>()) as u64,
    )?;
    let pieces = chunks.into_par_iter().zip(runs);
    let pieces = pieces.map(|(chunk, runs)| triangulate(&chunk, runs, &vertices, options));
    let (triangles, parts) = join_chunks(pieces.collect());
    Ok(Soup { vertices, triangles, parts, oddities, ..Soup::default() })
}

/// Moves the chunks' vertices into one list, and checks the faces against it.
fn join_vertices(text: &[u8], chunks: &mut [Chunk], count: usize) -> Result<Vec<DVec3>, BadLine> {
    let mut first_vertex = 0;
    for chunk in &mut *chunks {
        chunk.first_vertex = first_vertex;
        if !chunk.faces.fit(first_vertex, count) {
            scan::check_indices(text, chunk, count)?;
        }
        first_vertex += chunk.vertices.len();
    }
    Ok(concat(chunks.iter_mut().map(|chunk| std::mem::take(&mut chunk.vertices)).collect()))
}

/// One chunk's triangles, and its parts counted from the first of them.
type Triangulated = (Vec<[u32; 3]>, Vec<Part>);

fn triangulate(
    chunk: &Chunk,
    runs: Vec<Run>,
    vertices: &[DVec3],
    options: &ReadOptions,
) -> Triangulated {
    let mut triangulator = Triangulator::new(vertices, chunk.faces.triangle_count());
    let mut faces = chunk.faces.iter();
    let mut corners = Vec::new();
    let mut parts = Vec::with_capacity(runs.len());
    for Run { face_count, names } in runs {
        let start = triangulator.triangles.len() as u32;
        let kept = options.keeps(&names);
        for face in faces.by_ref().take(face_count).filter(|_| kept) {
            corners.clear();
            corners.extend(face.iter().map(|corner| corner.resolve(chunk.first_vertex)));
            if options.winding == Winding::Cw {
                corners.reverse();
            }
            triangulator.add_face(&corners);
        }
        parts.push(Part { triangles: start..triangulator.triangles.len() as u32, names });
    }
    (triangulator.triangles, parts)
}

fn join_chunks(pieces: Vec<Triangulated>) -> Triangulated {
    let mut all_parts: Vec<Part> = Vec::with_capacity(pieces.iter().map(|p| p.1.len()).sum());
    let (mut lists, mut first) = (Vec::new(), 0);
    for (triangles, parts) in pieces {
        for part in parts.into_iter().map(|part| part.shifted(first)) {
            // A run that a chunk's end cut in two is one part again.
            match all_parts.last_mut() {
                Some(last) if last.names.is_same(&part.names) => {
                    last.triangles.end = part.triangles.end
                }
                _ => all_parts.push(part),
            }
        }
        first += triangles.len() as u32;
        lists.push(triangles);
    }
    (concat(lists), all_parts)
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
