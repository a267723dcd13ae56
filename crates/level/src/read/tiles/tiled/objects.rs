//! The objects of a map: each marks a place, and some are obstacles.

use glam::{DAffine2, DVec2};
use navbake_model::Tile;

use super::document::{Object, Shape};
use super::layers::Nested;
use super::marks::Marks;
use super::outline::{Outline, placement, size_px};
use super::sorter::Sorter;
use super::tilesets::TileRef;
use crate::names::Names;
use crate::read::error::FileProblem;
use crate::read::text::quoted;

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
        let name = name.map_or(String::new(), |name| format!(" {}", quoted(name)));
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
            marker: None,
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

    /// What it says of itself, apart from its layer. A point or a text is no obstacle, whatever its
    /// class may hold.
    pub fn marks(&self, sorter: &mut Sorter) -> Result<Marks, FileProblem> {
        let marks = sorter.of_object(&self.object, self.tile.as_ref().and_then(TileRef::data))?;
        let is_place = matches!(self.object.shape, Some(Shape::Point | Shape::Text));
        Ok(if is_place { Marks { undefined_type: None, unclear: None, ..marks } } else { marks })
    }

    /// Its outlines in the map's pixels, given that it is of this kind. A tile's collision shapes
    /// stand for its picture, and each may be of another kind.
    pub fn shapes(
        &self,
        kind: Tile,
        sorter: &mut Sorter,
    ) -> Result<Vec<(Tile, Outline)>, FileProblem> {
        let Some(tile) = &self.tile else {
            let outline = sorter.outline(&self.object)?;
            return Ok(Vec::from_iter(outline.map(|it| (kind, it.moved(self.layer_placement())))));
        };
        let mut shapes = sorter.shapes_of(tile)?;
        if shapes.is_empty() {
            shapes.push((Marks::default(), Outline::rectangle(tile.size_px())));
        }
        let placed = shapes.into_iter().map(|(marks, outline)| {
            let own = sorter.sort(&marks).filter(|&own| own != Tile::Solid);
            (own.unwrap_or(kind), outline.moved(self.picture_placement(tile)))
        });
        Ok(placed.collect())
    }

    fn layer_placement(&self) -> DAffine2 {
        DAffine2::from_translation(self.layer.offset_px)
    }

    /// In the map's pixels.
    fn outline(&self) -> Option<Outline> {
        match &self.tile {
            Some(tile) => {
                Some(Outline::rectangle(tile.size_px()).moved(self.picture_placement(tile)))
            }
            None => Outline::of(&self.object).map(|outline| outline.moved(self.layer_placement())),
        }
    }

    /// From the picture of its tile to the map.
    fn picture_placement(&self, tile: &TileRef) -> DAffine2 {
        let own_px = size_px(&self.object);
        let box_px = DVec2::select(own_px.cmpeq(DVec2::ZERO), tile.size_px(), own_px);
        self.layer_placement()
            * placement(&self.object)
            * DAffine2::from_translation(-tile.anchor() * box_px)
            * tile.in_box(box_px)
    }
}
