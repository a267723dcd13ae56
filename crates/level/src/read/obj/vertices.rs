//! Vertex statements, cleaned and then parsed by tobj.
//!
//! tobj gets `v x y z` and nothing else that a file may put on the line. It returns only vertices
//! that a face uses, so each batch ends with one face that lists them all in order. The file's own
//! faces cannot serve: they refer to other chunks, and must be reported by line when wrong.

use std::sync::LazyLock;

use glam::DVec3;
use memchr::{memchr, memchr_iter};

use super::lines::{BadLine, may_group_thousands, next_word};
use crate::read::error::LineProblem;
use crate::read::options::ReadOptions;
use crate::read::text::{decode, excerpt};

/// Vertices in one call of tobj: few enough for its tables to stay in the fastest cache.
const BATCH: usize = 448;

/// `f 1 2 3 ...` for a full batch.
static FULL_FACE: LazyLock<Vec<u8>> = LazyLock::new(|| face_of(BATCH));

fn face_of(count: usize) -> Vec<u8> {
    use std::fmt::Write;
    let mut face = String::from("f");
    for index in 1..=count {
        // Writing to a string cannot fail.
        let _ = write!(face, " {index}");
    }
    face.into_bytes()
}

/// The vertices of one chunk.
pub(super) struct Vertices<'a> {
    options: &'a ReadOptions,
    parsed: Vec<DVec3>,
    /// Cleaned statements that tobj has yet to see, and where in the file each stood.
    batch: Vec<u8>,
    offsets: Vec<usize>,
}

impl<'a> Vertices<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { options, parsed: Vec::new(), batch: Vec::new(), offsets: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.parsed.len() + self.offsets.len()
    }

    /// Whether no statement waits for tobj, so that a parsed vertex would come in its turn.
    #[inline]
    pub fn is_caught_up(&self) -> bool {
        self.offsets.is_empty()
    }

    /// Adds nothing if the vertex is out of range.
    #[inline]
    pub fn add_parsed(&mut self, position: DVec3) -> Option<()> {
        self.options.place(position).map(|placed| self.parsed.push(placed))
    }

    /// Adds the statement at `offset`. A weight or a colour after the position is left out.
    #[inline]
    pub fn add(&mut self, mut words: &[u8], offset: usize) -> Result<(), BadLine> {
        let (Some(x), Some(y), Some(z)) =
            (next_word(&mut words), next_word(&mut words), next_word(&mut words))
        else {
            return Err(BadLine { offset, problem: LineProblem::ShortVertex });
        };
        while let Some(extra) = next_word(&mut words) {
            if matches!(extra, [.., b'v'] | b"f") {
                return Err(BadLine { offset, problem: LineProblem::RunOn });
            }
        }
        self.batch.push(b'v');
        for word in [x, y, z] {
            self.batch.push(b' ');
            // A comma after a number separates it from the next.
            self.batch.extend_from_slice(word.strip_suffix(b",").unwrap_or(word));
        }
        self.batch.push(b'\n');
        self.offsets.push(offset);
        if self.offsets.len() == BATCH { self.flush() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<Vec<DVec3>, BadLine> {
        self.flush()?;
        self.parsed.shrink_to_fit();
        Ok(self.parsed)
    }

    fn flush(&mut self) -> Result<(), BadLine> {
        let start = self.parsed.len();
        let coordinates = parse(&self.batch, self.offsets.len()).unwrap_or_default();
        let positions = coordinates.as_chunks().0.iter().map(|&xyz| DVec3::from_array(xyz));
        self.parsed.extend(positions.map_while(|position| self.options.place(position)));
        let outcome = if self.parsed.len() - start == self.offsets.len() && !is_suspect(&self.batch)
        {
            Ok(())
        } else {
            self.parsed.truncate(start);
            self.parse_singly()
        };
        self.batch.clear();
        self.offsets.clear();
        outcome
    }

    /// Goes through a batch a number at a time, since tobj does not say which one it refused.
    #[cold]
    fn parse_singly(&mut self) -> Result<(), BadLine> {
        for (line, &offset) in self.batch.split(|&byte| byte == b'\n').zip(&self.offsets) {
            let mut position = DVec3::ZERO;
            for (axis, word) in line.split(|&byte| byte == b' ').skip(1).enumerate() {
                let fault = |make: fn(String) -> LineProblem| BadLine {
                    offset,
                    problem: make(excerpt(word)),
                };
                if is_ambiguous(word, line) {
                    return Err(fault(LineProblem::Thousands));
                }
                let statement = [b"v ", word, b" 0 0\n"].concat();
                let parsed = parse(&statement, 1).ok_or_else(|| fault(LineProblem::NotANumber))?;
                let alone = DVec3::AXES[axis] * parsed[0];
                position +=
                    self.options.place(alone).ok_or_else(|| fault(LineProblem::NotFinite))?;
            }
            self.parsed.push(position);
        }
        Ok(())
    }
}

/// Whether a number's comma or space is not clearly a decimal mark.
fn is_ambiguous(word: &[u8], line: &[u8]) -> bool {
    let mut commas = memchr_iter(b',', word);
    !word.is_ascii() && decode(word).contains(char::is_whitespace)
        || line.contains(&b'.')
            && commas.any(|at| may_group_thousands(&word[..at], &word[at + 1..]))
}

/// Whether some statement needs a closer look than tobj gives it.
fn is_suspect(statements: &[u8]) -> bool {
    let has = |byte| memchr(byte, statements).is_some();
    !statements.is_ascii() || has(b',') && has(b'.')
}

/// The coordinates of `count` clean statements.
fn parse(statements: &[u8], count: usize) -> Option<Vec<f64>> {
    let mut text = match count {
        0 => return None,
        BATCH => [statements, &FULL_FACE].concat(),
        _ => [statements, &face_of(count)].concat(),
    };
    if memchr(b',', statements).is_some() {
        text.iter_mut().filter(|byte| **byte == b',').for_each(|comma| *comma = b'.');
    }
    let options =
        tobj::LoadOptions { ignore_points: false, ignore_lines: false, ..Default::default() };
    let no_materials = |_: &_| Ok(Default::default());
    let (mut models, _) = tobj::load_obj_buf(&mut &text[..], &options, no_materials).ok()?;
    Some(models.pop()?.mesh.positions).filter(|coordinates| coordinates.len() == 3 * count)
}
