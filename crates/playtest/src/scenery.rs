//! What a character collides with.

use glam::DVec3;
use navbake_geometry::Polyhedron;
use navbake_model::Lift;

use crate::faces::{BoxTree, Hit, SolidFace};
use crate::moment::Mover;
use crate::pad::{Pad, Pads};

/// A level's triangles, pads, water and lifts, indexed. Threads and characters share it.
#[derive(Debug)]
pub struct Scenery {
    pub(crate) faces: Vec<SolidFace>,
    pub(crate) pads: Pads,
    /// The lowest and the highest corner of the box around every face.
    pub(crate) bounds: [DVec3; 2],
    pub(crate) movers: Vec<Mover>,
    water: Vec<Polyhedron>,
    tree: BoxTree,
}

/// Where a body overlaps a face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    /// On the face.
    pub point: DVec3,
    /// The unit vector along which the body comes free soonest.
    pub normal: DVec3,
    pub depth_m: f64,
    /// The upward part of the face's own unit normal, whichever way it looks.
    pub upness: f64,
    /// The height of the face's highest corner.
    pub top_m: f64,
}

impl Scenery {
    /// Triangles are solid from both sides. Those with no area are left out.
    pub fn new(
        triangles: impl IntoIterator<Item = [DVec3; 3]>,
        pads: impl IntoIterator<Item = Pad>,
    ) -> Self {
        let mut faces: Vec<SolidFace> = triangles.into_iter().map(SolidFace).collect();
        faces.retain(|face| face.normal() != DVec3::ZERO);
        let boxes = || faces.iter().map(SolidFace::bounds);
        let bounds = boxes().reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        let (tree, pads) = (BoxTree::new(boxes()), Pads::new(pads));
        Self { tree, pads, bounds, faces, movers: Vec::new(), water: Vec::new() }
    }

    /// Adds a volume of water, given as the triangles around it.
    #[must_use]
    pub fn with_water(mut self, triangles: Vec<[DVec3; 3]>) -> Self {
        self.water.push(Polyhedron::new(triangles));
        self
    }

    /// Adds a lift, with its triangles where it is modelled. For each character, it has just arrived at
    /// its first stop when that is made.
    #[must_use]
    pub fn with_lift(mut self, lift: Lift, triangles: Vec<[DVec3; 3]>) -> Self {
        let lowest_m =
            lift.stops.iter().map(|stop| lift.bounds[0].y + stop.y).fold(f64::INFINITY, f64::min);
        self.bounds[0].y = self.bounds[0].y.min(lowest_m);
        self.movers.push(Mover { lift, shape: Self::new(triangles, []) });
        self
    }

    pub(crate) fn is_in_water(&self, point: DVec3) -> bool {
        self.water.iter().any(|volume| volume.holds(point))
    }

    /// The first face along a unit vector.
    pub(crate) fn cast(&self, from: DVec3, direction: DVec3, reach_m: f64) -> Option<Hit> {
        let hit = |index: usize| self.faces[index].cast(from, direction, reach_m);
        let distance_m = |index| hit(index).map(|hit| hit.distance_m);
        hit(self.tree.first_along(from, direction, reach_m, distance_m)?)
    }

    /// The faces whose boxes come within `reach_m` of the box around a segment.
    pub(crate) fn near(
        &self,
        [a, b]: [DVec3; 2],
        reach_m: f64,
    ) -> impl Iterator<Item = &SolidFace> {
        self.tree.touching([a.min(b) - reach_m, a.max(b) + reach_m]).map(|index| &self.faces[index])
    }

    /// Every overlap of the capsule around `axis`.
    pub(crate) fn contacts(
        &self,
        axis: [DVec3; 2],
        radius_m: f64,
    ) -> impl Iterator<Item = Contact> {
        self.near(axis, radius_m).filter_map(move |face| {
            let [on_axis, point] = face.nearest_to(axis);
            let (normal, distance_m) = (on_axis - point).normalize_and_length();
            let depth_m = radius_m - distance_m;
            (depth_m > 0.0).then_some(Contact {
                point,
                normal,
                depth_m,
                upness: face.normal().y.abs(),
                top_m: face.bounds()[1].y,
            })
        })
    }

    /// Every overlap of the upright cylinder from one end of `axis` to the other.
    pub(crate) fn cylinder_contacts(
        &self,
        [low, high]: [DVec3; 2],
        radius_m: f64,
    ) -> impl Iterator<Item = Contact> {
        let around = DVec3::new(radius_m, 0.0, radius_m);
        self.near([low - around, high + around], 0.0).filter_map(move |face| {
            let (point, normal, depth_m) =
                face.overlap(low.midpoint(high), (high.y - low.y) / 2.0, radius_m)?;
            Some(Contact {
                point,
                normal,
                depth_m,
                upness: face.normal().y.abs(),
                top_m: face.bounds()[1].y,
            })
        })
    }
}
