//! The part of Tiled's maps, tile sets and templates that bears on collision. The fields have the
//! names of the JSON form, and lengths are in pixels with Y down.
//!
//! The `tiled` crate is not used because it reads no JSON, trusts the sizes in a file, and refuses
//! a map over properties that a bake never reads.

use std::rc::Rc;

use glam::DVec2;
use serde::Deserialize;

use super::json;
use super::properties::Properties;

#[derive(Deserialize)]
pub(super) struct Map {
    pub orientation: String,
    /// In tiles.
    pub width: u32,
    pub height: u32,
    pub tilewidth: u32,
    pub tileheight: u32,
    #[serde(default)]
    pub infinite: bool,
    pub layers: Vec<Layer>,
    #[serde(default)]
    pub tilesets: Vec<Tileset>,
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(super) enum LayerKind {
    TileLayer,
    #[default]
    ObjectGroup,
    ImageLayer,
    Group,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Layer {
    #[serde(rename = "type")]
    pub kind: LayerKind,
    pub name: String,
    pub class: String,
    #[serde(deserialize_with = "json::properties")]
    pub properties: Properties,
    pub offsetx: f64,
    pub offsety: f64,
    pub parallaxx: Option<f64>,
    pub parallaxy: Option<f64>,
    /// In tiles.
    pub width: u32,
    pub height: u32,
    pub compression: String,
    pub data: Option<Data>,
    pub chunks: Vec<Chunk>,
    pub objects: Vec<Object>,
    pub layers: Vec<Layer>,
}

/// A rectangle of an infinite layer, in tiles.
#[derive(Deserialize)]
pub(super) struct Chunk {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
    pub data: Data,
}

/// Global tile ids, row by row from the top.
pub(super) enum Data {
    Gids(Vec<u32>),
    Base64(String),
}

/// What it leaves out may come from its template.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub(super) struct Object {
    pub id: u32,
    pub name: Option<String>,
    /// Tiled 1.9 alone calls it "class".
    #[serde(rename = "type", alias = "class")]
    pub class: Option<String>,
    #[serde(deserialize_with = "json::properties")]
    pub properties: Properties,
    /// The properties of its template.
    #[serde(skip)]
    pub inherited: Properties,
    pub template: Option<String>,
    pub gid: Option<u32>,
    pub x: f64,
    pub y: f64,
    pub width: Option<f64>,
    pub height: Option<f64>,
    /// In degrees, clockwise.
    pub rotation: Option<f64>,
    #[serde(flatten, deserialize_with = "json::shape")]
    pub shape: Option<Shape>,
}

/// An object that has none is a rectangle or a tile.
#[derive(Clone)]
pub(super) enum Shape {
    Ellipse,
    Capsule,
    Polygon(Rc<[DVec2]>),
    Polyline(Rc<[DVec2]>),
    Point,
    Text,
}

#[derive(Deserialize)]
pub(super) struct Template {
    pub tileset: Option<Tileset>,
    pub object: Object,
}

/// In a map or a template, it may be only a reference to its `source`.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Tileset {
    pub firstgid: u32,
    pub source: Option<String>,
    pub name: String,
    pub tilewidth: u32,
    pub tileheight: u32,
    pub tileoffset: Point,
    pub objectalignment: String,
    pub tilerendersize: String,
    pub fillmode: String,
    #[serde(deserialize_with = "json::tiles")]
    pub tiles: Vec<TileData>,
    /// Where JSON had the tiles' properties before Tiled 1.2.
    #[serde(deserialize_with = "json::tile_properties")]
    pub tileproperties: Vec<(u32, Properties)>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct TileData {
    pub id: u32,
    #[serde(rename = "type", alias = "class")]
    pub class: String,
    #[serde(deserialize_with = "json::properties")]
    pub properties: Properties,
    /// In a collection of images, its own image's size, and that of the part which it uses.
    pub imagewidth: Option<u32>,
    pub imageheight: Option<u32>,
    pub width: Option<u32>,
    pub height: Option<u32>,
    /// Its collision shapes.
    pub objectgroup: Layer,
}

#[derive(Clone, Copy, Default, Deserialize)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Object {
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or_default()
    }

    pub fn class(&self) -> &str {
        self.class.as_deref().unwrap_or_default()
    }

    /// Fills in all that it does not override, except its tile. As in Tiled, an empty name or class and
    /// a size of 0 override nothing.
    pub fn inherit(&mut self, template: &Self) {
        let text = |own: Option<String>, inherited: &Option<String>| {
            own.filter(|it| !it.is_empty()).or_else(|| inherited.clone())
        };
        self.name = text(self.name.take(), &template.name);
        self.class = text(self.class.take(), &template.class);
        self.shape = self.shape.take().or_else(|| template.shape.clone());
        self.width = self.width.filter(|&it| it > 0.0).or(template.width);
        self.height = self.height.filter(|&it| it > 0.0).or(template.height);
        self.rotation = self.rotation.or(template.rotation);
        self.inherited = template.properties.clone();
    }
}
