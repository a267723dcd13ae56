//! Triangles in a tree, with rays and random points.

use fastrand::Rng;
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::math::{Pose, Vector};
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use parry3d_f64::query::{Ray, RayCast, intersection_test};
use parry3d_f64::shape::{Shape, Triangle};

pub struct Faces {
    pub triangles: Vec<Triangle>,
    tree: Bvh,
}

/// Where a ray meets a face, from either side.
pub struct Hit {
    pub face: usize,
    pub distance_m: f64,
    /// Of unit length, out of the face's front.
    pub normal: Vector,
}

impl Faces {
    pub fn new(triangles: Vec<Triangle>) -> Self {
        let boxes = triangles.iter().map(Triangle::local_aabb).enumerate();
        Self { tree: Bvh::from_iter(BvhBuildStrategy::Binned, boxes), triangles }
    }

    /// Every hit along a unit vector, in no order.
    pub fn hits(&self, from: Vector, direction: Vector, reach_m: f64) -> Vec<Hit> {
        let ray = Ray::new(from, direction);
        let hit = |face: u32| {
            let triangle = &self.triangles[face as usize];
            let distance_m = triangle.cast_local_ray(&ray, reach_m, true)?;
            Some(Hit { face: face as usize, distance_m, normal: normal(triangle) })
        };
        let near = self.tree.leaves(|node| node.aabb().intersects_local_ray(&ray, reach_m));
        near.filter_map(hit).collect()
    }

    /// The height and the normal of each face within `reach_m` straight above or below a point.
    pub fn column(&self, at: Vector, reach_m: f64) -> impl Iterator<Item = (f64, Vector)> {
        let top = at + Vector::Y * reach_m;
        let hits = self.hits(top, Vector::NEG_Y, 2.0 * reach_m);
        hits.into_iter().map(move |hit| (top.y - hit.distance_m, hit.normal))
    }

    pub fn touch(&self, shape: &dyn Shape, centre: Vector) -> bool {
        let bounds = shape.compute_local_aabb();
        let bounds = Aabb::new(bounds.mins + centre, bounds.maxs + centre);
        self.tree.intersect_aabb(&bounds).any(|face| {
            // Parry's tolerances are absolute, so it is asked about small coordinates.
            let face = triangle(self.triangles[face as usize].vertices().map(|at| at - centre));
            let answer = intersection_test(&Pose::IDENTITY, shape, &Pose::IDENTITY, &face);
            answer.expect("parry tests any two convex shapes").intersecting
        })
    }
}

pub fn triangle(corners: [impl Into<[f64; 3]>; 3]) -> Triangle {
    let [a, b, c] = corners.map(|corner| Vector::from(corner.into()));
    Triangle::new(a, b, c)
}

/// Zero for a triangle with no area.
pub fn normal(triangle: &Triangle) -> Vector {
    triangle.scaled_normal().normalize_or_zero()
}

pub fn random_point(Triangle { a, b, c }: &Triangle, random: &mut Rng) -> Vector {
    // Without the root, points would crowd at the first corner.
    let (out, across) = (random.f64().sqrt(), random.f64());
    a.lerp(b.lerp(*c, across), out)
}

/// Seeded random points, one in each of `count` equal shares of the area. None if there is no area.
pub fn scatter(triangles: &[Triangle], count: usize) -> Vec<Vector> {
    let share_m2 = triangles.iter().map(Triangle::area).sum::<f64>() / count as f64;
    let (mut random, mut points) = (Rng::with_seed(1), Vec::with_capacity(count));
    let (mut passed_m2, mut next_m2) = (0.0, random.f64() * share_m2);
    for triangle in triangles {
        passed_m2 += triangle.area();
        while next_m2 < passed_m2 {
            points.push(random_point(triangle, &mut random));
            next_m2 = (points.len() as f64 + random.f64()) * share_m2;
        }
    }
    points
}
