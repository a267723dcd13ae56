//! Puts tiles and shapes onto the canvas.

use glam::{DAffine2, DVec2, I64Vec2};
use navbake_model::{Tile, TileMap};

use super::doubts::Doubts;
use super::fault::fault;
use super::footprint::{Window, footprint, outline_cells, overlap, reach, union};
use super::outline::Outline;
use crate::names::Names;
use crate::read::error::FileProblem;
use crate::read::memory::ensure_memory;
use crate::read::tiles::labelled::Canvas;
use crate::warning::TiledDoubt;

/// How many cells shapes may cover in all, each counted as often as it is covered. Without a limit,
/// a small file of large shapes could take hours.
const MAX_COVERED: u64 = 8 * TileMap::LIMIT;

/// The same for the cells that the outlines of shapes run through, each of which takes far longer.
const MAX_OUTLINE_CELLS: u64 = 1 << 23;
/// What filling a shape takes for each of those, at most.
const OUTLINE_CELL_BYTES: u64 = 160;

/// The first of some cells in a row, how many they are, and what they are to become.
pub(super) type Cells = Vec<(I64Vec2, i64, Tile)>;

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
    ) -> Result<Self, FileProblem> {
        let is_near =
            |point: &DVec2| (point / cell_px).abs().cmplt(DVec2::splat(i32::MAX.into())).all();
        if !shapes_px.iter().flat_map(|(_, outline)| &outline.points).all(is_near) {
            return Err(fault(format!("{title} has a shape that is too far out")));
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

    /// Each kind of its outlines, with the part of a window that they can fill. The row above the
    /// window is part of that, since it tells whether the first row is a platform's top.
    fn within(&self, [low, high]: Window) -> impl Iterator<Item = (Tile, &[Outline], Window)> {
        let window = [low - I64Vec2::Y, high];
        self.by_kind.iter().map(move |(kind, all)| (*kind, &all[..], overlap(window, reach(all))))
    }
}

/// Places are in the map's own cells, with rows counted downward.
pub(super) struct Painter {
    pub canvas: Canvas,
    pub doubts: Doubts,
    /// What the canvas spans.
    pub extent: Window,
    covered: u64,
    outline_cells: u64,
}

impl Painter {
    pub fn new(canvas: Canvas, extent: Window, doubts: Doubts) -> Self {
        Self { canvas, doubts, extent, covered: 0, outline_cells: 0 }
    }

    pub fn add_label(&mut self, names: Names) -> u32 {
        self.canvas.names.push(names);
        self.canvas.names.len() as u32 - 1
    }

    /// Makes the canvas span this window too.
    pub fn grow(&mut self, window: Window) -> Result<(), FileProblem> {
        let [low, high] = union(self.extent, window);
        if [low, high] != self.extent {
            let size = (high - low).as_u64vec2().to_array();
            self.canvas.grow(size, (self.extent[0] - low).as_ivec2())?;
            self.extent = [low, high];
        }
        Ok(())
    }

    /// Counts the work of filling a figure within a window, and refuses it if that is too much.
    pub fn admit(&mut self, figure: &Figure, window: Window) -> Result<(), FileProblem> {
        let before = self.outline_cells;
        for (_, outlines, part @ [low, high]) in figure.within(window) {
            self.admit_cover((high - low).element_product() as u64)?;
            self.outline_cells += outline_cells(outlines, part);
        }
        if self.outline_cells > MAX_OUTLINE_CELLS {
            return Err(fault(format!(
                "the outlines of its shapes run through more than the limit of {MAX_OUTLINE_CELLS} \
                 tiles in all; simplify them, starting with {}",
                figure.title
            )));
        }
        ensure_memory((self.outline_cells - before) * OUTLINE_CELL_BYTES)
    }

    /// Counts the work of painting this many cells, likewise.
    pub fn admit_cover(&mut self, cells: u64) -> Result<(), FileProblem> {
        self.covered = self.covered.saturating_add(cells);
        if self.covered > MAX_COVERED {
            return Err(fault(format!(
                "its shapes cover more than the limit of {MAX_COVERED} tiles in all"
            )));
        }
        Ok(())
    }

    /// The cells of a window that a figure fills. It must have been [admitted](Self::admit).
    pub fn fill(&mut self, figure: &Figure, window: Window) -> Cells {
        let mut cells = Vec::new();
        for (kind, outlines, part) in figure.within(window) {
            let filled = footprint(outlines, kind, part);
            if !filled.is_exact {
                self.doubts.add(TiledDoubt::OffGrid, figure.title.clone());
            }
            let spans = filled.spans.into_iter();
            cells.extend(spans.map(|it| (part[0] + it.start.as_i64vec2(), it.length.into(), kind)));
        }
        cells
    }

    /// Paints cells that are counted from `place`, and tells whether any of them is in the map.
    pub fn paint(&mut self, cells: &Cells, place: I64Vec2, label: u32) -> bool {
        let mut is_in_map = false;
        for &(start, length, kind) in cells {
            let [low, high] =
                overlap(self.extent, [start, start + I64Vec2::new(length, 1)].map(|it| it + place));
            if low.cmplt(high).all() {
                self.canvas.paint(
                    (low - self.extent[0]).as_ivec2(),
                    (high.x - low.x) as usize,
                    kind,
                    label,
                );
                is_in_map = true;
            }
        }
        is_in_map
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
}
