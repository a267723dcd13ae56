//! The level's triangles and names, as the page holds them.

use navbake_level::Level;
use navbake_model::DVec3;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::payload::Payload;

pub(super) fn pack(level: &Level, payload: &mut Payload) -> Value {
    let (mut numbers, mut positions) = (FxHashMap::default(), Vec::new());
    let number = |corner: DVec3| {
        *numbers.entry(corner.to_array().map(f64::to_bits)).or_insert_with(|| {
            positions.push(corner);
            positions.len() as u32 - 1
        })
    };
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
        "triangles": payload.integers(level.triangles().flatten().map(number)),
        "positions": payload.points(positions),
        "twoSided": level.is_two_sided(),
        "parts": parts.collect::<Value>(),
    })
}
