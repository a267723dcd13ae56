//! How true a mesh is to its level, by seeded random points.

use parry3d_f64::math::Vector;
use rayon::prelude::*;

use crate::agent::RADIUS_M;
use crate::faces::{Faces, scatter};
use crate::scene::{Scene, ring};

/// A mesh and the ground are the same floor if they are this near, up or down.
pub const SAME_FLOOR_M: f64 = 0.5;
/// How deep the body may be in the level.
pub const OVERLAP_M: f64 = 0.05;
/// The room that the body has to spare on floor that is plainly walkable.
pub const SPARE_M: f64 = 0.1;

/// Shares are from 0 to 1. A figure is `None` if there was no point to measure it on.
#[derive(Debug)]
pub struct Quality {
    pub covered: Option<f64>,
    pub unsound: Option<f64>,
    pub buried: Option<f64>,
    pub height_95_m: Option<f64>,
}

/// Those of `samples` points on the level's floors that any baker should cover.
pub fn plainly_walkable(scene: &Scene, samples: usize) -> Vec<Vector> {
    let reach_m = RADIUS_M + SPARE_M;
    let is_plain = |&at: &Vector| {
        !scene.blocks_standing(at, SPARE_M)
            && ring(at, reach_m).chain(ring(at, reach_m / 2.0)).all(|near| scene.has_floor(near))
            && !scene.buries(at)
    };
    scatter(&scene.floors(), samples).into_par_iter().filter(is_plain).collect()
}

pub fn measure(scene: &Scene, walkable: &[Vector], mesh: &Faces, samples: usize) -> Quality {
    let points = scatter(&mesh.triangles, samples);
    let error_m = |&at: &Vector| Some((ground_y(scene, at)? - at.y).abs());
    let mut errors_m: Vec<f64> = points.par_iter().filter_map(error_m).collect();
    errors_m.sort_by(f64::total_cmp);
    Quality {
        covered: share(walkable, |at| mesh.column(at, SAME_FLOOR_M).next().is_some()),
        unsound: share(&points, |at| !is_sound(scene, at)),
        buried: share(&points, |at| scene.buries(at)),
        height_95_m: errors_m.get(errors_m.len() * 95 / 100).copied(),
    }
}

fn share(points: &[Vector], test: impl Fn(Vector) -> bool + Sync) -> Option<f64> {
    let count = points.par_iter().filter(|&&at| test(at)).count();
    (!points.is_empty()).then(|| count as f64 / points.len() as f64)
}

/// Over a crack, which a body does not fall into, this is the ground beside it.
fn ground_y(scene: &Scene, at: Vector) -> Option<f64> {
    let mut places = std::iter::once(at).chain(ring(at, RADIUS_M / 2.0));
    places.find_map(|place| scene.ground_y(place, SAME_FLOOR_M))
}

/// A body may stand on the ground or on the mesh, which over stairs is a ramp between the treads.
fn is_sound(scene: &Scene, at: Vector) -> bool {
    let fits = |y: f64| !scene.blocks_standing(at.with_y(y), -OVERLAP_M);
    ground_y(scene, at).is_some_and(|y| fits(y) || fits(at.y.max(y)))
}

#[cfg(test)]
mod tests;
