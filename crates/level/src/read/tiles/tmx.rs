//! Maps from the Tiled editor.

use std::io::{self, Cursor};
use std::path::{Path, PathBuf};

use glam::{DVec2, I64Vec2, IVec2};
use navbake_model::Tile;
use rustc_hash::FxHashMap;
use tiled::{ChunkData, LayerTile, Loader, Map, ObjectShape, Orientation, TileLayer};

use super::labelled::Canvas;
use super::tmx_layers::{Nested, Sorter, flatten};
use super::tmx_sizes;
use crate::level::Marker;
use crate::names::{Names, Part};
use crate::read::error::{FileProblem, TileProblem};
use crate::read::options::ReadOptions;
use crate::read::soup::Soup;
use crate::read::{file, text};

pub(super) fn is_map(text: &[u8]) -> bool {
    let start = &text[..text.len().min(4096)];
    let opens_map = |tag: &[u8]| tag.starts_with(b"<map") && tag[4].is_ascii_whitespace();
    start.trim_ascii_start().starts_with(b"<") && start.windows(5).any(opens_map)
}

/// Adds the map's objects to `soup` as markers, and its tile sets as companions.
pub(super) fn read(
    text: &[u8],
    path: &Path,
    options: &ReadOptions,
    soup: &mut Soup,
) -> Result<Canvas, FileProblem> {
    let map = load(&text::decode(text), path, &mut soup.companions).map_err(TileProblem::Tiled)?;
    let layers = flatten(&map);
    let [low, high] = extent(&map, &layers);
    let mut canvas = Canvas::new((high - low).as_u64vec2().to_array(), options)?;
    let mut sorter = Sorter::new(options, &layers);
    for layer in &layers {
        if options.selects(&layer.names) {
            paint(layer, low, &mut sorter, &mut canvas)?;
        } else {
            soup.parts.push(Part { triangles: 0..0, names: layer.names.clone() });
        }
    }
    sorter.finish(canvas.map.tiles().iter().any(|&tile| tile != Tile::Free))?;
    let pixels = DVec2::new(map.tile_width.max(1).into(), map.tile_height.max(1).into());
    let place = |pixel: DVec2| {
        let tiles = pixel / pixels;
        options.place(DVec2::new(tiles.x - low.x as f64, high.y as f64 - tiles.y).extend(0.0))
    };
    for (names, feet) in layers.iter().flat_map(objects) {
        soup.markers.extend(place(feet).map(|feet| (names, Marker::at(feet))));
    }
    Ok(canvas)
}

fn load(text: &str, path: &Path, others: &mut Vec<(PathBuf, blake3::Hash)>) -> Result<Map, String> {
    tmx_sizes::check(text)?;
    let others = std::cell::RefCell::new(others);
    let open = |wanted: &Path| -> io::Result<Cursor<Vec<u8>>> {
        if wanted == path {
            return Ok(Cursor::new(text.into()));
        }
        let unreadable = |problem: FileProblem| match problem {
            FileProblem::Io(error) => error,
            other => io::Error::other(other.to_string()),
        };
        let bytes = file::load(wanted).map_err(unreadable)?;
        others.borrow_mut().push((wanted.to_owned(), blake3::hash(&bytes)));
        Ok(Cursor::new(text::decode(&text::narrow(&bytes).map_err(unreadable)?).as_bytes().into()))
    };
    let map = Loader::with_reader(open).load_tmx_map(path).map_err(|error| error.to_string())?;
    match map.orientation {
        Orientation::Orthogonal => Ok(map),
        other => Err(format!("it is {other}, and a side view must be orthogonal")),
    }
}

/// Visits a layer's tiles, with rows counted downward.
fn for_each_tile<'a>(layer: &Nested<'a>, mut visit: impl FnMut(I64Vec2, LayerTile<'a>)) {
    let cells = |width: u32, height: u32| {
        (0..height as i32).flat_map(move |y| (0..width as i32).map(move |x| IVec2::new(x, y)))
    };
    match layer.layer.as_tile_layer() {
        Some(TileLayer::Finite(tiles)) => {
            for at in cells(tiles.width(), tiles.height()) {
                tiles.get_tile(at.x, at.y).into_iter().for_each(|tile| visit(at.into(), tile));
            }
        }
        Some(TileLayer::Infinite(tiles)) => {
            let size = I64Vec2::new(ChunkData::WIDTH.into(), ChunkData::HEIGHT.into());
            let mut chunks: Vec<_> = tiles.chunks().collect();
            chunks.sort_by_key(|&(place, _)| place);
            for (place, chunk) in chunks {
                for at in cells(ChunkData::WIDTH, ChunkData::HEIGHT) {
                    let place = IVec2::from(place).as_i64vec2() * size + at.as_i64vec2();
                    chunk.get_tile(at.x, at.y).into_iter().for_each(|tile| visit(place, tile));
                }
            }
        }
        None => {}
    }
}

/// The map's own rectangle. An infinite map's grows to hold all of its tiles.
fn extent(map: &Map, layers: &[Nested]) -> [I64Vec2; 2] {
    let (mut low, mut high) = (I64Vec2::ZERO, I64Vec2::new(map.width.into(), map.height.into()));
    for layer in layers.iter().filter(|_| map.infinite()) {
        for_each_tile(layer, |at, _| (low, high) = (low.min(at), high.max(at + 1)));
    }
    [low, high]
}

fn paint(
    layer: &Nested,
    origin: I64Vec2,
    sorter: &mut Sorter,
    canvas: &mut Canvas,
) -> Result<(), TileProblem> {
    let (mut known, mut is_used) = (FxHashMap::default(), false);
    for_each_tile(layer, |at, tile| {
        let (kind, label) = *known.entry((tile.tileset_index(), tile.id())).or_insert_with(|| {
            let data = tile.get_tile();
            let material = data.as_ref().map(|data| data.user_type.as_str());
            let material = material.filter(|class| !class.is_empty()).map(Into::into);
            let names = Names { material, ..layer.names.clone() };
            let label = canvas.names.iter().position(|known| known.is_same(&names));
            let label = label.unwrap_or_else(|| {
                canvas.names.push(names);
                canvas.names.len() - 1
            });
            (sorter.sort(layer, data.as_deref()), label as u32)
        });
        is_used |= kind != Tile::Free;
        canvas.paint((at - origin).as_ivec2(), kind, label);
    });
    if is_used && layer.offset != DVec2::ZERO {
        let name = &layer.layer.name;
        return Err(TileProblem::Tiled(format!(
            "layer {name:?} is off the grid; set its offset to 0"
        )));
    }
    Ok(())
}

/// Each object's names, and the middle of its lower side in pixels.
fn objects(layer: &Nested) -> Vec<(Names, DVec2)> {
    let all = layer.layer.as_object_layer().into_iter().flat_map(|group| group.objects());
    let marker = |object: tiled::Object| {
        let size = match object.shape {
            ObjectShape::Rect { width, height } | ObjectShape::Ellipse { width, height } => {
                DVec2::new(width.into(), height.into())
            }
            _ => DVec2::ZERO,
        };
        // A tile object is placed by its lower corner, and any other by its upper one.
        let down = if object.tile_data().is_some() { 0.0 } else { size.y };
        let feet = DVec2::new(f64::from(object.x) + size.x / 2.0, f64::from(object.y) + down);
        let groups = [object.user_type.as_str().into()].into_iter();
        let groups = groups.chain(layer.names.object_and_groups().cloned()).collect();
        let names = Names { object: Some(object.name.as_str().into()), groups, material: None };
        (names, feet + layer.offset)
    };
    all.map(marker).collect()
}
