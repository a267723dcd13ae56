//! Refuses a level of several glTF files that is over the limits as a whole, before the first of its
//! large files is placed.

use std::path::Path;

use super::census::Census;
use super::{Parts, container, primitive, scene};
use crate::read::error::FileProblem;
use crate::read::{Input, format, text};

/// Fewer triangles than this are placed in a moment, and are not worth parsing any file twice.
const QUICK_TRIANGLES: u64 = 2_000_000;

/// A larger file takes a while to read in any case, and is counted when its turn comes.
const SMALL_FILE_BYTES: u64 = 16 << 20;

/// Counts the later files too, once a level has turned out to be large.
pub(super) fn check(own: Census, input: Input) -> Result<(), FileProblem> {
    let is_quick = input.budget.triangles_used + own.triangles < QUICK_TRIANGLES;
    if is_quick || input.foreseen.set(()).is_err() {
        return Ok(());
    }
    let (mut vertices, mut triangles) = (own.vertices, own.triangles);
    for later in input.later.iter().filter_map(|path| census(path, input)) {
        vertices = vertices.saturating_add(later.vertices);
        triangles = triangles.saturating_add(later.triangles);
    }
    input.budget.allow(vertices, triangles)
}

/// `None` for any file but a small and sound glTF file. Its own reader reports what is wrong with it.
fn census(path: &Path, input: Input) -> Option<Census> {
    path.metadata().ok().filter(|it| it.is_file() && it.len() <= SMALL_FILE_BYTES)?;
    let bytes = input.watch.load(path).ok()?;
    let text = text::narrow(&bytes).ok()?;
    let parts = Parts::of(&text, format::identify(&text).ok()?).ok()??;
    let document = container::parse(parts.json).ok()?;
    let (scene, surfaces) = (
        scene::walk(&document, parts.json, input.options).ok()?,
        primitive::surfaces(&document).ok()?,
    );
    Census::of(&document, &scene.placements, &surfaces, input.options).ok()
}
