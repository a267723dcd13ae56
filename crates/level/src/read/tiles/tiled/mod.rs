//! Maps from the Tiled editor, as XML or JSON.

mod collision;
mod coverage;
mod data;
mod document;
mod doubts;
mod fault;
mod files;
mod footprint;
mod json;
mod layers;
mod marks;
mod objects;
mod outline;
mod painter;
mod project;
mod properties;
mod recognize;
mod sorter;
mod stamps;
mod statements;
mod tilesets;
mod tmx;
mod vocabulary;
mod xml;

use std::path::Path;

use glam::DVec2;

use self::collision::Collision;
use self::document::Map;
use self::fault::fault;
use self::files::Files;
use self::footprint::Window;
use self::layers::Nested;
use self::objects::Thing;
pub(super) use self::recognize::is_map;
use self::sorter::Sorter;
use self::tilesets::Catalogue;
use super::labelled::Canvas;
use crate::level::Marker;
use crate::names::{Names, Part};
use crate::read::Input;
use crate::read::error::FileProblem;
use crate::read::options::ReadOptions;
use crate::read::soup::Soup;

/// Adds the map's objects to `soup` as markers, and its tile sets, templates and project as companions.
pub(super) fn read(text: &[u8], input: Input, soup: &mut Soup) -> Result<Canvas, FileProblem> {
    let (Input { path, options, .. }, mut files) = (input, Files::new(input.watch));
    let (map, catalogue) = &load(text, path, &mut files).map_err(fault)?;
    let sorter = &mut Sorter::new(input);
    let layers = &layers::flatten(map, sorter)?;
    let things = things(layers, catalogue, path, &mut files).map_err(fault)?;
    let cell_px = DVec2::new(map.tilewidth.into(), map.tileheight.into());
    let painter = Collision { map, cell_px, layers, catalogue, options, sorter }.paint(&things)?;
    soup.markers
        .extend(things.iter().filter_map(|it| marker(it, painter.extent, cell_px, options)));
    // With no triangles, they are there to show that a pattern has matched.
    let names = layers.iter().map(|it| it.names.clone()).chain(things.iter().map(Thing::names));
    let left_out = names.filter(|names| !options.selects(names));
    soup.parts.extend(left_out.map(|names| Part { triangles: 0..0, names }));
    soup.oddities.extend(painter.doubts.into_oddities());
    soup.companions = files.hashes;
    soup.companions.extend(sorter.project().companion());
    painter.canvas.with_aspect(cell_px.y / cell_px.x)
}

fn load(text: &[u8], path: &Path, files: &mut Files) -> Result<(Map, Catalogue), String> {
    let mut map = files::parse_map(text)?;
    if map.orientation != "orthogonal" {
        return Err(format!("it is {:?}, and a side view must be orthogonal", map.orientation));
    }
    if map.tilewidth == 0 || map.tileheight == 0 {
        return Err(format!("its tiles are {} by {} pixels", map.tilewidth, map.tileheight));
    }
    let catalogue = files.catalogue(std::mem::take(&mut map.tilesets), path)?;
    Ok((map, catalogue))
}

fn things<'a>(
    layers: &'a [Nested],
    catalogue: &Catalogue,
    path: &Path,
    files: &mut Files,
) -> Result<Vec<Thing<'a>>, String> {
    let objects =
        layers.iter().flat_map(|it| it.layer.objects.iter().map(move |object| (it, object)));
    let thing = |(layer, object)| {
        files.complete(object, catalogue, path).map(|(object, tile)| Thing { layer, object, tile })
    };
    objects.map(thing).collect()
}

/// A tile is one unit wide, and the lower left corner of the extent is the origin.
fn marker(
    thing: &Thing,
    [low, high]: Window,
    cell_px: DVec2,
    options: &ReadOptions,
) -> Option<(Names, Marker)> {
    let origin_px = DVec2::new(low.x as f64, high.y as f64) * cell_px;
    let feet = (thing.feet_px() - origin_px) * DVec2::new(1.0, -1.0) / cell_px.x;
    Some((thing.names(), Marker::at(options.place(feet.extend(0.0))?)))
}
