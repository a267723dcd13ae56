//! The level's triangles and names, as the page holds them.

use navbake_level::Level;
use navbake_model::{DVec3, TileMap};
use serde_json::{Value, json};

use super::payload::Payload;
use crate::geometry::weld;
use crate::tile_runs;

/// What stands in for a side view's level: the fronts of the tiles that the baked file holds.
pub(super) fn of_tiles(map: &TileMap) -> Level {
    let front = |(_, [low, high]): (_, [DVec3; 2])| {
        [[low, low.with_x(high.x), high], [low, high, low.with_y(high.y)]]
    };
    Level::from_triangles(tile_runs::rectangles(map).into_iter().flat_map(front))
}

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
