//! Areas that are closed volumes. Their borders are where their faces pass through the ground.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::{Face, Region};
use navbake_geometry::{Bounds, Interval, Polyhedron, convex, segment, triangle};

use crate::prism::SKIN_M;
use crate::{AreaMap, Border};

pub(crate) fn holds(volume: &Polyhedron, ground: DVec3) -> bool {
    [SKIN_M, -SKIN_M].into_iter().any(|rise| volume.holds(ground + DVec3::Y * rise))
}

pub(crate) fn touches(volume: &Polyhedron, [low, high]: [DVec2; 2]) -> bool {
    let Bounds { min, max } = volume.bounds();
    min.xz().cmple(high).all() && max.xz().cmpge(low).all()
}

/// The borders in a box seen from above.
pub(crate) fn borders(map: &AreaMap, volume: &Polyhedron, bounds: [DVec2; 2]) -> Vec<Border> {
    let [min, max] =
        [(bounds[0], f64::MIN), (bounds[1], f64::MAX)].map(|(at, y)| at.extend(y).xzy());
    let mut borders = Vec::new();
    for &face in volume.faces() {
        let near = Bounds::of(face).grown(DVec3::Y * SKIN_M).overlap(Bounds { min, max });
        map.for_each_ground(&Region::new(near.min, near.max), |ground, _| {
            let lines =
                [SKIN_M, -SKIN_M].into_iter().filter_map(|rise| meeting(face, ground, rise));
            let inside = lines.filter_map(|line| segment::clip_to_box(line, bounds));
            borders.extend(inside.map(|line| {
                let Border { ends, heights: [low, high] } = Border::along(line);
                Border { ends, heights: [low - SKIN_M, high + SKIN_M] }
            }));
        });
    }
    borders
}

/// Where a face passes `rise` metres above a face of the ground.
fn meeting(face: [DVec3; 3], Face(mut ground): Face, rise: f64) -> Option<[DVec3; 2]> {
    if triangle::normal(ground).y < 0.0 {
        ground.reverse();
    }
    let above = face.map(|corner| corner.y - rise - triangle::plane_height(ground, corner));
    let [a, b] = triangle::cut(face, above)?;
    let part = Interval::new(0.0, 1.0).keep_inside(convex::sides(&ground), [a, b - a], 0.0)?;
    Some([part.low, part.high].map(|t| a.lerp(b, t)))
}
