//! Following a path, a step at a time.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;

use navbake_query::{Action, Body, DVec3, Follower, Support};

use crate::border::{NavbakeVec3, answer, c_text, create, given};
use crate::path::NavbakePath;
use crate::status::{Failure, NavbakeStatus, Outcome, bad_argument, guarded};
use crate::world::NavbakeWorld;

/// Leads one body along one path.
pub struct NavbakeFollower {
    follower: Follower,
    /// The name that was last handed out.
    lift: Option<CString>,
}

/// What holds a body up.
#[repr(u32)]
pub enum NavbakeSupport {
    /// The follower works it out from the positions.
    Unknown,
    Ground,
    /// It rests on an edge, with no ground under its middle.
    Edge,
    Air,
    /// It swims.
    Water,
}

/// Where a body is now. Only `feet` need be set; leave the rest at zero.
#[repr(C)]
pub struct NavbakeBody {
    pub feet: NavbakeVec3,
    pub velocity: NavbakeVec3,
    /// A `NavbakeSupport`.
    pub support: u32,
    /// How often a pad or a teleporter has acted on it.
    pub launches: u32,
    pub has_velocity: bool,
    pub has_launches: bool,
}

/// The kind of move in one step.
#[repr(u32)]
pub enum NavbakeAction {
    /// Run at `velocity`, or get as near to it as the body can. In the air, ignore it.
    Walk,
    /// Set the velocity to `velocity`. In the air, this is the second jump.
    Jump,
    /// Leave the body to gravity, and add the acceleration `steering`.
    Fly,
    /// Move at `velocity`, with no gravity. Once the dash is over, go on at `onward`.
    Dash,
    /// Put the feet at `position`, whatever is in the way.
    Carry,
    Arrived,
    /// Swim at `velocity`, upward part and all, with no gravity.
    Swim,
}

/// What a body should do until the next step. What its action does not name is zero.
#[repr(C)]
pub struct NavbakeStep {
    pub action: NavbakeAction,
    /// Which of the path's links it is taking; -1 for none.
    pub link: i32,
    pub velocity: NavbakeVec3,
    pub steering: NavbakeVec3,
    pub onward: NavbakeVec3,
    pub position: NavbakeVec3,
    /// Whether ground that needs crouching is here or just ahead.
    pub crouch: bool,
}

impl NavbakeBody {
    fn checked(&self) -> Outcome<Body> {
        let mut body = Body::at(self.feet.finite("feet")?);
        body.velocity = self.has_velocity.then(|| self.velocity.finite("velocity")).transpose()?;
        body.launches = self.has_launches.then_some(self.launches as usize);
        let supports = [
            (NavbakeSupport::Unknown, None),
            (NavbakeSupport::Ground, Some(Support::Ground)),
            (NavbakeSupport::Edge, Some(Support::Edge)),
            (NavbakeSupport::Air, Some(Support::Air)),
            (NavbakeSupport::Water, Some(Support::Water)),
        ];
        let known =
            supports.into_iter().find_map(|(code, it)| (code as u32 == self.support).then_some(it));
        body.support = known.ok_or_else(|| bad_argument("`support` is no NavbakeSupport"))?;
        Ok(body)
    }
}

/// For a body that speeds up and brakes at `ground_acceleration` metres a second squared. With 0, it
/// reaches its running speed in at most a tenth of a second.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_follower_new(
    world: Option<&NavbakeWorld>,
    path: Option<&NavbakePath>,
    ground_acceleration: f64,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeFollower>>>>,
) -> NavbakeStatus {
    create(out, || {
        let mut follower = Follower::new(&given(world, "world")?.world, &given(path, "path")?.path);
        if ground_acceleration != 0.0 {
            follower = follower.with_ground_acceleration(ground_acceleration)?;
        }
        Ok(NavbakeFollower { follower, lift: None })
    })
}

/// What the body should do in the next `seconds`.
#[unsafe(no_mangle)]
#[deny(clippy::wildcard_enum_match_arm)]
pub extern "C" fn navbake_follower_step(
    follower: Option<&mut NavbakeFollower>,
    world: Option<&NavbakeWorld>,
    body: Option<&NavbakeBody>,
    seconds: f64,
    out: Option<&mut MaybeUninit<NavbakeStep>>,
) -> NavbakeStatus {
    answer(out, || {
        let (follower, world) =
            (&mut given(follower, "follower")?.follower, &given(world, "world")?.world);
        let step = follower.step(world, given(body, "body")?.checked()?, seconds)?;
        let none = DVec3::ZERO;
        let (action, vectors) = match step.action {
            Action::Jump => (NavbakeAction::Jump, [none; 3]),
            Action::Fly { steering } => (NavbakeAction::Fly, [steering, none, none]),
            Action::Dash { onward, .. } => (NavbakeAction::Dash, [none, onward, none]),
            Action::Carry { feet } => (NavbakeAction::Carry, [none, none, feet]),
            Action::Arrived => (NavbakeAction::Arrived, [none; 3]),
            Action::Swim => (NavbakeAction::Swim, [none; 3]),
            Action::Walk => (NavbakeAction::Walk, [none; 3]),
            _ => unreachable!("every action is named above"),
        };
        let [steering, onward, position] = vectors.map(Into::into);
        let (link, velocity) = (follower.link().map_or(-1, |it| it as i32), step.velocity.into());
        Ok(NavbakeStep { action, link, velocity, steering, onward, position, crouch: step.crouch })
    })
}

/// The name of the lift that it is waiting for, riding or leaving; null if there is none. The name lasts
/// until the next call. As long as there is one, call `navbake_follower_locate_lift` before each step.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_follower_lift(
    follower: Option<&mut NavbakeFollower>,
    out: Option<&mut MaybeUninit<*const c_char>>,
) -> NavbakeStatus {
    answer(out, || {
        let NavbakeFollower { follower, lift } = given(follower, "follower")?;
        *lift = follower.lift().map(c_text);
        Ok(lift.as_ref().map_or(std::ptr::null(), |name| name.as_ptr()))
    })
}

/// Says how far that lift is from where it is modelled, as its `stops` are given.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_follower_locate_lift(
    follower: Option<&mut NavbakeFollower>,
    offset: NavbakeVec3,
) -> NavbakeStatus {
    guarded(|| {
        given(follower, "follower")?
            .follower
            .locate_lift(offset.finite("offset")?)
            .map_err(Failure::from)
    })
}

/// Says that others have slowed the body in this step, so that it is not to count as stuck.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_follower_excuse_delay(
    follower: Option<&mut NavbakeFollower>,
) -> NavbakeStatus {
    guarded(|| given(follower, "follower").map(|it| it.follower.excuse_delay()))
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_follower_free(follower: Option<Box<NavbakeFollower>>) {
    drop(follower);
}
