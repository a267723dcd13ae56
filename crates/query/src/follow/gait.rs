//! An agent's measures, as a follower uses them.

use glam::DVec3;
use navbake_geometry::Bounds;
use navbake_model::Agent;

use crate::World;

/// Unless told otherwise, a body reaches its running speed in this many seconds.
const SPRINT_S: f64 = 0.1;

/// It also stops within this fraction of its radius. A link may land a radius from a ledge at full
/// speed, and a small or a fast body would otherwise skid off.
const BRAKING_RADII: f64 = 2.0 / 3.0;

/// A body may sink this fraction of its radius into a face, as with any engine's skin width.
const SKIN_FRACTION: f64 = 0.025;

/// Levels are built to the step height and the slope exactly, and then rounded.
const STEP_TOLERANCE_M: f64 = 0.02;
const SLOPE_TOLERANCE_DEGREES: f64 = 1.0;

/// Metres and seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gait {
    pub(super) radius_m: f64,
    pub(super) height_m: f64,
    pub(super) skin_m: f64,
    /// How far a path surely keeps from both walls and drops.
    pub(super) leeway_m: f64,
    /// The highest step that the body walks up.
    pub step_m: f64,
    /// The upward part of the steepest ground's unit normal.
    pub least_upness: f64,
    pub(super) run_speed: f64,
    pub(super) gravity: f64,
    pub(super) second_jump_speed: f64,
    /// In metres a second squared.
    pub ground_acceleration: f64,
    pub(super) air_acceleration: f64,
    pub(super) dash_m: f64,
    pub(super) dash_speed: f64,
    pub(super) swim_speed: f64,
    /// The length of the present step.
    pub tick_s: f64,
}

impl Gait {
    /// The gait of a baked agent.
    pub fn new(agent: &Agent) -> Self {
        Self {
            radius_m: agent.radius,
            height_m: agent.height,
            skin_m: Self::skin_of(agent.radius, agent.height),
            leeway_m: agent.ledge_margin_m().clamp(agent.radius / 8.0, agent.radius),
            step_m: agent.step_height + STEP_TOLERANCE_M,
            least_upness: (agent.max_slope + SLOPE_TOLERANCE_DEGREES).min(89.0).to_radians().cos(),
            run_speed: agent.run_speed,
            gravity: agent.gravity,
            second_jump_speed: agent.launch_speed(agent.double_jump_height),
            ground_acceleration: (agent.run_speed / SPRINT_S)
                .max(agent.run_speed.powi(2) / (2.0 * BRAKING_RADII * agent.radius)),
            air_acceleration: agent.air_acceleration,
            dash_m: agent.dash_distance,
            dash_speed: agent.dash_speed,
            swim_speed: agent.swim_speed,
            tick_s: 0.0,
        }
    }

    /// The gap, in metres, that a body of this size keeps from what it touches.
    pub fn skin_of(radius_m: f64, height_m: f64) -> f64 {
        radius_m.min(height_m / 2.0) * SKIN_FRACTION
    }

    /// By how much the velocity can change in a step on the ground.
    pub fn speed_per_tick(&self) -> f64 {
        self.ground_acceleration * self.tick_s
    }

    /// Seconds from standing to running.
    pub fn sprint_s(&self) -> f64 {
        self.run_speed / self.ground_acceleration
    }

    /// Seconds that a fall from rest takes, and at least one step.
    pub(super) fn fall_s(&self, depth_m: f64) -> f64 {
        (2.0 * depth_m.max(0.0) / self.gravity).sqrt().max(self.tick_s)
    }

    /// How far the steepest ground rises over a level distance.
    pub fn slope_rise_m(&self, distance_m: f64) -> f64 {
        distance_m * (self.least_upness.powi(-2) - 1.0).sqrt()
    }

    /// How far a baked mesh may lie above or below the ground that this body stands on.
    pub fn mesh_error_m(&self) -> f64 {
        self.step_m.max(self.height_m / 4.0)
    }

    /// Whether the feet are on ground under deep water.
    pub(super) fn must_swim(&self, world: &World, feet: DVec3) -> bool {
        let near = world.parts_near(Bounds::of([feet]).grown(DVec3::splat(self.mesh_error_m())));
        let mut parts = near.map(|it| it.1).filter(|part| part.map.mesh().has_swim());
        parts.any(|part| {
            let feet = part.pose.local(feet);
            let mut under = part.map.locator().column(feet);
            under.any(|it| {
                (it.position.y - feet.y).abs() <= self.mesh_error_m()
                    && part.map.mesh().needs_swim(it.polygon)
            })
        })
    }

    /// Whether ground that needs crouching is so near that a player would press the button.
    pub fn must_crouch(&self, world: &World, feet: DVec3) -> bool {
        let reach = DVec3::splat(self.radius_m + self.run_speed * self.tick_s);
        let near = Bounds::of([feet]).grown(reach.with_y(self.mesh_error_m()));
        let mut parts =
            world.parts_near(near).map(|it| it.1).filter(|part| part.map.mesh().has_crouch());
        parts.any(|part| part.polygons_near(near).any(|it| part.map.mesh().needs_crouch(it)))
    }
}
