//! The surfaces that cells are cut from.

use glam::DVec3;
use navbake_geometry::tolerance::ROUNDING_M;
use navbake_geometry::{Bounds, convex, flat};

use super::seams::BridgeId;
use super::{Part, PartId, World};

/// A convex surface, before any blocker cuts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Plate {
    Polygon(PartId, u32),
    Bridge(BridgeId),
}

/// The shape of a plate: a fan of triangles around its first corner.
#[derive(Clone, Copy)]
pub(super) enum Surface<'a> {
    Polygon(&'a Part, u32),
    Bridge(&'a [DVec3]),
}

impl Surface<'_> {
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
        Bounds::of(self.corners())
    }

    /// The triangles that have an area seen from above.
    pub fn triangles(self) -> impl Iterator<Item = [DVec3; 3]> {
        (2..self.corner_count())
            .map(move |k| [0, k - 1, k].map(|corner| self.corner(corner)))
            .filter(|&[a, b, c]| flat::left_of([a, b], c) > ROUNDING_M)
    }

    pub fn height_at(self, position: DVec3) -> f64 {
        match self {
            Self::Polygon(part, polygon) => part.height_at(polygon, position),
            Self::Bridge(ring) => convex::fan_height(ring, position),
        }
    }
}

impl World {
    pub(super) fn surface(&self, plate: Plate) -> Surface<'_> {
        match plate {
            Plate::Polygon(part, polygon) => Surface::Polygon(self.part(part), polygon),
            Plate::Bridge(id) => Surface::Bridge(&self.seams.bridge(id).ring),
        }
    }

    /// The polygon that a plate takes its area type and island from.
    pub(super) fn polygon_of(&self, plate: Plate) -> (PartId, u32) {
        match plate {
            Plate::Polygon(part, polygon) => (part, polygon),
            Plate::Bridge(id) => (id.parts[0], self.seams.bridge(id).polygons[0]),
        }
    }

    /// The plates that may touch a box.
    pub(super) fn plates_near(&self, near: Bounds) -> impl Iterator<Item = Plate> + '_ {
        let polygons = self.parts().flat_map(move |(id, part)| {
            part.polygons_near(near).map(move |polygon| Plate::Polygon(id, polygon))
        });
        polygons.chain(self.seams.bridges_near(near))
    }

    /// The plates that one could walk into from this one, were there no blockers. In order.
    pub(super) fn neighbours(&self, plate: Plate) -> Vec<Plate> {
        let mut plates = self.seams.neighbours(plate);
        if let Plate::Polygon(part, polygon) = plate {
            let welded = self.part(part).map.mesh().neighbors(polygon);
            plates.extend(welded.map(|other| Plate::Polygon(part, other)));
        }
        plates.sort_unstable();
        plates.dedup();
        plates
    }
}
