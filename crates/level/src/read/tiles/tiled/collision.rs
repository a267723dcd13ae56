//! Works out which of a map's layers, tiles and objects are its collision, and paints them.

use glam::{DVec2, I64Vec2};
use navbake_model::{Tile, TileMap};
use rustc_hash::FxHashSet;

use super::document::Map;
use super::doubts::Doubts;
use super::fault::fault;
use super::footprint::{Window, union};
use super::layers::Nested;
use super::objects::Thing;
use super::painter::{Figure, Painter};
use super::sorter::Sorter;
use super::stamps::{Presumed, Stamper, Stamps};
use super::tilesets::Catalogue;
use crate::names::Names;
use crate::read::error::{FileProblem, TileProblem};
use crate::read::options::ReadOptions;
use crate::read::text::printable;
use crate::read::tiles::labelled::Canvas;
use crate::warning::TiledDoubt;

pub(super) struct Collision<'a, 'input> {
    pub map: &'a Map,
    pub cell_px: DVec2,
    pub layers: &'a [Nested<'a>],
    pub catalogue: &'a Catalogue,
    pub options: &'a ReadOptions,
    pub sorter: &'a mut Sorter<'input>,
}

impl<'a> Collision<'a, '_> {
    pub fn paint(mut self, things: &[Thing]) -> Result<Painter, FileProblem> {
        let mut doubts = Doubts::default();
        let obstacles = self.obstacles(things, &mut doubts)?;
        let [low, high] = self.extent(&obstacles);
        let canvas = Canvas::new((high - low).as_u64vec2().to_array(), self.options)?;
        let mut painter = Painter::new(canvas, [low, high], doubts);
        paint_obstacles(obstacles, &mut painter)?;
        self.paint_layers(&mut painter)?;
        self.check(&painter)?;
        Ok(painter)
    }

    fn obstacles(
        &mut self,
        things: &[Thing],
        doubts: &mut Doubts,
    ) -> Result<Vec<(Names, Figure)>, FileProblem> {
        let mut obstacles = Vec::new();
        for thing in things {
            let (own, names) = (thing.marks(self.sorter)?, thing.names());
            let is_marked = own.kind().is_some();
            let kind = self.sorter.sort(&own.within(&thing.layer.marks)).unwrap_or_default();
            if kind == Tile::Free || !self.options.selects(&names) {
                continue;
            }
            let shapes = thing.shapes(kind, self.sorter)?;
            if thing.layer.is_backdrop() {
                doubts.add(TiledDoubt::Backdrop, thing.layer.title());
            } else if !shapes.is_empty() {
                obstacles.push((names, Figure::new(thing.title(), &shapes, self.cell_px)?));
            } else if is_marked {
                doubts.add(TiledDoubt::NoExtent, thing.title());
            }
        }
        Ok(obstacles)
    }

    /// The map's own rectangle. An infinite map's grows to hold its obstacles, and later its solid
    /// tiles. Decoration must not count, since the lower left corner is the origin of all positions.
    fn extent(&self, obstacles: &[(Names, Figure)]) -> Window {
        let own = [I64Vec2::ZERO, I64Vec2::new(self.map.width.into(), self.map.height.into())];
        if !self.map.infinite {
            return own;
        }
        let reaches = obstacles.iter().flat_map(|(_, figure)| figure.reaches());
        // A script may have left an infinite map with no size.
        reaches.fold([own[0], own[1].max(I64Vec2::ONE)], union)
    }

    /// Those that scroll with the level.
    fn tile_layers(&self) -> impl Iterator<Item = &'a Nested<'a>> + use<'a> {
        self.layers.iter().filter(|layer| layer.has_tiles() && !layer.is_backdrop())
    }

    fn paint_layers(&mut self, painter: &mut Painter) -> Result<(), FileProblem> {
        let has_marks = self.has_marked_tiles()?;
        let presumed = self.presume(has_marks, painter)?;
        let layers = self.stamps(presumed, painter)?;
        let reach = layers.iter().filter_map(Stamps::reach).reduce(union);
        if let Some(reach) = reach.filter(|_| self.map.infinite) {
            painter.grow(reach)?;
        }
        layers.iter().for_each(|stamps| stamps.paint(painter));
        if self.options.solid.is_empty() {
            doubt_sorting(&layers, has_marks, painter);
        }
        for layer in self.layers.iter().filter(|it| it.has_tiles() && it.is_backdrop()) {
            let kind = self.sorter.sort(&layer.marks).unwrap_or_default();
            if kind != Tile::Free && self.options.selects(&layer.names) {
                painter.doubts.add(TiledDoubt::Backdrop, layer.title());
            }
        }
        let has_unmarked = self.options.solid.is_empty()
            && layers
                .iter()
                .any(|it| it.layer.marks.kind().is_none() && !it.layer.marks.is_scenery);
        self.sorter.report(has_unmarked, &mut painter.doubts);
        Ok(())
    }

    /// Those of each layer that is read.
    fn stamps(
        &mut self,
        presumed: Presumed,
        painter: &mut Painter,
    ) -> Result<Vec<Stamps<'a>>, FileProblem> {
        // From wherever a tile is, this reaches all of the map.
        let size = match self.map.infinite {
            true => I64Vec2::splat(TileMap::LIMIT as i64),
            false => painter.extent[1] - painter.extent[0],
        };
        let is_alone = self.tile_layers().nth(1).is_none();
        let selected = self.tile_layers().filter(|layer| self.options.selects(&layer.names));
        let stamps = selected.map(|layer| {
            let is_picture = layer.marks.is_scenery && !is_alone;
            let presumed = if is_picture { Presumed::Nothing } else { presumed };
            let (cell_px, sorter) = (self.cell_px, &mut *self.sorter);
            Stamper { presumed, cell_px, window: [-size, size], sorter, painter }
                .stamps(layer, self.catalogue)
        });
        stamps.collect()
    }

    /// `painter` holds the solid objects, and no tiles yet.
    fn presume(&mut self, has_marks: bool, painter: &Painter) -> Result<Presumed, FileProblem> {
        let layers: Vec<_> = self.tile_layers().collect();
        Ok(match layers[..] {
            _ if !self.options.solid.is_empty() => Presumed::Nothing,
            [only] if has_marks || self.is_traced(only, painter) || self.uses_shapes(only)? => {
                Presumed::Shapes
            }
            [_] => Presumed::Everything,
            _ if layers.iter().any(|layer| layer.marks.says_solid()) => Presumed::Nothing,
            _ => Presumed::Shapes,
        })
    }

    fn has_marked_tiles(&mut self) -> Result<bool, FileProblem> {
        for tile in self.catalogue.tiles() {
            if self.sorter.of_tile(Some(tile))?.says_solid() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a layer of solid objects is drawn over this one, which is then only their picture.
    fn is_traced(&self, layer: &Nested, painter: &Painter) -> bool {
        let mut with_objects = self.layers.iter().filter(|it| !it.layer.objects.is_empty());
        let covered = layer.tiles(self.cell_px).filter(|tile| painter.at(tile.0) == Tile::Solid);
        with_objects.any(|it| it.marks.says_solid())
            && 2 * covered.count() > painter.count_of(Tile::Solid)
    }

    /// Whether any of its tiles has a collision shape that would be solid.
    fn uses_shapes(&mut self, layer: &Nested) -> Result<bool, FileProblem> {
        if self.catalogue.tiles().all(|tile| tile.objectgroup.objects.is_empty()) {
            return Ok(false);
        }
        let mut seen = FxHashSet::default();
        for (_, gid) in layer.tiles(self.cell_px).filter(|&(_, gid)| seen.insert(gid)) {
            let Some(tile) = self.catalogue.find(gid).map_err(fault)? else { continue };
            let marks = self.sorter.of_tile(tile.data())?;
            let mut kinds =
                self.sorter.shapes_of(&tile)?.into_iter().map(|it| it.0.within(&marks).kind());
            if kinds.any(|kind| kind.is_none_or(|kind| kind == Tile::Solid)) {
                return Ok(true);
            }
        }
        Ok(false)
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
            Some(reason) => {
                TileProblem::Tiled(printable(&format!("nothing in it is solid: {reason}")))
            }
            None => TileProblem::NoSolidLayer { layers: names().collect() },
        })
    }
}

fn paint_obstacles(
    obstacles: Vec<(Names, Figure)>,
    painter: &mut Painter,
) -> Result<(), FileProblem> {
    obstacles.iter().try_for_each(|(_, figure)| painter.admit(figure, painter.extent))?;
    for (names, figure) in obstacles {
        let (cells, label) = (painter.fill(&figure, painter.extent), painter.add_label(names));
        if !painter.paint(&cells, I64Vec2::ZERO, label) && figure.reaches().next().is_some() {
            painter.doubts.add(TiledDoubt::OutsideMap, figure.title);
        }
    }
    Ok(())
}

/// Names the layers whose tiles may have been meant otherwise. `has_marks` tells whether any tile is
/// marked as solid.
fn doubt_sorting(layers: &[Stamps], has_marks: bool, painter: &mut Painter) {
    let has_solid = painter.count_of(Tile::Solid) > 0;
    for stamps in layers {
        let (solid, unmarked) = (stamps.count_of(Some(Tile::Solid)), stamps.count_of(None));
        let is_explained = has_solid && (has_marks || stamps.layer.marks.is_scenery);
        if unmarked > solid && !is_explained {
            let in_the_open =
                stamps.unmarked().filter(|&it| painter.at(it) == Tile::Free).count() as u64;
            if in_the_open > solid && 2 * in_the_open > unmarked {
                painter.doubts.add(TiledDoubt::Unmarked, stamps.layer.title());
            }
        }
        if stamps.has_shaped && stamps.has_shapeless {
            painter.doubts.add(TiledDoubt::Shapeless, stamps.layer.title());
        }
    }
}
