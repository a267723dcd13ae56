//! What the text formats share.

use navbake_model::{DVec3, Frame, NavMesh};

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
    let normal: DVec3 = mesh.triangles(polygon).map(|[a, b, c]| (b - a).cross(c - a)).sum();
    let first = mesh.position(mesh.ring(polygon)[0]);
    let height_off_plane_m = |corner: DVec3| ((corner - first).dot(normal) / normal.y).abs();
    mesh.corners(polygon).all(|corner| height_off_plane_m(corner) <= mesh.lattice().vertical_m)
}
