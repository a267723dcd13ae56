//! The surfaces that cells are cut from.

use glam::DVec3;
use navbake_geometry::tolerance::ROUNDING_M;
use navbake_geometry::{Bounds, convex, flat};

use navbake_model::Detail;

use super::seams::BridgeId;
use super::{Part, PartId, World};

/// A convex surface, before any blocker cuts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SourcePolygon {
    Polygon(PartId, u32),
    Bridge(BridgeId),
}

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

impl World {
    pub(super) fn surface(&self, source: SourcePolygon) -> Surface<'_> {
        match source {
            SourcePolygon::Polygon(part, polygon) => Surface::Polygon(self.part(part), polygon),
            SourcePolygon::Bridge(id) => Surface::Bridge(&self.seams.bridge(id).ring),
        }
    }

    /// The polygon that a source polygon takes its area type and island from.
    pub(super) fn polygon_of(&self, source: SourcePolygon) -> (PartId, u32) {
        match source {
            SourcePolygon::Polygon(part, polygon) => (part, polygon),
            SourcePolygon::Bridge(id) => (id.parts[0], self.seams.bridge(id).polygons[0]),
        }
    }

    /// The source polygons that may touch a box.
    pub(super) fn sources_near(&self, near: Bounds) -> impl Iterator<Item = SourcePolygon> + '_ {
        let polygons = self.parts.near(near).flat_map(move |(id, part)| {
            part.polygons_near(near).map(move |polygon| SourcePolygon::Polygon(id, polygon))
        });
        polygons.chain(self.seams.bridges_near(near))
    }

    /// The source polygons that one could walk into from this one, were there no blockers. In order.
    pub(super) fn neighbours(&self, source: SourcePolygon) -> Vec<SourcePolygon> {
        let mut sources = self.seams.neighbours(source);
        if let SourcePolygon::Polygon(part, polygon) = source {
            let welded = self.part(part).map.mesh().neighbors(polygon);
            let all =
                welded.map(|other| (part, other)).chain(self.stitches.beside((part, polygon)));
            sources.extend(all.map(|(part, other)| SourcePolygon::Polygon(part, other)));
        }
        sources.sort_unstable();
        sources.dedup();
        sources
    }
}
