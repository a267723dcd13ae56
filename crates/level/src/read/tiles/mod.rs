//! Side-view tile maps. A tile is one unit wide, X runs to the right and Y up.

mod blocks;
mod labelled;
mod plain;
mod tiled;

use std::path::Path;

use navbake_model::UpAxis;

pub(crate) use self::plain::is_map as is_plain_map;
use crate::read::error::{FileProblem, TileProblem};
use crate::read::options::ReadOptions;
use crate::read::soup::Soup;

/// The file as a tile map, unless it is something else.
pub(crate) fn read(
    text: &[u8],
    path: &Path,
    options: &ReadOptions,
) -> Result<Option<Soup>, FileProblem> {
    let mut soup = Soup::default();
    let canvas = if tiled::is_map(text)? {
        tiled::read(text, path, options, &mut soup)?
    } else if plain::is_map(text, path) {
        plain::read(text, options)?
    } else {
        return Ok(None);
    };
    if options.frame.up != UpAxis::Y {
        return Err(TileProblem::UpAxis.into());
    }
    blocks::extrude(&canvas, &mut soup)?;
    if soup.triangles.is_empty() {
        return Err(TileProblem::AllFree.into());
    }
    soup.tiles = Some(canvas.map);
    Ok(Some(soup))
}
