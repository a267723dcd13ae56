//! Estimates the size of a grid from samples of the level's floors.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::{Collider, Face, Region};
use navbake_geometry::angle;
use navbake_geometry::tolerance::COINCIDENT_M;
use navbake_level::Level;
use navbake_model::Agent;

use crate::grid::MAX_VERTICES;
use crate::{CLEAR_EXCESS, SpaceError};

/// Refuses a grid that will clearly have too many vertices, before its walk mesh is made. Only the
/// topmost floors count here, since those below may be inside solids.
pub fn refuse_early<'a>(
    level: &'a Level,
    collider: impl FnOnce() -> &'a Collider<'a>,
    agent: &Agent,
) -> Result<(), SpaceError> {
    // The estimate is then good to a few percent, which is well inside the excess that a refusal needs.
    const SAMPLES: f64 = 2000.0;
    let least_upness = angle::cos_squared(agent.max_slope);
    let floor_m2 = |face: &Face| {
        let normal = face.normal();
        let up = if level.is_two_sided() { normal.y.abs() } else { normal.y.max(0.0) };
        if up * up >= least_upness * normal.length_squared() { up / 2.0 } else { 0.0 }
    };
    let limit_m2 = CLEAR_EXCESS * MAX_VERTICES as f64 * agent.spacing * agent.spacing;
    let all_m2: f64 = level.triangles().map(|face| floor_m2(&Face(face))).sum();
    if all_m2 <= limit_m2 {
        return Ok(());
    }
    let (collider, share_m2) = (collider(), all_m2 / SAMPLES);
    let (mut open_m2, mut due_m2, mut turn) = (0.0, 0.0, DVec2::ZERO);
    for face in level.triangles().map(Face) {
        due_m2 += floor_m2(&face);
        while due_m2 >= share_m2 {
            due_m2 -= share_m2;
            // Steps of these irrational sizes spread points evenly over a square.
            turn = (turn + DVec2::new(0.754_877_666, 0.569_840_291)).fract();
            let t = if turn.element_sum() > 1.0 { 1.0 - turn } else { turn };
            let [a, b, c] = face.0;
            let point = a + (b - a) * t.x + (c - a) * t.y;
            open_m2 += share_m2 * top_share(collider, point, |face| floor_m2(face) > 0.0);
        }
    }
    let vertices = (open_m2 / (agent.spacing * agent.spacing)) as u64;
    if open_m2 > limit_m2 { Err(SpaceError::TooManyVertices(vertices)) } else { Ok(()) }
}

/// 0 for a point out of bounds or under a floor, and otherwise 1 shared among the floors it is on.
fn top_share(collider: &Collider, point: DVec3, is_floor: impl Fn(&Face) -> bool) -> f64 {
    let is_outside = |[low, high]: [DVec3; 2]| point.clamp(low, high) != point;
    let (mut count, mut is_covered) = (0, collider.level().bounds_limit().is_some_and(is_outside));
    collider.for_each(&Region::new(point - COINCIDENT_M, point.with_y(f64::MAX)), |face| {
        if let Some(height) = face.height_at(point.xz()).filter(|_| is_floor(&face)) {
            is_covered |= height > point.y + COINCIDENT_M;
            count += u32::from(height >= point.y - COINCIDENT_M);
        }
    });
    if is_covered { 0.0 } else { 1.0 / f64::from(count.max(1)) }
}
