//! Puts one copy of a primitive into the level.

use glam::DAffine3;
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
    let reversed = is_mirrored(geometry, transform) != (options.winding == Winding::Cw);
    let triangles = geometry.triangles.iter().map(|&[a, b, c]| {
        if reversed { [c, b, a] } else { [a, b, c] }.map(|corner| first_vertex + corner)
    });
    soup.triangles.extend(triangles.filter(|&triangle| has_area(&soup.vertices, triangle)));
    soup.parts.push(Part { triangles: first_triangle as u32..soup.triangles.len() as u32, names });
    Some(())
}

pub(super) fn is_mirrored(geometry: &Geometry, transform: DAffine3) -> bool {
    (transform.matrix3.determinant() < 0.0) != geometry.mirrored
}
