//! Works out which of a map's layers, tiles and objects are its collision, and paints them.

use glam::{DVec2, I64Vec2};
use navbake_model::Tile;
use rustc_hash::FxHashSet;

use super::document::Map;
use super::doubts::Doubts;
use super::footprint::Window;
use super::layers::Nested;
use super::objects::Thing;
use super::outline::Outline;
use super::painter::{Figure, Painter};
use super::sorter::{Sorter, is_scenery};
use super::stamps::{Presumed, Stamper, Tally};
use super::tilesets::{Catalogue, TileRef};
use crate::names::Names;
use crate::read::error::{FileProblem, TileProblem};
use crate::read::options::ReadOptions;
use crate::read::tiles::labelled::Canvas;
use crate::warning::TiledDoubt;

pub(super) struct Collision<'a> {
    pub map: &'a Map,
    pub cell_px: DVec2,
    pub layers: &'a [Nested<'a>],
    pub catalogue: &'a Catalogue,
    pub options: &'a ReadOptions,
    pub sorter: Sorter<'a>,
}

impl<'a> Collision<'a> {
    pub fn paint(mut self, things: &[Thing]) -> Result<Painter, FileProblem> {
        let mut doubts = Doubts::default();
        let obstacles = self.obstacles(things, &mut doubts).map_err(TileProblem::Tiled)?;
        let [low, high] = self.extent(&obstacles);
        let canvas = Canvas::new((high - low).as_u64vec2().to_array(), self.options)?;
        let mut painter = Painter::new(canvas, [low, high], doubts);
        paint_obstacles(obstacles, &mut painter).map_err(TileProblem::Tiled)?;
        self.paint_layers(&mut painter).map_err(TileProblem::Tiled)?;
        self.check(&painter)?;
        Ok(painter)
    }

    fn obstacles(
        &mut self,
        things: &[Thing],
        doubts: &mut Doubts,
    ) -> Result<Vec<(Names, Figure)>, String> {
        let mut obstacles = Vec::new();
        for (thing, names) in things.iter().map(|thing| (thing, thing.names())) {
            let kind = thing.kind(&mut self.sorter);
            if kind == Tile::Free || !self.options.selects(&names) {
                continue;
            }
            let shapes = thing.shapes(kind, &mut self.sorter);
            if thing.layer.is_backdrop() {
                doubts.add(TiledDoubt::Backdrop, thing.layer.title());
            } else if !shapes.is_empty() {
                obstacles.push((names, Figure::new(thing.title(), &shapes, self.cell_px)?));
            } else if self.sorter.sort(&[&thing.object.words()]).is_some() {
                doubts.add(TiledDoubt::NoExtent, thing.title());
            }
        }
        Ok(obstacles)
    }

    /// The map's own rectangle. An infinite map's grows to hold all of its tiles and obstacles.
    fn extent(&self, obstacles: &[(Names, Figure)]) -> Window {
        let own = [I64Vec2::ZERO, I64Vec2::new(self.map.width.into(), self.map.height.into())];
        if !self.map.infinite {
            return own;
        }
        let tiles = self.tile_layers().flat_map(|layer| layer.tiles(self.cell_px));
        let reaches = obstacles.iter().flat_map(|(_, figure)| figure.reaches());
        let all = tiles.map(|(place, _)| [place, place + 1]).chain(reaches);
        all.fold(own, |[low, high], other| [low.min(other[0]), high.max(other[1])])
    }

    /// Those that scroll with the level.
    fn tile_layers(&self) -> impl Iterator<Item = &'a Nested<'a>> + use<'a> {
        self.layers.iter().filter(|layer| layer.has_tiles() && !layer.is_backdrop())
    }

    fn paint_layers(&mut self, painter: &mut Painter) -> Result<(), String> {
        let selected = self.tile_layers().filter(|layer| self.options.selects(&layer.names));
        let presumptions: Vec<_> = selected.map(|it| (it, self.presume(it, painter))).collect();
        let mut tallies = Vec::new();
        for (layer, presumed) in presumptions {
            let stamper = Stamper::new(layer, presumed, self.cell_px, &mut self.sorter, painter);
            tallies.push((layer, stamper.paint(self.catalogue)?));
        }
        if self.options.solid.is_empty() {
            self.doubt_sorting(&tallies, painter);
        }
        for layer in self.layers.iter().filter(|it| it.has_tiles() && it.is_backdrop()) {
            let kind = self.sorter.sort(&layer.words_around(&[])).unwrap_or_default();
            if kind != Tile::Free && self.options.selects(&layer.names) {
                painter.doubts.add(TiledDoubt::Backdrop, layer.title());
            }
        }
        Ok(())
    }

    /// `painter` holds the solid objects, and no tiles yet.
    fn presume(&mut self, layer: &Nested, painter: &Painter) -> Presumed {
        let is_named_solid = |layer: &Nested| self.sorter.says_solid(&layer.words_around(&[]));
        if !self.options.solid.is_empty() {
            Presumed::Nothing
        } else if self.tile_layers().nth(1).is_some() {
            let is_picture =
                is_scenery(&layer.words_around(&[])) || self.tile_layers().any(is_named_solid);
            if is_picture { Presumed::Nothing } else { Presumed::Shapes }
        } else if self.has_marked_tiles()
            || self.is_traced(layer, painter)
            || self.uses_shapes(layer)
        {
            Presumed::Shapes
        } else {
            Presumed::Everything
        }
    }

    fn has_marked_tiles(&self) -> bool {
        self.catalogue.words().any(|word| self.sorter.says_solid(&[&[word]]))
    }

    /// Whether a layer of solid objects is drawn over this one, which is then only their picture.
    fn is_traced(&self, layer: &Nested, painter: &Painter) -> bool {
        let mut with_objects = self.layers.iter().filter(|it| !it.layer.objects.is_empty());
        let covered = layer.tiles(self.cell_px).filter(|tile| painter.at(tile.0) == Tile::Solid);
        with_objects.any(|it| self.sorter.says_solid(&it.words_around(&[])))
            && 2 * covered.count() > painter.count_of(Tile::Solid)
    }

    /// Whether any of its tiles has a collision shape that would be solid.
    fn uses_shapes(&mut self, layer: &Nested) -> bool {
        let gids: FxHashSet<u32> = layer.tiles(self.cell_px).map(|(_, gid)| gid).collect();
        let tiles = gids.into_iter().filter_map(|gid| self.catalogue.find(gid).ok().flatten());
        let has_solid_shape = |tile: &TileRef| {
            let mut shapes = tile.shapes().iter().filter(|shape| Outline::of(shape).is_some());
            shapes.any(|it| {
                self.sorter.sort(&[&it.words(), &tile.words()]).is_none_or(|it| it == Tile::Solid)
            })
        };
        tiles.filter(has_solid_shape).count() > 0
    }

    /// Names the layers whose tiles may have been meant otherwise.
    fn doubt_sorting(&self, tallies: &[(&Nested, Tally)], painter: &mut Painter) {
        let (has_solid, has_marks) = (painter.count_of(Tile::Solid) > 0, self.has_marked_tiles());
        for (layer, tally) in tallies {
            let in_the_open =
                tally.unmarked.iter().filter(|&&it| painter.at(it) == Tile::Free).count();
            let is_left_out = in_the_open > tally.solid && 2 * in_the_open > tally.unmarked.len();
            let is_explained = has_marks || is_scenery(&layer.words_around(&[]));
            if is_left_out && !(has_solid && is_explained) {
                painter.doubts.add(TiledDoubt::Unmarked, layer.title());
            }
            if tally.has_shaped && tally.has_shapeless {
                painter.doubts.add(TiledDoubt::Shapeless, layer.title());
            }
        }
    }

    fn check(&self, painter: &Painter) -> Result<(), TileProblem> {
        let names =
            || self.layers.iter().filter(|it| it.has_tiles()).map(|it| it.layer.name.clone());
        if let Some(pattern) = self.sorter.unused() {
            let pattern = pattern.to_string();
            return Err(TileProblem::UnusedPattern { pattern, layers: names().collect() });
        }
        if painter.count_of(Tile::Free) < painter.canvas.map.tiles().len() {
            return Ok(());
        }
        Err(match painter.doubts.reason_for_nothing() {
            Some(reason) => TileProblem::Tiled(format!("nothing in it is solid: {reason}")),
            None => TileProblem::NoSolidLayer { layers: names().collect() },
        })
    }
}

fn paint_obstacles(obstacles: Vec<(Names, Figure)>, painter: &mut Painter) -> Result<(), String> {
    for (names, figure) in obstacles {
        let (cells, label) = (painter.fill(&figure, painter.extent)?, painter.add_label(names));
        if !painter.paint(&cells, I64Vec2::ZERO, label)? && figure.reaches().next().is_some() {
            painter.doubts.add(TiledDoubt::OutsideMap, figure.title);
        }
    }
    Ok(())
}
