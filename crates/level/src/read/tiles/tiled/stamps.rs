//! Paints tile layers. What one tile does to the cells around its own is worked out once a layer.

use std::collections::hash_map::Entry;

use glam::{DVec2, I64Vec2};
use navbake_model::Tile;
use rustc_hash::FxHashMap;

use super::layers::Nested;
use super::outline::Outline;
use super::painter::{Cells, Figure, Painter};
use super::sorter::Sorter;
use super::tilesets::{Catalogue, TileRef};
use crate::names::Names;
use crate::warning::TiledDoubt;

/// Which tiles of a layer are solid if no word says.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Presumed {
    Nothing,
    /// Those with collision shapes.
    Shapes,
    Everything,
}

/// How the tiles of a layer were sorted.
#[derive(Default)]
pub(super) struct Tally {
    pub solid: usize,
    /// The places of those that are free only because nothing says otherwise.
    pub unmarked: Vec<I64Vec2>,
    /// Whether any is solid by its collision shapes.
    pub has_shaped: bool,
    /// Whether any has no shape, and is solid only because the layer is.
    pub has_shapeless: bool,
}

#[derive(Default)]
struct Stamp {
    cells: Cells,
    label: u32,
    /// The most solid of its cells; `None` if nothing says what the tile is.
    kind: Option<Tile>,
}

pub(super) struct Stamper<'a, 'options> {
    layer: &'a Nested<'a>,
    presumed: Presumed,
    cell_px: DVec2,
    sorter: &'a mut Sorter<'options>,
    painter: &'a mut Painter,
    /// By the tiles' class.
    labels: FxHashMap<String, u32>,
    tally: Tally,
}

impl<'a, 'options> Stamper<'a, 'options> {
    pub fn new(
        layer: &'a Nested<'a>,
        presumed: Presumed,
        cell_px: DVec2,
        sorter: &'a mut Sorter<'options>,
        painter: &'a mut Painter,
    ) -> Self {
        let (labels, tally) = Default::default();
        Self { layer, presumed, cell_px, sorter, painter, labels, tally }
    }

    pub fn paint(mut self, catalogue: &Catalogue) -> Result<Tally, String> {
        let (layer, mut stamps, mut is_cut) = (self.layer, FxHashMap::default(), false);
        for (place, gid) in layer.tiles(self.cell_px) {
            let stamp = match stamps.entry(gid) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(self.stamp(catalogue.find(gid)?)?),
            };
            match stamp.kind {
                None => self.tally.unmarked.push(place),
                Some(Tile::Free) => {}
                Some(kind) => {
                    self.tally.solid += usize::from(kind == Tile::Solid);
                    is_cut |= !self.painter.paint(&stamp.cells, place, stamp.label)?;
                }
            }
        }
        if is_cut {
            self.painter.doubts.add(TiledDoubt::OutsideMap, format!("tiles of {}", layer.title()));
        }
        if layer.shift(self.cell_px).is_none() && stamps.values().any(|it| !it.cells.is_empty()) {
            return Err(format!(
                "{} is off the grid; set its offset to whole tiles",
                layer.title()
            ));
        }
        Ok(self.tally)
    }

    fn stamp(&mut self, tile: Option<TileRef>) -> Result<Stamp, String> {
        let Some(tile) = tile else {
            return Ok(Stamp { kind: Some(Tile::Free), ..Stamp::default() });
        };
        let Some(shapes) = self.shapes(&tile) else { return Ok(Stamp::default()) };
        let figure = Figure::new(tile.title(), &shapes, self.cell_px)?;
        // From wherever the tile is, this reaches all of the map.
        let size = self.painter.extent[1] - self.painter.extent[0];
        let cells = self.painter.fill(&figure, [-size, size])?;
        let kind = shapes.iter().map(|shape| shape.0).max();
        let label = *self.labels.entry(tile.class().to_owned()).or_insert_with(|| {
            let material = Some(tile.class()).filter(|class| !class.is_empty()).map(Into::into);
            self.painter.add_label(Names { material, ..self.layer.names.clone() })
        });
        Ok(Stamp { cells, label, kind })
    }

    /// In pixels from its cell's upper left corner; `None` if nothing says what it is.
    fn shapes(&mut self, tile: &TileRef) -> Option<Vec<(Tile, Outline)>> {
        let (words, placement) = (tile.words(), tile.in_cell(self.cell_px));
        let drawn: Vec<_> =
            tile.shapes().iter().filter_map(|it| Some((it.words(), Outline::of(it)?))).collect();
        if drawn.is_empty() {
            let presumed = (self.presumed == Presumed::Everything).then_some(Tile::Solid);
            let kind = self.sorter.sort(&self.layer.words_around(&[&words])).or(presumed)?;
            self.tally.has_shapeless |= kind == Tile::Solid && !self.sorter.says_solid(&[&words]);
            return Some(vec![(kind, self.whole(tile, kind))]);
        }
        let presumed = (self.presumed != Presumed::Nothing).then_some(Tile::Solid);
        let sorted = drawn.into_iter().filter_map(|(own, outline)| {
            let kind = self.sorter.sort(&self.layer.words_around(&[&own, &words])).or(presumed)?;
            Some((kind, outline.moved(placement)))
        });
        let shapes: Vec<_> = sorted.collect();
        self.tally.has_shaped |= shapes.iter().any(|shape| shape.0 == Tile::Solid);
        Some(shapes).filter(|shapes| !shapes.is_empty())
    }

    /// The outline of a tile that has no shapes. A picture that is several whole cells wide is a
    /// large block. Any other that sticks out is more likely to be grass or a wall's face.
    fn whole(&mut self, tile: &TileRef, kind: Tile) -> Outline {
        let picture = Outline::rectangle(tile.size_px()).moved(tile.in_cell(self.cell_px));
        let [low, high] = picture.bounds().map(|corner| corner / self.cell_px);
        let is_on_grid = [low, high].iter().all(|corner| corner.abs_diff_eq(corner.round(), 1e-6));
        let size = high - low;
        if is_on_grid && size.x > 1.5 {
            return picture;
        }
        if kind != Tile::Free && size.max_element() > 1.0 + 1e-6 {
            self.painter.doubts.add(TiledDoubt::Oversized, tile.title());
        }
        Outline::rectangle(self.cell_px)
    }
}
