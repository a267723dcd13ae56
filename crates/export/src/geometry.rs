//! What the formats share.

use std::hash::Hash;

use navbake_geometry::triangle;
use navbake_model::{DVec3, Frame, Layer, Link, Motion, NavMesh};
use rustc_hash::FxHashMap;

/// How many straight pieces stand for a curved leg.
const PIECES_PER_ARC: u32 = 12;

/// Rounds to nine decimals, so that three steps of 0.2 print as 0.6, and never gives -0.
pub(crate) fn tidy(value: f64) -> f64 {
    (value * 1e9).round() / 1e9 + 0.0
}

/// A position, velocity or acceleration as the level's editor would show it.
pub(crate) fn in_level(frame: Frame, vector: DVec3) -> [f64; 3] {
    frame.to_level(vector).to_array().map(tidy)
}

/// Whether a polygon's corners lie in one plane, as nearly as stored heights can. Any way to cut
/// such a ring into triangles gives the same surface.
pub(crate) fn is_planar(mesh: &NavMesh, polygon: u32) -> bool {
    let normal: DVec3 = mesh.triangles(polygon).map(triangle::normal).sum();
    let first = mesh.position(mesh.ring(polygon)[0]);
    let height_off_plane_m = |corner: DVec3| ((corner - first).dot(normal) / normal.y).abs();
    mesh.detail(polygon).is_none()
        && mesh
            .corners(polygon)
            .all(|corner| height_off_plane_m(corner) <= mesh.lattice().vertical_m)
}

/// A link's way from its start to its end, in metres.
pub(crate) fn polyline(layer: &Layer, link: &Link) -> impl Iterator<Item = DVec3> {
    let lattice = layer.mesh.lattice();
    let onward = |leg: Motion| {
        let pieces = if leg.acceleration == DVec3::ZERO { 1 } else { PIECES_PER_ARC };
        let time = move |k| leg.duration * f64::from(k) / f64::from(pieces);
        (1..=pieces).map(move |k| leg.position_at(time(k)) + leg.displacement)
    };
    let start = std::iter::once(lattice.to_metres(link.start));
    start.chain(link.trajectory(lattice, layer.agent.gravity).flat_map(onward))
}

/// The lowest and highest corner of the box around some points; the origin if there are none.
pub(crate) fn bounds(points: impl IntoIterator<Item = DVec3>) -> [DVec3; 2] {
    let boxes = points.into_iter().map(|point| [point; 2]);
    boxes.reduce(|[low, high], [point, _]| [low.min(point), high.max(point)]).unwrap_or_default()
}

/// The different points among some, in order of first use, and the number of each that was given.
pub(crate) fn weld(points: impl Iterator<Item = DVec3>) -> (Vec<DVec3>, Vec<u32>) {
    weld_by(points, |point| point.to_array().map(f64::to_bits))
}

/// As [`weld`], for anything with a key.
pub(crate) fn weld_by<T, K: Hash + Eq>(
    items: impl Iterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> (Vec<T>, Vec<u32>) {
    let (mut known, mut distinct) = (FxHashMap::default(), Vec::new());
    let numbers = items.map(|item| {
        *known.entry(key(&item)).or_insert_with(|| {
            distinct.push(item);
            distinct.len() as u32 - 1
        })
    });
    let numbers = numbers.collect();
    (distinct, numbers)
}
