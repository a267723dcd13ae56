//! Reads a large file a window at a time, so that its text is never in memory as a whole.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use blake3::Hasher;
use glam::DVec3;

use super::scan::Chunk;
use super::{assemble, lines, number_vertices, scan_all};
use crate::read::format::{self, Format};
use crate::read::limits::MAX_FILE_BYTES;
use crate::read::memory::{Budget, ensure_memory, reserve};
use crate::read::options::ReadOptions;
use crate::read::soup::Soup;
use crate::read::tiles;

const WINDOW_BYTES: u64 = 2 << 20;

/// The file's geometry and hash. None unless it is a large OBJ file with nothing to report: a message
/// quotes its line, so that is left to the reader which has all the text.
pub(crate) fn read(path: &Path, options: &ReadOptions, budget: Budget) -> Option<(Soup, Hasher)> {
    let is_large = |length| (2 * WINDOW_BYTES..=MAX_FILE_BYTES).contains(&length);
    path.metadata().ok().filter(|it| it.is_file() && is_large(it.len()))?;
    let mut vertices = Vec::new();
    let (mut chunks, hasher) = scan_windows(path, options, &mut vertices)?;
    take_vertices(&mut chunks, &mut vertices)?;
    let vertex_count = number_vertices(&mut chunks, budget).ok()?;
    chunks.iter().all(|it| it.faces.fit(it.first_vertex, vertex_count)).then_some(())?;
    Some((assemble(chunks, vertices, options).ok()?, hasher))
}

/// This is done as it goes, so that later windows use the chunks' memory again.
fn take_vertices(chunks: &mut [Chunk], vertices: &mut Vec<DVec3>) -> Option<()> {
    chunks.iter_mut().try_for_each(|chunk| {
        reserve(vertices, chunk.vertices.len()).ok()?;
        vertices.extend(std::mem::take(&mut chunk.vertices));
        Some(())
    })
}

fn scan_windows(
    path: &Path,
    options: &ReadOptions,
    vertices: &mut Vec<DVec3>,
) -> Option<(Vec<Chunk>, Hasher)> {
    ensure_memory(4 * WINDOW_BYTES).ok()?;
    let file = File::open(path).ok()?;
    // Whether the file has ended.
    let read_on = |window: &mut Vec<u8>| {
        Some((&file).take(WINDOW_BYTES).read_to_end(window).ok()? < WINDOW_BYTES as usize)
    };
    let [mut window, mut next] = [(); 2].map(|()| Vec::with_capacity(2 * WINDOW_BYTES as usize));
    let (mut chunks, mut hasher, mut is_last) = (Vec::new(), Hasher::new(), read_on(&mut window)?);
    is_narrow_obj(&window, path).then_some(())?;
    loop {
        let mut ranges = lines::chunks(&window);
        // The last chunk may end in the middle of a statement.
        ranges.pop_if(|_| !is_last);
        let end = ranges.last().filter(|_| hasher.count() <= MAX_FILE_BYTES)?.end;
        let meanwhile = || {
            hasher.update(&window[..end]);
            take_vertices(&mut chunks, vertices)?;
            next.clear();
            next.extend_from_slice(&window[end..]);
            read_on(&mut next)
        };
        let (ends_next, scanned) = rayon::join(meanwhile, || scan_all(&window, ranges, options));
        chunks.extend(scanned.ok().filter(|all| !all.iter().any(Chunk::has_oddities))?);
        if std::mem::replace(&mut is_last, ends_next?) {
            return Some((chunks, hasher));
        }
        std::mem::swap(&mut window, &mut next);
    }
}

/// Whether a file that starts so is OBJ, with a byte for each character.
fn is_narrow_obj(start: &[u8], path: &Path) -> bool {
    start.iter().take(4).all(|byte| (1..0x80).contains(byte))
        && matches!(format::identify(start), Ok(Format::Obj))
        && !tiles::is_plain_map(start, path)
}
