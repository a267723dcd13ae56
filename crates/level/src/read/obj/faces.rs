//! The faces of one chunk, before it is known how many vertices the chunks before it hold.

use std::iter::repeat_n;

use super::lines::{next_word, trim_start};
use crate::read::error::LineProblem;
use crate::read::text::excerpt;

/// Further than any index within the limits, and near enough for [`Corner`] to hold.
const REACH: i64 = 1 << 29;

/// A vertex: when not negative its index in the file, and otherwise its index from the chunk's
/// first vertex, less twice [`REACH`].
#[derive(Clone, Copy)]
pub(super) struct Corner(i32);

impl Corner {
    /// The vertex's index in the file.
    #[inline]
    pub fn resolve(self, first_vertex: usize) -> u32 {
        let shift = if self.0 < 0 { first_vertex as i64 + 2 * REACH } else { 0 };
        (i64::from(self.0) + shift) as u32
    }
}

#[derive(Default)]
pub(super) struct Faces {
    corners: Vec<Corner>,
    /// Runs of faces of one size: their corners each, and how many they are.
    sizes: Vec<(u32, u32)>,
    count: usize,
    /// The highest index as written, which counts from 1.
    highest_index: i64,
    /// How far negative indices reach back before the chunk's first vertex.
    reach_back: i64,
}

impl Faces {
    /// Adds a face that follows `vertices_seen` vertices in its chunk, and says whether it has
    /// corners enough to be one.
    #[inline]
    pub fn add(&mut self, mut words: &[u8], vertices_seen: usize) -> Result<bool, LineProblem> {
        let start = self.corners.len();
        while let Some(index) = next_index(&mut words)? {
            let corner = if index > 0 {
                self.highest_index = self.highest_index.max(index);
                index.min(REACH) - 1
            } else {
                let local = vertices_seen as i64 + index;
                self.reach_back = self.reach_back.max(-local);
                local.max(-REACH) - 2 * REACH
            };
            self.corners.push(Corner(corner as i32));
        }
        let size = self.corners.len() - start;
        if size < 3 {
            self.corners.truncate(start);
        } else {
            self.count_face(size as u32);
        }
        Ok(size >= 3)
    }

    /// Its indices count from 1, and are below [`REACH`].
    #[inline]
    pub fn add_triangle(&mut self, [a, b, c]: [i32; 3]) {
        self.highest_index = self.highest_index.max(a.max(b).max(c).into());
        self.corners.extend([Corner(a - 1), Corner(b - 1), Corner(c - 1)]);
        self.count_face(3);
    }

    #[inline(always)]
    fn count_face(&mut self, size: u32) {
        self.count += 1;
        match self.sizes.last_mut() {
            Some((same, count)) if *same == size => *count += 1,
            _ => self.sizes.push((size, 1)),
        }
    }

    pub fn shrink_to_fit(&mut self) {
        self.corners.shrink_to_fit();
        self.sizes.shrink_to_fit();
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn triangle_count(&self) -> usize {
        self.corners.len() - 2 * self.count
    }

    /// Whether every index refers to one of the file's vertices.
    pub fn fit(&self, first_vertex: usize, vertex_count: usize) -> bool {
        self.highest_index <= vertex_count as i64 && self.reach_back <= first_vertex as i64
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Corner]> {
        let mut rest = &self.corners[..];
        let sizes = self.sizes.iter().flat_map(|&(size, count)| repeat_n(size, count as usize));
        sizes.map_while(move |size| rest.split_off(..size as usize))
    }
}

/// Splits off the next corner, `v`, `v/vt`, `v//vn` or `v/vt/vn`, and gives its vertex index.
///
/// Half of a large file goes through here, so each byte is looked at once.
#[inline(always)]
pub(super) fn next_index(words: &mut &[u8]) -> Result<Option<i64>, LineProblem> {
    /// Where a number stops growing, far out of range, so that it cannot overflow.
    const CEILING: i64 = i64::MAX / 10 - 1;
    let word = trim_start(words);
    let (sign, mut rest) = match word {
        [] | [b'#', ..] => return Ok(None),
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, word),
    };
    let mut value = 0;
    while let ([digit @ b'0'..=b'9', tail @ ..], ..CEILING) = (rest, value) {
        value = value * 10 + i64::from(digit - b'0');
        rest = tail;
    }
    match (value, rest) {
        (1.., [] | [..=b' ' | b'#', ..]) => {}
        // Texture and normal indices are not needed, so they may be anything.
        (1.., [b'/', ..] | [b','] | [b',', ..=b' ', ..]) => drop(next_word(&mut rest)),
        _ => return Err(explain(word)),
    }
    *words = rest;
    Ok(Some(sign * value))
}

#[cold]
fn explain(mut words: &[u8]) -> LineProblem {
    match next_word(&mut words).unwrap_or_default() {
        [b'0'] | [b'0', b'/', ..] => LineProblem::ZeroIndex,
        word => LineProblem::NotAnIndex(excerpt(word)),
    }
}
