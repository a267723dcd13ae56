//! What Tiled's JSON spells in more than one way.

use std::collections::BTreeMap;
use std::fmt;

use glam::DVec2;
use serde::de::{self, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::document::{Data, Point, Shape, TileData};
use super::properties::{self, Properties, Property};

impl<'de> Deserialize<'de> for Data {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(DataVisitor)
    }
}

/// An untagged enum would hold a copy of the layer that is eight times its size.
struct DataVisitor;

impl<'de> Visitor<'de> for DataVisitor {
    type Value = Data;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of tiles, or Base64")
    }

    fn visit_str<E>(self, text: &str) -> Result<Data, E> {
        Ok(Data::Base64(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Data, A::Error> {
        Vec::deserialize(de::value::SeqAccessDeserializer::new(list)).map(Data::Gids)
    }
}

pub(super) fn properties<'de, D: Deserializer<'de>>(input: D) -> Result<Properties, D::Error> {
    Ok(properties_in(&Value::deserialize(input)?).into())
}

/// Properties are a list. The members of a class, and properties before Tiled 1.2, are a table.
fn properties_in(all: &Value) -> Vec<Property> {
    let listed = all.as_array().into_iter().flatten().map(|property| {
        let text = |key: &str| property[key].as_str();
        // A project spells it with a capital.
        let custom_type = text("propertytype").or(text("propertyType"));
        Property {
            name: text("name").unwrap_or_default().to_owned(),
            custom_type: custom_type.unwrap_or_default().to_owned(),
            value: value(text("type"), &property["value"]),
        }
    });
    let members = all.as_object().into_iter().flatten().map(|(name, member)| Property {
        name: name.clone(),
        custom_type: String::new(),
        value: value(None, member),
    });
    listed.chain(members).collect()
}

fn value(kind: Option<&str>, value: &Value) -> properties::Value {
    use properties::Value::{Flag, Members, Mute};
    match value {
        Value::Object(_) => Members(properties_in(value)),
        Value::Null if kind == Some("class") => Members(Vec::new()),
        &Value::Bool(is_true) => Flag(is_true),
        Value::Number(number) => {
            properties::Value::parse(kind.unwrap_or("int"), &number.to_string())
        }
        Value::String(text) => properties::Value::parse(kind.unwrap_or("string"), text),
        Value::Null | Value::Array(_) => Mute,
    }
}

/// A list, or before Tiled 1.2 a table by id.
pub(super) fn tiles<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<TileData>, D::Error> {
    let with_id = |(id, tile)| TileData { id, ..tile };
    let tiles = match Value::deserialize(input)? {
        table @ Value::Object(_) => BTreeMap::<u32, TileData>::deserialize(table)
            .map(|table| table.into_iter().map(with_id).collect()),
        list => Vec::deserialize(list),
    };
    tiles.map_err(de::Error::custom)
}

pub(super) fn tile_properties<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<Vec<(u32, Properties)>, D::Error> {
    let table = BTreeMap::<u32, Value>::deserialize(input)?;
    Ok(table.into_iter().map(|(id, properties)| (id, properties_in(&properties).into())).collect())
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct ShapeKeys {
    ellipse: bool,
    capsule: bool,
    point: bool,
    polygon: Option<Vec<Point>>,
    polyline: Option<Vec<Point>>,
    text: Option<IgnoredAny>,
}

pub(super) fn shape<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Shape>, D::Error> {
    let points = |points: Vec<Point>| points.iter().map(|it| DVec2::new(it.x, it.y)).collect();
    Ok(match ShapeKeys::deserialize(input)? {
        ShapeKeys { polygon: Some(corners), .. } => Some(Shape::Polygon(points(corners))),
        ShapeKeys { polyline: Some(corners), .. } => Some(Shape::Polyline(points(corners))),
        ShapeKeys { ellipse: true, .. } => Some(Shape::Ellipse),
        ShapeKeys { capsule: true, .. } => Some(Shape::Capsule),
        ShapeKeys { point: true, .. } => Some(Shape::Point),
        ShapeKeys { text: Some(_), .. } => Some(Shape::Text),
        _ => None,
    })
}
