//! Tiled's documents from their XML form.

use std::rc::Rc;

use glam::DVec2;

use super::data::OTHER_FORMAT;
use super::document::{
    Chunk, Data, Layer, LayerKind, Map, Object, Point, Shape, Template, TileData, Tileset,
};
use super::properties::{Properties, Property, Value};
use super::xml::Element;

pub(super) fn map(root: &Element) -> Result<Map, String> {
    Ok(Map {
        orientation: root.string("orientation"),
        width: root.required("width")?,
        height: root.required("height")?,
        tilewidth: root.required("tilewidth")?,
        tileheight: root.required("tileheight")?,
        infinite: matches!(Value::parse("bool", &root.string("infinite")), Value::Flag(true)),
        layers: layers(root)?,
        tilesets: root.each("tileset", tileset)?,
    })
}

pub(super) fn template(root: &Element) -> Result<Template, String> {
    let object = object(root.child("object").ok_or_else(|| root.fault("holds no object"))?)?;
    Ok(Template { object, tileset: root.child("tileset").map(tileset).transpose()? })
}

pub(super) fn tileset(element: &Element) -> Result<Tileset, String> {
    let offset = |axis| element.child("tileoffset").map_or(Ok(None), |it| it.number(axis));
    Ok(Tileset {
        firstgid: element.number("firstgid")?.unwrap_or(0),
        source: element.attribute("source").map(Into::into),
        name: element.string("name"),
        tilewidth: element.number("tilewidth")?.unwrap_or(0),
        tileheight: element.number("tileheight")?.unwrap_or(0),
        tileoffset: Point { x: offset("x")?.unwrap_or(0.0), y: offset("y")?.unwrap_or(0.0) },
        objectalignment: element.string("objectalignment"),
        tilerendersize: element.string("tilerendersize"),
        fillmode: element.string("fillmode"),
        tiles: element.each("tile", tile)?,
        tileproperties: Vec::new(),
    })
}

fn tile(element: &Element) -> Result<TileData, String> {
    let image = |side| element.child("image").map_or(Ok(None), |image| image.number(side));
    let shapes = element.child("objectgroup").map(|group| layer(group, LayerKind::ObjectGroup));
    Ok(TileData {
        id: element.required("id")?,
        class: class(element).unwrap_or_default(),
        properties: properties(element).into(),
        imagewidth: image("width")?,
        imageheight: image("height")?,
        width: element.number("width")?,
        height: element.number("height")?,
        objectgroup: shapes.transpose()?.unwrap_or_default(),
    })
}

fn layers(parent: &Element) -> Result<Vec<Layer>, String> {
    let read = |child: &Element| {
        let kind = match child.name.as_str() {
            "layer" => LayerKind::TileLayer,
            "objectgroup" => LayerKind::ObjectGroup,
            "imagelayer" => LayerKind::ImageLayer,
            "group" => LayerKind::Group,
            _ => return None,
        };
        Some(layer(child, kind))
    };
    parent.children.iter().filter_map(read).collect()
}

fn layer(element: &Element, kind: LayerKind) -> Result<Layer, String> {
    let mut layer = Layer {
        kind,
        name: element.string("name"),
        class: class(element).unwrap_or_default(),
        properties: properties(element).into(),
        offsetx: element.number("offsetx")?.unwrap_or(0.0),
        offsety: element.number("offsety")?.unwrap_or(0.0),
        parallaxx: element.number("parallaxx")?,
        parallaxy: element.number("parallaxy")?,
        objects: element.each("object", object)?,
        layers: layers(element)?,
        ..Layer::default()
    };
    if let Some(stored) = element.child("data") {
        let encoding = stored.string("encoding");
        (layer.width, layer.height) = (element.required("width")?, element.required("height")?);
        layer.compression = stored.string("compression");
        layer.chunks = stored.each("chunk", |it| chunk(it, &encoding))?;
        let has_own = stored.child("tile").is_some() || !stored.text.trim().is_empty();
        layer.data = has_own.then(|| data(stored, &encoding)).transpose()?;
    }
    Ok(layer)
}

fn chunk(element: &Element, encoding: &str) -> Result<Chunk, String> {
    Ok(Chunk {
        x: element.required("x")?,
        y: element.required("y")?,
        width: element.required("width")?,
        height: element.required("height")?,
        data: data(element, encoding)?,
    })
}

fn data(element: &Element, encoding: &str) -> Result<Data, String> {
    let text = element.text.trim();
    let gids = match encoding {
        "base64" => return Ok(Data::Base64(text.to_owned())),
        "csv" => text.split_terminator(',').map(|gid| element.parse("tile", gid)).collect(),
        "" if text.is_empty() => element.each("tile", |tile| Ok(tile.number("gid")?.unwrap_or(0))),
        _ => Err(element.fault(&format!("is in a form that cannot be read\n  {OTHER_FORMAT}"))),
    };
    gids.map(Data::Gids)
}

fn object(element: &Element) -> Result<Object, String> {
    Ok(Object {
        id: element.number("id")?.unwrap_or(0),
        name: element.attribute("name").map(Into::into),
        class: class(element),
        properties: properties(element).into(),
        inherited: Properties::default(),
        template: element.attribute("template").map(Into::into),
        gid: element.number("gid")?,
        x: element.number("x")?.unwrap_or(0.0),
        y: element.number("y")?.unwrap_or(0.0),
        width: element.number("width")?,
        height: element.number("height")?,
        rotation: element.number("rotation")?,
        shape: element.children.iter().find_map(shape).transpose()?,
    })
}

fn shape(element: &Element) -> Option<Result<Shape, String>> {
    Some(match element.name.as_str() {
        "ellipse" => Ok(Shape::Ellipse),
        "capsule" => Ok(Shape::Capsule),
        "point" => Ok(Shape::Point),
        "text" => Ok(Shape::Text),
        "polygon" => points(element).map(Shape::Polygon),
        "polyline" => points(element).map(Shape::Polyline),
        _ => return None,
    })
}

fn points(element: &Element) -> Result<Rc<[DVec2]>, String> {
    let point = |pair: &str| {
        let (x, y) = pair.split_once(',').unwrap_or((pair, ""));
        Ok(DVec2::new(element.parse("x", x)?, element.parse("y", y)?))
    };
    element.string("points").split_whitespace().map(point).collect()
}

fn class(element: &Element) -> Option<String> {
    let spellings = ["type", "class"].into_iter().filter_map(|name| element.attribute(name));
    spellings.map(String::from).find(|class| !class.is_empty())
}

fn properties(element: &Element) -> Vec<Property> {
    let property = |element: &Element| Property {
        name: element.string("name"),
        custom_type: element.string("propertytype"),
        value: match element.attribute("type").unwrap_or_default() {
            kind if kind == "class" || element.child("properties").is_some() => {
                Value::Members(properties(element))
            }
            kind => Value::parse(kind, element.attribute("value").unwrap_or(&element.text)),
        },
    };
    element.child("properties").into_iter().flat_map(|list| &list.children).map(property).collect()
}
