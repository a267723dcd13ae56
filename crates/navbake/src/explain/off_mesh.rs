//! Which rule of the walk mesh excludes a place, measured on the level's own faces.

use std::f64::consts::TAU;

use glam::{DVec2, Vec3Swizzles};
use navbake_areas::Mark;
use navbake_collision::internal::ColliderFaces;
use navbake_collision::{Capsule, Face, Region, Sweep};
use navbake_geometry::tolerance::COINCIDENT_M;
use navbake_geometry::{angle, flat};
use navbake_links::internal::WaterVolumes;
use navbake_model::{Agent, DVec3, LegMode, Motion};

use crate::Position;
use crate::ground::Ground;

/// Ledges are felt for along so many spokes, in so many strides each.
const SPOKES: u32 = 16;
const STRIDES: u32 = 20;

/// Why the mesh does not cover the ground at a point of bake space.
pub(super) fn rule(ground: &Ground, agent: &Agent, point: DVec3) -> String {
    let body = agent.crouched().unwrap_or_else(|| agent.clone());
    let site = Site { ground, body };
    // As far as a marker may be from its ground.
    let (below_m, above_m) = (agent.height.max(2.0), agent.step_height.max(0.5));
    let faces = site.column(point, [point.y - below_m, point.y + above_m]);
    let Some(&(height, floor)) = faces.iter().rev().find(|it| site.upness(&it.1) > 0.0) else {
        return match faces.is_empty() {
            true => format!("there is no ground within {below_m} m below it"),
            false => "the face there looks down, so it is no floor; check its winding".to_owned(),
        };
    };
    let feet = point.with_y(height);
    let rules = [Site::marking, Site::headroom, Site::width, Site::ledge];
    let broken =
        site.slope(&floor).or_else(|| rules.into_iter().find_map(|rule| rule(&site, feet)));
    broken.unwrap_or_else(|| {
        "it is in a corner or on a scrap of ground that the mesh leaves out".to_owned()
    })
}

struct Site<'a, 'g> {
    ground: &'a Ground<'g>,
    body: Agent,
}

impl Site<'_, '_> {
    /// The faces on the upright line through a point between two heights, from the lowest up.
    fn column(&self, point: DVec3, [low, high]: [f64; 2]) -> Vec<(f64, Face)> {
        let mut faces = Vec::new();
        self.ground.collider().for_each(
            &Region::new(point.with_y(low), point.with_y(high)),
            |face| {
                let height = face.height_at(point.xz()).filter(|it| (low..=high).contains(it));
                faces.extend(height.map(|height| (height, face)));
            },
        );
        faces.sort_by(|a, b| a.0.total_cmp(&b.0));
        faces
    }

    fn upness(&self, face: &Face) -> f64 {
        let up = face.normal().normalize_or_zero().y;
        if self.ground.level.is_two_sided() { up.abs() } else { up }
    }

    fn degrees(&self, face: &Face) -> f64 {
        self.upness(face).clamp(-1.0, 1.0).acos().to_degrees()
    }

    fn slope(&self, floor: &Face) -> Option<String> {
        let (degrees, limit) = (self.degrees(floor), self.body.max_slope);
        (degrees > limit).then(|| {
            format!("slope: the ground is at {degrees:.0} degrees, and max_slope is {limit}")
        })
    }

    fn marking(&self, feet: DVec3) -> Option<String> {
        let (Ground { level, triggers, .. }, areas) = (self.ground, self.ground.areas(&self.body));
        if level.bounds_limit().is_some_and(|[low, high]| feet.clamp(low, high) != feet) {
            return Some("it is outside the level's bounds".to_owned());
        }
        let is_deep = triggers.water.depths(&self.body).iter().any(|volume| volume.holds(feet));
        if is_deep && self.body.swim_speed == 0.0 {
            let depth_m = self.body.wade_depth_m();
            return Some(format!(
                "the water is deeper than the wade_depth of {depth_m:.2} m, and the agent has no swim_speed"
            ));
        }
        if areas.is_some_and(|areas| areas.mark_at(feet, COINCIDENT_M) == Mark::Unwalkable) {
            return Some("it is in an area that is not walkable".to_owned());
        }
        let index =
            triggers.all.iter().position(|it| it.is_within(feet, self.body.radius, &self.body))?;
        if let Some(platform) = triggers.movers.platforms.iter().find(|it| it.way == index) {
            return Some(format!("it is in the way of lift {:?}", platform.lift.name));
        }
        Some(format!("it is at {}, which acts on whoever comes there", triggers.long_name(index)))
    }

    fn headroom(&self, feet: DVec3) -> Option<String> {
        let height = self.body.height;
        let room_m =
            self.column(feet, [feet.y + 2.0 * COINCIDENT_M, feet.y + height]).first()?.0 - feet.y;
        Some(format!(
            "headroom: there are {room_m:.2} m above the ground, and the body needs {height}"
        ))
    }

    fn width(&self, feet: DVec3) -> Option<String> {
        let Agent { radius, height, step_height, .. } = self.body;
        let still = Motion::new(LegMode::Run, feet, DVec3::ZERO, DVec3::ZERO, 0.0);
        let is_blocked = |radius_m: f64| {
            let sweep = Sweep::new(
                Capsule::shaped(self.body.body_shape(), step_height, height, radius_m),
                still,
            );
            let is_wall = |face: Face| {
                (self.degrees(&face) > self.body.max_slope && sweep.touches(&face)).then_some(())
            };
            self.ground.collider().find_map(&sweep.region(), is_wall).is_some()
        };
        let strides = (1..=2 * STRIDES).map(|k| radius * f64::from(k) / f64::from(2 * STRIDES));
        let distance_m = strides.into_iter().find(|&radius_m| is_blocked(radius_m))?;
        Some(format!("width: a wall is {distance_m:.2} m away, and the radius is {radius}"))
    }

    fn ledge(&self, feet: DVec3) -> Option<String> {
        let margin_m = self.body.ledge_margin_m();
        let stride_m = margin_m / f64::from(STRIDES);
        let reach_m =
            self.body.step_height + stride_m * angle::tan(self.body.max_slope.to_radians());
        let end_along = |spoke: u32| {
            let heading = DVec2::from_angle(TAU * f64::from(spoke) / f64::from(SPOKES));
            let mut at = feet;
            (1..=STRIDES).find_map(|_| {
                at += flat::to_3d(heading * stride_m);
                let is_floor = |face: &Face| self.degrees(face) <= self.body.max_slope;
                match self.ground.collider().ground_height(at, reach_m, is_floor) {
                    Some(height) => at.y = height,
                    None => return Some(at),
                }
                None
            })
        };
        let distance_m = |at: &DVec3| flat::distance(*at, feet);
        let end = (0..SPOKES)
            .filter_map(end_along)
            .min_by(|a, b| distance_m(a).total_cmp(&distance_m(b)))?;
        let (distance_m, end) =
            (distance_m(&end), Position::from_bake(end, self.ground.settings.frame()));
        Some(format!(
            "ledge: walkable ground ends {distance_m:.2} m away, at {end}, and ledge_margin is {margin_m}"
        ))
    }
}
