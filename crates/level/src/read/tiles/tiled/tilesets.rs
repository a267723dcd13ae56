//! From a global tile id to the tile, and where its picture is drawn.

use std::collections::BTreeMap;
use std::rc::Rc;

use glam::{DAffine2, DVec2, UVec2, Vec2Swizzles};
use rustc_hash::FxHashSet;

use super::document::{Object, TileData, Tileset};
use crate::read::text::quoted;

const FLIPPED_ACROSS: u32 = 1 << 31;
const FLIPPED_DOWN: u32 = 1 << 30;
const TRANSPOSED: u32 = 1 << 29;
/// What is left without those flags, and one more for hexagonal maps.
const ID_BITS: u32 = (1 << 28) - 1;

/// A tile set, ready for looking up tiles.
pub(super) struct Sheet {
    set: Tileset,
    tiles: BTreeMap<u32, TileData>,
    /// The point of a tile object's box that its position gives, from 0 to 1 on each axis.
    anchor: DVec2,
}

impl Sheet {
    pub fn new(mut set: Tileset) -> Result<Self, String> {
        let mut tiles: BTreeMap<_, _> = set.tiles.drain(..).map(|tile| (tile.id, tile)).collect();
        for (id, properties) in set.tileproperties.drain(..) {
            tiles.entry(id).or_default().properties = properties;
        }
        let anchor = match set.objectalignment.as_str() {
            "topleft" => [0.0, 0.0],
            "top" => [0.5, 0.0],
            "topright" => [1.0, 0.0],
            "left" => [0.0, 0.5],
            "center" => [0.5, 0.5],
            "right" => [1.0, 0.5],
            "bottomleft" | "unspecified" | "" => [0.0, 1.0],
            "bottom" => [0.5, 1.0],
            "bottomright" => [1.0, 1.0],
            other => return Err(format!("the object alignment {other:?} is unknown")),
        };
        if set.name.is_empty() && set.tilewidth == 0 && tiles.is_empty() {
            return Err("a tile set has no name, no tile size and no tiles".into());
        }
        Ok(Self { set, tiles, anchor: anchor.into() })
    }
}

/// The tile sets of one file by their first global id, without the sheet for a built-in one.
pub(super) struct Catalogue(BTreeMap<u32, Option<Rc<Sheet>>>);

impl Catalogue {
    pub fn new(sheets: BTreeMap<u32, Option<Rc<Sheet>>>) -> Self {
        Self(sheets)
    }

    /// `None` for no tile, or a built-in one.
    pub fn find(&self, gid: u32) -> Result<Option<TileRef>, String> {
        let id = gid & ID_BITS;
        if id == 0 {
            return Ok(None);
        }
        let found = self.0.range(..=id).next_back();
        let (first, sheet) = found.ok_or_else(|| format!("tile {id} is in no tile set"))?;
        Ok(sheet.clone().map(|sheet| TileRef { sheet, id: id - first, flips: gid & !ID_BITS }))
    }

    /// Every tile that has any data, once.
    pub fn tiles(&self) -> impl Iterator<Item = &TileData> {
        let mut seen = FxHashSet::default();
        let sheets = self.0.values().flatten().filter(move |sheet| seen.insert(Rc::as_ptr(sheet)));
        sheets.flat_map(|sheet| sheet.tiles.values())
    }
}

/// A tile of a tile set, perhaps flipped.
pub(super) struct TileRef {
    sheet: Rc<Sheet>,
    id: u32,
    flips: u32,
}

impl TileRef {
    pub fn data(&self) -> Option<&TileData> {
        self.sheet.tiles.get(&self.id)
    }

    /// How messages name it.
    pub fn title(&self) -> String {
        format!("tile {} of {}", self.id, quoted(&self.sheet.set.name))
    }

    pub fn class(&self) -> &str {
        self.data().map_or("", |data| &data.class)
    }

    /// Its collision shapes, in the pixels of its picture.
    pub fn shapes(&self) -> &[Object] {
        self.data().map_or(&[], |data| &data.objectgroup.objects)
    }

    pub fn anchor(&self) -> DVec2 {
        self.sheet.anchor
    }

    /// That of its picture, before any flip.
    pub fn size_px(&self) -> DVec2 {
        let width = self.data().and_then(|data| data.width.or(data.imagewidth));
        let height = self.data().and_then(|data| data.height.or(data.imageheight));
        let set = &self.sheet.set;
        let size = UVec2::new(width.unwrap_or(set.tilewidth), height.unwrap_or(set.tileheight));
        size.max(UVec2::ONE).as_dvec2()
    }

    /// From its picture to a cell's upper left corner. It stands in the cell's lower left corner.
    pub fn in_cell(&self, cell_px: DVec2) -> DAffine2 {
        let drawn_px =
            if self.sheet.set.tilerendersize == "grid" { cell_px } else { self.size_px() };
        let drawn_px = if self.flips & TRANSPOSED != 0 { drawn_px.yx() } else { drawn_px };
        DAffine2::from_translation(DVec2::Y * (cell_px.y - drawn_px.y)) * self.in_box(drawn_px)
    }

    /// From its picture to the upper left corner of a box that it is scaled to.
    pub fn in_box(&self, box_px: DVec2) -> DAffine2 {
        let (set, has) = (&self.sheet.set, |flag| self.flips & flag != 0);
        let [x_axis, y_axis] = if has(TRANSPOSED) { [DVec2::Y, DVec2::X] } else { DVec2::AXES };
        let transpose = DAffine2::from_cols(x_axis, y_axis, DVec2::ZERO);
        let mut scale = box_px / transpose.transform_vector2(self.size_px());
        if set.fillmode == "preserve-aspect-fit" {
            scale = DVec2::splat(scale.min_element());
        }
        let signs = [FLIPPED_ACROSS, FLIPPED_DOWN].map(|flag| if has(flag) { -1.0 } else { 1.0 });
        let middle = box_px / 2.0 + DVec2::new(set.tileoffset.x, set.tileoffset.y) * scale;
        DAffine2::from_translation(middle)
            * DAffine2::from_scale(scale * DVec2::from(signs))
            * transpose
            * DAffine2::from_translation(-self.size_px() / 2.0)
    }
}
