//! Side-view tile maps. A tile is one unit wide, X runs to the right and Y up.

mod blocks;
mod labelled;
mod plain;
mod tiled;

use navbake_model::UpAxis;

pub(crate) use self::plain::is_map as is_plain_map;
use crate::read::Input;
use crate::read::error::{FileProblem, TileProblem};
use crate::read::soup::Soup;

/// The file as a tile map, unless it is something else.
pub(super) fn read(text: &[u8], input: Input) -> Result<Option<Soup>, FileProblem> {
    let (Input { path, options, .. }, mut soup) = (input, Soup::default());
    let canvas = if tiled::is_map(text, path)? {
        tiled::read(text, input, &mut soup)?
    } else if plain::is_map(text, path) {
        plain::read(text, options)?
    } else {
        return Ok(None);
    };
    if options.frame.up != UpAxis::Y {
        return Err(TileProblem::UpAxis.into());
    }
    blocks::extrude(&canvas, input.budget, &mut soup)?;
    if soup.triangles.is_empty() {
        return Err(TileProblem::AllFree.into());
    }
    soup.tiles = Some(canvas.map);
    Ok(Some(soup))
}
