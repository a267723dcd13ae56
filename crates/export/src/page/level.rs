//! The level's triangles and names, as the page holds them.

use navbake_level::Level;
use serde_json::{Value, json};

use super::payload::Payload;
use crate::geometry::weld;

pub(super) fn pack(level: &Level, payload: &mut Payload) -> Value {
    let (positions, triangles) = weld(level.triangles().flatten());
    let parts = level.parts().iter().map(|part| {
        let groups: Vec<&str> = part.groups().collect();
        json!({
            "end": part.triangles().end,
            "object": part.object(),
            "groups": groups,
            "material": part.material(),
        })
    });
    json!({
        "triangles": payload.integers(triangles),
        "positions": payload.points(positions),
        "twoSided": level.is_two_sided(),
        "parts": parts.collect::<Value>(),
    })
}
