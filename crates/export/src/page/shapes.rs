//! Drawings and trips, as the page holds them.

use serde_json::{Value, json};

use super::Trip;
use super::payload::Payload;
use crate::drawing::Drawing;

pub(super) fn pack(drawing: &Drawing, payload: &mut Payload) -> Value {
    let Drawing { space, places, faces, edges, arcs, kinds } = drawing;
    let arcs = arcs.iter().map(|arc| {
        json!({
            "index": arc.index,
            "kinds": arc.kinds,
            "points": payload.points(arc.points.iter().copied()),
            "halfWidth": arc.half_width.to_array(),
            "record": arc.record,
        })
    });
    json!({
        "space": space,
        "kinds": kinds,
        "arcs": arcs.collect::<Value>(),
        "places": {
            "islands": payload.integers(places.iter().map(|place| place.island)),
            "areaTypes": payload.integers(places.iter().map(|place| place.area_type.into())),
            "crouch": payload.integers(places.iter().map(|place| place.stance.crouches.into())),
            "swim": payload.integers(places.iter().map(|place| place.stance.swims.into())),
            "sky": payload.integers(places.iter().map(|place| place.is_sky.into())),
            "areasM2": payload.floats(places.iter().map(|place| place.area_m2)),
        },
        "faces": {
            "places": payload.integers(faces.iter().map(|face| face.place)),
            "cornerCounts": payload.integers(faces.iter().map(|face| face.corners.len() as u32)),
            "corners": payload.points(faces.iter().flat_map(|face| face.corners.iter().copied())),
        },
        "edges": {
            "places": payload.integers(edges.iter().map(|edge| edge.place)),
            "across": payload.integers(edges.iter().map(|edge| edge.across.unwrap_or(u32::MAX))),
            "areaTypes": payload.integers(edges.iter().map(|edge| edge.area_type.into())),
            "ends": payload.points(edges.iter().flat_map(|edge| edge.ends)),
        },
    })
}

pub(super) fn pack_trip(trip: &Trip, payload: &mut Payload) -> Value {
    json!({
        "seconds": payload.floats(trip.track.iter().map(|&(seconds, _)| seconds)),
        "points": payload.points(trip.track.iter().map(|&(_, feet)| feet)),
        "failure": trip.failure,
        "failedAt": trip.failed_at.map(|feet| payload.points([feet])),
    })
}
