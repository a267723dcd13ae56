//! What a character collides with.

use glam::DVec3;

use crate::faces::{BoxTree, Hit, SolidFace};
use crate::pad::{Pad, Pads};

/// A level's triangles and pads, indexed. Threads and characters share it.
#[derive(Debug)]
pub struct Scenery {
    pub(crate) faces: Vec<SolidFace>,
    pub(crate) pads: Pads,
    /// The lowest and the highest corner of the box around every face.
    pub(crate) bounds: [DVec3; 2],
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
        Self { tree: BoxTree::new(boxes()), pads: Pads::new(pads), bounds, faces }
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
