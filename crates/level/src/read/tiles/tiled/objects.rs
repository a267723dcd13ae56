//! The objects of a map: each marks a place, and some are obstacles.

use glam::{DAffine2, DVec2};
use navbake_model::Tile;

use super::document::{Object, Shape};
use super::layers::Nested;
use super::outline::{Outline, placement, size_px};
use super::sorter::Sorter;
use super::tilesets::TileRef;
use crate::names::Names;

/// An object with all that its template gives it.
pub(super) struct Thing<'a> {
    pub layer: &'a Nested<'a>,
    pub object: Object,
    pub tile: Option<TileRef>,
}

impl Thing<'_> {
    /// How messages name it.
    pub fn title(&self) -> String {
        let name = Some(self.object.name()).filter(|name| !name.is_empty());
        let name = name.map_or(String::new(), |name| format!(" {name:?}"));
        format!("object {}{name} in {}", self.object.id, self.layer.title())
    }

    /// A tile object with no class has that of its tile.
    fn class(&self) -> &str {
        match (self.object.class(), &self.tile) {
            ("", Some(tile)) => tile.class(),
            (own, _) => own,
        }
    }

    pub fn names(&self) -> Names {
        let outer = self.layer.names.object_and_groups().cloned();
        let class = Some(self.class()).filter(|class| !class.is_empty());
        Names {
            object: Some(self.object.name().into()),
            groups: class.map(Into::into).into_iter().chain(outer).collect(),
            material: class.map(Into::into),
        }
    }

    /// The middle of its lower side, in the map's pixels. For a polygon or a line, its position.
    pub fn feet_px(&self) -> DVec2 {
        let outline = match self.object.shape {
            None | Some(Shape::Ellipse | Shape::Capsule) => self.outline(),
            Some(_) => None,
        };
        let position = DVec2::new(self.object.x, self.object.y) + self.layer.offset_px;
        let bounds = outline.map(|outline| outline.bounds());
        bounds.map_or(position, |[low, high]| low.midpoint(high).with_y(high.y))
    }

    /// What it is as a whole.
    pub fn kind(&self, sorter: &mut Sorter) -> Tile {
        let tile_words = self.tile.as_ref().map(TileRef::words).unwrap_or_default();
        let own_words = self.object.words();
        sorter.sort(&self.layer.words_around(&[&own_words, &tile_words])).unwrap_or_default()
    }

    /// Its outlines in the map's pixels, given that it is of this kind. A tile's collision shapes
    /// stand for its picture, and each may be of another kind.
    pub fn shapes(&self, kind: Tile, sorter: &mut Sorter) -> Vec<(Tile, Outline)> {
        let of_tile =
            self.tile.iter().flat_map(|tile| tile.shapes().iter().map(move |it| (tile, it)));
        let placed = of_tile.filter_map(|(tile, shape)| {
            let outline = Outline::of(shape)?.moved(self.picture_placement(tile));
            let own = sorter.sort(&[&shape.words()]).filter(|&own| own != Tile::Solid);
            Some((own.unwrap_or(kind), outline))
        });
        let shapes: Vec<_> = placed.collect();
        if shapes.is_empty() {
            self.outline().map(|it| (kind, it)).into_iter().collect()
        } else {
            shapes
        }
    }

    /// In the map's pixels.
    fn outline(&self) -> Option<Outline> {
        match &self.tile {
            Some(tile) => {
                Some(Outline::rectangle(tile.size_px()).moved(self.picture_placement(tile)))
            }
            None => Outline::of(&self.object)
                .map(|outline| outline.moved(DAffine2::from_translation(self.layer.offset_px))),
        }
    }

    /// From the picture of its tile to the map.
    fn picture_placement(&self, tile: &TileRef) -> DAffine2 {
        let own_px = size_px(&self.object);
        let box_px = DVec2::select(own_px.cmpeq(DVec2::ZERO), tile.size_px(), own_px);
        DAffine2::from_translation(self.layer.offset_px)
            * placement(&self.object)
            * DAffine2::from_translation(-tile.anchor() * box_px)
            * tile.in_box(box_px)
    }
}
