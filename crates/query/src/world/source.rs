//! The surfaces that cells are cut from.

use glam::DVec3;
use navbake_geometry::tolerance::ROUNDING_M;
use navbake_geometry::{Bounds, convex, flat};

use navbake_model::Detail;

use super::Part;

/// The shape of a source polygon: a detail mesh, or a fan of triangles around its first corner.
#[derive(Clone, Copy)]
pub(super) enum Surface<'a> {
    Polygon(&'a Part, u32),
    Bridge(&'a [DVec3]),
}

impl<'a> Surface<'a> {
    pub fn detail(self) -> Option<(&'a Part, &'a Detail)> {
        let Self::Polygon(part, polygon) = self else { return None };
        Some((part, part.map.mesh().detail(polygon)?))
    }

    pub fn corner_count(self) -> usize {
        match self {
            Self::Polygon(part, polygon) => part.map.mesh().ring(polygon).len(),
            Self::Bridge(ring) => ring.len(),
        }
    }

    pub fn corner(self, k: usize) -> DVec3 {
        match self {
            Self::Polygon(part, polygon) => part.vertex(part.map.mesh().ring(polygon)[k]),
            Self::Bridge(ring) => ring[k],
        }
    }

    pub fn corners(self) -> impl Iterator<Item = DVec3> {
        (0..self.corner_count()).map(move |k| self.corner(k))
    }

    pub fn bounds(self) -> Bounds {
        match self.detail() {
            Some((part, detail)) => Bounds::of(detail.points().iter().map(|&it| part.point(it))),
            None => Bounds::of(self.corners()),
        }
    }

    /// The triangles that have an area seen from above.
    pub fn triangles(self) -> impl Iterator<Item = [DVec3; 3]> {
        let corners = move |k: usize| match self.detail() {
            Some((part, it)) => {
                it.triangles()[k].map(|corner| part.point(it.points()[corner as usize]))
            }
            None => [0, k + 1, k + 2].map(|corner| self.corner(corner)),
        };
        let count = self.detail().map_or(self.corner_count() - 2, |it| it.1.triangles().len());
        (0..count).map(corners).filter(|&[a, b, c]| flat::left_of([a, b], c) > ROUNDING_M)
    }

    pub fn height_at(self, position: DVec3) -> f64 {
        match self {
            Self::Polygon(part, polygon) => part.height_at(polygon, position),
            Self::Bridge(ring) => convex::fan_height(ring, position),
        }
    }
}
