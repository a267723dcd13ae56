//! Reads `[x, y, z]`. A fixed-size array would ignore a fourth number, which is what a decimal
//! comma makes.

use std::fmt;

use navbake_model::DVec3;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::document::items;

#[derive(Deserialize)]
#[serde(try_from = "Vec<f64>")]
struct Vector(DVec3);

impl TryFrom<Vec<f64>> for Vector {
    type Error = String;

    fn try_from(numbers: Vec<f64>) -> Result<Self, String> {
        match numbers[..] {
            [x, y, z] if DVec3::new(x, y, z).is_finite() => Ok(Self(DVec3::new(x, y, z))),
            _ => Err(format!("must be three finite numbers, [x, y, z], not {numbers:?}")),
        }
    }
}

/// A position as it is written: its coordinates, or the name of an object that is there.
#[derive(Clone, Debug)]
pub(super) enum Point {
    At(DVec3),
    Object(String),
}

impl<'de> Deserialize<'de> for Point {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(PointVisitor)
    }
}

struct PointVisitor;

impl<'de> Visitor<'de> for PointVisitor {
    type Value = Point;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("[x, y, z], or the name of an object")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Point, E> {
        Ok(Point::Object(name.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, numbers: A) -> Result<Point, A::Error> {
        one(SeqAccessDeserializer::new(numbers)).map(Point::At)
    }
}

/// The keys of one table that name objects, such as `to` or `stops.1`, each with its name. The table's own field for
/// such a key holds the origin until the settings are placed in a level.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct NamedPoints(pub Vec<(String, String)>);

impl NamedPoints {
    /// The value for a key's field.
    pub(super) fn note(&mut self, key: &str, point: Point) -> DVec3 {
        match point {
            Point::At(position) => position,
            Point::Object(name) => {
                self.0.push((key.to_owned(), name));
                DVec3::ZERO
            }
        }
    }

    /// Puts the names back into a table that was written with the fields' values.
    pub(super) fn restore(&self, table: &mut toml::Value) {
        for (key, name) in &self.0 {
            let value = match key.split_once('.') {
                Some((list, index)) => table
                    .get_mut(list)
                    .zip(index.parse::<usize>().ok())
                    .and_then(|(it, index)| it.get_mut(index)),
                None => table.get_mut(key),
            };
            value.into_iter().for_each(|value| *value = name.as_str().into());
        }
    }
}

pub(super) fn one<'de, D: Deserializer<'de>>(input: D) -> Result<DVec3, D::Error> {
    Ok(Vector::deserialize(input)?.0)
}

pub(super) fn optional<'de, D: Deserializer<'de>>(input: D) -> Result<Option<DVec3>, D::Error> {
    one(input).map(Some)
}

pub(super) fn list<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<DVec3>, D::Error> {
    Ok(items::<D, Vector>(input)?.into_iter().map(|vector| vector.0).collect())
}

pub(super) fn corners<'de, D: Deserializer<'de>>(input: D) -> Result<Option<[DVec3; 2]>, D::Error> {
    let corners = list(input)?.try_into();
    corners.map(Some).map_err(|_| D::Error::custom("must be two corners, [[x, y, z], [x, y, z]]"))
}
