//! A follower of the baked routes that has only a learner's controls.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, to_3d};
use navbake_query::{Navigator, Profile, World};

use super::leap::{Controls, Leap};
use super::senses::own_axes;
use super::{Action, Environment};
use crate::{Character, Course, TICK_S};

/// The links that a stick and a jump button can make.
const LINK_KINDS: [&str; 5] = ["drop", "jump", "double_jump", "jump_pad", "teleport"];

/// A walk is easier to learn, so a link is taken only if it saves this long a run.
const LINK_PENALTY_S: f64 = 8.0;

/// A link is tried out from so many steps before its start.
const APPROACH_STEPS: f64 = 3.0;

/// The sine of the least turn that counts as a corner.
const CORNER_SINE: f64 = 0.05;

/// Says what to do wherever a learner has got to.
///
/// It turns to face along X and then strafes, so that the same place always looks the same.
#[derive(Clone, Debug)]
pub struct Teacher<'a> {
    course: &'a Course<'a>,
    navigator: Navigator,
    /// From the last time on the ground: the link just ahead, and the stick.
    leap: Option<Leap>,
    stick: DVec2,
}

impl<'a> Teacher<'a> {
    /// A teacher for one environment on a course.
    pub fn new(course: &'a Course<'a>) -> Self {
        let penalty_m = LINK_PENALTY_S * course.physique.run_speed;
        let profile = Profile::default().abilities(LINK_KINDS).allow_unknown_names();
        let profile =
            LINK_KINDS.iter().fold(profile, |it, kind| it.link_cost(kind, penalty_m, 1.0));
        let navigator = Navigator::new(&course.world, profile).expect("its costs are above 0");
        Self { course, navigator, leap: None, stick: DVec2::ZERO }
    }

    /// The next action, unless the file has no route. It must be asked at every step.
    pub fn advise(&mut self, environment: &Environment) -> Option<Action> {
        let Environment { character, rules, yaw, goal, .. } = environment;
        let Controls { stick, jump } = if character.is_supported() {
            self.on_ground(character, *goal, rules.ticks_per_step)?
        } else {
            let steered = self.leap.map(|leap| leap.in_flight(character));
            steered.unwrap_or(Controls::running(self.stick))
        };
        self.stick = stick;
        let most_turn = rules.turn_rate * TICK_S * f64::from(rules.ticks_per_step);
        let turn = (PI - (yaw + PI).rem_euclid(TAU)).clamp(-most_turn, most_turn);
        let [right, _, ahead] = own_axes(yaw + turn / 2.0).map(|axis| axis.xz().dot(stick));
        Some(Action::new(ahead, right, turn / most_turn, jump))
    }

    fn on_ground(&mut self, character: &Character, goal: DVec3, ticks: u32) -> Option<Controls> {
        let (Course { world, physique, .. }, feet) = (self.course, character.feet());
        self.leap = None;
        let start = world.locate(feet).or_else(|| world.nearest(feet))?;
        let path = self.navigator.path(world, start.position, goal).ok()?;
        let link = path.links().first();
        let walk = &path.points()[..link.map_or(path.points().len(), |link| link.point + 1)];
        let walk_m: f64 = walk.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
        if walk_m <= APPROACH_STEPS * physique.run_speed * TICK_S * f64::from(ticks) {
            self.leap = link.and_then(|it| Leap::new(it, path.trajectory(it), *physique, ticks));
        }
        let toward = |place| flat::offset(feet, place).normalize_or_zero();
        let on_foot = || Controls::running(toward(next_mark(world, walk, physique.radius_m)));
        Some(self.leap.and_then(|leap| leap.on_ground(character)).unwrap_or_else(on_foot))
    }
}

/// Where to head for on a walk: outside its first corner, by `margin_m` if there is room. A route
/// that touches its corners leaves a learner no room for error.
fn next_mark(world: &World, walk: &[DVec3], margin_m: f64) -> DVec3 {
    let beside_corner = |points: &[DVec3]| {
        let [before, after] = [[walk[0], points[0]], [points[0], points[1]]]
            .map(|[from, to]| flat::offset(from, to).normalize_or_zero());
        let sine = before.perp_dot(after);
        let is_corner = sine.abs() >= CORNER_SINE || before.dot(after) < 0.0;
        let outward = -before.perp() * sine.signum() + before / 2.0;
        let room = || world.raycast(points[0], points[0] + to_3d(outward) * (2.0 * margin_m));
        is_corner.then(|| room().map_or(points[0], |ray| points[0].midpoint(ray.end.position)))
    };
    walk[1..].windows(2).find_map(beside_corner).unwrap_or(walk[walk.len() - 1])
}
