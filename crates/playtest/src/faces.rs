//! Triangles, and parry's answers about them.

use glam::DVec3;
use navbake_geometry::{Bounds, triangle};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::math::{Pose, Vector};
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use parry3d_f64::query::details::{
    closest_points_segment_segment_with_locations, contact_support_map_support_map,
    intersection_test_aabb_triangle,
};
use parry3d_f64::query::{PointQuery, Ray, RayCast};
use parry3d_f64::shape::{Cylinder, Segment, Triangle};

/// A triangle that is solid from both sides.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SolidFace(pub [DVec3; 3]);

/// Where a ray meets a face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub distance_m: f64,
    /// Of unit length, and against the ray.
    pub normal: DVec3,
}

impl SolidFace {
    pub fn bounds(&self) -> [DVec3; 2] {
        let Bounds { min, max } = Bounds::of(self.0);
        [min, max]
    }

    /// Of unit length, or zero if the face has no area.
    pub fn normal(&self) -> DVec3 {
        triangle::normal(self.0).normalize_or_zero()
    }

    /// `direction` is of unit length.
    pub fn cast(&self, from: DVec3, direction: DVec3, reach_m: f64) -> Option<Hit> {
        let ray = Ray::new(Vector::ZERO, to_parry(direction));
        let distance_m = self.seen_from(from).cast_local_ray(&ray, reach_m, true)?;
        let normal = self.normal();
        Some(Hit { distance_m, normal: normal * -normal.dot(direction).signum() })
    }

    pub fn distance_to(&self, point: DVec3) -> f64 {
        self.seen_from(point).distance_to_local_point(Vector::ZERO, true)
    }

    /// The point of a segment and the point of the face that are nearest to each other, provided
    /// that the segment does not pass through the face.
    pub fn nearest_to(&self, [start, end]: [DVec3; 2]) -> [DVec3; 2] {
        let triangle = self.seen_from(start);
        let segment = Segment::new(Vector::ZERO, to_parry(end - start));
        let from_ends =
            [segment.a, segment.b].map(|end| [end, triangle.project_local_point(end, true).point]);
        let from_edges = triangle.edges().map(|edge| {
            let (here, there) =
                closest_points_segment_segment_with_locations(&Pose::IDENTITY, &segment, &edge);
            [segment.point_at(&here), edge.point_at(&there)]
        });
        let gap = |[a, b]: [Vector; 2]| a.distance_squared(b);
        let nearer = |best, pair| if gap(pair) < gap(best) { pair } else { best };
        let nearest = from_ends.into_iter().chain(from_edges).fold(from_ends[0], nearer);
        nearest.map(|point| start + DVec3::from(point.to_array()))
    }

    /// Where an upright cylinder overlaps the face: a point of the face, the unit vector along which
    /// the cylinder comes free soonest, and how far it must go.
    pub fn overlap(
        &self,
        centre: DVec3,
        half_height_m: f64,
        radius_m: f64,
    ) -> Option<(DVec3, DVec3, f64)> {
        let (cylinder, face) = (Cylinder::new(half_height_m, radius_m), self.seen_from(centre));
        let found = contact_support_map_support_map(&Pose::IDENTITY, &cylinder, &face, 0.0)?;
        let [point, inward] = [found.point2, found.normal1].map(|it| DVec3::from(it.to_array()));
        (found.dist < 0.0).then(|| (centre + point, -inward, -found.dist))
    }

    pub fn touches_box(&self, [low, high]: [DVec3; 2]) -> bool {
        intersection_test_aabb_triangle(&aabb([DVec3::ZERO, high - low]), &self.seen_from(low))
    }

    /// Parry's tolerances are absolute, so it is asked about small coordinates.
    fn seen_from(&self, origin: DVec3) -> Triangle {
        let [a, b, c] = self.0.map(|corner| to_parry(corner - origin));
        Triangle::new(a, b, c)
    }
}

/// A tree of boxes, which are numbered in the order given.
#[derive(Debug)]
pub(crate) struct BoxTree(Bvh);

impl BoxTree {
    pub fn new(boxes: impl Iterator<Item = [DVec3; 2]>) -> Self {
        Self(Bvh::from_iter(BvhBuildStrategy::Binned, boxes.map(aabb).enumerate()))
    }

    pub fn touching(&self, bounds: [DVec3; 2]) -> impl Iterator<Item = usize> + '_ {
        let bounds = aabb(bounds);
        let touches = move |other: Aabb| {
            (other.mins.cmple(bounds.maxs) & other.maxs.cmpge(bounds.mins)).all()
        };
        self.0.leaves(move |node| touches(node.aabb())).map(|index| index as usize)
    }

    /// The box whose content a ray meets first, given how far away each box's content is.
    pub fn first_along(
        &self,
        from: DVec3,
        direction: DVec3,
        reach_m: f64,
        distance_m: impl Fn(usize) -> Option<f64>,
    ) -> Option<usize> {
        let ray = Ray::new(to_parry(from), to_parry(direction));
        let first = self.0.cast_ray(&ray, reach_m, |index, _| distance_m(index as usize));
        first.map(|(index, _)| index as usize)
    }
}

fn aabb([low, high]: [DVec3; 2]) -> Aabb {
    Aabb::new(to_parry(low), to_parry(high))
}

/// Parry has its own version of glam.
fn to_parry(vector: DVec3) -> Vector {
    Vector::from_array(vector.to_array())
}
