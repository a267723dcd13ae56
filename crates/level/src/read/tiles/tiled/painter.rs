//! Puts tiles and shapes onto the canvas.

use glam::{DAffine2, DVec2, I64Vec2};
use navbake_model::{Tile, TileMap};

use super::doubts::Doubts;
use super::footprint::{Window, footprint, overlap, reach};
use super::outline::Outline;
use crate::names::Names;
use crate::read::tiles::labelled::Canvas;
use crate::warning::TiledDoubt;

/// How many cells shapes may cover in all, each counted as often as it is covered. Without a limit,
/// a small file of large shapes could take hours.
const MAX_COVERED: u64 = 8 * TileMap::LIMIT;

/// Cells, and what each is to become.
pub(super) type Cells = Vec<(I64Vec2, Tile)>;

/// The outlines of one tile or object, in cells.
pub(super) struct Figure {
    /// How messages name it.
    pub title: String,
    by_kind: Vec<(Tile, Vec<Outline>)>,
}

impl Figure {
    pub fn new(
        title: String,
        shapes_px: &[(Tile, Outline)],
        cell_px: DVec2,
    ) -> Result<Self, String> {
        let is_near =
            |point: &DVec2| (point / cell_px).abs().cmplt(DVec2::splat(i32::MAX.into())).all();
        if !shapes_px.iter().flat_map(|(_, outline)| &outline.points).all(is_near) {
            return Err(format!("{title} has a shape that is too far out"));
        }
        let of_kind = |kind| {
            let outlines = shapes_px.iter().filter(|shape| shape.0 == kind);
            let outlines =
                outlines.map(|it| it.1.clone().moved(DAffine2::from_scale(cell_px.recip())));
            Some((kind, outlines.collect::<Vec<_>>())).filter(|(_, outlines)| !outlines.is_empty())
        };
        Ok(Self {
            title,
            by_kind: [Tile::OneWay, Tile::Solid].into_iter().filter_map(of_kind).collect(),
        })
    }

    /// The cells that each kind of its outlines can fill.
    pub fn reaches(&self) -> impl Iterator<Item = Window> {
        self.by_kind.iter().map(|(_, outlines)| reach(outlines))
    }
}

/// Places are in the map's own cells, with rows counted downward.
pub(super) struct Painter {
    pub canvas: Canvas,
    pub doubts: Doubts,
    /// What the canvas spans.
    pub extent: Window,
    covered: u64,
}

impl Painter {
    pub fn new(canvas: Canvas, extent: Window, doubts: Doubts) -> Self {
        Self { canvas, doubts, extent, covered: 0 }
    }

    pub fn add_label(&mut self, names: Names) -> u32 {
        self.canvas.names.push(names);
        self.canvas.names.len() as u32 - 1
    }

    /// The cells of a window that a figure fills.
    pub fn fill(&mut self, figure: &Figure, window: Window) -> Result<Cells, String> {
        let mut cells = Vec::new();
        for (kind, outlines) in &figure.by_kind {
            // The row above tells whether the first one is a platform's top.
            let [low, high] = overlap(reach(outlines), [window[0] - I64Vec2::Y, window[1]]);
            self.count_cover((high - low).element_product() as u64)?;
            let filled = footprint(outlines, *kind, [low, high]);
            if !filled.is_exact {
                self.doubts.add(TiledDoubt::OffGrid, figure.title.clone());
            }
            cells.extend(filled.cells.into_iter().map(|cell| (cell, *kind)));
        }
        Ok(cells)
    }

    /// Paints cells that are counted from `place`, and tells whether any of them is in the map.
    pub fn paint(&mut self, cells: &Cells, place: I64Vec2, label: u32) -> Result<bool, String> {
        self.count_cover(cells.len().saturating_sub(1) as u64)?;
        let mut is_in_map = false;
        for &(cell, kind) in cells {
            if let Some(at) = self.on_canvas(place + cell) {
                self.canvas.paint(at, kind, label);
                is_in_map = true;
            }
        }
        Ok(is_in_map)
    }

    /// What has been painted at a place so far.
    pub fn at(&self, place: I64Vec2) -> Tile {
        self.on_canvas(place).map_or(Tile::Free, |at| self.canvas.at(at))
    }

    pub fn count_of(&self, kind: Tile) -> usize {
        self.canvas.map.tiles().iter().filter(|&&tile| tile == kind).count()
    }

    fn on_canvas(&self, place: I64Vec2) -> Option<glam::IVec2> {
        let [low, high] = self.extent;
        (place.cmpge(low) & place.cmplt(high)).all().then(|| (place - low).as_ivec2())
    }

    fn count_cover(&mut self, cells: u64) -> Result<(), String> {
        self.covered += cells;
        if self.covered > MAX_COVERED {
            return Err(format!(
                "its shapes cover more than the limit of {MAX_COVERED} tiles in all"
            ));
        }
        Ok(())
    }
}
