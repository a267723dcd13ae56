//! Paints tile layers. What one tile does to the cells around its own is worked out once a layer.

use glam::{DVec2, I64Vec2};
use navbake_model::Tile;
use rustc_hash::FxHashMap;

use super::fault::fault;
use super::footprint::{Window, union};
use super::layers::Nested;
use super::outline::Outline;
use super::painter::{Cells, Figure, Painter};
use super::sorter::Sorter;
use super::tilesets::{Catalogue, TileRef};
use crate::names::Names;
use crate::read::error::FileProblem;
use crate::warning::TiledDoubt;

/// Which tiles of a layer are solid if no word says.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Presumed {
    Nothing,
    /// Those with collision shapes.
    Shapes,
    Everything,
}

/// What one tile does to the cells around its own, and where its layer has it.
#[derive(Default)]
struct Stamp {
    cells: Cells,
    label: u32,
    /// The most solid of its cells; `None` if nothing says what the tile is.
    kind: Option<Tile>,
    uses: u64,
    places: Window,
}

/// The tiles of a layer, sorted and ready to be painted.
pub(super) struct Stamps<'a> {
    pub layer: &'a Nested<'a>,
    cell_px: DVec2,
    by_gid: FxHashMap<u32, Stamp>,
    /// Whether any is solid by its collision shapes.
    pub has_shaped: bool,
    /// Whether any has no shape, and is solid only because the layer is.
    pub has_shapeless: bool,
}

impl Stamps<'_> {
    /// How many of the layer's tiles are of this kind.
    pub fn count_of(&self, kind: Option<Tile>) -> u64 {
        self.by_gid.values().filter(|stamp| stamp.kind == kind).map(|stamp| stamp.uses).sum()
    }

    /// The places of the tiles that are free only because nothing says otherwise.
    pub fn unmarked(&self) -> impl Iterator<Item = I64Vec2> {
        let tiles = self.layer.tiles(self.cell_px);
        tiles.filter(|(_, gid)| self.by_gid[gid].kind.is_none()).map(|(place, _)| place)
    }

    /// The cells that its solid and one-way tiles stand in or fill.
    pub fn reach(&self) -> Option<Window> {
        let reach = |Stamp { cells, places, .. }: &Stamp| {
            let rows =
                cells.iter().map(|&(start, length, _)| [start, start + I64Vec2::new(length, 1)]);
            let [low, high] = rows.fold([I64Vec2::ZERO, I64Vec2::ONE], union);
            [places[0] + low, places[1] + high - 1]
        };
        self.by_gid.values().filter(|stamp| !stamp.cells.is_empty()).map(reach).reduce(union)
    }

    pub fn paint(&self, painter: &mut Painter) {
        if self.by_gid.values().all(|stamp| stamp.kind <= Some(Tile::Free)) {
            return;
        }
        let mut is_cut = false;
        for (place, gid) in self.layer.tiles(self.cell_px) {
            let stamp = &self.by_gid[&gid];
            is_cut |=
                stamp.kind > Some(Tile::Free) && !painter.paint(&stamp.cells, place, stamp.label);
        }
        if is_cut {
            painter.doubts.add(TiledDoubt::OutsideMap, format!("tiles of {}", self.layer.title()));
        }
    }
}

pub(super) struct Stamper<'a, 'input> {
    pub presumed: Presumed,
    pub cell_px: DVec2,
    /// The cells around a tile's own that can lie in the map.
    pub window: Window,
    pub sorter: &'a mut Sorter<'input>,
    pub painter: &'a mut Painter,
}

impl Stamper<'_, '_> {
    /// Sorts a layer's tiles, and refuses them if painting them would be too much work.
    pub fn stamps<'a>(
        mut self,
        layer: &'a Nested<'a>,
        catalogue: &Catalogue,
    ) -> Result<Stamps<'a>, FileProblem> {
        let (cell_px, by_gid) = (self.cell_px, FxHashMap::default());
        let mut all = Stamps { layer, cell_px, by_gid, has_shaped: false, has_shapeless: false };
        let mut labels = FxHashMap::default();
        for (place, gid) in layer.tiles(cell_px) {
            if let Some(stamp) = all.by_gid.get_mut(&gid) {
                (stamp.uses, stamp.places) =
                    (stamp.uses + 1, union(stamp.places, [place, place + 1]));
                continue;
            }
            let stamp = self.stamp(catalogue.find(gid).map_err(fault)?, &mut all, &mut labels)?;
            all.by_gid.try_reserve(1).map_err(|_| FileProblem::OutOfMemory {
                bytes: (2 * all.by_gid.len() * size_of::<Stamp>()) as u64,
            })?;
            all.by_gid.insert(gid, Stamp { uses: 1, places: [place, place + 1], ..stamp });
        }
        if layer.shift(cell_px).is_none() && all.reach().is_some() {
            return Err(fault(format!(
                "{} is off the grid; set its offset to whole tiles",
                layer.title()
            )));
        }
        for Stamp { cells, uses, .. } in all.by_gid.values() {
            let count: u64 = cells.iter().map(|&(_, length, _)| length as u64).sum();
            self.painter.admit_cover(count.saturating_sub(1).saturating_mul(*uses))?;
        }
        Ok(all)
    }

    /// `labels` are the layer's so far, by the tiles' class.
    fn stamp(
        &mut self,
        tile: Option<TileRef>,
        all: &mut Stamps,
        labels: &mut FxHashMap<String, u32>,
    ) -> Result<Stamp, FileProblem> {
        let Some(tile) = tile else {
            return Ok(Stamp { kind: Some(Tile::Free), ..Stamp::default() });
        };
        let shapes = self.shapes(&tile, all)?;
        let Some(kind) = shapes.iter().map(|shape| shape.0).max() else {
            return Ok(Stamp::default());
        };
        let figure = Figure::new(tile.title(), &shapes, self.cell_px)?;
        self.painter.admit(&figure, self.window)?;
        let cells = self.painter.fill(&figure, self.window);
        let label = *labels.entry(tile.class().to_owned()).or_insert_with(|| {
            let material = Some(tile.class()).filter(|class| !class.is_empty()).map(Into::into);
            self.painter.add_label(Names { material, ..all.layer.names.clone() })
        });
        Ok(Stamp { cells, label, kind: Some(kind), ..Stamp::default() })
    }

    /// In pixels from its cell's upper left corner. There are none if nothing says what it is.
    fn shapes(
        &mut self,
        tile: &TileRef,
        all: &mut Stamps,
    ) -> Result<Vec<(Tile, Outline)>, FileProblem> {
        let (own, drawn) = (self.sorter.of_tile(tile.data())?, self.sorter.shapes_of(tile)?);
        let (is_marked, marks) = (own.says_solid(), own.within(&all.layer.marks));
        if drawn.is_empty() {
            let presumed = (self.presumed == Presumed::Everything).then_some(Tile::Solid);
            let kind = self.sorter.sort(&marks).or(presumed);
            all.has_shapeless |= kind == Some(Tile::Solid) && !is_marked;
            return Ok(Vec::from_iter(kind.map(|kind| (kind, self.whole(tile, kind)))));
        }
        let presumed = (self.presumed != Presumed::Nothing).then_some(Tile::Solid);
        let placement = tile.in_cell(self.cell_px);
        let sorted = drawn.into_iter().filter_map(|(own, outline)| {
            let kind = self.sorter.sort(&own.within(&marks)).or(presumed)?;
            Some((kind, outline.moved(placement)))
        });
        let shapes: Vec<_> = sorted.collect();
        all.has_shaped |= shapes.iter().any(|shape| shape.0 == Tile::Solid);
        Ok(shapes)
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
