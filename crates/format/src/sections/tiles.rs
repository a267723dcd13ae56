//! A side-view level's tiles, as runs.

use navbake_model::{Tile, TileMap};

use crate::error::Fault;
use crate::packing::{Field, Reader, Writer};
use crate::record::{self, Bytes, Choices};

const KIND: Field = Field(0);
/// The run's length less one, for each kind.
const LENGTH: Field = Field(1);

const TILE: Choices<Tile> =
    Choices { what: "kind of tile", values: &[Tile::Free, Tile::OneWay, Tile::Solid] };

pub(crate) fn encode(map: &TileMap) -> Vec<u8> {
    let mut out = Writer::default();
    for run in map.tiles().chunk_by(|a, b| a == b) {
        let code = TILE.code(run[0]);
        out.put(KIND, code);
        out.put(LENGTH.nth(code as usize), run.len() as u32 - 1);
    }
    record::write(&(map.size().as_u64vec2().to_array(), Bytes(&out.finish())))
}

pub(crate) fn decode(payload: &[u8], tile_m: f64) -> Result<TileMap, Fault> {
    let (size, stream): ([u64; 2], Bytes) = record::read(payload)?;
    let mut map =
        TileMap::new(size, tile_m).ok_or(Fault::Broken("it has no tiles, or too many"))?;
    let (mut input, mut rest) = (Reader::new(stream.0)?, map.tiles_mut());
    while !rest.is_empty() {
        let code = input.get(KIND)?;
        let tile = TILE.value(code)?;
        let last = input.get(LENGTH.nth(code as usize))? as usize;
        rest.split_off_mut(..=last).ok_or(Fault::LEFT_OVER)?.fill(tile);
    }
    input.finish().map(|()| map)
}

/// The height of the tiles, unless they are square.
pub(crate) fn encode_rows(map: &TileMap) -> Option<Vec<u8>> {
    (map.row_m() != map.tile_m()).then(|| record::write(&map.row_m()))
}

pub(crate) fn decode_rows(payload: &[u8], map: &mut TileMap) -> Result<(), Fault> {
    let resized = map.clone().with_row_m(record::read(payload)?);
    *map = resized.ok_or(Fault::Broken("its tiles have no height"))?;
    Ok(())
}
