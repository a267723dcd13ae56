//! Tile maps drawn in plain text.

use std::path::Path;

use glam::IVec2;
use navbake_model::Tile;

use super::labelled::Canvas;
use crate::read::error::{FileProblem, TileProblem};
use crate::read::format::is_lfs_pointer;
use crate::read::options::ReadOptions;
use crate::read::text;

/// `#` also starts a comment in OBJ, so the name decides where the content cannot.
pub(crate) fn is_map(text: &[u8], path: &Path) -> bool {
    let is_called = |name| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(name));
    let start = text.trim_ascii_start();
    if start.is_empty() || start.starts_with(b"{") || is_lfs_pointer(start) {
        return false;
    }
    if is_called("txt") {
        return !text.split(|byte| b"\r\n".contains(byte)).any(|line| line.starts_with(b"v "));
    }
    !is_called("obj") && text.iter().all(|byte| b"#=. \r\n".contains(byte))
}

/// Short lines are free to their right. Blank lines at the end are no rows, unless they are as wide
/// as the map: a stray one would lift the whole level.
pub(super) fn read(text: &[u8], options: &ReadOptions) -> Result<Canvas, FileProblem> {
    let text = text::decode(text);
    // Converting a file twice leaves two carriage returns before each line feed.
    let lines = || text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let width = lines().map(str::len).max().unwrap_or(0);
    let is_row = |line: &str| line.len() == width || line.contains(|character| character != ' ');
    let height = lines().zip(1..).filter(|(line, _)| is_row(line)).last().map_or(0, |last| last.1);
    let mut canvas = Canvas::new([width as u64, height], options)?;
    for (row, line) in lines().enumerate() {
        for (column, character) in line.chars().enumerate() {
            let tile = match character {
                '#' => Tile::Solid,
                '=' => Tile::OneWay,
                '.' | ' ' => continue,
                _ => {
                    let (line, column) = (row + 1, column + 1);
                    return Err(TileProblem::Character { line, column, character }.into());
                }
            };
            canvas.paint(IVec2::new(column as i32, row as i32), 1, tile, 0);
        }
    }
    Ok(canvas)
}
