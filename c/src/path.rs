//! A path as arrays that C can read.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;

use navbake_query::internal::LEG_MODES;
use navbake_query::{LegMode, Motion, Path, PathLink};

use crate::border::{NavbakeVec3, answer, c_text, create, given};
use crate::status::{NavbakeReason, NavbakeStatus, bad_argument};

const _: () = assert!(LEG_MODES.len() == 7, "give C the new mode of leg");

/// A route. It outlives its navigator and its world.
pub struct NavbakePath {
    pub(crate) path: Path,
    points: Vec<NavbakeVec3>,
    links: Vec<NavbakeLink>,
    /// What `links` point into.
    _parts: Vec<LinkParts>,
}

struct LinkParts {
    kind: CString,
    traverse_type: Option<CString>,
    legs: Vec<NavbakeLeg>,
}

/// How the body moves during a leg.
#[repr(u32)]
pub enum NavbakeMode {
    Run,
    Air,
    Climb,
    Dash,
    Teleport,
    Swim,
    /// Standing on a lift.
    Ride,
}

/// A part of a link's trajectory, with a constant acceleration.
#[repr(C)]
pub struct NavbakeLeg {
    pub mode: NavbakeMode,
    /// Seconds.
    pub duration: f64,
    pub start: NavbakeVec3,
    pub end: NavbakeVec3,
    /// At its start.
    pub velocity: NavbakeVec3,
    pub acceleration: NavbakeVec3,
}

/// A link as one path takes it.
#[repr(C)]
pub struct NavbakeLink {
    /// "drop", "jump", "double_jump", "climb", "jump_pad", "dash", "ladder", "teleport", "swim", "lift"
    /// or an authored kind.
    pub kind: *const c_char,
    /// Null if it has none.
    pub traverse_type: *const c_char,
    /// It leads from this one of the path's points to the next.
    pub point: usize,
    /// Seconds.
    pub duration: f64,
    pub cost: f64,
    pub legs: *const NavbakeLeg,
    pub leg_count: usize,
}

/// What a path holds. The pointers last as long as it does.
#[repr(C)]
pub struct NavbakePathView {
    /// The start, each turn and change of slope, both ends of each link, and the goal.
    pub points: *const NavbakeVec3,
    pub point_count: usize,
    pub links: *const NavbakeLink,
    pub link_count: usize,
    /// Metres.
    pub length: f64,
    pub cost: f64,
}

impl NavbakePath {
    pub(crate) fn new(path: &Path) -> Self {
        let parts = |link: &PathLink| LinkParts {
            kind: c_text(&link.kind),
            traverse_type: link.traverse_type.as_deref().map(c_text),
            legs: path.trajectory(link).iter().map(leg).collect(),
        };
        let parts: Vec<_> = path.links().iter().map(parts).collect();
        let link =
            |(&PathLink { point, duration, cost, .. }, parts): (_, &LinkParts)| NavbakeLink {
                kind: parts.kind.as_ptr(),
                traverse_type: parts
                    .traverse_type
                    .as_ref()
                    .map_or(std::ptr::null(), |it| it.as_ptr()),
                point,
                duration,
                cost,
                legs: parts.legs.as_ptr(),
                leg_count: parts.legs.len(),
            };
        let links = path.links().iter().zip(&parts).map(link).collect();
        let points = path.points().iter().map(|&point| point.into()).collect();
        Self { path: path.clone(), points, links, _parts: parts }
    }
}

#[deny(clippy::wildcard_enum_match_arm)]
fn leg(motion: &Motion) -> NavbakeLeg {
    let mode = match motion.mode {
        LegMode::Air => NavbakeMode::Air,
        LegMode::Climb => NavbakeMode::Climb,
        LegMode::Dash => NavbakeMode::Dash,
        LegMode::Teleport => NavbakeMode::Teleport,
        LegMode::Swim => NavbakeMode::Swim,
        LegMode::Ride => NavbakeMode::Ride,
        LegMode::Run => NavbakeMode::Run,
        _ => unreachable!("every kind of leg is named above"),
    };
    let [start, end, velocity, acceleration] =
        [motion.start, motion.end(), motion.velocity, motion.acceleration].map(Into::into);
    NavbakeLeg { mode, duration: motion.duration, start, end, velocity, acceleration }
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_path_view(
    path: Option<&NavbakePath>,
    out: Option<&mut MaybeUninit<NavbakePathView>>,
) -> NavbakeStatus {
    answer(out, || {
        let NavbakePath { path, points, links, .. } = given(path, "path")?;
        Ok(NavbakePathView {
            points: points.as_ptr(),
            point_count: points.len(),
            links: links.as_ptr(),
            link_count: links.len(),
            length: path.length(),
            cost: path.cost(),
        })
    })
}

/// One of a path's links as a path of its own, for a follower that is to take only that link.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_path_link_alone(
    path: Option<&NavbakePath>,
    link: usize,
    out: Option<&mut MaybeUninit<Option<Box<NavbakePath>>>>,
) -> NavbakeStatus {
    create(out, || {
        let path = &given(path, "path")?.path;
        let alone = path.links().get(link).and_then(|it| path.link_alone(it));
        Ok(NavbakePath::new(&alone.ok_or_else(|| bad_argument("the path has no such link"))?))
    })
}

/// For a partial path, why it does not lead to its goal; otherwise `NAVBAKE_REASON_NONE`.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_path_shortfall(
    path: Option<&NavbakePath>,
    out: Option<&mut MaybeUninit<NavbakeReason>>,
) -> NavbakeStatus {
    answer(out, || {
        Ok(given(path, "path")?.path.shortfall().map_or(NavbakeReason::None, Into::into))
    })
}

/// Whether a leg of one of the path's links begins with a touch. The level then changes the velocity,
/// and the body needs no impulse.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_path_leg_is_contact(
    path: Option<&NavbakePath>,
    link: usize,
    leg: usize,
    out: Option<&mut MaybeUninit<bool>>,
) -> NavbakeStatus {
    answer(out, || {
        let path = &given(path, "path")?.path;
        let motion = path.links().get(link).and_then(|link| path.trajectory(link).get(leg));
        Ok(motion
            .ok_or_else(|| bad_argument(format_args!("there is no leg {leg} of link {link}")))?
            .is_contact)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_path_free(path: Option<Box<NavbakePath>>) {
    drop(path);
}
