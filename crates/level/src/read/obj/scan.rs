//! The first pass over one chunk.

use std::ops::Range;

use glam::DVec3;

use super::faces::{Faces, next_index};
use super::lines::{BadLine, CHUNK_BYTES, Statement, statements, take_statement};
use super::naming::{Kind, Naming};
use super::plain;
use super::vertices::Vertices;
use crate::read::error::LineProblem;
use crate::read::limits::MAX_LINE_BYTES;
use crate::read::options::ReadOptions;

/// The rest of the format, and common additions to it, which say nothing about polygons.
const IGNORED: &[&str] = &[
    "mtllib",
    "vp",
    "vc",
    "vw",
    "p",
    "l",
    "mg",
    "cstype",
    "deg",
    "bmat",
    "step",
    "curv",
    "curv2",
    "parm",
    "trim",
    "hole",
    "scrv",
    "sp",
    "end",
    "con",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "maplib",
    "usemap",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
];

/// What one chunk holds.
#[derive(Default)]
pub(super) struct Chunk {
    range: Range<usize>,
    pub vertices: Vec<DVec3>,
    /// How many it has, also once they are taken.
    pub vertex_count: usize,
    /// How many vertices the earlier chunks hold, once that is known.
    pub first_vertex: usize,
    pub faces: Faces,
    pub namings: Vec<Naming>,
    pub unknown_lines: Occurrences,
    pub short_faces: Occurrences,
    pub surfaces: Occurrences,
}

/// Skipped statements of one kind.
#[derive(Clone, Copy, Default)]
pub(super) struct Occurrences {
    pub count: usize,
    pub first_offset: Option<usize>,
}

impl Occurrences {
    fn add(&mut self, offset: usize) {
        self.count += 1;
        self.first_offset.get_or_insert(offset);
    }
}

/// The most memory, in bytes, that scanning this much text can take. Bare `g` lines are the worst.
pub(super) fn memory_bound(text_bytes: usize) -> u64 {
    // A longer chunk is mostly one line, which holds only indices or is refused.
    let long_line = 8 * text_bytes.min(2 * MAX_LINE_BYTES);
    (64 * text_bytes.min(CHUNK_BYTES) + long_line) as u64
}

pub(super) fn scan(
    text: &[u8],
    range: Range<usize>,
    options: &ReadOptions,
) -> Result<Chunk, BadLine> {
    let mut chunk = Chunk { range: range.clone(), ..Chunk::default() };
    let mut vertices = Vertices::new(options);
    let (mut next, mut outcome) = (range.start, Ok(()));
    while next < range.end && outcome.is_ok() {
        match chunk.add_plain(&text[next..], &mut vertices) {
            Some(rest) => next = text.len() - rest.len(),
            None => outcome = chunk.add(&take_statement(text, &mut next), &mut vertices),
        }
    }
    chunk.faces.shrink_to_fit();
    // A bad number in the last batch stands before whatever stopped the scan.
    chunk.vertices = vertices.finish()?;
    chunk.vertex_count = chunk.vertices.len();
    outcome.map(|()| chunk)
}

impl Chunk {
    pub fn has_oddities(&self) -> bool {
        self.unknown_lines.count + self.short_faces.count + self.surfaces.count > 0
    }

    /// Adds the first line of some text if that is plain, and returns the rest.
    #[inline(always)]
    fn add_plain<'a>(&mut self, text: &'a [u8], vertices: &mut Vertices) -> Option<&'a [u8]> {
        match text {
            [b'v', words @ ..] if vertices.is_caught_up() => {
                let (position, rest) = plain::vertex(words)?;
                vertices.add_parsed(position).map(|()| rest)
            }
            [b'f', words @ ..] => {
                let (indices, rest) = plain::triangle(words)?;
                self.faces.add_triangle(indices);
                Some(rest)
            }
            _ => None,
        }
    }
    #[inline]
    fn add(&mut self, statement: &Statement, vertices: &mut Vertices) -> Result<(), BadLine> {
        let offset = statement.offset;
        let fault = |problem| BadLine { offset, problem };
        if statement.text.len() > MAX_LINE_BYTES {
            return Err(fault(LineProblem::TooLong));
        }
        match statement.keyword() {
            (b"v", words) => vertices.add(words, offset)?,
            (b"f" | b"fo", words) => {
                if !self.faces.add(words, vertices.len()).map_err(fault)? {
                    self.short_faces.add(offset);
                }
            }
            (b"" | b"vt" | b"vn" | b"s", _) => {}
            (b"o", name) => self.name(Kind::Object, name),
            (b"g", name) => self.name(Kind::Group, name),
            (b"usemtl", name) => self.name(Kind::Material, name),
            (b"surf", _) => self.surfaces.add(offset),
            (keyword, _) if IGNORED.iter().any(|known| known.as_bytes() == keyword) => {}
            _ => self.unknown_lines.add(offset),
        }
        Ok(())
    }

    fn name(&mut self, kind: Kind, rest: &[u8]) {
        self.namings.push(Naming::new(kind, rest, self.faces.len()));
    }
}

/// Goes through a chunk again to find the face that refers to a missing vertex.
#[cold]
pub(super) fn check_indices(
    text: &[u8],
    chunk: &Chunk,
    vertex_count: usize,
) -> Result<(), BadLine> {
    let mut vertices_seen = chunk.first_vertex;
    for statement in statements(text, chunk.range.clone()) {
        let fault = |problem| BadLine { offset: statement.offset, problem };
        match statement.keyword() {
            (b"v", _) => vertices_seen += 1,
            (b"f" | b"fo", mut words) => {
                while let Some(index) = next_index(&mut words).map_err(fault)? {
                    let vertices = if index < 0 { vertices_seen } else { vertex_count };
                    if index.unsigned_abs() > vertices as u64 {
                        return Err(fault(LineProblem::IndexOutOfRange { index, vertices }));
                    }
                }
            }
            _ => {}
        }
    }
    Ok(())
}
