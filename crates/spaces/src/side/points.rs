//! Where the body can stand.

use glam::{DVec2, DVec3, IVec2};
use navbake_areas::{AreaMap, Mark};
use navbake_links::Pad;
use navbake_model::{Agent, Lattice, NavMesh, Rings, Tile, TileMap};

use super::headroom::Headroom;
use super::platforms::in_space;
use crate::{SpaceError, require_within};

/// Fine enough that rounding hardly changes the velocity of a short leg.
const STEPS_PER_M: f64 = 4000.0;

/// A pad's rim is found to within a tile divided by this.
const RIM_PARTS: u32 = 16;

/// One polygon for each standing point, along each row from the left and from the bottom row up.
///
/// A standing point is a place on top of a solid tile or a one-way platform, with room for the body.
/// The feet keep off pads and unwalkable areas.
pub fn build(
    map: &TileMap,
    agent: &Agent,
    pads: &[Pad],
    areas: Option<&AreaMap>,
) -> Result<NavMesh, SpaceError> {
    let (tile_m, headroom) = (map.tile_m(), Headroom::new(map, agent));
    let steps_m = map.tile_size_m() / (2.0 * (map.tile_size_m() * STEPS_PER_M / 2.0).ceil());
    let size_m = map.size().as_dvec2() * map.tile_size_m();
    require_within(size_m.x, steps_m.x)?;
    require_within(size_m.y, steps_m.y)?;
    let mut strips = Strips::new(Lattice::new(steps_m.x, steps_m.y), tile_m);
    let places = (1..=map.size().y).flat_map(|y| (0..map.size().x).map(move |x| IVec2::new(x, y)));
    for place in
        places.filter(|&it| map.at(it) != Tile::Solid && map.at(it - IVec2::Y) != Tile::Free)
    {
        let middle = in_space((place.as_dvec2() + DVec2::X / 2.0) * map.tile_size_m());
        let room =
            headroom.standing_room(place).and_then(|span| off_pads(span, middle, pads, agent));
        let mark = || areas.map_or(Mark::PLAIN, |areas| areas.mark_at(middle, map.row_m() / 16.0));
        if let Some((span, Mark::Type(area))) = room.map(|span| (span, mark())) {
            strips.add(span, middle.y, area);
        }
    }
    Ok(NavMesh::new(strips.lattice, &strips.vertices, strips.rings)?)
}

/// The longest part of a span that is on no pad.
fn off_pads(span: [f64; 2], middle: DVec3, pads: &[Pad], agent: &Agent) -> Option<[f64; 2]> {
    let part_m = (span[1] - span[0]) / f64::from(RIM_PARTS);
    let is_near_pad =
        |x, margin_m| pads.iter().any(|it| it.is_within(middle.with_x(x), margin_m, agent));
    if !is_near_pad(span[0].midpoint(span[1]), span[1] - span[0]) {
        return Some(span);
    }
    let x = |parts: u32| span[0] + part_m * f64::from(parts);
    let parts: Vec<u32> = (0..RIM_PARTS).collect();
    let free = parts.split(|&part| is_near_pad(x(part) + part_m / 2.0, 0.49 * part_m));
    let longest = free.max_by_key(|run| run.len())?;
    Some([x(*longest.first()?), x(longest.last()? + 1)])
}

/// Polygons on their way to a mesh.
struct Strips {
    lattice: Lattice,
    half_depth_m: f64,
    vertices: Vec<glam::IVec3>,
    rings: Rings,
}

impl Strips {
    fn new(lattice: Lattice, depth_m: f64) -> Self {
        Self { lattice, half_depth_m: depth_m / 2.0, vertices: Vec::new(), rings: Rings::default() }
    }

    /// It is welded to the last one if that ends where it starts.
    fn add(&mut self, span: [f64; 2], height: f64, area: u16) {
        let depths = [-self.half_depth_m, self.half_depth_m];
        let [left, right] =
            span.map(|x| depths.map(|z| self.lattice.nearest(DVec3::new(x, height, z))));
        // A link must be able to start strictly inside.
        if right[0].x - left[0].x < 2 {
            return;
        }
        if !self.vertices.ends_with(&left) {
            self.vertices.extend(left);
        }
        let first = self.vertices.len() as u32 - 2;
        self.vertices.extend(right);
        self.rings.push([0, 1, 3, 2].map(|corner| first + corner), area);
    }
}
