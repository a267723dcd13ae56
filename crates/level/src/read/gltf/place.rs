//! Puts one copy of a primitive into the level.

use glam::{DAffine3, DVec3};
use navbake_model::Winding;

use super::primitive::Geometry;
use crate::names::{Names, Part};
use crate::read::options::ReadOptions;
use crate::read::soup::{Soup, has_area};

/// Gives `None` if one of the vertices is no position.
pub(super) fn place(
    soup: &mut Soup,
    geometry: &Geometry,
    transform: DAffine3,
    names: Names,
    options: &ReadOptions,
) -> Option<()> {
    let (first_vertex, first_triangle) = (soup.vertices.len() as u32, soup.triangles.len());
    for &position in &geometry.positions {
        soup.vertices.push(options.place(transform.transform_point3(position))?);
    }
    let mirrored = (transform.matrix3.determinant() < 0.0) != geometry.mirrored;
    let reversed = mirrored != (options.winding == Winding::Cw);
    let triangles = geometry.triangles.iter().map(|&[a, b, c]| {
        if reversed { [c, b, a] } else { [a, b, c] }.map(|corner| first_vertex + corner)
    });
    soup.triangles.extend(triangles.filter(|&triangle| has_area(&soup.vertices, triangle)));
    if mirrored && geometry.double_sided && options.winding == Winding::Ccw {
        add_missing_backs(soup, first_triangle);
    }
    soup.parts.push(Part { triangles: first_triangle as u32..soup.triangles.len() as u32, names });
    Some(())
}

/// Mirroring in an editor often leaves an object inside out, and a double-sided material hides
/// that from its author, who then expects to walk on the backs of its faces. The fronts stay, since
/// the object may as well be a room or a ceiling.
fn add_missing_backs(soup: &mut Soup, first_triangle: usize) {
    let Soup { vertices, triangles, .. } = soup;
    let corners = |triangle: &[u32; 3]| triangle.map(|corner| vertices[corner as usize]);
    if faces_in_or_down(triangles[first_triangle..].iter().map(corners)) {
        let first_back = triangles.len();
        triangles.extend_from_within(first_triangle..);
        triangles[first_back..].iter_mut().for_each(|triangle| triangle.reverse());
    }
}

/// Whether the volume between the faces and a plane below them all is negative, counting that
/// under a face that looks up as positive.
fn faces_in_or_down(triangles: impl Iterator<Item = [DVec3; 3]> + Clone) -> bool {
    /// In cubic metres; an upright sheet comes out as zero give or take less than this.
    const NOISE: f64 = 1e-3;
    let heights = triangles.clone().flatten().map(|corner| corner.y);
    let base = heights.fold(f64::INFINITY, f64::min) - 1.0;
    let prism = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).y / 2.0 * ((a + b + c).y / 3.0 - base);
    triangles.map(prism).sum::<f64>() < -NOISE
}
