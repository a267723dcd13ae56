//! Tiles that are one gentle plane with nothing on it. They need no nodes but their corners.

use glam::{DVec2, IVec2, IVec3};
use navbake_geometry::segment;
use navbake_level::Level;

use crate::raster::faces::{Faces, Facet};
use crate::raster::heightfield::height_over;
use crate::raster::rims::Rims;
use crate::sampling::Facing;
use crate::{Body, Sampling, TILE_CELLS, Tile, Zones};

/// A tile with more triangles is seldom bare, and is not tried.
const MOST_TRIANGLES: usize = 256;

/// Faces lie in one plane if they are within this many lattice steps of it at the tile's corners.
const COPLANAR_STEPS: f64 = 0.5;

/// A tile's corners on the ground, in lattice steps and counter-clockwise seen from above, if `body`
/// can plainly stand all over it.
pub fn open_plane(
    tile: &Tile,
    level: &Level,
    sampling: &Sampling,
    body: &Body,
    zones: &Zones,
) -> Option<[IVec3; 4]> {
    (tile.triangles().len() <= MOST_TRIANGLES).then_some(())?;
    let (mut faces, mut rims) = (Faces::default(), Rims::default());
    faces.gather(level, tile.triangles(), *sampling, |_, facing| Some(facing));
    let bounds = [tile.window().low, tile.window().high].map(|node| node.as_dvec2());
    let heights = bare_floor(&faces, bounds, body)?;
    faces.facets.retain(|facet| facet.facing == Facing::Walkable);
    rims.fill(&faces.facets);
    let has_rim = rims.all.iter().any(|rim| segment::clip_to_box(rim.ends, bounds).is_some());
    (!has_rim && zones.leave_free(bounds, heights)).then_some(())?;
    let [a, b, c, d] = [IVec2::ZERO, IVec2::Y, IVec2::ONE, IVec2::X].map(|corner| {
        let node = (tile.index() + corner) * TILE_CELLS;
        let at = Sampling::node_position(node);
        Some(IVec3::new(at.x, height_over(&faces.facets, node)?, at.y))
    });
    Some([a?, b?, c?, d?])
}

/// The least and greatest height in a box of the one plane that all floors lie in, if that is gentle
/// and all other faces are under it or well over the head.
fn bare_floor(faces: &Faces, [low, high]: [DVec2; 2], body: &Body) -> Option<[f64; 2]> {
    let corners = [low, low.with_y(high.y), high, high.with_y(low.y)];
    let plane = |facet: &Facet| facet.gradient.map(|it| corners.map(|at| facet.height_at(it, at)));
    let floor = faces.facets.iter().find(|facet| facet.facing == Facing::Walkable)?;
    (floor.gradient?.length() * (body.radius + 1.0) < body.step.into()).then_some(())?;
    let ground = plane(floor)?;
    let rises = |heights: [f64; 4]| (0..4).map(move |k| heights[k] - ground[k]);
    let is_clear = |bottoms: [f64; 4], tops: [f64; 4]| {
        rises(tops).all(|rise| rise < -1.0)
            || rises(bottoms).all(|rise| rise > f64::from(body.height + 3 * body.step))
    };
    let fits = |facet: &Facet| match plane(facet) {
        Some(own) if facet.facing == Facing::Walkable => {
            rises(own).all(|rise| rise.abs() < COPLANAR_STEPS)
        }
        Some(own) if is_clear(own, own) => true,
        _ => is_clear([facet.low.y; 4], [facet.high.y; 4]),
    };
    let is_bare = faces.facets.iter().all(fits)
        && faces.walls.iter().all(|wall| is_clear([wall.bottom; 4], [wall.top; 4]));
    let heights = glam::DVec4::from(ground);
    is_bare.then(|| [heights.min_element(), heights.max_element()])
}
