//! Reads `[x, y, z]`. A fixed-size array would ignore a fourth number, which is what a decimal
//! comma makes.

use navbake_model::DVec3;
use serde::de::Error;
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
