//! A layer's lifts and doors. Positions are metres in bake space.

use navbake_model::{DVec3, Door, Layer, Lift};

use crate::error::Fault;
use crate::record;

type Point = [f64; 3];

/// Its name, its box, its stops, its speed and its wait.
type LiftRecord<'a> = (&'a str, [Point; 2], Vec<Point>, f64, f64);

/// Its name, its outline and its height.
type DoorRecord<'a> = (&'a str, Vec<Point>, f64);

/// `None` if the layer has no lifts.
pub(crate) fn encode_lifts(layer: &Layer) -> Option<Vec<u8>> {
    let lifts = layer.lifts.iter();
    let records: Vec<LiftRecord> = lifts
        .map(|it| (&*it.name, it.bounds.map(Into::into), points(&it.stops), it.speed, it.wait_s))
        .collect();
    (!records.is_empty()).then(|| record::write(&records))
}

pub(crate) fn decode_lifts(payload: &[u8]) -> Result<Vec<Lift>, Fault> {
    let lift = |(name, bounds, stops, speed, wait_s): LiftRecord| {
        Lift::new(name.to_owned(), bounds.map(Into::into), vectors(stops), speed, wait_s)
    };
    Ok(record::read::<Vec<LiftRecord>>(payload)?.into_iter().map(lift).collect())
}

/// `None` if the layer has no doors.
pub(crate) fn encode_doors(layer: &Layer) -> Option<Vec<u8>> {
    let doors = layer.doors.iter();
    let records: Vec<DoorRecord> =
        doors.map(|it| (&*it.name, points(&it.outline), it.height_m)).collect();
    (!records.is_empty()).then(|| record::write(&records))
}

pub(crate) fn decode_doors(payload: &[u8]) -> Result<Vec<Door>, Fault> {
    let door = |(name, outline, height_m): DoorRecord| {
        Door::new(name.to_owned(), vectors(outline), height_m)
    };
    Ok(record::read::<Vec<DoorRecord>>(payload)?.into_iter().map(door).collect())
}

fn points(vectors: &[DVec3]) -> Vec<Point> {
    vectors.iter().map(DVec3::to_array).collect()
}

fn vectors(points: Vec<Point>) -> Vec<DVec3> {
    points.into_iter().map(DVec3::from).collect()
}
